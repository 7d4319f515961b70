#include "core/io/formats/cost_networks/cfn_structure.h"
#include "core/io/formats/cost_networks/cfn_words.h"
#include "core/io/text/text_writer.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <utility>

namespace tightrope
{
namespace
{

/// Shared costs are written in full, so a function with more entries loses its weight.
constexpr double maxSharedEntries = 1 << 24;

class StructureWriter
{
public:
    StructureWriter(const Model& model, TextWriter& out)
        : m_model(model)
        , m_out(out)
    {
    }

    void write(bool withWeights)
    {
        std::map<std::string_view, std::vector<int>> oddTerms;
        std::map<const CostFunction*, int> sharedIndices;
        std::vector<std::vector<int>> sharers;
        for (int factor = 0; factor < m_model.factorCount(); ++factor) {
            if (termInCfnName(cfnFunctionName(m_model, factor)) != m_model.term(factor))
                oddTerms[m_model.term(factor)].push_back(factor);
            const WeightedFunction& function = m_model.function(factor);
            if (!withWeights || function.weight() == 1 || entryCount(function.shape()) > maxSharedEntries)
                continue;
            const int index = sharedIndices.try_emplace(&function.unweighted(), sizeOf(sharers)).first->second;
            sharers.resize(sharedIndices.size());
            sharers[index].push_back(factor);
        }
        if (oddTerms.empty() && sharers.empty() && m_model.constraints().empty())
            return;
        m_out.print(",\n  \"structure\": {{\n");
        writeList("terms", oddTerms, [this](const auto& term) {
            m_out.print("\"name\": {}, ", quotedName(std::string(term.first)));
            writeNames(term.second);
        });
        m_out.print(",\n");
        writeList("weighted", sharers, [this](const std::vector<int>& factors) { writeWeighted(factors); });
        m_out.print(",\n");
        writeList("constraints", m_model.constraints(), [this](const Constraint& own) { writeConstraint(own); });
        m_out.print("\n  }}");
    }

private:
    template <class Items, class Write>
    void writeList(std::string_view tag, const Items& items, Write writeItem)
    {
        m_out.print("    \"{}\": [", tag);
        for (const char* separator = ""; const auto& item : items) {
            m_out.print("{}\n      {{", std::exchange(separator, ","));
            writeItem(item);
            m_out.print("}}");
        }
        m_out.print("]");
    }

    void writeNames(const std::vector<int>& factors)
    {
        m_out.print("\"functions\": [");
        for (const char* separator = ""; const int factor : factors)
            m_out.print("{}\"{}\"", std::exchange(separator, ", "), cfnFunctionName(m_model, factor));
        m_out.print("]");
    }

    /// With all their digits. JSON has no number for infinity.
    void writeNumbers(std::span<const double> numbers)
    {
        m_out.print("[");
        for (const char* separator = ""; const double number : numbers) {
            const char* quote = std::isinf(number) ? "\"" : "";
            m_out.print("{}{}{}{}", std::exchange(separator, ", "), quote, number, quote);
        }
        m_out.print("]");
    }

    void writeWeighted(const std::vector<int>& factors)
    {
        writeNames(factors);
        std::vector<double> weights(factors.size());
        std::ranges::transform(factors, weights.begin(), [&](int factor) { return m_model.function(factor).weight(); });
        m_out.print(", \"weights\": ");
        writeNumbers(weights);
        m_out.print(", \"energies\": ");
        writeNumbers(m_model.function(factors[0]).unweighted().expanded());
    }

    void writeConstraint(const Constraint& constraint)
    {
        m_out.print(R"("kind": "{}", "scope": [{}], "numbers": [)", kindName(constraint.kind),
                    fmt::join(constraint.scope, ", "));
        for (const char* separator = ""; const std::vector<double>& row : constraint.numbers) {
            m_out.print("{}", std::exchange(separator, ", "));
            writeNumbers(row);
        }
        m_out.print("], ");
        if (constraint.kind == Constraint::Kind::Linear) {
            m_out.print("\"limits\": ");
            writeNumbers(std::array{constraint.atLeast, constraint.atMost});
            m_out.print(", ");
        }
        writeNames(constraint.factors);
    }

    const Model& m_model;
    TextWriter& m_out;
};

} // namespace

std::string cfnFunctionName(const Model& model, int factor)
{
    std::string name(model.term(factor));
    std::ranges::replace_if(
        name, [](char byte) { return std::string_view(" \"#,/:[]{}\\").find(byte) != std::string_view::npos; }, '_');
    return fmt::format("{}{}_{}", isNumeric(name) ? "f" : "", name, factor);
}

void writeCfnStructure(const Model& model, bool withWeights, TextWriter& out)
{
    StructureWriter(model, out).write(withWeights);
}

} // namespace tightrope
