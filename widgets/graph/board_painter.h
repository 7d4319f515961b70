#pragma once

#include "widgets/graph/node_colours.h"
#include "widgets/graph/projection.h"

namespace tightrope
{

/// The cells in the nodes' colours, each with its label. Those that are given or held are bold.
void paintBoard(QPainter& painter, const Projection& projection, const ViewState& state, const NodeColours& colours,
                const Flags& held);

} // namespace tightrope
