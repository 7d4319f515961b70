#pragma once

#include "core/search/constraints/priced_lp.h"
#include <vector>

namespace tightrope
{

/// Gomory's mixed-integer cuts against the LP's last point. They hold for every whole point of `box` that keeps the
/// LP's rows. Clp only says which rows to add up: the sum and its rounding are made here, with room for their errors.
std::vector<Row> gomoryCuts(PricedLp& lp, const Box& box, double& work);

} // namespace tightrope
