#include "core/analysis/overuse.h"

#include "core/dual/storage/conflict_graph.h"
#include "core/exact/lp_solver.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <set>

namespace tightrope
{
namespace
{

/// A matching's reader states that one first.
bool isOfRightPoints(const Model& model, const Overuse& overuse)
{
    return model.rightPoints && overuse.constraint == 0;
}

bool isAllDifferent(const Model& model, const Overuse& overuse)
{
    return overuse.constraint >= 0 && model.constraints()[overuse.constraint].kind == Constraint::Kind::AllDifferent;
}

void addOverusedGroups(const Model& model, int index, const LpPoint& point, std::vector<Overuse>& overuses)
{
    const Constraint& constraint = model.constraints()[index];
    std::map<int, Overuse> groups;
    for (int position = 0; position < sizeOf(constraint.scope); ++position) {
        const int node = constraint.scope[position];
        for (Label label = 0; label < model.labelCount(node); ++label) {
            const int group = constraint.groupOf(position, label);
            if (const double weight = point.weight(node, label); weight > 0 && group >= 0) {
                Overuse& overuse = groups.try_emplace(group, Overuse{index, group}).first->second;
                overuse.use += weight;
                overuse.users.push_back({node, label, weight});
            }
        }
    }
    for (auto& [group, overuse] : groups)
        if (overuse.use > 1 + 10 * lpTolerance)
            overuses.push_back(std::move(overuse));
}

/// Among the labels of the point's split nodes. Those that a stated constraint has already are left out.
void addOverusedCliques(const Model& model, const LpPoint& point, std::vector<Overuse>& overuses)
{
    ConflictGraph conflicts(model.labelCounts());
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto scope = model.scope(factor);
        if (scope.size() != 2 || !point.fractions.contains(scope[0]) || !point.fractions.contains(scope[1]))
            continue;
        for (Label first = 0; first < model.labelCount(scope[0]); ++first)
            for (Label second = 0; point.weight(scope[0], first) > 0 && second < model.labelCount(scope[1]); ++second)
                if (point.weight(scope[1], second) > 0
                    && model.function(factor)(std::array{first, second}) == forbidden)
                    conflicts.add(conflicts.vertexOf(scope[0], first), conflicts.vertexOf(scope[1], second));
    }
    conflicts.finish(true);
    std::vector<double> weights(conflicts.vertexCount());
    for (const auto& [node, own] : point.fractions)
        std::ranges::copy(own, weights.begin() + conflicts.vertexOf(node, 0));
    std::vector<std::set<int>> stated;
    for (const Overuse& overuse : overuses) {
        stated.emplace_back();
        for (const Overuse::User& user : overuse.users)
            stated.back().insert(conflicts.vertexOf(user.node, user.label));
    }
    double work = 0;
    for (const std::vector<int>& clique : conflicts.heavyCliques(weights, false, work)) {
        if (std::ranges::any_of(stated, [&](const std::set<int>& own) { return std::ranges::includes(own, clique); }))
            continue;
        Overuse& overuse = overuses.emplace_back(Overuse{-1});
        for (const int vertex : clique) {
            overuse.use += weights[vertex];
            overuse.users.push_back(
                {conflicts.labelOf(vertex).first, conflicts.labelOf(vertex).second, weights[vertex]});
        }
    }
}

/// Its users are the labels that take the sum further the wrong way than another of their node would.
std::optional<Overuse> brokenLinear(const Model& model, int factor, const LpPoint& point)
{
    const LinearCosts& costs = *model.function(factor).unweighted().as<LinearCosts>();
    Sum sum;
    for (const double* own = costs.coefficients.data(); const int node : model.scope(factor))
        for (Label label = 0; label < model.labelCount(node); ++label)
            sum += *own++ * point.weight(node, label);
    Overuse overuse{-1, 0, sum.value(), std::clamp(sum.value(), costs.atLeast, costs.atMost), factor};
    const double sign = overuse.use > overuse.limit ? 1 : -1;
    for (auto own = costs.coefficients.begin(); const int node : model.scope(factor)) {
        const auto [least, most] = std::minmax_element(own, own + model.labelCount(node));
        for (Label label = 0; label < model.labelCount(node); ++label, ++own)
            if (const double weight = point.weight(node, label); weight > 0 && *own != (sign > 0 ? *least : *most))
                overuse.users.push_back({node, label, weight});
    }
    const bool isBroken =
        sign * (overuse.use - overuse.limit) > 10 * lpTolerance * std::max(1.0, std::abs(overuse.limit));
    return isBroken && !overuse.users.empty() ? std::optional(std::move(overuse)) : std::nullopt;
}

std::string withTerm(std::string name, std::string_view term)
{
    return term.empty() ? name : fmt::format("{} ({})", name, term);
}

} // namespace

