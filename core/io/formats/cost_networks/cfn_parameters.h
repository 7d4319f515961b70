#pragma once

#include "core/io/formats/cost_networks/cfn_syntax.h"
#include "core/io/formats/cost_networks/global_keywords.h"

namespace tightrope
{

/// The `params` of a global cost function. Costs and variables are read as in the rest of the file.
class CfnParameters : public GlobalParameters, CfnSyntax
{
public:
    CfnParameters(Tokenizer& text, bool tagged, std::function<double()> cost, std::function<int()> variable)
        : CfnSyntax(text, tagged)
        , m_cost(std::move(cost))
        , m_variable(std::move(variable))
    {
    }

    bool isCfn() const override { return true; }
    void field(std::string_view name) override { tag(name); }
    std::string_view word(std::string_view what) override { return unquoted(m_text.word(what)); }
    double cost() override { return m_cost(); }
    int variable() override { return m_variable(); }
    void list(const Read& item) override { readItems(item); }
    void group(const Read& items) override
    {
        open();
        items();
        close();
    }
    bool atEnd() override { return closes(m_text.peek()); }

private:
    std::function<double()> m_cost;
    std::function<int()> m_variable;
};

} // namespace tightrope
