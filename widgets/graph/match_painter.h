#pragma once

#include "widgets/graph/legend.h"
#include "widgets/graph/projection.h"
#include "widgets/state/view_state.h"

// A graph matching's right points, and a line from each node to its partner.
namespace tightrope
{

/// They are the answer, and would hide A and B.
bool showsMatches(const ViewState& state);
void paintMatches(QPainter& painter, const Projection& projection, const ViewState& state);
void addMatchesToLegend(Legend& legend, const ViewState& state);

} // namespace tightrope
