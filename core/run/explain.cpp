#include "core/run/explain.h"

#include "core/analysis/overuse_gains.h"
#include "core/analysis/semidefinite_rung.h"
#include "core/dual/storage/from_model.h"
#include "core/dual/storage/reparametrization.h"
#include "core/run/lp_inquiry.h"
#include "core/run/proxy.h"
#include "core/search/constraints/constraint_relaxation.h"

#include <algorithm>
#include <array>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

/// Beside a gap of this size, multipliers would have no digits left.
constexpr double largestGap = 1e12;

/// The steps of a diagnosis. They throw Stopped at a limit, and leave the explanation as far as it has come.
class Diagnosis
{
public:
    Diagnosis(const Subject& subject, const Allowance& allowance, Explanation& explanation)
        : m_subject(subject)
        , m_options(subject.options)
        , m_solved(subject.solved)
        , m_budgets(allowance.budgets)
        , m_explanation(explanation)
        , m_lp(subject, allowance, explanation)
    {
    }

    void run(const std::function<void()>& onRegions)
    {
        const Stopwatch watch;
        Result ascent = solveLp(ownDual(), m_budgets.ascent);
        // Whoever asks for few iterations wants to see what those leave.
        m_explanation.hasOptimalDual =
            m_lp.optimalDual() && m_options.lpIterations >= Options().lpIterations && !m_subject.isInfeasible();
        if (m_explanation.hasOptimalDual && m_lp.optimalDual() != ascent.dual) {
            // The simplex method leaves ties that need not be, which an ascent from its optimum takes apart.
            const auto& exact = m_lp.optimalDual();
            ascent = m_lp.ascend(exact.get(), iterationsFor(tuning::diagnosis::settlingAscent), false);
            if (ascent.dual->bound() < exact->bound() - tolerance())
                ascent.dual = exact;
        }
        takeRegions(ascent);
        m_explanation.ladder = {{"lp", std::max(m_explanation.dualBound, m_explanation.lpValue), watch.seconds()}};

        findCauses(*ascent.dual);
        if (m_explanation.lpPoint)
            m_explanation.overuses = findOveruses(m_subject.model, *m_explanation.lpPoint);
        onRegions();
        m_strongestDual = ascent.dual;
        climb("constraints", [&] { return boundWithConstraints(*ascent.dual); });
        climb("cycles", [&] { return findCycles(ascent.dual); });
        climb("semidefinite", [&] { return liftToAMatrix(); });
        if (std::ranges::count(m_explanation.regions, Cause::Ties, &Region::cause) > 0
            && m_explanation.verdict == Verdict::Tight)
            m_explanation.hasOtherOptima = true;
        else
            m_lp.lookForOtherOptima();
    }

    void runForVerdict(const Dual* similar)
    {
        std::shared_ptr<const Dual> dual = ownDual() && !wasCutShort(m_solved.status) ? m_solved.dual : nullptr;
        if (!dual && similar) {
            Dual warm = makeDual(m_subject.model, m_options.fixings, {.normalizes = false}, m_lp.limits());
            startFrom(reparametrizationOf(*similar), warm, m_lp.limits(), largestForeignMessage);
            dual = std::make_shared<const Dual>(std::move(warm));
        }
        if (dual) {
            m_lp.judge().considerBound(m_explanation.dualBound = dual->bound());
            m_lp.solveExactly(dual);
        }
        if (!m_lp.optimalDual() && !m_lp.judge().hasDecided()) {
            dual = solveLp(dual.get(), m_budgets.ascent).dual;
            if (!m_lp.judge().hasDecided())
                findCauses(*dual);
        }
        m_explanation.cycleDual = m_lp.optimalDual() ? m_lp.optimalDual() : dual;
    }

private:
    double tolerance() { return m_lp.judge().tolerance(); }

    /// The run's, if it is one of the paper's LP. The removed labels of partial optimality make it stronger than that.
    const Dual* ownDual() const
    {
        return hasPlainDual(m_solved) && m_options.method != Method::Popt ? m_solved.dual.get() : nullptr;
    }

    /// How many iterations on the paper's LP take about this much work.
    int iterationsFor(double work)
    {
        if (m_iterationWork == 0)
            m_iterationWork = 1
                + (ownDual() ? ownDual()->graph().work()
                             : makeDual(m_subject.model, {}, {}, m_lp.limits()).graph().work());
        return static_cast<int>(std::min<double>(m_options.lpIterations,
                                                 std::max(tuning::diagnosis::leastIterations, work / m_iterationWork)));
    }

