#include "core/verify/proof.h"

#include "core/support/disjoint_sets.h"
#include "core/verify/rounding_down.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/core.h>
#include <map>

namespace tightrope
{
namespace
{

/// The rules of the run file's format: which scopes may hold a smaller factor, and which are too wide to list.
constexpr double maxHostEntries = 4096;
constexpr double maxListedEntries = 1 << 22;

} // namespace

Proof::Proof(const Model& model, std::span<const Fixing> fixings, const Reparametrization& saved, const Limits& limits)
    : m_model(model)
    , m_saved(saved)
    , m_limits(limits)
{
    if (saved.largestMessage() >= largestValue)
        throw Rejected{"a saved message is larger than all costs of any model"};
    for (const int labels : model.labelCounts())
        m_unaries.emplace_back(labels);
    for (const WeightedFunction& function : model.functions())
        m_summaries.push_back(function.summary());
    std::vector<std::vector<int>> hostsAt(model.variableCount());
    auto node = saved.scopeNodes.begin();
    const double* message = saved.messages.data();
    for (const int size : saved.scopeSizes) {
        limits.throwIfReached();
        m_terms.push_back({{node, node + size}, message});
        m_termOf.try_emplace(m_terms.back().scope, sizeOf(m_terms) - 1);
        for (const auto end = node + size; node != end; ++node) {
            if (size > 2)
                hostsAt[*node].push_back(sizeOf(m_terms) - 1);
            for (long double& cost : m_unaries[*node])
                addBelow(cost, -*message++);
        }
    }
    for (const int size : saved.cliqueSizes) {
        const int begin = m_cliques.empty() ? 0 : m_cliques.back().end;
        m_cliques.push_back({begin, begin + size});
    }
    for (int member = 0; member < sizeOf(saved.cliqueNodes); ++member)
        addBelow(m_unaries[saved.cliqueNodes[member]][saved.cliqueLabels[member]], -saved.cliqueMessages[member]);
    Flags isPriced(model.factorCount());
    for (int index = 0; index < sizeOf(saved.linearFactors); ++index) {
        applyPrice(saved.linearFactors[index], saved.linearPrices[index]);
        isPriced[saved.linearFactors[index]] = true;
    }
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (!isPriced[factor])
            assignFactor(factor, hostsAt);
    for (const Fixing& fixing : fixings)
        for (Label label = 0; label < model.labelCount(fixing.variable); ++label)
            if (!fixing.allows(label))
                m_unaries[fixing.variable][label] = forbidden;
}

void Proof::assignFactor(int factor, const std::vector<std::vector<int>>& hostsAt)
{
    m_limits.throwIfReached();
    std::vector<int> scope(m_model.scope(factor).begin(), m_model.scope(factor).end());
    std::sort(scope.begin(), scope.end());
    if (scope.empty()) {
        addBelow(m_constant, m_model.function(factor)({}));
        return;
    }
    if (scope.size() == 1) {
        for (Label label = 0; label < m_model.labelCount(scope[0]); ++label)
            addBelow(m_unaries[scope[0]][label], m_model.function(factor)(std::array{label}));
        return;
    }
    if (const auto same = m_termOf.find(scope); same != m_termOf.end())
        return m_terms[same->second].factors.push_back(factor);
    const auto& near = hostsAt[std::ranges::min(scope, {}, [&](int node) { return hostsAt[node].size(); })];
    const auto host = std::ranges::find_if(near, [&](int term) {
        return std::ranges::includes(m_terms[term].scope, scope)
            && entryCount(m_model.shapeOf(m_terms[term].scope)) <= maxHostEntries;
    });
    if (host != near.end())
        return m_terms[*host].factors.push_back(factor);
    // Further factors on this scope join it, since the minimum of their sum may be above the sum of their minima.
    m_termOf.emplace(scope, sizeOf(m_terms));
    m_terms.push_back({scope, nullptr, {factor}});
}

long double Proof::energyOf(const Model& model, const Labeling& labeling)
{
    long double total = 0;
    long double lost = 0;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        Labeling labels;
        for (const int node : model.scope(factor))
            labels.push_back(labeling[node]);
        const long double cost = model.function(factor)(labels);
        if (cost == forbidden)
            return forbidden;
        const long double next = total + cost;
        lost += std::abs(total) > std::abs(cost) ? total - next + cost : cost - next + total;
        total = next;
    }
    return total + lost < model.energyLimit ? total + lost : forbidden;
}

