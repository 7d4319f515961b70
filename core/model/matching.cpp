#include "core/model/matching.h"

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

struct Entry {
    Label row;
    Label column;
    double cost;
};

/// Repeated entries add up.
CostFunction tableOf(Shape shape, std::vector<Entry>& entries)
{
    if (6.0 * sizeOf(entries) >= entryCount(shape)) {
        std::vector<double> values(static_cast<std::size_t>(entryCount(shape)));
        for (const Entry& entry : entries)
            values[static_cast<std::size_t>(entry.row) * shape[1] + entry.column] += entry.cost;
        return {std::move(shape), DenseCosts{std::move(values)}};
    }
    std::sort(entries.begin(), entries.end(),
              [](const Entry& a, const Entry& b) { return std::pair(a.row, a.column) < std::pair(b.row, b.column); });
    SparseCosts costs;
    costs.values.reserve(entries.size());
    costs.tuples.reserve(2 * entries.size());
    const Entry* previous = nullptr;
    for (const Entry& entry : entries) {
        if (!previous || previous->row != entry.row || previous->column != entry.column) {
            costs.tuples.insert(costs.tuples.end(), {entry.row, entry.column});
            costs.values.push_back(0);
        }
        costs.values.back() += entry.cost;
        previous = &entry;
    }
    return {std::move(shape), std::move(costs)};
}

void nameLabels(Model& model)
{
    for (const std::vector<int>& points : model.rightPoints->ofLabels) {
        std::vector<std::string>& names = model.labelNames.emplace_back();
        // A file may list one pair of points twice.
        std::map<int, int> uses;
        for (const int point : points)
            names.push_back("r" + std::to_string(point) + (++uses[point] > 1 ? "_" + std::to_string(uses[point]) : ""));
        names.emplace_back("unmatched");
    }
}

/// Makes the tables of clashes alone, which left points with the same candidates share.
class Clashes
{
public:
    explicit Clashes(Model& model)
        : m_model(model)
        , m_points(*model.rightPoints)
        , m_sortsAt(m_points.count)
    {
        std::map<std::vector<int>, int> sorts;
        for (int left = 0; left < model.variableCount(); ++left) {
            const auto [entry, isNew] = sorts.try_emplace(m_points.ofLabels[left], sizeOf(m_lefts));
            m_sortOf.push_back(entry->second);
            for (Label label = 0; isNew && label < sizeOf(entry->first); ++label)
                m_sortsAt[entry->first[label]].emplace_back(entry->second, label);
            (isNew ? m_lefts.emplace_back() : m_lefts[entry->second]).push_back(left);
        }
    }

    /// Finds the later left points that it clashes with.
    std::vector<int> turnTo(int left)
    {
        if (left == 0 || m_sortOf[left] != m_sortOf[left - 1]) {
            m_tables.clear();
            for (Label label = 0; label < sizeOf(m_points.ofLabels[left]); ++label)
                for (const auto& [sort, rival] : m_sortsAt[m_points.of(left, label)])
                    if (m_lefts[sort].back() > left)
                        m_tables[sort].entries.push_back({label, rival, forbidden});
        }
        std::vector<int> rivals;
        for (const auto& [sort, table] : m_tables)
            rivals.insert(rivals.end(), std::ranges::upper_bound(m_lefts[sort], left), m_lefts[sort].end());
        return rivals;
    }

    /// Of the present left point with a later one.
    std::span<const Entry> entriesWith(int other) const
    {
        const auto found = m_tables.find(m_sortOf[other]);
        return found == m_tables.end() ? std::span<const Entry>() : found->second.entries;
    }

    int functionOn(const std::array<int, 2>& scope)
    {
        Table& table = m_tables.at(m_sortOf[scope[1]]);
        if (table.function < 0)
            table.function = m_model.addFunction(tableOf(m_model.shapeOf(scope), table.entries));
        return table.function;
    }

private:
    struct Table {
        std::vector<Entry> entries;
        int function = -1;
    };

    Model& m_model;
    const RightPoints& m_points;
    std::vector<int> m_sortOf;
    std::vector<std::vector<int>> m_lefts;
    /// For each right point, the sorts that have it, with their label for it.
    std::vector<std::vector<std::pair<int, Label>>> m_sortsAt;
    /// By the other's sort.
    std::map<int, Table> m_tables;
};

} // namespace

