#include "core/run/weights.h"

#include "core/model/cost_range.h"
#include "core/model/editing.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

namespace tightrope
{
namespace
{

constexpr int maxWeightsInRange = 10'000;

/// The term's name, which may hold the sign too, and what follows it.
std::pair<std::string, std::string_view> splitAtEquals(std::string_view text)
{
    const std::size_t equals = text.rfind('=');
    if (equals == std::string_view::npos || equals == 0)
        throw InputError("expected a weight as TERM=W, not " + excerpt(text));
    return {std::string(text.substr(0, equals)), text.substr(equals + 1)};
}

double weightIn(std::string_view text, const std::string& term)
{
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
    text = text.substr(0, text.find_last_not_of(' ') + 1);
    const auto weight = parseNumber(text);
    if (!weight)
        throw InputError(fmt::format("the weight of {} is {}", excerpt(term),
                                     text.empty() ? "empty" : "not a number: " + excerpt(text)));
    checkTermWeight({term, *weight});
    return std::abs(*weight);
}

void addRange(std::string_view text, WeightList& list)
{
    const auto parts = splitAt(':', text);
    if (parts.size() != 3)
        throw InputError("a range of weights is FROM:TO:STEP, not " + excerpt(text));
    const double from = weightIn(parts[0], list.term);
    const double to = weightIn(parts[1], list.term);
    const double step = parseNumber(parts[2]).value_or(0);
    if (!(step > 0 && step < forbidden))
        throw InputError(fmt::format("the range {} needs a step above 0", excerpt(text)));
    if (to < from)
        throw InputError(fmt::format("the range {} is empty, since it ends below its start", excerpt(text)));
    const double steps = std::floor((to - from) / step + 1e-9);
    if (steps >= maxWeightsInRange)
        throw InputError(fmt::format("the range {} has more than {} weights", excerpt(text), maxWeightsInRange));
    // So that three steps of 0.1 give the weight that typing 0.3 does.
    for (int index = 0; index <= steps; ++index)
        list.weights.push_back(parseNumber(fmt::format("{:.14g}", from + index * step)).value_or(0));
}

} // namespace

TermValue parseWeight(std::string_view text)
{
    const auto [term, value] = splitAtEquals(text);
    if (value.find_first_of(",:") != std::string_view::npos)
        throw InputError(fmt::format("the term {} takes one weight here, with a point for its decimals, not {}",
                                     excerpt(term), excerpt(value)),
                         {"the command sweep tries several"});
    return {term, weightIn(value, term)};
}

WeightList parseWeightList(std::string_view text)
{
    const auto [term, values] = splitAtEquals(text);
    WeightList list{term, {}};
    for (const std::string_view part : splitAt(',', values)) {
        if (part.find(':') != std::string_view::npos)
            addRange(part, list);
        else
            list.weights.push_back(weightIn(part, term));
    }
    return list;
}

std::vector<Weights> combineWeights(std::vector<WeightList> lists)
{
    constexpr double maxPoints = 1e5;
    if (lists.empty())
        throw InputError("a sweep needs a term and its weights");
    std::vector<Weights> points{{}};
    int varied = 0;
    for (WeightList& list : lists) {
        if (list.weights.empty())
            throw InputError(fmt::format("the list of weights of {} is empty", excerpt(list.term)));
        if (std::ranges::count(lists, list.term, &WeightList::term) > 1)
            throw InputError(fmt::format("the term {} is given two lists of weights", excerpt(list.term)));
        for (const double weight : list.weights)
            checkTermWeight({list.term, weight});
        std::set<double> seen;
        std::erase_if(list.weights, [&seen](double weight) { return !seen.insert(weight).second; });
        if ((varied += list.weights.size() > 1 ? 1 : 0) > 2)
            throw InputError("a sweep varies one term or two; any other takes a single weight");
        if (1.0 * sizeOf(points) * sizeOf(list.weights) > maxPoints)
            throw InputError(fmt::format("a sweep has at most {} points", maxPoints));
        for (const Weights& start : std::exchange(points, {}))
            for (const double weight : list.weights)
                points.emplace_back(start).push_back({list.term, weight});
    }
    return points;
}

std::string weightText(const TermValue& weight)
{
    return fmt::format("{}={}", weight.name, weight.value);
}

void applyWeights(std::span<const TermValue> weights, ModelFile& file)
{
    if (weights.empty())
        return;
    Model& model = file.model;
    if (std::ranges::any_of(weights, [](const TermValue& weight) { return weight.value != 1; })) {
        file.noteChangedCosts();
        dropNeedlessLimit(model);
        if (model.energyLimit < forbidden && costRange(model).lowest >= model.energyLimit) {
            file.warnings.emplace_back("no labeling stays below the file's bound on the total, so a factor that "
                                       "forbids everything takes its place");
            model.addFactor({{}, DenseCosts{{forbidden}}}, {}, model.factorCount() > 0 ? model.givenTerm(0) : "");
        } else if (model.energyLimit < forbidden) {
            file.warnings.emplace_back("the file's bound on the total is dropped, since it is not in weighted costs; "
                                       "an entry that reaches it with all other tables at their least stays forbidden");
        }
        model.energyLimit = forbidden;
    }
    weighTerms(model, weights);
}

} // namespace tightrope
