#include "core/search/branching/choice.h"

#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

/// What counts as a near-tie, with this gap.
double doubtScale(double gap)
{
    return 0.05 * std::min(gap, 1e3) + 1e-12;
}

/// For each node, the doubts of its neighbours, weighted by the tables between. Those of a higher order count as the
/// mean pair does.
std::vector<double> tensions(const Graph& graph, const std::vector<double>& doubts, double gap)
{
    std::vector<double> tensions(graph.nodeCount());
    double total = 0;
    for (const PairFactor& pair : graph.pairs) {
        const double strength = std::min({graph.tables.strength(pair.table), gap, forbiddenThreshold});
        tensions[pair.first] += strength * doubts[pair.second];
        tensions[pair.second] += strength * doubts[pair.first];
        total += strength;
    }
    const double usual = total > 0 ? total / sizeOf(graph.pairs) : 1;
    for (const HighOrderFactor& factor : graph.highOrder) {
        double doubt = 0;
        for (const int node : factor.scope)
            doubt += doubts[node];
        for (const int node : factor.scope)
            tensions[node] += usual * (doubt - doubts[node]);
    }
    for (double& tension : tensions)
        tension += 0.1 * usual;
    return tensions;
}

/// A clique is as strong as the best bid for it, among the members whose bids come near that.
void addCliqueTensions(const Dual& dual, double gap, std::vector<double>& tensions)
{
    const Graph& graph = dual.graph();
    const double scale = doubtScale(gap);
    for (int index = 0; index < graph.cliqueCount(); ++index) {
        const IndexRange clique = graph.clique(index);
        const double least = dual.cliqueMinimum(index);
        const auto nearness = [&](int member) { return scale / (scale + dual.cliqueMessages[member] - least); };
        double total = 0;
        for (int member = clique.begin; member < clique.end; ++member)
            total += nearness(member);
        for (int member = clique.begin; member < clique.end; ++member)
            tensions[graph.members[member].node] +=
                std::min(-least, gap) * nearness(member) * (total - nearness(member));
    }
}

} // namespace

int chooseNode(const Dual& dual, const Beliefs& beliefs, double gap, const std::function<double(int)>& weightOf)
{
    std::vector<double> doubts(dual.nodeCount());
    std::ranges::transform(beliefs.margins, doubts.begin(),
                           [scale = doubtScale(gap)](double margin) { return scale / (scale + margin); });
    std::vector<double> around = tensions(dual.graph(), doubts, gap);
    addCliqueTensions(dual, gap, around);
    int best = -1;
    double bestScore = -1;
    for (int node = 0; node < dual.nodeCount(); ++node) {
        const int alive = dual.aliveCount(node);
        if (alive < 2)
            continue;
        if (const double score = weightOf(node) * doubts[node] * around[node] / std::sqrt(alive);
            best < 0 || score > bestScore) {
            best = node;
            bestScore = score;
        }
    }
    return best;
}

IndexRange firstChoice(const Dual& dual, int node, Label best, double gap)
{
    if (dual.aliveCount(node) <= tuning::branching::fewLabels)
        return {best, best + 1};
    Workspace space(dual.graph());
    std::vector<double> weights = dual.labelExcesses(node, space);
    const double least = std::ranges::min(weights);
    for (double& weight : weights)
        weight = weight < forbidden ? std::exp((least - weight) / doubtScale(gap)) : 0;
    std::partial_sum(weights.begin(), weights.end(), weights.begin());
    if (weights.back() <= tuning::branching::fewLabels)
        return {best, best + 1};
    const auto middle = static_cast<int>(std::ranges::lower_bound(weights, weights.back() / 2) - weights.begin()) + 1;
    return best < middle ? IndexRange{0, middle} : IndexRange{middle, sizeOf(weights)};
}

} // namespace tightrope
