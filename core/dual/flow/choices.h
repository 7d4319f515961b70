#pragma once

#include "core/dual/flow/flow_network.h"
#include "core/model/cost_function.h"

// A choice for each node, to stay or to move, as a flow network. A node's excess is what it gains by moving, and those
// that end with the source move. The flow through an edge is a pair of messages.
namespace tightrope
{

/// What an edge costs, by which of its two nodes move.
struct Square {
    double neither = 0;
    double first = 0;
    double second = 0;
    double both = 0;

    /// Whether the nodes would rather not choose alike. A cut cannot express that.
    bool repels() const { return neither + both > first + second; }
    /// Whether it can be an edge, perhaps after swapping one node's choices.
    bool forbidsAtMostOne() const
    {
        return (neither == forbidden) + (first == forbidden) + (second == forbidden) + (both == forbidden) <= 1;
    }
    /// With the meaning of these nodes' choices swapped.
    Square swapped(bool atFirst, bool atSecond) const
    {
        const Square half = atFirst ? Square{first, neither, both, second} : *this;
        return atSecond ? Square{half.second, half.both, half.neither, half.first} : half;
    }
};

/// For a move that only proposes a labeling. A forbidden entry gets a price that leaves digits for the other costs.
inline double finiteCost(double cost)
{
    return cost < forbidden ? cost : 1e12;
}

/// What an edge takes over from each of its nodes if that one moves.
struct Messages {
    double first = 0;
    double second = 0;
};

/// Gives the edge its capacities, and its nodes their part of its costs. `neither` and `both` must be finite. The flow
/// starts as near as it can to `earlier`, so those of a like problem save most of the work. A square that repels is
/// overpriced where one node moves alone. Returns where it starts.
inline Messages setEdge(FlowNetwork& network, int edge, const Square& costs, Messages earlier = {})
{
    const double sum = costs.neither - costs.both;
    const double least = costs.neither - costs.second;
    const double most = costs.first - costs.both;
    const double second =
        least <= most ? std::clamp((sum + earlier.second - earlier.first) / 2, least, most) : (least + most) / 2;
    network.forward(edge) = std::max(0.0, most - second);
    network.backward(edge) = std::max(0.0, second - least);
    network.excess(network.first(edge)) += sum - second;
    network.excess(network.second(edge)) += second;
    return {sum - second, second};
}

/// Under these, the edge costs the same if its nodes choose alike, and no less if they do not.
inline Messages messagesOf(FlowNetwork& network, int edge, const Square& costs)
{
    // From the cheaper side, which is finite and has lost fewer digits.
    const double second = costs.second <= costs.first ? costs.neither - costs.second + network.backward(edge)
                                                      : costs.first - costs.both - network.forward(edge);
    return {costs.neither - costs.both - second, second};
}

} // namespace tightrope
