#pragma once

#include "core/dual/storage/dual.h"

#include <functional>

namespace tightrope
{

struct Ranking {
    Label best;
    /// The best label's lead over the second; infinite if there is none.
    double margin;
};

/// Leaves `belief` as it found it.
Ranking rankLabels(const Kernels& kernels, double* belief, int stride);

/// Each node's ranking as of the node's last update.
struct Beliefs {
    explicit Beliefs(int nodes)
        : labels(nodes)
        , margins(nodes)
    {
    }

    Labeling labels;
    std::vector<double> margins;
};

/// The block-coordinate step on one node: pull its factors' min-marginals in, then hand shares of the sum out.
/// No step lowers the bound.
class NodeUpdater
{
public:
    /// Labels that cannot be part of a labeling below `cutoff` are dropped on the way.
    explicit NodeUpdater(Dual& dual, double cutoff = forbidden);

    void prefetch(int node) const;
    void pull(int node, int link);
    /// Gives `weight` times the reparametrized unary to each of the links.
    void spread(int node, IndexRange links, double weight);
    /// The step of TRW-S and SRMP. A positive lambda makes the node keep some of its belief.
    void update(int node, IndexRange incoming, IndexRange outgoing, double lambda, Beliefs* beliefs);

private:
    void pullCliques(int node);
    double spreadToCliques(int node, const double* belief, double minimum, double weight);
    void excludeRivals(int member);

    Dual& m_dual;
    const Graph& m_graph;
    Workspace m_space;
    double m_gap = forbidden;
    double m_cliqueFloor = 0;
};

struct SweepSettings {
    double lambda = 0;
    double cutoff = forbidden;
    int threads = 1;
    /// Called after each node's update, with the node and whether the sweep goes forward. It needs one thread.
    std::function<void(int, bool)> afterUpdate = {};
    /// Whether no limit may stop the forward sweep, after which the messages at the later ends are whole again.
    bool finishesForward = false;
};

/// One iteration of TRW-S (SRMP where there are higher orders): a forward and a backward sweep over `nodes`, which
/// are in the graph's sweep order. Linear factors get new prices first, and an assignment is solved outright, with its
/// optimum as the beliefs' labels. Throws Stopped at a limit, leaving the dual valid.
void iterate(Dual& dual, std::span<const int> nodes, const SweepSettings& settings, Beliefs& beliefs,
             const Limits& limits);

/// Calls sweep(block, forward) for a forward and a backward pass: the blocks side by side, the seam on its own.
void sweepBlocks(const Graph& graph, int threads, const std::function<void(int, bool)>& sweep);

/// The supplement's step (ii): each node shares its reparametrized unary equally with its factors.
void shareUnaries(Dual& dual);

} // namespace tightrope
