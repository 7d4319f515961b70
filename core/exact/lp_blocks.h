#pragma once

#include "core/worker/simplex.h"

namespace tightrope
{

/// Solves a linear program part by part, where it falls into parts that share no row. A pivot takes time in proportion
/// to the whole program, so many small parts solved as one would take quadratic time. The work comes off `budget`, and
/// the status says if that ran out. Throws as a Worker does.
Simplex::Solution solveInBlocks(const LinearProgram& program, double& budget, Worker& worker, const Limits& limits);

} // namespace tightrope
