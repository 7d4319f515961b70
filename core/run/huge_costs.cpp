#include "core/run/huge_costs.h"

#include "core/exact/careful_search.h"
#include "core/model/function_algebra.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope
{
namespace
{

/// The ratio of costs that doubles hold with digits to spare.
constexpr double safeRatio = 1e8;
/// Beyond this total, a reparametrized cost could pass for forbidden, or fall below lowestCost.
constexpr double largestTotal = -lowestCost / 100;

/// The least that any entry lies above its function's minimum.
double smallestStep(const Model& model)
{
    double smallest = forbidden;
    for (const CostFunction& function : model.functions()) {
        const double minimum = function.summary().minimum;
        SparseCosts costs = function.listed();
        costs.values.push_back(costs.fallback);
        for (const double cost : costs.values)
            if (cost > minimum)
                smallest = std::min(smallest, cost - minimum);
    }
    return smallest;
}

/// No allowed cost lies more than `cap` above its function's minimum.
Model withCappedCosts(const Model& model, double cap)
{
    Model capped = mapFunctions(model, [cap](const CostFunction& function) {
        const CostFunction::Summary summary = function.summary();
        const double highest = summary.minimum + cap;
        const auto cut = [highest](double cost) { return cost < forbidden ? std::min(cost, highest) : cost; };
        return summary.maximum > highest ? mapCosts(function, cut) : function;
    });
    capped.energyLimit = model.energyLimit;
    return capped;
}

/// Passes a scaled stage's news on to the run's own progress.
struct Relay : Observer {
    Relay(Progress& run, double unit)
        : run(run)
        , unit(unit)
    {
    }

    void onEvent(double /*seconds*/, const Event& event) override
    {
        if (const auto* done = std::get_if<WorkDone>(&event))
            run.addWork(done->work - std::exchange(work, done->work));
        if (!stage || !std::holds_alternative<BoundsImproved>(event))
            return;
        if (stage->energy() < forbidden)
            run.offer(stage->labeling());
        run.raiseExactBound(unit * stage->lowerBound());
    }

    Progress& run;
    double unit;
    const Progress* stage = nullptr;
    double work = 0;
};

class Stages
{
public:
    Stages(const Options& options, Limits& limits, Progress& progress, const SolveStage& solveStage)
        : m_options(options)
        , m_limits(limits)
        , m_progress(progress)
        , m_solveStage(solveStage)
    {
    }

    void solveWithRisingCap() const
    {
        const Model& model = m_progress.model();
        const CostRange& range = m_progress.range();
        double cap = range.widestSpan > safeRatio ? safeRatio * std::max(1.0, smallestStep(model)) : forbidden;
        for (; cap < range.widestSpan; cap *= safeRatio) {
            const Model capped = withCappedCosts(model, cap);
            solveInRange(capped, costRange(capped));
            if (m_progress.isDone() || !mayPay(cap))
                return;
        }
        solveInRange(model, range);
    }

    void finishCarefully() const
    {
        m_limits.throwIfReached();
        m_progress.warn("beside costs this large, rounding errors could hide a better labeling, so the proof needs a "
                        "slow search at higher precision");
        searchCarefully(
            m_progress.model(), m_options.fixings, m_progress.energy(),
            [this](const Labeling& labeling) { m_progress.offer(labeling); }, m_limits);
        m_progress.raiseExactBound(forbidden);
    }

private:
    /// Whether the optimum may pay a cost that the cap has cut. Without a search, only the bound can hint at that.
    bool mayPay(double cap) const
    {
        const double lowest = m_progress.range().lowest;
        return m_options.method == Method::Lp ? m_progress.lowerBound() > lowest + cap / 100
                                              : m_progress.energy() >= lowest + cap / 2;
    }

    void solveInRange(const Model& model, const CostRange& range) const
    {
        const double total = range.highest + 2 * range.negativeMass;
        if (total > largestTotal && total < forbidden)
            solveInUnitsOf(std::exp2(std::ceil(std::log2(total / largestTotal))), model);
        else
            m_solveStage(model, 1, m_progress);
    }

    /// A power of two scales without error. The stage has a progress of its own, and no timeline.
    void solveInUnitsOf(double unit, const Model& model) const
    {
        Model scaled = mapFunctions(model, [unit](const CostFunction& function) {
            return mapCosts(function, [unit](double cost) { return cost / unit; });
        });
        scaled.energyLimit = model.energyLimit / unit;
        Relay relay(m_progress, unit);
        Progress stage(scaled, m_options.fixings, {m_options.gap / unit, m_options.relativeGap}, &relay, m_limits);
        relay.stage = &stage;
        if (m_progress.energy() < forbidden)
            stage.offer(m_progress.labeling());
        try {
            m_solveStage(scaled, unit, stage);
        } catch (...) {
            m_progress.takeOutcome(stage, unit);
            throw;
        }
        m_progress.takeOutcome(stage, unit);
    }

    const Options& m_options;
    Limits& m_limits;
    Progress& m_progress;
    const SolveStage& m_solveStage;
};

} // namespace

void solveInSafeStages(const Options& options, Limits& limits, Progress& progress, const SolveStage& solveStage)
{
    const Stages stages(options, limits, progress, solveStage);
    stages.solveWithRisingCap();
    if (options.method != Method::Lp && !progress.isDone())
        stages.finishCarefully();
}

} // namespace tightrope
