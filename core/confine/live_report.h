#pragma once

#include "core/confine/run_state.h"
#include "core/dual/storage/subproblem.h"
#include "core/support/sum.h"

#include <mutex>

// The parts of B are searched apart, each with its own labeling and bound. Watchers want the whole model's, and before
// the searches end. This joins the parts' news and hands it to the run's Progress. Pricing a labeling takes a pass over
// the model, so that waits until enough work has been done to pay for it. Counting work keeps a run reproducible.
namespace tightrope
{

class LiveReport
{
public:
    /// `whole` has labels for the parts to start from. `rest` and `bounds` add up to a bound on the model; with a rest
    /// of minus infinity, only labelings are passed on.
    LiveReport(const RunState& run, Labeling whole, const Sum& rest, const std::vector<double>& bounds);

    /// Searches one part. Several threads may call it at once.
    SearchResult search(const ExactSolver& solver, int part, const Subproblem& problem, SearchRequest request);
    /// Passes a branch of a part's search on, in the model's terms.
    void showBranch(int part, const Reduction& reduction, Branch branch);
    /// With each part's best labels so far.
    Labeling labeling();

private:
    struct Part {
        double bound;
        double energy = forbidden;
        double reportedWork = 0;
    };

    void takeLabeling(Part& part, const Subproblem& problem, const Labeling& labels, double energy);
    void takeWork(double work, double workPerLabeling);
    double total() const;

    const RunState& m_run;
    std::mutex m_mutex;
    Labeling m_whole;
    Sum m_rest;
    std::vector<Part> m_parts;
    bool m_hasNewLabels = false;
    double m_workSinceLabels = 0;
    double m_workSinceBound = 0;
};

} // namespace tightrope
