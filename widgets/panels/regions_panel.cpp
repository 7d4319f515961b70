#include "widgets/panels/regions_panel.h"

#include "widgets/rows_model.h"
#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTableView>

namespace tightrope
{
namespace
{

constexpr int maxRegionsListed = 2000;

} // namespace

RegionsPanel::RegionsPanel(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
    , m_rows(new RowsModel({{"Nodes", "The region's size"},
                            {"LP gap", "Its share of the energy less the LP bound"},
                            {"ms", "The time of its last search, in milliseconds"},
                            {"Cause", "Why the LP does not decide it"}},
                           this))
    , m_table(new QTableView)
    , m_verdict(theme::headingLabel({}))
    , m_cause(theme::plainLabel())
    , m_explain(new QPushButton("Explain"))
    , m_export(new QPushButton("Export…"))
{
    m_table->setObjectName("regions");
    m_table->setModel(m_rows);
    m_table->setMinimumHeight(50);
    theme::styleTable(m_table);
    m_table->horizontalHeader()->setMinimumSectionSize(44);
    m_verdict->setObjectName("verdict");
    m_cause->setObjectName("cause");
    m_explain->setObjectName("explain");
    m_explain->setToolTip("Ascend the plain LP to convergence, and solve it exactly where it is small enough");
    m_export->setObjectName("exportRegion");
    m_export->setToolTip("Save the region as a model of its own, with its surroundings fixed");
    auto* buttons = new QHBoxLayout;
    buttons->addWidget(m_explain);
    buttons->addWidget(m_export);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 6, 8, 6);
    layout->addWidget(m_verdict);
    layout->addWidget(m_table, 1);
    layout->addWidget(m_cause);
    layout->addLayout(buttons);

    connect(&state, &ViewState::explanationChanged, this, &RegionsPanel::showRegions);
    connect(&state, &ViewState::selectionChanged, this, &RegionsPanel::showSelection);
    connect(m_explain, &QPushButton::clicked, this, &RegionsPanel::explainRequested);
    connect(m_export, &QPushButton::clicked, this, &RegionsPanel::exportRequested);
    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        const QModelIndexList rows = m_table->selectionModel()->selectedRows();
        if (rows.empty() || rows[0].row() == m_state.selection().region)
            return;
        m_state.select({-1, -1, rows[0].row()});
        emit m_state.focusRequested(m_state.explanation()->regions[rows[0].row()].nodes);
    });
}

const QAbstractItemModel& RegionsPanel::table() const
{
    return *m_rows;
}

void RegionsPanel::showRegions()
{
    const Explanation* explanation = m_state.explanation();
    std::vector<RowsModel::Row> rows;
    for (int rank = 0; explanation && rank < std::min(maxRegionsListed, sizeOf(explanation->regions)); ++rank) {
        const Region& region = explanation->regions[rank];
        rows.push_back(
            {{QString::number(region.nodes.size())},
             {region.gap < 1e-6       ? "0"
                  : region.gap < 1e-3 ? "<0.001"
                                      : theme::number(region.gap, 3),
              region.gap, theme::number(region.gap)},
             {region.seconds > 0 ? QString::number(1000 * region.seconds, 'f', region.seconds < 0.1 ? 1 : 0) : "",
              1000 * region.seconds},
             {causeTitle(region.cause)}});
    }
    m_table->clearSelection();
    m_rows->setRows(std::move(rows));
    m_verdict->setText(explanation ? verdictTitle(*m_state.run()) : "No finished run");
    m_explain->setEnabled(explanation != nullptr && !m_state.run()->mends());
}

void RegionsPanel::showSelection()
{
    const int region = m_state.selection().region;
    const Explanation* explanation = m_state.explanation();
    m_export->setEnabled(region >= 0 && m_state.run()->result && m_state.run()->result->energy < forbidden);
    if (region >= 0) {
        m_table->selectRow(region);
        m_cause->setText(describeRegion(m_state.document(), explanation->regions[region]));
    } else {
        m_table->clearSelection();
        m_cause->setText(explanation
                             ? verdictText(m_state.document(), *m_state.run())
                             : "The groups of nodes that the LP leaves in doubt are ranked here when a run has ended.");
    }
}

} // namespace tightrope
