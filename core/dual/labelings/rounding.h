#pragma once

#include "core/dual/storage/dual.h"

namespace tightrope
{

/// Labels `nodes` one by one, each given the labels chosen so far and the messages from the rest. Other nodes keep
/// their labels. Meant for the state after a backward sweep over the same nodes.
void roundLabels(const Dual& dual, std::span<const int> nodes, Labeling& labeling);

/// For each connected set of nodes on which the two labelings differ, `labeling` keeps the better of the two.
/// An empty `other` changes nothing.
void fuseLabelings(const Dual& dual, const Labeling& other, Labeling& labeling);

/// Changes one label at a time while that lowers the energy.
void polishLabels(const Dual& dual, std::span<const int> nodes, Labeling& labeling, int passes);

} // namespace tightrope
