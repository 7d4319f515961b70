#pragma once

#include "core/dual/tightening/convexity.h"
#include "core/search/dense/dense_problem.h"

namespace tightrope
{

class Limits;

struct ConvexBound {
    /// Minus infinity if the multipliers leave nothing convex.
    double bound = -forbidden;
    /// On the labelings that take each choice. Empty unless asked for, and with no bound.
    std::vector<double> ofChoices = {};
    double work = 0;
};

/// What these multipliers prove, whatever they are. The equations are substituted, and a Cholesky factorization in
/// double precision writes the rest as a constant plus squares. All rounding errors are taken off (Higham 2002, theorem
/// 10.3), and no library takes part. Only the groups must be true. Throws Stopped at a limit.
ConvexBound convexBound(const DenseProblem& problem, const Convexity& multipliers, bool withChoices,
                        const Limits& limits);

} // namespace tightrope
