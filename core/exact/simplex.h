#pragma once

#include "core/model/local_polytope.h"

class ClpSimplex;

namespace tightrope
{

class Limits;

/// Loads the program into a silent Clp with tight tolerances, which gives up when a limit is reached.
void loadProgram(const LocalPolytope& program, ClpSimplex& simplex, const Limits& limits);

} // namespace tightrope
