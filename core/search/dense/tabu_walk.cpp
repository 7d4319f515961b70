#include "core/search/dense/tabu_walk.h"

#include <algorithm>

namespace tightrope
{

TabuWalk::TabuWalk(const DenseProblem& problem, int seed)
    : m_problem(problem)
    , m_members(problem.groupCount)
    , m_random(seed)
    , m_free(problem.nodeCount())
{
    std::vector<int> sizes(problem.groupCount);
    for (const int group : problem.groups)
        ++sizes[group];
    for (int choice = 0; choice < problem.choiceCount(); ++choice) {
        if (const int group = problem.groups[choice]; sizes[group] > 1) {
            m_members[group].resize(problem.nodeCount(), -1);
            m_members[group][problem.nodeOf[choice]] = choice;
        }
    }
}

void TabuWalk::add(int choice, int sign)
{
    const int count = m_problem.choiceCount();
    const double* costs = m_problem.costs[choice];
    for (int other = 0; other < count; ++other)
        m_fields[other] += sign * costs[other];
    m_work += 0.4 * count;
    if (!m_problem.hasClashes)
        return;
    const char* excludes = m_problem.excludes[choice];
    const IndexRange own = m_problem.choicesOf(m_problem.nodeOf[choice]);
    int* clashes = m_clashes.data();
    int* sums = m_clashSums.data();
    for (const IndexRange others : {IndexRange{0, own.begin}, IndexRange{own.end, count}}) {
        for (int other = others.begin; other < others.end; ++other) {
            const int mask = -excludes[other];
            clashes[other] += mask & sign;
            sums[other] += mask & (sign * choice);
        }
    }
    m_work += 0.5 * count;
}

bool TabuWalk::start(std::span<const double> weights)
{
    const int count = m_problem.choiceCount();
    m_taken.assign(m_problem.nodeCount(), -1);
    m_fields = m_problem.unaries;
    m_clashes.assign(count, 0);
    m_clashSums.assign(count, 0);
    m_backAt.assign(count, 0);
    m_height = 0;
    std::vector<int> order = indicesBelow(count);
    std::ranges::stable_sort(order, std::greater<>(), [&](int choice) { return weights[choice]; });
    for (const int choice : order)
        if (int& taken = m_taken[m_problem.nodeOf[choice]]; taken < 0 && m_clashes[choice] == 0)
            add(taken = choice, 1);
    m_best = m_taken;
    m_work += 50.0 * count;
    return std::ranges::count(m_taken, -1) == 0;
}

// The fields of the two new choices count the two old ones, and those count each other.
void TabuWalk::considerSwaps(int choice, Move& best) const
{
    const int old = m_taken[m_problem.nodeOf[choice]];
    const int rival = m_clashSums[choice];
    const std::vector<int>& left = m_members[m_problem.groups[old]];
    const int swapped = left.empty() ? -1 : left[m_problem.nodeOf[rival]];
    const Matrix<double>& costs = m_problem.costs;
    for (const int partner : {swapped, m_free[m_problem.nodeOf[rival]]}) {
        if (partner < 0 || partner == rival
            || (partner == swapped && (partner < choice || m_clashes[partner] != 1 || m_clashSums[partner] != old)))
            continue;
        const double change = m_fields[choice] - m_fields[old] + m_fields[partner] - m_fields[rival]
            + costs[choice][partner] + costs[old][rival] - costs[rival][choice] - costs[old][partner];
        if (change < best.change && !m_problem.excludes[choice][partner]
            && (!isTabu(choice) || (partner == swapped && !isTabu(partner)) || m_height + change < -m_problem.error))
            best = {change, choice, partner};
    }
}

TabuWalk::Move TabuWalk::bestMove()
{
    Move best;
    for (int node = 0; node < m_problem.nodeCount(); ++node) {
        const IndexRange own = m_problem.choicesOf(node);
        const double present = m_fields[m_taken[node]];
        int free = -1;
        for (int choice = own.begin; choice < own.end; ++choice) {
            if (choice == m_taken[node] || m_clashes[choice] > 0)
                continue;
            free = free < 0 || m_fields[choice] < m_fields[free] ? choice : free;
            if (const double change = m_fields[choice] - present;
                change < best.change && (!isTabu(choice) || m_height + change < -m_problem.error))
                best = {change, choice};
        }
        m_free[node] = free;
    }
    for (int choice = 0; m_problem.hasClashes && choice < m_problem.choiceCount(); ++choice)
        if (m_clashes[choice] == 1)
            considerSwaps(choice, best);
    m_work += (m_problem.hasClashes ? 5.0 : 1.5) * m_problem.choiceCount();
    return best;
}

void TabuWalk::walk(int steps, double tenure)
{
    for (const long end = m_step + steps; m_step < end; ++m_step) {
        const Move move = bestMove();
        if (move.choice < 0)
            continue;
        for (const int choice : {move.choice, move.partner}) {
            if (choice < 0)
                continue;
            const int old = std::exchange(m_taken[m_problem.nodeOf[choice]], choice);
            m_backAt[old] = m_step + 2 + m_random.below(3 + static_cast<int>(2 * tenure * m_problem.nodeCount()));
            add(old, -1);
            add(choice, 1);
        }
        if ((m_height += move.change) < -m_problem.error) {
            m_height = 0;
            m_best = m_taken;
        }
    }
}

Labeling TabuWalk::best() const
{
    Labeling labeling;
    for (const int choice : m_best)
        labeling.push_back(choice - m_problem.choicesOf(m_problem.nodeOf[choice]).begin);
    return labeling;
}

} // namespace tightrope
