#pragma once

#include "core/model/model.h"

namespace tightrope
{

/// The paper's linear program (2), for any arity: minimise costs * x subject to rows = sums and x >= 0.
/// The first columns are the labels, node by node; with those whole, it is the paper's ILP.
struct LocalPolytope {
    /// Throws InputError if it would have more than `maxColumns` columns.
    LocalPolytope(const Model& model, double maxColumns);

    int labelColumn(int variable, Label label) const { return firstLabelColumn[variable] + label; }
    int labelColumnCount() const { return firstLabelColumn.back(); }
    int columnCount() const { return static_cast<int>(costs.size()); }
    int rowCount() const { return static_cast<int>(sums.size()); }

    double constant = 0;
    std::vector<double> costs;
    /// Zero for a forbidden label, else one. A factor's forbidden entries have no column.
    std::vector<double> upperBounds;
    std::vector<double> sums;
    std::vector<int> firstLabelColumn;
    /// For each factor of two or more variables, its first row: one for each label of each variable, in scope order.
    std::vector<int> firstFactorRow;

    /// The matrix, column by column.
    std::vector<int> columnStarts{0};
    std::vector<int> rows;
    std::vector<double> coefficients;

private:
    void addLabelColumns(const Model& model);
    void addEntryColumns(const Model& model, int factor);
};

/// How many columns the program would have, were no entry forbidden.
double localPolytopeSize(const Model& model);

} // namespace tightrope