long double Proof::roundUp(long double bound, double step) const
{
    if (step == 0 || !std::isfinite(bound))
        return bound;
    std::vector<double> minima;
    for (const WeightedFunction& function : m_model.functions())
        minima.push_back(function.summary().minimum);
    // The sum of the minima lies between the first and the negative of the second.
    long double base = 0;
    long double negatedBase = 0;
    for (int factor = 0; factor < m_model.factorCount(); ++factor) {
        addBelow(base, minima[m_model.functionIndex(factor)]);
        addBelow(negatedBase, -minima[m_model.functionIndex(factor)]);
    }

    // A labeling that pays a larger excess lies above the result anyway.
    const long double largest = bound - base + 2 * step;
    std::vector<long double> misses(minima.size());
    for (int index = 0; index < sizeOf(minima); ++index) {
        m_limits.throwIfReached();
        m_model.functions()[index].forEachCost([&](long double cost, double) {
            if (const long double excess = cost - minima[index]; excess > 0 && excess < largest)
                misses[index] = std::max(misses[index], std::abs(excess - step * std::rint(excess / step)));
        });
    }
    long double miss = 0x1p-60L * largest;
    for (int factor = 0; factor < m_model.factorCount(); ++factor)
        miss += misses[m_model.functionIndex(factor)];
    const long double steps = std::ceil((bound + negatedBase - miss) / step);
    return std::max(bound, sumBelow(base, steps * step - miss));
}

bool Proof::isWide(const Term& term) const
{
    return entryCount(m_model.shapeOf(term.scope)) > maxListedEntries;
}

bool Proof::hasWideTerm() const
{
    return std::any_of(m_terms.begin(), m_terms.end(), [this](const Term& term) { return isWide(term); });
}

std::vector<double> Proof::table(const Term& term) const
{
    m_limits.throwIfReached();
    const Shape shape = m_model.shapeOf(term.scope);
    std::vector<double> values{0};
    const double* message = term.messages;
    for (const int node : term.scope) {
        std::vector<double> longer;
        longer.reserve(values.size() * m_model.labelCount(node));
        for (const double value : values)
            for (Label label = 0; label < m_model.labelCount(node); ++label)
                longer.push_back(m_unaries[node][label] == forbidden ? forbidden
                                                                     : sumBelow(value, message ? message[label] : 0));
        values = std::move(longer);
        message += message ? m_model.labelCount(node) : 0;
    }
    for (std::size_t entry = 0; entry < term.added.size(); ++entry)
        addBelow(values[entry], term.added[entry]);
    for (const int factor : term.factors) {
        std::vector<std::ptrdiff_t> positions;
        for (const int node : m_model.scope(factor))
            positions.push_back(std::find(term.scope.begin(), term.scope.end(), node) - term.scope.begin());
        Labeling tuple(shape.size());
        Labeling own(positions.size());
        for (double& value : values) {
            std::transform(positions.begin(), positions.end(), own.begin(),
                           [&](std::ptrdiff_t position) { return tuple[position]; });
            addBelow(value, m_model.function(factor)(own));
            nextTuple(tuple, shape);
        }
    }
    return values;
}

/// For one function of the labels' distance, whose tables would take a picture with many labels minutes to read. Moving
/// the second label by d changes its message by at most d times its steepest step, so a distance that costs far more
/// than that cannot hold the minimum. Nothing for any other term.
std::optional<double> Proof::minimumNearDiagonal(const Term& term) const
{
    if (term.scope.size() != 2 || term.factors.size() != 1 || !term.messages || !term.added.empty())
        return std::nullopt;
    const WeightedFunction& function = m_model.function(term.factors[0]);
    const int labels = m_model.labelCount(term.scope[0]);
    const auto hasForbidden = [this](int node) { return std::ranges::count(m_unaries[node], forbidden) > 0; };
    if (!function.unweighted().as<TruncatedCosts>() || m_model.labelCount(term.scope[1]) != labels
        || std::ranges::any_of(term.scope, hasForbidden))
        return std::nullopt;
    m_limits.throwIfReached();
    const double* first = term.messages;
    const double* second = first + labels;
    double steepest = 0;
    for (Label label = 1; label < labels; ++label)
        steepest = std::max(steepest, std::abs(second[label] - second[label - 1]));
    double least = forbidden;
    for (int distance = 0; distance < labels; ++distance) {
        const double cost = function(std::array{0, distance});
        if (distance > 0 && cost - function(std::array{0, 0}) > 1.001 * steepest * distance)
            continue;
        for (Label label = distance; label < labels; ++label)
            least = std::min({least, sumBelow(sumBelow(first[label], second[label - distance]), cost),
                              sumBelow(sumBelow(first[label - distance], second[label]), cost)});
    }
    return least;
}

