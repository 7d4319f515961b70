#include "core/dual/tightening/point.h"

#include <algorithm>
#include <cmath>
#include <queue>

namespace tightrope
{
namespace
{

using Table = ClusterDual::Table;

std::span<const double> weightsOf(const Table& table, const Weights& point)
{
    return std::span(point).subspan(table.first, table.size);
}

double cutWeight(const Table& pair, const Weights& point)
{
    return point[pair.first + 1] + point[pair.first + 2];
}

} // namespace

Labeling roundPoint(const ClusterDual& dual, const Weights& point)
{
    using Offer = std::tuple<double, int, Label>;
    std::priority_queue<Offer> offers;
    for (int node = 0; node < dual.nodeCount(); ++node) {
        const auto weights = weightsOf(dual.tables[node], point);
        const auto best = std::ranges::max_element(weights);
        offers.emplace(*best, node, best - weights.begin());
    }
    Labeling labeling(dual.nodeCount(), -1);
    while (!offers.empty()) {
        const auto [sureness, node, label] = offers.top();
        offers.pop();
        if (labeling[node] >= 0)
            continue;
        labeling[node] = label;
        for (const int link : dual.tables[node].parents) {
            const Table& pair = dual.tables[dual.links[link].parent];
            const int other = pair.scope[0] + pair.scope[1] - node;
            if (pair.scope.size() != 2 || labeling[other] >= 0)
                continue;
            const int columns = dual.labelCount(pair.scope[1]);
            std::pair best{-1.0, 0};
            double total = 1e-12;
            for (Label own = 0; own < dual.labelCount(other); ++own) {
                const double weight =
                    std::max(0.0, point[pair.first + (node < other ? label * columns + own : own * columns + label)]);
                best = std::max(best, {weight, own});
                total += weight;
            }
            offers.emplace(best.first / total, other, best.second);
        }
    }
    return labeling;
}

Flags doubtsOf(const ClusterDual& dual, const Weights& point, const Labeling& rounded, bool isSymmetric)
{
    Flags doubts(dual.nodeCount());
    for (const Table& table : dual.tables) {
        const bool isWhole = !isSymmetric ? std::ranges::max(weightsOf(table, point)) > 1 - wholeWeight
                                          : table.scope.size() == 1
                || std::abs(cutWeight(table, point) - (rounded[table.scope[0]] ^ rounded[table.scope[1]]))
                    < wholeWeight;
        for (const int node : table.scope)
            doubts[node] = doubts[node] || !isWhole;
    }
    return doubts;
}

Flags conflictsOf(const ClusterDual& dual, const Labeling& labeling, double excess)
{
    Flags conflicts(dual.nodeCount());
    const auto flagIf = [&](bool pays, const std::vector<int>& nodes) {
        for (const int node : nodes)
            conflicts[node] = conflicts[node] || pays;
    };
    for (const Table& table : dual.tables) {
        int entry = 0;
        for (const int node : table.scope)
            entry = entry * dual.labelCount(node) + labeling[node];
        flagIf(dual.beliefs[table.first + entry] > std::ranges::min(weightsOf(table, dual.beliefs)) + excess,
               table.scope);
    }
    for (const Cycle& cycle : dual.rings) {
        const auto isMarked = [&](int position) { return cycle.marks(position, labeling[cycle.nodes[position]]); };
        double paid = 0;
        for (int edge = 0; edge < sizeOf(cycle.nodes); ++edge)
            paid += isMarked(edge) != isMarked(cycle.next(edge)) ? cycle.multipliers[edge] : 0;
        flagIf(paid > cycleMinimum(cycle.multipliers) + excess, cycle.nodes);
    }
    return conflicts;
}

// A choice matters most where it is open, and the costs around it differ much.
Branches chooseBranches(const ClusterDual& dual, const Weights& point, bool isSymmetric, double cap)
{
    const auto spread = [&](const Table& table) {
        const auto costs = std::span(dual.costs).subspan(table.first, table.size);
        return std::min(std::ranges::max(costs) - std::ranges::min(costs), cap / 1000) + 1e-9;
    };
    Branches branches;
    double bestScore = 0;
    for (const Table& table : dual.tables) {
        if (table.scope.size() != (isSymmetric ? 2 : 1))
            continue;
        const auto weights = weightsOf(table, point);
        const int heaviest = static_cast<int>(std::ranges::max_element(weights) - weights.begin());
        const double sureness = isSymmetric ? 0.5 + std::abs(cutWeight(table, point) - 0.5) : weights[heaviest];
        double stake = spread(table);
        for (const int link : table.parents)
            stake += spread(dual.tables[dual.links[link].parent]);
        if (sureness > 0.995 || stake * (1 - sureness) <= bestScore)
            continue;
        bestScore = stake * (1 - sureness);
        branches = {};
        for (int entry = 0; entry < table.size; ++entry)
            branches[entry == heaviest || (isSymmetric && entry == 3 - heaviest) ? 1 : 0].push_back(table.first
                                                                                                    + entry);
    }
    return branches;
}

} // namespace tightrope
