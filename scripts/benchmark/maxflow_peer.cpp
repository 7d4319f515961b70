// The plain uses of libmaxflow that `bench --pictures` races. That library is under the GPL, so this file is compiled
// only there, on its own, and called with NumPy's arrays.
#define MAXFLOW_INCLUDE_TEMPLATE_IMPLEMENTATION
#include <algorithm>
#include <maxflow.h>
#include <vector>

namespace
{

using Network = maxflow::Graph<double, double, double>;

/// An edge's costs by which of its nodes move. Those that move end with the sink.
void addPair(Network& network, int first, int second, double neither, double firstAlone, double secondAlone,
             double both)
{
    const double tie = std::max(0.0, firstAlone + secondAlone - neither - both) / 2;
    network.add_tweights(first, (both - neither + firstAlone - secondAlone) / 2, 0);
    network.add_tweights(second, (both - neither + secondAlone - firstAlone) / 2, 0);
    network.add_edge(first, second, tie, tie);
}

/// A labeling of a graph with one label count, and moves on it by minimum cuts.
template <class Pairwise>
struct Mover {
    int nodes;
    int labels;
    const double* unary;
    int edges;
    const int* ends;
    Pairwise pairwise;
    std::vector<int> labeling = std::vector<int>(nodes);
    Network network{nodes, edges};
    double best = energyOf(labeling);

    double costAt(int node, int label) const { return unary[static_cast<long>(node) * labels + label]; }

    double energyOf(const std::vector<int>& own) const
    {
        double energy = 0;
        for (int node = 0; node < nodes; ++node)
            energy += costAt(node, own[node]);
        for (long edge = 0; edge < edges; ++edge)
            energy += pairwise(edge, own[ends[2 * edge]], own[ends[2 * edge + 1]]);
        return energy;
    }

    /// Returns whether the best move to these labels has gained.
    template <class Target>
    bool move(Target targetOf)
    {
        network.reset();
        network.add_node(nodes);
        for (int node = 0; node < nodes; ++node)
            network.add_tweights(node, costAt(node, targetOf(labeling[node])), costAt(node, labeling[node]));
        for (long edge = 0; edge < edges; ++edge) {
            const int a = labeling[ends[2 * edge]];
            const int b = labeling[ends[2 * edge + 1]];
            addPair(network, ends[2 * edge], ends[2 * edge + 1], pairwise(edge, a, b), pairwise(edge, targetOf(a), b),
                    pairwise(edge, a, targetOf(b)), pairwise(edge, targetOf(a), targetOf(b)));
        }
        network.maxflow();
        std::vector<int> moved = labeling;
        for (int node = 0; node < nodes; ++node)
            if (network.what_segment(node) == Network::SINK)
                moved[node] = targetOf(moved[node]);
        const double energy = energyOf(moved);
        if (energy >= best)
            return false;
        best = energy;
        labeling = moved;
        return true;
    }
};

} // namespace

/// Two labels on a lattice, with the weights of the edges along each axis. Returns the optimum.
extern "C" double segment(int axes, const int* extents, const double* costs, const double* const* weights,
                          int* labeling)
{
    int nodes = 1;
    for (int axis = 0; axis < axes; ++axis)
        nodes *= extents[axis];
    Network network(nodes, axes * nodes);
    network.add_node(nodes);
    for (long node = 0; node < nodes; ++node)
        network.add_tweights(static_cast<int>(node), costs[2 * node + 1], costs[2 * node]);
    for (int axis = axes - 1, stride = 1; axis >= 0; stride *= extents[axis--]) {
        const double* weight = weights[axis];
        for (int block = 0; block < nodes; block += stride * extents[axis])
            for (int node = block; node < block + stride * (extents[axis] - 1); ++node, ++weight)
                network.add_edge(node, node + stride, *weight, *weight);
    }
    const double optimum = network.maxflow();
    for (int node = 0; node < nodes; ++node)
        labeling[node] = network.what_segment(node) == Network::SINK ? 1 : 0;
    return optimum;
}

/// Convex costs with a squared difference on each edge: moves up and down by a halving step.
extern "C" double restore(int nodes, int labels, const double* unary, int edges, const int* ends, double weight)
{
    const auto pairwise = [weight](long /*edge*/, int a, int b) { return weight * (a - b) * (a - b); };
    Mover<decltype(pairwise)> mover{nodes, labels, unary, edges, ends, pairwise};
    for (int size = labels / 2; size > 0; size /= 2) {
        for (int step = size, idle = 0; idle < 2; step = -step) {
            const auto targetOf = [=](int label) {
                return label + (label + step >= 0 && label + step < labels) * step;
            };
            idle = mover.move(targetOf) ? 0 : idle + 1;
        }
    }
    return mover.best;
}

/// Expansion with a table for each edge, whose first variable runs fastest, until no label gains.
extern "C" double expand(int nodes, int labels, const double* unary, int edges, const int* ends, const double* tables)
{
    const auto pairwise = [=](long edge, int a, int b) { return tables[(edge * labels + b) * labels + a]; };
    Mover<decltype(pairwise)> mover{nodes, labels, unary, edges, ends, pairwise};
    for (int target = 0, idle = 0; idle < labels; target = (target + 1) % labels)
        idle = mover.move([target](int /*label*/) { return target; }) ? 1 : idle + 1;
    return mover.best;
}
