#include "core/alternatives/vicinity.h"

#include "core/dual/ascent/sweep.h"
#include "core/dual/storage/from_model.h"
#include "core/dual/storage/structure.h"
#include "core/dual/storage/to_model.h"
#include "core/exact/builtin_solver.h"
#include "core/run/solve.h"
#include "core/run/stand_ins.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace tightrope
{

namespace
{

constexpr double secondsPerBeat = 0.2;

} // namespace

Vicinity::Vicinity(const SolvedModel& solved)
    : m_solved(solved)
    , m_limits(solved.stop, solved.options.timeLimit, solved.options.memoryLimit)
    , m_precision(solved.model)
    , m_total(solved.model.total(optimum()))
    , m_blur(std::max(m_precision.tolerance(m_total), m_precision.stepAt(m_total)) / 8)
    , m_noise(std::min(m_precision.tolerance(m_total) / 100, 1e-2 * m_precision.ownFrame().blurAt(m_total)))
    , m_frame(m_precision.ownFrame())
    , m_factorsOf(solved.model.variableCount())
    , m_scratch(optimum())
{
    const Model& model = solved.model;
    const CostRange& range = m_precision.range();
    m_lastCutoff = cutoffAbove((1 + 1e-9) * range.spans);
    if (model.energyLimit < forbidden)
        m_lastCutoff = std::min(m_lastCutoff, cutoffAbove(Sum(model.energyLimit) - m_total));
    for (int factor = 0; factor < model.factorCount(); ++factor)
        for (const int variable : model.scope(factor))
            m_factorsOf[variable].push_back(factor);
    // Partial optimality removes labels that other labelings use.
    if (solved.result.dual && solved.options.method != Method::Popt && range.widestSpan <= safeCostRatio
        && suitableUnit(m_precision) == 1 && m_frame.blurAt(m_total) <= m_blur) {
        m_whole = solved.result.dual;
        m_wholeReach = forbidden;
        m_blur = m_frame.blurAt(m_total);
    }
}

// A stand-in that reaches further has a larger unit, so this grows faster than the rounding allowance does.
double Vicinity::blurAt(double excess) const
{
    return m_blur + 4 * roundingShare * std::abs(excess);
}

double Vicinity::stepAt(double excess) const
{
    const double step = m_precision.stepAt(m_total + excess);
    return 3 * blurAt(excess) < step ? step : 0;
}

double Vicinity::slackAt(double excess) const
{
    const double step = stepAt(excess);
    return step > 0 ? step - std::max(step / 100, blurAt(excess))
                    : std::max(m_precision.tolerance(m_total + excess) / 4, 2 * blurAt(excess));
}

double Vicinity::cutoffAbove(double excess) const
{
    const double step = stepAt(excess);
    // An excess of three steps of 0.1 may come out a little below 0.3.
    const double nudge = m_precision.spacing().hasExactStep() ? 0 : 1e-3;
    return step > 0 ? step * (std::floor(excess / step + nudge) + 1) - slackAt(excess) : excess + slackAt(excess);
}

double Vicinity::cutoffFor(double excess) const
{
    return excess < m_lastCutoff ? std::min(m_lastCutoff, cutoffAbove(excess)) : m_lastCutoff;
}

double Vicinity::excessAt(double cutoff) const
{
    if (cutoff >= m_lastCutoff || cutoff <= 0)
        return cutoff >= m_lastCutoff ? forbidden : 0;
    const double step = stepAt(cutoff);
    return step > 0 ? step * std::ceil(cutoff / step) : cutoff;
}

// A first pass far above the answers would price small differences beside huge costs.
double Vicinity::firstExcess(double guess) const
{
    return std::max(std::min(guess, 1e4 * suitableUnit(m_precision)), 8 * m_blur);
}

double Vicinity::doubtAt(double excess) const
{
    const CostSpacing& spacing = m_precision.spacing();
    const bool isExact = spacing.hasExactStep() && m_precision.heightOf(m_total + excess) < spacing.reach;
    return isExact && stepAt(excess) == 0 ? slackAt(excess) : 0;
}

bool Vicinity::isReliable() const
{
    return stepAt(0) > 0
        || 2 * m_blur <= std::min(m_precision.promisedGap(m_total), m_precision.spacing().usualDistance);
}

Status Vicinity::reasonToStop() const
{
    return statusAt(m_limits.reached() ? m_limits.reason() : StopReason::Time);
}

Price Vicinity::price(const Changes& changes)
{
    std::vector<int> factors;
    for (const auto& [variable, label] : changes) {
        m_scratch[variable] = label;
        factors.insert(factors.end(), m_factorsOf[variable].begin(), m_factorsOf[variable].end());
    }
    std::ranges::sort(factors);
    factors.erase(std::unique(factors.begin(), factors.end()), factors.end());
    Sum total = m_total;
    for (const int factor : factors) {
        total += m_solved.model.factorCost(factor, m_scratch);
        total += -m_solved.model.factorCost(factor, optimum());
    }
    for (const auto& [variable, label] : changes)
        m_scratch[variable] = optimum()[variable];
    return total.value() < m_solved.model.energyLimit ? Price{total - m_total, total.value()}
                                                      : Price{forbidden, forbidden};
}

Changes Vicinity::changesOf(const Reduction& reduction, const Labeling& labeling) const
{
    Changes changes = reduction.decided;
    for (int node = 0; node < sizeOf(reduction.nodes); ++node)
        if (const Label label = reduction.labelsOf(node)[labeling[node]]; label != optimum()[reduction.nodes[node]])
            changes.emplace_back(reduction.nodes[node], label);
    std::ranges::sort(changes);
    return changes;
}

Label Vicinity::bestSingleChange(int variable)
{
    const Subproblem alone = conditionOn(wholeDual(0), std::array{variable}, optimum());
    Label best = -1;
    double least = forbidden;
    for (int index = 0; index < sizeOf(alone.reduction.labels); ++index) {
        if (const Label label = alone.reduction.labels[index];
            label != optimum()[variable] && alone.dual.unary(0)[index] < least) {
            best = label;
            least = alone.dual.unary(0)[index];
        }
    }
    return best;
}

const Dual& Vicinity::wholeDual(double cutoff)
{
    if (cutoff <= m_wholeReach)
        return *m_whole;
    const double reach = std::max(100 * cutoff, 1e10 * m_blur);
    const StandIn standIn =
        sharpStandIn(m_solved.model, m_precision, m_solved.options.fixings, {m_total, reach, blurAt(cutoff)}, m_limits);
    m_frame = standIn.frame;
    if (!m_whole)
        m_blur = std::max(m_blur, m_frame.blurAt(m_total));
    Dual dual = makeDual(*standIn.changed, m_solved.options.fixings, {.tighten = true}, m_limits);
    Beliefs beliefs(dual.nodeCount());
    for (int iteration = 0; iteration < 10; ++iteration)
        iterate(dual, dual.graph().sweepOrder(), {}, beliefs, m_limits);
    m_whole = std::make_shared<const Dual>(std::move(dual));
    m_wholeReach = reach;
    return *m_whole;
}

std::optional<Subproblem> Vicinity::pieceBelow(double cutoff)
{
    const Dual& whole = wholeDual(cutoff);
    return reduce(whole, Reduction::identity(whole.graph().labelCounts), cutoff);
}

Subproblem Vicinity::narrow(const Dual& dual, const Reduction& reduction, std::span<const int> nodes) const
{
    Subproblem piece = cutOut(dual, nodes);
    piece.dual.constant += dual.constant;
    piece.reduction = reduction.then(piece.reduction);
    std::erase_if(piece.reduction.decided,
                  [this](const auto& fixed) { return fixed.second == optimum()[fixed.first]; });
    return piece;
}

std::optional<Subproblem> Vicinity::reduce(Dual dual, const Reduction& reduction, double cutoff) const
{
    cutoff = valueOf(cutoff);
    Subproblem piece{std::move(dual), reduction};
    piece.dual.witness.clear();
    const auto shrink = [&] { piece = narrow(piece.dual, piece.reduction, indicesBelow(piece.dual.nodeCount())); };
    const auto isWorthShrinking = [&] {
        return workAfterCutting(piece.dual) < tuning::alternatives::cutBelowShare * piece.dual.graph().work();
    };
    for (int iteration = 0; iteration < tuning::alternatives::maxIterations && piece.dual.nodeCount() > 0;
         ++iteration) {
        const double before = piece.dual.bound();
        Beliefs beliefs(piece.dual.nodeCount());
        if (before < cutoff)
            iterate(piece.dual, piece.dual.graph().sweepOrder(), {.cutoff = cutoff}, beliefs, m_limits);
        if (piece.dual.bound() >= cutoff)
            return std::nullopt;
        if (isWorthShrinking())
            shrink();
        else if (piece.dual.bound() - before < tuning::alternatives::leastGain * (cutoff - before))
            break;
    }
    shrink();
    return piece.dual.bound() < cutoff ? std::optional(std::move(piece)) : std::nullopt;
}

std::vector<Subproblem> Vicinity::split(Subproblem piece) const
{
    const auto groups = connectedGroups(piece.dual, Flags(piece.dual.nodeCount(), 1));
    std::vector<Subproblem> parts;
    if (groups.size() == 1) {
        parts.push_back(std::move(piece));
        return parts;
    }
    for (const std::vector<int>& group : groups) {
        Subproblem& part = parts.emplace_back(narrow(piece.dual, piece.reduction, group));
        part.dual.constant = 0;
        part.dual.constant = valueOf(0) - part.dual.energy(part.reduction.project(optimum()));
    }
    return parts;
}

std::optional<Labeling> Vicinity::bestBelow(const Dual& dual, double cutoff)
{
    if (m_beat && m_limits.seconds() > m_lastBeat + secondsPerBeat) {
        m_beat();
        m_lastBeat = m_limits.seconds();
    }
    const SearchRequest request{.cutoff = valueOf(cutoff),
                                .slack = std::min(slackAt(cutoff), slackAt(0)) / m_frame.unit,
                                .budget = tuning::alternatives::patientWork
                                    + tuning::alternatives::patientIterations * dual.graph().work()};
    SearchResult result = BuiltinSolver(m_solved.options.search).solve(dual, request, m_limits);
    m_limits.throwIfReached();
    if (!result.complete)
        return bestBelow(toModel(dual, false, m_limits), cutoff);
    return result.energy < request.cutoff ? std::optional(std::move(result.labeling)) : std::nullopt;
}

std::optional<Labeling> Vicinity::bestBelow(Model model, double cutoff)
{
    model.energyLimit = valueOf(cutoff);
    Options options;
    options.finestGap = slackAt(0) / m_frame.unit;
    options.exact = "builtin";
    options.search.without = m_solved.options.search.without;
    options.threads = m_solved.options.threads;
    options.memoryLimit = m_solved.options.memoryLimit;
    options.timeLimit = std::max(0.0, m_solved.options.timeLimit - m_limits.seconds());
    Result result = solve(model, options, nullptr, m_solved.stop);
    if (result.status == Status::MemoryLimit)
        m_limits.reportOutOfMemory();
    if (result.status != Status::Optimal && result.status != Status::Infeasible)
        throw Stopped();
    return result.status == Status::Optimal ? std::optional(std::move(result.labeling)) : std::nullopt;
}

} // namespace tightrope
