#include "core/analysis/overuse.h"

#include "core/exact/lp_solver.h"
#include "core/support/ranges.h"

#include <fmt/format.h>

#include <algorithm>

namespace tightrope
{
namespace
{

/// A matching's reader states that one first.
bool isOfRightPoints(const Model& model, const Overuse& overuse)
{
    return model.rightPoints && overuse.constraint == 0;
}

bool isAtMostOne(const Model& model, const Overuse& overuse)
{
    return model.constraints()[overuse.constraint].kind == Constraint::Kind::AtMostOne;
}

} // namespace

std::vector<Overuse> findOveruses(const Model& model, const LpPoint& point)
{
    std::vector<Overuse> overuses;
    for (int index = 0; index < sizeOf(model.constraints()); ++index) {
        const Constraint& constraint = model.constraints()[index];
        // Its tables count all its variables together, so the LP obeys it.
        if (constraint.kind == Constraint::Kind::Linear)
            continue;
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

    // Rounded, so that Clp's last digits do not decide the order of equals.
    const auto rounded = [](double weight) { return std::round(weight / lpTolerance); };
    for (Overuse& overuse : overuses)
        std::ranges::stable_sort(overuse.users, std::greater<>(),
                                 [&](const auto& user) { return rounded(user.weight); });
    std::ranges::stable_sort(overuses, std::greater<>(), [&](const Overuse& overuse) { return rounded(overuse.use); });
    return overuses;
}

std::string nameOveruse(const Model& model, const Overuse& overuse)
{
    if (isOfRightPoints(model, overuse))
        return fmt::format("right point r{}", overuse.group);
    const Constraint& constraint = model.constraints()[overuse.constraint];
    const std::string_view term = constraint.factors.empty() ? "" : model.givenTerm(constraint.factors[0]);
    const std::string name = fmt::format("{} {}{}", isAtMostOne(model, overuse) ? "at-most-one" : "all-different",
                                         overuse.constraint, term.empty() ? "" : fmt::format(" ({})", term));
    return isAtMostOne(model, overuse)
        ? "the one place of " + name
        : fmt::format("label {} of {}", model.labelName(overuse.users[0].node, overuse.users[0].label), name);
}

std::string describeOveruse(const Model& model, const Overuse& overuse)
{
    constexpr int maxUsersNamed = 8;
    const int named = std::min(maxUsersNamed, sizeOf(overuse.users));
    std::vector<std::string> users;
    for (const auto& [node, label, weight] : std::span(overuse.users).first(named))
        users.push_back(fmt::format(
            "{} ({:.3g})", isAtMostOne(model, overuse) ? model.fixingText({node, label}) : model.variableName(node),
            weight));
    if (named < sizeOf(overuse.users))
        users.push_back(fmt::format("{} more", sizeOf(overuse.users) - named));
    return fmt::format("{} is used {:.4g} times, by {}{} and {}", nameOveruse(model, overuse), overuse.use,
                       isOfRightPoints(model, overuse) ? "left points " : "",
                       fmt::join(users.begin(), users.end() - 1, ", "), users.back());
}

} // namespace tightrope
