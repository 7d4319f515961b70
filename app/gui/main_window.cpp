#include "app/gui/main_window.h"

#include "app/gui/menus/menus.h"
#include "app/gui/session/session.h"
#include "app/gui/session/workbench.h"
#include "core/support/numbers.h"
#include "widgets/export.h"
#include "widgets/panels/options_form.h"
#include "widgets/panels/status_line.h"
#include "widgets/refreshing.h"
#include "widgets/theme.h"

#include <QApplication>
#include <QComboBox>
#include <QDockWidget>
#include <QDropEvent>
#include <QGuiApplication>
#include <QInputDialog>
#include <QLabel>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QProgressBar>
#include <QScreen>
#include <QSettings>
#include <QStatusBar>
#include <QToolBar>
#include <QToolButton>

namespace tightrope
{
namespace
{

constexpr int layoutVersion = 4;
constexpr const char* workspaceStyle =
    "QToolButton { font-weight: bold; border: none; border-radius: 4px; padding: 4px 6px; }"
    "QToolButton:hover { background: #402B83D6; }"
    "QToolButton:checked { background: #2B83D6; color: white; }";
/// Room for the title bar and the frame, whose size is not known before the window is shown.
constexpr QSize frameAllowance(0, 32);

} // namespace

MainWindow::MainWindow(QWidget* parent)
    : QMainWindow(parent)
    , m_session(new Session)
    , m_status(new StatusLine(m_session->state))
    , m_progress(new QProgressBar)
    , m_clock(new QLabel)
{
    setCentralWidget(m_session);
    setWindowIcon(theme::icon("tightrope"));
    setAcceptDrops(true);
    resize(1280, 800);
    fitScreen();
    fillFileMenu(*menuBar()->addMenu("&File"), m_actions, *m_session);
    fillEditMenu(*menuBar()->addMenu("&Edit"), m_actions, *m_session);
    fillRunMenu(*menuBar()->addMenu("&Run"), m_actions, *m_session);
    fillViewMenu(*menuBar()->addMenu("&View"), m_actions, *m_session);
    fillHelpMenu(*menuBar()->addMenu("&Help"), *m_session);
    fillToolBar();
    m_progress->setMaximumSize(120, fontMetrics().height());
    m_progress->setTextVisible(false);
    statusBar()->addPermanentWidget(m_progress);
    statusBar()->addPermanentWidget(m_status);
    m_clock->setObjectName("clock");
    m_clock->setToolTip("The run's time, and its work in steps of about a nanosecond");
    statusBar()->addPermanentWidget(m_clock);
    connect(&m_session->state, &ViewState::runChanged, this, &MainWindow::showClock);
    connect(&m_session->files, &DocumentFiles::choiceNeeded, this, &MainWindow::askForChoice);

    connect(&m_session->control, &RunControl::activityChanged, this, &MainWindow::showActivity);
    connect(&m_session->files, &DocumentFiles::activityChanged, this, &MainWindow::showActivity);
    connect(&m_session->film, &FilmControl::activityChanged, this, &MainWindow::showActivity);
    connect(&m_session->alternatives, &AlternativesControl::activityChanged, this, &MainWindow::showActivity);
    connect(&m_session->weights, &WeightControl::activityChanged, this, &MainWindow::showActivity);
    connect(&m_session->companions, &Companions::activityChanged, this, &MainWindow::showActivity);
    for (const auto signal :
         {&ViewState::runChanged, &ViewState::selectionChanged, &ViewState::modeChanged, &ViewState::weightsChanged})
        connect(&m_session->state, signal, this, &MainWindow::showActivity);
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

void MainWindow::fillToolBar()
{
    QToolBar* bar = addToolBar("Tools");
    bar->setMovable(false);
    bar->toggleViewAction()->setVisible(false);
    bar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    bar->setIconSize({18, 18});
    for (const char* name : {"open", "samples", "", "run", "pause", "step", "stop", "slow", ""})
        bar->addAction(*name ? command(name) : bar->addSeparator());
    auto* slow = static_cast<QToolButton*>(bar->widgetForAction(command("slow")));
    slow->setMenu(findChild<QMenu*>("speeds"));
    slow->setPopupMode(QToolButton::MenuButtonPopup);
    bar->addWidget(m_session->workbench->options->methodBox());
    bar->addAction(m_session->workbench->dock("Options")->toggleViewAction());
    bar->addAction(command("compare"));
    const auto addGroup = [bar] {
        auto* space = new QWidget;
        space->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
        bar->addWidget(space);
        bar->addSeparator();
    };
    addGroup();
    for (const char* name : {"algorithm", "answer", "tightness"}) {
        bar->addAction(command(name));
        bar->widgetForAction(command(name))->setStyleSheet(workspaceStyle);
    }
    addGroup();
    bar->addActions({command("datasets"), command("lessons")});
    static_cast<QToolButton*>(bar->widgetForAction(command("lessons")))->setPopupMode(QToolButton::InstantPopup);
}

void MainWindow::showActivity()
{
    const RunControl& control = m_session->control;
    const DocumentFiles& files = m_session->files;
    m_actions.update();
    m_status->setActivity(files.isLoading()         ? "Loading…"
                              : control.isSolving() ? "Solving…"
                              : control.isPaused()  ? "Paused"
                                                    : "");
    if (!files.isLoading())
        m_progress->setRange(0, 0);
    m_progress->setVisible(files.isLoading() || files.isSaving() || m_session->film.isSaving() || control.isExplaining()
                           || m_session->alternatives.isBusy() || m_session->weights.isSweeping()
                           || m_session->companions.isBusy());
    setWindowTitle(m_session->hasModel() ? m_session->state.document().name + " – Tightrope" : "Tightrope");
}

void MainWindow::showClock()
{
    const auto& run = m_session->state.run();
    const QString work =
        run && run->trace.work >= 1e6 ? ", " + QString::fromStdString(formatWork(run->trace.work)) : "";
    m_clock->setText(run ? QString::number(run->trace.seconds, 'f', run->trace.seconds < 1 ? 2 : 1) + " s" + work : "");
}

void MainWindow::askForChoice(const InputError& error, const std::function<void(const QString&)>& choose)
{
    if (!m_showsErrors) {
        emit m_session->failed(error.what());
        return;
    }
    QStringList values;
    for (const std::string& value : error.remedy().values)
        values << QString::fromStdString(value);
    auto* dialog = new QInputDialog(this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle("Tightrope");
    dialog->setLabelText(QString("<p>%1.</p><p>%2</p>")
                             .arg(QString::fromStdString(error.cause()).toHtmlEscaped(),
                                  error.remedy().option == "values"       ? "What are the entries?"
                                      : error.remedy().option == "format" ? "How should it be read?"
                                                                          : "Which one should be used?"));
    dialog->findChild<QLabel*>()->setWordWrap(true);
    dialog->setComboBoxItems(values);
    connect(dialog, &QInputDialog::textValueSelected, this, choose);
    dialog->open();
    dialog->resize(460, dialog->height());
}

// Without a display there is no screen to fit, only a made-up one.
void MainWindow::fitScreen()
{
    if (QGuiApplication::platformName() != "offscreen")
        resize(size().boundedTo(screen()->availableSize() - frameAllowance));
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
    if (!isMaximized())
        fitScreen();
    m_session->workbench->restoreState(QSettings().value("layout").toByteArray(), layoutVersion);
}

void MainWindow::closeEvent(QCloseEvent* event)
{
    if (m_session->edits.isUnsaved() && !m_mayClose) {
        event->ignore();
        return m_session->leaveModel([this] {
            m_mayClose = true;
            close();
        });
    }
    m_session->control.stop();
    m_session->files.cancel();
    m_session->workbench->leaveModes();
    if (m_remembersLayout)
        QSettings().setValue("geometry", saveGeometry());
    if (m_remembersLayout && m_session->hasModel())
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
