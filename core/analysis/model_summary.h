#pragma once

#include "core/model/model.h"
#include "core/support/ranges.h"

#include <map>

namespace tightrope
{

struct ModelSummary {
    int variables = 0;
    int factors = 0;
    int minLabels = 0;
    int maxLabels = 0;
    double medianLabels = 0;
    double meanLabels = 0;
    long totalLabels = 0;
    int maxArity = 0;
    std::map<int, int> factorsByArity;
    /// Pairs of variables that share a factor, and their share of all pairs (the paper's density).
    long edges = 0;
    double density = 0;
    double forbiddenShare = 0;
};

ModelSummary summarize(const Model& model);

/// For each variable, the sorted variables that share a factor with it.
std::vector<std::vector<int>> neighbourLists(const Model& model);

/// The width at which the nodes, row by row, form a grid, whose sides may be joined as on a torus; zero if there is
/// none.
int gridWidth(const std::vector<std::vector<int>>& neighbours);

/// Each variable's cheapest label by its own costs alone.
Labeling bestUnaryLabels(const Model& model);

/// The number of labels beyond each variable's first.
double labelChoices(const Model& model);

/// The supplement's labelwise size of B: its share of all label choices, from 0 to 1.
double hardLabelShare(const Model& model, const Flags& hard);

/// A count or a budget over many variables does not make them neighbours: it would hide the model's shape.
bool makesNeighbours(const WeightedFunction& function);

} // namespace tightrope
