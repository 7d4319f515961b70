#pragma once

#include "widgets/state/view_state.h"

#include <QAbstractTableModel>

namespace tightrope
{

/// The labeling of the instant shown, a row for each variable. A picture has hundreds of thousands, so cells are made
/// on demand, and sorting and searching only rearrange a list of numbers.
class SolutionModel : public QAbstractTableModel
{
    Q_OBJECT

public:
    enum Column { Variable, LabelName, State, ExactMargin, ColumnCount };

    using QAbstractTableModel::QAbstractTableModel;

    void show(const ViewState& state);
    /// Keeps the rows in which a cell contains the text, in either case.
    void setFilter(const QString& text);
    int variableAt(int row) const { return m_rows[row]; }
    /// -1 if the filter hides it.
    int rowOf(int variable) const;

    int rowCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : sizeOf(m_rows); }
    int columnCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : ColumnCount; }
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
    void sort(int column, Qt::SortOrder order) override;

private:
    QString text(int variable, int column) const;
    void sortRows(std::vector<int>& rows) const;
    void arrange();

    Document m_document;
    /// Empty while there is none.
    Labeling m_labeling;
    std::vector<Standing> m_standings;
    /// The labels of the alternative that is shown, and the margins; either may be empty.
    Changes m_changes;
    std::vector<Margin> m_margins;
    /// What takes the place of a variable's standing, such as "observed"; mostly null.
    std::vector<const char*> m_notes;
    std::vector<int> m_rows;
    QString m_filter;
    /// None keeps the file's order.
    int m_sortColumn = -1;
    Qt::SortOrder m_order = Qt::AscendingOrder;
};

} // namespace tightrope
