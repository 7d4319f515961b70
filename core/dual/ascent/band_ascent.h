#pragma once

#include "core/dual/ascent/sweep.h"
#include "core/dual/kernels/band_kernels.h"

namespace tightrope
{

/// Fast, rough iterations for pictures: the band kernels, with momentum, on a copy of a dual's messages. Nothing is
/// proved from them. They are handed back, and an ordinary iteration then gives the bound in double precision.
class BandAscent
{
public:
    /// Whether the graph is large, its nodes have one label count, and its tables are bands with their lowest cost
    /// on the diagonal and of a size that single precision can hold.
    static bool suits(const Graph& graph);

    BandAscent(Dual& dual, const Limits& limits);

    /// Runs `count` iterations, or fewer at a limit, and returns how many. The last is always an ordinary one.
    int iterate(
        int count, int threads, Beliefs& beliefs, const Limits& limits, const std::function<void()>& afterEach = [] {});
    /// One rough iteration without momentum, which leaves the dual alone.
    void iteratePlainly(int threads) { sweep(nullptr, threads); }

    /// Of one rough iteration.
    double work() const;
    /// The size of the rough messages and unaries.
    std::size_t bytes() const { return sizeof(float) * (m_unaries.size() + m_messages.size()); }

private:
    void copyTables();
    void copyNode(int index, std::vector<int>& edgeOfPair, Workspace& space);
    void appendNormalized(const double* values, float ceiling, LargeVector<float>& rows) const;
    void sweep(float* previous, int threads);
    void handBack(int threads);

    Dual& m_dual;
    int m_labels;
    int m_stride;
    BandSweep m_sweep;
    /// Halved whenever it has lowered the bound.
    float m_momentum = 0.85F;
    /// In sweep order.
    std::vector<BandNode> m_nodes;
    std::vector<int> m_blockStarts;
    std::vector<BandLink> m_links;
    std::vector<BandTable> m_tables;
    std::vector<float> m_costs;
    LargeVector<float> m_unaries;
    LargeVector<float> m_messages;
    /// For each edge, the dual's message at its earlier node.
    std::vector<Offset> m_origins;
};

} // namespace tightrope
