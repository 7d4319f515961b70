#pragma once

#include "core/io/formats/format.h"

namespace tightrope
{

/// The paper's ILP in the LP format of CPLEX, which Gurobi and CBC read too.
WriteNotes writeLp(const Model& model, const WriteOptions& options, const TextSink& sink);

} // namespace tightrope
