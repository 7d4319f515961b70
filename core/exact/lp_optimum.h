#pragma once

#include "core/dual/storage/dual.h"
#include "core/model/lp_point.h"

#include <optional>

// The exact optimum of an LP that is far too large for the simplex method, from a dual that is nearly optimal.
//
// Clp gets the LP on a few labels, at first only those of a good labeling, and its prices are carried back into the
// dual. If the labels that were left out can then all be kept from looking cheaper, the dual proves the point optimal
// for the whole LP. Otherwise those labels join, and it is solved again.
namespace tightrope
{

class Worker;

/// What the simplex method may be given. Its work comes off the budget.
struct LpEffort {
    double maxColumns;
    double budget;
    Worker& worker;
    const Limits& limits;
};

struct LpOptimum {
    /// The cheapest that was found.
    std::optional<LpPoint> point;
    double cost = forbidden;
    /// Null unless the point is optimal. Its bound is then the point's cost.
    std::shared_ptr<const Dual> dual;
    bool isInfeasible = false;
};

/// The dual is one of the model, without cliques. `labeling` is a good allowed one, or empty. Optimal means within
/// `tolerance`. At a limit it returns what it has. Else it throws as solveLp() does.
LpOptimum findLpOptimum(const Model& model, Dual dual, const Labeling& labeling, double tolerance, LpEffort& effort);

/// Whether the LP has an optimum that differs from `point` in a node's weights or in what a factor costs. The dual is
/// an optimal one of the model, and costs within `tolerance` count as equal. Nothing if the effort does not suffice.
std::optional<bool> hasOtherOptimum(const Model& model, Dual dual, const LpPoint& point, double tolerance,
                                    LpEffort& effort);

} // namespace tightrope
