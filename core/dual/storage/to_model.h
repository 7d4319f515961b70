#pragma once

#include "core/dual/storage/dual.h"
#include "core/model/model.h"
#include "core/support/limits.h"

namespace tightrope
{

/// The dual's problem as a plain model with the same energies. Cliques become forbidden pairs. With
/// `reparametrized`, tables carry their messages, except sparse ones of higher order, which would have to be expanded.
/// A clique whose table would have at most `maxCliqueEntries` becomes that table instead, and keeps its messages.
/// Throws Stopped at a limit.
Model toModel(const Dual& dual, bool reparametrized, const Limits& limits = Limits(), double maxCliqueEntries = 0);
/// About how many entries the model's tables would have, all written out.
double expandedEntries(const Graph& graph);

} // namespace tightrope
