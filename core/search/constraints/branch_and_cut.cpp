#include "core/search/constraints/branch_and_cut.h"

#include "core/search/constraints/gomory.h"
#include "core/support/ranges.h"
#include "core/support/tuning.h"
#include "core/worker/worker.h"
#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{

BranchAndCut::BranchAndCut(const Formulation& formulation, Separator& separator, const Host& host)
    : m_formulation(formulation)
    , m_separator(separator)
    , m_host(host)
    , m_rootBox{std::vector<double>(formulation.program().uppers.size()), formulation.program().uppers}
    , m_histories(formulation.labelColumnCount())
{
    m_lp.emplace(formulation.program(), formulation.program().rows, m_rootBox, host.workers.borrow(), host.limits);
}

BranchAndCut::BranchAndCut(const BranchAndCut& parent, Box box)
    : m_formulation(parent.m_formulation)
    , m_separator(parent.m_separator)
    , m_host(parent.m_host)
    , m_isNested(true)
    , m_rootBox(std::move(box))
    , m_histories(parent.m_histories)
    , m_allHistory(parent.m_allHistory)
{
    m_lp.emplace(m_formulation.program(), parent.m_lp->rows(), m_rootBox, m_host.workers.borrow(), m_host.limits);
}

double BranchAndCut::bound() const
{
    return std::min({m_node ? m_node->bound : forbidden, m_open.bound(), m_host.cutoff()});
}

void BranchAndCut::step()
{
    if (m_node->bound >= m_host.cutoff())
        closeNode();
    else if (m_phase == Phase::Tree)
        stepInTheTree();
    else
        stepAtTheRoot();
}

/// Returns whether the search node is still open, and Clp has done what it can.
bool BranchAndCut::solve(const Box& box)
{
    m_lp->solve(box, m_host.cutoff(), tuning::cuts::pivotsPerStep);
    m_work += 10.0 * sizeOf(box.lower);
    m_node->bound = std::max(m_node->bound, m_lp->bound());
    return m_node->bound < m_host.cutoff() && !m_lp->isOutOfIterations();
}

bool BranchAndCut::addViolated()
{
    const double before = m_separator.work();
    std::vector<Row> rows = m_lp->isSolved() ? m_separator.violatedBy(m_lp->point()) : std::vector<Row>();
    m_work += m_separator.work() - before;
    const std::size_t count = m_lp->rows().size();
    m_lp->addRows(std::move(rows));
    return m_lp->rows().size() > count;
}

void BranchAndCut::stepAtTheRoot()
{
    if (!solve(m_rootBox))
        return;
    m_rootBounds.push_back(m_node->bound);
    if (m_phase == Phase::Cliques) {
        m_lp->dropSlackRows(tuning::cuts::slackSolvesAtTheRoot);
        if (sizeOf(m_rootBounds) < tuning::cuts::maxCliqueRounds && addViolated())
            return;
        offerRounding();
        m_phase = Phase::Cuts;
        m_rootBounds.clear();
        return;
    }
    offerRounding();
    m_rootLpBound = m_lp->bound();
    m_rootReducedCosts.resize(m_rootBox.lower.size());
    for (const int column : m_lp->columns())
        m_rootReducedCosts[column] = m_lp->reducedCost(column);
    const bool hasStalled = !m_lp->isSolved() || haveCutsStalled();
    if (m_lp->isSolved() && !m_isNested && m_node->bound < m_host.cutoff()
        && (hasStalled || m_rootBounds.size() == 1 || owesLabelings()))
        searchNearby();
    std::vector<Row> cuts =
        hasStalled || m_node->bound >= m_host.cutoff() ? std::vector<Row>() : gomoryCuts(*m_lp, m_rootBox, m_work);
    m_lp->dropSlackRows(cuts.empty() ? 1 : tuning::cuts::slackSolvesAtTheRoot);
    if (!(addViolated() && !hasStalled) && cuts.empty())
        m_phase = Phase::Tree;
    m_lp->addRows(std::move(cuts));
    fixAtTheRoot();
}

bool BranchAndCut::haveCutsStalled() const
{
    const int rounds = sizeOf(m_rootBounds);
    const int window = m_isNested ? 1 : tuning::cuts::stallRounds;
    if (rounds <= window)
        return false;
    const double gap =
        std::min(m_host.cutoff() - m_rootBounds.back(), 10 * (m_rootBounds.back() - m_rootBounds.front()));
    return rounds > (m_isNested ? tuning::cuts::maxNestedRounds : tuning::cuts::maxCutRounds)
        || m_rootBounds.back() - m_rootBounds[rounds - 1 - window] <= tuning::cuts::stallShare * gap;
}