/// For a wide term, a lower bound on it.
long double Proof::minimum(const Term& term) const
{
    // An all-different has many large tables that only forbid.
    const auto onlyForbids = [this](int factor) {
        const CostFunction::Summary& summary = m_summaries[m_model.functionIndex(factor)];
        return summary.minimum == 0 && summary.maximum == 0;
    };
    if (!term.messages && term.added.empty() && std::ranges::all_of(term.factors, onlyForbids))
        return 0;
    if (const auto least = minimumNearDiagonal(term))
        return *least;
    if (!isWide(term)) {
        const std::vector<double> values = table(term);
        return *std::min_element(values.begin(), values.end());
    }
    long double bound = 0;
    for (const int factor : term.factors)
        addBelow(bound, m_model.function(factor).summary().minimum);
    const double* message = term.messages;
    for (auto node = term.scope.begin(); message && node != term.scope.end(); message += m_model.labelCount(*node++))
        addBelow(bound, *std::min_element(message, message + m_model.labelCount(*node)));
    return bound;
}

long double Proof::minimum(int node) const
{
    return *std::min_element(m_unaries[node].begin(), m_unaries[node].end());
}

long double Proof::minimum(const Clique& clique, const Flags& without) const
{
    double least = 0;
    for (int member = clique.begin; member < clique.end; ++member)
        if (!without[m_saved.cliqueNodes[member]]
            && m_unaries[m_saved.cliqueNodes[member]][m_saved.cliqueLabels[member]] < forbidden)
            least = std::min(least, m_saved.cliqueMessages[member]);
    return least;
}

bool Proof::isSupported(const Term& term, int position, Label label) const
{
    if (isWide(term))
        return true;
    const Shape shape = m_model.shapeOf(term.scope);
    Labeling tuple(shape.size());
    for (const double value : table(term)) {
        if (tuple[position] == label && value < forbidden)
            return true;
        nextTuple(tuple, shape);
    }
    return false;
}

int Proof::checkRemovedLabels()
{
    // Each clique's pairs are forbidden by factors, and those are terms, so the terms alone show every removal.
    std::vector<std::vector<std::pair<const Term*, int>>> placesOf(
        m_saved.removedNodes.empty() ? 0 : m_model.variableCount());
    for (const Term& term : m_terms)
        for (int position = 0; position < sizeOf(term.scope) && !placesOf.empty(); ++position)
            placesOf[term.scope[position]].emplace_back(&term, position);
    std::vector<int> open = indicesBelow(sizeOf(m_saved.removedNodes));
    const auto follows = [&](int index) {
        const Label label = m_saved.removedLabels[index];
        const auto& places = placesOf[m_saved.removedNodes[index]];
        long double& cost = m_unaries[m_saved.removedNodes[index]][label];
        if (cost < forbidden && !std::all_of(places.begin(), places.end(), [&](const auto& place) {
                return isSupported(*place.first, place.second, label);
            }))
            cost = forbidden;
        return cost == forbidden;
    };
    while (std::erase_if(open, follows) > 0)
        std::reverse(open.begin(), open.end());
    return sizeOf(open);
}

long double Proof::dualBound() const
{
    return partitionBound(Flags(m_model.variableCount()), {});
}

