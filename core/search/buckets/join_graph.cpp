#include "core/search/buckets/join_graph.h"

#include "core/search/buckets/projection.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <mutex>

namespace tightrope
{
namespace
{

/// Moves each row's minimum into `minima`, and returns the least of them.
double takeRowMinima(double* row, int labels, std::span<double> minima)
{
    double least = forbidden;
    for (double& minimum : minima) {
        minimum = row[0];
        for (Label label = 1; label < labels; ++label)
            minimum = std::min(minimum, row[label]);
        const double taken = minimum < forbidden ? minimum : 0;
        for (Label label = 0; label < labels; ++label)
            *row++ -= taken;
        least = std::min(least, minimum);
    }
    return least;
}

} // namespace

JoinGraph::JoinGraph(const Model& model, MiniBuckets outline, double cutoff, WorkMeter& meter, const Limits& limits,
                     int threads)
    : m_outline(std::move(outline))
    , m_labelCounts(model.labelCounts())
    , m_cutoff(cutoff)
    , m_meter(meter)
    , m_limits(limits)
    , m_threads(m_outline.entries < tuning::buckets::leastSharedEntries ? 1 : threads)
    , m_team(m_threads)
    , m_values(static_cast<std::size_t>(m_outline.entries))
{
    std::vector<double> factorMinima;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const double minimum = model.function(factor).summary().minimum;
        m_bound += minimum;
        factorMinima.push_back(minimum < forbidden ? minimum : 0);
    }

    for (const int node : m_outline.order) {
        for (const int cluster : m_outline.buckets[node]) {
            fill(cluster, model, factorMinima);
            m_isLoose.push_back(m_outline.isSplit(node)
                                || std::ranges::any_of(m_outline.clusters[cluster].children,
                                                       [this](int child) { return m_isLoose[child]; }));
        }
        eliminate(node, true);
    }
    m_team.reset();
}

void JoinGraph::charge(int cluster)
{
    const double work =
        tuning::buckets::workPerTable + tuning::buckets::workPerTableEntry * m_outline.clusters[cluster].entries;
    m_work += work;
    m_meter.add(work);
    m_limits.throwIfReached();
}

void JoinGraph::fill(int cluster, const Model& model, const std::vector<double>& factorMinima)
{
    m_starts.push_back(m_starts.back() + static_cast<std::size_t>(m_outline.clusters[cluster].entries));
    charge(cluster);
    for (const int factor : m_outline.clusters[cluster].factors) {
        std::vector<double> costs = model.function(factor).expanded();
        for (double& cost : costs)
            cost -= factorMinima[factor];
        Projection(scope(cluster), model.scope(factor), m_labelCounts).add(costs.data(), table(cluster), *m_team);
        charge(cluster);
    }
}

/// Takes the minimum over the cluster's own node out of each row, and the least of those into the bound.
std::vector<double> JoinGraph::takeMinima(int cluster)
{
    const int labels = m_labelCounts[scope(cluster).back()];
    std::vector<double> minima((m_starts[cluster + 1] - m_starts[cluster]) / labels);
    const double gap = m_cutoff - bound();
    std::mutex mutex;
    double least = forbidden;
    m_team->split(minima.size(), minima.size() * labels, [&](std::size_t begin, std::size_t end) {
        const double own =
            takeRowMinima(table(cluster) + begin * labels, labels, std::span(minima).subspan(begin, end - begin));
        const std::lock_guard lock(mutex);
        least = std::min(least, own);
    });
    m_bound += least;
    m_team->split(minima.size(), minima.size(), [&](std::size_t begin, std::size_t end) {
        for (double& minimum : std::span(minima).subspan(begin, end - begin))
            minimum = minimum < gap ? minimum - least : forbidden;
    });
    charge(cluster);
    return minima;
}

void JoinGraph::eliminate(int node, bool isFirst)
{
    for (const int cluster : m_outline.buckets[node]) {
        for (const int child : m_outline.clusters[cluster].children) {
            if (!isFirst && !m_isLoose[child])
                continue;
            Projection(scope(cluster), separator(child), m_labelCounts)
                .add(takeMinima(child).data(), table(cluster), *m_team);
            charge(cluster);
        }
    }
    matchBucket(node);
    for (const int cluster : m_outline.buckets[node])
        if (separator(cluster).empty())
            takeMinima(cluster);
}