// The reduced costs are of a larger box than today's, so a column's preferred end is that of the first box.
void BranchAndCut::fixAtTheRoot()
{
    m_cutoffAtFixing = m_host.cutoff();
    const double gap = m_cutoffAtFixing - m_rootLpBound;
    for (const int column : m_lp->columns()) {
        const double cost = m_rootReducedCosts[column];
        if (m_rootBox.isFixed(column) || std::abs(cost) <= gap || !(gap > 0))
            continue;
        if (!applyFix(m_rootBox, {column, (cost > 0 ? m_rootBox.lower : m_rootBox.upper)[column]})) {
            while (m_node)
                closeNode();
            return;
        }
    }
    shrinkLp();
}

void BranchAndCut::shrinkLp()
{
    const auto free = std::ranges::count_if(m_lp->columns(), [this](int column) { return !m_rootBox.isFixed(column); });
    if (static_cast<double>(free) >= tuning::cuts::shrinkBelowShare * sizeOf(m_lp->columns()))
        return;
    const std::vector<Row> rows = m_lp->rows();
    m_work += m_lp->work();
    m_lp.reset();
    m_lp.emplace(m_formulation.program(), rows, m_rootBox, m_host.workers.borrow(), m_host.limits);
}

bool BranchAndCut::applyFix(Box& box, Fix fix) const
{
    for (std::vector<Fix> pending{fix}; !pending.empty();) {
        const auto [column, value] = pending.back();
        pending.pop_back();
        if (value < box.lower[column] || value > box.upper[column])
            return false;
        if (box.isFixed(column))
            continue;
        box.lower[column] = box.upper[column] = value;
        if (column >= m_formulation.labelColumnCount())
            continue;
        const int node = m_formulation.nodeOf(m_formulation.vertexOf(column));
        const IndexRange own = m_formulation.columnsOf(node);
        if (value == 0 && own.size() > 1)
            continue;
        for (int other = own.begin; other < own.end; ++other)
            if (other != column)
                pending.push_back({other, 0});
        const int chosen = value == 1 ? m_formulation.vertexOf(column) : m_formulation.defaultOf(node);
        for (const int rival : m_formulation.conflicts().rivalsOf(chosen)) {
            if (const int other = m_formulation.columnOf(rival); other >= 0 && box.upper[other] > 0)
                pending.push_back({other, 0});
            else if (const IndexRange theirs = m_formulation.columnsOf(m_formulation.nodeOf(rival));
                     other < 0 && theirs.size() == 1)
                pending.push_back({theirs.begin, 1});
        }
    }
    return true;
}

std::optional<Box> BranchAndCut::boxOf(const Path* path) const
{
    Box box = m_rootBox;
    for (; path; path = path->parent.get())
        for (const Fix& fix : path->fixes)
            if (!applyFix(box, fix))
                return std::nullopt;
    return box;
}

void BranchAndCut::stepInTheTree()
{
    if (m_host.cutoff() < m_cutoffAtFixing)
        return fixAtTheRoot();
    const std::optional<Box> box = boxOf(m_node->path.get());
    if (!box)
        return closeNode();
    const double before = m_node->bound;
    const bool isOpen = solve(*box);
    if (const double moved = std::exchange(m_node->moved, 0);
        moved > 0 && std::min(m_node->bound, m_host.cutoff()) < forbidden) {
        const Fix& decision = m_node->path->fixes.back();
        noteGain(decision.column, decision.value > 0, std::min(m_node->bound, m_host.cutoff()) - before, moved);
    }
    if (!isOpen)
        return;
    const bool isWhole = m_lp->isSolved() && fractionalColumns().empty();
    if (m_node->rounds++ < (isWhole ? tuning::cuts::maxCliqueRounds : tuning::cuts::roundsPerNode) && addViolated())
        return;
    offerRounding();
    if (m_node->bound < m_host.cutoff() && m_lp->isSolved() && !m_isNested && owesLabelings())
        searchNearby();
    if (m_node->bound < m_host.cutoff())
        branch(*box);
}

std::vector<BranchAndCut::Fix> BranchAndCut::fixesByReducedCosts(const Box& box) const
{
    std::vector<Fix> fixes;
    const double gap = m_host.cutoff() - m_lp->bound();
    for (const int column : m_lp->columns())
        if (const double cost = m_lp->reducedCost(column); std::abs(cost) > gap && !box.isFixed(column))
            fixes.push_back({column, (cost > 0 ? box.lower : box.upper)[column]});
    return fixes;
}

