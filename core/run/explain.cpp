#include "core/run/explain.h"

#include "core/dual/storage/from_model.h"
#include "core/exact/lp_solver.h"
#include "core/model/local_polytope.h"
#include "core/run/judge.h"
#include "core/run/proxy.h"
#include "core/run/solve.h"
#include "core/worker/worker.h"

#include <algorithm>
#include <array>

namespace tightrope
{
namespace
{

/// Clp takes some seconds on the first number of columns, and about one on the second.
constexpr double maxWholeColumns = 4e5;
constexpr double maxQuickColumns = 6e4;
constexpr int maxDiagnosedRegions = 500;
/// For each ascent of the quick diagnosis.
constexpr double quickAscentWork = 2e9;

/// The work for finding cycles, and for the simplex method on the whole LP and again on all regions.
struct Budgets {
    double cycles;
    double simplex;
};
constexpr Budgets quickBudgets{2e9, 4e9};
constexpr Budgets fullBudgets{1.5e10, 6e10};

bool isPlain(const Result& result)
{
    return result.dual && !result.dual->graph().isTightened;
}

int quickIterations(const Options& options, const Result& result)
{
    return static_cast<int>(
        std::min<double>(options.lpIterations, quickAscentWork / (1 + result.dual->graph().work())));
}

/// The steps of a diagnosis. They throw Stopped at a limit, and leave the explanation as far as it has come.
class Diagnosis
{
public:
    Diagnosis(const Model& model, const CostFrame& frame, const Options& options, const Result& solved,
              Explanation& explanation, Budgets budgets, double seconds, const std::stop_token& stop)
        : m_model(model)
        , m_options(options)
        , m_solved(solved)
        , m_explanation(explanation)
        , m_judge(model, frame, solved, explanation)
        , m_budgets(budgets)
        , m_seconds(seconds)
        , m_stop(stop)
        , m_limits(stop, seconds, options.memoryLimit)
    {
    }

    void runQuickly(const std::function<void()>& onUpdate)
    {
        // The removed labels of partial optimality make its dual stronger than the LP.
        const bool isTheLps = isPlain(m_solved) && m_options.method != Method::Popt;
        const int iterations = quickIterations(m_options, m_solved);
        if (isTheLps)
            m_judge.considerBound(m_explanation.dualBound);
        // These two search before the LP has had its say.
        const bool isUnsettled =
            (m_options.method == Method::Auto || m_options.method == Method::Direct) && !isInfeasible();
        const bool hadDoubts = m_solved.hardNodes > 0 || m_solved.cyclesUsed > 0;
        if (isUnsettled && (hadDoubts || !isTheLps) && localPolytopeSize(m_model) <= maxQuickColumns)
            return runFully(iterations, onUpdate);
        Result own = withSoundDual(m_solved);
        if ((isUnsettled && hadDoubts) || m_solved.cyclesUsed > 0) {
            own = ascend(messagesOf(m_solved), iterations, !isTheLps);
            // What tightening decides may be where the paper's LP is loose, so the run's own doubts get a look too.
            Flags doubts = own.partition;
            for (const int node : isTheLps ? std::vector<int>() : flaggedIndices(m_solved.doubts))
                doubts[node] = true;
            takeRegions(own, doubts, isTheLps);
        }
        onUpdate();
        const auto plain =
            isTheLps ? own.dual : std::make_shared<const Dual>(makeDual(m_model, m_options.fixings, {}, m_limits));
        // Where no cost has to move, as in a puzzle, the LP's first bound is already its best.
        if (!isTheLps) {
            m_judge.considerBound(plain->bound());
            onUpdate();
        }
        findCauses(*plain, *own.dual);
        if (!m_judge.hasDecided() && lpSize(plain->graph()) <= maxQuickColumns)
            solveWholeLp(*plain);
        onUpdate();
        if (m_explanation.verdict == Verdict::Tight)
            return;
        const bool hasGap = m_explanation.attribution.gap > 1e3 * tolerance();
        if (!isTheLps && !hasGap) {
            own = ascend(nullptr, iterations, false);
            m_judge.considerBound(surveyRun(own, m_limits).dualBound);
        }
        findCycles(own.dual);
    }

