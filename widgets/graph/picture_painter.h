#pragma once

#include "widgets/graph/node_colours.h"
#include "widgets/graph/projection.h"

#include <QImage>

// A grid with a pixel for each node.

namespace tightrope
{

/// The nodes' colours, over the photograph where that helps.
QImage composePicture(const ViewState& state, const NodeColours& colours);

/// The part in view of an image whose pixels have their centres at whole coordinates of the scene.
void paintCells(QPainter& painter, const Projection& projection, const QImage& cells);

/// Keeps single pixels visible when zoomed out: those that stand out, and in black those that are held.
void paintSpecks(QPainter& painter, const Projection& projection, const Scene& scene, const NodeColours& colours,
                 const Flags& held);

} // namespace tightrope
