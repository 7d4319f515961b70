#include "widgets/plots/label_statistics.h"

#include "widgets/plots/plot_style.h"
#include "widgets/state/tally.h"
#include "widgets/theme.h"
#include <array>

namespace tightrope
{
namespace
{

constexpr int maxBins = 16;
constexpr int maxComponentsShown = 60;

enum Chart { OverTheRun, ShareByRound, ComponentSizes, LabelsLeft };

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
    m_plot->setMinimumSize(280, 180);
    m_plot->setToolTip(
        "A label is in play until its cost alone exceeds the gap.\nAbove: how many nodes have each number of them.\n"
        "The share of B counts each node's labels beyond its first, as in the paper.");
    m_choice->setObjectName("labelChart");
    m_choice->addItems({"Over the run", "Share of B", "Components", "Labels left"});
    m_plot->plotLayout()->addElement(1, 0, m_second);
    auto* aligned = new QCPMarginGroup(m_plot);
    for (QCPAxisRect* rect : m_plot->axisRects())
        rect->setMarginGroup(QCP::msLeft, aligned);
    putLegendOnTop(*m_plot);
    m_plot->plotLayout()->element(0, 0)->setMargins({8, 5, 120, 3});
    m_plot->plotLayout()->element(0, 0)->setMinimumSize(0, m_choice->sizeHint().height() - 8);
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
    return figureOf(*this, *m_plot, 320);
}

void LabelStatistics::refresh()
{
    m_plot->clearPlottables();
    stylePlot(*m_plot);
    if (m_state.document()) {
        plotLabelCounts();

        if (m_choice->currentIndex() == OverTheRun)
            plotLabelsOverTheRun();
        else if (m_choice->currentIndex() == ComponentSizes)
            plotComponents();
        else
            plotRounds(m_choice->currentIndex() == LabelsLeft);
    }
    m_plot->replot(QCustomPlot::rpQueuedReplot);
}

// B is often a thousandth of A, so the counts are on a log axis and B's bars stand in front of A's.
void LabelStatistics::plotLabelCounts()
{
    const Tally& tally = m_state.tally();
    const std::vector<int>& inPlay = labelsInPlay(m_state.document(), m_state.frame());
    const int width = m_state.document().scene->summary.maxLabels / maxBins + 1;
    const int bins = std::max(0, m_state.document().scene->summary.maxLabels - 1) / width + 1;
    std::array<QVector<double>, 2> counts{QVector<double>(bins), QVector<double>(bins)};
    for (int node = 0; node < sizeOf(inPlay); ++node)
        ++counts.at(tally.standings[node] > Standing::Decided ? 1 : 0)[std::max(0, inPlay[node] - 1) / width];
    for (const int part : tally.hasPartition ? std::vector{0, 1} : std::vector{0}) {
        QVector<double> keys;
        QVector<double> values;
        for (int bin = 0; bin < bins; ++bin) {
            if (counts.at(part)[bin] > 0) {
                keys.append(bin * width + (width + 1) / 2.0);
                values.append(counts.at(part)[bin]);
            }
        }
        QCPBars* bars = addBars(*m_plot->xAxis->axisRect(), keys, values, (part == 0 ? 0.8 : 0.45) * width,
                                !tally.hasPartition ? theme::unknown()
                                    : part == 0     ? theme::easy
                                                    : theme::hard);
        bars->setBaseValue(0.5);
        bars->setName(part == 0 ? QString("A: %1").arg(tally.inA()) : QString("B: %1").arg(tally.inB()));
        if (tally.hasPartition)
            bars->addToLegend();
    }
    frameAxes(*m_plot->xAxis->axisRect(), "labels in play", {0.3, bins * width + 0.7}, "nodes", {});
    makeLogarithmic(*m_plot->yAxis);
    m_plot->yAxis->setRange(0.5, 2 * std::max(50, sizeOf(inPlay)));
}

void LabelStatistics::plotLabelsOverTheRun()
{
    const std::vector<int>* inPlay = &m_state.document().model().labelCounts();
    Flags hard(inPlay->size());
    // Of A, and of B.
    std::array<double, 2> labels{std::accumulate(inPlay->begin(), inPlay->end(), 0.0), 0};
    std::array<QCPGraph*, 2> graphs{};
    for (const int part : {0, 1}) {
        graphs.at(part) = m_plot->addGraph(m_second->axis(QCPAxis::atBottom), m_second->axis(QCPAxis::atLeft));
        graphs.at(part)->setPen(QPen(part == 0 ? theme::easy : theme::hard, 2));
        graphs.at(part)->setLineStyle(QCPGraph::lsStepLeft);
        graphs.at(part)->setScatterStyle(
            {m_state.frameCount() < 20 ? QCPScatterStyle::ssDisc : QCPScatterStyle::ssNone, 5});
    }
    QVector<double> means;
    for (int index = 1; index <= m_state.replay().frame(); ++index) {
        const Frame& frame = m_state.run()->trace.frames[index];
        for (const int node : frame.flipped) {
            labels.at(hard[node]) -= (*inPlay)[node];
            labels.at(hard[node] ^= 1) += (*inPlay)[node];
        }
        if (const auto* counted = &labelsInPlay(m_state.document(), frame); std::exchange(inPlay, counted) != counted) {
            labels = {};
            for (int node = 0; node < sizeOf(hard); ++node)
                labels.at(hard[node]) += (*inPlay)[node];
        }
        for (const int part : {0, 1}) {
            const int nodes = part == 0 ? sizeOf(hard) - frame.hardNodes : frame.hardNodes;
            means.append(nodes > 0 ? labels.at(part) / nodes : 0);
            graphs.at(part)->addData(index, nodes > 0 ? means.back() : qQNaN());
        }
    }
    frameAxes(*m_second, "step of the run", {0, std::max(3.0, 1.02 * m_state.frameCount())}, "in play per node", means);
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