    void runFully(int iterations, const std::function<void()>& onUpdate)
    {
        Result ascent = ascend(isPlain(m_solved) && m_options.method != Method::Popt ? messagesOf(m_solved) : nullptr,
                               iterations, false);
        Flags doubts = ascent.partition;
        takeRegions(ascent, doubts, true);
        // Whoever asks for few iterations wants to see what those leave.
        const bool mayTrustLp = m_options.lpIterations >= Options().lpIterations && !isInfeasible();
        const bool isSmall = lpSize(ascent.dual->graph()) <= maxWholeColumns;
        // A bound that meets a labeling is the LP's value, with no need for the simplex method.
        const bool isSolved = m_explanation.verdict == Verdict::Tight && !isInfeasible();
        if (isSolved && isSmall) {
            m_explanation.lpValue = m_solved.energy;
            m_trustsExactLp = mayTrustLp;
        }
        const LpSolution exact = isSmall && !isSolved ? solveWholeLp(*ascent.dual) : LpSolution();
        if (exact.status == LpSolution::Status::Optimal && !isInfeasible()) {
            // A stalled ascent leaves nodes in doubt that the LP decides, so it goes on from the LP's own optimum.
            m_trustsExactLp = mayTrustLp;
            if (m_trustsExactLp && exact.value - m_explanation.dualBound > tolerance()) {
                ascent = ascend(std::make_shared<const Reparametrization>(exact.messages), iterations, false);
                doubts = ascent.partition;
                if (ascent.dual->bound() < m_exact->bound() - tolerance())
                    ascent.dual = m_exact;
            }
            // So that each fractional patch lies in one region.
            for (int node = 0; node < sizeOf(m_solved.labeling); ++node)
                if (exact.weights[node][m_solved.labeling[node]] < 1 - lpTolerance)
                    doubts[node] = true;
            takeRegions(ascent, doubts, true);
        }
        findCauses(*ascent.dual, *ascent.dual);
        onUpdate();
        findCycles(ascent.dual);
    }

private:
    double tolerance() const { return m_judge.tolerance(); }
    bool isInfeasible() const { return m_solved.status == Status::Infeasible; }

    static std::shared_ptr<const Reparametrization> messagesOf(const Result& result)
    {
        return std::make_shared<const Reparametrization>(reparametrizationOf(*result.dual));
    }

    /// A run that was stopped in the middle of a sweep may have left tables negative and minima stale.
    Result withSoundDual(Result result) const
    {
        if (wasCutShort(result.status)) {
            auto dual = std::make_shared<Dual>(*result.dual);
            dual->normalize(m_limits);
            result.dual = std::move(dual);
        }
        return result;
    }

    /// An ascent without search, with the labeling that is to be explained.
    Result ascend(std::shared_ptr<const Reparametrization> from, int iterations, bool tightens) const
    {
        Options relaxed = m_options;
        relaxed.method = Method::Lp;
        relaxed.addsCliques = tightens;
        relaxed.wantsLpBound = true;
        relaxed.tighten = Tighten::Off;
        relaxed.cycles.clear();
        relaxed.warmStart = std::move(from);
        relaxed.lpIterations = iterations;
        relaxed.timeLimit = std::max(0.0, m_seconds - m_limits.seconds()) / 2;
        relaxed.gap = relaxed.relativeGap = 0;
        Result ascent = solve(m_model, relaxed, nullptr, m_stop);
        if (!ascent.dual || m_stop.stop_requested())
            throw Stopped();
        ascent.labeling = m_solved.labeling;
        ascent.energy = m_solved.energy;
        return withSoundDual(std::move(ascent));
    }

