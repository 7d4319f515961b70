#pragma once

#include "core/model/cost_function.h"
#include <span>
#include <vector>

namespace tightrope
{

/// lower <= the sum of coefficients times columns <= upper.
struct Row {
    /// Whose multiplier the row's price is, in a certificate.
    enum class Owner : char { Node, Table, Clique, Linear, Cut };

    double activity(std::span<const double> point) const
    {
        double sum = 0;
        for (std::size_t entry = 0; entry < columns.size(); ++entry)
            sum += coefficients[entry] * point[columns[entry]];
        return sum;
    }

    std::vector<int> columns = {};
    std::vector<double> coefficients = {};
    double lower = -forbidden;
    double upper = forbidden;
    Owner owner = Owner::Cut;
    /// Which one of that kind.
    int index = 0;
    /// Whether all its numbers are.
    bool isWhole = true;
};

/// Every column is a whole number, from zero up. Costs have more digits than the model's, since they are differences.
struct IntegerProgram {
    int addColumn(long double cost, double upper = 1)
    {
        costs.push_back(cost);
        uppers.push_back(upper);
        return static_cast<int>(costs.size()) - 1;
    }

    std::vector<long double> costs;
    std::vector<double> uppers;
    long double constant = 0;
    std::vector<Row> rows;
    /// These join the LP only when it violates them.
    std::vector<Row> lazyRows;
};

/// The range of each column.
struct Box {
    bool isFixed(int column) const { return lower[column] == upper[column]; }

    std::vector<double> lower;
    std::vector<double> upper;
};

/// A value this near a whole number counts as one, and a row this near its limit as kept.
constexpr double wholeTolerance = 1e-6;

} // namespace tightrope
