#include "core/dual/storage/from_model.h"

#include "core/dual/storage/cliques.h"
#include "core/dual/storage/graph_cache.h"
#include "core/dual/storage/high_order.h"
#include "core/dual/storage/reparametrization.h"
#include "core/model/function_algebra.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace tightrope
{
namespace
{

/// Folding a table into a larger one expands the larger, so it is kept to small ones. Run files rely on this
/// number, and on the host being the first in lexicographic order.
constexpr double maxFoldedEntries = 4096;

/// The solver shifts a limit as it holds nodes. Its rounding must never forbid what the model allows, so the limits
/// move out a little, and then in to the next whole number if every sum is one.
CostFunction withSafeLimits(const CostFunction& function)
{
    LinearCosts costs = *function.as<LinearCosts>();
    if (!costs.isHard())
        return function;
    const bool isWhole = costs.isWhole();
    double margin = 0;
    for (const double coefficient : costs.coefficients)
        margin += (isWhole ? 0x1p-51 : 0x1p-45) * std::abs(coefficient);
    costs.atLeast = isWhole ? std::ceil(costs.atLeast - margin) : costs.atLeast - margin;
    costs.atMost = isWhole ? std::floor(costs.atMost + margin) : costs.atMost + margin;
    if (costs.atLeast > costs.atMost)
        costs = {std::vector<double>(costs.coefficients.size()), 1, 1};
    return {function.shape(), std::move(costs)};
}

class FactorCollector
{
public:
    FactorCollector(const Model& model, const Limits& limits)
        : m_model(model)
        , m_limits(limits)
    {
        m_factors.labelCounts = model.labelCounts();
        for (const WeightedFunction& function : model.functions())
            if (function.weight() != 1 && function.arity() == 2)
                ++m_weightCounts[function.unweighted().identity()];
    }

    Factors collect(bool tighten)
    {
        m_isTaken = tighten ? addStatedCliques(m_model, m_factors) : Flags(m_model.factorCount());
        addLinear(tighten);
        addHighOrder();
        addPairs(tighten);
        for (auto& [scope, function] : m_highOrder)
            m_factors.highOrder.push_back({scope, std::make_shared<const CostFunction>(asTable(function))});
        if (tighten)
            addCliques(m_factors);
        m_factors.isTightened = m_hasFolded || !m_factors.members.empty() || (tighten && !m_factors.linear.empty());
        return std::move(m_factors);
    }

private:
    struct Edge {
        int low;
        int high;
        int factor;

        bool operator<(const Edge& other) const { return std::tie(low, high) < std::tie(other.low, other.high); }
    };

    void addLinear(bool tighten)
    {
        for (int factor = 0; factor < m_model.factorCount(); ++factor) {
            const WeightedFunction& function = m_model.function(factor);
            if (!isTooWideForTheLp(function)
                && !(tighten && function.arity() > 2 && function.unweighted().as<LinearCosts>()))
                continue;
            m_isTaken[factor] = true;
            std::vector<int> scope(m_model.scope(factor).begin(), m_model.scope(factor).end());
            std::ranges::sort(scope);
            m_factors.linear.push_back(
                {std::move(scope), std::make_shared<const CostFunction>(withSafeLimits(inScopeOrder(m_model, factor))),
                 factor});
        }
    }

    void addHighOrder()
    {
        m_containing.resize(m_model.variableCount());
        for (int factor = 0; factor < m_model.factorCount(); ++factor) {
            if (m_model.scope(factor).size() < 3 || m_isTaken[factor])
                continue;
            m_limits.throwIfReached();
            std::vector<int> scope(m_model.scope(factor).begin(), m_model.scope(factor).end());
            std::sort(scope.begin(), scope.end());
            CostFunction function = inScopeOrder(m_model, factor);
            const auto [entry, isNew] = m_highOrder.try_emplace(scope, function);
            if (!isNew)
                entry->second = addFunctions(entry->second, function);
        }
        for (auto& entry : m_highOrder)
            if (entryCount(entry.second.shape()) <= maxFoldedEntries)
                for (const int node : entry.first)
                    m_containing[node].push_back(&entry);
    }

    std::vector<Edge> sortedEdges() const
    {
        // Bucketed by the lower node, which leaves little to sort.
        std::vector<int> starts(m_model.variableCount() + 1);
        for (int factor = 0; factor < m_model.factorCount(); ++factor)
            if (const auto scope = m_model.scope(factor); scope.size() == 2 && !m_isTaken[factor])
                ++starts[std::min(scope[0], scope[1])];
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        std::vector<Edge> edges(starts.back());
        for (int factor = m_model.factorCount(); factor-- > 0;)
            if (const auto scope = m_model.scope(factor); scope.size() == 2 && !m_isTaken[factor])
                edges[--starts[std::min(scope[0], scope[1])]] = {std::min(scope[0], scope[1]),
                                                                 std::max(scope[0], scope[1]), factor};
        for (int node = 0; node < m_model.variableCount(); ++node)
            std::sort(edges.begin() + starts[node], edges.begin() + starts[node + 1]);
        return edges;
    }

    void addPairs(bool fold)
    {
        const std::vector<Edge> edges = sortedEdges();
        std::vector<int> tableOf(m_model.functions().size(), -1);
        m_factors.pairs.reserve(edges.size());
        m_factors.tables.reserve(std::min(edges.size(), tableOf.size()));
        for (int begin = 0, end = 0; begin < sizeOf(edges); begin = end) {
            const Edge& edge = edges[begin];
            while (end < sizeOf(edges) && !(edge < edges[end]))
                ++end;
            const auto same = std::span(edges).subspan(begin, end - begin);
            if (fold && foldIntoHighOrder(same))
                continue;
            int& shared = tableOf[m_model.functionIndex(edge.factor)];
            if (same.size() > 1 || shared < 0)
                m_limits.throwIfReached();
            if (same.size() > 1) {
                m_factors.pairs.push_back({edge.low, edge.high, m_factors.tables.add(sumOf(same))});
                continue;
            }
            if (shared < 0)
                shared = addTable(m_model.function(edge.factor));
            m_factors.pairs.push_back(
                {edge.low, edge.high, m_model.scope(edge.factor)[0] == edge.low ? shared : shared ^ 1});
        }
    }

    /// The tables take only positive weights, which leave an infinite entry as it is. So costs that are used with
    /// negative weights are stored once more, negated.
    int addTable(const WeightedFunction& function)
    {
        const double weight = function.weight();
        if (weight == 1)
            return m_factors.tables.add(function.unweighted());
        if (weight == 0 || m_weightCounts.at(function.unweighted().identity()) == 1)
            return m_factors.tables.add(function.multiplied());
        const auto [entry, isNew] = m_sharedIndices.try_emplace({function.unweighted().identity(), weight < 0});
        if (isNew) {
            // A cost may be too large to be negated.
            if (weight < 0 && !(function.unweighted().summary().maximum < -lowestCost)) {
                m_sharedIndices.erase(entry);
                return m_factors.tables.add(function.multiplied());
            }
            entry->second = weight > 0 ? m_sharedTables.add(function.unweighted())
                                       : m_sharedTables.add(function.withWeight(-1).multiplied());
        }
        return m_factors.tables.addWeighted(m_sharedTables, entry->second, std::abs(weight));
    }

    CostFunction sumOf(std::span<const Edge> edges) const
    {
        CostFunction sum = inScopeOrder(m_model, edges[0].factor);
        for (const Edge& edge : edges.subspan(1))
            sum = addFunctions(sum, inScopeOrder(m_model, edge.factor));
        return sum;
    }

    bool foldIntoHighOrder(std::span<const Edge> edges)
    {
        for (auto* host : m_containing[edges[0].low]) {
            const std::vector<int>& scope = host->first;
            const auto low = std::find(scope.begin(), scope.end(), edges[0].low) - scope.begin();
            const auto high = std::find(scope.begin(), scope.end(), edges[0].high) - scope.begin();
            if (high == sizeOf(scope))
                continue;
            const CostFunction pair = sumOf(edges);
            const Shape& shape = host->second.shape();
            DenseCosts widened;
            Labeling labels(scope.size());
            do
                widened.values.push_back(pair(std::array{labels[low], labels[high]}));
            while (nextTuple(labels, shape));
            host->second = addFunctions(host->second, {shape, std::move(widened)});
            m_hasFolded = true;
            return true;
        }
        return false;
    }

    const Model& m_model;
    const Limits& m_limits;
    Factors m_factors;
    /// The factors that have become cliques or linear factors.
    Flags m_isTaken;
    bool m_hasFolded = false;
    /// How many of the model's functions put a weight on these costs.
    std::map<const void*, int> m_weightCounts;
    /// The costs that several weights share, by their source and whether they are negated.
    PairTables m_sharedTables;
    std::map<std::pair<const void*, bool>, int> m_sharedIndices;
    std::map<std::vector<int>, CostFunction> m_highOrder;
    std::vector<std::vector<decltype(m_highOrder)::value_type*>> m_containing;
};

std::shared_ptr<const Graph> graphOf(const Model& model, const DualSettings& settings, const Limits& limits)
{
    if (auto known = settings.graphs ? settings.graphs->find(model, settings.threads, settings.tighten) : nullptr)
        return known;
    Factors factors = FactorCollector(model, limits).collect(settings.tighten);
    limits.throwIfReached();
    auto graph = std::make_shared<const Graph>(std::move(factors), settings.threads);
    if (settings.graphs)
        settings.graphs->keep(model, settings.threads, settings.tighten, graph);
    return graph;
}

} // namespace

Dual makeDual(const Model& model, std::span<const Fixing> fixings, const DualSettings& settings, const Limits& limits)
{
    auto graph = graphOf(model, settings, limits);
    if (!limits.canAllocate(static_cast<double>(sizeof(double) * (graph->messageSize() + graph->unarySize()))))
        throw std::bad_alloc();
    Dual dual(std::move(graph), *settings.kernels, &limits);
    Sum constant;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        if (factor % (16 * nodesPerCheck) == 0)
            limits.throwIfReached();
        const auto scope = model.scope(factor);
        const WeightedFunction& function = model.function(factor);
        if (scope.empty())
            constant += function({});
        if (scope.size() != 1)
            continue;
        double* unary = dual.unary(scope[0]);
        if (const auto dense = function.unweighted().dense(); !dense.empty() && function.weight() == 1)
            std::transform(dense.begin(), dense.end(), unary, unary, std::plus<>());
        else
            for (Label label = 0; label < model.labelCount(scope[0]); ++label)
                unary[label] += function(std::array{label});
    }
    dual.constant = constant.value();
    for (const Fixing& fixing : fixings) {
        if (fixing.excludes)
            dual.forbid(fixing.variable, fixing.label);
        else
            dual.fix(fixing.variable, fixing.label);
    }
    if (settings.normalizes)
        dual.normalize(limits);
    return dual;
}

Dual makeDual(const Model& model, std::span<const Fixing> fixings, const DualSettings& settings,
              const Reparametrization& saved, const Limits& limits)
{
    saved.check(model.labelCounts());
    Dual dual = makeDual(model, fixings, settings, limits);
    for (std::size_t index = 0; index < saved.removedNodes.size(); ++index)
        dual.forbid(saved.removedNodes[index], saved.removedLabels[index]);
    startFrom(saved, dual, limits);
    return dual;
}

} // namespace tightrope
