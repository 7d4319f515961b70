#include "widgets/state/board_layout.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace tightrope
{
namespace
{

Labeling givenLabels(const Model& model)
{
    const auto isAllowed = [&model](double cost) { return cost < model.energyLimit; };
    Labeling labels(model.variableCount(), -1);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (const auto scope = model.scope(factor); scope.size() == 1)
            if (const std::vector<double> costs = model.function(factor).expanded();
                std::ranges::count_if(costs, isAllowed) == 1)
                labels[scope[0]] = static_cast<Label>(std::ranges::find_if(costs, isAllowed) - costs.begin());
    return labels;
}

} // namespace

std::optional<BoardLayout> findBoard(const Model& model)
{
    const auto side = static_cast<int>(std::lround(std::sqrt(model.variableCount())));
    if (side < 3 || side * side != model.variableCount() || sizeOf(model.constraints()) < 2 * side)
        return std::nullopt;

    std::set<std::set<int>> groups;
    for (const Constraint& constraint : model.constraints())
        if (constraint.kind == Constraint::Kind::AllDifferent)
            groups.emplace(constraint.scope.begin(), constraint.scope.end());
    for (int line = 0; line < side; ++line) {
        std::set<int> row;
        std::set<int> column;
        for (int cell = 0; cell < side; ++cell) {
            row.insert(line * side + cell);
            column.insert(cell * side + line);
        }
        if (groups.erase(row) + groups.erase(column) < 2)
            return std::nullopt;
    }

    BoardLayout board{side, std::vector(model.variableCount(), -1), givenLabels(model)};
    int covered = 0;
    for (const std::set<int>& group : groups) {
        for (const int cell : group)
            board.boxOf[cell] = *group.begin();
        covered += sizeOf(group);
    }
    if (covered != model.variableCount() || std::ranges::count(board.boxOf, -1) > 0)
        board.boxOf.clear();
    return board;
}

} // namespace tightrope
