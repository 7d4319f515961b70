#pragma once

#include "core/study/report.h"
#include "widgets/export.h"
#include "widgets/refreshing.h"

class QComboBox;
class QCustomPlot;

namespace tightrope
{

/// For one dataset of a batch: the averaged bounds of each method, and a cactus plot.
class StudyPlots : public RefreshingWidget
{
    Q_OBJECT

public:
    explicit StudyPlots(QWidget* parent = nullptr);

    void setRecords(const std::vector<Record>& records);
    Figure boundsFigure();
    Figure cactusFigure();

protected:
    void refresh() override;

private:
    Study m_study{{}};
    QComboBox* m_dataset;
    QCustomPlot* m_bounds;
    QCustomPlot* m_cactus;
};

} // namespace tightrope
