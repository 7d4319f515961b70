#pragma once

#include "core/dual/storage/graph.h"

namespace tightrope
{

/// Finds sets of labels that exclude each other pairwise, such as all claims on one point of a matching, and adds
/// an at-most-one factor for each. That tightens the relaxation. Tables that hold nothing else are removed.
void addCliques(Factors& factors);

} // namespace tightrope
