#pragma once

#include <QPointF>
#include <stop_token>
#include <vector>

namespace tightrope
{

/// For a lattice of three dimensions whose nodes are numbered layer by layer, perhaps with its sides joined: the layers
/// side by side, one unit between neighbours. Empty for any other graph.
std::vector<QPointF> layeredLayout(const std::vector<std::vector<int>>& neighbours);

/// Positions for a graph that has none, the same every time. Throws Stopped.
std::vector<QPointF> computeLayout(const std::vector<std::vector<int>>& neighbours, const std::stop_token& stop);

} // namespace tightrope
