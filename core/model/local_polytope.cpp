#include "core/model/local_polytope.h"

#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <array>
#include <fmt/core.h>

namespace tightrope
{

double localPolytopeSize(const Model& model)
{
    double size = std::accumulate(model.labelCounts().begin(), model.labelCounts().end(), 0.0);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (model.scope(factor).size() > 1)
            size += entryCount(model.function(factor).shape());
    return size;
}

LocalPolytope::LocalPolytope(const Model& model, double maxColumns)
    : firstLabelColumn(model.variableCount() + 1)
{
    sums.assign(model.variableCount(), 1);
    if (const double size = localPolytopeSize(model); size > maxColumns)
        throw InputError(
            fmt::format("the linear program would have {:.3g} variables, and the limit is {:.3g}", size, maxColumns));
    std::partial_sum(model.labelCounts().begin(), model.labelCounts().end(), firstLabelColumn.begin() + 1);
    addLabelColumns(model);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (model.scope(factor).size() > 1)
            addEntryColumns(model, factor);
}

void LocalPolytope::addLabelColumns(const Model& model)
{
    costs.resize(labelColumnCount());
    std::vector<std::vector<int>> firstRowsOf(model.variableCount());
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto scope = model.scope(factor);
        firstFactorRow.push_back(rowCount());
        if (scope.empty()) {
            constant += model.function(factor)({});
        } else if (scope.size() == 1) {
            for (Label label = 0; label < model.labelCount(scope[0]); ++label)
                costs[labelColumn(scope[0], label)] += model.function(factor)(std::array{label});
        } else {
            for (const int variable : scope) {
                firstRowsOf[variable].push_back(rowCount());
                sums.resize(sums.size() + model.labelCount(variable));
            }
        }
    }
    for (int variable = 0; variable < model.variableCount(); ++variable) {
        for (Label label = 0; label < model.labelCount(variable); ++label) {
            double& cost = costs[labelColumn(variable, label)];
            upperBounds.push_back(cost < forbidden ? 1 : 0);
            cost = cost < forbidden ? cost : 0;
            rows.push_back(variable);
            coefficients.push_back(1);
            for (const int first : firstRowsOf[variable])
                rows.push_back(first + label);
            coefficients.resize(rows.size(), -1);
            columnStarts.push_back(sizeOf(rows));
        }
    }
}

void LocalPolytope::addEntryColumns(const Model& model, int factor)
{
    const Shape& shape = model.function(factor).shape();
    Labeling labels(shape.size());
    for (const double cost : model.function(factor).expanded()) {
        if (cost < forbidden) {
            for (int position = 0, first = firstFactorRow[factor]; position < sizeOf(shape); first += shape[position++])
                rows.push_back(first + labels[position]);
            coefficients.resize(rows.size(), 1);
            columnStarts.push_back(sizeOf(rows));
            costs.push_back(cost);
            upperBounds.push_back(1);
        }
        nextTuple(labels, shape);
    }
}

} // namespace tightrope
