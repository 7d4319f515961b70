#pragma once

#include "core/model/model.h"
#include "core/support/ranges.h"

namespace tightrope
{

/// A sudoku or a Latin square: nodes that are numbered row by row, with an all-different on each row and each column.
struct BoardLayout {
    int side;
    /// For each cell, if the other all-differents divide the board. Else empty.
    std::vector<int> boxOf = {};
    /// For each cell, the one label that its own costs allow; else -1.
    Labeling givenLabels = {};
};

std::optional<BoardLayout> findBoard(const Model& model);

} // namespace tightrope
