// What a run leaves: its messages and cycles, for pickling, and the costs under those messages.
#include "app/python/binding/module.h"
#include "core/analysis/local_costs.h"
#include "core/api/questions.h"

namespace tightrope::python
{
namespace
{

using SharedDual = std::shared_ptr<const Dual>;

/// Pickles hold these names.
template <class Messages, class Visit>
void forEachList(Messages& own, Visit visit)
{
    visit("scope_sizes", own.scopeSizes);
    visit("scope_nodes", own.scopeNodes);
    visit("messages", own.messages);
    visit("clique_sizes", own.cliqueSizes);
    visit("clique_nodes", own.cliqueNodes);
    visit("clique_labels", own.cliqueLabels);
    visit("clique_messages", own.cliqueMessages);
    visit("linear_factors", own.linearFactors);
    visit("linear_prices", own.linearPrices);
    visit("removed_nodes", own.removedNodes);
    visit("removed_labels", own.removedLabels);
}

Object stateOfCycle(const Cycle& cycle)
{
    const auto marks = [&](int position) { return toPython(cycle.markedLabels(position)); };
    return tupleOf(cycle.nodes, std::vector<int>(cycle.wantsCut.begin(), cycle.wantsCut.end()),
                   listOf(indicesBelow(sizeOf(cycle.nodes)), marks));
}

Cycle cycleFromState(const Object& state)
{
    const auto wantsCut = as<std::vector<int>>(state.at(1));
    Cycle cycle{as<std::vector<int>>(state.at(0)), {}, Flags(wantsCut.begin(), wantsCut.end())};
    for (const Labeling& marks : as<std::vector<Labeling>>(state.at(2))) {
        if (marks.empty())
            throw InputError("a pickled cycle is damaged");
        cycle.addMarks(marks);
    }
    return cycle;
}

Object stateOf(const WarmStart& left)
{
    std::vector<Field> fields;
    if (left.messages)
        forEachList(*left.messages, [&](const char* name, const auto& list) { fields.emplace_back(name, list); });
    fields.emplace_back("cycles", left.cycles ? listOf(*left.cycles, stateOfCycle) : emptyList());
    return dictionaryOf(fields);
}

WarmStart warmStartFromState(const Object& state)
{
    WarmStart left;
    if (PyMapping_HasKeyString(state.get(), "messages") != 0) {
        auto messages = std::make_shared<Reparametrization>();
        forEachList(*messages, [&](const char* name, auto& list) { take(state.item(name), list); });
        left.messages = std::move(messages);
    }
    auto cycles = std::make_shared<std::vector<Cycle>>();
    for (const Object listed = state.item("cycles"); std::ssize(*cycles) < PySequence_Size(listed.get());)
        cycles->push_back(cycleFromState(listed.at(std::ssize(*cycles))));
    left.cycles = std::move(cycles);
    return left;
}

/// A row for each node, filled up with infinity.
std::vector<double> unaryRows(const Dual& dual, int width)
{
    std::vector<double> rows(static_cast<std::size_t>(dual.nodeCount()) * width, forbidden);
    Workspace space(dual.graph());
    for (int node = 0; node < dual.nodeCount(); ++node) {
        dual.reparametrizedUnary(node, space.costs());
        std::copy_n(space.costs(), std::min(width, dual.graph().labelCounts[node]),
                    rows.begin() + static_cast<std::ptrdiff_t>(node) * width);
    }
    return rows;
}

} // namespace

void defineMessages(const Object& module)
{
    BoundClass<WarmStart>::define("state", [](WarmStart& left) { return stateOf(left); });
    BoundClass<WarmStart>::define("restore",
                                  [](WarmStart& left, const Object& state) { left = warmStartFromState(state); });
    BoundClass<WarmStart>::addTo(module, "tightrope._core.Messages");

    BoundClass<SharedDual>::define("bound", [](SharedDual& dual) { return dual->bound(); });
    BoundClass<SharedDual>::define("unary", [](SharedDual& dual, int width) { return unaryRows(*dual, width); });
    BoundClass<SharedDual>::define("table", [](SharedDual& dual, const std::vector<int>& sortedScope) {
        Shape shape;
        for (const int node : sortedScope)
            shape.push_back(dual->graph().labelCounts.at(node));
        if (entryCount(shape) > maxTableEntries)
            throw InputError("as an array, these costs would be too large");
        return reparametrizedCosts(*dual, sortedScope);
    });
    BoundClass<SharedDual>::addTo(module, "tightrope._core.Dual");
}

} // namespace tightrope::python
