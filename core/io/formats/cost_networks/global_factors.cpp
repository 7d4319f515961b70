#include "core/io/formats/cost_networks/global_factors.h"

#include "core/io/formats/cost_networks/linear_keywords.h"
#include "core/model/constraint_tables.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <fmt/core.h>
#include <set>

namespace tightrope
{
namespace
{

using GlobalMetric = GlobalFunction::Metric;

/// A short line can stand for many coefficients and entries.
constexpr double maxGlobalNumbers = 1 << 26;
/// About what a factor takes, in numbers.
constexpr double numbersOfAFactor = 12;

int mostLabelsIn(const Shape& shape)
{
    return shape.empty() ? 0 : std::ranges::max(shape);
}

} // namespace

void GlobalFactors::add(const GlobalFunction& function, std::string_view term, bool mayJoin)
{
    m_function = &function;
    m_term = term.empty() ? function.term : term;
    m_mayJoin = mayJoin;
    if (function.metric == GlobalMetric::AlwaysHard && hardened(function.cost) < forbidden)
        throw unsupported("with this metric and a cost that does not reach the bound");
    switch (function.family) {
        using enum GlobalFunction::Family;
    case Linear:
        addWeightedSum();
        break;
    case AllDifferent:
        addAllDifferent();
        break;
    case Cardinality:
        addCardinality();
        break;
    case Among:
        addCount(function.ranges[0]);
        break;
    case Sum:
        addRange(function.scope, coefficientsBy([](Label label) { return label; }), function.ranges[0]);
        break;
    case Clique:
        break;
    }
    for (const auto& members : function.cliques)
        addClique(members);
}

InputError GlobalFactors::unsupported(std::string_view circumstance) const
{
    return unsupportedGlobal(m_function->keyword, circumstance);
}

void GlobalFactors::spend(double numbers)
{
    if ((m_spent += numbers) > maxGlobalNumbers)
        throw InputError(fmt::format("the global cost functions would take more than {:.0f} coefficients and entries",
                                     maxGlobalNumbers));
}

void GlobalFactors::spendOnTable(const Shape& shape)
{
    if (entryCount(shape) > maxLinearEntries)
        throw unsupported(
            fmt::format("with this metric on {} variables: it is not linear, and too wide for a table", shape.size()));
    // Each entry also takes a step for each variable.
    spend(entryCount(shape) * std::max(1.0, sizeOf(shape) / 16.0));
}

std::vector<double> GlobalFactors::coefficientsBy(const std::function<double(Label)>& coefficient)
{
    std::vector<double> coefficients;
    for (const int variable : m_function->scope) {
        spend(m_model.labelCount(variable));
        for (Label label = 0; label < m_model.labelCount(variable); ++label)
            coefficients.push_back(coefficient(label));
    }
    return coefficients;
}

void GlobalFactors::addWeightedSum()
{
    std::vector<int> scope;
    std::map<int, std::size_t> starts;
    std::size_t size = 0;
    for (const int variable : m_function->scope) {
        if (starts.try_emplace(variable, size).second) {
            scope.push_back(variable);
            size += m_model.labelCount(variable);
        }
    }
    spend(static_cast<double>(size));
    const Range& range = m_function->ranges[0];
    LinearCosts costs{std::vector<double>(size), range.atLeast, range.atMost, hardened(range.excessCost)};
    for (const auto& [variable, value, weight] : m_function->weights)
        if (value < m_model.labelCount(variable))
            costs.coefficients[starts.at(variable) + value] += weight;
    if (m_function->keyword != ownLinearType) {
        if (!costs.isWhole())
            throw unsupported("with weights that add up to 1e15 or more");
        // A knapsack has only a lower limit, so this is how it states an upper one.
        if (std::ranges::none_of(costs.coefficients, [](double weight) { return weight > 0; }))
            costs = negatedSum(std::move(costs));
    }
    addLinear(scope, std::move(costs));
}

void GlobalFactors::addClique(const std::vector<GlobalFunction::Weight>& members)
{
    Constraint clique{Constraint::Kind::AtMostOne};
    for (const auto& [variable, value, weight] : members) {
        if (clique.scope.empty() || clique.scope.back() != variable) {
            spend(m_model.labelCount(variable));
            clique.scope.push_back(variable);
            clique.numbers.emplace_back(m_model.labelCount(variable));
        }
        if (value < m_model.labelCount(variable))
            clique.numbers.back()[value] = weight;
    }
    addConstraint(m_model, std::move(clique), m_term);
}

/// Whether each position has one name, and each name one position.
bool GlobalFactors::namesAgreeByPosition() const
{
    const auto isUnnamed = [this](int variable) { return m_model.labelNames[variable].empty(); };
    if (m_model.labelNames.empty() || std::ranges::all_of(m_function->scope, isUnnamed))
        return true;
    const int widest = std::ranges::max(m_function->scope, {}, [this](int own) { return m_model.labelCount(own); });
    for (const int variable : m_function->scope)
        for (Label label = 0; label < m_model.labelCount(variable); ++label)
            if (valueName(variable, label) != valueName(widest, label))
                return false;
    return true;
}

std::string GlobalFactors::valueName(int variable, Label label) const
{
    const auto& names = m_model.labelNames[variable];
    return names.empty() ? fmt::format("v{}", label) : names[label];
}

std::vector<std::vector<double>> GlobalFactors::numbersByName()
{
    std::map<std::string, int> numbers;
    std::vector<std::vector<double>> rows;
    for (const int variable : m_function->scope) {
        spend(m_model.labelCount(variable));
        auto& row = rows.emplace_back();
        for (Label label = 0; label < m_model.labelCount(variable); ++label)
            row.push_back(numbers.try_emplace(valueName(variable, label), sizeOf(numbers)).first->second);
    }
    // toulbar2 takes such variables to have one domain, and its exceptions are positions.
    if (!m_function->excepted.empty()
        || std::ranges::all_of(rows, [&](const auto& row) { return row.size() == numbers.size(); }))
        throw unsupported(
            "on labels whose names differ by position, if it has exceptions or they differ only in order");
    return rows;
}

void GlobalFactors::addAllDifferent()
{
    const GlobalFunction& function = *m_function;
    const Shape shape = m_model.shapeOf(function.scope);
    if (hardened(function.cost) < forbidden) {
        if (function.metric == GlobalMetric::PerPair)
            return addPairPenalties();
        for (int value = 0; value < mostLabelsIn(shape); ++value)
            addCount({.values = {value}, .atMost = 1, .shortageCost = function.cost, .excessCost = function.cost});
        return;
    }
    Constraint constraint{Constraint::Kind::AllDifferent, function.scope};
    // Of all these keywords, only `alldiff` and `gcc` look at names.
    if (function.keyword == "alldiff" && !namesAgreeByPosition()) {
        constraint.numbers = numbersByName();
    } else if (!function.excepted.empty()) {
        const std::set excepted(function.excepted.begin(), function.excepted.end());
        constraint.numbers =
            coefficientRows(shape, coefficientsBy([&](Label label) { return excepted.contains(label) ? -1 : label; }));
    }
    addConstraint(m_model, std::move(constraint), m_term);
}

void GlobalFactors::addPairPenalties()
{
    const std::vector<int>& scope = m_function->scope;
    spend(numbersOfAFactor * sizeOf(scope) * sizeOf(scope) / 2);
    std::map<Shape, int> functions;
    for (int second = 1; second < sizeOf(scope); ++second) {
        for (int first = 0; first < second; ++first) {
            const std::array pair{scope[first], scope[second]};
            const auto [entry, isNew] = functions.try_emplace(m_model.shapeOf(pair));
            if (isNew)
                entry->second = m_model.addFunction({entry->first, PottsCosts{m_function->cost, 0}});
            m_model.addFactor(entry->second, pair, m_term);
        }
    }
}

void GlobalFactors::addCardinality()
{
    const GlobalFunction& function = *m_function;
    if (function.keyword == "gcc" && !namesAgreeByPosition())
        throw unsupported("on labels whose names differ by position");
    const int values = mostLabelsIn(m_model.shapeOf(function.scope));
    const double size = sizeOf(function.scope);
    double demand = 0;
    double room = size * values;
    bool canExceed = false;
    for (const Range& range : function.ranges) {
        // toulbar2's flow leaves such a shortage out, and its evaluation does not.
        if (range.values[0] >= values && range.atLeast > 0 && function.keyword == "sgcc")
            throw unsupported("with a least count of a value that no variable has");
        demand += range.atLeast;
        if (range.values[0] < values && range.atMost < size) {
            room -= size - range.atMost;
            canExceed = true;
        }
    }
    const bool isTwoSided = demand > 0 && canExceed;
    const bool isSoft = hardened(function.cost) < forbidden;
    if (isSoft && function.metric == GlobalMetric::Disputed && isTwoSided)
        throw unsupported("as a penalty on both shortage and excess, where toulbar2 and its manual disagree; "
                          "'sgcc' with 'dec' adds the two");
    const bool takesLargerSide = isSoft && function.metric == GlobalMetric::LargerSide;
    if (takesLargerSide && (demand > size || room < size))
        throw unsupported("with the metric 'var' and bounds that no labeling can meet");
    // Bounds that leave no freedom on one side make that side's misses the larger.
    if (takesLargerSide && isTwoSided && demand < size && room > size)
        return addLargerSide(demand);
    for (Range range : function.ranges) {
        if (takesLargerSide && isTwoSided)
            (demand == size ? range.excessCost : range.shortageCost) = 0;
        addCount(range);
    }
}

void GlobalFactors::addLargerSide(double demand)
{
    const Shape shape = m_model.shapeOf(m_function->scope);
    spendOnTable(shape);
    struct Tally {
        double atLeast = 0;
        double atMost = forbidden;
        int count = 0;
    };
    std::vector<Tally> tallies(mostLabelsIn(shape));
    for (const Range& range : m_function->ranges)
        if (range.values[0] < sizeOf(tallies))
            tallies[range.values[0]] = {range.atLeast, range.atMost};
    std::vector<double> entries;
    Labeling labels(shape.size());
    do {
        double shortage = demand;
        double excess = 0;
        for (const Label label : labels) {
            Tally& tally = tallies[label];
            shortage -= ++tally.count <= tally.atLeast ? 1 : 0;
            excess += tally.count > tally.atMost ? 1 : 0;
        }
        for (const Label label : labels)
            tallies[label].count = 0;
        entries.push_back(hardened(std::max(shortage, excess) * m_function->cost));
    } while (nextTuple(labels, shape));
    m_model.addFactor(CostFunction::fromEntries(shape, entries), m_function->scope, m_term);
}

void GlobalFactors::addCount(const Range& range)
{
    const std::set values(range.values.begin(), range.values.end());
    addRange(m_function->scope, coefficientsBy([&](Label label) { return values.contains(label) ? 1 : 0; }), range);
}

void GlobalFactors::addRange(const std::vector<int>& scope, const std::vector<double>& coefficients, const Range& range)
{
    const double shortage = hardened(range.shortageCost);
    const double excess = hardened(range.excessCost);
    if (shortage != excess) {
        if (shortage > 0 && range.atLeast > 0)
            addLinear(scope, {coefficients, range.atLeast, forbidden, shortage});
        if (excess > 0)
            addLinear(scope, {coefficients, -forbidden, range.atMost, excess});
        return;
    }
    const Shape shape = m_model.shapeOf(scope);
    const LinearCosts misses{coefficients, range.atLeast, range.atMost, 1};
    const auto [least, most] = misses.sumRange(shape);
    const GlobalMetric metric = m_function->metric;
    // All metrics agree on a miss by one.
    if ((metric != GlobalMetric::Fixed && metric != GlobalMetric::Squared) || excess == forbidden || excess == 0
        || std::max(misses.costAt(least), misses.costAt(most)) <= 1)
        return addLinear(scope, {coefficients, range.atLeast, range.atMost, excess});
    spendOnTable(shape);
    std::vector<double> entries = CostFunction(shape, misses).expanded();
    for (double& entry : entries)
        entry = hardened(excess * (metric == GlobalMetric::Squared ? entry * entry : std::min(entry, 1.0)));
    m_model.addFactor(CostFunction::fromEntries(shape, entries), scope, m_term);
}

void GlobalFactors::addLinear(const std::vector<int>& scope, LinearCosts costs)
{
    spend(numbersOfAFactor);
    if (!m_mayJoin || !joinsTheLast(scope, costs))
        m_model.addFactor({m_model.shapeOf(scope), std::move(costs)}, scope, m_term);
}

bool GlobalFactors::joinsTheLast(const std::vector<int>& scope, const LinearCosts& costs)
{
    const int last = m_model.factorCount() - 1;
    const auto* before = last < 0 ? nullptr : m_model.function(last).unweighted().as<LinearCosts>();
    if (!before || before->penalty != costs.penalty || m_model.term(last) != m_term
        || !std::ranges::equal(m_model.scope(last), scope))
        return false;
    for (LinearCosts joined : {costs, negatedSum(costs)}) {
        const bool completes = (before->atMost == forbidden && joined.atLeast == -forbidden)
            || (before->atLeast == -forbidden && joined.atMost == forbidden);
        joined.atLeast = std::max(joined.atLeast, before->atLeast);
        joined.atMost = std::min(joined.atMost, before->atMost);
        if (completes && joined.coefficients == before->coefficients && joined.atLeast <= joined.atMost) {
            m_model.redefineFunction(m_model.functionIndex(last), {m_model.shapeOf(scope), std::move(joined)});
            return true;
        }
    }
    return false;
}

void noteLinearConstraints(Model& model)
{
    std::set<int> stated;
    for (const Constraint& constraint : model.constraints())
        if (constraint.kind == Constraint::Kind::Linear)
            stated.insert(constraint.factors.begin(), constraint.factors.end());
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const CostFunction& function = model.function(factor).unweighted();
        const auto* linear = function.as<LinearCosts>();
        if (!linear || !linear->isHard() || stated.contains(factor))
            continue;
        const auto scope = model.scope(factor);
        model.noteConstraint({Constraint::Kind::Linear,
                              {scope.begin(), scope.end()},
                              coefficientRows(function.shape(), linear->coefficients),
                              linear->atLeast,
                              linear->atMost,
                              {factor}});
    }
}

} // namespace tightrope
