#include "core/dual/ascent/band_ascent.h"

#include "core/support/limits.h"
#include "core/support/parallel.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{

bool BandAscent::suits(const Graph& graph)
{
    if (graph.nodeCount() < tuning::pictures::minNodes || graph.pairs.empty() || !graph.highOrder.empty()
        || !graph.members.empty())
        return false;
    for (int table = 0; table < graph.tables.count(); ++table) {
        const auto costs = graph.tables.bandCosts(table);
        if (costs.empty() || *std::min_element(costs.begin(), costs.end()) < costs[0]
            || !(graph.tables.bandCap(table) - costs[0] < tuning::pictures::largestCap))
            return false;
    }
    return std::equal(graph.labelCounts.begin() + 1, graph.labelCounts.end(), graph.labelCounts.begin());
}

BandAscent::BandAscent(Dual& dual, const Limits& limits)
    : m_dual(dual)
    , m_labels(dual.graph().labelCounts[0])
    , m_stride((m_labels + bandLanes - 1) / bandLanes * bandLanes)
    , m_sweep(&dual.kernels() == &scalarKernels() ? scalarBandSweep : vectorBandSweep())
{
    const Graph& graph = dual.graph();
    if (!limits.canAllocate(static_cast<double>(sizeof(float) * (graph.pairs.size() + graph.nodeCount()) * m_stride)))
        throw std::bad_alloc();
    m_unaries.reserve(static_cast<std::size_t>(graph.nodeCount()) * m_stride);
    m_messages.reserve(graph.pairs.size() * m_stride);
    m_links.reserve(2 * graph.pairs.size());
    copyTables();
    std::vector<int> edgeOfPair(graph.pairs.size());
    Workspace space(graph);
    for (const int node : graph.sweepOrder()) {
        if (m_nodes.size() % nodesPerCheck == 0)
            limits.throwIfReached();
        m_blockStarts.resize(graph.node(node).block + 1, sizeOf(m_nodes));
        copyNode(node, edgeOfPair, space);
    }
    m_blockStarts.resize(graph.blockCount() + 1, sizeOf(m_nodes));
    m_nodes.push_back({sizeOf(m_links), 0, 0});
}

void BandAscent::copyTables()
{
    const PairTables& tables = m_dual.graph().tables;
    for (int table = 0; table < tables.count(); table += 2) {
        const auto costs = tables.bandCosts(table);
        m_tables.push_back({sizeOf(m_costs), sizeOf(costs) - 1, static_cast<float>(tables.bandCap(table) - costs[0])});
        for (const double cost : costs.subspan(1))
            m_costs.push_back(static_cast<float>(cost - costs[0]));
    }
}

void BandAscent::copyNode(int index, std::vector<int>& edgeOfPair, Workspace& space)
{
    const Node& node = m_dual.graph().node(index);
    const int later = node.linksToLater().size();
    m_nodes.push_back({sizeOf(m_links), sizeOf(m_links) + node.laterBegin,
                       1.0F / static_cast<float>(std::max({1, later, node.degree - later}))});
    appendNormalized(m_dual.unary(index), bandInfinity, m_unaries);
    for (int position = 0; position < node.degree; ++position) {
        const Link& link = m_dual.graph().links(index)[position];
        if (position >= node.laterBegin) {
            double* incoming = space.pulled();
            m_dual.pulledMessage(index, link, incoming, space.scratch());
            std::transform(incoming, incoming + m_labels, incoming, std::negate<>());
            std::fill(incoming + m_labels, incoming + node.stride, forbidden);
            appendNormalized(incoming, m_tables[link.side / 2].cap, m_messages);
            edgeOfPair[link.factor] = sizeOf(m_origins);
            m_origins.push_back(node.message(position));
        }
        m_links.push_back({edgeOfPair[link.factor], link.side / 2});
    }
}

/// Appends a row of values - min(values), none above the ceiling.
void BandAscent::appendNormalized(const double* values, float ceiling, LargeVector<float>& rows) const
{
    const double least = values[m_dual.kernels().argmin(values, paddedLength(m_labels))];
    rows.resize(rows.size() + m_stride, ceiling);
    std::transform(values, values + m_labels, rows.end() - m_stride,
                   [=](double value) { return value - least < ceiling ? static_cast<float>(value - least) : ceiling; });
}

double BandAscent::work() const
{
    return sizeOf(m_links) * (10 + 0.5 * m_stride);
}

void BandAscent::sweep(float* previous, int threads)
{
    sweepBlocks(m_dual.graph(), threads, [&](int block, bool forward) {
        const BandArrays arrays{m_nodes.data(),
                                m_links.data(),
                                m_tables.data(),
                                m_costs.data(),
                                m_unaries.data(),
                                m_messages.data(),
                                forward ? previous : nullptr,
                                m_momentum,
                                m_stride};
        LargeVector<float> scratch(5 * static_cast<std::size_t>(m_stride));
        m_sweep(arrays, m_blockStarts[block], m_blockStarts[block + 1], forward, scratch.data());
    });
}

void BandAscent::handBack(int threads)
{
    parallelFor(threads, threads, [&](int part) {
        for (std::size_t edge = m_origins.size() * part / threads; edge < m_origins.size() * (part + 1) / threads;
             ++edge) {
            const float* message = &m_messages[edge * m_stride];
            std::transform(message, message + paddedLength(m_labels), m_dual.message(m_origins[edge]), std::negate<>());
        }
    });
}

// Every message of the dual is about to be replaced: one end of each edge by handBack, the other by the forward
// sweep. So their memory can hold the previous iterate meanwhile, and that sweep must not be cut short.
int BandAscent::iterate(int count, int threads, Beliefs& beliefs, const Limits& limits,
                        const std::function<void()>& afterEach)
{
    const double before = m_dual.bound();
    auto* previous = new (m_dual.message(0)) float[m_messages.size()];
    std::copy(m_messages.begin(), m_messages.end(), previous);
    int done = 1;
    for (; done < count && !limits.reached(); ++done) {
        sweep(done + tuning::pictures::settlingIterations < count ? previous : nullptr, threads);
        afterEach();
    }
    new (previous) double[m_messages.size() / 2];
    handBack(threads);
    tightrope::iterate(m_dual, m_dual.graph().sweepOrder(), {.threads = threads}, beliefs, Limits());
    if (m_dual.bound() < before)
        m_momentum /= 2;
    return done;
}

} // namespace tightrope
