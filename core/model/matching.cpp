#include "core/model/matching.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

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

void nameLabels(Model& model)
{
    for (const std::vector<int>& points : model.rightPoints->ofLabels) {
        std::vector<std::string>& names = model.labelNames.emplace_back();
        // A file may list one pair of points twice.
        std::map<int, int> uses;
        for (const int point : points)
            names.push_back("r" + std::to_string(point) + (++uses[point] > 1 ? "_" + std::to_string(uses[point]) : ""));
        names.emplace_back("unmatched");
    }
}

Constraint rightPointsDiffer(const RightPoints& points)
{
    Constraint constraint{Constraint::Kind::AllDifferent, indicesBelow(sizeOf(points.ofLabels))};
    for (const std::vector<int>& ofLabels : points.ofLabels)
        constraint.numbers.emplace_back(ofLabels.begin(), ofLabels.end()).push_back(-1);
    return constraint;
}

/// Gives `start` a partner by moving others along an alternating path, found breadth first.
bool augment(const RightPoints& points, const std::vector<Flags>& allowed, int start, std::vector<int>& owners,
             Labeling& labeling)
{
    struct Move {
        int variable;
        Label label;
    };
    std::map<int, Move> reachedBy;
    std::vector<int> queue{start};
    for (std::size_t next = 0; next < queue.size(); ++next) {
        const int variable = queue[next];
        for (Label label = 0; label < sizeOf(points.ofLabels[variable]); ++label) {
            int point = points.of(variable, label);
            if (!allowed[variable][label] || !reachedBy.try_emplace(point, Move{variable, label}).second)
                continue;
            if (owners[point] >= 0) {
                queue.push_back(owners[point]);
                continue;
            }
            while (point >= 0) {
                const Move move = reachedBy.at(point);
                owners[point] = move.variable;
                point = points.of(move.variable, std::exchange(labeling[move.variable], move.label));
            }
            return true;
        }
    }
    return false;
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
    model.rightPoints = {{}, matching.rightCount, matching.rightPositions};
    for (const auto& ids : ofLeft) {
        for (int& id : model.rightPoints->ofLabels.emplace_back(ids))
            id = candidates[id].right;
        std::vector<double> costs(ids.size() + 1);
        std::transform(ids.begin(), ids.end(), costs.begin(), [&](int id) { return candidates[id].cost; });
        const int variable = model.addVariable(sizeOf(costs));
        model.addFactor({{model.labelCount(variable)}, DenseCosts{std::move(costs)}}, std::array{variable});
    }

    std::vector<std::vector<Entry>> entriesWith(matching.leftCount);
    std::vector<int> neighbours;
    Constraint oneToOne = rightPointsDiffer(*model.rightPoints);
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
            // The clashes were added last. They share a table with the pair's costs.
            if (entriesWith[neighbour].back().cost == forbidden)
                oneToOne.factors.push_back(model.factorCount());
            model.addFactor(tableOf(model.shapeOf(scope), entriesWith[neighbour]), scope);
            entriesWith[neighbour].clear();
        }
        neighbours.clear();
    }
    model.noteConstraint(std::move(oneToOne));
    nameLabels(model);
    return model;
}

std::optional<Labeling> anyMatching(const RightPoints& points, std::span<const Fixing> fixings)
{
    std::vector<Flags> allowed;
    Labeling labeling;
    for (const std::vector<int>& candidates : points.ofLabels) {
        allowed.emplace_back(candidates.size() + 1, 1);
        labeling.push_back(sizeOf(candidates));
    }
    for (const Fixing& fixing : fixings)
        for (Label label = 0; label < sizeOf(allowed[fixing.variable]); ++label)
            if (!fixing.allows(label))
                allowed[fixing.variable][label] = false;
    std::vector<int> owners(points.count, -1);
    for (int variable = 0; variable < sizeOf(allowed); ++variable)
        if (!allowed[variable].back() && !augment(points, allowed, variable, owners, labeling))
            return std::nullopt;
    return labeling;
}

} // namespace tightrope
