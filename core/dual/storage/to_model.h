#pragma once

#include "core/dual/storage/dual.h"
#include "core/model/model.h"

namespace tightrope
{

/// The dual's problem as a plain model with the same energies. Cliques become forbidden pairs. With
/// `reparametrized`, tables carry their messages, except sparse ones of higher order, which would have to be expanded.
/// A clique whose table would have at most `maxCliqueEntries` becomes that table instead, and keeps its messages.
Model toModel(const Dual& dual, bool reparametrized, double maxCliqueEntries = 0);
/// About how many entries the model's tables would have, all written out.
double expandedEntries(const Graph& graph);

} // namespace tightrope
