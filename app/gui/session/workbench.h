#pragma once

#include "widgets/state/view_state.h"

#include <QMainWindow>

#include <optional>
#include <vector>

class QPlainTextEdit;
class QTabWidget;

namespace tightrope
{

class AlternativesPanel;
class BoundsPlot;
class EditPanel;
class FindingsPanel;
class GraphPanel;
class Inspector;
class LabelStatistics;
class LadderPanel;
class LessonPanel;
class ModelCard;
class ModelPanel;
class OptionsForm;
class RoundsTable;
class SolutionPanel;
class SweepPlot;
class TermsPanel;

/// The three workspaces. They share the summary and the picture, and differ in the column beside it. All other panels
/// are docks, which open when they are asked for.
class Workbench : public QMainWindow
{
    Q_OBJECT

public:
    Workbench(ViewState& state, ViewState& pinned, QWidget* parent = nullptr);

    /// A lesson, like drawing, gets its own panel.
    void setTeaching(bool teaches, bool showsTree = false);
    /// Gives back what a presentation, a lesson or drawing has changed.
    void leaveModes();
    /// Shows the tab or dock of this title, in its workspace.
    void bringForward(const QString& title);
    /// Also gives it the keyboard.
    void goTo(const QString& title);
    QDockWidget* dock(const QString& title) const;
    void log(const QString& line);
    void resetLayout();
    /// Only the picture, the sentences, the timeline and the search tree, in large type.
    void setPresenting(bool presents);
    bool isPresenting() const { return !m_layoutBeforePresenting.isEmpty(); }

    GraphPanel* const graph;
    ModelCard* const card;
    BoundsPlot* const bounds;
    LabelStatistics* const statistics;
    RoundsTable* const rounds;
    TermsPanel* const terms;
    SolutionPanel* const solution;
    AlternativesPanel* const alternatives;
    SweepPlot* const sweep;
    LadderPanel* const ladder;
    FindingsPanel* const findings;
    Inspector* const inspector;
    OptionsForm* const options;
    ModelPanel* const model;
    EditPanel* const editor;
    LessonPanel* const lesson;

private:
    struct Tab {
        QString title;
        QWidget* view;
        /// None for the inspector, which follows the selection into every workspace.
        std::optional<Question> question;
    };

    QWidget* makeCentre();
    void addDock(const QString& title, QWidget* view, Qt::DockWidgetArea area);
    void showWorkspace();
    void followSelection();
    void arrangeForModes();

    ViewState& m_state;
    Selection m_lastSelection;
    bool m_teaches = false;
    bool m_showsTree = false;
    QPlainTextEdit* m_log;
    QWidget* m_side = nullptr;
    /// The upper part of the Algorithm workspace, and the lower part of all.
    QTabWidget* m_progress;
    QTabWidget* m_details;
    std::vector<Tab> m_tabs;
    QByteArray m_usualLayout;
    QByteArray m_layoutBeforePresenting;
};

} // namespace tightrope
