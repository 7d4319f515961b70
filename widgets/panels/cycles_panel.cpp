#include "widgets/panels/cycles_panel.h"

#include "core/analysis/cycle_words.h"
#include "widgets/rows_model.h"
#include "widgets/state/cycle_story.h"
#include "widgets/theme.h"

#include <QGridLayout>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTableView>

namespace tightrope
{
namespace
{

constexpr int maxCyclesListed = 500;

} // namespace

CyclesPanel::CyclesPanel(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
    , m_rows(new RowsModel({{"Gain", "What the LP bound gains from this cycle alone. ✓ marks those added."},
                            {"Edges", "The cycle's length"},
                            {"Wishes", "What each edge wants: = for equal, ≠ for different", true}},
                           this))
    , m_table(new QTableView)
    , m_heading(theme::headingLabel({}))
    , m_text(theme::plainLabel())
{
    m_table->setObjectName("cycles");
    m_table->setModel(m_rows);
    m_table->setMinimumHeight(50);
    theme::styleTable(m_table);
    m_table->setWordWrap(false);
    m_table->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
    m_table->horizontalHeader()->setSectionResizeMode(2, QHeaderView::Stretch);
    m_table->horizontalHeader()->setMinimumSectionSize(44);
    m_text->setObjectName("cycleText");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 6, 8, 6);
    layout->setSpacing(4);
    layout->addWidget(m_heading);
    layout->addWidget(m_table, 1);
    layout->addWidget(m_text);
    layout->addLayout(makeButtons());

    connect(&state, &ViewState::explanationChanged, this, &CyclesPanel::showCycles);
    connect(&state, &ViewState::selectionChanged, this,
            [this] { m_state.selection().region == m_region ? showChoice() : showCycles(); });
    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        const QModelIndexList rows = m_table->selectionModel()->selectedRows();
        if (rows.empty() || m_listed[rows[0].row()] == m_state.selection().cycle)
            return;
        const int cycle = m_listed[rows[0].row()];
        m_state.select({.region = m_region, .cycle = cycle});
        emit m_state.focusRequested(m_state.explanation()->frustration.cycles[cycle].nodes);
    });
}

QLayout* CyclesPanel::makeButtons()
{
    auto* grid = new QGridLayout;
    grid->setSpacing(4);
    const auto add = [&](const char* name, const char* title, const char* tip, const std::function<void()>& act) {
        auto* button = new QPushButton(title);
        button->setObjectName(name);
        button->setToolTip(tip);
        connect(button, &QPushButton::clicked, this, act);
        grid->addWidget(button, grid->count() / 3, grid->count() % 3);
        return button;
    };
    m_one = add("tightenCycle", "&Add cycle", "Tighten the LP with the chosen cycle",
                [this] { emit tighteningRequested({m_state.selection().cycle}, false); });
    m_ofRegion = add("tightenRegion", "Add region's", "Tighten the LP with the cycles of the chosen region",
                     [this] { emit tighteningRequested(m_state.explanation()->regions[m_region].cycles, false); });
    m_all = add("tightenAll", "Tighten all", "Tighten the LP with all these cycles, and any more that help", [this] {
        emit tighteningRequested(indicesBelow(sizeOf(m_state.explanation()->frustration.cycles)), true);
    });
    m_undo = add("undoTightening", "Undo", "Take the last tightening back", [this] { emit undoRequested(); });
    m_export = add("exportTightened", "Export…", "Save the model with its cycles' triangles as factors of zero cost",
                   [this] { emit exportRequested(); });
    return grid;
}

const QAbstractItemModel& CyclesPanel::table() const
{
    return *m_rows;
}

void CyclesPanel::showCycles()
{
    const Explanation* explanation = m_state.explanation();
    m_region = m_state.selection().region;
    m_table->clearSelection();
    m_listed = m_region >= 0 ? explanation->regions[m_region].cycles
                             : indicesBelow(explanation ? sizeOf(explanation->frustration.cycles) : 0);
    m_heading->setText((m_listed.empty() ? "No frustrated cycle" : theme::counted(sizeOf(m_listed), "frustrated cycle"))
                       + (m_region >= 0 ? " here" : ""));
    if (!explanation || !m_state.run()->isExplained)
        m_heading->setText("Frustrated cycles");
    m_listed.resize(std::min(maxCyclesListed, sizeOf(m_listed)));
    std::vector<RowsModel::Row> rows;
    for (const int index : m_listed) {
        const Cycle& cycle = explanation->frustration.cycles[index];
        const QString path = QString::fromStdString(describePath(m_state.document().model(), cycle));
        rows.push_back({{(hasAdded(*m_state.run(), cycle) ? "✓ " : "") + theme::number(cycle.gain, 3), cycle.gain},
                        {QString::number(cycle.nodes.size())},
                        {path, {}, path}});
    }
    m_rows->setRows(std::move(rows));
    showChoice();
}

void CyclesPanel::showChoice()
{
    const Run* run = m_state.run().get();
    const Explanation* explanation = m_state.explanation();
    const int chosen = m_state.selection().cycle;
    if (const auto row = std::ranges::find(m_listed, chosen); row != m_listed.end())
        m_table->selectRow(static_cast<int>(row - m_listed.begin()));
    else
        m_table->clearSelection();
    const bool canTighten = explanation && explanation->cycleDual && run->result && run->isExplained
        && !(run->mends() && (run->options.tighten == Tighten::On || run->result->status == Status::Optimal));
    const auto isNew = [&](int index) { return !hasAdded(*run, explanation->frustration.cycles[index]); };
    m_one->setEnabled(canTighten && chosen >= 0 && isNew(chosen));
    m_ofRegion->setEnabled(canTighten && m_region >= 0 && std::ranges::any_of(m_listed, isNew));
    m_all->setEnabled(canTighten);
    m_undo->setEnabled(run && run->mends());
    m_export->setEnabled(explanation && !explanation->frustration.cycles.empty());
    m_text->setText(describeCycles(m_state));
}

} // namespace tightrope
