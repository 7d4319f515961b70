#include "core/model/constraint.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"
#include "core/support/sum.h"

#include <array>
#include <cmath>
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
    if (kind != Kind::Linear) {
        std::set<int> taken;
        for (int position = 0; position < sizeOf(scope); ++position)
            if (const int group = groupOf(position, labels[position]); group >= 0 && !taken.insert(group).second)
                return false;
        return true;
    }
    Sum sum;
    double size = 0;
    for (int position = 0; position < sizeOf(scope); ++position) {
        sum += numbers[position][labels[position]];
        size += std::abs(numbers[position][labels[position]]);
    }
    // Decimals are rounded as they are read, and 0.1 + 0.2 must still be at most 0.3.
    const double rounding = 0x1p-51 * size;
    return sum.value() >= atLeast - rounding && sum.value() <= atMost + rounding;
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
