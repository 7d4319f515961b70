// The region's energy is kept as a polynomial of degree two in the choices, each of which is 0 or 1. Every step takes
// from it something that is never negative on a labeling, until only a constant is left. An error in a coefficient
// moves an energy by no more than itself, so all of them are simply added up.

#include "core/verify/convex_region.h"

#include "core/support/matrix.h"
#include "core/verify/proof.h"
#include "core/verify/rounding_down.h"

#include <algorithm>
#include <array>
#include <set>

namespace tightrope
{
namespace
{

class ConvexRegion
{
public:
    /// Index 0 stands for the number one, and the others for the labels that are alive.
    ConvexRegion(const Model& region, const Limits& limits)
        : m_limits(limits)
    {
        for (const int labels : region.labelCounts())
            m_indices.emplace_back(labels);
        for (int factor = 0; factor < region.factorCount(); ++factor)
            if (const auto scope = region.scope(factor); scope.size() == 1)
                for (Label label = 0; label < region.labelCount(scope[0]); ++label)
                    if (region.function(factor)(std::array{label}) == forbidden)
                        m_indices[scope[0]][label] = -1;
        for (int node = 0; node < region.variableCount(); ++node) {
            std::vector<int>& sum = m_sums.emplace_back();
            for (int& index : m_indices[node]) {
                if (index < 0)
                    continue;
                sum.push_back(index = sizeOf(m_nodes));
                m_nodes.push_back(node);
            }
        }
        if (!limits.canAllocate(20.0 * sizeOf(m_nodes) * sizeOf(m_nodes)))
            throw std::bad_alloc();
        m_coefficients = Matrix<long double>(sizeOf(m_nodes), sizeOf(m_nodes));
        m_isForbidden = Matrix<char>(sizeOf(m_nodes), sizeOf(m_nodes));
        for (int factor = 0; factor < region.factorCount(); ++factor)
            addFactor(region.function(factor), region.scope(factor));
        // Such a product is zero, so any coefficient is true. The multipliers expect none.
        for (int first = 0; first < sizeOf(m_nodes); ++first)
            for (int second = 0; second < first; ++second)
                if (m_isForbidden[first][second])
                    coefficient(first, second) = 0;
    }

    int indexOf(int node, Label label) const
    {
        return label >= 0 && label < sizeOf(m_indices[node]) ? m_indices[node][label] : -1;
    }

    void subtractProduct(int first, int second, double multiplier)
    {
        if (!(multiplier >= 0 || (multiplier < 0 && clash(first, second))))
            throw Proof::Rejected{"two labels that the model allows together have a negative multiplier"};
        add(first, second, -multiplier);
    }

    void subtractCut(std::span<const int> indices, long double level, long double multiplier)
    {
        if (!(multiplier >= 0))
            throw Proof::Rejected{"an odd cut has a negative multiplier"};
        add(0, 0, -multiplier * level * (level + 1));
        for (const int first : indices) {
            m_limits.throwIfReached();
            add(first, 0, multiplier * (2 * level + 1));
            for (const int second : indices)
                add(first, second, -multiplier);
        }
    }

    /// No two nodes can take the same group. So if all their labels lie in as many groups as they are, each is taken.
    void addGroups(const std::vector<std::vector<int>>& groups)
    {
        std::set<int> members;
        std::set<int> nodes;
        bool follow = true;
        for (const std::vector<int>& group : groups) {
            for (const int first : group) {
                follow = follow && members.insert(first).second
                    && std::ranges::all_of(group, [&](int second) { return first == second || clash(first, second); });
                nodes.insert(m_nodes[first]);
            }
        }
        for (const int node : nodes)
            follow = follow && std::ranges::all_of(m_sums[node], [&](int index) { return members.contains(index); });
        if (!follow || nodes.size() != groups.size())
            throw Proof::Rejected{"the model does not make each labeling take one label of each saved group"};
        m_sums.insert(m_sums.end(), groups.begin(), groups.end());
    }

    long double least()
    {
        Flags isGone(m_nodes.size());
        std::vector<std::map<int, long>> equations;
        for (const std::vector<int>& sum : m_sums) {
            equations.push_back({{0, -1}});
            for (const int index : sum)
                equations.back()[index] = 1;
        }
        for (auto equation = equations.begin(); equation != equations.end(); ++equation) {
            std::erase_if(*equation, [](const auto& term) { return term.second == 0; });
            const auto isSmall = [](const auto& term) { return std::abs(term.second) == 1; };
            // Those of nodes and groups keep such coefficients. Any other could be left out without harm.
            if (equation->empty() || equation->rbegin()->first == 0 || !std::ranges::all_of(*equation, isSmall))
                continue;
            const auto [pivot, sign] = *equation->rbegin();
            substitute(pivot, sign, *equation);
            isGone[pivot] = true;
            for (auto later = equation + 1; later != equations.end(); ++later)
                if (const long factor = later->contains(pivot) ? sign * later->at(pivot) : 0; factor != 0)
                    for (const auto& [index, coefficient] : *equation)
                        (*later)[index] -= factor * coefficient;
        }
        for (int index = sizeOf(m_nodes) - 1; index > 0; --index)
            if (!isGone[index] && !subtractSquare(index))
                return -forbidden;
        return sumBelow(m_coefficients[0][0], -0x1p-62L * m_sizes);
    }

private:
    bool clash(int first, int second) const
    {
        return m_isForbidden[first][second] || (first != second && m_nodes[first] == m_nodes[second]);
    }

