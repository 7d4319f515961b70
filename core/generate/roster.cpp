#include "core/generate/families.h"
#include "core/support/random.h"

#include <algorithm>
#include <array>

namespace tightrope
{
namespace
{

constexpr int week = 7;

/// Any four days: nobody is on call for three of them, and two cost something, more so back to back.
CostFunction restRule(int staff)
{
    const Shape shape(4, staff);
    DenseCosts costs;
    Labeling days(4);
    do {
        double cost = 0;
        for (auto day = days.begin(); day != days.end(); ++day) {
            const auto again = std::find(day + 1, days.end(), *day);
            cost += std::count(day, days.end(), *day) > 2 ? forbidden
                : again == days.end()                     ? 0
                                                          : 4.0 - static_cast<double>(again - day);
        }
        costs.values.push_back(cost);
    } while (nextTuple(days, shape));
    return {shape, std::move(costs)};
}

} // namespace

Model makeRoster(const Recipe& recipe)
{
    Random random(recipe.seed);
    const int staff = recipe.labels;
    Model model;
    std::vector<std::string> names;
    for (int person = 1; person <= staff; ++person)
        names.push_back("staff" + std::to_string(person));
    for (int day = 0; day < recipe.size; ++day) {
        // Whoever's turn it is in plain rotation is never away, so a roster exists.
        std::vector<double> reluctance(staff);
        for (int person = 0; person < staff; ++person)
            reluctance[person] = person != day % staff && random.chance(0.15) ? forbidden : random.below(5);
        model.addFactor({{staff}, DenseCosts{std::move(reluctance)}}, std::array{model.addVariable(staff)},
                        "reluctance");
        model.variableNames.push_back("day" + std::to_string(day + 1));
        model.labelNames.push_back(names);
    }
    const int rest = model.addFunction(restRule(staff));
    const int sameWeekday = model.addFunction({{staff, staff}, PottsCosts{4, 0}});
    for (int day = 0; day + 3 < recipe.size; ++day)
        model.addFactor(rest, std::array{day, day + 1, day + 2, day + 3}, "rest");
    for (int day = 0; day + week < recipe.size; ++day)
        model.addFactor(sameWeekday, std::array{day, day + week}, "weekday");
    return model;
}

} // namespace tightrope
