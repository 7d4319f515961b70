#pragma once

#include "core/analysis/regions.h"
#include "widgets/graph/cost_diagram.h"
#include "widgets/graph/legend.h"

namespace tightrope
{

/// Text with a backing, to lie on lines.
void paintTag(QPainter& painter, QPointF centre, const QString& text, const QColor& colour);

/// The bundles, to go under the boxes. One that is too short for all its numbers has only that of the labeling's line.
void paintBundles(QPainter& painter, const CostDiagram& diagram);

struct BoxLook {
    QColor colour;
    /// Observed, fixed, new in B, or the node of this step.
    bool isFramed;
    /// Of the LP's point, if they are fractional.
    std::span<const Region::Weight> weights;
};
void paintBox(QPainter& painter, const CostDiagram& diagram, const CostDiagram::Box& box, const BoxLook& look,
              const ViewState& state);

void paintBoxName(QPainter& painter, const CostDiagram& diagram, const CostDiagram::Box& box, const ViewState& state);
void addCostsToLegend(Legend& legend, const CostDiagram& diagram, const ViewState& state);

} // namespace tightrope
