#pragma once

#include "core/dual/storage/dual.h"
#include "core/dual/storage/reduction.h"

namespace tightrope
{

/// A part of a dual as a problem of its own, without its forbidden labels, and with the messages as a warm start.
struct Subproblem {
    Dual dual;
    Reduction reduction;
};

/// The reparametrized costs inside `nodes` (sorted). Tables that reach outside are left out; a clique that does is
/// kept, with its outside members at their best. The parent's constant is not included.
Subproblem cutOut(const Dual& dual, std::span<const int> nodes);

/// The costs that depend on `nodes` (sorted), with all other nodes held at their labels.
Subproblem conditionOn(const Dual& dual, std::span<const int> nodes, std::span<const Label> labeling);

/// The parent with the messages and the forbidden labels that a part of it, from cutOut(), has come to.
Dual withMessagesOf(const Dual& part, const Reduction& reduction, Dual parent);

} // namespace tightrope
