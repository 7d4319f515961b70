#pragma once

#include "widgets/graph/graph_painter.h"

#include <QWidget>

namespace tightrope
{

/// The graph, with zoom, pan, hover and selection.
class GraphView : public QWidget
{
    Q_OBJECT

public:
    explicit GraphView(ViewState& state, QWidget* parent = nullptr);

    const Viewport& viewport() const { return m_viewport; }
    void setViewport(const Viewport& viewport);
    void fit() { moveTo({}); }
    void zoomBy(double factor) { zoomAround(graphArea(rect()).center(), factor); }
    /// Whether the method and the size of B are written above the graph.
    void setCaptioned(bool captioned);

    Projection projection() const { return projectionFor(*m_state.document().scene, m_viewport); }
    QPoint pixelOf(int node) const;
    /// -1 if there is none.
    int nodeAt(QPointF pixel) const;
    /// The view as it would look in a rectangle of this size.
    void paintTo(QPainter& painter, const QRectF& area, int hoveredNode = -1);
    /// The same for print: with finer marks, and with all the room that the legend needs.
    void print(QPainter& painter, const QRectF& area) const;
    /// What that needs at this width.
    double printedHeight(double width) const;
    /// The caption, if there is one, and the legend's entries.
    QStringList texts();

signals:
    /// By the user, or by a request to focus.
    void viewportMoved(const tightrope::Viewport& viewport);
    void nodeClicked(int node);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    bool event(QEvent* event) override;

private:
    const GraphPainter& graphPainter();
    void invalidate();
    double lineHeight() const { return 1.7 * fontMetrics().height(); }
    /// That of the type, which is larger in a presentation.
    double enlargement() const;
    QRectF graphArea(const QRectF& area) const;
    Projection projectionFor(const Scene& scene, const Viewport& viewport) const
    {
        return {scene, viewport, graphArea(rect()), enlargement()};
    }
    QString caption() const;
    void draw(QPainter& painter, const QRectF& area, const GraphPainter& graph, const Projection& projection,
              int hoveredNode) const;

    void moveTo(const Viewport& viewport);
    void zoomAround(QPointF pixel, double factor);
    void focusOn(const std::vector<int>& nodes);
    void followDocument(bool keepsView);
    /// The node and the label of the cost diagram's dot there; both -1 if there is none.
    std::pair<int, Label> dotAt(QPointF pixel) const;
    int factorAt(QPointF pixel);

    ViewState& m_state;
    std::unique_ptr<GraphPainter> m_painter;
    Viewport m_viewport;
    /// The one that the viewport refers to.
    std::shared_ptr<const Scene> m_scene;
    bool m_captioned = false;
    int m_hovered = -1;
    QPointF m_lastMouse;
    bool m_dragged = false;
};

} // namespace tightrope
