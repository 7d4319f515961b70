#pragma once

#include <QAbstractTableModel>
#include <memory>

namespace tightrope
{

/// A read-only table of prepared cells.
class RowsModel : public QAbstractTableModel
{
    Q_OBJECT

public:
    struct Column {
        QString title;
        QString tip;
        bool isText = false;
    };
    /// A cell with a value sorts by it (Qt::UserRole), and one without by its text.
    struct Cell {
        QString text;
        QVariant value = {};
        QString tip = {};
    };
    using Row = std::vector<Cell>;

    RowsModel(std::vector<Column> columns, QObject* parent)
        : QAbstractTableModel(parent)
        , m_columns(std::move(columns))
    {
    }

    /// For a table that is only exported.
    static std::unique_ptr<RowsModel> holding(const QStringList& titles, std::vector<Row> rows);

    /// Rows that stay keep their selection.
    void setRows(std::vector<Row> rows);

    int rowCount(const QModelIndex& parent = {}) const override
    {
        return parent.isValid() ? 0 : static_cast<int>(m_rows.size());
    }
    int columnCount(const QModelIndex& parent = {}) const override
    {
        return parent.isValid() ? 0 : static_cast<int>(m_columns.size());
    }
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    QVariant alignment(int column) const;

    std::vector<Column> m_columns;
    std::vector<Row> m_rows;
};

} // namespace tightrope
