#pragma once

#include "widgets/graph/projection.h"
#include "widgets/state/view_state.h"

#include <QPainter>

namespace tightrope
{

/// The head of an arrow along this line of pixels, in the pen's colour, if there is room between the nodes.
void paintArrowHead(QPainter& painter, const QLineF& line, double nodeRadius);
/// Beside each node of a Bayesian network, as far as there is room: its name, and its state in the labeling shown.
void paintNetworkNames(QPainter& painter, const Projection& projection, const ViewState& state);

} // namespace tightrope
