#pragma once

#include "widgets/state/view_state.h"

#include <QTimer>
#include <QWidget>

namespace tightrope
{

/// The run's phases side by side, with a handle to drag. A long ascent is squeezed, so that the rounds stay in reach.
class TimelineTrack : public QWidget
{
    Q_OBJECT

public:
    explicit TimelineTrack(ViewState& state);

    double positionOf(int frame) const;

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override { mouseMoveEvent(event); }
    void mouseMoveEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct Stretch {
        Frame::Kind kind;
        bool isSemidefinite;
        int first;
        int last;
    };

    void arrange();

    ViewState& m_state;
    std::vector<Stretch> m_stretches;
    /// For each frame, from 0 to 1.
    std::vector<double> m_shares{0};
};

/// The track with its buttons.
class Timeline : public QWidget
{
    Q_OBJECT

public:
    explicit Timeline(ViewState& state, QWidget* parent = nullptr);

private:
    void playOn();

    ViewState& m_state;
    QTimer m_player;
};

} // namespace tightrope
