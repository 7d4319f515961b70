#include "widgets/plots/label_statistics.h"

#include "widgets/plots/plot_style.h"
#include "widgets/state/standing.h"
#include "widgets/theme.h"

#include <map>

namespace tightrope
{
namespace
{

constexpr int maxBins = 16;
constexpr int maxComponentsShown = 60;

enum Chart { ShareByRound, ComponentSizes, LabelsLeft };

QCPBars* addBars(QCPAxisRect& rect, const QVector<double>& keys, const QVector<double>& values, double width,
                 const QColor& colour)
{
    auto* bars = new QCPBars(rect.axis(QCPAxis::atBottom), rect.axis(QCPAxis::atLeft));
    bars->setData(keys, values, true);
    bars->setWidth(width);
    bars->setPen(Qt::NoPen);
    bars->setBrush(colour);
    return bars;
}

void frameAxes(QCPAxisRect& rect, const QString& keyTitle, const QCPRange& keys, const QString& valueTitle,
               const QVector<double>& values)
{
    rect.axis(QCPAxis::atBottom)->setLabel(keyTitle);
    rect.axis(QCPAxis::atBottom)->setRange(keys);
    rect.axis(QCPAxis::atBottom)->grid()->setVisible(false);
    makeWhole(*rect.axis(QCPAxis::atBottom));
    const double most = values.empty() ? 0 : *std::max_element(values.begin(), values.end());
    rect.axis(QCPAxis::atLeft)->setLabel(valueTitle);
    rect.axis(QCPAxis::atLeft)->ticker()->setTickCount(4);
    rect.axis(QCPAxis::atLeft)->setRange(0, most > 0 ? 1.1 * most : 1);
}

} // namespace

LabelStatistics::LabelStatistics(ViewState& state, QWidget* parent)
    : RefreshingWidget(parent)
    , m_state(state)
    , m_plot(new QCustomPlot)
    , m_second(new QCPAxisRect(m_plot))
    , m_choice(new QComboBox)
{
    m_plot->setObjectName("labelPlot");
    m_plot->setMinimumSize(300, 130);
    m_plot->setToolTip(
        "Left: how many nodes have each number of labels, in the graph's colours.\nThe share of B counts each "
        "node's labels beyond its first, as in the paper.");
    m_choice->setObjectName("labelChart");
    m_choice->addItems({"Share of B", "Components", "Labels left"});
    m_plot->plotLayout()->addElement(0, 1, m_second);
    putLegendOnTop(*m_plot);
    m_plot->plotLayout()->element(0, 0)->setMargins({8, 5, 8, 3});
    m_plot->setAutoAddPlottableToLegend(false);
    for (QCPAxis* axis : m_second->axes()) {
        axis->setLayer("axes");
        axis->grid()->setLayer("grid");
    }
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(m_plot, 0, 0);
    layout->addWidget(m_choice, 0, 0, Qt::AlignTop | Qt::AlignRight);
    for (const auto signal : {&ViewState::frameChanged, &ViewState::explanationChanged})
        connect(&state, signal, this, &LabelStatistics::requestRefresh);
    connect(m_choice, &QComboBox::currentIndexChanged, this, &LabelStatistics::requestRefresh);
}

Figure LabelStatistics::figure()
{
    refreshIfStale();
    return figureOf(*m_plot);
}

void LabelStatistics::refresh()
{
    m_plot->clearPlottables();
    stylePlot(*m_plot);
    if (m_state.document()) {
        plotLabelCounts();
        if (m_choice->currentIndex() == ComponentSizes)
            plotComponents();
        else
            plotRounds(m_choice->currentIndex() == LabelsLeft);
    }
    m_plot->replot(QCustomPlot::rpQueuedReplot);
}

// B is often a thousandth of A, so the counts are on a log axis and the bars stand side by side.
void LabelStatistics::plotLabelCounts()
{
    const Model& model = m_state.document().model();
    const ModelSummary& summary = m_state.document().scene->summary;
    const int width = (summary.maxLabels - summary.minLabels) / maxBins + 1;
    const int bins = (summary.maxLabels - summary.minLabels) / width + 1;
    const std::vector<Standing> standings = standingsOf(m_state);
    std::map<Standing, QVector<double>> counts;
    for (int node = 0; node < model.variableCount(); ++node)
        ++counts.try_emplace(standings[node], bins).first->second[(model.labelCount(node) - summary.minLabels) / width];
    const double barWidth = 0.88 * width / std::max(2, sizeOf(counts));
    for (double offset = -barWidth * (sizeOf(counts) - 1) / 2; const auto& [standing, own] : counts) {
        QVector<double> keys;
        QVector<double> values;
        for (int bin = 0; bin < bins; ++bin) {
            if (own[bin] > 0) {
                keys.append(summary.minLabels + bin * width + (width - 1) / 2.0 + offset);
                values.append(own[bin]);
            }
        }
        offset += barWidth;
        QCPBars* bars = addBars(*m_plot->xAxis->axisRect(), keys, values, 0.95 * barWidth, colourOf(standing));
        bars->setBaseValue(0.5);
        bars->setName(QString::number(std::accumulate(values.begin(), values.end(), 0.0), 'f', 0));
        bars->addToLegend();
    }
    frameAxes(*m_plot->xAxis->axisRect(), "labels", {summary.minLabels - 1.2, summary.minLabels + bins * width + 0.2},
              "nodes", {});
    makeLogarithmic(*m_plot->yAxis);
    m_plot->yAxis->setRange(0.5, 2 * std::max(50, model.variableCount()));
}

void LabelStatistics::plotRounds(bool afterPruning)
{
    const Model& model = m_state.document().model();
    const double choices = std::max(1.0, labelChoices(model));
    QVector<double> rounds;
    QVector<double> values;
    Flags hard(model.variableCount());
    double hardChoices = 0;
    for (int index = 1; index <= m_state.replay().frame(); ++index) {
        const Frame& frame = m_state.run()->trace.frames[index];
        for (const int node : frame.flipped)
            hardChoices += ((hard[node] ^= 1) ? 1 : -1) * (model.labelCount(node) - 1);
        if (frame.kind != (afterPruning ? Frame::Kind::Check : Frame::Kind::Search))
            continue;
        rounds.append(frame.round);
        values.append(afterPruning ? std::accumulate(frame.components.begin(), frame.components.end(), 0.0,
                                                     [](double sum, const ComponentReport& part) {
                                                         return sum + static_cast<double>(part.labelsLeft);
                                                     })
                                   : 100 * hardChoices / choices);
    }
    addBars(*m_second, rounds, values, 0.75, theme::hard);
    frameAxes(*m_second, "round",
              {0.3, std::max(3, m_state.run() ? m_state.run()->trace.frames.back().round : 0) + 0.7},
              afterPruning ? "labels left in B" : "% of labels in B", values);
}

void LabelStatistics::plotComponents()
{
    const Frame::Kind kind = m_state.frame().kind;
    const bool isWithinRound =
        kind == Frame::Kind::MidSearch || (kind == Frame::Kind::End && m_state.frame().hardNodes > 0);
    QVector<double> sizes;
    for (const ComponentReport& part :
         (isWithinRound ? m_state.run()->trace.frames[m_state.run()->trace.roundStart(m_state.replay().frame())]
                        : m_state.frame())
             .components)
        sizes.append(part.size);
    const QString title = QString("rank of %1").arg(sizes.size());
    std::sort(sizes.begin(), sizes.end(), std::greater<>());
    sizes.resize(std::min<qsizetype>(sizes.size(), maxComponentsShown));
    QVector<double> ranks(sizes.size());
    std::iota(ranks.begin(), ranks.end(), 1);
    addBars(*m_second, ranks, sizes, 0.75, theme::hard);
    frameAxes(*m_second, title, {0.3, std::max(3, sizeOf(sizes)) + 0.7}, "nodes", sizes);
}

} // namespace tightrope
