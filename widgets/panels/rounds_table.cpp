#include "widgets/panels/rounds_table.h"

#include "widgets/rows_model.h"
#include "widgets/state/narration.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QTableView>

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
                        {theme::number(m_state.document().scene->shownGap(frame.lower, frame.upper), 4),
                         m_state.document().scene->shownGap(frame.lower, frame.upper)},
                        {QString::number(frame.seconds, 'f', 3), frame.seconds}});
    }
    m_rows->setRows(std::move(rows));
    m_table->clearSelection();
    if (m_state.frame().kind >= Frame::Kind::Search)
        m_table->selectRow(m_state.frame().round - 1);
}

} // namespace tightrope
