#pragma once

#include "core/model/model.h"

// Factors that compare the names of labels instead of their numbers. Where there is no name, the number stands in.
namespace tightrope
{

/// `same` when all the variables have labels of one name, else `differ`. The scope must be valid.
CostFunction::Costs pottsCostsByName(const Model& model, const std::vector<int>& scope, double same, double differ);

/// No two of the variables may have labels of one name. The scope must be valid.
Constraint allDifferentByName(const Model& model, const std::vector<int>& scope);

} // namespace tightrope
