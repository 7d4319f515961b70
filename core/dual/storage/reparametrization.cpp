#include "core/dual/storage/reparametrization.h"

#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

namespace tightrope
{
namespace
{

bool areLabels(const std::vector<int>& nodes, const std::vector<int>& labels, const std::vector<int>& labelCounts)
{
    return std::equal(nodes.begin(), nodes.end(), labels.begin(), labels.end(), [&](int node, Label label) {
        return node >= 0 && node < sizeOf(labelCounts) && label >= 0 && label < labelCounts[node];
    });
}

/// Whether the sizes cut the items into sorted groups of two or more.
template <class Item>
bool areSortedGroups(const std::vector<int>& sizes, const std::vector<Item>& nodes)
{
    auto begin = nodes.begin();
    for (const int size : sizes) {
        if (size < 2 || size > nodes.end() - begin
            || std::adjacent_find(begin, begin + size, std::greater_equal<>()) != begin + size)
            return false;
        begin += size;
    }
    return begin == nodes.end();
}

} // namespace

void Reparametrization::append(const Reparametrization& more)
{
    using Self = Reparametrization;
    for (const auto list : {&Self::scopeSizes, &Self::scopeNodes, &Self::cliqueSizes, &Self::cliqueNodes,
                            &Self::cliqueLabels, &Self::linearFactors, &Self::removedNodes, &Self::removedLabels})
        (this->*list).insert((this->*list).end(), (more.*list).begin(), (more.*list).end());
    for (const auto list : {&Self::messages, &Self::cliqueMessages, &Self::linearPrices})
        (this->*list).insert((this->*list).end(), (more.*list).begin(), (more.*list).end());
}

double Reparametrization::largestMessage() const
{
    double largest = 0;
    for (const auto* list : {&messages, &cliqueMessages, &linearPrices})
        for (const double message : *list)
            largest = std::max(largest, std::abs(message));
    return largest;
}

void Reparametrization::check(const std::vector<int>& labelCounts) const
{
    const auto areFinite = [](const std::vector<double>& values) {
        return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
    };
    const auto labelsInScopes = [&] {
        return std::accumulate(scopeNodes.begin(), scopeNodes.end(), std::size_t{0},
                               [&](std::size_t sum, int node) { return sum + labelCounts[node]; });
    };
    std::vector<std::pair<int, Label>> members(std::min(cliqueNodes.size(), cliqueLabels.size()));
    std::ranges::transform(cliqueNodes, cliqueLabels, members.begin(),
                           [](int node, Label label) { return std::pair(node, label); });
    if (!areSortedGroups(scopeSizes, scopeNodes) || !areLabels(scopeNodes, Labeling(scopeNodes.size()), labelCounts)
        || labelsInScopes() != messages.size() || !areSortedGroups(cliqueSizes, members)
        || !areLabels(cliqueNodes, cliqueLabels, labelCounts) || cliqueMessages.size() != cliqueNodes.size()
        || !areLabels(removedNodes, removedLabels, labelCounts) || !areFinite(messages) || !areFinite(cliqueMessages)
        || linearPrices.size() != linearFactors.size() || !areFinite(linearPrices)
        || std::set(linearFactors.begin(), linearFactors.end()).size() != linearFactors.size())
        throw InputError("the saved reparametrization does not fit the model");
}

Reparametrization reparametrizationOf(const Dual& dual, std::vector<double> room)
{
    const Graph& graph = dual.graph();
    const auto finite = [](double value) { return std::isfinite(value) ? value : 0; };
    Reparametrization saved;
    room.clear();
    saved.messages = std::move(room);
    saved.messages.reserve(graph.messageSize());
    askForHugePages(saved.messages.data(), graph.messageSize() * sizeof(double));
    saved.scopeSizes.reserve(graph.pairs.size());
    saved.scopeNodes.reserve(2 * graph.pairs.size());
    const auto add = [&](std::span<const int> scope, std::span<const Offset> messages) {
        saved.scopeSizes.push_back(sizeOf(scope));
        saved.scopeNodes.insert(saved.scopeNodes.end(), scope.begin(), scope.end());
        for (int position = 0; position < sizeOf(scope); ++position) {
            const double* message = dual.message(messages[position]);
            const auto added =
                saved.messages.insert(saved.messages.end(), message, message + graph.labelCounts[scope[position]]);
            std::transform(added, saved.messages.end(), added, finite);
        }
    };
    for (const PairFactor& pair : graph.pairs)
        add(std::array{pair.first, pair.second}, std::array{pair.firstMessage, pair.secondMessage});
    for (const HighOrderFactor& factor : graph.highOrder)
        add(factor.scope, factor.messages);
    for (int clique = 0; clique < graph.cliqueCount(); ++clique)
        saved.cliqueSizes.push_back(graph.clique(clique).size());
    for (const Member& member : graph.members) {
        saved.cliqueNodes.push_back(member.node);
        saved.cliqueLabels.push_back(member.label);
    }
    std::transform(dual.cliqueMessages.begin(), dual.cliqueMessages.end(), std::back_inserter(saved.cliqueMessages),
                   finite);
    for (int index = 0; index < sizeOf(graph.linear); ++index) {
        saved.linearFactors.push_back(graph.linear[index].source);
        saved.linearPrices.push_back(dual.linearPrice(index));
    }
    for (int node = 0; node < graph.nodeCount(); ++node) {
        for (Label label = 0; label < graph.labelCounts[node]; ++label) {
            if (!dual.isAlive(node, label)) {
                saved.removedNodes.push_back(node);
                saved.removedLabels.push_back(label);
            }
        }
    }
    return saved;
}

Reparametrization scaled(Reparametrization saved, double factor)
{
    for (std::vector<double>* messages : {&saved.messages, &saved.cliqueMessages, &saved.linearPrices})
        for (double& message : *messages)
            message *= factor;
    return saved;
}

void startFrom(const Reparametrization& saved, Dual& dual, const Limits& limits, double largest)
{
    const Graph& graph = dual.graph();
    saved.check(graph.labelCounts);
    const auto cut = [largest](double value) { return std::clamp(value, -largest, largest); };
    const int* nodes = saved.scopeNodes.data();
    const double* values = saved.messages.data();
    std::vector<Offset> messages;
    for (int scope = 0; scope < sizeOf(saved.scopeSizes); ++scope) {
        const int size = saved.scopeSizes[scope];
        // On the same graph, the pairs come in the same order.
        if (const PairFactor* pair = scope < sizeOf(graph.pairs) ? &graph.pairs[scope] : nullptr;
            pair && size == 2 && nodes[0] == pair->first && nodes[1] == pair->second)
            messages = {pair->firstMessage, pair->secondMessage};
        else
            messages = graph.messagesOf({nodes, nodes + size});
        for (int position = 0; position < size; ++position, values += graph.labelCounts[*nodes++])
            if (!messages.empty())
                std::transform(values, values + graph.labelCounts[*nodes], dual.message(messages[position]), cut);
    }
    if (saved.cliqueMessages.size() == dual.cliqueMessages.size())
        std::transform(saved.cliqueMessages.begin(), saved.cliqueMessages.end(), dual.cliqueMessages.begin(), cut);
    for (int rank = 0; graph.isTightened && rank < sizeOf(saved.linearFactors); ++rank) {
        const auto factor =
            std::ranges::lower_bound(graph.linear, saved.linearFactors[rank], {}, &LinearFactor::source);
        const double price = saved.linearPrices[rank];
        if (factor != graph.linear.end() && factor->source == saved.linearFactors[rank]
            && std::ranges::all_of(factor->costs().coefficients,
                                   [&](double own) { return std::abs(price * own) <= largest; }))
            dual.setLinearPrice(static_cast<int>(factor - graph.linear.begin()), price);
    }
    dual.normalize(limits);
}

} // namespace tightrope