    long double& coefficient(int first, int second)
    {
        return m_coefficients[std::max(first, second)][std::min(first, second)];
    }

    void add(int first, int second, long double value)
    {
        m_sizes += std::abs(value) + std::abs(coefficient(first, second) += value);
    }

    void addFactor(const WeightedFunction& function, std::span<const int> scope)
    {
        m_limits.throwIfReached();
        if (scope.size() > 2)
            return add(0, 0, function.summary().minimum);
        Labeling labels(scope.size());
        do {
            const int first = indexOf(scope[0], labels[0]);
            const int second = scope.size() == 2 ? indexOf(scope[1], labels[1]) : 0;
            if (first < 0 || second < 0)
                continue;
            if (const double cost = function(labels); cost < forbidden)
                add(first, second, cost);
            else
                m_isForbidden[first][second] = m_isForbidden[second][first] = true;
        } while (nextTuple(labels, function.shape()));
    }

    /// Takes the equation times a linear function, which is zero on a labeling, so that the pivot drops out. It is the
    /// equation's highest index.
    void substitute(int pivot, long sign, const std::map<int, long>& equation)
    {
        m_limits.throwIfReached();
        for (int pass = 0; pass < 2; ++pass) {
            for (int other = 0; other < sizeOf(m_nodes); ++other) {
                // The square goes first, since it leaves products with the pivot.
                if ((other == pivot) != (pass == 0) || coefficient(pivot, other) == 0)
                    continue;
                const long double factor = sign * std::exchange(coefficient(pivot, other), 0);
                for (const auto& [index, own] : equation)
                    if (index != pivot)
                        add(index, other, -factor * own);
            }
        }
    }

    /// With all later indices gone, a x^2 + x l is a (x + l / 2a)^2 less l^2 / 4a.
    bool subtractSquare(int index)
    {
        m_limits.throwIfReached();
        const long double* own = m_coefficients[index];
        if (!(own[index] > 0))
            return false;
        long double sizes = 0;
        for (int first = 0; first < index; ++first) {
            const long double factor = own[first] / (2 * own[index]);
            long double* target = m_coefficients[first];
            for (int second = 0; factor != 0 && second <= first; ++second) {
                const long double taken = second < first ? factor * own[second] : factor * own[second] / 2;
                sizes += std::abs(taken) + std::abs(target[second] -= taken);
            }
        }
        m_sizes += sizes;
        return true;
    }

    const Limits& m_limits;
    /// Of each label; -1 if it is forbidden.
    std::vector<std::vector<int>> m_indices;
    std::vector<int> m_nodes{-1};
    /// The indices that add up to one: those of each node, and then the groups.
    std::vector<std::vector<int>> m_sums;
    /// Of the product of each two indices, the higher one first.
    Matrix<long double> m_coefficients;
    Matrix<char> m_isForbidden;
    /// Of all that was rounded, each time by at most 2^-64 of it.
    long double m_sizes = 0;
};

} // namespace

double convexRegionBound(const Model& region, std::span<const int> nodes, const Convexity& multipliers,
                         const Limits& limits)
{
    ConvexRegion convex(region, limits);
    std::vector<int> indices;
    for (int choice = 0; choice < sizeOf(multipliers.nodes); ++choice) {
        const auto found = std::ranges::lower_bound(nodes, multipliers.nodes[choice]);
        const bool isInside = found != nodes.end() && *found == multipliers.nodes[choice];
        indices.push_back(
            isInside ? convex.indexOf(static_cast<int>(found - nodes.begin()), multipliers.labels.at(choice)) : -1);
    }
    const auto indexOf = [&](int choice) {
        if (choice < 0 || choice >= sizeOf(indices))
            throw Proof::Rejected{"a semidefinite multiplier names a label that is not listed"};
        return indices[choice];
    };
    const auto indicesOf = [&](std::vector<int> choices) {
        std::ranges::transform(choices, choices.begin(), indexOf);
        std::erase(choices, -1);
        return choices;
    };
    for (const auto& [first, second, multiplier] : multipliers.products)
        if (const int one = indexOf(first), other = indexOf(second); one >= 0 && other >= 0)
            convex.subtractProduct(one, other, multiplier);
    for (const auto& [choices, level, multiplier] : multipliers.cuts)
        if (const std::vector<int> own = indicesOf(choices); !own.empty())
            convex.subtractCut(own, level, multiplier);
    std::vector<std::vector<int>> groups;
    for (const std::vector<int>& group : multipliers.groups)
        if (std::vector<int> own = indicesOf(group); !own.empty())
            groups.push_back(std::move(own));
    convex.addGroups(groups);
    const long double least = convex.least();
    return std::isfinite(least) ? doubleBelow(least) : -forbidden;
}

} // namespace tightrope
