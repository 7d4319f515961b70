#include "core/model/all_different.h"

#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <array>
#include <fmt/core.h>
#include <map>
#include <set>

namespace tightrope
{

void addAllDifferent(Model& model, const std::vector<int>& scope)
{
    constexpr double maxFactors = 5e6;
    for (const int variable : scope)
        model.checkFixing({variable, 0});
    if (std::set(scope.begin(), scope.end()).size() != scope.size())
        throw InputError("an all-different names a variable twice");
    if (model.factorCount() + 0.5 * sizeOf(scope) * sizeOf(scope) > maxFactors)
        throw InputError(
            fmt::format("with an all-different on {} variables, the model would have more than {:.0f} factors",
                        scope.size(), maxFactors));
    std::map<Shape, int> functions;
    for (int second = 1; second < sizeOf(scope); ++second) {
        for (int first = 0; first < second; ++first) {
            const std::array pair{scope[first], scope[second]};
            const auto [entry, isNew] = functions.try_emplace(model.shapeOf(pair));
            if (isNew)
                entry->second = model.addFunction({entry->first, PottsCosts{forbidden, 0}});
            model.addFactor(entry->second, pair);
        }
    }
}

} // namespace tightrope
