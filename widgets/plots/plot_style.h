#pragma once

#include "widgets/export.h"
#include "widgets/refreshing.h"

#include <qcustomplot.h>

namespace tightrope
{

/// Gives every axis, the legend and the background the theme's colours.
void stylePlot(QCustomPlot& plot);
void makeLogarithmic(QCPAxis& axis);
/// Ticks at whole numbers only.
void makeWhole(QCPAxis& axis);
/// A legend in one row above the plot.
void putLegendOnTop(QCustomPlot& plot);
/// A step line through the points whose value is finite.
QCPGraph* addSteps(QCustomPlot& plot, QCPAxis* valueAxis, const QVector<QCPGraphData>& points, const QPen& pen,
                   const QString& name);
/// `owner` fills the plot, and is made to do so again in the colours of the export.
Figure figureOf(RefreshingWidget& owner, QCustomPlot& plot, int columnHeight = 230);

} // namespace tightrope
