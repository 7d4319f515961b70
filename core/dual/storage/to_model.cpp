#include "core/dual/storage/to_model.h"

#include "core/support/ranges.h"

#include <array>
#include <map>

namespace tightrope
{
namespace
{

void addForbiddenPairs(const Dual& dual, Model& model)
{
    const Graph& graph = dual.graph();
    std::map<std::array<int, 2>, SparseCosts> tables;
    for (int index = 0; index < graph.cliqueCount(); ++index) {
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

Model toModel(const Dual& dual, bool reparametrized)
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
        std::size_t run = values.size();
        for (int position = 0; reparametrized && position < sizeOf(scope); ++position) {
            const double* message = dual.message(messages[position]);
            run /= shape[position];
            for (std::size_t entry = 0; entry < values.size(); ++entry)
                values[entry] += message[entry / run % shape[position]];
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
        if (factor.function->as<DenseCosts>()) {
            values = factor.function->expanded();
            addTable(factor.scope, factor.messages, values);
        } else {
            model.addFactor(*factor.function, factor.scope);
        }
    }
    addForbiddenPairs(dual, model);
    for (int node = 0; node < graph.nodeCount(); ++node)
        model.addFactor({{graph.labelCounts[node]}, DenseCosts{std::move(unaries[node])}}, std::array{node});
    model.addFactor({{}, DenseCosts{{dual.constant}}}, {});
    return model;
}

} // namespace tightrope
