#include "core/confine/confined_tightener.h"

#include "core/confine/growth.h"
#include "core/confine/partition.h"
#include "core/dual/labelings/rounding.h"
#include "core/dual/storage/structure.h"
#include "core/support/sum.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace tightrope
{
namespace
{

constexpr double noise = 1e-9;

bool liesIn(const Cycle& cycle, const std::vector<int>& nodes)
{
    return std::ranges::binary_search(nodes, cycle.nodes[0]);
}

/// The components in a few bundles. The simplex method takes quadratic time, and each bundle needs a worker.
std::vector<std::vector<int>> bundled(const std::vector<std::vector<int>>& components, int nodes)
{
    constexpr int mostBundles = 12;
    constexpr int leastNodes = 1500;
    std::vector<std::vector<int>> bundles(1);
    for (const std::vector<int>& component : components) {
        if (sizeOf(bundles.back()) >= std::max(leastNodes, nodes / mostBundles))
            bundles.emplace_back();
        bundles.back().insert(bundles.back().end(), component.begin(), component.end());
    }
    for (std::vector<int>& bundle : bundles)
        std::ranges::sort(bundle);
    return bundles;
}

} // namespace

void ConfinedTightener::Part::offer(Labeling labels)
{
    if (sizeOf(labels) != problem.dual.nodeCount() || (labels == best && energy < forbidden))
        return;
    if (const double own = problem.dual.energy(labels); own < energy) {
        energy = own;
        best = std::move(labels);
    }
}

ConfinedTightener::ConfinedTightener(const Dual& dual, const Labeling& best, Settings settings, WorkerPool& workers,
                                     const Limits& limits)
    : m_given(dual)
    , m_settings(std::move(settings))
    , m_workers(workers)
    , m_limits(limits)
    , m_hard(dual.nodeCount())
    , m_doubts(strictPartition(dual, limits).hard)
{
    std::vector<int> nodes = indicesBelow(dual.nodeCount());
    if (hasManyLabels(dual, nodes)) {
        m_pushed = dual;
        Flags hard = conflictedNodes(dual, best, noise);
        for (const Cycle& cycle : m_settings.cycles)
            for (const int node : cycle.nodes)
                hard.at(node) = true;
        std::erase_if(nodes, [&](int node) { return !hard[node] && !m_doubts[node]; });
    }
    admit(nodes, best);
}

double ConfinedTightener::cutoffOf(const Part& part) const
{
    return part.energy - m_settings.slack * sizeOf(part.nodes) / dual().nodeCount();
}

bool ConfinedTightener::isClosed(const Part& part) const
{
    return (part.tightener ? part.tightener->bound() : part.problem.dual.bound()) >= cutoffOf(part);
}

std::unique_ptr<Tightener> ConfinedTightener::makeTightener(const Part& part, bool findsCycles) const
{
    return std::make_unique<Tightener>(
        dual(), part.nodes, TightenerSettings{cutoffOf(part), findsCycles, m_settings.usesSimplex, m_settings.warn},
        m_workers, m_limits);
}

/// A part that grows starts afresh, but with the cycles that it had.
void ConfinedTightener::admit(const std::vector<int>& nodes, const Labeling& best)
{
    const std::vector<Cycle> known = m_parts.empty() ? m_settings.cycles : cycles();
    for (const int node : nodes)
        m_hard[node] = true;
    if (m_pushed)
        pushBoundary(*m_pushed, m_hard, nodes);
    m_boundOutside = boundOutside(dual(), m_hard);
    auto groups = connectedGroups(dual(), m_hard);
    if (!m_pushed)
        groups = bundled(groups, sizeOf(nodes));
    std::list<Part> former = std::exchange(m_parts, {});
    for (const std::vector<int>& group : groups) {
        if (const auto same = std::ranges::find(former, group, &Part::nodes); same != former.end()) {
            m_parts.splice(m_parts.end(), former, same);
            continue;
        }
        Part& part = m_parts.emplace_back(Part{group, cutOut(dual(), group)});
        part.offer(part.problem.embedding.project(best));
        std::vector<Cycle> own;
        std::ranges::copy_if(known, std::back_inserter(own), [&](const Cycle& cycle) { return liesIn(cycle, group); });
        if (part.energy < forbidden && !isClosed(part) && (m_settings.findsMore || !own.empty())) {
            part.tightener = makeTightener(part, m_settings.findsMore);
            part.tightener->addCycles(own);
        }
    }
    for (const Part& part : former)
        m_pastWork += part.tightener ? part.tightener->work() : 0;
}

std::vector<int> ConfinedTightener::failedNodes(const Labeling& best) const
{
    Flags failed = conflictedNodes(dual(), labels(best), noise);
    for (int node = 0; node < sizeOf(failed); ++node)
        failed[node] = failed[node] && !m_hard[node];
    return flaggedIndices(failed);
}

bool ConfinedTightener::step(const Labeling& best)
{
    const auto next = std::ranges::find_if(m_parts, [this](const Part& part) {
        return part.tightener && !part.tightener->isSettled() && !isClosed(part);
    });
    if (next == m_parts.end()) {
        const std::vector<int> failed = failedNodes(best);
        m_isSettled = failed.empty() || !m_settings.findsMore;
        for (const int node : failed)
            m_doubts[node] = true;
        if (!m_isSettled)
            admit(failed, best);
        return false;
    }
    m_parts.splice(m_parts.end(), m_parts, next);
    Part& part = m_parts.back();
    part.offer(part.problem.embedding.project(best));
    if (!part.tightener->step(cutoffOf(part)))
        return false;
    Labeling whole = best;
    part.tightener->writeLabels(whole);
    Labeling own = part.problem.embedding.project(whole);
    if (sizeOf(own) == part.problem.dual.nodeCount())
        polishLabels(part.problem.dual, part.problem.dual.graph().sweepOrder(), own, 2);
    part.offer(std::move(own));
    return true;
}

double ConfinedTightener::bound() const
{
    Sum total;
    total += m_boundOutside;
    for (const Part& part : m_parts)
        total += std::max(part.problem.dual.bound(), part.tightener ? part.tightener->bound() : -forbidden);
    return total.value();
}

double ConfinedTightener::work() const
{
    return std::accumulate(m_parts.begin(), m_parts.end(), m_pastWork, [](double sum, const Part& part) {
        return sum + (part.tightener ? part.tightener->work() : 0);
    });
}

Labeling ConfinedTightener::labels(Labeling best) const
{
    for (const Part& part : m_parts)
        if (part.energy < forbidden)
            part.problem.embedding.lift(part.best, best);
    return best;
}

std::vector<int> ConfinedTightener::doubts() const
{
    Flags doubts = m_doubts;
    for (const Part& part : m_parts) {
        if (!part.tightener)
            continue;
        for (const int node : part.nodes)
            doubts[node] = false;
        if (isClosed(part))
            continue;
        const std::vector<int> own = part.tightener->doubts();
        for (const int node : own)
            doubts[node] = true;
        // The gap then lies in cliques, which a Tightener does not see.
        if (own.empty())
            for (const int node : flaggedIndices(conflictedNodes(part.problem.dual, part.best, noise)))
                doubts[part.problem.embedding.nodes[node]] = true;
    }
    return flaggedIndices(doubts);
}

int ConfinedTightener::cycleCount() const
{
    return std::accumulate(m_parts.begin(), m_parts.end(), 0, [](int sum, const Part& part) {
        return sum + (part.tightener ? part.tightener->cycleCount() : 0);
    });
}

std::vector<Cycle> ConfinedTightener::cycles() const
{
    std::vector<Cycle> all;
    for (const Part& part : m_parts)
        if (part.tightener)
            std::ranges::move(part.tightener->cycles(), std::back_inserter(all));
    return all;
}

std::optional<Tightening> ConfinedTightener::proof() const
{
    if (m_pushed)
        return std::nullopt;
    std::optional<Tightening> whole;
    for (const Part& part : m_parts) {
        if (!part.tightener)
            continue;
        const auto proof = part.tightener->proof();
        if (!proof)
            return std::nullopt;
        if (!whole)
            whole = Tightening{.cycles = {}, .shifts = {}, .bound = m_given.bound()};
        whole->append(*proof);
    }
    return whole;
}

void ConfinedTightener::measureGains(std::vector<Cycle>& cycles, double budget) const
{
    for (const Part& part : m_parts) {
        std::vector<Cycle*> own;
        for (Cycle& cycle : cycles)
            if (part.tightener && liesIn(cycle, part.nodes))
                own.push_back(&cycle);
        if (own.empty())
            continue;
        const double share = budget * part.tightener->work() / work();
        const auto probe = makeTightener(part, false);
        while (!probe->isSettled() && probe->work() < share / 2)
            probe->step(cutoffOf(part));
        probe->measureGains(own, share);
        for (Cycle* cycle : own)
            cycle->gain = cycle->gain > m_settings.slack ? cycle->gain : 0;
    }
}

} // namespace tightrope
