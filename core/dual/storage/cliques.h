#pragma once

#include "core/dual/storage/graph.h"
#include "core/model/model.h"
#include "core/support/ranges.h"

namespace tightrope
{

/// Finds sets of labels that exclude each other pairwise, such as all claims on one point of a matching, and adds
/// an at-most-one factor for each. That tightens the relaxation. Tables that hold nothing else are removed.
void addCliques(Factors& factors);

/// The same for the model's all-different and at-most-one constraints whose tables hold nothing else. It reads each
/// shared table once, so a large assignment is quick. Returns the factors that the cliques replace.
Flags addStatedCliques(const Model& model, Factors& factors);

} // namespace tightrope
