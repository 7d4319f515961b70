#pragma once

#include "widgets/graph/legend.h"
#include "widgets/graph/projection.h"
#include "widgets/state/view_state.h"

// What the explanation adds to the graph: the chosen region, the fractional point, and the chosen cycle or overuse.
namespace tightrope
{

/// A halo of the region's own nodes and edges, to go under them. On a picture, the border of its pixels.
void paintRegionOutline(QPainter& painter, const Projection& projection, const ViewState& state);
/// The chosen cycle's edges, to go under the nodes, and what each edge wants, to go over them.
void paintCycleEdges(QPainter& painter, const Projection& projection, const ViewState& state);
void paintCycleWishes(QPainter& painter, const Projection& projection, const ViewState& state);

/// Lines from the users of the chosen overuse to what they share, and then how much each takes.
void paintOveruseLines(QPainter& painter, const Projection& projection, const ViewState& state);
void paintOveruseTags(QPainter& painter, const Projection& projection, const ViewState& state);

/// At the end of a run that has added nothing to the LP, and not beside the answer.
bool showsLpPoint(const ViewState& state);
/// For each node, its weights in that point if they are fractional. Empty unless it is shown.
std::vector<std::span<const Region::Weight>> fractionalWeights(const ViewState& state);
/// In shades of one colour, a slice for each label.
void paintPie(QPainter& painter, QPointF centre, double radius, const QColor& colour,
              std::span<const Region::Weight> weights);

void addFindingToLegend(Legend& legend, const ViewState& state);

} // namespace tightrope