/// Each cluster is matched with the earlier one that it shares the most with.
void JoinGraph::matchBucket(int node)
{
    const std::vector<int>& clusters = m_outline.buckets[node];
    for (int index = 1; index < sizeOf(clusters); ++index) {
        std::vector<int> best;
        int partner = 0;
        for (const int earlier : std::span(clusters).first(index)) {
            std::vector<int> shared;
            std::ranges::set_intersection(scope(earlier), scope(clusters[index]), std::back_inserter(shared),
                                          [this](int a, int b) { return m_outline.ranks[a] > m_outline.ranks[b]; });
            if (shared.size() >= best.size()) {
                best = std::move(shared);
                partner = earlier;
            }
        }
        if (best.size() > 1 || clusters.size() == 2)
            match(std::array{partner, clusters[index]}, best);
    }
    if (clusters.size() > 2)
        match(clusters, std::array{node});
}

/// Makes the clusters agree on their least costs for each labeling of the shared nodes.
void JoinGraph::match(std::span<const int> clusters, std::span<const int> shared)
{
    std::vector<Projection> projections;
    std::vector<std::vector<double>> minima;
    for (const int cluster : clusters) {
        minima.push_back(
            projections.emplace_back(scope(cluster), shared, m_labelCounts).minima(table(cluster), *m_team));
        charge(cluster);
    }
    const double gap = m_cutoff - bound();
    const double share = 1.0 / sizeOf(clusters);
    for (std::size_t entry = 0; entry < minima[0].size(); ++entry) {
        double total = 0;
        for (const std::vector<double>& own : minima)
            total += own[entry];
        for (std::vector<double>& own : minima)
            own[entry] = total < gap ? share * total - own[entry] : forbidden;
    }
    for (int index = 0; index < sizeOf(clusters); ++index) {
        projections[index].add(minima[index].data(), table(clusters[index]), *m_team);
        charge(clusters[index]);
    }
}

void JoinGraph::returnShare(int cluster, int child, double share)
{
    const Projection projection(scope(cluster), separator(child), m_labelCounts);
    std::vector<double> minima = projection.minima(table(cluster), *m_team);
    const int labels = m_labelCounts[scope(child).back()];
    m_team->split(minima.size(), minima.size() * labels, [&](std::size_t begin, std::size_t end) {
        double* entry = table(child) + begin * labels;
        for (double& minimum : std::span(minima).subspan(begin, end - begin)) {
            for (Label label = 0; label < labels; ++label)
                *entry++ += share * minimum;
            // What comes off the cluster. An infinite entry stays as it is.
            minimum = minimum < forbidden ? -share * minimum : 0;
        }
    });
    projection.add(minima.data(), table(cluster), *m_team);
    charge(child);
    charge(cluster);
    charge(cluster);
}

void JoinGraph::iterate()
{
    m_team.emplace(m_threads);
    for (auto node = m_outline.order.rbegin(); node != m_outline.order.rend(); ++node) {

        for (const int cluster : m_outline.buckets[*node]) {
            const std::vector<int>& children = m_outline.clusters[cluster].children;
            auto left =
                static_cast<double>(std::ranges::count_if(children, [this](int child) { return m_isLoose[child]; }));
            for (const int child : children)
                if (m_isLoose[child])
                    returnShare(cluster, child, 1 / left--);
        }
    }
    for (const int node : m_outline.order)
        eliminate(node, false);
    m_team.reset();
}

double JoinGraph::price(int node, const Labeling& labeling, double* costs) const
{
    const int labels = m_labelCounts[node];
    std::fill_n(costs, labels, 0);
    double work = 0;
    for (const int cluster : m_outline.buckets[node]) {
        std::size_t row = 0;
        for (const int other : separator(cluster))
            row = row * m_labelCounts[other] + labeling[other];
        const double* entries = m_values.data() + m_starts[cluster] + row * labels;
        for (Label label = 0; label < labels; ++label)
            costs[label] += entries[label];
        work += 10 + 1.5 * sizeOf(scope(cluster)) + 0.5 * labels;
    }
    return work;
}

void JoinGraph::labelGreedily(std::span<const int> nodes, Labeling& labeling) const
{
    std::vector<double> costs;
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
        costs.resize(m_labelCounts[*node]);
        price(*node, labeling, costs.data());
        labeling[*node] = static_cast<Label>(std::ranges::min_element(costs) - costs.begin());
    }
}

} // namespace tightrope