    /// A brief ascent mostly leaves little for the simplex method. If not, it goes on for this much work.
    Result solveLp(const Dual* from, double work)
    {
        const int first = iterationsFor(tuning::diagnosis::briefAscent);
        Result ascent = ascendAndSolve(from, first);
        if (const int more = iterationsFor(work) - first; !m_lp.optimalDual() && ascent.iterations >= first && more > 0)
            return ascendAndSolve(ascent.dual.get(), more);
        return ascent;
    }

    Result ascendAndSolve(const Dual* from, int iterations)
    {
        Result ascent = m_lp.ascend(from, iterations, false);
        takeRegions(ascent);
        m_lp.solveExactly(ascent.dual);
        return ascent;
    }

    void takeRegions(const Result& ascent)
    {
        const Attribution& attribution = m_explanation.attribution =
            attributeGap(*ascent.dual, ascent.labeling, m_lp.limits());
        // The dual's own minima may be stale, but taking a huge gap from a huge energy would leave no digits.
        const bool gapIsModerate = ascent.energy < forbidden && attribution.gap < 1e8;
        m_explanation.dualBound = gapIsModerate ? ascent.energy - attribution.gap : ascent.dual->bound();
        m_lp.judge().considerBound(m_explanation.dualBound);
        Flags doubts = ascent.partition;
        const LpPoint* point = m_solved.labeling.empty() ? nullptr : m_explanation.lpPoint.get();
        for (int node = 0; node < sizeOf(doubts); ++node) {
            // B also has the neighbours of a tied node. An optimal dual can tell them apart. Any other knows only that
            // where the labeling pays more than the bound, the LP has chosen otherwise.
            doubts[node] = m_explanation.hasOptimalDual
                ? attribution.margins[node] <= tolerance()
                : doubts[node] || attribution.nodeGaps[node] > 1e-3 * attribution.gap + tolerance();
            doubts[node] = doubts[node] || (point && point->leaves(m_solved.labeling, node));
        }
        if (!m_subject.isInfeasible())
            m_explanation.regions = rankRegions(*ascent.dual, doubts, attribution);
    }

    /// `boundOf` gives nothing if the relaxation does not apply.
    void climb(const std::string& relaxation, const std::function<std::optional<double>()>& boundOf)
    {
        if (m_explanation.verdict == Verdict::Tight || m_options.search.without.contains(relaxation))
            return;
        const Stopwatch watch;
        if (const auto bound = boundOf())
            m_explanation.ladder.push_back({relaxation, *bound, watch.seconds()});
        m_lp.limits().throwIfReached();
    }

    std::optional<double> boundWithConstraints(const Dual& plain)
    {
        const bool hasLooked = m_solved.dual && m_options.method == Method::Auto;
        const auto hasAny = [](const Dual& dual) { return dual.graph().isTightened || leadsWithConstraints(dual); };
        if (!(hasLooked ? hasAny(*m_solved.dual)
                        : hasAny(makeDual(m_subject.model, {}, {.tighten = true}, m_lp.limits()))))
            return std::nullopt;
        const Result ascent = m_lp.ascend(hasLooked ? m_solved.dual.get() : &plain,
                                          iterationsFor(tuning::diagnosis::settlingAscent), true);
        const double bound = std::max(ascent.dual->bound(),
                                      !ascent.tightening                     ? -forbidden
                                          : ascent.status == Status::Optimal ? ascent.lowerBound
                                                                             : ascent.tightening->bound);
        m_lp.judge().considerProof(bound);
        m_strongestDual = ascent.dual;

        Flags doubts(plain.nodeCount());
        for (const Region& region : m_explanation.regions)
            for (const int node : region.nodes)
                doubts[node] = true;
        m_lp.withWorkers([&](WorkerPool& workers) {
            measureGains(m_explanation.overuses,
                         {plain, doubts, m_solved.energy, m_budgets.rung, workers, m_lp.limits()});
        });
        return bound;
    }

    std::optional<double> findCycles(const std::shared_ptr<const Dual>& ascended)
    {
        if (!(m_solved.energy - ascended->bound() < largestGap))
            return std::nullopt;
        m_explanation.cycleDual = ascended;
        m_explanation.frustration = findFrustration(m_subject.model, *ascended, m_solved.labeling, m_budgets.rung,
                                                    m_lp.limits(), m_explanation.warnings);
        const double bound = m_explanation.frustration.tightenedBound;
        assignCycles(m_explanation.regions, m_explanation.frustration.cycles);
        m_lp.judge().considerProof(bound);
        // No fractional point of a region needs a labeling to explain it, once it lies below that bound.
        for (Region& region : m_explanation.regions)
            if (region.cause == Cause::Undecided && m_explanation.verdict == Verdict::Loose
                && m_solved.energy - region.saving < bound - tolerance())
                region.cause = Cause::Loose;
        return bound;
    }

