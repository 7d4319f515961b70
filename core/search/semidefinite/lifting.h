#pragma once

#include "core/dual/tightening/convexity.h"
#include "core/search/dense/dense_problem.h"
#include "core/support/blas.h"
#include "core/support/random.h"

#include <memory>

namespace tightrope
{

/// Where a lifting has come to, as a start for one on fewer choices.
struct LiftedState {
    /// The choices of the whole problem that it was on.
    std::vector<int> sources;
    float penalty = 0;
    /// The rest is for the lifting's own kind to read.
    Matrix<float> values = {};
    std::vector<Convexity::OddCut> cuts = {};
    std::vector<Convexity::Product> products = {};
    double corner = 0;
};

/// Solves the semidefinite relaxation of a dense problem, which *lifts* a labeling x to the matrix x x'. It works in
/// single precision and only proposes: convexBound() says what its multipliers prove.
class Lifting
{
public:
    enum class Advice {
        GoOn,
        Check,         ///< Its multipliers are worth their bound.
        CheckAndSplit, ///< And more steps would gain too little.
        Split,
    };

    virtual ~Lifting() = default;

    /// `bound` is the best that its checks have given. A patient one goes on for longer before it advises a split.
    virtual Advice step(double cutoff, double bound, bool isPatient) = 0;
    /// They leave a convex function if all has gone well. A margin for that costs the bound up to `slack`.
    virtual Convexity multipliers(double slack) = 0;

    /// Of each choice: its weight in the solution, and random weights for a rounding.
    virtual std::vector<double> weights() const = 0;
    virtual std::vector<double> drawWeights(Random& random) const = 0;
    /// From 0 to 1, how far the solution has two choices of different nodes together.
    virtual double together(int first, int second) const = 0;
    /// How much a split of each node promises.
    virtual std::vector<double> splitScores() const = 0;

    virtual LiftedState state() const = 0;
    virtual double work() const = 0;
};

/// For two labels. The problem and the library must outlive it, and `start` may be null.
std::unique_ptr<Lifting> makeCutLifting(const DenseProblem& problem, const LiftedState* start, const Blas& blas);
/// The same for any number of labels.
std::unique_ptr<Lifting> makeLabelLifting(const DenseProblem& problem, const LiftedState* start, const Blas& blas);

/// About what it takes to get a first useful bound.
double firstLiftingWork(int nodes, int choices);

} // namespace tightrope
