#include "core/model/terms.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/format.h>

#include <algorithm>

namespace tightrope
{

TermIndex::TermIndex(const Model& model)
    : ofFactors(model.factorCount())
{
    std::map<std::string_view, int> positions;
    for (int begin = 0, end = 0; begin < model.factorCount(); begin = end) {
        const auto [entry, isNew] = positions.try_emplace(model.term(begin), sizeOf(names));
        if (isNew)
            names.emplace_back(entry->first);
        end = model.termEnd(begin);
        std::fill(ofFactors.begin() + begin, ofFactors.begin() + end, entry->second);
    }
}

int TermIndex::find(std::string_view name) const
{
    constexpr int maxNamed = 30;
    if (const auto found = std::ranges::find(names, name); found != names.end())
        return static_cast<int>(found - names.begin());
    throw InputError(
        fmt::format("there is no term {}; the model has {}{}{}", excerpt(name), names.empty() ? "none" : "",
                    fmt::join(std::span(names).first(std::min(maxNamed, sizeOf(names))), ", "),
                    sizeOf(names) > maxNamed ? fmt::format(" and {} more", sizeOf(names) - maxNamed) : ""));
}

std::vector<TermValue> termEnergies(const Model& model, std::span<const Label> labeling)
{
    if (sizeOf(labeling) != model.variableCount())
        return {};
    std::vector<TermValue> energies;
    std::map<std::string_view, Sum> sums;
    for (int begin = 0, end = 0; begin < model.factorCount(); begin = end) {
        const auto [entry, isNew] = sums.try_emplace(model.term(begin));
        if (isNew)
            energies.push_back({std::string(entry->first)});
        entry->second += model.total(labeling, begin, end = model.termEnd(begin));
    }
    for (TermValue& energy : energies)
        energy.value = sums.at(energy.name).value();
    return energies;
}

void checkTermWeight(const TermValue& weight)
{
    if (!std::isfinite(weight.value))
        throw InputError(fmt::format("the weight of {} is not a finite number", excerpt(weight.name)));
    if (weight.value < 0)
        throw InputError(fmt::format("the weight of {} is negative: {}", excerpt(weight.name), weight.value));
}

void checkWeights(std::span<const TermValue> weights, const TermIndex& terms)
{
    for (const TermValue& weight : weights) {
        terms.find(weight.name);
        checkTermWeight(weight);
        if (std::ranges::count(weights, weight.name, &TermValue::name) > 1)
            throw InputError(fmt::format("the term {} is given two weights", excerpt(weight.name)));
    }
}

void weighTerms(Model& model, std::span<const TermValue> weights)
{
    const TermIndex terms(model);
    checkWeights(weights, terms);
    std::vector<double> ofTerms(terms.names.size(), 1);
    for (const TermValue& weight : weights)
        ofTerms[terms.find(weight.name)] = weight.value;

    // A function keeps its place for the term of its first factor. Other terms that share it get copies.
    const int functionCount = sizeOf(model.functions());
    std::vector<int> owners(functionCount, -1);
    std::map<std::pair<int, int>, int> copies;
    const auto weighted = [&](int function, int term) {
        try {
            return model.functions()[function].withWeight(model.functions()[function].weight() * ofTerms[term]);
        } catch (const InputError& error) {
            throw error.at(fmt::format("{} with the weight {}", excerpt(terms.names[term]), ofTerms[term]));
        }
    };
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const int function = model.functionIndex(factor);
        const int term = terms.ofFactors[factor];
        if (owners[function] < 0)
            owners[function] = term;
        if (ofTerms[owners[function]] == ofTerms[term])
            continue;
        const auto [copy, isNew] = copies.try_emplace({function, term});
        if (isNew)
            copy->second = model.addFunction(weighted(function, term));
        model.replaceFunction(factor, copy->second);
    }
    for (int function = 0; function < functionCount; ++function)
        if (owners[function] >= 0 && ofTerms[owners[function]] != 1)
            model.redefineFunction(function, weighted(function, owners[function]));
}

} // namespace tightrope
