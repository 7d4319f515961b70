#pragma once

#include <set>
#include <string>

namespace tightrope
{

/// The techniques of the built-in search. Each keeps the answer exact; the tests switch them one by one.
struct SearchSettings {
    /// Eliminate the narrow parts that branching leaves.
    bool eliminate = true;
    /// Drop labels that another can always replace.
    bool dominance = true;
    /// Merge nodes whose label follows from a neighbour's into that neighbour.
    bool contract = true;
    /// Break dives off, and go on from the least bound.
    bool bestFirst = true;
    /// Minimum cuts: one label against all others, and the LP of a part that pruning has left with two labels.
    bool flow = true;
    /// The names of the techniqueKinds() that are left out.
    std::set<std::string> without = {};
    /// Else only relaxations run, and do not branch.
    bool searches = true;
    /// Else tightening uses only the cycles that it is given.
    bool findsCycles = true;
    /// Else tightening only passes messages.
    bool usesSimplex = true;
    /// Multiplies the lengths of dives and turns and the size of the first tables, so that tests can reach everything
    /// with small models.
    double scale = 1;
};

} // namespace tightrope
