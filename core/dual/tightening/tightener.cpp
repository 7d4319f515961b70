#include "core/dual/tightening/tightener.h"

#include "core/support/limits.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{

Tightener::Tightener(const Dual& dual, std::span<const int> nodes, TightenerSettings settings, WorkerPool& workers,
                     const Limits& limits)
    : m_settings(std::move(settings))
    , m_limits(limits)
    , m_worker(workers.borrow())
    , m_problem(dual, nodes, m_settings.cutoff, limits)
    , m_dual(m_problem)
    , m_rootCosts(m_dual.costs)
    , m_work(m_problem.work + 10 * m_dual.work())
    , m_ownBound(m_dual.bound())
    , m_branch(Branch{{}, m_ownBound})
{
    m_problem.tables.clear();
    startEngine();
}

void Tightener::startEngine()
{
    const bool isCut = m_dual.isCutProblem() && sizeOf(m_dual.tables) <= tuning::cycles::maxCutColumns;
    try {
        if (m_settings.usesSimplex && !m_dual.links.empty()
            && (isCut || sizeOf(m_dual.costs) <= tuning::cycles::maxTableColumns)) {
            m_engine = (isCut ? makeCutLp : makeTableLp)(m_dual, *m_worker, m_limits);
            m_work += tuning::cycles::workerStartWork;
            return;
        }
    } catch (const BackendFailure& failure) {
        m_settings.warn(failure.what() + std::string("; tightening goes on by message passing"));
    }
    m_engine = makeClusterAscent(m_dual, std::max(m_settings.cutoff - bound(), 1e-9), m_limits);
}

void Tightener::replaceEngine(const BackendFailure& failure)
{
    m_settings.warn(failure.what() + std::string("; tightening goes on by message passing"));
    m_settings.usesSimplex = false;
    m_awaitsCycles = false;
    m_work += m_engine->work();
    m_dual.bound();
    startEngine();
}

std::optional<Cycle> Tightener::projected(const Cycle& cycle) const
{
    if (cycle.labels.size() != cycle.nodes.size() || cycle.wantsCut.size() != cycle.nodes.size())
        return std::nullopt;
    Cycle own{cycle.nodes, {}, cycle.wantsCut};
    for (int position = 0; position < sizeOf(cycle.nodes); ++position) {
        const int variable = own.nodes[position] = m_problem.reduction.findNode(cycle.nodes[position]);
        if (variable < 0)
            return std::nullopt;
        Labeling groups = indicesBelow(m_dual.labelCount(variable));
        std::erase_if(
            groups, [&](Label group) { return !cycle.marks(position, m_problem.reduction.labelsOf(variable)[group]); });
        if (groups.empty() || sizeOf(groups) == m_dual.labelCount(variable))
            return std::nullopt;
        // Marking the other of two labels turns both of the node's edges round.
        if (groups[0] == 1 && m_dual.labelCount(variable) == 2) {
            groups[0] = 0;
            own.wantsCut[position] ^= 1;
            own.wantsCut[(position + sizeOf(own.nodes) - 1) % sizeOf(own.nodes)] ^= 1;
        }
        own.addMarks(groups);
    }
    return own;
}

int Tightener::addCycles(std::span<const Cycle> cycles)
{
    std::vector<Cycle> own;
    for (const Cycle& cycle : cycles)
        if (auto fitted = projected(cycle))
            own.push_back(std::move(*fitted));
    const int before = sizeOf(m_dual.rings);
    try {
        m_engine->addCycles(own);
    } catch (const BackendFailure& failure) {
        m_dual.rings.resize(before);
        replaceEngine(failure);
        m_engine->addCycles(own);
    }
    return sizeOf(m_dual.rings) - before;
}

bool Tightener::step(double cutoff)
{
    m_settings.cutoff = std::min(m_settings.cutoff, cutoff);
    try {
        if (m_isSettled && !std::exchange(m_hasBranched, true))
            branch();
        return m_branch && advance();
    } catch (const BackendFailure& failure) {
        replaceEngine(failure);
        return false;
    }
}

