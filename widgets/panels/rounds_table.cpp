#include "widgets/panels/rounds_table.h"

#include "widgets/rows_model.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QTableView>
#include <algorithm>

namespace tightrope
{

RoundsTable::RoundsTable(ViewState& state, QWidget* parent)
    : RefreshingWidget(parent)
    , m_state(state)
    , m_rows(new RowsModel({{"Round", "One search of B and one check"},
                            {"B", "The nodes searched"},
                            {"Parts", "The connected components of B"},
                            {"Failed", "The checks that failed"},
                            {"Gap", "The best energy less the lower bound"},
                            {"Seconds", "Since the start of the run"}},
                           this))
    , m_table(new QTableView)
{
    m_table->setObjectName("rounds");
    m_table->setModel(m_rows);
    theme::styleTable(m_table);
    m_table->horizontalHeader()->setMinimumSectionSize(30);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(m_table);
    connect(&state, &ViewState::frameChanged, this, &RoundsTable::requestRefresh);
    connect(m_table, &QTableView::clicked, this,
            [this](const QModelIndex& index) { m_state.seek(m_frames[index.row()]); });
}

const QAbstractItemModel& RoundsTable::table()
{
    refreshIfStale();
    return *m_rows;
}

void RoundsTable::refresh()
{
    std::vector<RowsModel::Row> rows;
    m_frames.clear();
    for (int index = 1; index < m_state.frameCount(); ++index) {
        const Frame& frame = m_state.run()->trace.frames[index];
        if (frame.kind != Frame::Kind::Check)
            continue;
        m_frames.push_back(index);
        rows.push_back({{QString::number(frame.round)},
                        {QString::number(frame.hardNodes)},
                        {QString::number(frame.components.size())},
                        {QString::number(frame.violations.size())},
                        {gapText(m_state.document().scene->shownGap(frame.lower, frame.upper)),
                         m_state.document().scene->shownGap(frame.lower, frame.upper)},
                        {QString::number(frame.seconds, 'f', 3), frame.seconds}});
    }
    m_rows->setRows(std::move(rows));
    m_table->clearSelection();
    if (const auto now = std::ranges::find(m_frames, m_state.replay().frame()); now != m_frames.end())
        m_table->selectRow(static_cast<int>(now - m_frames.begin()));
}

} // namespace tightrope
