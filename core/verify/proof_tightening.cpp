// The part of the proof checker that applies cycles and shifts.
#include "core/verify/proof.h"
#include "core/verify/rounding_down.h"

#include <algorithm>
#include <array>

namespace tightrope
{
namespace
{

bool areOrdinary(const std::vector<double>& values)
{
    return std::ranges::all_of(values, [](double value) { return std::abs(value) < Proof::largestValue; });
}

bool isScope(const Model& model, const std::vector<int>& nodes)
{
    return !nodes.empty() && nodes.front() >= 0 && nodes.back() < model.variableCount()
        && std::ranges::adjacent_find(nodes, std::greater_equal<>()) == nodes.end();
}

void checkForm(const Model& model, const Shift& shift)
{
    if (!isScope(model, shift.from) || !isScope(model, shift.to) || !std::ranges::includes(shift.from, shift.to)
        || entryCount(model.shapeOf(shift.to)) != sizeOf(shift.costs) || !areOrdinary(shift.costs))
        throw Proof::Rejected{"a shift of the tightening does not fit the model"};
}

void checkForm(const Model& model, const Cycle& cycle)
{
    bool fits = cycle.nodes.size() > 2 && cycle.labels.size() == cycle.nodes.size()
        && cycle.multipliers.size() == cycle.nodes.size() && areOrdinary(cycle.multipliers)
        && (cycle.moreLabels.empty() || cycle.moreLabels.size() == cycle.nodes.size());
    for (std::size_t position = 0; fits && position < cycle.nodes.size(); ++position) {
        const int node = cycle.nodes[position];
        fits = node >= 0 && node < model.variableCount() && node != cycle.nodes[(position + 1) % cycle.nodes.size()]
            && cycle.labels[position] >= 0 && cycle.labels[position] < model.labelCount(node);
    }
    if (!fits)
        throw Proof::Rejected{"a cycle does not fit the model"};
}

/// Walks round the cycle with the least cost for an even and for an odd number of cut edges so far.
long double leastCost(const Cycle& cycle)
{
    std::array<long double, 2> least{0, forbidden};
    for (const long double multiplier : cycle.multipliers)
        least = {std::min(least[0], sumBelow(least[1], multiplier)),
                 std::min(least[1], sumBelow(least[0], multiplier))};
    return least[0];
}

std::vector<int> edgeOf(const Cycle& cycle, std::size_t position)
{
    const auto [low, high] = std::minmax(cycle.nodes[position], cycle.nodes[(position + 1) % cycle.nodes.size()]);
    return {low, high};
}

} // namespace

/// `cost` gets a labeling of the scope. A scope without a term gets one of zero cost.
void Proof::addToScope(const std::vector<int>& scope, const std::function<double(const Labeling&)>& cost)
{
    m_limits.throwIfReached();
    const Shape shape = m_model.shapeOf(scope);
    Labeling tuple(scope.size());
    const auto addTo = [&](auto& values) {
        for (auto& value : values) {
            addBelow(value, cost(tuple));
            nextTuple(tuple, shape);
        }
    };
    if (scope.size() == 1)
        return addTo(m_unaries[scope[0]]);
    const auto [entry, isNew] = m_termOf.try_emplace(scope, sizeOf(m_terms));
    std::vector<double>& added = (isNew ? m_terms.emplace_back(Term{scope}) : m_terms[entry->second]).added;
    added.resize(static_cast<std::size_t>(entryCount(shape)));
    addTo(added);
}

bool Proof::tighten(const Tightening& tightening)
{
    bool hasWideScope = false;
    for (const Shift& shift : tightening.shifts) {
        checkForm(m_model, shift);
        hasWideScope = hasWideScope || isWide(Term{shift.from});
    }
    for (const Cycle& cycle : tightening.cycles) {
        checkForm(m_model, cycle);
        for (std::size_t position = 0; position < cycle.nodes.size(); ++position)
            hasWideScope = hasWideScope || isWide(Term{edgeOf(cycle, position)});
    }
    if (hasWideScope)
        return false;

    for (const Shift& shift : tightening.shifts) {
        for (const auto& [scope, sign] : {std::pair(&shift.from, -1.0), {&shift.to, 1.0}}) {
            const auto moved = [&, scope = scope, sign = sign](const Labeling& labels) {
                std::size_t entry = 0;
                for (const int node : shift.to)
                    entry = entry * m_model.labelCount(node) + labels[std::ranges::find(*scope, node) - scope->begin()];
                return sign * shift.costs[entry];
            };
            addToScope(*scope, moved);
        }
    }
    for (const Cycle& cycle : tightening.cycles) {
        addBelow(m_constant, leastCost(cycle));
        for (std::size_t position = 0; position < cycle.nodes.size(); ++position) {
            const std::size_t next = (position + 1) % cycle.nodes.size();
            const int own = cycle.nodes[position] < cycle.nodes[next] ? 0 : 1;
            const auto isMarked = [&cycle](std::size_t at, Label label) {
                return label == cycle.labels[at]
                    || (!cycle.moreLabels.empty() && std::ranges::count(cycle.moreLabels[at], label) > 0);
            };
            const auto moved = [&](const Labeling& labels) {
                return isMarked(position, labels[own]) != isMarked(next, labels[1 - own]) ? -cycle.multipliers[position]
                                                                                          : 0;
            };
            addToScope(edgeOf(cycle, position), moved);
        }
    }
    return true;
}

} // namespace tightrope
