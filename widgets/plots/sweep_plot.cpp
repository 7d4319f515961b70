#include "widgets/plots/sweep_plot.h"

#include "widgets/plots/plot_style.h"
#include "widgets/state/answer_story.h"
#include "widgets/theme.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include <algorithm>
#include <cmath>

namespace tightrope
{

SweepPlot::SweepPlot(ViewState& state, QWidget* parent)
    : RefreshingWidget(parent)
    , m_state(state)
    , m_plot(new QCustomPlot)
    , m_text(theme::plainLabel())
    , m_save(new QPushButton("Save…"))
{
    m_plot->setObjectName("sweepPlot");
    m_plot->setMinimumSize(280, 130);
    m_plot->setCursor(Qt::PointingHandCursor);
    m_plot->xAxis->setScaleType(QCPAxis::stLogarithmic);
    m_plot->yAxis2->setVisible(true);
    m_plot->setAutoAddPlottableToLegend(false);
    putLegendOnTop(*m_plot);
    m_plot->plotLayout()->element(0, 0)->setMargins({8, 8, 8, 5});
    m_text->setObjectName("sweepText");
    m_save->setObjectName("saveSweep");
    m_save->setToolTip("Save the plot as a PDF for a paper's column, or as a picture");
    auto* below = new QHBoxLayout;
    below->setContentsMargins(8, 2, 6, 6);
    below->addWidget(m_text, 1);
    below->addWidget(m_save, 0, Qt::AlignBottom);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(2);
    layout->addWidget(m_plot, 1);
    layout->addLayout(below);

    for (const auto signal : {&ViewState::sweepChanged, &ViewState::weightsChanged})
        connect(&state, signal, this, &SweepPlot::requestRefresh);
    connect(m_save, &QPushButton::clicked, this, &SweepPlot::saveRequested);
    connect(m_plot, &QCustomPlot::mousePress, this,
            [this](QMouseEvent* event) { chooseNearest(event->position().x()); });
}

Figure SweepPlot::figure()
{
    return figureOf(*this, *m_plot);
}

void SweepPlot::refresh()
{
    const std::optional<Sweep>& sweep = m_state.sweep();
    m_plot->clearPlottables();
    m_plot->clearItems();
    stylePlot(*m_plot);
    const bool hasPoints = sweep && !sweep->points.empty();
    for (QCPAxis* axis : {m_plot->xAxis, m_plot->yAxis, m_plot->yAxis2})
        axis->setVisible(hasPoints);
    if (hasPoints)
        plotPoints(*sweep);
    m_save->setEnabled(hasPoints);
    m_text->setText(describeSweep(sweep));
    theme::setProvisional(m_text, sweep && sweep->isRunning);
    m_plot->replot(QCustomPlot::rpQueuedReplot);
}

void SweepPlot::plotPoints(const Sweep& sweep)
{
    const auto addGraph = [this](QCPAxis* axis, const QPen& line, const QCPScatterStyle& dots) {
        QCPGraph* graph = m_plot->addGraph(m_plot->xAxis, axis);
        graph->setPen(line);
        graph->setScatterStyle(dots);
        return graph;
    };
    QCPGraph* gaps = addGraph(m_plot->yAxis2, QPen(theme::mutedText(), 1, Qt::DashLine), {});
    QCPGraph* line = addGraph(m_plot->yAxis, QPen(theme::dual, 2), {});
    QCPGraph* proved = addGraph(m_plot->yAxis, Qt::NoPen, {QCPScatterStyle::ssCircle, theme::dual, theme::dual, 6});
    QCPGraph* open = addGraph(m_plot->yAxis, Qt::NoPen, {QCPScatterStyle::ssCircle, theme::dual, theme::canvas(), 7});
    double largestGap = 0;
    for (const Sweep::Point& point : sweep.points) {
        for (QCPGraph* graph : {line, point.isProved ? proved : open})
            graph->addData(point.weight, 100 * point.agreement);
        if (point.lpGap < forbidden) {
            gaps->addData(point.weight, point.lpGap);
            largestGap = std::max(largestGap, point.lpGap);
        }
    }
    m_plot->yAxis->setLabel(sweep.hasTruth ? "accuracy, %" : "labels kept, %");
    gaps->setName("LP gap (right)");

    gaps->addToLegend();

    auto ticks = QSharedPointer<QCPAxisTickerText>::create();
    for (int index = 0; index < sizeOf(sweep.weights); index += 2)
        ticks->addTick(sweep.weights[index], QString::number(sweep.weights[index], 'g', 3));
    m_plot->xAxis->setTicker(ticks);
    m_plot->xAxis->setRange(sweep.weights.front() / 1.2, sweep.weights.back() * 1.2);
    m_plot->xAxis->setLabel("weight of " + QString::fromStdString(sweep.term));
    const double top = 100 * sweep.best().agreement;
    const double span =
        std::max(0.2, top - 100 * std::ranges::min(sweep.points, {}, &Sweep::Point::agreement).agreement);
    m_plot->yAxis->setRange(top - 1.1 * span, top + 0.35 * span);
    m_plot->yAxis2->setRange(QCPRange(-0.05, 1.3) * (largestGap > 0 ? largestGap : 1));

    auto* now = new QCPItemStraightLine(m_plot);
    now->setPen(theme::primal);
    now->setLayer("grid");
    const double weight = weightOf(m_state.weights(), sweep.term);
    now->setVisible(m_plot->xAxis->range().contains(weight));
    now->point1->setCoords(weight, top);
    now->point2->setCoords(weight, top - span);
    QCPGraph* key = addGraph(m_plot->yAxis, now->pen(), {});
    key->setName("present weight");
    key->addToLegend();
    if (!sweep.hasTruth || sweep.isRunning)
        return;
    addGraph(m_plot->yAxis, Qt::NoPen, {QCPScatterStyle::ssCircle, QPen(theme::good, 2), Qt::NoBrush, 13})
        ->addData(sweep.best().weight, top);
    auto* best = new QCPItemText(m_plot);
    const double place = sweep.best().weight;
    best->position->setCoords(place, top + 0.07 * span);
    best->setPositionAlignment(Qt::AlignBottom
                               | (place == sweep.weights.front()      ? Qt::AlignLeft
                                      : place == sweep.weights.back() ? Qt::AlignRight
                                                                      : Qt::AlignHCenter));

    best->setFont(m_plot->legend->font());
    best->setColor(theme::text());
    best->setBrush(theme::canvas());
    best->setText(theme::percent(sweep.best().agreement) + " at " + QString::number(place));
}

void SweepPlot::chooseNearest(double pixel)
{
    const std::optional<Sweep>& sweep = m_state.sweep();
    if (!sweep || sweep->points.empty())
        return;
    const Sweep::Point nearest = std::ranges::min(sweep->points, {}, [&](const Sweep::Point& point) {
        return std::abs(m_plot->xAxis->coordToPixel(point.weight) - pixel);
    });
    m_state.askForWeights(withWeight(m_state.weights(), {sweep->term, nearest.weight}));
}

} // namespace tightrope
