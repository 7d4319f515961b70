#include "core/dual/flow/roof_dual.h"

#include "core/dual/flow/choices.h"
#include "core/support/limits.h"

namespace tightrope
{
namespace
{

struct Coupling {
    int first;
    int second;
    Square costs;
    Messages earlier = {};
};

/// Choices whose pairs may repel. Each node then gets a mirror image with its choices swapped, and a pair that repels
/// joins each of its nodes to the other's image (Boros and Hammer 2002).
class MirroredChoices
{
public:
    MirroredChoices(std::span<const double> gains, std::span<const Coupling> couplings, const Limits& limits)
        : m_couplings(couplings)
        , m_copies(std::ranges::any_of(couplings, [](const Coupling& own) { return own.costs.repels(); }) ? 2 : 1)
        , m_network(
              m_copies * sizeOf(gains),
              [&](auto visit) {
                  forEachCopy(limits, [&](const Coupling& own, bool atFirst, bool atSecond) {
                      visit(m_copies * own.first + atFirst, m_copies * own.second + atSecond);
                  });
              },
              limits)
    {
        for (int node = 0; node < m_network.nodeCount(); ++node)
            m_network.excess(node) = signOf(node % m_copies == 1) * gains[node / m_copies];
        int edge = 0;
        forEachCopy(limits, [&](const Coupling& own, bool atFirst, bool atSecond) {
            setEdge(m_network, edge++, own.costs.swapped(atFirst, atSecond),
                    {signOf(atFirst) * own.earlier.first, signOf(atSecond) * own.earlier.second});
        });
    }

    FlowNetwork& network() { return m_network; }
    bool moves(int node) const { return m_network.isWithSource(m_copies * node); }
    bool isDecided(int node) const
    {
        return m_copies == 1 ? moves(node) : moves(node) != m_network.isWithSource(2 * node + 1);
    }

    Messages messages(int coupling)
    {
        const Square& costs = m_couplings[coupling].costs;
        Messages mean;
        for (int copy = 0; copy < m_copies; ++copy) {
            const bool atFirst = copy == 1;
            const bool atSecond = atFirst != costs.repels();
            const Messages own = messagesOf(m_network, m_copies * coupling + copy, costs.swapped(atFirst, atSecond));
            mean.first += signOf(atFirst) * own.first / m_copies;
            mean.second += signOf(atSecond) * own.second / m_copies;
        }
        return mean;
    }

private:
    static double signOf(bool isSwapped) { return isSwapped ? -1 : 1; }

    /// Calls visit(coupling, whether its first node is the image, whether its second is).
    template <class Visit>
    void forEachCopy(const Limits& limits, Visit visit) const
    {
        for (int index = 0; const Coupling& own : m_couplings) {
            if (index++ % (nodesPerCheck * nodesPerCheck) == 0)
                limits.throwIfReached();
            for (int copy = 0; copy < m_copies; ++copy)
                visit(own, copy == 1, (copy == 1) != own.costs.repels());
        }
    }

