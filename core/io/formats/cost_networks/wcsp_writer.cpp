#include "core/io/formats/cost_networks/linear_keywords.h"
#include "core/io/formats/cost_networks/wcsp.h"
#include "core/io/text/text_writer.h"
#include "core/model/function_algebra.h"
#include "core/model/integer_model.h"
#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

/// For the factors that are not written as tables.
std::map<int, std::vector<KeywordText>> keywordsOfFactors(const Model& model, double widestTable)
{
    std::map<int, std::vector<KeywordText>> keywords;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const WeightedFunction& function = model.function(factor);
        const auto* linear = function.unweighted().as<LinearCosts>();
        if (!linear || entryCount(function.shape()) <= widestTable)
            continue;
        const double penalty = std::min(function.weigh(linear->penalty), model.energyLimit);
        if (auto texts = linearKeywords(model, factor, fmt::format("{:.0f}", penalty)); !texts.empty())
            keywords.emplace(factor, std::move(texts));
        else if (entryCount(function.shape()) > maxLinearEntries)
            throw InputError(fmt::format("a linear function on {} variables is too wide for a table, and WCSP has no "
                                         "keyword for {}; write .cfn instead",
                                         function.arity(),
                                         linear->isHard() ? "numbers that do not scale to whole ones"
                                                          : "a penalty on anything but a count or a sum of labels"));
    }
    return keywords;
}

/// A linear function stays one only if all its costs are rounded in proportion, and none is cut off at the bound.
IntegerModel roundedKeepingPenalties(const Model& model, double scale)
{
    const auto hasPenalty = [](const WeightedFunction& function) {
        const auto* linear = function.unweighted().as<LinearCosts>();
        return linear && !linear->isHard() && entryCount(function.shape()) > maxTabledLinearEntries;
    };
    if (std::ranges::none_of(model.functions(), hasPenalty))
        return roundedToNearest(model, scale);
    const Model unbounded = mapFunctions(model, [&](const WeightedFunction& function) -> WeightedFunction {
        if (!hasPenalty(function))
            return function;
        LinearCosts costs = *function.unweighted().as<LinearCosts>();
        costs.penalty = std::round(function.weigh(costs.penalty) * scale) / scale;
        return {function.shape(), std::move(costs)};
    });
    IntegerModel integers = roundedToNearest(unbounded, scale);
    integers.model.energyLimit =
        std::clamp(std::ceil((model.energyLimit - integers.offset) * scale), 0.0, integers.model.energyLimit);
    return integers;
}

} // namespace

void writeWcspText(const Model& model, const TextSink& sink, double widestTable)
{
    const auto keywords = keywordsOfFactors(model, widestTable);
    int functionCount = model.factorCount();
    for (const auto& [factor, texts] : keywords)
        functionCount += sizeOf(texts) - 1;
    TextWriter out(sink);
    const auto whole = [&](double cost) { return static_cast<long>(std::min(cost, model.energyLimit)); };
    const auto& labels = model.labelCounts();
    out.print("model {} {} {} {}\n{}\n", labels.size(),
              labels.empty() ? 0 : *std::max_element(labels.begin(), labels.end()), functionCount, whole(forbidden),
              fmt::join(labels, " "));

    struct Usage {
        int factors = 0;
        int sharedNumber = 0;
        long fallback = 0;
    };
    std::vector<Usage> usages(model.functions().size());
    for (int factor = 0; factor < model.factorCount(); ++factor)
        ++usages[model.functionIndex(factor)].factors;
    int sharedCount = 0;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto scope = model.scope(factor);
        Usage& usage = usages[model.functionIndex(factor)];
        if (const auto found = keywords.find(factor); found != keywords.end()) {
            for (const KeywordText& text : found->second)
                out.print("{} {} -1 {} {}\n", scope.size(), fmt::join(scope, " "), text.keyword, text.wcspParameters);
        } else if (scope.empty()) {
            out.print("0 {} 0\n", whole(model.function(factor)({})));
        } else if (usage.sharedNumber > 0) {
            out.print("{} {} {} {}\n", scope.size(), fmt::join(scope, " "), usage.fallback, -usage.sharedNumber);
        } else {
            const SparseCosts costs = model.function(factor).listed();
            const bool shares = usage.factors > 1 && scope.size() > 1 && !costs.values.empty();
            usage = {usage.factors, shares ? ++sharedCount : 0, whole(costs.fallback)};
            out.print("{} {} {} {}\n", shares ? -sizeOf(scope) : sizeOf(scope), fmt::join(scope, " "), usage.fallback,
                      costs.values.size());
            for (std::size_t index = 0; index < costs.values.size(); ++index)
                out.print("{} {}\n",
                          fmt::join(std::span(costs.tuples).subspan(index * scope.size(), scope.size()), " "),
                          whole(costs.values[index]));
        }
    }
    out.flush();
}

WriteNotes writeWcsp(const Model& model, const WriteOptions& options, const TextSink& sink)
{
    const CostRange range = costRange(model);
    if (!options.decimals && (!range.integral || range.lowest < 0))
        throw InputError(
            fmt::format("WCSP has whole costs from 0 up, so {}; write .cfn instead",
                        range.integral ? "negative energies would be lost" : "precision would be lost to integers"),
            {"or allow rounding and shifting with --decimals"});
    IntegerModel integers = roundedKeepingPenalties(model, std::pow(10.0, options.decimals.value_or(0)));
    if (options.decimals) {
        writeWcspText(integers.model, sink, maxTabledLinearEntries);
        return {fmt::format("costs are rounded to {} decimals and shifted: energy = cost / {} + {}", *options.decimals,
                            integers.scale, integers.offset)};
    }
    integers.model.energyLimit =
        std::min(integers.model.energyLimit + integers.offset, std::ceil(std::max(0.0, model.energyLimit)));
    if (integers.model.energyLimit > maxIntegerTotal)
        throw InputError("the costs add up to more than 1e15, where precision is lost to integers");
    integers.model.addFactor({{}, DenseCosts{{integers.offset}}}, {});
    writeWcspText(integers.model, sink, maxTabledLinearEntries);
    return {};
}

} // namespace tightrope
