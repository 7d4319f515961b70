#include "app/common/alternative_arguments.h"

#include "core/support/numbers.h"

namespace tightrope
{

Arguments AlternativesWanted::arguments()
{
    const auto takeWithin = [this](const std::string& text) {
        list.within = parseNumber(text).value_or(-1);
        if (!(list.within >= 0 && list.within < forbidden))
            throw InputError("--within takes a number from 0 up, not " + excerpt(text));
    };
    return {
        wholeOption("--best", "List this many labelings, best first", 1, anyCount - 1,
                    [this](int count) { list.best = count; }),
        {"--within", "D", "List only those that cost at most this much more than the optimum", takeWithin},
        wholeOption("--distance", "Make each differ from all before it in at least this many variables", 1, anyCount,
                    [this](int count) { list.distance = count; }),
        flag("--margins", "For each variable, what the best labeling with another label there costs more", margins)};
}

void AlternativesWanted::check(const Options& options) const
{
    if (list.distance > 1 && !list.asksAnything())
        throw InputError("--distance needs --best or --within");
    if (list.asksAnything() || margins)
        checkSeeksOptimum(options);
}

} // namespace tightrope
