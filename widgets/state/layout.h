#pragma once

#include <QPointF>
#include <stop_token>
#include <vector>

namespace tightrope
{

/// Positions for a graph that has none, the same every time. Throws Stopped.
std::vector<QPointF> computeLayout(const std::vector<std::vector<int>>& neighbours, const std::stop_token& stop);

} // namespace tightrope
