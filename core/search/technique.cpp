#include "core/search/technique.h"

#include "core/dual/ascent/sweep.h"
#include "core/dual/storage/to_model.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <utility>

namespace tightrope
{

Goal Arena::goal() const
{
    const std::lock_guard lock(m_mutex);
    return {.cutoff = m_goal.cutoff, .slack = m_goal.slack, .labeling = m_goal.labeling, .energy = m_goal.energy};
}

Goal Arena::goalToImprove()
{
    Goal own = goal();
    own.onImproved = [this](const Labeling& labeling, double) { offer(labeling); };
    return own;
}

double Arena::cutoff() const
{
    const std::lock_guard lock(m_mutex);
    return m_goal.cutoff;
}

double Arena::energy() const
{
    const std::lock_guard lock(m_mutex);
    return m_goal.energy;
}

void Arena::removeLabel(int node, Label label)
{
    const std::lock_guard lock(m_mutex);
    m_removedLabels.emplace_back(node, label);
}

bool Arena::offer(const Labeling& labeling)
{
    const double energy = problem.energy(labeling);
    const std::lock_guard lock(m_mutex);
    const double before = m_goal.energy;
    m_goal.offer(labeling, energy);
    return energy < before - m_goal.slack;
}

bool Arena::offer(const Reduction& part, const Labeling& labels)
{
    Labeling labeling(problem.nodeCount());
    part.lift(labels, labeling);
    return offer(labeling);
}

void Arena::propose(Labeling labeling, double energy)
{
    const std::lock_guard lock(m_mutex);
    if (energy < m_proposalEnergy && energy > m_goal.energy) {
        m_proposal = std::move(labeling);
        m_proposalEnergy = energy;
    }
}

Labeling Arena::takeProposal()
{
    const std::lock_guard lock(m_mutex);
    m_proposalEnergy = forbidden;
    return std::exchange(m_proposal, {});
}

void Arena::raise(double bound)
{
    const std::lock_guard lock(m_mutex);
    if (bound > m_bound)
        m_goal.raise(m_bound = bound);
}

double Arena::bound() const
{
    const std::lock_guard lock(m_mutex);
    return std::min(m_bound, m_goal.cutoff);
}

bool Arena::isOver() const
{
    return bound() >= cutoff() || limits.reached();
}

Dual Arena::settled() const
{
    Dual dual = problem;
    {
        const std::lock_guard lock(m_mutex);
        for (const auto& [node, label] : m_removedLabels)
            dual.forbid(node, label);
    }
    Beliefs beliefs(problem.nodeCount());
    for (int left = tuning::portfolio::settlingIterations; left > 0 && dual.bound() < cutoff(); --left) {
        iterate(dual, problem.graph().sweepOrder(), {.cutoff = cutoff()}, beliefs, limits);
        meter.add(pruningIterationWork(problem.graph().work()));
    }
    return dual;
}

Subproblem Arena::reduced() const
{
    const Dual dual = settled();
    Subproblem rest = cutOut(dual, indicesBelow(problem.nodeCount()));
    rest.dual.constant += dual.constant;
    return rest;
}

bool Arena::mayExpandTables() const
{
    return !origin || !origin->isOfPicture || expandedEntries(problem.graph()) <= tuning::pictures::maxExpandedEntries;
}

double Arena::settlingWork() const
{
    return tuning::portfolio::settlingIterations * pruningIterationWork(problem.graph().work())
        + cuttingWork(problem.graph().work());
}

} // namespace tightrope
