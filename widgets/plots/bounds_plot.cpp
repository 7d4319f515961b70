#include "widgets/plots/bounds_plot.h"

#include "widgets/plots/plot_style.h"
#include "widgets/state/narration.h"
#include "widgets/theme.h"

namespace tightrope
{
namespace
{

constexpr int maxRoundMarks = 100;
constexpr int fewPoints = 8;

} // namespace

BoundsPlot::BoundsPlot(ViewState& state, ViewState& pinned, QWidget* parent)
    : RefreshingWidget(parent)
    , m_state(state)
    , m_pinned(pinned)
    , m_plot(new QCustomPlot)
    , m_axis(new QComboBox)
{
    m_plot->setObjectName("boundsPlot");
    m_plot->setMinimumSize(300, 130);
    m_plot->setToolTip("The best labeling's energy from above, and the lower bound from below.\nPost-processing is "
                       "shaded grey, tightening purple, and the search red. Click to go to an instant.");
    m_axis->addItems({"time", "iteration"});
    putLegendOnTop(*m_plot);
    m_plot->plotLayout()->element(0, 0)->setMargins({8, 5, 8, 3});
    m_axis->setMaximumHeight(fontMetrics().height() + 4);
    m_plot->yAxis->setNumberPrecision(9);
    m_plot->yAxis->ticker()->setTickCount(4);
    m_plot->yAxis2->setVisible(true);
    makeLogarithmic(*m_plot->yAxis2);
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(m_plot, 0, 0);
    layout->addWidget(m_axis, 0, 0, Qt::AlignBottom | Qt::AlignRight);

    connect(&state, &ViewState::runChanged, this, &BoundsPlot::requestRefresh);
    connect(&pinned, &ViewState::runChanged, this, &BoundsPlot::requestRefresh);
    connect(m_axis, &QComboBox::currentIndexChanged, this, &BoundsPlot::requestRefresh);
    connect(&state, &ViewState::frameChanged, this, [this] {
        moveCursor();
        if (m_cursor && isVisible())
            m_cursor->layer()->replot();
    });
    connect(m_plot, &QCustomPlot::mousePress, this,
            [this](QMouseEvent* event) { seekTo(m_plot->xAxis->pixelToCoord(event->position().x())); });
}

bool BoundsPlot::isByIteration() const
{
    return m_axis->currentIndex() == 1;
}

Figure BoundsPlot::figure()
{
    return figureOf(*this, *m_plot);
}

QPixmap BoundsPlot::picture(QSize size)
{
    refreshIfStale();
    return m_plot->toPixmap(size.width(), size.height());
}

void BoundsPlot::refresh()
{
    m_plot->clearPlottables();
    m_plot->clearItems();
    stylePlot(*m_plot);
    const Run none;
    const Run& run = m_state.run() ? *m_state.run() : none;
    addRun(run, false);
    // The energies of another problem would mean nothing here.
    if (m_pinned.run() && m_pinned.run() != m_state.run() && m_pinned.document().file == m_state.document().file
        && m_pinned.run()->options.fixings == run.options.fixings)
        addRun(*m_pinned.run(), true);
    shadePhases(run.trace);
    chooseRanges(run.trace);
    if (const auto first =
            std::ranges::find_if(run.trace.bounds, [](const BoundSample& sample) { return sample.upper < forbidden; });
        !run.trace.bounds.empty() && (first == run.trace.bounds.end() || 2 * first->seconds > run.trace.seconds))
        addNote(first == run.trace.bounds.end() ? "no labeling found"
                                                : "first labeling at " + theme::number(first->seconds, 2) + " s");
    m_plot->xAxis->setLabel(isByIteration() ? "iteration" : "seconds");
    m_cursor = new QCPItemStraightLine(m_plot);
    m_cursor->setLayer("overlay");
    m_cursor->setPen(theme::text());
    moveCursor();
    m_plot->replot(QCustomPlot::rpQueuedReplot);
}

void BoundsPlot::addRun(const Run& run, bool isPinned)
{
    QVector<QCPGraphData> upper;
    QVector<QCPGraphData> lower;
    QVector<QCPGraphData> gap;
    const auto add = [&](double key, double low, double high) {
        upper.append({key, high});
        lower.append({key, low});
        // A closed gap falls off the bottom of the log axis.
        gap.append({key, std::max(m_state.document().scene->shownGap(low, high), 1e-30)});
    };
    for (const BoundSample& sample : run.trace.bounds)
        add(isByIteration() ? sample.iteration : sample.seconds, sample.lower, sample.upper);
    if (!upper.empty())
        add(std::max(endOf(run.trace), upper.back().key), lower.back().value, upper.back().value);
    const Qt::PenStyle style = isPinned ? Qt::DotLine : Qt::SolidLine;
    QCPGraph* energy = addSteps(*m_plot, m_plot->yAxis, upper, QPen(theme::primal, 2, style), isPinned ? "" : "energy");
    // Where most labelings are forbidden, the first may come only at the very end, and then makes no line.
    if (energy->dataCount() < fewPoints)
        energy->setScatterStyle({QCPScatterStyle::ssDisc, 6});
    addSteps(*m_plot, m_plot->yAxis, lower, QPen(theme::dual, 2, style), isPinned ? run.methodName() : "bound");
    if (!isPinned)
        addSteps(*m_plot, m_plot->yAxis2, gap, QPen(theme::mutedText(), 1, Qt::DashLine), "gap (right)");
}

void BoundsPlot::addNote(const QString& text)
{
    auto* note = new QCPItemText(m_plot);
    note->position->setType(QCPItemPosition::ptAxisRectRatio);
    note->position->setCoords(0.02, 0.02);
    note->setPositionAlignment(Qt::AlignTop | Qt::AlignLeft);
    note->setFont(m_plot->legend->font());
    note->setColor(theme::primal);
    note->setBrush(theme::canvas());
    note->setText(text);
}

void BoundsPlot::shadePhases(const Trace& trace)
{
    const auto band = [this](double from, double to, const QColor& fill, const QPen& edge) {
        auto* rect = new QCPItemRect(m_plot);
        rect->setLayer("grid");
        for (QCPItemPosition* corner : rect->positions())
            corner->setTypeY(QCPItemPosition::ptAxisRectRatio);
        rect->topLeft->setCoords(from, -0.1);
        rect->bottomRight->setCoords(to, 1.1);
        rect->setBrush(fill);
        rect->setPen(edge);
    };
    const auto& frames = trace.frames;
    const QPen mark = frames.back().round <= maxRoundMarks ? QPen(theme::withAlpha(theme::hard, 60)) : QPen(Qt::NoPen);
    for (std::size_t begin = 1, end = 1; begin < frames.size(); begin = end) {
        const Frame::Kind kind =
            frames[begin].kind == Frame::Kind::MidSearch ? Frame::Kind::Search : frames[begin].kind;
        ++end;
        while (end < frames.size() && frames[end].kind == (kind == Frame::Kind::Search ? Frame::Kind::MidSearch : kind)
               && frames[end].isSemidefinite == frames[begin].isSemidefinite)
            ++end;
        if (kind == Frame::Kind::PostProcessing)
            band(keyOf(frames[begin - 1]), keyOf(frames[end - 1]), theme::withAlpha(theme::mutedText(), 35), Qt::NoPen);
        else if (kind == Frame::Kind::Tightening)
            band(keyOf(frames[frames[begin].round > 0 ? begin : begin - 1]), keyOf(frames[end - 1]),
                 theme::withAlpha(frames[begin].isSemidefinite ? theme::lifted : theme::cycle, 35), Qt::NoPen);
        else if (kind == Frame::Kind::Search)
            band(keyOf(frames[frames[begin].kind == kind ? begin : begin - 1]),
                 end < frames.size() ? keyOf(frames[end]) : endOf(trace), theme::withAlpha(theme::hard, 22),
                 frames[begin].kind == kind ? mark : QPen(Qt::NoPen));
    }
}

// The first bounds are wild. The value axis spans the gap as it was after two fifths of all improvements.
void BoundsPlot::chooseRanges(const Trace& trace)
{
    m_plot->xAxis->rescale();
    m_plot->xAxis->setRange(0, trace.bounds.empty() ? 1 : 1.02 * std::max(m_plot->xAxis->range().upper, 3e-4));
    // Fractions of a millisecond are long numbers.
    m_plot->xAxis->ticker()->setTickCount(m_plot->xAxis->range().upper < 0.01 || width() < 450 ? 3 : 5);
    for (QCPAxis* axis : {m_plot->xAxis, m_plot->yAxis, m_plot->yAxis2})
        axis->setTickLabels(!trace.bounds.empty());
    if (trace.bounds.empty())
        return;
    const BoundSample& last = trace.bounds.back();
    const BoundSample* early = &trace.bounds[2 * trace.bounds.size() / 5];
    double smallestGap = forbidden;
    double largestGap = 0;
    for (const BoundSample& sample : trace.bounds) {
        if (const double gap = m_state.document().scene->shownGap(sample.lower, sample.upper);
            gap > 0 && gap < forbidden) {
            smallestGap = std::min(smallestGap, gap);
            largestGap = std::max(largestGap, gap);
        }
    }
    // Where the ascent has few steps, even those are wild.
    while (early + 3 < &last && early->upper < forbidden && last.upper - early->lower > 0.02 * largestGap
           && trace.frames.back().iteration > 20)
        ++early;
    const double low = std::isfinite(early->lower) ? early->lower : 0;
    const double top = last.upper < forbidden ? last.upper : last.lower < forbidden ? last.lower : low;
    const double below = std::max(top - low, 1e-5 * std::max(1.0, std::abs(top)));
    const double high = std::clamp(early->upper, top + 0.3 * below, top + 4 * below);
    m_plot->yAxis->setRange(top - below - 0.08 * (high - low), high + 0.08 * (high - low));
    m_plot->yAxis2->setRange(largestGap > 0 ? QCPRange(smallestGap / 10, largestGap * 3) : QCPRange(0.1, 10));
}

void BoundsPlot::moveCursor()
{
    if (!m_cursor)
        return;
    m_cursor->setVisible(!m_state.isFollowing());
    m_cursor->point1->setCoords(keyOf(m_state.frame()), m_plot->yAxis->range().lower);
    m_cursor->point2->setCoords(keyOf(m_state.frame()), m_plot->yAxis->range().upper);
}

void BoundsPlot::seekTo(double key)
{
    if (!m_state.run())
        return;
    const auto& frames = m_state.run()->trace.frames;
    m_state.seek(static_cast<int>(
        std::partition_point(frames.begin(), frames.end(), [&](const Frame& frame) { return keyOf(frame) < key; })
        - frames.begin()));
}

} // namespace tightrope
