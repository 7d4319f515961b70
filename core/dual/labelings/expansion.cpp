#include "core/dual/labelings/expansion.h"

#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/range/iterator_range.hpp>

namespace tightrope
{
namespace
{

/// A network for minimising a function of binary variables. It keeps its shape from one move to the next.
class CutNetwork
{
public:
    CutNetwork(int nodes, const std::vector<std::pair<int, int>>& edges)
        : m_nodes(nodes)
    {
        // Arc 2k + 1 is the reverse of arc 2k. Each node's two terminal arcs come first.
        std::vector<std::pair<unsigned, unsigned>> arcs;
        const auto add = [&](int from, int to) { arcs.insert(arcs.end(), {{from, to}, {to, from}}); };
        for (int node = 0; node < nodes; ++node) {
            add(source(), node);
            add(node, sink());
        }
        for (const auto& [from, to] : edges)
            add(from, to);
        const std::vector<int> numbers = indicesBelow(sizeOf(arcs));
        m_network = Network(boost::edges_are_unsorted_multi_pass, arcs.begin(), arcs.end(), numbers.begin(), nodes + 2);
        m_arcs.resize(arcs.size());
        for (const Arc arc : boost::make_iterator_range(boost::edges(m_network)))
            m_arcs[m_network[arc]] = arc;
        m_reverse.resize(arcs.size());
        for (int number = 0; number < sizeOf(arcs); ++number)
            m_reverse[m_arcs[number].idx] = m_arcs[number ^ 1];
        m_capacity.resize(arcs.size());
        m_residual.resize(arcs.size());
        m_side.resize(nodes + 2);
    }

    /// What the node pays for switching; negative if it gains.
    void setPrice(int node, double price)
    {
        m_capacity[m_arcs[4 * node].idx] = std::max(0.0, -price);
        m_capacity[m_arcs[4 * node + 2].idx] = std::max(0.0, price);
    }
    /// What is paid if one of the edge's nodes switches alone.
    void setTie(int edge, double price)
    {
        m_capacity[m_arcs[4 * m_nodes + 2 * edge].idx] = price;
        m_capacity[m_arcs[4 * m_nodes + 2 * edge + 1].idx] = price;
    }

    void cut()
    {
        const auto byArc = [this](auto& values) {
            return boost::make_iterator_property_map(values.begin(), boost::get(boost::edge_index, m_network));
        };
        boost::boykov_kolmogorov_max_flow(m_network, byArc(m_capacity), byArc(m_residual), byArc(m_reverse),
                                          m_side.data(), boost::get(boost::vertex_index, m_network), source(), sink());
    }
    bool switches(int node) const { return m_side[node] == boost::black_color; }

private:
    using Network = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, int, boost::no_property,
                                                       unsigned, unsigned>;
    using Arc = Network::edge_descriptor;

    int source() const { return m_nodes; }
    int sink() const { return m_nodes + 1; }

    int m_nodes;
    Network m_network;
    std::vector<Arc> m_arcs;
    std::vector<Arc> m_reverse;
    std::vector<double> m_capacity;
    std::vector<double> m_residual;
    std::vector<boost::default_color_type> m_side;
};

} // namespace

void expandLabels(const Dual& dual, std::span<const int> nodes, Labeling& labeling, const Limits& limits)
{
    const Graph& graph = dual.graph();
    const auto indexOf = [&](int node) {
        const auto found = std::lower_bound(nodes.begin(), nodes.end(), node);
        return found != nodes.end() && *found == node ? static_cast<int>(found - nodes.begin()) : -1;
    };
    std::vector<std::pair<int, int>> edges;
    std::vector<int> edgeTables;
    std::vector<std::pair<int, Link>> border;
    for (int index = 0; index < sizeOf(nodes); ++index) {
        for (const Link& link : graph.links(nodes[index])) {
            const int other = indexOf(link.neighbour);
            if (other < 0)
                border.emplace_back(index, link);
            if (other > index) {
                edges.emplace_back(index, other);
                edgeTables.push_back(link.side);
            }
        }
    }

    CutNetwork network(sizeOf(nodes), edges);
    std::vector<double> prices(nodes.size());
    const int labels = graph.labelCounts[0];
    for (int move = 0, idle = 0; move < tuning::ascent::maxExpansionPasses * labels && idle < labels; ++move, ++idle) {
        limits.throwIfReached();
        const Label target = move % labels;
        const auto current = [&](int index) { return labeling[nodes[index]]; };
        for (int index = 0; index < sizeOf(nodes); ++index)
            prices[index] = std::min(dual.unary(nodes[index])[target], forbiddenThreshold)
                - std::min(dual.unary(nodes[index])[current(index)], forbiddenThreshold);
        for (const auto& [index, link] : border)
            prices[index] += graph.tables.at(link.side, labeling[link.neighbour], target)
                - graph.tables.at(link.side, labeling[link.neighbour], current(index));
        for (int edge = 0; edge < sizeOf(edges); ++edge) {
            const auto [first, second] = edges[edge];
            const auto cost = [&](Label a, Label b) { return graph.tables.at(edgeTables[edge], a, b); };
            const double neither = cost(current(first), current(second));
            const double both = cost(target, target);
            const double firstAlone = cost(target, current(second));
            const double secondAlone = cost(current(first), target);
            // Where the costs are no metric, switching one node alone is overpriced, so no move makes things worse.
            const double tie = std::max(0.0, firstAlone + secondAlone - neither - both) / 2;
            prices[first] += (both - neither + firstAlone - secondAlone) / 2;
            prices[second] += (both - neither + secondAlone - firstAlone) / 2;
            network.setTie(edge, tie);
        }
        for (int index = 0; index < sizeOf(nodes); ++index)
            network.setPrice(index, prices[index]);
        network.cut();
        for (int index = 0; index < sizeOf(nodes); ++index)
            if (network.switches(index) && std::exchange(labeling[nodes[index]], target) != target)
                idle = 0;
    }
}

} // namespace tightrope
