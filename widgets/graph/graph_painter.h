#pragma once

#include "widgets/graph/cost_diagram.h"
#include "widgets/graph/node_colours.h"
#include "widgets/graph/projection.h"

#include <QImage>
#include <QPainter>

namespace tightrope
{

/// Draws one instant of a run on any device. Make a new one when the instant or the colouring changes.
class GraphPainter
{
public:
    explicit GraphPainter(const ViewState& state);

    /// The legend is one line, in an area of its own, and is left out if that is empty.
    void paint(QPainter& painter, const Projection& projection, const QRectF& legendArea = {},
               int hoveredNode = -1) const;
    /// The factors that paint() draws, and that can so be clicked.
    std::vector<int> visibleFactors(const Projection& projection) const;

private:
    void paintEdges(QPainter& painter, const Projection& projection, const CostDiagram* diagram, int hoveredNode) const;
    void paintViolations(QPainter& painter, const Projection& projection) const;
    void paintLegend(QPainter& painter, const QRectF& area, const CostDiagram* diagram) const;
    void paintPicture(QPainter& painter, const Projection& projection) const;
    void paintPicturePies(QPainter& painter, const Projection& projection) const;
    void paintFactor(QPainter& painter, const Projection& projection, std::span<const int> scope) const;
    void paintNodes(QPainter& painter, const Projection& projection) const;
    void paintName(QPainter& painter, const Projection& projection, int node) const;
    void paintConflict(QPainter& painter, const Projection& projection) const;
    void paintMoves(QPainter& painter, const Projection& projection) const;
    void ring(QPainter& painter, const Projection& projection, int node, double width) const;

    const ViewState& m_state;
    const Model& m_model;
    const Scene& m_scene;
    NodeColours m_colours;
    std::vector<int> m_doubts;
    /// Observed or fixed, and so drawn as squares.
    Flags m_held;
    /// New in B in this round.
    Flags m_joined;
    std::vector<std::span<const Region::Weight>> m_pies;
    bool m_anyJoined = false;
    QImage m_picture;
};

} // namespace tightrope