    void takeRegions(const Result& ascent, Flags doubts, bool isTheLps)
    {
        Explanation survey = surveyRun(ascent, m_limits);
        m_explanation.dualBound = survey.dualBound;
        m_explanation.isOfTightenedLp = survey.isOfTightenedLp;
        const Attribution& attribution = m_explanation.attribution = std::move(survey.attribution);
        if (isTheLps)
            m_judge.considerBound(survey.dualBound);
        // Where the labeling pays more than the bound, the LP has chosen otherwise.
        for (int node = 0; node < sizeOf(doubts); ++node)
            if (attribution.nodeGaps[node] > 1e-3 * attribution.gap + tolerance())
                doubts[node] = true;
        if (!isInfeasible())
            m_explanation.regions = rankRegions(*ascent.dual, doubts, attribution);
    }

    /// One LP that kills the worker is no reason to skip the others, but a second failure is.
    void withWorker(const std::function<void()>& work)
    {
        try {
            if (m_workerFailures < 2)
                work();
        } catch (const BackendFailure& failure) {
            if (m_workerFailures++ == 0)
                m_explanation.warnings.push_back(failure.what() + std::string("; going on without that exact LP"));
        } catch (const std::bad_alloc&) {
            throw Stopped();
        }
    }

    void findCycles(const std::shared_ptr<const Dual>& ascended)
    {
        // Beside a gap of this size, multipliers would have no digits left.
        constexpr double largestGap = 1e12;
        if (m_explanation.verdict == Verdict::Tight || m_options.search.without.contains("cycles")
            || !(m_solved.energy - ascended->bound() < largestGap))
            return;
        m_explanation.cycleDual = ascended;
        m_explanation.frustration =
            findFrustration(m_model, *ascended, m_solved.labeling, m_budgets.cycles, m_limits, m_explanation.warnings);
        assignCycles(m_explanation.regions, m_explanation.frustration.cycles);
        m_judge.considerProof(m_explanation.frustration.tightenedBound);
        // No fractional point of a region needs a labeling to explain it, once it lies below that bound.
        for (Region& region : m_explanation.regions)
            if (region.cause == Cause::Undecided && m_explanation.verdict == Verdict::Loose
                && m_solved.energy - region.saving < m_explanation.frustration.tightenedBound - tolerance())
                region.cause = Cause::Loose;
        m_limits.throwIfReached();
    }

    LpSolution solveWholeLp(const Dual& dual)
    {
        LpSolution solution;
        double budget = m_budgets.simplex;
        withWorker([&] { solution = solveLp(dual, budget, *m_workers.borrow(), m_limits); });
        if (solution.status == LpSolution::Status::Infeasible && isInfeasible())
            m_judge.considerBound(forbidden);
        if (solution.status != LpSolution::Status::Optimal)
            return solution;
        m_explanation.lpValue = solution.value;
        Dual exact = dual;
        startFrom(solution.messages, exact, m_limits);
        m_judge.considerBound(exact.bound());
        m_judge.considerPoint(solution.value);
        m_exact = std::make_shared<const Dual>(std::move(exact));
        return solution;
    }

    void findCauses(const Dual& plain, const Dual& ranking)
    {
        auto& regions = m_explanation.regions;
        const RegionSetting setting{plain,       ranking, m_solved.labeling, m_solved.energy - m_solved.lowerBound,
                                    tolerance(), m_limits};
        double budget = m_budgets.simplex;
        for (int rank = 0; rank < std::min(maxDiagnosedRegions, sizeOf(regions)) && m_solved.energy < forbidden;
             ++rank) {
            m_limits.throwIfReached();
            withWorker([&] { diagnose(regions[rank], setting, budget, *m_workers.borrow()); });
            m_judge.considerPoint(m_solved.energy - regions[rank].saving);
            if (m_explanation.isOfTightenedLp && regions[rank].cause == Cause::Loose)
                regions[rank].gap = std::max(regions[rank].gap, regions[rank].saving);
        }
        // A saving within the margin for rounding errors proves nothing.
        for (Region& region : regions)
            if (region.cause == Cause::Loose && m_solved.status == Status::Optimal
                && m_explanation.verdict != Verdict::Loose)
                region.cause = Cause::Undecided;
        std::stable_sort(regions.begin(), regions.end(),
                         [](const Region& a, const Region& b) { return a.gap > b.gap; });
        // With one optimum and no gap, the LP has decided a region, even if no label wins by a margin.
        std::erase_if(regions, [this](const Region& region) {
            return region.cause == Cause::NotConverged
                && (region.gap <= tolerance() || (m_trustsExactLp && m_explanation.verdict == Verdict::Tight));
        });
    }

