#include "app/gui/session/workbench.h"

#include "widgets/graph/graph_panel.h"
#include "widgets/panels/algorithm_panel.h"
#include "widgets/panels/alternatives_panel.h"
#include "widgets/panels/cycles_panel.h"
#include "widgets/panels/edit_panel.h"
#include "widgets/panels/inspector.h"
#include "widgets/panels/lesson_panel.h"
#include "widgets/panels/model_panel.h"
#include "widgets/panels/narration_strip.h"
#include "widgets/panels/options_form.h"
#include "widgets/panels/regions_panel.h"
#include "widgets/panels/rounds_table.h"
#include "widgets/panels/search_tree.h"
#include "widgets/panels/solution_panel.h"
#include "widgets/panels/timeline.h"
#include "widgets/plots/bounds_plot.h"
#include "widgets/plots/label_statistics.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QDockWidget>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QScrollArea>
#include <QTableView>
#include <QTime>
#include <utility>

namespace tightrope
{
namespace
{

QWidget* scrolling(QWidget* content, int minimumWidth)
{
    auto* area = new QScrollArea;
    area->setWidget(content);
    area->setWidgetResizable(true);
    area->setFrameShape(QFrame::NoFrame);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    area->setMinimumWidth(minimumWidth);
    return area;
}

QWidget* stacked(std::initializer_list<QWidget*> widgets, int margin)
{
    auto* stack = new QWidget;
    auto* layout = new QVBoxLayout(stack);
    layout->setContentsMargins(margin, margin, margin, margin);
    layout->setSpacing(margin);
    for (QWidget* widget : widgets)
        layout->addWidget(widget);
    return stack;
}

} // namespace

Workbench::Workbench(ViewState& state, ViewState& pinned, QWidget* parent)
    : QMainWindow(parent, Qt::Widget)
    , graph(new GraphPanel(state, pinned))
    , options(new OptionsForm)
    , model(new ModelPanel(state))
    , solution(new SolutionPanel(state))
    , inspector(new Inspector(state))
    , regions(new RegionsPanel(state))
    , cycles(new CyclesPanel(state))
    , bounds(new BoundsPlot(state, pinned))
    , statistics(new LabelStatistics(state))
    , rounds(new RoundsTable(state))
    , alternatives(new AlternativesPanel(state))
    , editor(new EditPanel(state))
    , lesson(new LessonPanel)
    , m_state(state)
    , m_log(new QPlainTextEdit)
{
    setWindowFlags(Qt::Widget);
    graph->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setCentralWidget(stacked({graph, new NarrationStrip(state), new Timeline(state)}, 0));
    setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::South);
    setDockOptions(AllowTabbedDocks | AllowNestedDocks);
    setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
    m_log->setObjectName("log");
    m_log->setReadOnly(true);
    m_log->setMaximumBlockCount(2000);

    QWidget* form = stacked({options}, 8);
    static_cast<QBoxLayout*>(form->layout())->addStretch();
    QDockWidget* modelDock = addView("Model", scrolling(stacked({model}, 8), 250), Qt::LeftDockWidgetArea);
    QDockWidget* optionsDock = addView("Options", scrolling(form, 250), Qt::LeftDockWidgetArea);
    QDockWidget* solutionDock = addView("Solution", solution, Qt::LeftDockWidgetArea, optionsDock);
    addView("Lesson", lesson, Qt::LeftDockWidgetArea, optionsDock);
    addView("Edit", scrolling(editor, 250), Qt::LeftDockWidgetArea, optionsDock);
    QDockWidget* algorithmDock =
        addView("Algorithm", scrolling(new AlgorithmPanel(state), 290), Qt::RightDockWidgetArea);
    QDockWidget* regionsDock = addView("Hard regions", regions, Qt::RightDockWidgetArea);
    QDockWidget* inspectorDock =
        addView("Inspector", scrolling(inspector, 290), Qt::RightDockWidgetArea, algorithmDock);
    addView("Cycles", cycles, Qt::RightDockWidgetArea, inspectorDock);
    addView("Alternatives", alternatives, Qt::RightDockWidgetArea, regionsDock);
    QDockWidget* boundsDock = addView("Bounds", bounds, Qt::BottomDockWidgetArea);
    QDockWidget* statisticsDock = addView("Label statistics", statistics, Qt::BottomDockWidgetArea);
    addView("Log", m_log, Qt::BottomDockWidgetArea,
            addView("Rounds", rounds, Qt::BottomDockWidgetArea, statisticsDock));

    addView("Search tree", new SearchTree(state), Qt::BottomDockWidgetArea, boundsDock)->hide();

