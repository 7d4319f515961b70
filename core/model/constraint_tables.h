#pragma once

#include "core/model/model.h"

// Constraints as factors. An all-different or an at-most-one becomes a table for each pair of variables that can
// clash, and a linear constraint one linear function on its whole scope.
namespace tightrope
{

/// Adds the constraint and its tables, which belong to `term`. Throws InputError, and then leaves the model as it was.
void addConstraint(Model& model, Constraint constraint, std::string_view term = {});

/// On how many of the variables take the label. Throws InputError if one of them has no such label.
Constraint countConstraint(const Model& model, const std::vector<int>& variables, Label label, double atLeast,
                           double atMost);

/// Whether the constraint's factors forbid all that it forbids. It must have passed Model::checkConstraint.
bool isWrittenOut(const Model& model, const Constraint& constraint);

/// Makes one of the constraint's factors forbid what the constraint forbids on that factor's scope.
void writeInto(Model& model, int factor, const Constraint& constraint);

/// What one of the constraint's factors costs beside it: the entries that the constraint forbids become zero. Nothing
/// if all are zero then.
std::optional<CostFunction> costsBeside(const Model& model, int factor, const Constraint& constraint);

/// Whether these costs, in the place of one of the constraint's factors, would still forbid its share.
bool keepsWrittenOut(const Model& model, int factor, const Constraint& constraint, std::span<const double> costs);

/// Where the variables and factors of a model went in one that was made from it; -1 for those that are gone.
struct Renumbering {
    std::vector<int> variables;
    std::vector<int> factors;
};

/// The constraint on the variables that are left. Those that are gone are held at `labeling`, if there is one. New
/// labels clash with nothing and add nothing to a sum. Whether it is still written out is for the caller to check.
Constraint renumbered(const Constraint& constraint, const Model& target, const Renumbering& renumbering,
                      std::span<const Label> labeling = {});

/// Gives `target` those constraints of `source` that its factors still write out.
void carryConstraints(const Model& source, Model& target, const Renumbering& renumbering,
                      std::span<const Label> labeling = {});

} // namespace tightrope