// New rows are added only at the next step, so that a caller who sees the gap closed finds the proof untouched.
bool Tightener::advance()
{
    if (std::exchange(m_awaitsCycles, false) && !tightenFurther()) {
        if (std::exchange(m_isSettled, true))
            branch();
        return false;
    }
    m_isOwnBoundCurrent = false;
    const bool hasPoint = m_engine->advance();
    m_ownBound = m_dual.bound();
    m_isOwnBoundCurrent = m_ownBound > -forbidden;
    m_branch->bound = std::max(m_branch->bound, m_ownBound);
    m_work += 2 * m_dual.work();
    if (!hasPoint)
        return false;
    m_rounded = roundPoint(m_dual, m_engine->point());
    m_work += 10 * m_dual.work();
    m_history.push_back(m_ownBound);
    m_awaitsCycles = true;
    ++m_rounds;
    return true;
}

bool Tightener::tightenFurther()
{
    const bool isSparseCut = m_engine->isExact() && m_dual.isCutProblem()
        && sizeOf(m_dual.tables) <= tuning::cycles::sparseTablesPerNode * m_dual.nodeCount();
    const auto [rounds, share] = m_isSettled ? tuning::cycles::inABranch
        : isSparseCut                        ? tuning::cycles::onASparseCutProblem
                                             : tuning::cycles::atTheRoot;
    const int count = sizeOf(m_history);
    const double gap = m_settings.cutoff - m_ownBound;
    if (m_branch->bound >= m_settings.cutoff)
        return false;
    if (count > rounds && m_ownBound - m_history[count - 1 - rounds] < share * gap)
        return m_engine->completeTheLp();
    const bool hasAdded = m_settings.findsCycles ? m_engine->separate(m_rounded) : m_engine->completeTheLp();
    return hasAdded || !m_engine->isExact();
}

// It dives while it can, since the engine's state suits a child best, and then takes the open node of least bound.
void Tightener::branch()
{
    Branch parent = std::move(*m_branch);
    m_branch.reset();
    const bool isOpen = parent.bound < m_settings.cutoff;
    const Branches branches =
        isOpen ? chooseBranches(m_dual, m_engine->point(), m_engine->isSymmetric(), m_problem.cap) : Branches();
    const auto isNew = [&](const std::vector<int>& entries) {
        return std::ranges::any_of(entries,
                                   [&](int entry) { return std::ranges::count(parent.penalized, entry) == 0; });
    };
    if (std::ranges::all_of(branches, isNew)) {
        std::array children{parent, parent};
        for (const int side : {0, 1})
            children[side].penalized.insert(children[side].penalized.end(), branches[side].begin(),
                                            branches[side].end());
        m_open.add(std::move(children[1]));
        return enter(std::move(children[0]));
    }
    if (isOpen)
        m_stuckBound = std::min(m_stuckBound, parent.bound);
    if (!isOpen && m_open.bound() < m_settings.cutoff)
        enter(m_open.pop());
}

void Tightener::enter(Branch next)
{
    m_branch = std::move(next);
    m_dual.costs = m_rootCosts;
    for (const int entry : m_branch->penalized)
        m_dual.costs[entry] = m_rootCosts[entry] + m_problem.cap;
    m_dual.bound();
    m_history.clear();
    m_awaitsCycles = false;
    m_engine->noteNewCosts();
}

// Cycles in different components do not affect each other, so one solve measures one cycle of each.
void Tightener::measureGains(std::vector<Cycle>& cycles, double budget)
{
    const std::vector<int> components = m_dual.components();
    const std::vector<double> messages = m_dual.messages;
    const auto boundsAfterwards = [&] {
        m_dual.messages = messages;
        m_dual.bound();
        do
            while (!m_engine->advance()) { }
        while (m_engine->completeTheLp());
        m_work += 2 * m_dual.work();
        m_dual.bound();
        return m_dual.componentBounds(components);
    };
    // Message passing may still gain a little without any cycle.
    const std::vector<double> without = boundsAfterwards();
    const double largestGain = std::max(0.0, m_settings.cutoff - m_dual.bound());

    const auto componentOf = [&](const Cycle* cycle) {
        return components[m_problem.reduction.findNode(cycle->nodes[0])];
    };
    std::vector<std::vector<Cycle*>> batches;
    std::vector<int> counts(m_dual.nodeCount());
    for (Cycle& cycle : cycles) {
        if (m_problem.reduction.findNode(cycle.nodes[0]) < 0)
            continue;
        const int rank = counts[componentOf(&cycle)]++;
        (rank < sizeOf(batches) ? batches[rank] : batches.emplace_back()).push_back(&cycle);
    }
    for (int rank = 0; rank < sizeOf(batches) && (rank < 3 || work() < budget); ++rank) {
        std::vector<Cycle> batch;
        for (const Cycle* cycle : batches[rank])
            batch.push_back(*cycle);
        const int added = addCycles(batch);
        const std::vector<double> with = added > 0 ? boundsAfterwards() : without;
        for (Cycle* cycle : batches[rank])
            cycle->gain = std::clamp(with[componentOf(cycle)] - without[componentOf(cycle)], 0.0, largestGain);
        m_engine->removeLastCycles(added);
    }
    m_dual.messages = messages;
}

