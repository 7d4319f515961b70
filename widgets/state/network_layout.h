#pragma once

#include <QPointF>
#include <vector>

namespace tightrope
{

/// Parents above their children, with room for a name to the right of each node. Empty if the network is too large.
/// The arrows must form no cycle.
std::vector<QPointF> networkLayout(const std::vector<std::vector<int>>& parents);

} // namespace tightrope
