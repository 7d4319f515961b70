#pragma once

#include "core/dual/ascent/sweep.h"
#include "core/dual/kernels/rough_kernels.h"
#include "core/support/limits.h"

namespace tightrope
{

/// Fast, rough iterations for pictures: the rough kernels, with momentum, on a copy of a dual's messages. Nothing is
/// proved from them. They are handed back, and an ordinary iteration then gives the bound in double precision.
class RoughAscent
{
public:
    /// Whether the graph is large, its nodes have one label count, and its tables are small, or bands with their
    /// lowest cost on the diagonal and of a size that single precision can hold.
    static bool suits(const Graph& graph);

    /// If the dual `isDispensable` after a stop, its messages' memory is used meanwhile, and a stop leaves them void.
    RoughAscent(Dual& dual, const Limits& limits, bool isDispensable = false);

    struct Batch {
        int count;
        /// Of the soft minima in each iteration. None makes them hard.
        std::function<double(int)> temperature = {};
    };
    /// Runs the iterations, or fewer just before the time limit, and returns how many. The last is an ordinary one.
    /// Throws Stopped.
    int iterate(
        const Batch& batch, int threads, Beliefs& beliefs, const Limits& limits,
        const std::function<void()>& afterEach = [] {});
    /// One rough iteration without momentum, which leaves the dual alone.
    void iteratePlainly(int threads) { sweep(nullptr, 0, threads, Limits()); }

    /// Of one rough iteration.
    double work() const;
    /// The size of the rough messages and unaries.
    std::size_t bytes() const { return sizeof(float) * (m_unaries.size() + m_messages.size()); }

private:
    std::vector<int> copyTables(const Limits& limits);
    RoughTable copyBand(int table);
    RoughTable copyDense(int table);
    void copyNode(int index, const std::vector<int>& tableOf, std::vector<int>& edgeOfPair, Workspace& space);
    void appendNormalized(const double* values, float ceiling, LargeVector<float>& rows) const;
    void sweep(float* previous, float temperature, int threads, const Limits& limits);
    void handBack(int threads);

    Dual& m_dual;
    bool m_isDispensable;
    int m_labels;
    int m_stride;
    RoughSweep m_sweep;
    /// Halved whenever it has lowered the bound.
    float m_momentum;
    /// In sweep order.
    std::vector<RoughNode> m_nodes;
    std::vector<int> m_blockStarts;
    std::vector<RoughLink> m_links;
    std::vector<RoughTable> m_tables;
    LargeVector<float> m_costs;
    LargeVector<float> m_unaries;
    LargeVector<float> m_messages;
    /// For momentum, unless the dual's messages lend their memory.
    LargeVector<float> m_previous;
    /// For each edge, the dual's message at its earlier node.
    std::vector<Offset> m_origins;
};

} // namespace tightrope
