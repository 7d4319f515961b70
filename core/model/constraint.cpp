#include "core/model/constraint.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <array>
#include <set>

namespace tightrope
{
namespace
{

constexpr std::array<std::string_view, 3> kindNames{"all_different", "at_most_one", "linear"};

} // namespace

int Constraint::groupOf(int position, Label label) const
{
    if (numbers.empty())
        return label;
    const int number = static_cast<int>(numbers[position][label]);
    return kind == Kind::AtMostOne ? number - 1 : std::max(number, -1);
}

bool Constraint::allows(std::span<const Label> labels) const
{
    if (kind == Kind::Linear)
        return linearFunction()(labels) == 0;
    std::set<int> taken;
    for (int position = 0; position < sizeOf(scope); ++position)
        if (const int group = groupOf(position, labels[position]); group >= 0 && !taken.insert(group).second)
            return false;
    return true;
}

CostFunction Constraint::linearFunction() const
{
    Shape shape;
    LinearCosts costs{{}, atLeast, atMost};
    for (const std::vector<double>& own : numbers) {
        shape.push_back(sizeOf(own));
        costs.coefficients.insert(costs.coefficients.end(), own.begin(), own.end());
    }
    return {std::move(shape), std::move(costs)};
}

std::string_view kindName(Constraint::Kind kind)
{
    return kindNames.at(static_cast<std::size_t>(kind));
}

Constraint::Kind parseConstraintKind(std::string_view name)
{
    const auto* found = std::ranges::find(kindNames, name);
    if (found == kindNames.end())
        throw InputError("there is no kind of constraint called " + excerpt(name));
    return static_cast<Constraint::Kind>(found - kindNames.begin());
}

} // namespace tightrope
