#include "core/io/formats/cost_networks/cfn_structure.h"
#include "core/io/formats/cost_networks/cfn_words.h"
#include "core/io/formats/cost_networks/linear_keywords.h"
#include "core/io/text/text_writer.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

/// Shared costs are written in full, so a function with more entries loses its weight.
constexpr double maxSharedEntries = 1 << 24;

/// With all its digits. JSON has no number for infinity.
std::string jsonNumber(double number)
{
    return std::isinf(number) ? fmt::format("\"{}\"", number) : fmt::format("{}", number);
}

void writeJsonNumbers(std::span<const double> numbers, TextWriter& out)
{
    out.print("[");
    for (const char* separator = ""; const double number : numbers)
        out.print("{}{}", std::exchange(separator, ", "), jsonNumber(number));
    out.print("]");
}

void writeNumberRows(const std::vector<std::vector<double>>& rows, TextWriter& out)
{
    out.print("\"numbers\": [");
    for (const char* separator = ""; const std::vector<double>& row : rows) {
        out.print("{}", std::exchange(separator, ", "));
        writeJsonNumbers(row, out);
    }
    out.print("]");
}

void writeLimits(double atLeast, double atMost, TextWriter& out)
{
    out.print(", \"limits\": [{}, {}]", jsonNumber(atLeast), jsonNumber(atMost));
}

class StructureWriter
{
public:
    StructureWriter(const Model& model, TextWriter& out)
        : m_model(model)
        , m_out(out)
    {
    }

    void write(bool tablesAreExact)
    {
        std::map<std::string_view, std::vector<int>> oddTerms;
        std::map<const void*, int> sharedIndices;
        std::vector<std::vector<int>> sharers;
        for (int factor = 0; factor < m_model.factorCount(); ++factor) {
            if (termInCfnName(cfnFunctionName(m_model, factor)) != m_model.term(factor))
                oddTerms[m_model.term(factor)].push_back(factor);
            const WeightedFunction& function = m_model.function(factor);
            if (!tablesAreExact || function.weight() == 1 || function.unweighted().as<LinearCosts>()
                || entryCount(function.shape()) > maxSharedEntries)
                continue;
            const int index =
                sharedIndices.try_emplace(function.unweighted().identity(), sizeOf(sharers)).first->second;
            sharers.resize(sharedIndices.size());
            sharers[index].push_back(factor);
        }
        const std::vector<int> linear = unstatedLinearFactors(tablesAreExact);
        if (oddTerms.empty() && sharers.empty() && linear.empty() && m_model.constraints().empty())
            return;
        m_out.print(",\n  \"structure\": {{\n");
        writeList("terms", oddTerms, [this](const auto& term) {
            m_out.print("\"name\": {}, ", quotedName(std::string(term.first)));
            writeNames(term.second);
        });
        m_out.print(",\n");
        writeList("weighted", sharers, [this](const std::vector<int>& factors) { writeWeighted(factors); });
        m_out.print(",\n");
        if (!linear.empty()) {
            writeList("linear", linear, [this](int factor) { writeLinear(factor); });
            m_out.print(",\n");
        }
        writeList("constraints", m_model.constraints(), [this](const Constraint& own) { writeConstraint(own); });
        m_out.print("\n  }}");
    }

private:
    /// Those of which a constraint does not say all.
    std::vector<int> unstatedLinearFactors(bool withPenalties) const
    {
        Flags isUnstated(m_model.factorCount());
        for (int factor = 0; factor < m_model.factorCount(); ++factor)
            if (const auto* linear = m_model.function(factor).unweighted().as<LinearCosts>())
                isUnstated[factor] = withPenalties || linear->isHard();
        for (const Constraint& constraint : m_model.constraints()) {
            if (constraint.kind != Constraint::Kind::Linear || constraint.factors.size() != 1)
                continue;
            const int factor = constraint.factors[0];
            const WeightedFunction& function = m_model.function(factor);
            if (function.weight() == 1 && std::ranges::equal(m_model.scope(factor), constraint.scope)
                && function.unweighted() == constraint.linearFunction())
                isUnstated[factor] = false;
        }
        return flaggedIndices(isUnstated);
    }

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

    void writeWeighted(const std::vector<int>& factors)
    {
        writeNames(factors);
        std::vector<double> weights(factors.size());
        std::ranges::transform(factors, weights.begin(), [&](int factor) { return m_model.function(factor).weight(); });
        m_out.print(", \"weights\": ");
        writeJsonNumbers(weights, m_out);
        m_out.print(", \"energies\": ");
        writeJsonNumbers(m_model.function(factors[0]).unweighted().expanded(), m_out);
    }

    void writeLinear(int factor)
    {
        const WeightedFunction& function = m_model.function(factor);
        writeNames({factor});
        m_out.print(", ");
        writeCfnLinearSum(function.unweighted(), m_out);
        m_out.print(R"(, "penalty": {}, "weight": {})", jsonNumber(function.unweighted().as<LinearCosts>()->penalty),
                    function.weight());
    }

    void writeConstraint(const Constraint& constraint)
    {
        m_out.print(R"("kind": "{}", "scope": [{}], )", kindName(constraint.kind), fmt::join(constraint.scope, ", "));
        writeNumberRows(constraint.numbers, m_out);
        if (constraint.kind == Constraint::Kind::Linear)
            writeLimits(constraint.atLeast, constraint.atMost, m_out);
        m_out.print(", ");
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

void writeCfnStructure(const Model& model, bool tablesAreExact, TextWriter& out)
{
    StructureWriter(model, out).write(tablesAreExact);
}

void writeCfnLinearSum(const CostFunction& linear, TextWriter& out)
{
    const LinearCosts& costs = *linear.as<LinearCosts>();
    writeNumberRows(coefficientRows(linear.shape(), costs.coefficients), out);
    writeLimits(costs.atLeast, costs.atMost, out);
}

} // namespace tightrope
