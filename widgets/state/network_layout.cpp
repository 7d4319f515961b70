// A layered drawing after Sugiyama, for straight edges. Each layer in turn moves its nodes towards the mean of their
// neighbours, as far as the room for their names allows. Of several shuffled starts, that with the shortest edges wins.
#include "widgets/state/network_layout.h"

#include "core/support/random.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tightrope
{
namespace
{

using NodeLists = std::vector<std::vector<int>>;

/// Each node lies below its parents. One with more children than parents comes down to just above its first child.
NodeLists networkLayers(const NodeLists& parents, const NodeLists& children)
{
    std::vector<int> order, waitsFor, depths(parents.size(), 0);
    for (int node = 0; node < sizeOf(parents); ++node) {
        waitsFor.push_back(sizeOf(parents[node]));
        if (parents[node].empty())
            order.push_back(node);
    }
    for (int next = 0; next < sizeOf(order); ++next) {
        for (const int child : children[order[next]]) {
            depths[child] = std::max(depths[child], depths[order[next]] + 1);
            if (--waitsFor[child] == 0)
                order.push_back(child);
        }
    }
    NodeLists layers(std::ranges::max(depths) + 1);
    std::ranges::reverse(order);
    for (const int node : order) {
        if (children[node].size() > parents[node].size())
            depths[node] = depths[std::ranges::min(children[node], {}, [&](int child) { return depths[child]; })] - 1;
        layers[depths[node]].push_back(node);
    }
    return layers;
}

/// Moves the nodes as little as possible so that they are a column apart, by pooling those that crowd each other.
void spreadLayer(std::vector<int>& layer, std::vector<double>& columns)
{
    struct Pool {
        double sum;
        int count;
        double mean() const { return sum / count; }
    };
    std::ranges::stable_sort(layer, {}, [&](int node) { return columns[node]; });
    std::vector<Pool> pools;
    for (int place = 0; place < sizeOf(layer); ++place) {
        Pool pool{columns[layer[place]] - place, 1};
        for (; !pools.empty() && pools.back().mean() > pool.mean(); pools.pop_back())
            pool = {pool.sum + pools.back().sum, pool.count + pools.back().count};
        pools.push_back(pool);
    }
    int place = 0;
    for (const Pool& pool : pools)
        for (const int end = place + pool.count; place < end; ++place)
            columns[layer[place]] = pool.mean() + place;
}

std::vector<double> settledColumns(NodeLists layers, const NodeLists& neighbours, Random& random)
{
    constexpr int sweeps = 30;
    std::vector<double> columns(neighbours.size());
    for (const std::vector<int>& layer : layers)
        for (const int node : layer)
            columns[node] = sizeOf(layer) * random.uniform(-0.5, 0.5);
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (std::vector<int>& layer : layers) {
            for (const int node : layer)
                columns[node] = std::accumulate(neighbours[node].begin(), neighbours[node].end(), 0.0,
                                                [&](double sum, int other) { return sum + columns[other]; })
                    / std::max(1, sizeOf(neighbours[node]));
            spreadLayer(layer, columns);
        }
        std::ranges::reverse(layers);
    }
    return columns;
}

double sidewaysLength(const NodeLists& parents, const std::vector<double>& columns)
{
    double length = 0;
    for (int child = 0; child < sizeOf(parents); ++child)
        for (const int parent : parents[child])
            length += std::abs(columns[child] - columns[parent]);
    return length;
}

} // namespace

std::vector<QPointF> networkLayout(const NodeLists& parents)
{
    constexpr int maxNodes = 2000;
    constexpr int starts = 40;
    constexpr double columnWidth = 2.6;
    if (parents.empty() || sizeOf(parents) > maxNodes)
        return {};
    NodeLists children(parents.size()), neighbours = parents;
    for (int child = 0; child < sizeOf(parents); ++child) {
        for (const int parent : parents[child]) {
            children[parent].push_back(child);
            neighbours[parent].push_back(child);
        }
    }
    const NodeLists layers = networkLayers(parents, children);
    Random random(1);
    std::vector<double> best = settledColumns(layers, neighbours, random);
    for (int start = 1; start < starts; ++start)
        if (auto columns = settledColumns(layers, neighbours, random);
            sidewaysLength(parents, columns) < sidewaysLength(parents, best))
            best = std::move(columns);

    const double width = columnWidth * (std::ranges::max(best) - std::ranges::min(best) + 1);
    const double layerHeight = std::max(1.0, 0.5 * width / sizeOf(layers));
    std::vector<QPointF> positions(parents.size());
    for (int depth = 0; depth < sizeOf(layers); ++depth)
        for (const int node : layers[depth])
            positions[node] = {columnWidth * best[node], layerHeight * depth};
    return positions;
}

} // namespace tightrope
