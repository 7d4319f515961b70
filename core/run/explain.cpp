#include "core/run/explain.h"

#include "core/confine/progress.h"
#include "core/dual/from_model.h"
#include "core/exact/lp_solver.h"
#include "core/io/numbers.h"
#include "core/model/cost_range.h"
#include "core/run/solve.h"

#include <algorithm>
#include <array>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

/// Clp takes some seconds on this many columns.
constexpr double maxWholeColumns = 4e5;
constexpr int maxDiagnosedRegions = 500;

/// Applies the two proofs. Each needs a margin for the rounding errors of costs that cancel.
class Judge
{
public:
    Judge(const Model& model, const Result& solved, Explanation& explanation)
        : m_solved(solved)
        , m_explanation(explanation)
        , m_error(1e-13 * costRange(model).negativeMass)
    {
    }

    void considerBound(double bound)
    {
        if (m_explanation.verdict != Verdict::Undecided)
            return;
        if (bound == forbidden)
            decide(Verdict::Tight, "There is no labeling, and the LP shows that.");
        else if (m_solved.energy < forbidden
                 && m_solved.energy - bound + m_error <= optimalityTolerance(m_solved.energy))
            decide(Verdict::Tight,
                   fmt::format("A dual bound meets the energy {} of a labeling.", formatEnergy(m_solved.energy)));
    }

    void considerPoint(double value)
    {
        if (m_explanation.verdict != Verdict::Undecided
            || !(value + m_error < m_solved.lowerBound - optimalityTolerance(value)))
            return;
        decide(Verdict::Loose,
               m_solved.lowerBound == forbidden
                   ? "There is no labeling, yet the LP has a feasible point."
                   : fmt::format("A fractional point costs {}, and no labeling costs less than {}.",
                                 formatEnergy(value), formatEnergy(m_solved.lowerBound)));
    }

    void diagnoseRegions(const Dual& plain, const Dual& ranking, const Limits& limits)
    {
        auto& regions = m_explanation.regions;
        for (int rank = 0; rank < std::min(maxDiagnosedRegions, sizeOf(regions)) && m_solved.energy < forbidden;
             ++rank) {
            limits.throwIfReached();
            diagnose(regions[rank], plain, ranking, m_solved.labeling, limits);
            considerPoint(m_solved.energy - regions[rank].saving);
        }
    }

private:
    void decide(Verdict verdict, std::string reason)
    {
        m_explanation.verdict = verdict;
        m_explanation.reason = std::move(reason);
    }

    const Result& m_solved;
    Explanation& m_explanation;
    double m_error;
};

/// Also puts in B wherever the LP's point leaves the labeling, so that each fractional patch lies in one region.
void solveWholeLp(const Dual& dual, const Result& solved, Flags& hard, Judge& judge, Explanation& explanation,
                  const Limits& limits)
{
    const LpSolution solution = solveLp(dual, limits);
    if (solution.status == LpSolution::Status::Infeasible && solved.status == Status::Infeasible)
        judge.considerBound(forbidden);
    if (solution.status != LpSolution::Status::Optimal)
        return;
    explanation.lpValue = solution.value;
    Dual exact = dual;
    startFrom(solution.messages, exact, limits);
    judge.considerBound(exact.bound());
    judge.considerPoint(solution.value);
    for (int node = 0; node < sizeOf(solved.labeling); ++node)
        if (solution.weights[node][solved.labeling[node]] < 1 - lpTolerance)
            hard[node] = true;
}

} // namespace

std::string verdictName(Verdict verdict)
{
    constexpr std::array names{"undecided", "tight", "loose"};
    return names.at(static_cast<std::size_t>(verdict));
}

Explanation surveyRun(const Result& result, const Limits& limits)
{
    Explanation explanation;
    explanation.reason = result.dual ? "No dual bound meets the optimum, and no fractional point below it was found."
                                     : "This run has no reparametrization to judge by.";
    if (!result.dual)
        return explanation;
    explanation.attribution = attributeGap(*result.dual, result.labeling, limits);
    // The dual's own minima may be stale, but taking a huge gap from a huge energy would leave no digits.
    const bool gapIsModerate = result.energy < forbidden && explanation.attribution.gap < 1e8;
    explanation.dualBound = gapIsModerate ? result.energy - explanation.attribution.gap : result.dual->bound();
    explanation.regions = rankRegions(*result.dual, result.partition, explanation.attribution);
    return explanation;
}

void diagnoseRun(Explanation& explanation, const Model& model, const Options& options, const Result& result,
                 const Limits& limits)
{
    if (!result.dual)
        return;
    const Graph& graph = result.dual->graph();
    const bool isPlain = options.method == Method::Auto ? graph.members.empty() && graph.highOrder.empty()
                                                        : options.method != Method::Popt;
    Judge judge(model, result, explanation);
    if (isPlain)
        judge.considerBound(explanation.dualBound);
    const auto plain =
        isPlain ? result.dual : std::make_shared<const Dual>(makeDual(model, options.fixings, {}, limits));
    judge.diagnoseRegions(*plain, *result.dual, limits);
}

Explanation explain(const Model& model, const Options& options, const Result& solved, const std::stop_token& stop)
{
    const Limits limits(stop, options.timeLimit, options.memoryLimit);
    Options relaxed = options;
    relaxed.method = Method::Lp;
    relaxed.timeLimit = options.timeLimit / 2;
    relaxed.gap = 0;
    Result ascent = solve(model, relaxed, nullptr, stop);
    ascent.labeling = solved.labeling;
    ascent.energy = solved.energy;

    Explanation explanation = surveyRun(Result(), limits);
    Judge judge(model, solved, explanation);
    try {
        if (!ascent.dual)
            throw Stopped();
        explanation = surveyRun(ascent, limits);
        const Dual& dual = *ascent.dual;
        judge.considerBound(explanation.dualBound);
        Flags hard = ascent.partition;
        // Where the optimum pays more than the bound, the LP has chosen otherwise.
        for (int node = 0; node < dual.nodeCount(); ++node)
            if (explanation.attribution.nodeGaps[node] > 1e-3 * explanation.attribution.gap + 1e-6)
                hard[node] = true;
        if (lpSize(dual.graph()) <= maxWholeColumns)
            solveWholeLp(dual, solved, hard, judge, explanation, limits);
        explanation.regions = rankRegions(dual, hard, explanation.attribution);
        judge.diagnoseRegions(dual, dual, limits);
    } catch (const Stopped&) {
        explanation.wasCutShort = true;
    }
    return explanation;
}

} // namespace tightrope
