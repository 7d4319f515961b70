#pragma once

#include "widgets/state/view_state.h"

#include <QMainWindow>

class QPlainTextEdit;
class QTextBrowser;

namespace tightrope
{

class BoundsPlot;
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

    /// Shows the lesson's text in front of the options; empty text removes it.
    void setLesson(const QString& markdown);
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

private:
    QDockWidget* addView(const QString& title, QWidget* view, Qt::DockWidgetArea area, QDockWidget* behind = nullptr);

    void bringForward(QDockWidget* dock) const;

    QTextBrowser* m_lesson;
    QPlainTextEdit* m_log;
    QDockWidget* m_lessonDock = nullptr;
    QByteArray m_usualLayout;
    QByteArray m_layoutBeforePresenting;
};

} // namespace tightrope
