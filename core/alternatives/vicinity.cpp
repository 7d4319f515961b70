#include "core/alternatives/vicinity.h"

#include "core/confine/progress.h"
#include "core/dual/ascent/sweep.h"
#include "core/dual/storage/from_model.h"
#include "core/dual/storage/structure.h"
#include "core/dual/storage/to_model.h"
#include "core/exact/builtin_solver.h"
#include "core/model/editing.h"
#include "core/run/solve.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace tightrope
{

namespace
{

/// With whole costs, a cutoff lies this far below the first energy that it keeps out.
constexpr double wholeSlack = 0.99;
/// Beside costs that span more, messages lose the small ones.
constexpr double widestSafeSpan = 1e8;
/// A piece is rebuilt once pruning would leave less than this share of its work.
constexpr double cutBelowShare = 0.6;
/// Messages are passed for as long as an iteration closes this share of the room below the cutoff.
constexpr double leastGain = 0.02;
constexpr int maxIterations = 50;
/// A search that needs more work, and more iterations' worth of it, gets the whole solver with its cycles.
constexpr double patientWork = 3e7;
constexpr double patientIterations = 300;
constexpr double secondsPerBeat = 0.2;

Embedding identityOn(const Graph& graph)
{
    Embedding embedding;
    embedding.nodes = indicesBelow(graph.nodeCount());
    for (const int labels : graph.labelCounts) {
        for (Label label = 0; label < labels; ++label)
            embedding.labels.push_back(label);
        embedding.labelStarts.push_back(sizeOf(embedding.labels));
    }
    return embedding;
}

} // namespace

Vicinity::Vicinity(const SolvedModel& solved)
    : m_solved(solved)
    , m_limits(solved.stop, solved.options.timeLimit, solved.options.memoryLimit)
    , m_range(costRange(solved.model))
    , m_lastCutoff(m_range.highest + 1 + 1e-8 * (std::abs(m_range.highest) + m_range.negativeMass))
    , m_factorsOf(solved.model.variableCount())
    , m_scratch(optimum())
{
    const Model& model = solved.model;
    if (const double limit = model.energyLimit; limit < m_lastCutoff)
        m_lastCutoff = countsInWholeSteps(limit) ? std::ceil(limit) - wholeSlack
                                                 : limit + 1e-9 + 1e-13 * (std::abs(limit) + 2 * m_range.negativeMass);
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        m_total += model.factorCost(factor, optimum());
        for (const int variable : model.scope(factor))
            m_factorsOf[variable].push_back(factor);
    }
    // Partial optimality removes labels that other labelings use.
    if (solved.result.dual && solved.options.method != Method::Popt && m_range.widestSpan <= widestSafeSpan) {
        m_whole = solved.result.dual;
        m_wholeReach = forbidden;
    }
}

bool Vicinity::countsInWholeSteps(double value) const
{
    return m_range.integral && std::abs(value) + std::abs(energy()) + 2 * m_range.negativeMass < 1e10;
}

double Vicinity::slackAt(double value) const
{
    return countsInWholeSteps(value) ? wholeSlack
                                     : optimalityTolerance(std::max(std::abs(value), std::abs(energy()))) / 4;
}

double Vicinity::cutoffFor(double excess) const
{
    const double value = energy() + excess;
    return std::min(m_lastCutoff,
                    countsInWholeSteps(value) ? std::floor(value) + 1 - wholeSlack : value + slackAt(value));
}

double Vicinity::excessAt(double cutoff) const
{
    return cutoff >= m_lastCutoff ? forbidden
                                  : std::max(0.0, (countsInWholeSteps(cutoff) ? std::ceil(cutoff) : cutoff) - energy());
}

bool Vicinity::isReliable() const
{
    return countsInWholeSteps(energy()) || 2e-13 * m_range.negativeMass <= optimalityTolerance(energy());
}

Status Vicinity::reasonToStop() const
{
    const StopReason reason = m_limits.reached() ? m_limits.reason() : StopReason::Time;
    return reason == StopReason::Memory   ? Status::MemoryLimit
        : reason == StopReason::Interrupt ? Status::Interrupted
                                          : Status::TimeLimit;
}

double Vicinity::price(const Changes& changes)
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
    // A tie stays one, whatever the order of the sum has done to its last digits.
    const double value = total.value() - energy() <= std::min(1e-9, 1e-14 * std::max(1.0, std::abs(energy())))
        ? energy()
        : total.value();
    return value < m_solved.model.energyLimit ? value : forbidden;
}

