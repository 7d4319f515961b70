#include "core/model/assignment.h"

#include "core/support/limits.h"
#include "core/support/ranges.h"
#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace tightrope
{

namespace
{

class PathSearch
{
public:
    explicit PathSearch(const Assignment& assignment)
        : m_problem(assignment)
        , m_taken(assignment.starts.size() - 1, -1)
        , m_prices(assignment.groupCount)
        , m_owners(assignment.groupCount, -1)
        , m_distances(assignment.groupCount, forbidden)
        , m_steps(assignment.groupCount)
    {
    }

    /// Gives the row an option by moving others along the cheapest path. False if there is none.
    bool augment(int start)
    {
        m_exit = forbidden;
        scan(start, 0);
        for (int place = nearestOpen(); place >= 0 && m_distances[m_open[place]] < m_exit; place = nearestOpen()) {
            const int group = std::exchange(m_open[place], m_open.back());
            m_open.pop_back();
            // No later path may replace the one that leads here.
            const double distance = std::exchange(m_distances[group], -forbidden);
            m_passed.emplace_back(group, distance);
            const int row = m_owners[group];
            scan(row, distance - m_problem.costs[m_taken[row]] - m_prices[group]);
        }
        if (m_exit == forbidden)
            return false;
        moveAlongThePath();
        for (const auto& [group, distance] : m_passed) {
            m_prices[group] += std::max(0.0, m_exit - distance);
            m_distances[group] = forbidden;
        }
        for (const int group : m_open)
            m_distances[group] = forbidden;
        m_passed.clear();
        m_open.clear();
        return true;
    }

    /// After a search from `start` has failed.
    HallSet obstacle(int start) const
    {
        HallSet set{{start}, {}};
        for (const auto& [group, distance] : m_passed) {
            set.rows.push_back(m_owners[group]);
            set.groups.push_back(group);
        }
        std::ranges::sort(set.rows);
        std::ranges::sort(set.groups);
        return set;
    }

    AssignmentSolution solution() const
    {
        Labeling choices(m_taken.size());
        std::ranges::transform(m_taken, m_problem.starts, choices.begin(), std::minus<>());
        return {std::move(choices), m_prices};
    }

private:
    struct Step {
        int row;
        int option;
    };

    /// A path ends at an option that displaces nobody.
    void scan(int row, double base)
    {
        for (int option = m_problem.starts[row]; option < m_problem.starts[row + 1]; ++option) {
            const int group = m_problem.groups[option];
            const double distance = base + m_problem.costs[option] + (group < 0 ? 0 : m_prices[group]);
            if (distance >= m_exit)
                continue;
            if (group < 0 || m_owners[group] < 0) {
                m_exit = distance;
                m_lastStep = {row, option};
            } else if (distance < m_distances[group]) {
                if (std::exchange(m_distances[group], distance) == forbidden)
                    m_open.push_back(group);
                m_steps[group] = {row, option};
            }
        }
    }

    int nearestOpen() const
    {
        const auto nearest = std::ranges::min_element(m_open, {}, [this](int group) { return m_distances[group]; });
        return m_open.empty() ? -1 : static_cast<int>(nearest - m_open.begin());
    }

    void moveAlongThePath()
    {
        for (Step step = m_lastStep;;) {
            if (const int group = m_problem.groups[step.option]; group >= 0)
                m_owners[group] = step.row;
            const int before = std::exchange(m_taken[step.row], step.option);
            if (before < 0)
                return;
            step = m_steps[m_problem.groups[before]];
        }
    }

    const Assignment& m_problem;
    std::vector<int> m_taken;
    std::vector<double> m_prices;
    std::vector<int> m_owners;

    std::vector<double> m_distances;
    /// How each group was reached.
    std::vector<Step> m_steps;
    std::vector<int> m_open;
    std::vector<std::pair<int, double>> m_passed;
    /// The length of the cheapest whole path so far.
    double m_exit = forbidden;
    Step m_lastStep{};
};

} // namespace

AssignmentSolution solveAssignment(const Assignment& assignment, const Limits& limits)
{
    PathSearch search(assignment);
    for (int row = 0; row + 1 < sizeOf(assignment.starts); ++row) {
        if (row % 32 == 31)
            limits.throwIfReached();
        if (!search.augment(row))
            return {{}, {}, search.obstacle(row)};
    }
    return search.solution();
}

Assignment assignmentOf(const Model& model, const Constraint& constraint, std::span<const Fixing> fixings,
                        std::vector<int>& numbers)
{
    Assignment assignment;
    std::map<int, int> groupOfNumber{{-1, -1}};
    std::vector<int> startOf(model.variableCount(), -1);
    for (int position = 0; position < sizeOf(constraint.scope); ++position) {
        startOf[constraint.scope[position]] = assignment.starts.back();
        for (Label label = 0; label < model.labelCount(constraint.scope[position]); ++label) {
            const auto [entry, isNew] = groupOfNumber.try_emplace(constraint.groupOf(position, label), sizeOf(numbers));
            if (isNew)
                numbers.push_back(entry->first);
            assignment.addOption(entry->second, 0);
        }
        assignment.endRow();
    }
    assignment.groupCount = sizeOf(numbers);
    const auto forbidWhere = [&](int variable, auto isOut) {
        for (Label label = 0; startOf[variable] >= 0 && label < model.labelCount(variable); ++label)
            if (isOut(label))
                assignment.costs[startOf[variable] + label] = forbidden;
    };
    for (const Fixing& fixing : fixings)
        forbidWhere(fixing.variable, [&](Label label) { return !fixing.allows(label); });
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (model.scope(factor).size() == 1)
            forbidWhere(model.scope(factor)[0],
                        [&](Label label) { return model.function(factor)(std::array{label}) == forbidden; });
    return assignment;
}

} // namespace tightrope
