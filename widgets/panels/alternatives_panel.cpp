#include "widgets/panels/alternatives_panel.h"

#include "core/support/numbers.h"
#include "widgets/rows_model.h"
#include "widgets/state/answer_story.h"
#include "widgets/theme.h"

#include <QGridLayout>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QRegularExpressionValidator>
#include <QSpinBox>
#include <QTableView>

namespace tightrope
{

AlternativesPanel::AlternativesPanel(ViewState& state, QWidget* parent)
    : QWidget(parent)
    , m_state(state)
    , m_rows(new RowsModel(
          {{"No.", "Its place in the list. ? marks one that is not proved."},
           {"Extra", "What it costs more than the optimum, or in a network how many times less likely it is"},
           {"Changes", "The labels that differ from the optimum's", true}},
          this))
    , m_table(new QTableView)
    , m_count(new QSpinBox)
    , m_distance(new QSpinBox)
    , m_within(new QLineEdit)
    , m_find(new QPushButton("&List"))
    , m_summary(theme::plainLabel())
{
    m_table->setObjectName("alternatives");
    m_table->setModel(m_rows);
    m_table->setMinimumHeight(50);
    theme::styleTable(m_table);
    m_table->horizontalHeader()->setMinimumSectionSize(34);
    m_table->horizontalHeader()->setSectionResizeMode(QHeaderView::Interactive);
    m_table->setColumnWidth(0, fontMetrics().horizontalAdvance("888?") + 10);
    m_table->setColumnWidth(1, fontMetrics().horizontalAdvance("0.008888") + 10);
    m_summary->setObjectName("alternativesSummary");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 4, 8, 4);
    layout->setSpacing(3);
    layout->addLayout(makeForm());
    layout->addWidget(m_table, 1);
    layout->addWidget(m_summary);

    for (const auto signal :
         {&ViewState::alternativesChanged, &ViewState::explanationChanged, &ViewState::weightsChanged})
        connect(&state, signal, this, &AlternativesPanel::showList);
    connect(m_table->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        const QModelIndexList rows = m_table->selectionModel()->selectedRows();
        choose(rows.empty() ? -1 : rows[0].row());
    });
}

QLayout* AlternativesPanel::makeForm()
{
    auto* grid = new QGridLayout;
    grid->setSpacing(3);
    const auto add = [grid](QWidget* field, const char* name, const QString& title, const char* tip) {
        field->setObjectName(name);
        field->setAccessibleName(title);
        field->setToolTip(tip);
        field->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        grid->addWidget(new QLabel(title), grid->count() / 4, grid->count() % 4);
        grid->setColumnStretch(grid->count() % 4, 1);
        grid->addWidget(field, grid->count() / 4, grid->count() % 4);
    };
    add(m_count, "bestCount", "Best", "How many labelings to list");
    add(m_distance, "distance", "Distance", "Each differs from all before it in at least this many nodes");
    add(m_within, "within", "Within", "Only those that cost at most this much more than the optimum");
    m_count->setRange(2, ListRequest::mostUnasked);
    m_count->setValue(10);
    m_distance->setRange(1, 1'000'000);
    m_within->setPlaceholderText("any");
    m_within->setValidator(
        new QRegularExpressionValidator(QRegularExpression(R"((\d{1,15}[.,]?\d*([eE]-?\d\d?)?)?)"), m_within));
    m_find->setObjectName("listAlternatives");
    grid->addWidget(m_find, 1, 2, 1, 2);
    connect(m_find, &QPushButton::clicked, this, [this] {
        const std::optional<double> within = parseNumber(m_within->text().replace(',', '.').toStdString());
        if (!within)
            m_within->clear();
        emit listRequested(
            {.best = m_count->value(), .within = within.value_or(forbidden), .distance = m_distance->value()});
    });
    return grid;
}

void AlternativesPanel::setRequest(const ListRequest& request)
{
    m_count->setValue(request.best > 0 ? request.best : m_count->maximum());
    m_distance->setValue(request.distance);
    m_within->setText(request.within < forbidden ? QString::number(request.within) : "");
}

void AlternativesPanel::choose(int rank)
{
    if (rank == m_state.alternativeRank())
        return;
    m_state.chooseAlternative(rank);
    std::vector<int> nodes;
    for (const auto& [node, label] : m_state.alternative() ? m_state.alternative()->changes : Changes())
        nodes.push_back(node);
    if (nodes.empty())
        return;
    m_state.select({});
    emit m_state.focusRequested(nodes);
}

void AlternativesPanel::showList()
{
    const Run* run = m_state.isReweighing() ? nullptr : m_state.run().get();
    m_find->setEnabled(run && run->isOptimal());
    m_summary->setText(run ? describeList(*run) : "Further labelings need a proved optimum.");
    if (m_state.alternativeRank() < 0)
        m_table->clearSelection();
    if (std::exchange(m_shown, run ? run->alternatives : nullptr) == m_shown)
        return;
    std::vector<RowsModel::Row> rows;
    for (int rank = 0; m_shown && rank < sizeOf(m_shown->entries); ++rank) {
        const Alternative& entry = m_shown->entries[rank];
        const QString changes = rank == 0 ? "the optimum" : changesText(m_state.document(), *run, entry);
        rows.push_back(
            {{QString::number(rank + 1) + (entry.isProved ? "" : "?")},
             {extraText(m_state.document(), entry.excess), entry.excess, priceText(m_state.document(), entry.energy)},
             {rank == 0 ? changes : QString("(%1) %2").arg(entry.changes.size()).arg(changes), {}, changes}});
    }
    m_rows->setRows(std::move(rows));
}

} // namespace tightrope