    const Model& m_model;
    const Options& m_options;
    const Result& m_solved;
    Explanation& m_explanation;
    Judge m_judge;
    Budgets m_budgets;
    double m_seconds;
    std::stop_token m_stop;
    Limits m_limits;
    /// With the messages of the whole LP's optimum, once that is solved.
    std::shared_ptr<const Dual> m_exact;
    bool m_trustsExactLp = false;
    WorkerPool m_workers;
    int m_workerFailures = 0;
};

std::string whatIsMissing(const Result& result)
{
    if (result.status == Status::Infeasible)
        return "There is no labeling. Whether the LP alone shows that is not known.";
    return result.status == Status::Optimal
        ? "Neither a bound of the paper's LP that meets the optimum, nor a fractional point below it, has been found."
        : "The optimum is not proved, and no fractional point below the lower bound has been found.";
}

void diagnoseThrough(const Proxy& proxy, int iterations, Budgets budgets, double seconds, const std::stop_token& stop,
                     Explanation& explanation)
{
    Explanation own;
    own.reason = explanation.reason;
    try {
        Diagnosis(proxy.model, proxy.frame, proxy.options, proxy.solved, own, budgets, seconds, stop)
            .runFully(iterations, [] {});
    } catch (const Stopped&) {
        own.cycleDual = nullptr;
        explanation = proxy.inModelsTerms(std::move(own));
        throw;
    }
    explanation = proxy.inModelsTerms(std::move(own));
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
    explanation.reason = result.dual ? whatIsMissing(result) : "This run has no reparametrization to judge by.";
    if (!result.dual)
        return explanation;
    explanation.isOfTightenedLp = !isPlain(result);
    explanation.attribution = attributeGap(*result.dual, result.labeling, limits);
    // The dual's own minima may be stale, but taking a huge gap from a huge energy would leave no digits.
    const bool gapIsModerate = result.energy < forbidden && explanation.attribution.gap < 1e8;
    explanation.dualBound = gapIsModerate ? result.energy - explanation.attribution.gap : result.dual->bound();
    if (result.status != Status::Infeasible)
        explanation.regions = rankRegions(*result.dual, result.doubts, explanation.attribution);
    return explanation;
}

void diagnoseRun(Explanation& explanation, const Model& model, const Options& options, const Result& result,
                 const std::stop_token& stop, const std::function<void()>& onUpdate)
{
    if (!result.dual)
        return;
    if (const auto proxy = Proxy::of(model, options, result)) {
        diagnoseThrough(*proxy, quickIterations(options, result), quickBudgets, forbidden, stop, explanation);
        return onUpdate();
    }
    Diagnosis(model, {}, options, result, explanation, quickBudgets, forbidden, stop).runQuickly(onUpdate);
}

Explanation explain(const Model& model, const Options& options, const Result& solved, const std::stop_token& stop)
{
    Explanation explanation;
    explanation.reason = whatIsMissing(solved);
    try {
        if (const auto proxy = Proxy::of(model, options, solved))
            diagnoseThrough(*proxy, options.lpIterations, fullBudgets, options.timeLimit, stop, explanation);
        else
            Diagnosis(model, {}, options, solved, explanation, fullBudgets, options.timeLimit, stop)
                .runFully(options.lpIterations, [] {});
    } catch (const Stopped&) {
        explanation.wasCutShort = true;
    } catch (const std::bad_alloc&) {
        explanation.wasCutShort = true;
    }
    return explanation;
}

} // namespace tightrope