    arrangeForModes();
    algorithmDock->raise();
    regionsDock->raise();
    statisticsDock->raise();
    optionsDock->raise();
    resizeDocks({modelDock, boundsDock, statisticsDock}, {256, 410, 320}, Qt::Horizontal);
    resizeDocks({boundsDock, algorithmDock, regionsDock, modelDock, optionsDock}, {210, 400, 280, 240, 440},
                Qt::Vertical);
    m_usualLayout = saveState();
    inspector->followInTabOrder(graph->findField());
    // The options lead until the model's first run, and the answer from then on.
    connect(&state, &ViewState::runChanged, this, [this, &state, optionsDock, solutionDock, hadRun = true]() mutable {
        const bool hasRun = state.run() != nullptr;
        if (std::exchange(hadRun, hasRun) != hasRun && m_layoutBeforeModes.isEmpty())
            (hasRun ? solutionDock : optionsDock)->raise();
    });

    connect(&state, &ViewState::selectionChanged, this, &Workbench::followSelection);
    connect(&state, &ViewState::modeChanged, this, &Workbench::arrangeForModes);
    connect(&state, &ViewState::documentChanged, this, [algorithmDock](bool keepsView) {
        if (!keepsView)
            algorithmDock->raise();
    });
}

QDockWidget* Workbench::addView(const QString& title, QWidget* view, Qt::DockWidgetArea area, QDockWidget* behind)
{
    auto* dock = new QDockWidget(title, this);
    dock->setObjectName(title);
    dock->setWidget(view);
    addDockWidget(area, dock);
    if (behind)
        tabifyDockWidget(behind, dock);
    return dock;
}

void Workbench::bringForward(QDockWidget* dock) const
{
    dock->setVisible(!isPresenting());
    dock->raise();
}

QDockWidget* Workbench::dock(const QString& title) const
{
    return findChild<QDockWidget*>(title);
}

void Workbench::followSelection()
{
    const Selection now = m_state.selection();
    const Selection last = std::exchange(m_lastSelection, now);
    if ((now.node >= 0 && now.node != last.node) || (now.factor >= 0 && now.factor != last.factor))
        bringForward(dock("Inspector"));
    if (now.region >= 0 && now.region != last.region && !m_state.explanation()->regions[now.region].cycles.empty())
        bringForward(dock("Cycles"));
}

void Workbench::goTo(const QString& title)
{
    bringForward(dock(title));

    QWidget* view = dock(title)->widget();
    if (auto* table = view->findChild<QTableView*>(); table && table->model()->rowCount() > 0) {
        // The arrow keys select only when they move, which they cannot in a table of one row.
        if (!table->selectionModel()->hasSelection())
            table->selectRow(0);
        return table->setFocus();
    }
    for (QWidget* widget : QWidgetList{view} + view->findChildren<QWidget*>())
        if ((widget->focusPolicy() & Qt::TabFocus) != 0 && !widget->inherits("QAbstractScrollArea")
            && widget->isEnabled() && widget->isVisibleTo(dock(title)))
            return widget->setFocus();
}

void Workbench::setTeaching(bool teaches, bool showsTree)
{
    m_teaches = teaches;
    m_showsTree = showsTree;
    arrangeForModes();
}

void Workbench::leaveModes()
{
    setPresenting(false);
    m_state.setDrawing(false);
    setTeaching(false);
}

void Workbench::arrangeForModes()
{
    if (isPresenting())
        return;
    const bool needsRoom = m_teaches || m_state.isDrawing();
    if (needsRoom && m_layoutBeforeModes.isEmpty()) {
        m_layoutBeforeModes = saveState();
        for (const char* title : {"Model", "Bounds", "Label statistics", "Rounds", "Log"})
            dock(title)->hide();
    } else if (!needsRoom && !m_layoutBeforeModes.isEmpty()) {
        restoreState(std::exchange(m_layoutBeforeModes, {}));
    }
    const auto offer = [this](const char* title, bool isWanted) {
        if (!isWanted || dock(title)->isHidden())
            dock(title)->setVisible(isWanted);
        if (isWanted)
            dock(title)->raise();
    };
    offer("Lesson", m_teaches);
    offer("Edit", m_state.isDrawing());
    offer("Search tree", m_teaches ? m_showsTree : m_state.showsFineSteps());
    dock("Lesson")->toggleViewAction()->setEnabled(m_teaches);
    dock("Edit")->toggleViewAction()->setEnabled(m_state.isDrawing());
}

void Workbench::setPresenting(bool presents)
{
    constexpr double enlargement = 1.6;
    if (presents == isPresenting())
        return;
    QFont type;
    if (presents) {
        m_layoutBeforePresenting = saveState();
        for (QDockWidget* dock : findChildren<QDockWidget*>())
            dock->hide();
        type.setPointSizeF(enlargement * font().pointSizeF());
    } else {
        restoreState(std::exchange(m_layoutBeforePresenting, {}));
        // A lesson may have begun or ended meanwhile.
        arrangeForModes();
    }
    centralWidget()->setFont(type);
}

void Workbench::log(const QString& line)
{
    m_log->appendPlainText(QTime::currentTime().toString() + "  " + line);
}

void Workbench::resetLayout()
{
    restoreState(m_usualLayout);
    m_layoutBeforeModes.clear();
    arrangeForModes();
}

} // namespace tightrope