std::vector<int> BranchAndCut::fractionalColumns() const
{
    std::vector<int> columns;
    for (const int column : m_lp->columns())
        if (column < m_formulation.labelColumnCount() && std::abs(m_lp->point()[column] - 0.5) < 0.5 - wholeTolerance)
            columns.push_back(column);
    return columns;
}

void BranchAndCut::noteGain(int column, bool isUp, double gain, double moved)
{
    for (History* history : {&m_histories[column], &m_allHistory}) {
        history->gains.at(isUp ? 1 : 0) += std::max(gain, 0.0) / std::max(moved, 0.01);
        ++history->counts.at(isUp ? 1 : 0);
    }
}

double BranchAndCut::expectedGain(int column, bool isUp) const
{
    const std::size_t side = isUp ? 1 : 0;
    const History& history = m_histories[column].counts.at(side) > 0 ? m_histories[column] : m_allHistory;
    const double moved = isUp ? 1 - m_lp->point()[column] : m_lp->point()[column];
    return moved * (history.counts.at(side) > 0 ? history.gains.at(side) / history.counts.at(side) : 1);
}

// By the product of the two gains that its history foresees. The best few without a history are tried first
// (Achterberg, Koch and Martin 2005).
int BranchAndCut::chooseColumn(const Box& box)
{
    std::vector<int> columns = m_lp->isSolved() ? fractionalColumns() : std::vector<int>();
    // Rounding errors keep the node open. Any split leads to the end.
    for (int column = 0; columns.empty() && column < m_formulation.labelColumnCount(); ++column)
        if (!box.isFixed(column))
            return column;
    if (columns.empty())
        return -1;
    const double gap = std::min(m_host.cutoff() - m_node->bound, 1e3 * (1 + std::abs(m_node->bound)));
    const auto score = [&](int column) {
        return std::max(expectedGain(column, false), 1e-6 * gap) * std::max(expectedGain(column, true), 1e-6 * gap);
    };
    std::ranges::stable_sort(columns, std::greater<>(), score);
    std::vector<int> unknown = columns;
    std::erase_if(unknown, [this](int column) {
        return std::ranges::min(m_histories[column].counts) >= tuning::cuts::reliableCount;
    });
    unknown.resize(std::min(sizeOf(unknown), m_isNested ? tuning::cuts::maxNestedProbes : tuning::cuts::maxProbes));
    if (unknown.empty())
        return columns[0];
    const auto gains = m_lp->probe(unknown, m_host.cutoff(), tuning::cuts::pivotsPerProbe);
    for (int index = 0; index < sizeOf(unknown); ++index) {
        const double value = m_lp->point()[unknown[index]];
        noteGain(unknown[index], false, std::min(gap, gains[index].first), value);
        noteGain(unknown[index], true, std::min(gap, gains[index].second), 1 - value);
    }
    return std::ranges::max(columns, {}, score);
}

void BranchAndCut::branch(const Box& box)
{
    const int column = chooseColumn(box);
    if (column < 0) {
        // It holds one labeling, which the host has priced.
        offerFixed(box);
        return closeNode();
    }
    const auto shared = std::make_shared<const Path>(Path{m_node->path, fixesByReducedCosts(box)});
    const double value = m_lp->point()[column];
    const auto child = [&](bool isUp) {
        return SearchNode{m_node->bound, std::make_shared<const Path>(Path{shared, {{column, isUp ? 1.0 : 0.0}}}),
                          isUp ? 1 - value : value};
    };
    const bool goesUp = value > tuning::cuts::roundUpAbove;
    m_open.add(child(!goesUp));
    m_node = child(goesUp);
    // A dive ends once it has lost much of the gap.
    if (const double least = m_open.bound();
        !m_isNested && m_node->bound - least > tuning::cuts::diveShare * (m_host.cutoff() - least)) {
        m_open.add(*m_node);
        m_node = m_open.pop();
    }
    if (++m_branchings % tuning::cuts::slackSolvesInTheTree == 0)
        m_lp->dropSlackRows(tuning::cuts::slackSolvesInTheTree);
}

void BranchAndCut::closeNode()
{
    m_node = m_open.bound() < forbidden ? std::optional(m_open.pop()) : std::nullopt;
}

} // namespace tightrope
