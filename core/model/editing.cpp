#include "core/model/editing.h"

#include "core/model/cost_range.h"
#include "core/model/function_algebra.h"
#include "core/model/rebuilder.h"
#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/core.h>
#include <functional>

namespace tightrope
{

namespace
{

constexpr double maxEditedEntries = 1e6;

bool isOn(const Model& model, int factor, std::span<const int> scope)
{
    return std::ranges::is_permutation(model.scope(factor), scope);
}

/// Null unless the table holds one cost where its two labels agree, and one where they differ.
std::optional<PottsCosts> asPotts(const CostFunction& function)
{
    if (function.arity() != 2 || std::min(function.shape()[0], function.shape()[1]) < 2)
        return std::nullopt;
    const std::vector<double> values = function.expanded();
    const PottsCosts potts{values[0], values[1]};
    return CostFunction(function.shape(), potts).expanded() == values ? std::optional(potts) : std::nullopt;
}

CostFunction resized(const CostFunction& function, const Shape& shape)
{
    if (const auto* linear = function.as<LinearCosts>()) {
        LinearCosts costs{{}, linear->atLeast, linear->atMost, linear->penalty};
        const double* own = linear->coefficients.data();
        for (int position = 0; position < function.arity(); own += function.shape()[position++])
            for (Label label = 0; label < shape[position]; ++label)
                costs.coefficients.push_back(label < function.shape()[position] ? own[label] : 0);
        return {shape, std::move(costs)};
    }
    if (entryCount(shape) > maxEditedEntries)
        throw InputError("with so many labels, a table would be too large to edit");
    if (const auto potts = asPotts(function))
        return {shape, *potts};
    DenseCosts costs;
    Labeling labels(shape.size());
    do
        costs.values.push_back(std::ranges::equal(labels, function.shape(), std::less<>()) ? function(labels) : 0);
    while (nextTuple(labels, shape));
    return {shape, std::move(costs)};
}

std::string freeName(const std::vector<std::string>& taken, const std::function<std::string(int)>& nameOf)
{
    int index = 0;
    while (std::ranges::count(taken, nameOf(index)) > 0)
        ++index;
    return nameOf(index);
}

} // namespace

int findFactor(const Model& model, std::span<const int> scope)
{
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (isOn(model, factor, scope))
            return factor;
    return -1;
}

std::vector<double> originalCosts(const Model& model, const std::vector<int>& scope)
{
    std::vector<double> costs(static_cast<std::size_t>(entryCount(model.shapeOf(scope))));
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (isOn(model, factor, scope))
            std::ranges::transform(inScopeOrder(model, factor).expanded(), costs, costs.begin(), std::plus<>());
    return costs;
}

Model withCosts(const Model& model, const std::vector<int>& scope, std::vector<double> costs)
{
    if (const double entries = entryCount(model.shapeOf(scope)); !costs.empty() && sizeOf(costs) != entries)
        throw InputError(fmt::format("this table needs {} costs, not {}", entries, costs.size()));
    Rebuilder edited(model, model.labelCounts());
    edited.model.isNetwork = model.isNetwork && scope.size() == 1;
    // Another cost for a forbidden pair may allow two points to share a partner.
    const auto staysForbidden = [](double before, double now) { return before < forbidden || now == forbidden; };
    if (scope.size() == 1 || (!costs.empty() && std::ranges::equal(originalCosts(model, scope), costs, staysForbidden)))
        edited.model.rightPoints = model.rightPoints;
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (!isOn(model, factor, scope))
            edited.keep(factor, model.scope(factor));
    if (costs.empty())
        return edited.finish();
    const int first = findFactor(model, scope);
    edited.model.addFactor({model.shapeOf(scope), DenseCosts{std::move(costs)}}, scope,
                           first < 0 ? "" : model.givenTerm(first));
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (isOn(model, factor, scope))
            edited.renumbering.factors[factor] = edited.model.factorCount() - 1;
    return edited.finish();
}

Model withCost(const Model& model, const std::vector<int>& scope, int entry, double value)
{
    std::vector<double> costs = originalCosts(model, scope);
    costs.at(entry) = value;
    return withCosts(model, scope, std::move(costs));
}

Model withNode(Model model, int labels, Point position)
{
    constexpr int letters = 'z' - 'p' + 1;
    model.variableNames.resize(model.variableCount());
    model.variableNames.push_back(freeName(model.variableNames, [](int index) {
        return static_cast<char>('p' + index % letters) + (index < letters ? "" : std::to_string(index / letters + 1));
    }));
    if (!model.labelNames.empty())
        model.labelNames.emplace_back();
    model.positions.push_back(position);
    model.rightPoints.reset();
    model.addVariable(labels);
    return model;
}

Model withoutNode(const Model& model, int node)
{
    const auto erase = [node](auto& list) {
        if (!list.empty())
            list.erase(list.begin() + node);
    };
    std::vector<int> labelCounts = model.labelCounts();
    erase(labelCounts);
    Rebuilder edited(model, labelCounts);
    // A file calls unnamed variable 3 x3, and that name could now be another's.
    for (int other = node + 1; other < sizeOf(model.variableNames); ++other)
        if (model.variableNames[other].empty())
            edited.model.variableNames[other] = "x" + std::to_string(other);
    erase(edited.model.variableNames);
    erase(edited.model.labelNames);
    erase(edited.model.positions);
    for (int& other : edited.renumbering.variables)
        other = other == node ? -1 : other > node ? other - 1 : other;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        std::vector<int> scope(model.scope(factor).begin(), model.scope(factor).end());
        if (std::ranges::count(scope, node) > 0)
            continue;
        for (int& other : scope)
            other = edited.renumbering.variables[other];
        edited.keep(factor, scope);
    }
    return edited.finish();
}

