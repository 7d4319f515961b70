#pragma once

#include "widgets/graph/node_colours.h"
#include "widgets/graph/projection.h"

#include <QImage>

// A dense model as a matrix.

namespace tightrope
{

/// A pixel for each pair of nodes, as strong as their coupling. Its colour is that of both nodes, or shows what the
/// labeling pays there, or the pair's share of the LP gap.
QImage composeMatrix(const ViewState& state, const NodeColours& colours);

/// Those pixels, the nodes' bands and names, and the table of labels.
void paintMatrix(QPainter& painter, const Projection& projection, const ViewState& state, const NodeColours& colours,
                 const QImage& cells);

void addMatrixToLegend(Legend& legend, const ViewState& state);

/// The node whose row or diagonal cell is at this point of the scene, or the two of a coupling, sorted.
std::vector<int> nodesInMatrixAt(const MatrixLayout& matrix, QPointF point);

} // namespace tightrope
