#include "app/gui/main_window.h"

#include "app/gui/file_commands.h"
#include "app/gui/session.h"
#include "app/gui/workbench.h"
#include "widgets/graph/graph_panel.h"
#include "widgets/graph/graph_view.h"
#include "widgets/panels/options_form.h"
#include "widgets/panels/status_line.h"
#include "widgets/refreshing.h"
#include "widgets/theme.h"

#include <QApplication>
#include <QComboBox>
#include <QDockWidget>
#include <QDropEvent>
#include <QFile>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QProgressBar>
#include <QSettings>
#include <QStatusBar>
#include <QToolBar>

namespace tightrope
{
namespace
{

constexpr int layoutVersion = 1;
constexpr double zoomStep = 1.5;

} // namespace

MainWindow::MainWindow(QWidget* parent)
    : QMainWindow(parent)
    , m_session(new Session)
    , m_fileCommands(new FileCommands(*m_session, *menuBar()->addMenu("&File"), this))
    , m_status(new StatusLine(m_session->state))
    , m_progress(new QProgressBar)
{
    setCentralWidget(m_session);
    setWindowIcon(theme::icon("tightrope"));
    setAcceptDrops(true);
    resize(1280, 800);
    addRunMenu();
    addViewMenu();
    addHelpMenu();
    fillToolBar();
    m_progress->setMaximumSize(220, fontMetrics().height());
    m_progress->setTextVisible(false);
    statusBar()->addPermanentWidget(m_progress);

    connect(&m_session->control, &RunControl::activityChanged, this, &MainWindow::showActivity);
    connect(&m_session->files, &DocumentFiles::activityChanged, this, &MainWindow::showActivity);
    connect(&m_session->state, &ViewState::runChanged, this, &MainWindow::showActivity);
    connect(&m_session->pinned, &ViewState::runChanged, this, &MainWindow::showActivity);
    connect(m_session, &Session::currentChanged, this, &MainWindow::showActivity);
    connect(&m_session->files, &DocumentFiles::progressed, this, [this](int percent) {
        m_progress->setRange(0, percent < 100 ? 100 : 0);
        m_progress->setValue(percent);
    });
    connect(m_session, &Session::logged, this, [this](const QString& line) { statusBar()->showMessage(line); });
    connect(m_session, &Session::failed, this, &MainWindow::showError);
    showActivity();
}

QAction* MainWindow::addCommand(QMenu* menu, const QString& name, const QString& title, const QString& keys,
                                const QString& tip, const std::function<void(bool)>& act)
{
    QAction* action = menu->addAction(title);
    action->setObjectName(name);
    action->setShortcut(QKeySequence(keys));
    action->setToolTip(tip + (keys.isEmpty() ? "" : " (" + keys + ")"));
    if (QFile::exists(":/icons/" + name + ".svg"))
        action->setIcon(theme::icon(name));
    connect(action, &QAction::triggered, this, act);
    return action;
}

void MainWindow::addRunMenu()
{
    QMenu* menu = menuBar()->addMenu("&Run");
    Session* session = m_session;
    addCommand(menu, "run", "&Run", "F5", "Solve, or go on after a pause", [session](bool) { session->run(); });
    addCommand(menu, "pause", "&Pause", "F6", "Hold the solver at its next step",
               [session](bool) { session->control.setPaused(true); });
    addCommand(menu, "step", "S&tep", "F10", "One iteration, search or check", [session](bool) { session->step(); });
    addCommand(menu, "stop", "&Stop", "Esc", "End the run with the best labeling so far, or cancel loading",
               [session](bool) { session->stop(); });
    addCommand(menu, "slow", "S&low", "F7", "Slow motion: hold the solver for a moment at each step",
               [session](bool slow) { session->control.setSlow(slow); })
        ->setCheckable(true);
    menu->addSeparator();
    addCommand(menu, "compare", "&Compare", "Ctrl+K", "Keep this run above the graph, to compare the next one with it",
               [session](bool pinned) { session->setPinned(pinned); })
        ->setCheckable(true);
    addCommand(menu, "undo", "&Undo What-If", "Ctrl+Z", "Go back to the run before the last fixed or forbidden label",
               [session](bool) { session->control.undoFixing(); });
}

void MainWindow::addViewMenu()
{
    QMenu* menu = menuBar()->addMenu("&View");
    Session* session = m_session;
    GraphPanel* graph = session->workbench->graph;
    addCommand(menu, "samples", "&Samples", "Ctrl+1", "The start page, with the samples and lessons",
               [session](bool) { session->showStartPage(); });
    addCommand(menu, "model", "&Model", "Ctrl+2", "Back to the open model",
               [session](bool) { session->setCurrentWidget(session->workbench); });
    addCommand(menu, "datasets", "&Datasets", "Ctrl+3", "Run several methods on a folder of models",
               [session](bool) { session->showDatasets(); });
    menu->addSeparator();
    addCommand(menu, "zoomIn", "Zoom &In", "Ctrl++", {}, [graph](bool) { graph->view()->zoomBy(zoomStep); });
    addCommand(menu, "zoomOut", "Zoom &Out", "Ctrl+-", {}, [graph](bool) { graph->view()->zoomBy(1 / zoomStep); });
    addCommand(menu, "fit", "&Whole Graph", "Ctrl+0", {}, [graph](bool) { graph->view()->fit(); });
    addCommand(menu, "find", "&Find Node", "Ctrl+F", {}, [graph](bool) { graph->startFinding(); });
    menu->addSeparator();
    QMenu* panels = menu->addMenu("&Panels");
    for (const QDockWidget* dock : session->workbench->findChildren<QDockWidget*>())
        panels->addAction(dock->toggleViewAction());
    addCommand(menu, "resetLayout", "&Reset Layout", {}, {}, [session](bool) { session->workbench->resetLayout(); });
    QAction* dark = addCommand(menu, "dark", "Dark &Theme", {}, {}, [session](bool isDark) {
        theme::apply(isDark);
        QSettings().setValue("dark", isDark);
        session->thumbnails.update();
    });
    dark->setCheckable(true);
    dark->setChecked(theme::isDark());
}

void MainWindow::addHelpMenu()
{
    QMenu* menu = menuBar()->addMenu("&Help");
    for (const Lesson& lesson : lessons())
        menu->addAction("Lesson " + lesson.entry.title, this, [this, &lesson] { m_session->openLesson(lesson); });
    menu->addSeparator();
    menu->addAction("&About Tightrope", this, [this] {
        QMessageBox::about(this, "About Tightrope",
                           "<h3>Tightrope " TIGHTROPE_VERSION
                           "</h3><p>Exact MAP inference for discrete graphical models.</p>"
                           "<p>The method is Dense-CombiLP, from Haller, Swoboda and Savchynskyy, <i>Exact "
                           "MAP-Inference by Confining Combinatorial Search with LP Relaxation</i>, AAAI 2018.</p>"
                           "<p>This program links Qt, QCustomPlot and igraph. The last two are under the GNU GPL.</p>");
    });
}

void MainWindow::fillToolBar()
{
    QToolBar* bar = addToolBar("Tools");
    bar->setMovable(false);
    bar->toggleViewAction()->setVisible(false);
    bar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    bar->setIconSize({18, 18});
    for (const char* name : {"open", "samples", "", "run", "pause", "step", "stop", "slow", ""})
        bar->addAction(*name ? command(name) : bar->addSeparator());
    bar->addWidget(m_session->workbench->options->methodBox());
    bar->addAction(command("compare"));
    bar->addSeparator();
    bar->addWidget(m_status);
}

void MainWindow::showActivity()
{
    const RunControl& control = m_session->control;
    const DocumentFiles& files = m_session->files;
    const ViewState& state = m_session->state;
    const bool hasModel = static_cast<bool>(state.document());
    const bool isSolving = control.isRunning() && !control.isPaused();
    command("run")->setEnabled(hasModel && !isSolving);
    command("pause")->setEnabled(isSolving);
    command("step")->setEnabled(hasModel);
    command("stop")->setEnabled(control.isRunning() || control.isExplaining() || files.isLoading());
    command("compare")->setEnabled(m_session->hasResult() || m_session->pinned.run());
    command("compare")->setChecked(m_session->pinned.run() != nullptr);
    command("undo")->setEnabled(state.run() && state.run()->before);
    for (const char* name : {"model", "zoomIn", "zoomOut", "fit", "find"})
        command(name)->setEnabled(hasModel);
    m_fileCommands->update();
    m_status->setActivity(files.isLoading() ? "Loading…" : isSolving ? "Solving…" : control.isPaused() ? "Paused" : "");
    if (!files.isLoading())
        m_progress->setRange(0, 0);
    m_progress->setVisible(files.isLoading() || files.isSaving() || control.isExplaining());
    setWindowTitle(hasModel ? state.document().name + " – Tightrope" : "Tightrope");
}

void MainWindow::showError(const QString& message)
{
    if (!m_showsErrors)
        return;
    auto* box = new QMessageBox(QMessageBox::Warning, "Tightrope", message, QMessageBox::Ok, this);
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

void MainWindow::setSlowMotion(bool slow)
{
    command("slow")->setChecked(slow);
    m_session->control.setSlow(slow);
}

QPixmap MainWindow::screenshot()
{
    for (RefreshingWidget* view : findChildren<RefreshingWidget*>())
        view->refreshIfStale();
    // Once for the layouts, and once for the plots that they resize.
    QApplication::processEvents();
    QApplication::processEvents();
    return grab();
}

void MainWindow::restoreLayout()
{
    m_remembersLayout = true;
    restoreGeometry(QSettings().value("geometry").toByteArray());
    m_session->workbench->restoreState(QSettings().value("layout").toByteArray(), layoutVersion);
}

void MainWindow::closeEvent(QCloseEvent* event)
{
    m_session->control.stop();
    m_session->files.cancel();
    if (m_remembersLayout)
        QSettings().setValue("geometry", saveGeometry());
    if (m_remembersLayout && m_session->state.document())
        QSettings().setValue("layout", m_session->workbench->saveState(layoutVersion));
    QMainWindow::closeEvent(event);
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event)
{
    if (const auto urls = event->mimeData()->urls(); urls.size() == 1 && urls[0].isLocalFile())
        event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event)
{
    m_session->open({toPath(event->mimeData()->urls().value(0).toLocalFile())});
}

} // namespace tightrope
