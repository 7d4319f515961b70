#pragma once

#include "core/model/model.h"
#include <optional>
#include <span>
#include <vector>

namespace tightrope
{

class Limits;

/// Each row takes one of its options, and no group may be taken twice.
struct Assignment {
    /// An option of the last row. The group -1 is open to all.
    void addOption(int group, double cost)
    {
        groups.push_back(group);
        costs.push_back(cost);
    }
    void endRow() { starts.push_back(static_cast<int>(groups.size())); }

    int groupCount = 0;
    std::vector<int> starts{0};
    std::vector<int> groups = {};
    /// A forbidden option is never taken.
    std::vector<double> costs = {};
};

/// Rows that have fewer groups among them than they are many (Hall 1935). Without any one of them, that is not so.
struct HallSet {
    std::vector<int> rows;
    std::vector<int> groups;
};

struct AssignmentSolution {
    /// Each row's option, counted from its first.
    Labeling choices;
    /// The multipliers: with its group's price added to each option, every row has taken a cheapest one. None is
    /// negative, and a group that is left over is free.
    std::vector<double> prices;
    /// If there is no solution. The other fields then mean nothing.
    std::optional<HallSet> obstacle = {};
};

/// By shortest augmenting paths (Jonker and Volgenant 1987). Throws Stopped at a limit.
AssignmentSolution solveAssignment(const Assignment& assignment, const Limits& limits);

/// An all-different with a row for each variable of its scope, and an option for each label. Those that the fixings or
/// the variable's own costs rule out are forbidden, and the others free. `numbers` gets the number of each group.
Assignment assignmentOf(const Model& model, const Constraint& constraint, std::span<const Fixing> fixings,
                        std::vector<int>& numbers);

} // namespace tightrope
