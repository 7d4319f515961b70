#include "core/dual/storage/to_model.h"

#include "core/support/ranges.h"
#include "core/support/sum.h"

#include <array>
#include <map>

namespace tightrope
{
namespace
{

/// Adds the clique as one table with its messages, which come off the unaries. False if that would be too large.
bool addCliqueTable(const Dual& dual, IndexRange clique, double maxEntries, std::vector<std::vector<double>>& unaries,
                    Model& model)
{
    const auto members = std::span(dual.graph().members).subspan(clique.begin, clique.size());
    std::vector<int> scope;
    for (const Member& member : members)
        scope.push_back(member.node);
    const Shape shape = model.shapeOf(scope);
    if (entryCount(shape) > maxEntries)
        return false;
    DenseCosts costs;
    Labeling labels(scope.size());
    do {
        double& cost = costs.values.emplace_back();
        for (int position = 0, chosen = 0; position < clique.size(); ++position)
            if (labels[position] == members[position].label)
                cost = chosen++ == 0 ? dual.cliqueMessages[clique.begin + position] : forbidden;
    } while (nextTuple(labels, shape));
    for (int position = 0; position < clique.size(); ++position)
        if (const double message = dual.cliqueMessages[clique.begin + position]; message < forbidden)
            unaries[scope[position]][members[position].label] -= message;
    model.addFactor({shape, std::move(costs)}, scope);
    return true;
}

void addCliques(const Dual& dual, double maxEntries, std::vector<std::vector<double>>& unaries, Model& model)
{
    const Graph& graph = dual.graph();
    std::map<std::array<int, 2>, SparseCosts> tables;
    for (int index = 0; index < graph.cliqueCount(); ++index) {
        if (addCliqueTable(dual, graph.clique(index), maxEntries, unaries, model))
            continue;
        const auto members = std::span(graph.members).subspan(graph.clique(index).begin, graph.clique(index).size());
        for (const Member& first : members) {
            for (const Member& second : members) {
                if (first.node >= second.node)
                    continue;
                SparseCosts& costs = tables[{first.node, second.node}];
                costs.tuples.insert(costs.tuples.end(), {first.label, second.label});
                costs.values.push_back(forbidden);
            }
        }
    }
    for (auto& [scope, costs] : tables)
        model.addFactor({model.shapeOf(scope), std::move(costs)}, scope);
}

} // namespace

double expandedEntries(const Graph& graph)
{
    double entries = 0;
    for (const PairFactor& pair : graph.pairs)
        entries += 1.0 * graph.labelCounts[pair.first] * graph.labelCounts[pair.second];
    for (const HighOrderFactor& factor : graph.highOrder)
        entries += entryCount(factor.function->shape());
    for (const LinearFactor& factor : graph.linear)
        entries +=
            entryCount(factor.function->shape()) > maxLinearEntries ? forbidden : entryCount(factor.function->shape());
    for (const Member& member : graph.members)
        entries +=
            0.5 * graph.clique(member.clique).size() * graph.labelCounts[member.node] * graph.labelCounts[member.node];
    return entries;
}

Model toModel(const Dual& dual, bool reparametrized, const Limits& limits, double maxCliqueEntries)
{
    const Graph& graph = dual.graph();
    Model model;
    std::vector<std::vector<double>> unaries;
    for (int node = 0; node < graph.nodeCount(); ++node) {
        model.addVariable(graph.labelCounts[node]);
        unaries.emplace_back(dual.unary(node), dual.unary(node) + graph.labelCounts[node]);
    }
    const auto addTable = [&](std::span<const int> scope, std::span<const Offset> messages,
                              std::vector<double>& values) {
        const Shape shape = model.shapeOf(scope);
        if (values.size() > 1000)
            limits.throwIfReached();
        std::size_t run = values.size();
        for (int position = 0; reparametrized && position < sizeOf(scope); ++position) {
            const double* message = dual.message(messages[position]);
            run /= shape[position];
            for (auto value = values.begin(); value != values.end();)
                for (Label label = 0; label < shape[position]; ++label)
                    for (std::size_t left = run; left > 0; --left)
                        *value++ += message[label];
            for (Label label = 0; label < shape[position]; ++label)
                if (dual.isAlive(scope[position], label))
                    unaries[scope[position]][label] -= message[label];
        }
        model.addFactor(CostFunction::fromEntries(shape, values), scope);
    };
    std::vector<double> values;
    for (const PairFactor& pair : graph.pairs) {
        graph.tables.select(pair.table, indicesBelow(graph.labelCounts[pair.first]),
                            indicesBelow(graph.labelCounts[pair.second]), values);
        addTable(std::array{pair.first, pair.second}, std::array{pair.firstMessage, pair.secondMessage}, values);
    }
    for (const HighOrderFactor& factor : graph.highOrder) {
        if (!factor.function->dense().empty()) {
            values = factor.function->expanded();
            addTable(factor.scope, factor.messages, values);
        } else {
            model.addFactor(*factor.function, factor.scope);
        }
    }
    addCliques(dual, maxCliqueEntries, unaries, model);
    Sum constant(dual.constant);
    for (int index = 0; index < sizeOf(graph.linear); ++index) {
        const LinearFactor& factor = graph.linear[index];
        const double price = dual.linearPrice(index);
        model.addFactor(*factor.function, factor.scope);
        constant += price * factor.limitFor(price);
        factor.forEachNode([&](int node, std::span<const double> coefficients) {
            for (Label label = 0; label < sizeOf(coefficients); ++label)
                unaries[node][label] -= price * coefficients[label];
        });
    }
    for (int node = 0; node < graph.nodeCount(); ++node)
        model.addFactor({{graph.labelCounts[node]}, DenseCosts{std::move(unaries[node])}}, std::array{node});
    model.addFactor({{}, DenseCosts{{constant.value()}}}, {});
    return model;
}

} // namespace tightrope
