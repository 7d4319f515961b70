#include "widgets/rows_model.h"

#include "widgets/theme.h"

namespace tightrope
{

std::unique_ptr<RowsModel> RowsModel::holding(const QStringList& titles, std::vector<Row> rows)
{
    auto table = std::make_unique<RowsModel>(std::vector<Column>(), nullptr);
    for (const QString& title : titles)
        table->m_columns.push_back({title, {}});
    table->m_rows = std::move(rows);
    return table;
}

void RowsModel::setRows(std::vector<Row> rows)
{
    const int before = rowCount();
    const int after = static_cast<int>(rows.size());
    if (after < before) {
        beginRemoveRows({}, after, before - 1);
        m_rows.resize(after);
        endRemoveRows();
    }
    std::move(rows.begin(), rows.begin() + rowCount(), m_rows.begin());
    if (!m_rows.empty())
        emit dataChanged(index(0, 0), index(rowCount() - 1, columnCount() - 1));
    if (after > before) {
        beginInsertRows({}, before, after - 1);
        std::move(rows.begin() + before, rows.end(), std::back_inserter(m_rows));
        endInsertRows();
    }
}

QVariant RowsModel::alignment(int column) const
{
    return (Qt::AlignVCenter | (m_columns[column].isText ? Qt::AlignLeft : Qt::AlignRight)).toInt();
}

QVariant RowsModel::data(const QModelIndex& index, int role) const
{
    if (!index.isValid())
        return {};
    const Cell& cell = m_rows[index.row()][index.column()];
    if (role == Qt::UserRole && cell.value.isValid())
        return cell.value;
    if (role == Qt::DisplayRole || role == Qt::UserRole)
        return cell.text;
    if (role == Qt::ToolTipRole && !cell.tip.isEmpty())
        return theme::plainTip(cell.tip);
    return role == Qt::TextAlignmentRole ? alignment(index.column()) : QVariant();
}

QVariant RowsModel::headerData(int section, Qt::Orientation orientation, int role) const
{
    if (orientation != Qt::Horizontal || section < 0 || section >= columnCount())
        return {};
    if (role == Qt::DisplayRole || role == Qt::ToolTipRole)
        return role == Qt::DisplayRole ? m_columns[section].title : m_columns[section].tip;
    return role == Qt::TextAlignmentRole ? alignment(section) : QVariant();
}

} // namespace tightrope