    std::optional<double> liftToAMatrix()
    {
        const double gap = m_solved.energy - std::ranges::max(m_explanation.ladder, {}, &Rung::bound).bound;
        if (gap <= tolerance() || !(gap < largestGap))
            return std::nullopt;
        const auto rung = climbSemidefiniteRung(*m_strongestDual, m_solved.labeling, m_budgets.rung, m_lp.limits(),
                                                m_explanation.warnings);
        if (!rung)
            return std::nullopt;
        m_explanation.agreement = rung->agreement;
        m_lp.judge().considerProof(rung->bound);
        return rung->bound;
    }

    void findCauses(const Dual& plain)
    {
        auto& regions = m_explanation.regions;
        const RegionSetting setting{plain, m_solved.labeling, m_solved.energy - m_solved.lowerBound, tolerance(),
                                    m_lp.limits()};
        if (m_explanation.lpPoint && m_solved.energy < forbidden)
            adoptPoint(regions, m_subject.model, *m_explanation.lpPoint, m_solved.labeling, setting.gap + tolerance());
        double budget = m_budgets.simplex;
        for (int rank = 0;
             rank < std::min(tuning::diagnosis::maxRegions, sizeOf(regions)) && m_solved.energy < forbidden; ++rank) {
            m_lp.limits().throwIfReached();
            if (regions[rank].cause == Cause::Undecided)
                m_lp.withWorker([&](Worker& worker) { diagnose(regions[rank], setting, budget, worker); });
            m_lp.judge().considerPoint(m_solved.energy - regions[rank].saving);
        }
        // A saving within the margin for rounding errors proves nothing.
        for (Region& region : regions)
            if (region.cause == Cause::Loose && m_solved.status == Status::Optimal
                && m_explanation.verdict != Verdict::Loose)
                region.cause = Cause::Undecided;

        // With one optimum and no gap, the LP has decided a region, even if no label wins by a margin.
        std::erase_if(regions, [this](const Region& region) {
            return region.cause == Cause::NotConverged
                && (region.gap <= tolerance()
                    || (m_explanation.hasOptimalDual && m_explanation.verdict == Verdict::Tight));
        });
    }

    const Subject& m_subject;
    const Options& m_options;
    const Result& m_solved;
    tuning::diagnosis::Budgets m_budgets;
    Explanation& m_explanation;
    LpInquiry m_lp;
    double m_iterationWork = 0;
    /// The paper's, or one with the constraints.
    std::shared_ptr<const Dual> m_strongestDual;
};

std::string whatIsMissing(const Result& result)
{
    if (result.status == Status::Infeasible)
        return "There is no labeling. Whether the LP alone shows that is not known.";
    return result.status == Status::Optimal
        ? "Neither a bound of the paper's LP that meets the optimum, nor a fractional point below it, has been found."
        : "The optimum is not proved, and no fractional point below the lower bound has been found.";
}

/// Takes the steps on the model, or on its proxy if it needs one. They are told which.
void takeSteps(const Model& model, const Options& options, const Result& solved, const Allowance& allowance,
               Explanation& explanation, const std::function<void(Diagnosis&, bool isProxy)>& steps)
{
    Precision precision(model);
    const auto proxy = Proxy::of(model, precision, options, solved);
    if (proxy)
        precision = Precision(proxy->model);
    const Subject subject = proxy ? Subject{proxy->model, precision, proxy->frame, options, proxy->solved}
                                  : Subject{model, precision, {}, options, solved};
    Explanation own;
    own.reason = explanation.reason;
    Diagnosis diagnosis(subject, allowance, proxy ? own : explanation);
    try {
        steps(diagnosis, proxy.has_value());
    } catch (const Stopped&) {
        own.cycleDual = nullptr;
        if (proxy)
            explanation = proxy->inModelsTerms(std::move(own));
        throw;
    }
    if (proxy)
        explanation = proxy->inModelsTerms(std::move(own));
}

/// A limit ends the work, and leaves what it has found.
void untilLimit(Explanation& explanation, const std::function<void()>& work)
{
    try {
        work();
    } catch (const Stopped&) {
        explanation.wasCutShort = true;
    } catch (const std::bad_alloc&) {
        explanation.wasCutShort = true;
    }
}

