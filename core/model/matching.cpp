#include "core/model/matching.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <array>

namespace tightrope
{
namespace
{

struct Entry {
    Label row;
    Label column;
    double cost;
};

/// Repeated entries add up.
CostFunction tableOf(Shape shape, std::vector<Entry>& entries)
{
    if (6.0 * sizeOf(entries) >= entryCount(shape)) {
        std::vector<double> values(static_cast<std::size_t>(entryCount(shape)));
        for (const Entry& entry : entries)
            values[static_cast<std::size_t>(entry.row) * shape[1] + entry.column] += entry.cost;
        return {std::move(shape), DenseCosts{std::move(values)}};
    }
    std::sort(entries.begin(), entries.end(),
              [](const Entry& a, const Entry& b) { return std::pair(a.row, a.column) < std::pair(b.row, b.column); });
    SparseCosts costs;
    costs.values.reserve(entries.size());
    costs.tuples.reserve(2 * entries.size());
    const Entry* previous = nullptr;
    for (const Entry& entry : entries) {
        if (!previous || previous->row != entry.row || previous->column != entry.column) {
            costs.tuples.insert(costs.tuples.end(), {entry.row, entry.column});
            costs.values.push_back(0);
        }
        costs.values.back() += entry.cost;
        previous = &entry;
    }
    return {std::move(shape), std::move(costs)};
}

} // namespace

Model toModel(const Matching& matching)
{
    const auto& candidates = matching.candidates;
    std::vector<std::vector<int>> ofLeft(matching.leftCount);
    std::vector<std::vector<int>> ofRight(matching.rightCount);
    Labeling labelOf;
    for (int id = 0; id < sizeOf(candidates); ++id) {
        labelOf.push_back(sizeOf(ofLeft[candidates[id].left]));
        ofLeft[candidates[id].left].push_back(id);
        ofRight[candidates[id].right].push_back(id);
    }
    std::vector<std::vector<int>> pairsOfLeft(matching.leftCount);
    for (int index = 0; index < sizeOf(matching.pairs); ++index) {
        const auto& pair = matching.pairs[index];
        pairsOfLeft[std::min(candidates[pair.first].left, candidates[pair.second].left)].push_back(index);
    }

    Model model;
    model.positions = matching.leftPositions;
    for (const auto& ids : ofLeft) {
        std::vector<double> costs(ids.size() + 1);
        std::transform(ids.begin(), ids.end(), costs.begin(), [&](int id) { return candidates[id].cost; });
        const int variable = model.addVariable(sizeOf(costs));
        model.addFactor({{model.labelCount(variable)}, DenseCosts{std::move(costs)}}, std::array{variable});
    }

    std::vector<std::vector<Entry>> entriesWith(matching.leftCount);
    std::vector<int> neighbours;
    for (int left = 0; left < matching.leftCount; ++left) {
        const auto add = [&](int own, int other, double cost) {
            const int neighbour = candidates[other].left;
            if (neighbour <= left)
                return;
            if (entriesWith[neighbour].empty())
                neighbours.push_back(neighbour);
            entriesWith[neighbour].push_back({labelOf[own], labelOf[other], cost});
        };
        for (const int index : pairsOfLeft[left]) {
            const auto& pair = matching.pairs[index];
            if (candidates[pair.first].left == left)
                add(pair.first, pair.second, pair.cost);
            else
                add(pair.second, pair.first, pair.cost);
        }
        for (const int own : ofLeft[left])
            for (const int rival : ofRight[candidates[own].right])
                add(own, rival, forbidden);
        std::sort(neighbours.begin(), neighbours.end());
        for (const int neighbour : neighbours) {
            const std::array scope{left, neighbour};
            model.addFactor(tableOf(model.shapeOf(scope), entriesWith[neighbour]), scope);
            entriesWith[neighbour].clear();
        }
        neighbours.clear();
    }
    return model;
}

} // namespace tightrope