    std::span<const Coupling> m_couplings;
    int m_copies;
    FlowNetwork m_network;
};

/// Each node's first and last label that is alive. False if one has none, or more than two.
bool findChoices(const Dual& dual, Labeling& staying, Labeling& moving)
{
    for (int node = 0; node < dual.nodeCount(); ++node) {
        int count = 0;
        for (Label label = 0; label < dual.graph().labelCounts[node]; ++label) {
            if (!dual.isAlive(node, label))
                continue;
            if (++count > 2)
                return false;
            if (count == 1)
                staying.push_back(label);
            moving.resize(node);
            moving.push_back(label);
        }
        if (count == 0)
            return false;
    }
    return true;
}

Square squareOf(const Graph& graph, const PairFactor& pair, const Labeling& staying, const Labeling& moving)
{
    const auto at = [&](const Labeling& first, const Labeling& second) {
        return graph.tables.at(pair.table, first[pair.first], second[pair.second]);
    };
    return {at(staying, staying), at(moving, staying), at(staying, moving), at(moving, moving)};
}

} // namespace

std::optional<RoofDual> solveRoofDual(Dual& dual, const Limits& limits)
{
    const Graph& graph = dual.graph();
    Labeling staying;
    Labeling moving;
    if (!graph.hasOnlyPairs() || !findChoices(dual, staying, moving))
        return std::nullopt;
    const auto rise = [&](const double* row, int node) { return row[moving[node]] - row[staying[node]]; };
    std::vector<double> gains(graph.nodeCount());
    for (int node = 0; node < graph.nodeCount(); ++node)
        gains[node] = -rise(dual.unary(node), node);
    LargeVector<Coupling> couplings;
    couplings.reserve(graph.pairs.size());
    for (const PairFactor& pair : graph.pairs) {
        if (couplings.size() % nodesPerCheck == 0)
            limits.throwIfReached();
        couplings.push_back(
            {pair.first,
             pair.second,
             squareOf(graph, pair, staying, moving),
             {rise(dual.message(pair.firstMessage), pair.first), rise(dual.message(pair.secondMessage), pair.second)}});
        if (!couplings.back().costs.forbidsAtMostOne())
            return std::nullopt;
    }

    MirroredChoices choices(gains, couplings, limits);
    if (!choices.network().maximize(limits))
        return std::nullopt;
    // A bare flow leaves most nodes tied, which would put them in B.
    choices.network().shareExcesses();
    limits.throwIfReached();
    for (int index = 0; index < sizeOf(couplings); ++index) {
        const PairFactor& pair = graph.pairs[index];
        const Messages messages = choices.messages(index);
        for (const auto& [node, offset, value] : {std::tuple(pair.first, pair.firstMessage, messages.first),
                                                  std::tuple(pair.second, pair.secondMessage, messages.second)}) {
            dual.message(offset)[moving[node]] = value;
            dual.message(offset)[staying[node]] = 0;
        }
    }
    dual.normalizeAnew(limits);
    RoofDual result{std::move(staying), Flags(graph.nodeCount())};
    for (int node = 0; node < graph.nodeCount(); ++node) {
        result.labeling[node] = choices.moves(node) ? moving[node] : result.labeling[node];
        result.isDecided[node] = choices.isDecided(node) ? 1 : 0;
    }
    return result;
}

void fuseByFlow(const Dual& dual, const Labeling& other, Labeling& labeling, const Limits& limits)
{
    const Graph& graph = dual.graph();
    std::vector<int> nodes;
    std::vector<int> indices(graph.nodeCount(), -1);
    std::vector<double> gains;
    for (int node = 0; node < graph.nodeCount(); ++node) {
        if (other[node] == labeling[node])
            continue;
        indices[node] = sizeOf(nodes);
        nodes.push_back(node);
        gains.push_back(finiteCost(dual.unary(node)[labeling[node]]) - finiteCost(dual.unary(node)[other[node]]));
    }
    std::vector<Coupling> couplings;
    for (const int node : nodes) {
        for (const Link& link : graph.links(node)) {
            const int neighbour = indices[link.neighbour];
            if (neighbour > indices[node])
                continue;
            const Square own = squareOf(graph, {link.neighbour, node, link.side}, labeling, other);
            const Square costs{finiteCost(own.neither), finiteCost(own.first), finiteCost(own.second),
                               finiteCost(own.both)};
            if (neighbour < 0)
                gains[indices[node]] += costs.neither - costs.both;
            else
                couplings.push_back({neighbour, indices[node], costs});
        }
    }
    MirroredChoices choices(gains, couplings, limits);
    choices.network().maximize(limits);
    for (int index = 0; index < sizeOf(nodes); ++index)
        if (choices.moves(index))
            labeling[nodes[index]] = other[nodes[index]];
}

} // namespace tightrope
