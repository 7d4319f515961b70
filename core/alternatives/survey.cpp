#include "core/alternatives/survey.h"

#include "core/dual/storage/structure.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{

Survey::Survey(Vicinity& vicinity, std::function<void(const Changes&, Price)> onLabeling)
    : m_vicinity(vicinity)
    , m_onLabeling(std::move(onLabeling))
    , m_known(vicinity.optimum().size())
{
}

Margin Survey::marginOf(int variable) const
{
    const Knowledge& known = m_known[variable];
    const double upper = std::max(0.0, m_vicinity.withoutNoise(known.excess));
    const bool isSettled =
        known.excess < forbidden && std::max(known.steadyBelow, 0.0) >= m_vicinity.cutoffBelow(known.excess);
    return {isSettled ? upper : std::min(upper, m_vicinity.excessAt(known.steadyBelow)), upper, known.label};
}

void Survey::record(const Changes& changes)
{
    const Price price = m_vicinity.price(changes);
    for (const auto& [variable, label] : changes)
        if (Knowledge& known = m_known[variable]; price.excess < known.excess)
            known = {known.steadyBelow, price.excess, label};
    if (m_onLabeling)
        m_onLabeling(changes, price);
}

void Survey::noteSteady(int variable, double cutoff)
{
    m_known[variable].steadyBelow = std::max(m_known[variable].steadyBelow, cutoff);
}

void Survey::noteSteadyOutside(const std::vector<int>& variables, const std::optional<Subproblem>& piece, double cutoff)
{
    for (const int variable : variables)
        if (!piece || !std::ranges::binary_search(piece->reduction.nodes, variable))
            noteSteady(variable, cutoff);
}

std::vector<double> Survey::trySingleChanges(const std::vector<int>& variables)
{
    std::vector<double> excesses;
    for (const int variable : variables) {
        m_vicinity.limits().throwIfReached();
        if (const Label label = m_vicinity.bestSingleChange(variable); label >= 0)
            record({{variable, label}});
        if (const Margin margin = marginOf(variable); margin.upper < forbidden && !margin.isProved())
            excesses.push_back(margin.upper);
    }
    std::ranges::sort(excesses);
    return excesses;
}

std::optional<Subproblem> Survey::pieceBelow(double cutoff)
{
    auto piece = m_vicinity.pieceBelow(cutoff);
    noteSteadyOutside(indicesBelow(sizeOf(m_known)), piece, cutoff);
    return piece;
}

void Survey::settleMargins(const Flags& wanted, double cutoff)
{
    if (auto piece = pieceBelow(cutoff))
        probeAll(
            std::move(*piece), [cutoff] { return cutoff; },
            [&](int variable) { return wanted[variable] && !marginOf(variable).isProved(); });
}

std::optional<Subproblem> Survey::changingPiece(const Cutoff& cutoff)
{
    auto piece = pieceBelow(cutoff());
    if (!piece)
        return piece;
    probeAll(*piece, cutoff, [&](int variable) { return m_known[variable].excess >= cutoff(); });
    const Labeling optimum = piece->reduction.project(m_vicinity.optimum());
    for (int node = 0; node < sizeOf(optimum); ++node)
        if (m_known[piece->reduction.nodes[node]].steadyBelow >= cutoff())
            piece->dual.fix(node, optimum[node]);
    return m_vicinity.reduce(std::move(piece->dual), piece->reduction, cutoff());
}

void Survey::probeAll(Subproblem whole, const Cutoff& cutoff, const Filter& needsProbe)
{
    std::vector<Subproblem> open;
    const auto addParts = [&](Subproblem piece) {
        // Only a cutoff within rounding errors of the optimum can prune it, and then nothing lies between the two.
        if (piece.reduction.project(m_vicinity.optimum()).empty())
            return noteSteadyOutside(piece.reduction.nodes, std::nullopt, cutoff());
        std::ranges::move(m_vicinity.split(std::move(piece)), std::back_inserter(open));
    };
    const auto isOpen = [&](int variable) { return m_known[variable].steadyBelow < cutoff() && needsProbe(variable); };
    addParts(std::move(whole));
    while (!open.empty() && cutoff() > 0) {
        Subproblem part = std::move(open.back());
        open.pop_back();
        if (std::ranges::none_of(part.reduction.nodes, isOpen))
            continue;
        // On its own, a part no longer pays for the others' LP gaps.
        auto piece = m_vicinity.reduce(std::move(part.dual), part.reduction, cutoff());
        noteSteadyOutside(part.reduction.nodes, piece, cutoff());
        if (piece
            && (piece->dual.nodeCount() < sizeOf(part.reduction.nodes) || !probeUntilSmaller(*piece, cutoff, isOpen)))
            addParts(std::move(*piece));
    }
}

/// Returns whether it has got through.
bool Survey::probeUntilSmaller(Subproblem& piece, const Cutoff& cutoff, const Filter& needsProbe)
{
    const Labeling optimum = piece.reduction.project(m_vicinity.optimum());
    if (optimum.empty())
        return false;
    const std::vector<int>& variables = piece.reduction.nodes;
    std::vector<int> order = indicesBelow(sizeOf(variables));
    std::ranges::stable_sort(order, std::greater<>(), [&](int node) { return m_known[variables[node]].excess; });
    for (const int node : order) {
        const Knowledge& known = m_known[variables[node]];
        if (needsProbe(variables[node])) {
            const double bar = std::min(cutoff(), m_vicinity.cutoffBelow(known.excess));
            Dual without = piece.dual;
            without.forbid(node, optimum[node]);
            if (const auto best = m_vicinity.bestBelow(without, bar))
                record(m_vicinity.changesOf(piece.reduction, *best));
            noteSteady(variables[node], std::min(bar, m_vicinity.cutoffBelow(known.excess)));
        }
        if (known.steadyBelow < cutoff())
            continue;
        piece.dual.fix(node, optimum[node]);
        if (workAfterCutting(piece.dual) < tuning::alternatives::rebuildBelowShare * piece.dual.graph().work())
            return false;
    }
    return true;
}

} // namespace tightrope
