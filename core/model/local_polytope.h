#pragma once

#include "core/model/linear_program.h"
#include "core/model/model.h"

namespace tightrope
{

/// The paper's linear program (2), for any arity. A forbidden label has an upper bound of zero, and a factor's
/// forbidden entries have no column. The first columns are the labels, node by node; with those whole, it is the
/// paper's ILP.
struct LocalPolytope : LinearProgram {
    /// Throws InputError if it would have more than `maxColumns` columns.
    LocalPolytope(const Model& model, double maxColumns);

    int labelColumn(int variable, Label label) const { return firstLabelColumn[variable] + label; }
    int labelColumnCount() const { return firstLabelColumn.back(); }
    double constant = 0;

    std::vector<int> firstLabelColumn;
    /// For each factor of two or more variables, its first row: one for each label of each variable, in scope order.
    std::vector<int> firstFactorRow;

private:
    void addLabelColumns(const Model& model);
    void addEntryColumns(const Model& model, int factor);
};

/// How many columns the program would have, were no entry forbidden.
double localPolytopeSize(const Model& model);

} // namespace tightrope
