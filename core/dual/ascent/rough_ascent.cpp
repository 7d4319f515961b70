#include "core/dual/ascent/rough_ascent.h"

#include "core/support/limits.h"
#include "core/support/parallel.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{
namespace
{

int strideFor(int labels)
{
    return (labels + roughLanes - 1) / roughLanes * roughLanes;
}

bool isRoughBand(const PairTables& tables, int table)
{
    const auto costs = tables.bandCosts(table);
    return !costs.empty() && std::ranges::min(costs) == costs[0]
        && tables.bandCap(table) - costs[0] < tuning::pictures::largestCap;
}

/// The entries of the tables that are no such bands.
double denseEntries(const Graph& graph)
{
    double tables = 0;
    for (int table = 0; table < graph.tables.count(); table += 2)
        tables += isRoughBand(graph.tables, table) ? 0 : graph.tables.isSymmetric(table) ? 1 : 2;
    return tables * graph.labelCounts[0] * strideFor(graph.labelCounts[0]);
}

} // namespace

bool RoughAscent::suits(const Graph& graph)
{
    if (graph.nodeCount() < tuning::pictures::minNodes || graph.pairs.empty() || !graph.highOrder.empty()
        || !graph.members.empty()
        || !std::equal(graph.labelCounts.begin() + 1, graph.labelCounts.end(), graph.labelCounts.begin()))
        return false;
    const double entries = denseEntries(graph);
    return entries == 0
        || (graph.nodeCount() >= tuning::pictures::minDenseNodes && graph.labelCounts[0] > 2
            && graph.labelCounts[0] <= roughLanes && entries < std::numeric_limits<int>::max());
}

RoughAscent::RoughAscent(Dual& dual, const Limits& limits, bool isDispensable)
    : m_dual(dual)
    , m_isDispensable(isDispensable)
    , m_labels(dual.graph().labelCounts[0])
    , m_stride(strideFor(m_labels))
    , m_sweep(&dual.kernels() == &scalarKernels() ? scalarRoughSweep : vectorRoughSweep())
    , m_momentum(tuning::pictures::momentum)
{
    const Graph& graph = dual.graph();
    const auto entries = static_cast<std::size_t>(denseEntries(graph));
    const std::size_t rows = (isDispensable ? 1 : 2) * graph.pairs.size() + graph.nodeCount();
    if (!limits.canAllocate(static_cast<double>(sizeof(float) * (rows * m_stride + entries))))
        throw std::bad_alloc();
    m_unaries.reserve(static_cast<std::size_t>(graph.nodeCount()) * m_stride);
    m_messages.reserve(graph.pairs.size() * m_stride);
    m_links.reserve(2 * graph.pairs.size());
    m_costs.reserve(entries + graph.tables.count());
    m_nodes.reserve(graph.nodeCount() + 1);
    m_origins.reserve(graph.pairs.size());
    const std::vector<int> tableOf = copyTables(limits);
    std::vector<int> edgeOfPair(graph.pairs.size());
    Workspace space(graph);
    for (const int node : graph.sweepOrder()) {
        if (m_nodes.size() % nodesPerCheck == 0)
            limits.throwIfReached();
        m_blockStarts.resize(graph.node(node).block + 1, sizeOf(m_nodes));
        copyNode(node, tableOf, edgeOfPair, space);
    }
    m_blockStarts.resize(graph.blockCount() + 1, sizeOf(m_nodes));
    m_nodes.push_back({sizeOf(m_links), 0, 0});
}

/// Returns the copy of each of the graph's tables.
std::vector<int> RoughAscent::copyTables(const Limits& limits)
{
    const PairTables& tables = m_dual.graph().tables;
    std::vector<int> copies;
    copies.reserve(tables.count());
    m_tables.reserve(tables.count());
    for (int table = 0; table < tables.count(); ++table) {
        if (table % nodesPerCheck == 0)
            limits.throwIfReached();
        if (table % 2 == 0 || !tables.isSymmetric(table))
            m_tables.push_back(isRoughBand(tables, table) ? copyBand(table) : copyDense(table));
        copies.push_back(sizeOf(m_tables) - 1);
    }
    return copies;
}

RoughTable RoughAscent::copyBand(int table)
{
    const auto costs = m_dual.graph().tables.bandCosts(table);
    const int first = sizeOf(m_costs);
    for (const double cost : costs.subspan(1))
        m_costs.push_back(static_cast<float>(cost - costs[0]));
    return {first, sizeOf(costs) - 1, static_cast<float>(m_dual.graph().tables.bandCap(table) - costs[0])};
}