long double Proof::partitionBound(const Flags& hard, const SolveRegion& solve) const
{
    DisjointSets sets(m_model.variableCount());
    std::vector<std::pair<int, const Term*>> innerTerms;
    std::vector<std::pair<int, const Clique*>> innerCliques;
    long double bound = m_constant;
    for (const Term& term : m_terms) {
        if (!std::all_of(term.scope.begin(), term.scope.end(), [&](int node) { return hard[node]; })) {
            addBelow(bound, minimum(term));
            continue;
        }
        innerTerms.emplace_back(term.scope[0], &term);
        for (const int node : term.scope)
            sets.join(node, term.scope[0]);
    }
    for (const Clique& clique : m_cliques) {
        addBelow(bound, minimum(clique, hard));
        for (int member = clique.begin; member < clique.end; ++member) {
            if (const int node = m_saved.cliqueNodes[member]; hard[node]) {
                if (innerCliques.empty() || innerCliques.back().second != &clique)
                    innerCliques.emplace_back(node, &clique);
                sets.join(node, innerCliques.back().first);
            }
        }
    }
    std::vector<const Priced*> innerLinear;
    for (const Priced& priced : m_linear) {
        const auto scope = m_model.scope(priced.factor);
        if (scope.empty() || !std::ranges::all_of(scope, [&](int node) { return hard[node]; }))
            continue;
        innerLinear.push_back(&priced);
        addBelow(bound, priced.paid);
        for (const int node : scope)
            sets.join(node, scope[0]);
    }
    std::map<int, Part> parts;
    for (const Priced* priced : innerLinear)
        parts[sets.find(m_model.scope(priced->factor)[0])].linear.push_back(priced);
    for (int node = 0; node < m_model.variableCount(); ++node) {
        if (hard[node])
            parts[sets.find(node)].nodes.push_back(node);
        else
            addBelow(bound, minimum(node));
    }
    for (const auto& [node, term] : innerTerms)
        parts[sets.find(node)].terms.push_back(term);
    for (const auto& [node, clique] : innerCliques)
        parts[sets.find(node)].cliques.push_back(clique);
    for (const auto& [root, part] : parts)
        addBelow(bound, solve(regionModel(part, hard), part.nodes));
    return bound;
}

// A clique has been counted at its best outside B. A member inside replaces that by its own message; that two
// members exclude each other is in the terms already.
Model Proof::regionModel(const Part& part, const Flags& hard) const
{
    const auto& [nodes, terms, cliques, linear] = part;
    Model region;
    std::vector<std::vector<double>> unaries;
    for (const int node : nodes) {
        region.addVariable(m_model.labelCount(node));
        std::ranges::transform(m_unaries[node], std::back_inserter(unaries.emplace_back()), doubleBelow);
    }
    const auto indexOf = [&](int node) {
        return static_cast<int>(std::ranges::lower_bound(part.nodes, node) - part.nodes.begin());
    };
    const auto addFactor = [&](WeightedFunction function, std::span<const int> scope) {
        std::vector<int> local(scope.size());
        std::transform(scope.begin(), scope.end(), local.begin(), indexOf);
        region.addFactor(std::move(function), local);
    };
    for (const Clique* clique : cliques)
        for (int member = clique->begin; member < clique->end; ++member)
            if (const int node = m_saved.cliqueNodes[member]; hard[node])
                addBelow(unaries[indexOf(node)][m_saved.cliqueLabels[member]],
                         sumBelow(m_saved.cliqueMessages[member], -static_cast<double>(minimum(*clique, hard))));
    // A linear factor inside comes back whole, and its price comes out of the unaries again.
    for (const Priced* priced : linear) {
        const WeightedFunction& function = m_model.function(priced->factor);
        addFactor(function, m_model.scope(priced->factor));
        for (const double* own = function.unweighted().as<LinearCosts>()->coefficients.data();
             const int node : m_model.scope(priced->factor))
            for (double& cost : unaries[indexOf(node)])
                addBelow(cost, doubleBelow(productBelow(-priced->price, *own++)));
    }
    for (const Term* term : terms) {
        if (!isWide(*term)) {
            addFactor(CostFunction::fromEntries(m_model.shapeOf(term->scope), table(*term)), term->scope);
            continue;
        }
        for (const int factor : term->factors)
            addFactor(m_model.function(factor), m_model.scope(factor));
        for (const double* message = term->messages; const int node : term->scope)
            for (double& cost : unaries[indexOf(node)])
                addBelow(cost, message ? *message++ : 0);
    }
    for (const int node : nodes)
        addFactor({{m_model.labelCount(node)}, DenseCosts{unaries[indexOf(node)]}}, std::array{node});
    return region;
}

} // namespace tightrope
