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

    void paint(QPainter& painter, const Projection& projection, int hoveredNode = -1) const;
    Legend legend(const Projection& projection) const;
    /// The factors that paint() draws, and that can so be clicked.
    std::vector<int> visibleFactors(const Projection& projection) const;

private:
    void paintEdges(QPainter& painter, const Projection& projection, const CostDiagram* diagram, int hoveredNode) const;
    void paintViolations(QPainter& painter, const Projection& projection) const;
    void paintCellMarks(QPainter& painter, const Projection& projection) const;
    void paintFactor(QPainter& painter, const Projection& projection, std::span<const int> scope) const;
    void paintNodes(QPainter& painter, const Projection& projection) const;
    bool showsPies(const Projection& projection) const;
    void paintNames(QPainter& painter, const Projection& projection) const;
    void paintConflict(QPainter& painter, const Projection& projection) const;
    std::span<const int> movesShown() const;
    void paintMoves(QPainter& painter, const Projection& projection) const;
    void ring(QPainter& painter, const Projection& projection, int node, double width) const;

    const ViewState& m_state;
    const Model& m_model;
    const Scene& m_scene;
    NodeColours m_colours;

    /// Observed or fixed, and so drawn as squares.
    Flags m_held;
    /// New in B in this round.
    Flags m_joined;
    std::vector<std::span<const Region::Weight>> m_pies;
    bool m_anyJoined = false;
    /// Of a picture or a matrix.
    QImage m_cells;
};

} // namespace tightrope