std::vector<Overuse> findOveruses(const Model& model, const LpPoint& point)
{
    std::vector<Overuse> overuses;
    std::map<int, int> constraintOfFactor;
    for (int index = 0; index < sizeOf(model.constraints()); ++index) {
        if (const Constraint& constraint = model.constraints()[index]; constraint.kind != Constraint::Kind::Linear)
            addOverusedGroups(model, index, point, overuses);
        else if (!constraint.factors.empty())
            constraintOfFactor[constraint.factors[0]] = index;
    }
    addOverusedCliques(model, point, overuses);
    // The LP obeys a narrow one, whose table counts all its variables together.
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        if (auto overuse =
                isTooWideForTheLp(model.function(factor)) ? brokenLinear(model, factor, point) : std::nullopt) {
            overuse->constraint = constraintOfFactor.contains(factor) ? constraintOfFactor[factor] : -1;
            overuses.push_back(std::move(*overuse));
        }
    }
    // Rounded, so that Clp's last digits do not decide the order of equals.
    const auto rounded = [](double weight) { return std::round(weight / lpTolerance); };
    for (Overuse& overuse : overuses)
        std::ranges::stable_sort(overuse.users, std::greater<>(),
                                 [&](const auto& user) { return rounded(user.weight); });
    std::ranges::stable_sort(overuses, std::greater<>(), [&](const Overuse& overuse) {
        return rounded(std::abs(overuse.use - overuse.limit) / std::max(1.0, std::abs(overuse.limit)));
    });
    return overuses;
}

std::string nameOveruse(const Model& model, const Overuse& overuse)
{
    if (isOfRightPoints(model, overuse))
        return fmt::format("right point r{}", overuse.group);
    if (overuse.factor >= 0)
        return withTerm(overuse.constraint >= 0 ? fmt::format("linear constraint {}", overuse.constraint)
                                                : fmt::format("linear factor {}", overuse.factor),
                        model.givenTerm(overuse.factor));
    if (overuse.constraint < 0)
        return fmt::format("a clique of {} at {}", overuse.users.size(), model.variableName(overuse.users[0].node));
    const std::vector<int>& factors = model.constraints()[overuse.constraint].factors;
    const std::string_view term = factors.empty() ? "" : model.givenTerm(factors[0]);
    if (!isAllDifferent(model, overuse))
        return withTerm(fmt::format("the one place of at-most-one {}", overuse.constraint), term);
    return withTerm(fmt::format("label {} of all-different {}",
                                model.labelName(overuse.users[0].node, overuse.users[0].label), overuse.constraint),
                    term);
}

std::string stateOveruse(const Model& model, const Overuse& overuse)
{
    if (overuse.factor < 0)
        return fmt::format("{} is used {:.4g} times", nameOveruse(model, overuse), overuse.use);
    return fmt::format("{} adds up to {:.8g}, and allows at {} {:.8g}", nameOveruse(model, overuse), overuse.use,
                       overuse.use > overuse.limit ? "most" : "least", overuse.limit);
}

std::string describeOveruse(const Model& model, const Overuse& overuse)
{
    if (overuse.factor >= 0)
        return stateOveruse(model, overuse);
    constexpr int maxUsersNamed = 8;
    const int named = std::min(maxUsersNamed, sizeOf(overuse.users));
    std::vector<std::string> users;
    for (const auto& [node, label, weight] : std::span(overuse.users).first(named))
        users.push_back(fmt::format(
            "{} ({:.3g})", isAllDifferent(model, overuse) ? model.variableName(node) : model.fixingText({node, label}),
            weight));
    if (named < sizeOf(overuse.users))
        users.push_back(fmt::format("{} more", sizeOf(overuse.users) - named));
    return fmt::format("{}, by {}{} and {}", stateOveruse(model, overuse),
                       isOfRightPoints(model, overuse) ? "left points " : "",
                       fmt::join(users.begin(), users.end() - 1, ", "), users.back());
}

} // namespace tightrope
