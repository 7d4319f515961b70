#include "core/model/terms.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/format.h>

#include <algorithm>

namespace tightrope
{

namespace
{

/// Numbers terms as they come. Most factors have the very name that the one before had.
class TermNumbering
{
public:
    int operator()(std::string_view term)
    {
        if (term.data() != m_last.data())
            m_lastNumber = lookUp(m_last = term);
        return m_lastNumber;
    }

    std::vector<std::string> names;

private:
    [[gnu::noinline]] int lookUp(std::string_view term)
    {
        const auto [entry, isNew] = m_numbers.try_emplace(term, sizeOf(names));
        if (isNew)
            names.emplace_back(term);
        return entry->second;
    }

    std::map<std::string_view, int> m_numbers;
    std::string_view m_last;
    int m_lastNumber = 0;
};

} // namespace

TermIndex::TermIndex(const Model& model)
{
    TermNumbering numberOf;
    ofFactors.reserve(model.factorCount());
    model.forEachFactor(
        [&](auto /*scope*/, const auto& /*function*/, std::string_view term) { ofFactors.push_back(numberOf(term)); });
    names = std::move(numberOf.names);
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

[[gnu::flatten]] std::vector<TermValue> termEnergies(const Model& model, std::span<const Label> labeling)
{
    if (sizeOf(labeling) != model.variableCount())
        return {};
    TermNumbering numberOf;
    std::vector<Sum> sums;
    model.forEachFactor([&](std::span<const int> scope, const WeightedFunction& function, std::string_view term) {
        const int number = numberOf(term);
        if (number == sizeOf(sums))
            sums.emplace_back();
        if (const double cost = costUnder(labeling, scope, function); cost != 0)
            sums[number] += cost;
    });
    std::vector<TermValue> energies;
    energies.reserve(sums.size());
    for (int term = 0; term < sizeOf(sums); ++term)
        energies.push_back({numberOf.names[term], sums[term].value()});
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
