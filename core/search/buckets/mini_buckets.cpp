#include "core/search/buckets/mini_buckets.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

using Cluster = MiniBuckets::Cluster;

/// By how many times the host grows if it takes the guest in.
double growthOf(const Model& model, const Cluster& host, const Cluster& guest)
{
    double growth = 1;
    for (const int node : guest.scope)
        if (std::ranges::find(host.scope, node) == host.scope.end())
            growth *= model.labelCount(node);
    return growth;
}

/// The largest tables go first, each to where it shares the most.
std::vector<Cluster> pack(const Model& model, std::vector<Cluster> tables, double maxEntries)
{
    std::ranges::stable_sort(tables, std::greater<>(), &Cluster::entries);
    std::vector<Cluster> packed;
    for (Cluster& table : tables) {
        Cluster* host = nullptr;
        double leastGrowth = forbidden;
        for (Cluster& candidate : packed) {
            const double growth = growthOf(model, candidate, table);
            if (growth < leastGrowth && (growth == 1 || growth * candidate.entries <= maxEntries)) {
                host = &candidate;
                leastGrowth = growth;
            }
        }
        if (!host) {
            packed.push_back(std::move(table));
            continue;
        }
        for (const int node : table.scope)
            if (std::ranges::find(host->scope, node) == host->scope.end())
                host->scope.push_back(node);
        host->entries *= leastGrowth;
        host->factors.insert(host->factors.end(), table.factors.begin(), table.factors.end());
        host->children.insert(host->children.end(), table.children.begin(), table.children.end());
    }
    return packed;
}

} // namespace

MiniBuckets::MiniBuckets(const Model& model, std::vector<int> nodeOrder, double maxEntries)
    : order(std::move(nodeOrder))
    , ranks(order.size())
    , buckets(order.size())
{
    std::vector<std::vector<Cluster>> waiting(order.size());
    const auto rankOf = [this](int node) { return ranks[node]; };
    const auto file = [&](Cluster table) {
        for (const int node : table.scope)
            table.entries *= model.labelCount(node);
        if (!table.scope.empty())
            waiting[std::ranges::min(table.scope, {}, rankOf)].push_back(std::move(table));
    };
    for (int rank = 0; rank < sizeOf(order); ++rank)
        ranks[order[rank]] = rank;
    for (int factor = 0; factor < model.factorCount(); ++factor)
        file({.scope = {model.scope(factor).begin(), model.scope(factor).end()}, .factors = {factor}});
    for (const int node : order) {
        if (waiting[node].empty())
            file({{node}});
        for (Cluster& cluster : pack(model, std::move(waiting[node]), maxEntries)) {
            std::ranges::sort(cluster.scope, std::greater<>(), rankOf);
            file({.scope = {cluster.scope.begin(), cluster.scope.end() - 1}, .children = {sizeOf(clusters)}});
            buckets[node].push_back(sizeOf(clusters));
            entries += cluster.entries;
            clusters.push_back(std::move(cluster));
        }
    }
}

MiniBuckets MiniBuckets::within(const Model& model, const std::vector<int>& order, double totalEntries)
{
    constexpr int trials = 5;
    double fits = 0.25 * totalEntries / std::max(1, model.factorCount());
    double fails = totalEntries;
    MiniBuckets best(model, order, fits);
    for (int trial = 0; trial < trials && !best.isExact() && fails > 1.5 * fits; ++trial) {
        const double middle = std::sqrt(fits * fails);
        MiniBuckets next(model, order, middle);
        (next.entries <= totalEntries ? fits : fails) = middle;
        if (next.entries <= totalEntries)
            best = std::move(next);
    }
    return best;
}

} // namespace tightrope
