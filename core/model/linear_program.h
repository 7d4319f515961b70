#pragma once

#include <vector>

namespace tightrope
{

/// Minimise costs * x subject to rows = sums and 0 <= x <= upperBounds.
struct LinearProgram {
    int columnCount() const { return static_cast<int>(costs.size()); }
    int rowCount() const { return static_cast<int>(sums.size()); }

    std::vector<double> costs;
    std::vector<double> upperBounds;
    std::vector<double> sums;
    /// The matrix, column by column.
    std::vector<int> columnStarts{0};
    std::vector<int> rows;
    std::vector<double> coefficients;
};

} // namespace tightrope
