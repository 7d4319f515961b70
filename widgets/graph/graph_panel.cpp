#include "widgets/graph/graph_panel.h"

#include "core/support/input_error.h"
#include "widgets/graph/graph_editor.h"
#include "widgets/graph/graph_view.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QToolButton>

namespace tightrope
{

GraphPanel::GraphPanel(ViewState& state, ViewState& pinned, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
    , m_view(new GraphView(state))
    , m_pinnedView(new GraphView(pinned))
    , m_search(new QLineEdit)
{
    m_view->setObjectName("graph");
    new GraphEditor(state, *m_view);
    m_pinnedView->setObjectName("pinnedGraph");
    m_pinnedView->setCaptioned(true);
    auto* colouring = new QComboBox;
    colouring->setObjectName("colouring");
    colouring->addItems(colouringNames());
    m_search->setObjectName("findNode");
    m_search->setPlaceholderText("Find a node");
    m_search->setToolTip("A node's name or number, then Enter");
    m_search->setMaximumWidth(150);
    auto* matches = new QCheckBox("Matches");
    matches->setObjectName("showMatches");
    matches->setToolTip("Draw the right points, and a line from each node to its partner");
    matches->setChecked(state.showsMatches());
    matches->hide();
    auto* costs = new QCheckBox("Costs");
    costs->setObjectName("showCosts");
    costs->setToolTip(
        "Draw each node's labels with their costs, once the nodes are far enough apart. Zoom in on a large model.");
    costs->setChecked(state.showsCosts());
    auto* fit = new QToolButton;
    fit->setIcon(theme::icon("fit"));
    fit->setAutoRaise(true);
    fit->setToolTip("Show the whole graph (Ctrl+0)");

    auto* controls = new QHBoxLayout;
    controls->setContentsMargins(8, 3, 4, 3);
    controls->setSpacing(6);
    controls->addWidget(new QLabel("Colour by"));
    controls->addWidget(colouring);
    controls->addWidget(costs);
    controls->addWidget(matches);
    controls->addStretch();
    controls->addWidget(m_search);
    controls->addWidget(fit);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(1);
    layout->addLayout(controls);
    layout->addWidget(m_pinnedView, 1);
    layout->addWidget(m_view, 1);
    m_pinnedView->hide();

    connect(colouring, &QComboBox::activated, &state,
            [&state](int index) { state.setColouring(static_cast<Colouring>(index)); });
    connect(&state, &ViewState::colouringChanged, this, [&state, &pinned, colouring, costs] {
        costs->setChecked(state.showsCosts());
        colouring->setCurrentIndex(static_cast<int>(state.colouring()));
        pinned.setColouring(state.colouring());
        pinned.setShowsMatches(state.showsMatches());
        pinned.setShowsCosts(state.showsCosts());
    });
    connect(costs, &QCheckBox::clicked, &state, &ViewState::setShowsCosts);
    connect(matches, &QCheckBox::clicked, &state, &ViewState::setShowsMatches);
    connect(&state, &ViewState::documentChanged, this, [&state, matches] {
        matches->setVisible(state.document() && !state.document().scene->rightPositions.empty());
    });
    connect(&pinned, &ViewState::runChanged, this, [this, &pinned] {
        pinned.setColouring(m_state.colouring());
        m_pinnedView->setViewport(m_view->viewport());
        m_pinnedView->setVisible(pinned.run() != nullptr);
        m_view->setCaptioned(pinned.run() != nullptr);
    });
    connect(&pinned, &ViewState::selectionChanged, this, [&state, &pinned] {
        if (const Selection chosen = pinned.selection(); chosen.node >= 0 && chosen.node != state.selection().node)
            state.select(chosen);
    });
    connect(&state, &ViewState::selectionChanged, this, [&state, &pinned] {
        if (pinned.run() && pinned.document().file == state.document().file)
            pinned.select({state.selection().node, state.selection().factor});
    });
    connect(m_view, &GraphView::viewportMoved, m_pinnedView, &GraphView::setViewport);
    connect(m_pinnedView, &GraphView::viewportMoved, m_view, &GraphView::setViewport);
    connect(m_view, &GraphView::nodeClicked, this, &GraphPanel::offerEvidence);
    connect(fit, &QToolButton::clicked, m_view, &GraphView::fit);
    connect(m_search, &QLineEdit::returnPressed, this, &GraphPanel::find);
}

void GraphPanel::offerEvidence(int node)
{
    constexpr int maxStatesOffered = 100;
    const Document& document = m_state.document();
    if (!document.model().isNetwork || m_state.isDrawing() || document.model().labelCount(node) > maxStatesOffered)
        return;
    Label held = -1;
    for (const Fixing& fixing : document.fixings)
        held = fixing.variable == node && !fixing.excludes ? fixing.label : held;
    auto* menu = new QMenu(this);
    menu->setObjectName("evidenceMenu");
    menu->setAttribute(Qt::WA_DeleteOnClose);
    for (Label label = -1; label < document.model().labelCount(node); ++label) {
        QAction* action = menu->addAction(label < 0 ? "Not observed"
                                                    : "Observe " + document.labelName(node, label).replace("&", "&&"),
                                          this, [this, node, label] { emit observed(node, label); });
        action->setCheckable(true);
        action->setChecked(label == held);
    }
    connect(&m_state, &ViewState::documentChanged, menu, &QWidget::close);
    menu->popup(m_view->mapToGlobal(m_view->pixelOf(node) + QPoint(14, 16)));
}

void GraphPanel::startFinding()
{
    m_search->setFocus();
    m_search->selectAll();
}

void GraphPanel::find()
{
    try {
        const int node = m_state.document().model().findVariable(m_search->text().trimmed().toStdString());
        m_state.select({node});
        emit m_state.focusRequested({node});
    } catch (const InputError& error) {
        emit failed(error.what());
    }
}

Figure GraphPanel::figure() const
{
    const int count = m_pinnedView->isHidden() ? 1 : 2;
    const QSize each = m_view->size();
    return {{each.width(), count * each.height()}, [this, count, each](QPaintDevice& device) {
                QPainter painter(&device);
                painter.setFont(font());
                if (count == 2)
                    m_pinnedView->paintTo(painter, QRect({}, each));
                m_view->paintTo(painter, QRect({0, (count - 1) * each.height()}, each));
            }};
}

} // namespace tightrope
