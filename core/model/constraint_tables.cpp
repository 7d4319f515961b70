#include "core/model/constraint_tables.h"

#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <array>
#include <fmt/core.h>
#include <map>

namespace tightrope
{
namespace
{

constexpr double maxFactorsWithPairs = 5e6;

/// Forbids the pairs of labels that are in one group. Nothing if there are none.
std::optional<CostFunction> clashTable(const Constraint& constraint, int first, int second, const Shape& shape)
{
    if (constraint.numbers.empty())
        return CostFunction(shape, PottsCosts{forbidden, 0});
    std::multimap<int, Label> columns;
    for (Label label = 0; label < shape[1]; ++label)
        if (const int group = constraint.groupOf(second, label); group >= 0)
            columns.emplace(group, label);
    SparseCosts costs;
    for (Label label = 0; label < shape[0]; ++label) {
        for (auto [rival, end] = columns.equal_range(constraint.groupOf(first, label)); rival != end; ++rival) {
            costs.tuples.insert(costs.tuples.end(), {label, rival->second});
            costs.values.push_back(forbidden);
        }
    }
    return costs.values.empty() ? std::nullopt : std::optional(CostFunction(shape, std::move(costs)));
}

void addPairTables(Model& model, const Constraint& constraint, std::string_view term)
{
    const std::vector<int>& scope = constraint.scope;
    if (model.factorCount() + 0.5 * sizeOf(scope) * sizeOf(scope) > maxFactorsWithPairs)
        throw InputError(fmt::format("with an {} on {} variables, the model would have more than {:.0f} factors",
                                     constraint.kind == Constraint::Kind::AtMostOne ? "at-most-one" : "all-different",
                                     scope.size(), maxFactorsWithPairs));
    // Variables whose labels are numbered alike are of one sort, and pairs of the same sorts share a function.
    std::map<std::vector<double>, int> sorts;
    std::vector<int> sortOf(scope.size());
    for (int position = 0; position < sizeOf(scope); ++position)
        sortOf[position] = constraint.numbers.empty()
            ? model.labelCount(scope[position])
            : sorts.try_emplace(constraint.numbers[position], sizeOf(sorts)).first->second;
    std::map<std::pair<int, int>, int> functions;
    for (int second = 1; second < sizeOf(scope); ++second) {
        for (int first = 0; first < second; ++first) {
            const std::array pair{scope[first], scope[second]};
            const auto [entry, isNew] = functions.try_emplace({sortOf[first], sortOf[second]}, -1);
            if (isNew)
                if (auto table = clashTable(constraint, first, second, model.shapeOf(pair)))
                    entry->second = model.addFunction(std::move(*table));
            if (entry->second >= 0)
                model.addFactor(entry->second, pair, term);
        }
    }
}

bool pairsAreWrittenOut(const Model& model, const Constraint& constraint)
{
    std::multimap<std::pair<int, int>, int> factorsOn;
    for (const int factor : constraint.factors)
        if (const auto scope = model.scope(factor); scope.size() == 2)
            factorsOn.emplace(std::minmax(scope[0], scope[1]), factor);
    Labeling labeling(model.variableCount());
    const auto isForbidden = [&](const Fixing& first, const Fixing& second) {
        labeling[first.variable] = first.label;
        labeling[second.variable] = second.label;
        const auto [begin, end] = factorsOn.equal_range(std::minmax(first.variable, second.variable));
        return std::any_of(begin, end,
                           [&](const auto& entry) { return model.factorCost(entry.second, labeling) == forbidden; });
    };
    std::map<int, std::vector<Fixing>> groups;
    for (int position = 0; position < sizeOf(constraint.scope); ++position) {
        const int variable = constraint.scope[position];
        for (Label label = 0; label < model.labelCount(variable); ++label) {
            const int group = constraint.groupOf(position, label);
            if (group < 0)
                continue;
            for (const Fixing& rival : groups[group])
                if (rival.variable != variable && !isForbidden(rival, {variable, label}))
                    return false;
            groups[group].push_back({variable, label});
        }
    }
    return true;
}

/// The part of the constraint on a factor's scope, in that scope's order.
Constraint partOn(const Constraint& constraint, const Model& model, int factor)
{
    Constraint part{constraint.kind, {}, {}, constraint.atLeast, constraint.atMost};
    for (const int variable : model.scope(factor)) {
        part.scope.push_back(variable);
        if (!constraint.numbers.empty())
            part.numbers.push_back(
                constraint.numbers.at(std::ranges::find(constraint.scope, variable) - constraint.scope.begin()));
    }
    return part;
}

bool linearIsWrittenOut(const Model& model, const Constraint& constraint)
{
    if (constraint.factors.size() != 1)
        return false;
    const int factor = constraint.factors[0];
    const WeightedFunction& function = model.function(factor);
    if (std::ranges::equal(model.scope(factor), constraint.scope)
        && function.unweighted() == constraint.linearFunction())
        return true;
    if (entryCount(function.shape()) > maxLinearEntries
        || !std::ranges::is_permutation(model.scope(factor), constraint.scope))
        return false;
    const CostFunction stated = partOn(constraint, model, factor).linearFunction();
    Labeling labels(function.arity());
    do {
        if (function(labels) < forbidden && stated(labels) == forbidden)
            return false;
    } while (nextTuple(labels, function.shape()));
    return true;
}

} // namespace

void addConstraint(Model& model, Constraint constraint, std::string_view term)
{
    constraint.factors.clear();
    model.checkConstraint(constraint);
    const int first = model.factorCount();
    if (constraint.kind == Constraint::Kind::Linear)
        model.addFactor(constraint.linearFunction(), constraint.scope, term);
    else
        addPairTables(model, constraint, term);
    for (int factor = first; factor < model.factorCount(); ++factor)
        constraint.factors.push_back(factor);
    model.noteConstraint(std::move(constraint));
}

Constraint countConstraint(const Model& model, const std::vector<int>& variables, Label label, double atLeast,
                           double atMost)
{
    Constraint constraint{Constraint::Kind::Linear, variables, {}, atLeast, atMost};
    for (const int variable : variables) {
        model.checkFixing({variable, label});
        constraint.numbers.emplace_back(model.labelCount(variable))[label] = 1;
    }
    return constraint;
}

bool isWrittenOut(const Model& model, const Constraint& constraint)
{
    return constraint.kind == Constraint::Kind::Linear ? linearIsWrittenOut(model, constraint)
                                                       : pairsAreWrittenOut(model, constraint);
}

void writeInto(Model& model, int factor, const Constraint& constraint)
{
    const Constraint part = partOn(constraint, model, factor);
    const WeightedFunction& function = model.function(factor);
    if (function.unweighted().as<LinearCosts>())
        return;
    std::vector<double> costs = function.unweighted().expanded();
    Labeling labels(function.arity());
    bool hasChanged = false;
    for (double& cost : costs) {
        if (cost < forbidden && !part.allows(labels)) {
            cost = forbidden;
            hasChanged = true;
        }
        nextTuple(labels, function.shape());
    }
    if (hasChanged)
        model.replaceFunction(factor, function.withUnweighted(CostFunction::fromEntries(function.shape(), costs)));
}

std::optional<CostFunction> costsBeside(const Model& model, int factor, const Constraint& constraint)
{
    const WeightedFunction& function = model.function(factor);
    if (function.unweighted().as<LinearCosts>())
        return std::nullopt;
    const Constraint part = partOn(constraint, model, factor);
    SparseCosts costs = function.listed();
    if (costs.fallback != 0)
        costs = listEntries(function.shape(), function.expanded(), 0);
    const std::size_t arity = part.scope.size();
    for (std::size_t entry = 0; entry < costs.values.size(); ++entry)
        if (costs.values[entry] == forbidden && !part.allows(std::span(costs.tuples).subspan(entry * arity, arity)))
            costs.values[entry] = 0;
    if (std::ranges::count(costs.values, 0) == std::ssize(costs.values))
        return std::nullopt;
    return CostFunction::fromEntries(function.shape(), CostFunction(function.shape(), std::move(costs)).expanded());
}

bool keepsWrittenOut(const Model& model, int factor, const Constraint& constraint, std::span<const double> costs)
{
    const Constraint part = partOn(constraint, model, factor);
    const WeightedFunction& function = model.function(factor);
    Labeling labels(function.arity());
    for (const double cost : costs) {
        if (cost < forbiddenThreshold && function(labels) == forbidden && !part.allows(labels))
            return false;
        nextTuple(labels, function.shape());
    }
    return true;
}

Constraint renumbered(const Constraint& constraint, const Model& target, const Renumbering& renumbering,
                      std::span<const Label> labeling)
{
    Constraint result{constraint.kind, {}, {}, constraint.atLeast, constraint.atMost};
    for (int position = 0; position < sizeOf(constraint.scope); ++position) {
        const int before = constraint.scope[position];
        if (const int variable = renumbering.variables[before]; variable >= 0) {
            result.scope.push_back(variable);
            if (!constraint.numbers.empty())
                result.numbers.emplace_back(constraint.numbers[position])
                    .resize(target.labelCount(variable), constraint.kind == Constraint::Kind::AllDifferent ? -1 : 0);
        } else if (constraint.kind == Constraint::Kind::Linear && !labeling.empty()) {
            result.atLeast -= constraint.numbers[position][labeling[before]];
            result.atMost -= constraint.numbers[position][labeling[before]];
        }
    }
    // A pair's table that has lost a variable is a plain cost on the other.
    const std::size_t leastArity = constraint.kind == Constraint::Kind::Linear ? 1 : 2;
    for (const int before : constraint.factors)
        if (const int factor = renumbering.factors[before]; factor >= 0 && target.scope(factor).size() >= leastArity)
            result.factors.push_back(factor);
    std::ranges::sort(result.factors);
    result.factors.erase(std::unique(result.factors.begin(), result.factors.end()), result.factors.end());
    return result;
}

void carryConstraints(const Model& source, Model& target, const Renumbering& renumbering,
                      std::span<const Label> labeling)
{
    for (const Constraint& constraint : source.constraints())
        if (Constraint carried = renumbered(constraint, target, renumbering, labeling);
            (!carried.factors.empty() || carried.scope.size() == constraint.scope.size())
            && isWrittenOut(target, carried))
            target.noteConstraint(std::move(carried));
}

} // namespace tightrope
