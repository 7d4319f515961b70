#include "widgets/panels/findings_panel.h"

#include "widgets/state/lp_story.h"
#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QMenu>
#include <QPushButton>
#include <QToolButton>
#include <QTreeWidget>

#include <algorithm>

namespace tightrope
{

FindingsPanel::FindingsPanel(ViewState& state, QWidget* parent)
    : RefreshingWidget(parent)
    , m_state(state)
    , m_tree(new QTreeWidget)
    , m_cause(theme::plainLabel())
{
    m_tree->setObjectName("findings");
    m_tree->setHeaderLabels({"Finding", "LP gap", "ms"});
    m_tree->headerItem()->setToolTip(0,
                                     "A region of nodes that the LP leaves open, and below it what the LP gets away "
                                     "with there. ✓ marks what is mended.");
    m_tree->headerItem()->setToolTip(
        1, "A region's share of the LP gap. After a plus, the least that a constraint or a cycle adds to the bound.");
    m_tree->headerItem()->setToolTip(2, "What the run spent on searching the region's nodes, in milliseconds");
    m_tree->setMinimumHeight(70);
    m_tree->setIndentation(14);
    m_tree->setUniformRowHeights(true);
    m_tree->setAlternatingRowColors(true);
    m_tree->header()->setStretchLastSection(false);
    m_tree->header()->setMinimumSectionSize(30);
    m_tree->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    m_tree->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    m_cause->setObjectName("cause");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 4, 6, 6);
    layout->setSpacing(4);
    layout->addWidget(m_tree, 1);
    layout->addWidget(m_cause);
    layout->addLayout(makeButtons());

    for (const auto signal : {&ViewState::explanationChanged, &ViewState::weightsChanged})
        connect(&state, signal, this, [this] { isVisible() ? refreshNow() : requestRefresh(); });
    connect(m_tree, &QTreeWidget::itemClicked, this, [](QTreeWidgetItem* item) { item->setExpanded(true); });
    connect(&state, &ViewState::selectionChanged, this, &FindingsPanel::showChoice);
    connect(m_tree, &QTreeWidget::itemSelectionChanged, this, [this] { choose(m_tree->selectedItems().value(0)); });
}

QLayout* FindingsPanel::makeButtons()
{
    auto* row = new QHBoxLayout;
    row->setSpacing(4);
    const auto add = [&](const char* name, const char* title, const char* tip, const std::function<void()>& act) {
        auto* button = new QPushButton(title);
        button->setObjectName(name);
        button->setToolTip(tip);
        button->setMinimumWidth(fontMetrics().horizontalAdvance(title) + 12);
        connect(button, &QPushButton::clicked, this, act);
        row->addWidget(button);
        return button;
    };
    m_mend = add("mend", "Add constraints", "Solve the LP again, tightened against the chosen finding",
                 [this] { emit mendRequested(*mendOfFinding(m_state)); });
    m_mendAll =
        add("mendAll", "Mend a&ll", "Tighten the LP with all constraints and cycles, and any more that help", [this] {
            emit mendRequested({indicesBelow(sizeOf(m_state.explanation()->frustration.cycles)), true, true});
        });
    m_undo = add("undoMend", "Undo", "Take the last mend back", [this] { emit undoRequested(); });

    auto* more = new QToolButton;
    more->setText("More ");
    more->setPopupMode(QToolButton::InstantPopup);
    more->setMenu(new QMenu(more));
    row->addWidget(more);
    const auto offer = [&](const char* name, const char* title, void (FindingsPanel::*signal)()) {
        QAction* action = more->menu()->addAction(title, this, signal);
        action->setObjectName(name);
        return action;
    };
    m_explain = offer("explain", "Explain: look for longer", &FindingsPanel::explainRequested);
    m_exportRegion = offer("exportRegion", "Save the region as a model…", &FindingsPanel::regionExportRequested);
    m_exportTightened =
        offer("exportTightened", "Save the model with its cycles…", &FindingsPanel::tightenedExportRequested);
    return row;
}

void FindingsPanel::addItem(QTreeWidgetItem* parent, const Finding& finding)
{
    auto* item = new QTreeWidgetItem(parent,
                                     {(finding.isMended ? "✓ " : "") + finding.title,
                                      finding.gap ? (finding.seconds ? "" : "+") + gapText(*finding.gap) : "",
                                      finding.seconds ? millisecondsText(*finding.seconds) : ""});
    item->setToolTip(0, theme::plainTip(finding.title));
    for (const int column : {1, 2})
        item->setTextAlignment(column, Qt::AlignRight | Qt::AlignVCenter);
    if (finding.selection == Selection())
        item->setFlags(Qt::ItemIsEnabled);
    else
        m_items.emplace_back(item, finding.selection);
    for (const Finding& part : finding.parts)
        addItem(item, part);
}

void FindingsPanel::refresh()
{
    const QSignalBlocker blocker(m_tree);
    m_items.clear();
    m_tree->clear();
    for (const Finding& finding : findingsOf(m_state))
        addItem(m_tree->invisibleRootItem(), finding);
    if (QTreeWidgetItem* first = m_tree->topLevelItem(0))
        first->setExpanded(true);
    theme::setProvisional(m_tree, isProvisional(m_state));
    showChoice();
}

void FindingsPanel::choose(const QTreeWidgetItem* item)
{
    const auto found = std::ranges::find(m_items, item, &std::pair<QTreeWidgetItem*, Selection>::first);
    m_state.select(found != m_items.end() ? found->second : Selection());
    if (found != m_items.end())
        emit m_state.focusRequested(nodesOfFinding(m_state));
}

void FindingsPanel::showChoice()
{
    const Selection& chosen = m_state.selection();
    const QSignalBlocker blocker(m_tree);
    if (const auto found = std::ranges::find(m_items, chosen, &std::pair<QTreeWidgetItem*, Selection>::second);
        found != m_items.end()) {
        m_tree->setCurrentItem(found->first);
        found->first->setExpanded(true);
    } else {
        m_tree->clearSelection();
    }

    const Run* run = m_state.run().get();
    const bool knowsLp = m_state.tally().knowsLp;
    const bool canMend = knowsLp && run->explanation->cycleDual && !isProvisional(m_state)
        && !(run->mends() && (run->options.tighten == Tighten::On || run->result->status == Status::Optimal));
    m_mend->setText(chosen.cycle >= 0 ? "&Add cycle" : chosen.overuse >= 0 ? "&Add constraints" : "&Add its mends");
    m_mend->setEnabled(canMend && mendOfFinding(m_state));
    m_mendAll->setEnabled(canMend);
    m_undo->setEnabled(run && run->mends());
    m_explain->setEnabled(run && run->result && !run->mends() && run->isExplained);
    m_exportRegion->setEnabled(knowsLp && chosen.region >= 0 && run->result);
    m_exportTightened->setEnabled(knowsLp && !run->explanation->frustration.cycles.empty());
    m_cause->setText(describeFinding(m_state));
}

} // namespace tightrope
