#include "app/gui/session/workbench.h"

#include "widgets/graph/graph_panel.h"
#include "widgets/panels/algorithm_panel.h"
#include "widgets/panels/alternatives_panel.h"
#include "widgets/panels/edit_panel.h"
#include "widgets/panels/findings_panel.h"
#include "widgets/panels/inspector.h"
#include "widgets/panels/ladder_panel.h"
#include "widgets/panels/lesson_panel.h"
#include "widgets/panels/model_card.h"
#include "widgets/panels/model_panel.h"
#include "widgets/panels/narration_strip.h"
#include "widgets/panels/options_form.h"
#include "widgets/panels/rounds_table.h"
#include "widgets/panels/search_tree.h"
#include "widgets/panels/solution_panel.h"
#include "widgets/panels/terms_panel.h"
#include "widgets/panels/timeline.h"
#include "widgets/plots/bounds_plot.h"
#include "widgets/plots/label_statistics.h"
#include "widgets/plots/sweep_plot.h"
#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QApplication>
#include <QBoxLayout>
#include <QDockWidget>
#include <QPlainTextEdit>
#include <QScrollArea>
#include <QSplitter>
#include <QTabWidget>
#include <QTableView>
#include <QTime>

#include <algorithm>
#include <array>

namespace tightrope
{
namespace
{

constexpr int sideWidth = 330;
constexpr int dockWidth = 260;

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
    , card(new ModelCard(state))
    , bounds(new BoundsPlot(state, pinned))
    , statistics(new LabelStatistics(state))
    , rounds(new RoundsTable(state))
    , terms(new TermsPanel(state))
    , solution(new SolutionPanel(state))
    , alternatives(new AlternativesPanel(state))
    , sweep(new SweepPlot(state))
    , ladder(new LadderPanel(state))
    , findings(new FindingsPanel(state))
    , inspector(new Inspector(state))
    , options(new OptionsForm)
    , model(new ModelPanel(state))
    , editor(new EditPanel(state))
    , lesson(new LessonPanel)
    , m_state(state)
    , m_log(new QPlainTextEdit)
    , m_progress(new QTabWidget)
    , m_details(new QTabWidget)
    , m_tabs{{"Labels", statistics, Question::Algorithm},
             {"Rounds", rounds, Question::Algorithm},
             {"Solution", solution, Question::Answer},
             {"Alternatives", alternatives, Question::Answer},
             {"Sweep", sweep, Question::Answer},
             {"Findings", findings, Question::Tightness},
             {"Inspector", scrolling(inspector, 280), std::nullopt}}
{
    setWindowFlags(Qt::Widget);
    // Else it would keep the least size that it had while it was being built.
    layout()->setSizeConstraint(QLayout::SetNoConstraint);
    auto* summary = new NarrationStrip(state, "summary", 1, summaryOf);
    summary->setAutoFillBackground(true);
    summary->setBackgroundRole(QPalette::Base);
    for (const auto signal : {&ViewState::frameChanged, &ViewState::explanationChanged})
        connect(&state, signal, summary, [summary, &state] { theme::setProvisional(summary, isProvisional(state)); });
    setMenuWidget(summary);
    setCentralWidget(makeCentre());

    m_log->setObjectName("log");
    m_log->setReadOnly(true);
    m_log->setMaximumBlockCount(2000);
    QWidget* form = stacked({options}, 8);
    static_cast<QBoxLayout*>(form->layout())->addStretch();
    setDockOptions(AllowTabbedDocks);
    setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    addDock("Options", scrolling(form, dockWidth), Qt::LeftDockWidgetArea);
    addDock("Model", scrolling(stacked({model}, 8), dockWidth), Qt::LeftDockWidgetArea);
    addDock("Lesson", lesson, Qt::LeftDockWidgetArea);
    addDock("Edit", scrolling(editor, dockWidth), Qt::LeftDockWidgetArea);
    addDock("Search tree", new SearchTree(state), Qt::BottomDockWidgetArea);
    addDock("Log", m_log, Qt::BottomDockWidgetArea);
    showWorkspace();
    arrangeForModes();
    m_usualLayout = saveState();

    inspector->followInTabOrder(graph->findField());
    connect(card, &ModelCard::detailsRequested, this,
            [this] { dock("Model")->isVisible() ? dock("Model")->hide() : bringForward("Model"); });
    connect(&state, &ViewState::questionChanged, this, &Workbench::showWorkspace);
    connect(&state, &ViewState::selectionChanged, this, &Workbench::followSelection);
    connect(&state, &ViewState::modeChanged, this, &Workbench::arrangeForModes);
}

QWidget* Workbench::makeCentre()
{
    m_progress->addTab(bounds, "Bounds");
    m_progress->addTab(scrolling(new AlgorithmPanel(m_state), 280), "Steps");
    m_details->setObjectName("details");
    for (const Tab& tab : m_tabs)
        m_details->addTab(tab.view, tab.title);
    for (QTabWidget* tabs : {m_progress, m_details})
        tabs->setDocumentMode(true);
    m_side = stacked({card, m_progress, terms, ladder, m_details}, 0);
    static_cast<QBoxLayout*>(m_side->layout())->setStretchFactor(m_progress, 4);
    static_cast<QBoxLayout*>(m_side->layout())->setStretchFactor(m_details, 5);

    auto* timeline = new Timeline(m_state);
    // The other workspaces are about the end, and need it only to come back from a replay.
    for (const auto signal : {&ViewState::questionChanged, &ViewState::frameChanged})
        connect(&m_state, signal, timeline, [this, timeline] {
            timeline->setVisible(m_state.question() == Question::Algorithm || !m_state.isFollowing());
        });
    graph->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    auto* splitter = new QSplitter;
    splitter->addWidget(stacked({graph, new NarrationStrip(m_state, "sentence", 2, sentenceOf), timeline}, 0));
    splitter->addWidget(m_side);
    splitter->setChildrenCollapsible(false);
    splitter->setStretchFactor(0, 1);
    splitter->setSizes({sideWidth, sideWidth});
    return splitter;
}

void Workbench::addDock(const QString& title, QWidget* view, Qt::DockWidgetArea area)
{
    const auto others = findChildren<QDockWidget*>();
    auto* added = new QDockWidget(title, this);
    added->setObjectName(title);
    added->setWidget(view);
    addDockWidget(area, added);
    if (!others.empty() && dockWidgetArea(others.back()) == area)
        tabifyDockWidget(others.back(), added);
    added->hide();
}

QDockWidget* Workbench::dock(const QString& title) const
{
    return findChild<QDockWidget*>(title);
}

void Workbench::showWorkspace()
{
    const Question question = m_state.question();
    const std::array<QWidget*, 3> uppers{m_progress, terms, ladder};
    // Two at once would make the window taller.
    for (QWidget* upper : uppers)
        upper->hide();
    uppers.at(static_cast<std::size_t>(question))->show();
    for (int index = 0; index < sizeOf(m_tabs); ++index)
        m_details->setTabVisible(
            index, m_tabs[index].question ? m_tabs[index].question == question : !m_state.selectedScope().empty());
    const bool hasSweep = question == Question::Answer && m_state.sweep();
    m_details->setCurrentWidget(hasSweep ? sweep : std::ranges::find(m_tabs, question, &Tab::question)->view);
}

void Workbench::bringForward(const QString& title)
{
    if (const auto tab = std::ranges::find(m_tabs, title, &Tab::title); tab != m_tabs.end()) {
        m_state.setQuestion(tab->question.value_or(m_state.question()));
        m_details->setTabVisible(m_details->indexOf(tab->view), true);
        m_details->setCurrentWidget(tab->view);
    } else if (title == "Bounds" || title == "Steps") {
        m_progress->setCurrentIndex(title == "Steps" ? 1 : 0);
    } else {
        dock(title)->setVisible(!isPresenting() || title == "Search tree");
        dock(title)->raise();
    }
}

void Workbench::followSelection()
{
    const Selection now = m_state.selection();
    const Selection last = std::exchange(m_lastSelection, now);
    const int place = sizeOf(m_tabs) - 1;
    if (now.node < 0 && now.factor < 0) {
        if (m_details->currentIndex() == place && (last.node >= 0 || last.factor >= 0))
            showWorkspace();
        m_details->setTabVisible(place, m_details->currentIndex() == place);
    } else if (solution->isAncestorOf(QApplication::focusWidget())) {
        // A table in which the user is choosing stays in front.
        m_details->setTabVisible(place, true);
    } else if (now.node != last.node || now.factor != last.factor) {
        bringForward("Inspector");
    }
}

void Workbench::goTo(const QString& title)
{
    bringForward(title);
    QWidget* view = dock(title) ? dock(title)->widget() : m_details->currentWidget();
    for (QAbstractItemView* list : view->findChildren<QAbstractItemView*>(Qt::FindDirectChildrenOnly)) {
        if (list->model()->rowCount() == 0)
            continue;
        list->setFocus();
        // The arrow keys select only when they move, which they cannot in a list of one row.
        if (!list->selectionModel()->hasSelection())
            list->selectionModel()->setCurrentIndex(list->model()->index(0, 0),
                                                    QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
        return;
    }
    for (QWidget* widget : QWidgetList{view} + view->findChildren<QWidget*>())
        if ((widget->focusPolicy() & Qt::TabFocus) != 0 && !widget->inherits("QAbstractScrollArea")
            && widget->isEnabled() && widget->isVisibleTo(view))
            return widget->setFocus();
}

void Workbench::setTeaching(bool teaches, bool showsTree)
{
    if (std::exchange(m_teaches, teaches) != teaches)
        m_progress->setCurrentIndex(teaches ? 1 : 0);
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
    constexpr int treeHeight = 150;
    const auto offer = [this](const char* title, bool isWanted) {
        isWanted ? bringForward(title) : dock(title)->hide();
    };
    offer("Lesson", m_teaches);
    offer("Edit", m_state.isDrawing());
    offer("Search tree", m_teaches ? m_showsTree : m_state.showsFineSteps());
    dock("Lesson")->toggleViewAction()->setEnabled(m_teaches);
    dock("Edit")->toggleViewAction()->setEnabled(m_state.isDrawing());
    resizeDocks({dock("Lesson"), dock("Edit")}, {dockWidth, dockWidth}, Qt::Horizontal);
    resizeDocks({dock("Search tree")}, {treeHeight}, Qt::Vertical);
}

void Workbench::setPresenting(bool presents)
{
    constexpr double enlargement = 1.6;
    if (presents == isPresenting())
        return;
    QFont type;
    if (presents) {
        m_layoutBeforePresenting = saveState();
        for (QDockWidget* panel : findChildren<QDockWidget*>())
            panel->hide();
        type.setPointSizeF(enlargement * font().pointSizeF());
    } else {
        restoreState(std::exchange(m_layoutBeforePresenting, {}));
    }
    m_side->setVisible(!presents);
    for (QWidget* part : {menuWidget(), graph->parentWidget(), dock("Search tree")->widget()})
        part->setFont(type);
    // A lesson may have begun or ended meanwhile.
    arrangeForModes();
}

void Workbench::log(const QString& line)
{
    m_log->appendPlainText(QTime::currentTime().toString() + "  " + line);
}

void Workbench::resetLayout()
{
    restoreState(m_usualLayout);
    static_cast<QSplitter*>(centralWidget())->setSizes({centralWidget()->width() - sideWidth, sideWidth});
    arrangeForModes();
}

} // namespace tightrope
