#pragma once

#include "widgets/state/view_state.h"

#include <QWidget>

namespace tightrope
{

class GraphView;

/// Lies over a painted photograph, shows its strokes, and turns the left button into a brush. All else goes on to the
/// graph.
class StrokeLayer : public QWidget
{
    Q_OBJECT

public:
    StrokeLayer(ViewState& state, GraphView& view);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    /// Returns whether the event is used up.
    bool takeMouse(const QMouseEvent& event);
    void strokeTo(QPointF pixel, Brush brush, bool isNew);
    void follow();

    ViewState& m_state;
    GraphView& m_view;
    QImage m_strokes;
    /// What the user should do next, if anything.
    QString m_advice;
    /// In the scene, while the button is down.
    std::optional<QPointF> m_last;
};

} // namespace tightrope