Changes Vicinity::changesOf(const Embedding& embedding, const Labeling& labeling) const
{
    Changes changes = embedding.decided;
    for (int node = 0; node < sizeOf(embedding.nodes); ++node)
        if (const Label label = embedding.labels[embedding.labelStarts[node] + labeling[node]];
            label != optimum()[embedding.nodes[node]])
            changes.emplace_back(embedding.nodes[node], label);
    std::ranges::sort(changes);
    return changes;
}

Label Vicinity::bestSingleChange(int variable)
{
    const Subproblem alone = conditionOn(wholeDual(energy()), std::array{variable}, optimum());
    Label best = -1;
    double least = forbidden;
    for (int index = 0; index < sizeOf(alone.embedding.labels); ++index) {
        if (const Label label = alone.embedding.labels[index];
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
    // Costs far beyond the cutoff are as good as forbidden, and then cannot swallow the small ones.
    const double reach = energy() + std::max({1e6, 100 * (cutoff - energy()), 100 * slackAt(energy())});
    Model model = m_solved.model;
    forbidEntriesReaching(model, reach + 1e-9 * m_range.negativeMass);
    Dual dual = makeDual(model, m_solved.options.fixings, {.tighten = true}, m_limits);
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
    return reduce(whole, identityOn(whole.graph()), cutoff);
}

Subproblem Vicinity::narrow(const Dual& dual, const Embedding& embedding, std::span<const int> nodes) const
{
    Subproblem piece = cutOut(dual, nodes);
    piece.dual.constant += dual.constant;
    Embedding& own = piece.embedding;
    const auto labelOf = [&](int node, Label label) { return embedding.labels[embedding.labelStarts[node] + label]; };
    for (int node = 0; node < sizeOf(own.nodes); ++node) {
        for (int slot = own.labelStarts[node]; slot < own.labelStarts[node + 1]; ++slot)
            own.labels[slot] = labelOf(own.nodes[node], own.labels[slot]);
        own.nodes[node] = embedding.nodes[own.nodes[node]];
    }
    for (const auto& [node, label] : std::exchange(own.decided, embedding.decided))
        if (labelOf(node, label) != optimum()[embedding.nodes[node]])
            own.decided.emplace_back(embedding.nodes[node], labelOf(node, label));
    return piece;
}

std::optional<Subproblem> Vicinity::reduce(Dual dual, const Embedding& embedding, double cutoff) const
{
    Subproblem piece{std::move(dual), embedding};
    piece.dual.witness.clear();
    const auto shrink = [&] { piece = narrow(piece.dual, piece.embedding, indicesBelow(piece.dual.nodeCount())); };
    const auto isWorthShrinking = [&] {
        return workAfterCutting(piece.dual) < cutBelowShare * piece.dual.graph().work();
    };
    for (int iteration = 0; iteration < maxIterations && piece.dual.nodeCount() > 0; ++iteration) {
        const double before = piece.dual.bound();
        Beliefs beliefs(piece.dual.nodeCount());
        if (before < cutoff)
            iterate(piece.dual, piece.dual.graph().sweepOrder(), {.cutoff = cutoff}, beliefs, m_limits);
        if (piece.dual.bound() >= cutoff)
            return std::nullopt;
        if (isWorthShrinking())
            shrink();
        else if (piece.dual.bound() - before < leastGain * (cutoff - before))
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
        Subproblem& part = parts.emplace_back(narrow(piece.dual, piece.embedding, group));
        part.dual.constant = 0;
        part.dual.constant = energy() - part.dual.energy(part.embedding.project(optimum()));
    }
    return parts;
}

std::optional<Labeling> Vicinity::bestBelow(const Dual& dual, double cutoff)
{
    if (m_beat && m_limits.seconds() > m_lastBeat + secondsPerBeat) {
        m_beat();
        m_lastBeat = m_limits.seconds();
    }
    const SearchRequest request{.cutoff = cutoff,
                                .slack = std::min(slackAt(cutoff), slackAt(energy())),
                                .budget = patientWork + patientIterations * dual.graph().work()};
    SearchResult result = BuiltinSolver(m_solved.options.search).solve(dual, request, m_limits);
    m_limits.throwIfReached();
    if (!result.complete)
        return bestBelow(toModel(dual, false, m_limits), cutoff);
    return result.energy < cutoff ? std::optional(std::move(result.labeling)) : std::nullopt;
}

std::optional<Labeling> Vicinity::bestBelow(Model model, double cutoff)
{
    model.energyLimit = cutoff;
    Options options;
    options.exact = "builtin";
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
