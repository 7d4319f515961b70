#include "core/api/by_name.h"

#include "core/model/all_different.h"
#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <fmt/core.h>
#include <map>

namespace tightrope
{

namespace
{

/// The labels of one variable, by their names.
using Naming = std::map<std::string, Label>;

/// The different namings within a scope, and which of them each of its variables has.
struct Namings {
    std::vector<Naming> different;
    std::vector<int> ofScope;
};

Namings namingsOf(const Model& model, const std::vector<int>& scope)
{
    Namings namings;
    std::map<Naming, int> known;
    for (const int variable : scope) {
        Naming naming;
        for (Label label = 0; label < model.labelCount(variable); ++label)
            if (!naming.try_emplace(model.labelName(variable, label), label).second)
                throw InputError(fmt::format("variable {} has two labels of one name", model.variableName(variable)));
        const auto [entry, isNew] = known.try_emplace(naming, sizeOf(known));
        if (isNew)
            namings.different.push_back(std::move(naming));
        namings.ofScope.push_back(entry->second);
    }
    return namings;
}

/// Lists a tuple for each name that all the chosen namings have.
SparseCosts agreementCosts(const Namings& namings, std::span<const int> chosen, double same, double differ)
{
    SparseCosts costs{differ, {}, {}};
    for (const auto& entry : namings.different[chosen[0]]) {
        const std::string& name = entry.first;
        if (!std::ranges::all_of(chosen, [&](int naming) { return namings.different[naming].contains(name); }))
            continue;
        for (const int naming : chosen)
            costs.tuples.push_back(namings.different[naming].at(name));
        costs.values.push_back(same);
    }
    return costs;
}

} // namespace

CostFunction::Costs pottsCostsByName(const Model& model, const std::vector<int>& scope, double same, double differ)
{
    const Namings namings = namingsOf(model, scope);
    // The solver is quicker on a true Potts function.
    if (namings.different.size() <= 1)
        return PottsCosts{same, differ};
    // A bad `same` is refused also where no name is shared.
    const CostFunction checked(model.shapeOf(scope), PottsCosts{same, differ});
    return agreementCosts(namings, namings.ofScope, same, differ);
}

void addAllDifferentByName(Model& model, const std::vector<int>& scope)
{
    constexpr double maxFactors = 5e6;
    const Namings namings = namingsOf(model, scope);
    if (namings.different.size() <= 1)
        return addAllDifferent(model, scope);
    if (model.factorCount() + 0.5 * sizeOf(scope) * sizeOf(scope) > maxFactors)
        throw InputError(fmt::format("an all-different on {} variables needs too many factors", scope.size()));

    // All tables are made before the model changes. Pairs that are named alike share one.
    std::vector<CostFunction> functions;
    std::map<std::array<int, 2>, int> functionOf;
    std::vector<std::pair<int, std::array<int, 2>>> factors;
    for (int second = 1; second < sizeOf(scope); ++second) {
        for (int first = 0; first < second; ++first) {
            const std::array pair{scope[first], scope[second]};
            const auto [entry, isNew] = functionOf.try_emplace({namings.ofScope[first], namings.ofScope[second]}, -1);
            if (isNew) {
                if (SparseCosts costs = agreementCosts(namings, entry->first, forbidden, 0); !costs.values.empty()) {
                    entry->second = sizeOf(model.functions()) + sizeOf(functions);
                    functions.emplace_back(model.shapeOf(pair), std::move(costs));
                }
            }
            if (entry->second >= 0)
                factors.emplace_back(entry->second, pair);
        }
    }
    for (CostFunction& function : functions)
        model.addFunction(std::move(function));
    for (const auto& [function, pair] : factors)
        model.addFactor(function, pair);
}

} // namespace tightrope
