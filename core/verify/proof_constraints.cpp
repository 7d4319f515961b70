// The part of the proof checker that deals with cliques and with the prices of linear factors.

#include "core/support/ranges.h"
#include "core/verify/proof.h"
#include "core/verify/rounding_down.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace tightrope
{

// A labeling that the factor allows has price * (sum - limit) <= 0, or at most the penalty that it pays.
void Proof::applyPrice(int factor, double price)
{
    const auto* costs = factor >= 0 && factor < m_model.factorCount()
        ? m_model.function(factor).unweighted().as<LinearCosts>()
        : nullptr;
    if (!costs)
        throw Rejected{fmt::format("a price is given for factor {}, which is not linear", factor)};
    long double limit = price > 0 ? costs->atMost : price < 0 ? costs->atLeast : 0;
    if (std::isinf(limit) || std::abs(price) > m_model.function(factor).weigh(costs->penalty))
        throw Rejected{fmt::format("linear factor {} cannot bear the price {}", factor, price)};
    long double size = 0;
    bool isWhole = true;
    const double* own = costs->coefficients.data();
    for (const int node : m_model.scope(factor)) {
        for (long double& cost : m_unaries[node]) {
            size += std::abs(*own);
            isWhole = isWhole && *own == std::floor(*own);
            addBelow(cost, productBelow(price, *own++));
        }
    }
    // The model forgives a hard factor the rounding of its decimals.
    if (costs->isHard())
        limit += std::copysign(0x1p-51L * size, price);
    if (isWhole && size < 1e15)
        limit = price > 0 ? std::floor(limit) : std::ceil(limit);
    const long double taken = productBelow(-price, limit);
    addBelow(m_constant, taken);
    m_linear.push_back({factor, price, -taken});
}

bool Proof::isStated(const Clique& clique, const std::vector<std::vector<std::pair<int, int>>>& constraintsAt) const
{
    const auto groupIn = [&](int constraint, int member) {
        const auto& places = constraintsAt[m_saved.cliqueNodes[member]];
        const auto place = std::ranges::find(places, constraint, &std::pair<int, int>::first);
        return place == places.end()
            ? -1
            : m_model.constraints()[constraint].groupOf(place->second, m_saved.cliqueLabels[member]);
    };
    return std::ranges::any_of(constraintsAt[m_saved.cliqueNodes[clique.begin]], [&](const auto& place) {
        const int group = groupIn(place.first, clique.begin);
        int member = clique.begin;
        while (group >= 0 && member < clique.end && groupIn(place.first, member) == group)
            ++member;
        return member == clique.end;
    });
}

/// Whether it allows no entry with both of these members.
bool Proof::excludes(const Term& term, int first, int second) const
{
    Labeling labeling(term.scope.size());
    Shape open = m_model.shapeOf(term.scope);
    const auto placeOf = [&](int node) { return std::ranges::lower_bound(term.scope, node) - term.scope.begin(); };
    Labeling held(open.size());
    for (const int member : {first, second}) {
        open[placeOf(m_saved.cliqueNodes[member])] = 1;
        held[placeOf(m_saved.cliqueNodes[member])] = m_saved.cliqueLabels[member];
    }
    const auto labelOf = [&](int node) { return labeling[placeOf(node)] + held[placeOf(node)]; };
    const auto isRemoved = [&](int node) { return m_unaries[node][labelOf(node)] == forbidden; };
    const auto forbids = [&](int factor) {
        Labeling own(m_model.scope(factor).size());
        std::ranges::transform(m_model.scope(factor), own.begin(), labelOf);
        return m_model.function(factor)(own) == forbidden;
    };
    do {
        m_limits.throwIfReached();
        if (std::ranges::none_of(term.scope, isRemoved) && std::ranges::none_of(term.factors, forbids))
            return false;
    } while (nextTuple(labeling, open));
    return true;
}

void Proof::checkCliques() const
{
    if (m_cliques.empty())
        return;
    std::vector<std::vector<std::pair<int, int>>> constraintsAt(m_model.variableCount());
    for (int index = 0; index < sizeOf(m_model.constraints()); ++index)
        if (const Constraint& constraint = m_model.constraints()[index]; constraint.kind != Constraint::Kind::Linear)
            for (int position = 0; position < sizeOf(constraint.scope); ++position)
                constraintsAt[constraint.scope[position]].emplace_back(index, position);
    std::vector<std::vector<const Term*>> widerAt(m_model.variableCount());
    for (const Term& term : m_terms)
        for (const int node : term.scope.size() > 2 ? std::span(term.scope) : std::span<const int>())
            widerAt[node].push_back(&term);
    // A clique's members are sorted by node.
    const auto clash = [&](int first, int second) {
        const std::vector<int> scope{m_saved.cliqueNodes[first], m_saved.cliqueNodes[second]};
        const auto pair = m_termOf.find(scope);
        return scope[0] == scope[1] || (pair != m_termOf.end() && excludes(m_terms[pair->second], first, second))
            || std::ranges::any_of(widerAt[scope[0]], [&](const Term* term) {
                   return std::ranges::binary_search(term->scope, scope[1]) && excludes(*term, first, second);
               });
    };
    for (const Clique& clique : m_cliques) {
        for (int member = isStated(clique, constraintsAt) ? clique.end : clique.begin; member < clique.end; ++member)
            for (int earlier = clique.begin; earlier < member; ++earlier)
                if (!clash(earlier, member))
                    throw Rejected{
                        fmt::format("a clique joins labels of variables {} and {} that the model allows together",
                                    m_saved.cliqueNodes[earlier], m_saved.cliqueNodes[member])};
    }
}

Reparametrization Proof::merged(const Reparametrization& saved, const Reparametrization& multipliers,
                                const Model& model)
{
    multipliers.check(model.labelCounts());
    Reparametrization result;
    result.removedNodes = saved.removedNodes;
    result.removedLabels = saved.removedLabels;
    std::map<std::vector<int>, std::span<const double>> scopes;
    std::map<std::pair<std::vector<int>, Labeling>, std::span<const double>> cliques;
    std::map<int, double> prices;
    for (const Reparametrization* own : {&saved, &multipliers}) {
        auto node = own->scopeNodes.begin();
        for (auto message = own->messages.begin(); const int size : own->scopeSizes) {
            const std::vector<int> scope(node, node + size);
            const auto first = message;
            for (const int member : scope)
                message += model.labelCount(member);
            scopes[scope] = {first, message};
            node += size;
        }
        for (int first = 0; const int size : own->cliqueSizes) {
            const auto part = [&](const std::vector<int>& list) {
                return std::vector(list.begin() + first, list.begin() + first + size);
            };
            cliques[{part(own->cliqueNodes), part(own->cliqueLabels)}] =
                std::span(own->cliqueMessages).subspan(first, size);
            first += size;
        }
        for (int index = 0; index < sizeOf(own->linearFactors); ++index)
            prices[own->linearFactors[index]] = own->linearPrices[index];
    }
    const auto append = [](auto& list, const auto& items) { list.insert(list.end(), items.begin(), items.end()); };
    for (const auto& [scope, messages] : scopes) {
        result.scopeSizes.push_back(sizeOf(scope));
        append(result.scopeNodes, scope);
        append(result.messages, messages);
    }
    for (const auto& [members, messages] : cliques) {
        result.cliqueSizes.push_back(sizeOf(messages));
        append(result.cliqueNodes, members.first);
        append(result.cliqueLabels, members.second);
        append(result.cliqueMessages, messages);
    }
    for (const auto& [factor, price] : prices) {
        result.linearFactors.push_back(factor);
        result.linearPrices.push_back(price);
    }
    return result;
}

} // namespace tightrope
