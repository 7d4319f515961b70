#pragma once

#include "widgets/state/view_state.h"

#include <QWidget>

namespace tightrope
{

class GraphView;

/// Lies over the graph while a model is drawn, and turns the mouse into edits: a double click adds a node, and a node
/// that is dragged is joined to the one it is dropped on, or else moved. All else goes on to the graph.
class GraphEditor : public QWidget
{
    Q_OBJECT

public:
    GraphEditor(ViewState& state, GraphView& view);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    /// Returns whether the event is used up.
    bool takeMouse(const QMouseEvent& event);
    void drop(int node, QPointF pixel);
    /// In line with the other nodes, if it nearly is.
    QPointF aligned(QPointF pixel) const;

    ViewState& m_state;
    GraphView& m_view;
    int m_pressedNode = -1;
    QPointF m_pressedAt;
    std::optional<QPointF> m_draggedTo;
};

} // namespace tightrope
