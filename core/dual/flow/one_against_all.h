#pragma once

#include "core/dual/storage/dual.h"

namespace tightrope
{

/// On a Potts problem, cuts each label against the best of all others. The nodes that take it even then have it in
/// every optimum (Kovtun 2003), and are fixed. Returns how many; nothing happens to any other problem. Throws Stopped.
int fixOneAgainstAll(Dual& dual, const Limits& limits);

} // namespace tightrope
