#pragma once

#include "core/dual/storage/dual.h"
#include "core/model/model.h"

namespace tightrope
{

/// The dual's problem as a plain model with the same energies. Cliques become forbidden pairs. With
/// `reparametrized`, tables carry their messages, except sparse ones of higher order, which would have to be expanded.
Model toModel(const Dual& dual, bool reparametrized);

} // namespace tightrope
