#pragma once

#include "core/model/constraint_tables.h"
#include "core/support/ranges.h"

namespace tightrope
{

/// A model with other variables or factors than its source. Factors that are kept go on sharing their functions.
class Rebuilder
{
public:
    Rebuilder(const Model& source, const std::vector<int>& labelCounts)
        : renumbering{indicesBelow(source.variableCount()), std::vector(source.factorCount(), -1)}
        , m_source(source)
        , m_functions(source.functions().size(), -1)
    {
        for (const int labels : labelCounts)
            model.addVariable(labels);
        model.energyLimit = source.energyLimit;
        model.variableNames = source.variableNames;
        model.labelNames = source.labelNames;
        model.positions = source.positions;
    }

    void keep(int factor, std::span<const int> scope)
    {
        int& function = m_functions[m_source.functionIndex(factor)];
        if (function < 0)
            function = model.addFunction(m_source.function(factor));
        add(factor, function, scope);
    }

    /// The new factor takes over the old one's term, and its part in constraints.
    void add(int factor, int function, std::span<const int> scope)
    {
        renumbering.factors[factor] = model.factorCount();
        model.addFactor(function, scope, m_source.givenTerm(factor));
    }

    Model finish()
    {
        carryConstraints(m_source, model, renumbering);
        return std::move(model);
    }

    Model model;
    Renumbering renumbering;

private:
    const Model& m_source;
    std::vector<int> m_functions;
};

} // namespace tightrope
