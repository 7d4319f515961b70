#pragma once

#include "core/model/model.h"

// Changes that a person makes to a small model. Each returns a copy, and throws InputError for what cannot be done.
// Scopes are sorted, and tables run over them with the last node fastest. Factors keep their terms and weights, and
// a constraint stays for as long as the tables forbid all that it does.

namespace tightrope
{

/// The first factor on exactly this scope; -1 if there is none.
int findFactor(const Model& model, std::span<const int> scope);
/// The sum of all factors on exactly this scope.
std::vector<double> originalCosts(const Model& model, const std::vector<int>& scope);

/// With one factor of weight 1 in the place of all on this scope, in the term of the first. No costs leave none there.
Model withCosts(const Model& model, const std::vector<int>& scope, std::vector<double> costs);
Model withCost(const Model& model, const std::vector<int>& scope, int entry, double value);

/// The new node is the last, and has the first free name of p, q, r and so on; A and B are the method's parts. All
/// other nodes need positions.
Model withNode(Model model, int labels, Point position);
Model withoutNode(const Model& model, int node);
Model withName(Model model, int node, const std::string& name);
/// A table that only asks whether its labels agree goes on doing so. In any other, new labels cost nothing.
Model withLabelCount(const Model& model, int node, int labels);

/// WCSP and CFN files forbid an entry by a cost that reaches their bound on the total, whatever else is chosen. This
/// makes such entries infinite, if they also reach `least`. Where no total can stay below the bound, it does nothing.
void forbidHardCosts(Model& model, double least);

/// Forbids all those, and drops a bound that then forbids nothing, so that costs can be changed without either being
/// upset.
void dropNeedlessLimit(Model& model);

} // namespace tightrope
