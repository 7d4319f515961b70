#include "widgets/plots/study_plots.h"

#include "widgets/plots/plot_style.h"
#include "widgets/theme.h"

namespace tightrope
{

StudyPlots::StudyPlots(QWidget* parent)
    : RefreshingWidget(parent)
    , m_dataset(new QComboBox)
    , m_bounds(new QCustomPlot)
    , m_cactus(new QCustomPlot)
{
    m_dataset->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    m_dataset->setPlaceholderText("no results yet");
    m_bounds->setObjectName("averageBounds");
    m_cactus->setObjectName("cactus");
    m_bounds->yAxis->setLabel("mean energy (dashed), lower bound");
    m_bounds->yAxis->setNumberPrecision(9);
    m_cactus->yAxis->setLabel("models solved");
    makeWhole(*m_cactus->yAxis);
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins({});
    auto* choice = new QHBoxLayout;
    choice->addWidget(new QLabel("Plots for"));
    choice->addWidget(m_dataset);
    choice->addStretch();
    layout->addLayout(choice, 0, 0, 1, 2);
    for (QCustomPlot* plot : {m_bounds, m_cactus}) {
        plot->setMinimumHeight(200);
        plot->xAxis->setLabel("seconds");
        makeLogarithmic(*plot->xAxis);
        putLegendOnTop(*plot);
        layout->addWidget(plot, 1, plot == m_bounds ? 0 : 1);
    }
    layout->setRowStretch(1, 1);
    connect(m_dataset, &QComboBox::currentIndexChanged, this, &StudyPlots::requestRefresh);
}

void StudyPlots::setRecords(const std::vector<Record>& records)
{
    m_study = Study(records);
    const QString chosen = m_dataset->currentText();
    m_dataset->clear();
    for (const std::string& name : m_study.datasets())
        m_dataset->addItem(QString::fromStdString(name));
    m_dataset->setCurrentIndex(std::max(0, m_dataset->findText(chosen)));
    requestRefresh();
}

Figure StudyPlots::boundsFigure()
{
    return figureOf(*this, *m_bounds);
}

Figure StudyPlots::cactusFigure()
{
    return figureOf(*this, *m_cactus);
}

void StudyPlots::refresh()
{
    for (QCustomPlot* plot : {m_bounds, m_cactus}) {
        plot->clearPlottables();
        stylePlot(*plot);
    }
    const int chosen = m_dataset->currentIndex();
    QCPRange values(forbidden, forbidden);
    for (int index = 0; chosen >= 0 && index < sizeOf(m_study.methods()); ++index) {
        const std::string dataset = m_study.datasets()[chosen];
        const std::string& method = m_study.methods()[index];
        QVector<QCPGraphData> upper;
        QVector<QCPGraphData> lower;
        for (const CurvePoint& point : m_study.averageCurve(dataset, method)) {
            upper.append({point.seconds, point.upper});
            lower.append({point.seconds, point.lower});
        }
        const QString name = QString::fromStdString(method);
        addSteps(*m_bounds, m_bounds->yAxis, upper, QPen(theme::series(index), 1.5, Qt::DashLine), "");
        addSteps(*m_bounds, m_bounds->yAxis, lower, QPen(theme::series(index), 2), name);
        // As in the live plot, the first wild values stay out of the range.
        if (const qsizetype early = 2 * lower.size() / 3;
            !lower.empty() && std::isfinite(lower[early].value) && upper.back().value < forbidden) {
            const double span =
                std::max(upper.back().value - lower[early].value, 1e-4 * std::max(1.0, std::abs(upper.back().value)));
            const QCPRange own(upper.back().value - 1.5 * span, upper.back().value + 1.5 * span);
            values = values.lower < forbidden ? values.expanded(own) : own;
        }
        QVector<QCPGraphData> solved;
        for (const double seconds : m_study.solvedSeconds(dataset, method))
            solved.append({seconds, sizeOf(solved) + 1.0});
        addSteps(*m_cactus, m_cactus->yAxis, solved, QPen(theme::series(index), 2), name)
            ->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, 6));
    }
    for (QCustomPlot* plot : {m_bounds, m_cactus}) {
        plot->rescaleAxes();
        const QCPRange times = chosen >= 0 ? plot->xAxis->range() : QCPRange(0.1, 10);
        plot->xAxis->setRange(std::pow(10, std::floor(std::log10(times.lower))),
                              std::pow(10, std::ceil(std::log10(1.01 * times.upper))));
        plot->replot(QCustomPlot::rpQueuedReplot);
    }
    m_cactus->yAxis->setRange(0, m_cactus->yAxis->range().upper + 0.5);
    if (values.lower < forbidden)
        m_bounds->yAxis->setRange(values);
}

} // namespace tightrope
