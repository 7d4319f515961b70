#include "widgets/plots/plot_style.h"

#include "widgets/theme.h"

namespace tightrope
{

void stylePlot(QCustomPlot& plot)
{
    QFont small = plot.font();
    small.setPointSizeF(0.88 * small.pointSizeF());
    plot.setBackground(theme::canvas());
    for (QCPAxisRect* rect : plot.axisRects()) {
        rect->setMinimumMargins({6, 8, 10, 4});
        for (QCPAxis* axis : rect->axes()) {
            axis->setBasePen(theme::rule());
            axis->setTickPen(theme::rule());
            axis->setSubTicks(false);
            axis->setTickLabelColor(theme::mutedText());
            axis->setLabelColor(theme::mutedText());
            axis->setTickLabelFont(small);
            axis->setLabelFont(small);
            axis->setLabelPadding(2);
            axis->grid()->setPen(theme::withAlpha(theme::rule(), 110));
            axis->grid()->setZeroLinePen(Qt::NoPen);
        }
    }
    plot.legend->setFont(small);
    plot.legend->setTextColor(theme::text());
    plot.legend->setBrush(Qt::NoBrush);
    plot.legend->setBorderPen(Qt::NoPen);
    plot.legend->setIconSize(16, 10);
}

void makeLogarithmic(QCPAxis& axis)
{
    axis.setScaleType(QCPAxis::stLogarithmic);
    auto ticker = QSharedPointer<QCPAxisTickerLog>::create();
    ticker->setTickCount(4);
    axis.setTicker(ticker);
    axis.setNumberFormat("g");
    axis.setNumberPrecision(6);
}

void makeWhole(QCPAxis& axis)
{
    auto ticker = QSharedPointer<QCPAxisTickerFixed>::create();
    ticker->setScaleStrategy(QCPAxisTickerFixed::ssMultiples);
    ticker->setTickCount(4);
    axis.setScaleType(QCPAxis::stLinear);
    axis.setTicker(ticker);
}

void putLegendOnTop(QCustomPlot& plot)
{
    auto* row = new QCPLayoutGrid;
    plot.plotLayout()->insertRow(0);
    plot.plotLayout()->addElement(0, 0, row);
    row->addElement(0, 0, plot.legend);
    // An empty legend has a greatest width of zero, and would pass that on to the plot below it.
    row->addElement(0, 1, new QCPLayoutElement(&plot));
    row->setColumnStretchFactor(1, 0.001);
    row->setColumnSpacing(0);
    plot.plotLayout()->setRowStretchFactor(0, 0.001);
    plot.plotLayout()->setRowSpacing(0);
    row->setMargins({40, 2, 10, 0});
    plot.legend->setMargins({});
    plot.legend->setFillOrder(QCPLegend::foColumnsFirst);
    plot.legend->setWrap(4);
    plot.legend->setVisible(true);
}

QCPGraph* addSteps(QCustomPlot& plot, QCPAxis* valueAxis, const QVector<QCPGraphData>& points, const QPen& pen,
                   const QString& name)
{
    QVector<QCPGraphData> finite;
    std::copy_if(points.begin(), points.end(), std::back_inserter(finite),
                 [](const QCPGraphData& point) { return std::isfinite(point.value); });
    QCPGraph* graph = plot.addGraph(plot.xAxis, valueAxis);
    graph->data()->set(finite, true);
    graph->setLineStyle(QCPGraph::lsStepLeft);
    graph->setPen(pen);
    graph->setName(name);
    if (name.isEmpty())
        graph->removeFromLegend();
    return graph;
}

Figure figureOf(RefreshingWidget& owner, QCustomPlot& plot, int columnHeight)
{
    return {plot.size().expandedTo({640, 320}), columnHeight, [&owner, &plot](QPaintDevice& device, QSize size) {
                owner.refreshNow();
                QCPPainter painter(&device);
                painter.setModes(QCPPainter::pmVectorized | QCPPainter::pmNoCaching);
                plot.toPainter(&painter, size.width(), size.height());
                QTimer::singleShot(0, &owner, &RefreshingWidget::refreshNow);
            }};
}

} // namespace tightrope