/// Says what was found in the model's own terms and constraints, which a proxy lacks, and tops the ladder.
void conclude(Explanation& explanation, const Model& model, const Result& solved, double seconds)
{
    const LpPoint* point = explanation.lpPoint.get();
    const Labeling labeling = solved.energy < forbidden ? solved.labeling : Labeling();
    const TermIndex terms(model);
    explanation.terms = splitGap(model, terms, indicesBelow(model.factorCount()), labeling, point);
    if (point && explanation.overuses.empty())
        explanation.overuses = findOveruses(model, *point);
    if (point && !labeling.empty())
        splitGaps(explanation.regions, model, terms, *point, labeling, explanation.hasOptimalDual);

    if (explanation.ladder.empty())
        explanation.ladder.push_back({"lp", std::max(explanation.dualBound, explanation.lpValue), seconds});
    explanation.ladder.push_back({"search", solved.status == Status::Optimal ? solved.energy : solved.lowerBound,
                                  solved.dualSeconds + solved.exactSeconds});
    // Rounding errors may lift a bound that meets the optimum a little above it.
    for (double best = -forbidden; Rung & rung : explanation.ladder)
        best = rung.bound = std::max(best, std::min(rung.bound, solved.energy));
}

Explanation runDiagnosis(const Model& model, const Options& options, const Result& solved, const Allowance& allowance,
                         const std::function<void(Explanation)>& onRegions)
{
    Explanation explanation;
    explanation.reason = whatIsMissing(solved);
    const Stopwatch watch;
    const auto concluded = [&](Explanation own) {
        conclude(own, model, solved, watch.seconds());
        return own;
    };
    untilLimit(explanation, [&] {
        takeSteps(model, options, solved, allowance, explanation, [&](Diagnosis& diagnosis, bool isProxy) {
            diagnosis.run([&] {
                if (onRegions && !isProxy)
                    onRegions(concluded(explanation));
            });
        });
    });
    return concluded(std::move(explanation));
}

} // namespace

std::string verdictName(Verdict verdict)
{
    constexpr std::array names{"undecided", "tight", "loose"};
    return names.at(static_cast<std::size_t>(verdict));
}

std::string describeDenseGap(const Explanation& explanation, const Result& solved)
{
    const auto rung = std::ranges::find(explanation.ladder, "semidefinite", &Rung::relaxation);
    if (rung == explanation.ladder.end() || std::prev(rung)->relaxation != "cycles")
        return {};
    const double lp = explanation.ladder[0].bound;
    const double gap = solved.energy - lp;
    const std::vector<Cycle>& cycles = explanation.frustration.cycles;
    const double best = cycles.empty() ? 0 : cycles[0].gain;
    if (rung->bound <= std::prev(rung)->bound || best > tuning::diagnosis::blamelessShare * gap)
        return {};
    // Rounded down, so that 100% is all.
    const auto percent = [gap](double gain) { return fmt::format("{:g}%", std::floor(1000 * gain / gap + 1e-3) / 10); };
    return fmt::format("No few cycles are to blame here: {}. The semidefinite relaxation sees all nodes at once, and "
                       "closes {}.",
                       cycles.empty() ? "none was found that raises the bound"
                                      : fmt::format("the best closes {} of the LP gap, and all {} that were found {}",
                                                    percent(best), cycles.size(),
                                                    percent(explanation.frustration.tightenedBound - lp)),
                       percent(rung->bound - lp));
}

Explanation diagnoseRun(const Model& model, const Options& options, const Result& result, const std::stop_token& stop,
                        const std::function<void(Explanation)>& onRegions)
{
    return runDiagnosis(model, options, result, {tuning::diagnosis::quick, forbidden, stop}, onRegions);
}

LpVerdict judgeRun(const Model& model, const Options& options, const Result& result, const Dual* similar,
                   const std::stop_token& stop)
{
    Explanation explanation;
    untilLimit(explanation, [&] {
        takeSteps(model, options, result, {tuning::diagnosis::quick, options.timeLimit, stop}, explanation,
                  [&](Diagnosis& diagnosis, bool isProxy) { diagnosis.runForVerdict(isProxy ? nullptr : similar); });
    });
    return {explanation.verdict, std::max(explanation.dualBound, explanation.lpValue), explanation.cycleDual};
}

Explanation explain(const Model& model, const Options& options, const Result& solved, const std::stop_token& stop)
{
    return runDiagnosis(model, options, solved, {tuning::diagnosis::full, options.timeLimit, stop}, {});
}

} // namespace tightrope
