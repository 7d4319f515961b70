#include "widgets/graph/graph_panel.h"

#include "core/support/input_error.h"
#include "widgets/graph/graph_editor.h"
#include "widgets/graph/graph_view.h"
#include "widgets/graph/stroke_layer.h"
#include "widgets/theme.h"

#include <QApplication>
#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QSlider>
#include <QToolButton>
#include <QtMath>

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
    new StrokeLayer(state, *m_view);
    m_pinnedView->setObjectName("pinnedGraph");
    m_pinnedView->setCaptioned(true);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(1);
    layout->addLayout(makeControls());
    layout->addWidget(m_pinnedView, 1);
    layout->addWidget(m_view, 1);
    m_pinnedView->hide();

    linkPinnedView(pinned);
    connect(m_view, &GraphView::nodeClicked, this, &GraphPanel::offerEvidence);
    connect(m_search, &QLineEdit::returnPressed, this, &GraphPanel::find);
    connect(&state, &ViewState::documentChanged, m_search, [this](bool keepsView) {
        if (!keepsView)
            m_search->clear();
    });
}

QLayout* GraphPanel::makeControls()
{
    auto* controls = new QHBoxLayout;
    controls->setContentsMargins(8, 2, 4, 1);
    controls->setSpacing(8);
    const auto add = [controls](auto* widget, const char* name, const char* tip) {
        widget->setObjectName(name);
        widget->setToolTip(tip);
        controls->addWidget(widget);
        return widget;
    };
    controls->addWidget(new QLabel("Colour by"));
    auto* colouring = add(new QComboBox, "colouring", "What the nodes' colours show in this workspace");
    auto* costs =
        add(new QCheckBox("Costs"), "showCosts",
            "Draw each node's labels with their costs, once the nodes are far enough apart. Zoom in on a large model.");
    auto* form = add(new QCheckBox, "otherForm", "Draw the model in this form, or else as a graph");
    auto* matches =
        add(new QCheckBox("Matches"), "showMatches", "Draw the right points, and a line from each node to its partner");
    auto* photograph = add(new QPushButton("Photograph…"), "loadPhotograph",
                           "Show the labels over the picture that the model was made from");
    auto* brush = add(new QComboBox, "brush",
                      "What dragging does. Shift swaps object and background, and the right button moves the picture.");
    auto* overlay = add(new QSlider(Qt::Horizontal), "overlay", "How much the colours cover the photograph");
    controls->addStretch();
    add(m_search, "findNode", "A node's name or number, then Enter");
    auto* fit = add(new QToolButton, "fitGraph", "Show the whole graph (Ctrl+0)");
    colouring->addItems(colouringNames());
    for (const auto& [text, own] : {std::pair("Paint the object", Brush::Object),
                                    {"Paint the background", Brush::Background},
                                    {"Erase strokes", Brush::Eraser},
                                    {"Move and select", Brush::None}})
        brush->addItem(text, static_cast<int>(own));
    overlay->setRange(0, 100);
    overlay->setFixedWidth(110);
    overlay->setAccessibleName("Cover of the photograph");
    m_search->setPlaceholderText("Find a node");
    m_search->setMaximumWidth(150);
    fit->setIcon(theme::icon("fit"));
    fit->setAutoRaise(true);

    const auto show = [=, &state = m_state] {
        if (!state.document())
            return;
        const Scene& scene = *state.document().scene;
        const bool isAnswer = state.question() == Question::Answer;
        colouring->setCurrentIndex(static_cast<int>(state.colouring()));
        costs->setVisible(scene.form() == Scene::Form::Graph && !(isAnswer && state.painting()));
        costs->setChecked(state.showsCosts());
        form->setVisible(scene.otherForm != Scene::Form::Graph && !state.isDrawing());
        form->setText(scene.otherForm == Scene::Form::Board ? "Board" : "Matrix");
        form->setChecked(scene.form() != Scene::Form::Graph);
        matches->setVisible(isAnswer && !scene.rightPositions.empty());
        matches->setChecked(state.showsMatches());
        photograph->setVisible(isAnswer && scene.isPicture() && !state.painting());
        brush->setVisible(isAnswer && state.painting());
        brush->setCurrentIndex(brush->findData(static_cast<int>(state.brush())));
        overlay->setVisible(isAnswer && scene.isPicture() && !state.document().photograph.isNull());
        const QSignalBlocker blocker(overlay);
        overlay->setValue(qRound(100 * state.overlay()));
    };
    for (const auto signal : {&ViewState::colouringChanged, &ViewState::documentAmended, &ViewState::modeChanged,
                              &ViewState::paintingChanged})
        connect(&m_state, signal, this, show);
    connect(colouring, &QComboBox::activated, this,
            [this](int index) { m_state.setColouring(static_cast<Colouring>(index)); });
    connect(brush, &QComboBox::activated, this,
            [this, brush] { m_state.setBrush(static_cast<Brush>(brush->currentData().toInt())); });
    connect(costs, &QCheckBox::clicked, &m_state, &ViewState::setShowsCosts);
    connect(form, &QCheckBox::clicked, this, [this](bool isOther) {
        emit formChosen(isOther ? m_state.document().scene->otherForm : Scene::Form::Graph);
    });
    connect(matches, &QCheckBox::clicked, &m_state, &ViewState::setShowsMatches);
    connect(photograph, &QPushButton::clicked, this, &GraphPanel::photographRequested);
    connect(overlay, &QSlider::valueChanged, this, [this](int percent) { m_state.setOverlay(percent / 100.0); });
    connect(fit, &QToolButton::clicked, m_view, &GraphView::fit);
    return controls;
}