Constraint rightPointsDiffer(const RightPoints& points)
{
    Constraint constraint{Constraint::Kind::AllDifferent, indicesBelow(sizeOf(points.ofLabels))};
    for (const std::vector<int>& ofLabels : points.ofLabels)
        constraint.numbers.emplace_back(ofLabels.begin(), ofLabels.end()).push_back(-1);
    return constraint;
}

Model toModel(const Matching& matching)
{
    const auto& candidates = matching.candidates;
    std::vector<std::vector<int>> ofLeft(matching.leftCount);

    Labeling labelOf;
    for (int id = 0; id < sizeOf(candidates); ++id) {
        labelOf.push_back(sizeOf(ofLeft[candidates[id].left]));
        ofLeft[candidates[id].left].push_back(id);
    }
    std::vector<std::vector<int>> pairsOfLeft(matching.leftCount);
    for (int index = 0; index < sizeOf(matching.pairs); ++index) {
        const auto& pair = matching.pairs[index];
        pairsOfLeft[std::min(candidates[pair.first].left, candidates[pair.second].left)].push_back(index);
    }

    Model model;
    model.positions = matching.leftPositions;
    model.rightPoints = {{}, matching.rightCount, matching.rightPositions};
    for (const auto& ids : ofLeft) {
        for (int& id : model.rightPoints->ofLabels.emplace_back(ids))
            id = candidates[id].right;
        std::vector<double> costs(ids.size() + 1);
        std::transform(ids.begin(), ids.end(), costs.begin(), [&](int id) { return candidates[id].cost; });
        const int variable = model.addVariable(sizeOf(costs));
        model.addFactor({{model.labelCount(variable)}, DenseCosts{std::move(costs)}}, std::array{variable});
    }

    std::vector<std::vector<Entry>> entriesWith(matching.leftCount);
    Clashes clashes(model);
    Constraint oneToOne = rightPointsDiffer(*model.rightPoints);
    for (int left = 0; left < matching.leftCount; ++left) {
        std::vector<int> neighbours = clashes.turnTo(left);
        const auto add = [&](int own, int other, double cost) {
            const int neighbour = candidates[other].left;
            if (neighbour <= left)
                return;
            if (entriesWith[neighbour].empty())
                neighbours.push_back(neighbour);
            entriesWith[neighbour].push_back({labelOf[own], labelOf[other], cost});
        };
        for (const int index : pairsOfLeft[left]) {
            const auto& pair = matching.pairs[index];
            if (candidates[pair.first].left == left)
                add(pair.first, pair.second, pair.cost);
            else
                add(pair.second, pair.first, pair.cost);
        }
        std::ranges::sort(neighbours);
        neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
        for (const int neighbour : neighbours) {
            const std::array scope{left, neighbour};
            const auto clashing = clashes.entriesWith(neighbour);
            if (!clashing.empty())
                oneToOne.factors.push_back(model.factorCount());
            std::vector<Entry>& entries = entriesWith[neighbour];
            if (entries.empty()) {
                model.addFactor(clashes.functionOn(scope), scope);
                continue;
            }
            entries.insert(entries.end(), clashing.begin(), clashing.end());
            model.addFactor(tableOf(model.shapeOf(scope), entries), scope);
            entries.clear();
        }
    }
    model.noteConstraint(std::move(oneToOne));
    nameLabels(model);
    return model;
}

std::optional<Labeling> anyMatching(const Model& model, std::span<const Fixing> fixings)
{
    std::vector<int> numbers;
    Assignment assignment = assignmentOf(model, rightPointsDiffer(*model.rightPoints), fixings, numbers);
    // Points stay unmatched where they may, since a pair of candidates can be forbidden too.
    for (int option = 0; option < sizeOf(assignment.costs); ++option)
        assignment.costs[option] += assignment.groups[option] < 0 ? 0 : 1;
    AssignmentSolution solution = solveAssignment(assignment, Limits());
    return solution.obstacle ? std::nullopt : std::optional(std::move(solution.choices));
}

} // namespace tightrope