double Tightener::bound() const
{
    return std::min({m_settings.cutoff, m_stuckBound, m_branch ? m_branch->bound : forbidden, m_open.bound()});
}

void Tightener::writeLabels(Labeling& labeling) const
{
    m_problem.reduction.lift(m_rounded, labeling);
}

std::vector<int> Tightener::doubts() const
{
    std::vector<int> nodes = m_rounded.empty() || m_engine->point().empty()
        ? indicesBelow(m_dual.nodeCount())
        : flaggedIndices(m_engine->isExact()
                             ? doubtsOf(m_dual, m_engine->point(), m_rounded, m_engine->isSymmetric())
                             : conflictsOf(m_dual, m_rounded,
                                           tuning::cycles::notableShare * (m_settings.cutoff - m_ownBound)
                                               / std::sqrt(1 + m_dual.nodeCount())));
    for (int& node : nodes)
        node = m_problem.reduction.nodes[node];
    return nodes;
}

std::vector<std::pair<int, Label>> Tightener::uselessLabels() const
{
    std::vector<std::pair<int, Label>> useless;
    for (int variable = 0; m_isOwnBoundCurrent && !m_hasBranched && variable < m_dual.nodeCount(); ++variable) {
        const auto beliefs =
            std::span(m_dual.beliefs).subspan(m_dual.tables[variable].first, m_dual.labelCount(variable));
        const double ceiling = std::ranges::min(beliefs) + std::max(0.0, m_settings.cutoff - m_ownBound);
        for (Label label = 0; const int group : m_problem.groupOf[variable]) {
            if (group < 0 || beliefs[group] > ceiling)
                useless.emplace_back(m_problem.reduction.nodes[variable], label);
            ++label;
        }
    }
    return useless;
}

int Tightener::cycleCount() const
{
    return static_cast<int>(std::ranges::count_if(m_dual.rings, &Cycle::isUsed));
}

std::vector<Cycle> Tightener::cycles() const
{
    std::vector<Cycle> used;
    for (const ClusterDual::Ring& ring : m_dual.rings) {
        if (!ring.isUsed() || m_hasBranched)
            continue;
        Cycle& cycle = used.emplace_back(Cycle{ring.nodes, {}, ring.wantsCut, ring.multipliers});
        for (int position = 0; position < sizeOf(cycle.nodes); ++position) {
            const std::vector<int>& groupOf = m_problem.groupOf[ring.nodes[position]];
            Labeling marked = indicesBelow(sizeOf(groupOf));
            std::erase_if(marked, [&](Label label) { return !ring.marks(position, groupOf[label]); });
            cycle.nodes[position] = m_problem.reduction.nodes[ring.nodes[position]];
            cycle.addMarks(marked);
        }
    }
    return used;
}

std::optional<Tightening> Tightener::proof() const
{
    if (m_hasBranched || !m_isOwnBoundCurrent || m_problem.isPruned)
        return std::nullopt;
    Tightening proof{cycles(), m_problem.folds, m_ownBound - m_problem.dualBound};
    for (const ClusterDual::Link& link : m_dual.links) {
        const auto costs = std::span(m_dual.messages).subspan(link.firstMessage, m_dual.tables[link.child].size);
        if (std::ranges::any_of(costs, [](double cost) { return cost != 0; }))
            proof.shifts.push_back(
                m_problem.lifted(m_dual.tables[link.parent].scope, m_dual.tables[link.child].scope, costs));
    }
    return proof;
}

} // namespace tightrope
