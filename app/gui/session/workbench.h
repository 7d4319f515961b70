#pragma once

#include "widgets/state/view_state.h"

#include <QMainWindow>

class QPlainTextEdit;

namespace tightrope
{

class AlternativesPanel;
class BoundsPlot;
class EditPanel;
class LessonPanel;
class CyclesPanel;
class GraphPanel;
class Inspector;
class LabelStatistics;
class ModelPanel;
class OptionsForm;
class RegionsPanel;
class RoundsTable;
class SolutionPanel;

/// The graph and the timeline, with the other views docked around them.
class Workbench : public QMainWindow
{
    Q_OBJECT

public:
    Workbench(ViewState& state, ViewState& pinned, QWidget* parent = nullptr);

    /// A lesson, like drawing, gets its own panel, and the room of those that it does not need.
    void setTeaching(bool teaches, bool showsTree = false);
    /// Gives back what a presentation, a lesson or drawing has changed.
    void leaveModes();
    /// Brings the panel of this title forward, and gives it the keyboard.
    void goTo(const QString& title);
    void log(const QString& line);
    void resetLayout();
    /// Only the graph, the narration and the timeline, in large type.
    void setPresenting(bool presents);
    bool isPresenting() const { return !m_layoutBeforePresenting.isEmpty(); }

    GraphPanel* const graph;
    OptionsForm* const options;
    ModelPanel* const model;
    SolutionPanel* const solution;
    Inspector* const inspector;
    RegionsPanel* const regions;
    CyclesPanel* const cycles;
    BoundsPlot* const bounds;
    LabelStatistics* const statistics;
    RoundsTable* const rounds;
    AlternativesPanel* const alternatives;
    EditPanel* const editor;
    LessonPanel* const lesson;

private:
    QDockWidget* addView(const QString& title, QWidget* view, Qt::DockWidgetArea area, QDockWidget* behind = nullptr);

    void bringForward(QDockWidget* dock) const;

    QDockWidget* dock(const QString& title) const;
    void followSelection();
    void arrangeForModes();

    ViewState& m_state;
    Selection m_lastSelection;
    bool m_teaches = false;
    bool m_showsTree = false;
    QPlainTextEdit* m_log;

    QByteArray m_usualLayout;
    QByteArray m_layoutBeforePresenting;
    QByteArray m_layoutBeforeModes;
};

} // namespace tightrope
