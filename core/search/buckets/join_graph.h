#pragma once

#include "core/search/buckets/mini_buckets.h"
#include "core/search/work_meter.h"
#include "core/support/sum.h"
#include "core/support/team.h"
#include "core/support/zeroed_array.h"

#include <optional>

namespace tightrope
{

class Limits;

/// The tables of mini-buckets, as a reparametrization of the model: a labeling's energy is the bound plus its entry in
/// each table, and no entry is negative. Entries that no labeling below the cutoff can use may become infinite.
/// Messages along the buckets and between a bucket's tables raise the bound (Ihler et al. 2012).
class JoinGraph
{
public:
    /// These two throw Stopped at a limit.
    JoinGraph(const Model& model, MiniBuckets outline, double cutoff, WorkMeter& meter, const Limits& limits,
              int threads = 1);
    void iterate();

    const MiniBuckets& outline() const { return m_outline; }
    const std::vector<int>& labelCounts() const { return m_labelCounts; }
    double bound() const { return m_bound.value(); }
    double work() const { return m_work; }

    /// What the node's tables charge for each of its labels, given the labels of the nodes that are eliminated later.
    /// Unless the bucket is split, one label is free. Returns the work.
    double price(int node, const Labeling& labeling, double* costs) const;
    /// Gives these nodes their cheapest labels. They are in the order of elimination.
    void labelGreedily(std::span<const int> nodes, Labeling& labeling) const;

private:
    void fill(int cluster, const Model& model, const std::vector<double>& factorMinima);
    void eliminate(int node, bool isFirst);
    std::vector<double> takeMinima(int cluster);
    void returnShare(int cluster, int child, double share);
    void match(std::span<const int> clusters, std::span<const int> shared);
    void matchBucket(int node);
    void charge(int cluster);
    double* table(int cluster) { return m_values.data() + m_starts[cluster]; }
    std::span<const int> scope(int cluster) const { return m_outline.clusters[cluster].scope; }
    std::span<const int> separator(int cluster) const { return scope(cluster).first(scope(cluster).size() - 1); }

    MiniBuckets m_outline;
    std::vector<int> m_labelCounts;
    double m_cutoff;
    WorkMeter& m_meter;
    const Limits& m_limits;
    int m_threads;
    /// Only while the tables change.
    std::optional<Team> m_team;

    std::vector<std::size_t> m_starts{0};
    ZeroedArray<double> m_values;
    /// Whether a split bucket feeds the cluster, or is its own.
    std::vector<char> m_isLoose;
    Sum m_bound;
    double m_work = 0;
};

} // namespace tightrope