// The pinned run may be of an earlier build of the model, with other nodes and factors.
void GraphPanel::linkPinnedView(ViewState& pinned)
{
    const auto hasSameNodes = [this, &pinned] {
        return pinned.replay().hard().size() == m_state.replay().hard().size();
    };
    connect(&m_state, &ViewState::colouringChanged, this, [this, &pinned] { pinned.lookLike(m_state); });
    connect(&pinned, &ViewState::runChanged, this, [this, &pinned] {
        pinned.lookLike(m_state);
        m_pinnedView->setViewport(m_view->viewport());
        m_pinnedView->setVisible(pinned.run() != nullptr);
        m_view->setCaptioned(pinned.run() != nullptr);
    });
    connect(&pinned, &ViewState::selectionChanged, this, [this, &pinned, hasSameNodes] {
        if (const int node = pinned.selection().node; node >= 0 && node != m_state.selection().node && hasSameNodes())
            m_state.select({node});
    });
    connect(&m_state, &ViewState::selectionChanged, this, [this, &pinned, hasSameNodes] {
        const bool hasSameFactors = pinned.document().original() == m_state.document().original();
        if (pinned.run() && hasSameNodes())
            pinned.select({m_state.selection().node, hasSameFactors ? m_state.selection().factor : -1});
    });
    connect(m_view, &GraphView::viewportMoved, m_pinnedView, &GraphView::setViewport);
    connect(m_pinnedView, &GraphView::viewportMoved, m_view, &GraphView::setViewport);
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
    std::vector views{m_view};
    if (!m_pinnedView->isHidden())
        views.insert(views.begin(), m_pinnedView);
    const int count = sizeOf(views);
    return {{m_view->width(), count * m_view->height()},
            count * qCeil(m_view->printedHeight(Figure::columnWidth)),
            [this, views, count](QPaintDevice& device, QSize size) {
                QPainter painter(&device);
                painter.setFont(size.width() == Figure::columnWidth ? QApplication::font() : font());
                const int height = size.height() / count;
                for (int index = 0; index < count; ++index)
                    views[index]->print(painter, QRect(0, index * height, size.width(), height));
            }};
}

} // namespace tightrope
