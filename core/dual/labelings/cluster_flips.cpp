#include "core/dual/labelings/cluster_flips.h"

#include "core/support/disjoint_sets.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace tightrope
{
namespace
{

/// What flips cost, seen from the present labeling: each flipped node its own price, and each edge its weight if only
/// one of its ends flips.
struct FlipCosts {
    struct Edge {
        int first;
        int second;
        double weight;
    };

    /// Makes these flips a part of the present labeling.
    void apply(const Flags& flips)
    {
        for (int node = 0; node < sizeOf(prices); ++node)
            prices[node] *= flips[node] ? -1 : 1;
        for (Edge& edge : edges)
            edge.weight *= flips[edge.first] != flips[edge.second] ? -1 : 1;
    }

    std::vector<double> prices;
    std::vector<Edge> edges = {};
};

FlipCosts flipCostsOf(const Dual& dual, const Labeling& labeling)
{
    const auto finite = [](double cost) { return std::min(cost, tuning::clusters::forbiddenCost); };
    FlipCosts costs;
    for (int node = 0; node < dual.nodeCount(); ++node)
        costs.prices.push_back(finite(dual.unary(node)[1 - labeling[node]]) - finite(dual.unary(node)[labeling[node]]));
    for (const PairFactor& pair : dual.graph().pairs) {
        const auto at = [&](int first, int second) {
            return finite(
                dual.graph().tables.at(pair.table, labeling[pair.first] ^ first, labeling[pair.second] ^ second));
        };
        costs.prices[pair.first] += (at(1, 0) - at(0, 1) + at(1, 1) - at(0, 0)) / 2;
        costs.prices[pair.second] += (at(0, 1) - at(1, 0) + at(1, 1) - at(0, 0)) / 2;
        costs.edges.push_back({pair.first, pair.second, (at(1, 0) + at(0, 1) - at(0, 0) - at(1, 1)) / 2});
    }
    return costs;
}

class Level
{
public:
    Level(const FlipCosts& costs, double heat, Random& random)
        : m_costs(costs)
        , m_heat(heat)
        , m_random(random)
        , m_starts(costs.prices.size() + 1)
        , m_arcs(2 * costs.edges.size())
        , m_flips(costs.prices.size())
    {
        for (const FlipCosts::Edge& edge : costs.edges) {
            ++m_starts[edge.first];
            ++m_starts[edge.second];
        }
        std::partial_sum(m_starts.begin(), m_starts.end(), m_starts.begin());
        for (const FlipCosts::Edge& edge : costs.edges) {
            m_arcs[--m_starts[edge.first]] = {edge.second, edge.weight};
            m_arcs[--m_starts[edge.second]] = {edge.first, edge.weight};
        }
    }

    /// Flips that do not raise the energy.
    Flags improve()
    {
        sweep(m_heat);
        std::vector<int> clusterOf;
        if (const int clusters = findClusters(clusterOf); clusters < nodeCount()) {
            const FlipCosts coarse = merged(clusterOf, clusters);
            const Flags flips = Level(coarse, m_heat, m_random).improve();
            for (int node = 0; node < nodeCount(); ++node)
                m_flips[node] = m_flips[node] != flips[clusterOf[node]] ? 1 : 0;
        }
        sweep(0);
        sweep(0);
        undoLosses();
        return m_flips;
    }

private:
    struct Arc {
        int to;
        double weight;
    };

    int nodeCount() const { return sizeOf(m_flips); }
    std::span<const Arc> arcsOf(int node) const
    {
        return {m_arcs.data() + m_starts[node], m_arcs.data() + m_starts[node + 1]};
    }
    // These two count the flips so far.
    double priceOf(int node) const { return m_flips[node] ? -m_costs.prices[node] : m_costs.prices[node]; }
    double weightOf(int node, const Arc& arc) const
    {
        return m_flips[node] == m_flips[arc.to] ? arc.weight : -arc.weight;
    }

    void sweep(double heat)
    {
        for (int node = 0; node < nodeCount(); ++node) {
            double change = priceOf(node);
            for (const Arc& arc : arcsOf(node))
                change += weightOf(node, arc);
            if (change < 0 || (change < heat && change < heat * m_random.uniform()))
                m_flips[node] ^= 1;
        }
    }

    /// The half of the nodes that depend most on one neighbour join it. Returns the number of clusters.
    int findClusters(std::vector<int>& clusterOf)
    {
        std::vector<int> partners = indicesBelow(nodeCount());
        std::vector<double> dependence(nodeCount());
        for (int node = 0; node < nodeCount(); ++node) {
            double total = std::abs(m_costs.prices[node]);
            double strongest = -forbidden;
            for (const Arc& arc : arcsOf(node)) {
                total += std::abs(arc.weight);
                if (const double hold = weightOf(node, arc) * (1 + tuning::clusters::noise * m_random.uniform());
                    hold > strongest) {
                    strongest = hold;
                    partners[node] = arc.to;
                }
            }
            dependence[node] = total > 0 ? strongest / total : -forbidden;
        }
        std::vector<double> sorted = dependence;
        std::ranges::nth_element(sorted, sorted.begin() + nodeCount() / 2);
        DisjointSets sets(nodeCount());
        for (int node = 0; node < nodeCount(); ++node)
            if (dependence[node] >= sorted[nodeCount() / 2])
                sets.join(node, partners[node]);
        int count = 0;
        clusterOf.assign(nodeCount(), -1);
        for (int node = 0; node < nodeCount(); ++node) {
            int& cluster = clusterOf[sets.find(node)];
            clusterOf[node] = cluster = cluster < 0 ? count++ : cluster;
        }
        return count;
    }

    FlipCosts merged(const std::vector<int>& clusterOf, int clusters) const
    {
        FlipCosts coarse{std::vector<double>(clusters)};
        // The members of each cluster, as a chain.
        std::vector<int> first(clusters, -1);
        std::vector<int> next(nodeCount());
        for (int node = 0; node < nodeCount(); ++node) {
            coarse.prices[clusterOf[node]] += priceOf(node);
            next[node] = std::exchange(first[clusterOf[node]], node);
        }
        std::vector<int> lastEdgeTo(clusters, -1);
        for (int cluster = 0; cluster < clusters; ++cluster) {
            for (int node = first[cluster]; node >= 0; node = next[node]) {
                for (const Arc& arc : arcsOf(node)) {
                    if (clusterOf[arc.to] <= cluster)
                        continue;
                    int& edge = lastEdgeTo[clusterOf[arc.to]];
                    if (edge < 0 || coarse.edges[edge].first != cluster) {
                        edge = sizeOf(coarse.edges);
                        coarse.edges.push_back({cluster, clusterOf[arc.to], 0});
                    }
                    coarse.edges[edge].weight += weightOf(node, arc);
                }
            }
        }
        return coarse;
    }

    void undoLosses()
    {
        DisjointSets sets(nodeCount());
        for (const FlipCosts::Edge& edge : m_costs.edges)
            if (m_flips[edge.first] && m_flips[edge.second])
                sets.join(edge.first, edge.second);
        std::vector<double> changes(nodeCount());
        for (int node = 0; node < nodeCount(); ++node)
            changes[sets.find(node)] += m_costs.prices[node];
        for (const FlipCosts::Edge& edge : m_costs.edges)
            if (m_flips[edge.first] != m_flips[edge.second])
                changes[sets.find(m_flips[edge.first] ? edge.first : edge.second)] += edge.weight;
        for (int node = 0; node < nodeCount(); ++node)
            if (changes[sets.find(node)] > 0)
                m_flips[node] = false;
    }

    const FlipCosts& m_costs;
    double m_heat;
    Random& m_random;
    std::vector<int> m_starts;
    std::vector<Arc> m_arcs;
    Flags m_flips;
};

} // namespace

bool suitsClusterFlips(const Graph& graph)
{
    return !graph.pairs.empty() && graph.highOrder.empty() && graph.members.empty()
        && std::ranges::all_of(graph.labelCounts, [](int labels) { return labels == 2; });
}

double flipClusters(const Dual& dual, Labeling& labeling, int passes, Random& random)
{
    FlipCosts costs = flipCostsOf(dual, labeling);
    std::vector<double> weights;
    for (const FlipCosts::Edge& edge : costs.edges)
        weights.push_back(std::abs(edge.weight));
    const auto median = weights.begin() + sizeOf(weights) / 2;
    std::ranges::nth_element(weights, median);
    for (int pass = 0; pass < passes; ++pass) {
        const Flags flips = Level(costs, tuning::clusters::heat * *median, random).improve();
        costs.apply(flips);
        for (int node = 0; node < dual.nodeCount(); ++node)
            labeling[node] ^= flips[node] ? 1 : 0;
    }
    return tuning::clusters::workPerEdge * passes * sizeOf(costs.edges);
}

} // namespace tightrope