Model withName(Model model, int node, const std::string& name)
{
    // These are the names that toulbar2 would split, or take for a position, and those that a fixing could not spell.
    if (name.empty() || name.find_first_of("0123456789+-.") == 0
        || name.find_first_of(" \t\"#,/:[]{}\\=") != std::string::npos)
        throw InputError("a name begins with a letter, and has no blank and none of \" # , / : [ ] { } \\ =");
    model.variableNames.resize(model.variableCount());
    for (int other = 0; other < model.variableCount(); ++other)
        if (other != node
            && (model.variableNames[other].empty() ? "x" + std::to_string(other) : model.variableNames[other]) == name)
            throw InputError("another node is called " + name);
    model.variableNames[node] = name;
    return model;
}

Model withLabelCount(const Model& model, int node, int labels)
{
    std::vector<int> labelCounts = model.labelCounts();
    labelCounts[node] = labels;
    Rebuilder edited(model, labelCounts);
    if (!model.labelNames.empty() && !model.labelNames[node].empty()) {
        std::vector<std::string>& names = edited.model.labelNames[node];
        while (sizeOf(names) < labels)
            names.push_back(freeName(names, [](int index) { return "new" + std::to_string(index + 1); }));
        names.resize(labels);
    }
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto scope = model.scope(factor);
        if (std::ranges::count(scope, node) == 0) {
            edited.keep(factor, scope);
            continue;
        }
        const WeightedFunction& function = model.function(factor);
        CostFunction costs = resized(function.unweighted(), edited.model.shapeOf(scope));
        edited.add(factor, edited.model.addFunction(function.withUnweighted(std::move(costs))), scope);
    }
    // The constraints hold for the new labels too.
    for (const Constraint& before : model.constraints()) {
        const Constraint constraint = renumbered(before, edited.model, edited.renumbering);
        for (const int factor : constraint.factors)
            if (std::ranges::count(edited.model.scope(factor), node) > 0)
                writeInto(edited.model, factor, constraint);
    }
    return edited.finish();
}

void forbidHardCosts(Model& model, double least)
{
    const double room = model.energyLimit < forbidden ? Sum(model.energyLimit) - costRange(model).base : 0;
    for (int index = 0; room > 0 && index < sizeOf(model.functions()); ++index) {
        const CostFunction::Summary summary = model.functions()[index].summary();
        const auto isHard = [&](double cost) { return cost >= least && cost - summary.minimum >= room; };
        if (isHard(summary.maximum))
            model.redefineFunction(index, forbidCosts(model.functions()[index], isHard));
    }
}

void dropNeedlessLimit(Model& model)
{
    if (model.energyLimit == forbidden || costRange(model).lowest >= model.energyLimit)
        return;
    forbidHardCosts(model, -forbidden);
    if (costRange(model).highest < model.energyLimit)
        model.energyLimit = forbidden;
}

} // namespace tightrope
