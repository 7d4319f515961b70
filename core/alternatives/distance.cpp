// Each earlier labeling gets a chain of counters, which runs along the variables and counts those that differ from it,
// up to the distance (Ruffini et al., 2019). With the chains added, the next labeling is an ordinary optimum.
#include "core/alternatives/distance.h"

#include "core/dual/storage/to_model.h"

#include <algorithm>

namespace tightrope
{

namespace
{

/// `labels` lists nodes with the labels to differ from. Returns false if there are fewer than `needed`.
bool addCounters(Model& model, const Changes& labels, int needed)
{
    if (needed <= 0 || needed > sizeOf(labels))
        return needed <= 0;
    // A counter has labels only for the counts that can be reached, and from which the last can be.
    const auto countsAfter = [&](int steps) {
        return IndexRange{std::max(0, needed - (sizeOf(labels) - steps)), std::min(steps, needed) + 1};
    };
    int counter = model.addVariable(1);
    for (int step = 0; step < sizeOf(labels); ++step) {
        const auto [node, avoided] = labels[step];
        const IndexRange before = countsAfter(step);
        const IndexRange after = countsAfter(step + 1);
        SparseCosts allowed{forbidden, {}, {}};
        for (Label label = 0; label < model.labelCount(node); ++label) {
            for (int count = before.begin; count < before.end; ++count) {
                if (const int next = std::min(needed, count + (label != avoided ? 1 : 0)); next >= after.begin) {
                    allowed.tuples.insert(allowed.tuples.end(), {label, count - before.begin, next - after.begin});
                    allowed.values.push_back(0);
                }
            }
        }
        const std::array scope{node, counter, model.addVariable(after.size())};
        model.addFactor({model.shapeOf(scope), std::move(allowed)}, scope);
        counter = scope[2];
    }
    return true;
}

} // namespace

int distanceBetween(const Changes& first, const Changes& second)
{
    Changes different;
    std::ranges::set_symmetric_difference(first, second, std::back_inserter(different));
    return static_cast<int>(
        std::unique(different.begin(), different.end(), [](const auto& a, const auto& b) { return a.first == b.first; })
        - different.begin());
}

std::optional<Changes> bestAtDistance(Vicinity& vicinity, const Subproblem& piece, double cutoff,
                                      const std::vector<Alternative>& earlier, int distance)
{
    const Reduction& reduction = piece.reduction;
    Model model = toModel(piece.dual, false, vicinity.limits());
    for (const Alternative& other : earlier) {
        const Labeling labeling = withChanges(vicinity.optimum(), other.changes);
        int certain = 0;
        for (const auto& [variable, label] : other.changes)
            certain += std::ranges::binary_search(reduction.nodes, variable) ? 0 : 1;
        Changes avoided;
        for (int node = 0; node < sizeOf(reduction.nodes); ++node) {
            if (const Label own = reduction.findLabel(node, labeling[reduction.nodes[node]]); own >= 0)
                avoided.emplace_back(node, own);
            else
                ++certain;
        }
        if (!addCounters(model, avoided, distance - certain))
            return std::nullopt;
    }
    const auto best = vicinity.bestBelow(std::move(model), cutoff);
    return best ? std::optional(vicinity.changesOf(reduction, *best)) : std::nullopt;
}

} // namespace tightrope
