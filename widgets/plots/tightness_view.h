#pragma once

#include "core/study/tightness.h"
#include "widgets/export.h"
#include "widgets/refreshing.h"

class QAbstractItemModel;
class QCustomPlot;
class QLabel;
class QSortFilterProxyModel;

namespace tightrope
{

class RowsModel;

/// Each explained model's LP gap and the share of it that cycles close, as a table and as a plot.
class TightnessView : public RefreshingWidget
{
    Q_OBJECT

public:
    explicit TightnessView(QWidget* parent = nullptr);

    void setModels(std::vector<ModelTightness> models);
    const QAbstractItemModel& table() const;
    Figure figure();

protected:
    void refresh() override;

private:
    /// By falling LP gap.
    std::vector<ModelTightness> m_models;
    RowsModel* m_rows;
    QSortFilterProxyModel* m_sorted;
    QLabel* m_summary;
    QCustomPlot* m_plot;
};

} // namespace tightrope
