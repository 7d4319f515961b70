#include "core/io/formats/cost_networks/cfn_structure.h"
#include "core/io/formats/cost_networks/cfn_syntax.h"
#include "core/io/formats/cost_networks/linear_keywords.h"
#include "core/model/constraint_tables.h"
#include "core/model/cost_range.h"
#include "core/model/function_algebra.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

class StructureReader : CfnSyntax
{
public:
    StructureReader(Tokenizer& text, const std::map<std::string, int>& factors, double step, ModelFile& file)
        : CfnSyntax(text, true)
        , m_factors(factors)
        , m_file(file)
        , m_model(file.model)
        , m_rounding(std::min(step / 2, 1e-7))
        , m_hardCost(file.model.energyLimit + costRange(file.model).negativeMass)
    {
    }

    void read()
    {
        open();
        readRecords("terms", [this] { readTerm(); });
        readRecords("weighted", [this] { readWeighted(); });
        if (isAtTag("linear"))
            readRecords("linear", [this] { readLinear(); });
        readRecords("constraints", [this] { readConstraint(); });
        close();
        if (m_staleWeights > 0)
            m_file.warnings.push_back(fmt::format(
                "{} table(s) are not the weighted costs that 'structure' gives; the tables count", m_staleWeights));
        if (m_staleConstraints > 0)
            m_file.warnings.push_back(
                fmt::format("{} constraint(s) in 'structure' forbid more than their tables do; the tables count",
                            m_staleConstraints));
    }

private:
    template <class Record>
    void readRecords(std::string_view list, Record record)
    {
        readList(list, [&] {
            open();
            record();
            close();
        });
    }

    double readNumber() { return Tokenizer::toNumber(unquoted(m_text.word("a number")), "a number"); }

    std::vector<double> readNumbers()
    {
        std::vector<double> numbers;
        readItems([&] { numbers.push_back(readNumber()); });
        return numbers;
    }

    std::vector<int> readFactors()
    {
        std::vector<int> factors;
        readList("functions", [&] {
            const std::string table = name("a function's name");
            const auto found = m_factors.find(table);
            if (found == m_factors.end())
                throw InputError(fmt::format("'structure' names the table {}, which is not defined", excerpt(table)));
            factors.push_back(found->second);
        });
        return factors;
    }

    void readTerm()
    {
        tag("name");
        const std::string term = name("a term's name");
        for (const int factor : readFactors())
            m_model.setTerm(factor, term);
    }

    /// Such a cost reaches the bound whatever the other tables add, which is how the file forbids an entry.
    bool isHard(double cost) const { return cost >= m_hardCost; }

    bool agrees(double first, double second) const
    {
        return (isHard(first) && isHard(second))
            || (first < forbidden && std::abs(first - second) <= m_rounding + 1e-15 * std::abs(first));
    }

    bool agrees(const WeightedFunction& found, const WeightedFunction& stated) const
    {
        if (found.shape() != stated.shape())
            return false;
        const auto* keyword = found.unweighted().as<LinearCosts>();
        const auto* linear = stated.unweighted().as<LinearCosts>();
        if (keyword && linear)
            return agrees(found.weigh(keyword->penalty), stated.weigh(linear->penalty))
                && missAlike(found.shape(), *keyword, *linear);
        return ((!keyword && !linear) || entryCount(found.shape()) <= maxLinearEntries)
            && std::ranges::equal(found.expanded(), stated.expanded(),
                                  [this](double first, double second) { return agrees(first, second); });
    }

    /// False if the file's function says otherwise, and stays.
    bool restore(int factor, WeightedFunction stated)
    {
        const bool isTrue = agrees(m_model.function(factor), stated);
        if (isTrue)
            m_model.redefineFunction(m_model.functionIndex(factor), std::move(stated));
        return isTrue;
    }

    void readWeighted()
    {
        const std::vector<int> factors = readFactors();
        tag("weights");
        const std::vector<double> weights = readNumbers();
        if (factors.empty() || weights.size() != factors.size())
            throw InputError(fmt::format("there are {} weights for {} functions", weights.size(), factors.size()));
        tag("energies");
        const CostFunction shared(m_model.function(factors[0]).shape(), DenseCosts{readNumbers()});
        for (int index = 0; index < sizeOf(factors); ++index)
            m_staleWeights += restore(factors[index], {shared, weights[index]}) ? 0 : 1;
    }

    void readNumbersAndLimits(Constraint& constraint)
    {
        readList("numbers", [&] { constraint.numbers.push_back(readNumbers()); });
        if (constraint.kind != Constraint::Kind::Linear)
            return;
        tag("limits");
        const std::vector<double> limits = readNumbers();
        if (limits.size() != 2)
            throw InputError("a linear constraint has two limits");
        constraint.atLeast = limits[0];
        constraint.atMost = limits[1];
    }

    void readLinear()
    {
        const std::vector<int> factors = readFactors();
        Constraint sum{Constraint::Kind::Linear};
        readNumbersAndLimits(sum);
        const CostFunction hard = sum.linearFunction();
        LinearCosts costs = *hard.as<LinearCosts>();
        tag("penalty");
        costs.penalty = readNumber();
        tag("weight");
        const WeightedFunction stated(CostFunction(hard.shape(), std::move(costs)), readNumber());
        for (const int factor : factors)
            m_staleWeights += restore(factor, stated) ? 0 : 1;
    }

    void readConstraint()
    {
        tag("kind");
        Constraint constraint{parseConstraintKind(name("a kind of constraint"))};
        readList("scope", [&] {
            constraint.scope.push_back(m_text.integer("a variable's number", 0, m_model.variableCount() - 1));
        });
        readNumbersAndLimits(constraint);
        constraint.factors = readFactors();
        std::ranges::sort(constraint.factors);
        m_model.checkConstraint(constraint);
        for (const int factor : constraint.factors) {
            const WeightedFunction& function = m_model.function(factor);
            const bool isItsFunction = constraint.kind == Constraint::Kind::Linear && function.weight() == 1
                && std::ranges::equal(m_model.scope(factor), constraint.scope);
            if (!(isItsFunction && restore(factor, constraint.linearFunction()))
                && !function.unweighted().as<LinearCosts>())
                m_model.redefineFunction(m_model.functionIndex(factor),
                                         forbidCosts(function, [this](double cost) { return isHard(cost); }));
        }
        if (isWrittenOut(m_model, constraint))
            m_model.noteConstraint(std::move(constraint));
        else
            ++m_staleConstraints;
    }

    const std::map<std::string, int>& m_factors;
    ModelFile& m_file;
    Model& m_model;
    /// How far the writer's rounding may have moved a cost.
    double m_rounding;
    double m_hardCost;
    int m_staleWeights = 0;
    int m_staleConstraints = 0;
};

} // namespace

std::string_view termInCfnName(std::string_view name)
{
    return name.substr(0, name.find_last_not_of("0123456789_-.,: ") + 1);
}

void readCfnStructure(Tokenizer& text, const std::map<std::string, int>& factors, double step, ModelFile& file)
{
    StructureReader(text, factors, step, file).read();
}

} // namespace tightrope
