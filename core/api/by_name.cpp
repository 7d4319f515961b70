#include "core/api/by_name.h"

#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <algorithm>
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

Constraint allDifferentByName(const Model& model, const std::vector<int>& scope)
{
    Constraint constraint{Constraint::Kind::AllDifferent, scope};
    const Namings namings = namingsOf(model, scope);
    if (namings.different.size() <= 1)
        return constraint;
    std::map<std::string, int> numbers;
    for (const int naming : namings.ofScope) {
        std::vector<double>& row = constraint.numbers.emplace_back(namings.different[naming].size());
        for (const auto& [name, label] : namings.different[naming])
            row[label] = numbers.try_emplace(name, sizeOf(numbers)).first->second;
    }
    return constraint;
}

} // namespace tightrope