RoughTable RoughAscent::copyDense(int table)
{
    const PairTables& tables = m_dual.graph().tables;
    const RoughTable copy{sizeOf(m_costs), 0, tuning::pictures::denseCap, m_labels};
    m_costs.resize(m_costs.size() + static_cast<std::size_t>(m_labels) * m_stride, copy.cap);
    float* row = &m_costs[copy.firstCost];
    for (Label first = 0; first < m_labels; ++first, row += m_stride)
        for (Label second = 0; second < m_labels; ++second)
            row[second] =
                static_cast<float>(std::min<double>(copy.cap, tables.at(table, first, second) - tables.minimum(table)));
    return copy;
}

void RoughAscent::copyNode(int index, const std::vector<int>& tableOf, std::vector<int>& edgeOfPair, Workspace& space)
{
    const Node& node = m_dual.graph().node(index);
    const int later = node.linksToLater().size();
    m_nodes.push_back({sizeOf(m_links), sizeOf(m_links) + node.laterBegin,
                       1.0F / static_cast<float>(std::max({1, later, node.degree - later}))});
    appendNormalized(m_dual.unary(index), roughInfinity, m_unaries);
    for (int position = 0; position < node.degree; ++position) {
        const Link& link = m_dual.graph().links(index)[position];
        if (position >= node.laterBegin) {
            double* incoming = space.pulled();
            m_dual.pulledMessage(index, link, incoming, space.scratch());
            std::transform(incoming, incoming + m_labels, incoming, std::negate<>());
            std::fill(incoming + m_labels, incoming + node.stride, forbidden);
            appendNormalized(incoming, m_tables[tableOf[link.side]].cap, m_messages);
            edgeOfPair[link.factor] = sizeOf(m_origins);
            m_origins.push_back(node.message(position));
        }
        m_links.push_back({edgeOfPair[link.factor], tableOf[link.side ^ 1]});
    }
}

/// Appends a row of values - min(values), none above the ceiling.
void RoughAscent::appendNormalized(const double* values, float ceiling, LargeVector<float>& rows) const
{
    const double least = values[m_dual.kernels().argmin(values, paddedLength(m_labels))];
    rows.resize(rows.size() + m_stride, ceiling);
    std::transform(values, values + m_labels, rows.end() - m_stride,
                   [=](double value) { return value - least < ceiling ? static_cast<float>(value - least) : ceiling; });
}

double RoughAscent::work() const
{
    return sizeOf(m_links) * (10 + 0.5 * m_stride);
}

void RoughAscent::sweep(float* previous, float temperature, int threads, const Limits& limits)
{
    sweepBlocks(m_dual.graph(), threads, [&](int block, bool forward) {
        const RoughArrays arrays{m_nodes.data(),
                                 m_links.data(),
                                 m_tables.data(),
                                 m_costs.data(),
                                 m_unaries.data(),
                                 m_messages.data(),
                                 forward ? previous : nullptr,
                                 temperature > 0 ? tuning::pictures::annealingMomentum : m_momentum,
                                 m_stride,
                                 temperature};
        LargeVector<float> scratch(5 * static_cast<std::size_t>(m_stride));
        constexpr int piece = 64 * nodesPerCheck;
        const int begin = m_blockStarts[block];
        const int end = m_blockStarts[block + 1];
        for (int done = 0; done < end - begin; done += piece) {
            limits.throwIfReached();
            m_sweep(arrays, forward ? begin + done : std::max(begin, end - done - piece),
                    forward ? std::min(end, begin + done + piece) : end - done, forward, scratch.data());
        }
    });
}

void RoughAscent::handBack(int threads)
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
// sweep. So their memory can hold the previous iterate meanwhile.
int RoughAscent::iterate(const Batch& batch, int threads, Beliefs& beliefs, const Limits& limits,
                         const std::function<void()>& afterEach)
{
    const double before = m_dual.bound();
    m_previous.resize(m_isDispensable ? 0 : m_messages.size());
    float* previous = m_isDispensable ? new (m_dual.message(0)) float[m_messages.size()] : m_previous.data();
    std::ranges::copy(m_messages, previous);
    const Stopwatch watch;
    int done = 1;
    for (; done < batch.count && limits.secondsLeft() > tuning::pictures::closingIterations * watch.seconds() / done;
         ++done) {
        sweep(done + tuning::pictures::settlingIterations < batch.count ? previous : nullptr,
              batch.temperature ? static_cast<float>(batch.temperature(done)) : 0, threads, limits);
        afterEach();
    }
    if (m_isDispensable)
        new (previous) double[m_messages.size() / 2];
    handBack(threads);
    tightrope::iterate(m_dual, m_dual.graph().sweepOrder(), {.threads = threads, .finishesForward = !m_isDispensable},
                       beliefs, limits);
    if (m_dual.bound() < before && !batch.temperature)
        m_momentum /= 2;
    return done;
}

} // namespace tightrope
