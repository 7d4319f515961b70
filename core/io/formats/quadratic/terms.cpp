#include "core/io/formats/quadratic/terms.h"

#include "core/support/numbers.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <optional>

namespace tightrope
{

Terms::Terms(Tokenizer& text, const Layout& layout)
{
    // Variables need not occur in any line, so their claimed number is only believed up to here.
    constexpr long maxIdleVariables = 1'000'000;
    const auto field = [&](std::string_view what) {
        if (text.atLineEnd())
            throw InputError(fmt::format("the line ends where {} should be", what));
        return text.next();
    };
    const auto variable = [&](std::string_view word) {
        return Tokenizer::toInteger(word, "a variable's number", layout.first, layout.last) - layout.first;
    };
    long lines = 0;
    std::optional<bool> areUnweighted;
    for (; !text.atEnd(); ++lines) {
        const int first = variable(text.next());
        const int second = variable(field("the second variable"));
        // The first line decides, so that one which is cut off is noticed.
        areUnweighted = areUnweighted.value_or(layout.mayLackWeight && text.atLineEnd());
        const double weight = *areUnweighted ? 1 : Tokenizer::toNumber(field("a weight"), "a weight");
        const auto [entry, isNew] = weights.try_emplace({std::min(first, second), std::max(first, second)});
        if (!(std::abs(entry->second += weight) <= largestWeight))
            throw InputError(fmt::format("a weight is larger than {:.0e}", largestWeight));
        if (!isNew && repeats++ == 0)
            firstRepeatedLine = text.line();
        if (!text.atLineEnd())
            throw InputError(fmt::format("found {} after the {}", excerpt(text.next()),
                                         *areUnweighted ? "two nodes, but the first edge has no weight" : "weight"));
    }
    if (layout.lines >= 0 && lines != layout.lines)
        throw InputError(
            fmt::format("the header promises {} lines of weights, but the file has {}", layout.lines, lines));
    if (layout.lines >= 0 && layout.last - 2 * lines > maxIdleVariables)
        throw InputError(fmt::format("the header promises more than {} variables that no line uses", maxIdleVariables));
}

Model modelOf(const Terms& terms, const std::vector<int>& numbers, const TermCosts& costs)
{
    Model model;
    while (model.variableCount() < static_cast<int>(numbers.size()))
        model.addVariable(2);
    const auto variableOf = [&](int number) {
        return static_cast<int>(std::ranges::lower_bound(numbers, number) - numbers.begin());
    };
    std::map<std::pair<bool, double>, int> functions;
    for (const auto& [pair, weight] : terms.weights) {
        std::vector scope{variableOf(pair.first), variableOf(pair.second)};
        scope.resize(pair.first == pair.second ? 1 : 2);
        const auto [entry, isNew] = functions.try_emplace({scope.size() == 1, weight});
        if (isNew) {
            DenseCosts table;
            for (const double unit : scope.size() == 1 ? std::span<const double>(costs.single) : costs.pair)
                table.values.push_back(unit * weight + 0.0);
            entry->second = model.addFunction({model.shapeOf(scope), std::move(table)});
        }
        if (weight != 0)
            model.addFactor(entry->second, scope);
    }
    return model;
}

} // namespace tightrope
