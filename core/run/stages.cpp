#include "core/run/stages.h"

#include "core/exact/careful_search.h"
#include "core/support/numbers.h"

#include <fmt/core.h>

namespace tightrope
{
namespace
{

/// In search nodes: what the exhaustive search may take where `optimal` does not depend on it.
constexpr double optionalSearchBudget = 2e6;

class Stages
{
public:
    Stages(const Options& options, Progress& progress, Reporter& reporter, const Limits& limits,
           const SolveStage& solveStage)
        : m_options(options)
        , m_progress(progress)
        , m_reporter(reporter)
        , m_limits(limits)
        , m_model(progress.model())
        , m_precision(progress.precision())
        , m_solveStage(solveStage)
    {
    }

    bool isOver() const
    {
        const Ledger ledger = m_progress.ledger();
        return ledger.isProved() || ledger.isGapReached();
    }

    void solveWithRisingCap() const
    {
        for (double cap = safeCostRatio * std::max(suitableUnit(m_precision), m_precision.spacing().leastDistance);;
             cap *= safeCostRatio) {
            solve(firstStandIn(m_model, m_precision, cap));
            if (cap >= m_precision.range().widestSpan || m_progress.isDone() || !mayPay(cap))
                return;
        }
    }

    void solveSharply() const
    {
        m_limits.throwIfReached();
        const Ledger ledger = m_progress.ledger();
        const Sum energy = ledger.energy().value() < forbidden ? ledger.energy() : Sum(m_model.energyLimit);
        if (energy.value() == forbidden)
            return;
        const StandIn sharper =
            sharpStandIn(m_model, m_precision, m_options.fixings, {energy, 0, ledger.tolerance() / 8}, m_limits);
        if (sharper.frame.blurAt(energy) < ledger.frame().blurAt(energy) / 2)
            solve(sharper);
    }

    void finishCarefully() const
    {
        m_limits.throwIfReached();
        const bool isOptional = m_progress.ledger().keepsPromise();
        if (!isOptional)
            m_reporter.warn("beside costs this large, rounding errors could hide a better labeling, so the proof needs "
                            "a slow search at higher precision");
        if (searchCarefully(
                m_model, m_options.fixings, m_progress.ledger().energy(), isOptional ? optionalSearchBudget : forbidden,
                [this](const Labeling& labeling) { m_progress.offer(labeling); }, m_limits))
            return m_progress.closeGap();
        m_progress.settleForPromise();
        const Ledger ledger = m_progress.ledger();
        m_reporter.warn(
            fmt::format("beside the model's largest costs, energies within {:.2g} of each other are not told apart",
                        ledger.energy() - ledger.bound()));
    }

private:
    void solve(const StandIn& standIn) const
    {
        m_progress.setFrame(standIn.frame);
        m_solveStage(standIn);
    }

    /// Whether the optimum may pay a cost that the cap has cut. Without a search, only the bound can hint at that.
    bool mayPay(double cap) const
    {
        const Ledger ledger = m_progress.ledger();
        return m_options.method == Method::Lp ? m_precision.heightOf(ledger.bound()) > cap / 100
                                              : m_precision.heightOf(ledger.energy()) >= cap / 2;
    }

    const Options& m_options;
    Progress& m_progress;
    Reporter& m_reporter;
    const Limits& m_limits;
    const Model& m_model;
    const Precision& m_precision;
    const SolveStage& m_solveStage;
};

} // namespace

void solveInStages(const Options& options, Progress& progress, Reporter& reporter, const Limits& limits,
                   const SolveStage& solveStage)
{
    const Stages stages(options, progress, reporter, limits, solveStage);
    stages.solveWithRisingCap();
    if (options.method == Method::Lp)
        return;
    if (!stages.isOver())
        stages.solveSharply();
    if (!stages.isOver())
        stages.finishCarefully();
}

} // namespace tightrope
