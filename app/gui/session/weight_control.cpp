#include "app/gui/session/weight_control.h"

#include "core/run/weight_sweep.h"

#include <algorithm>
#include <array>

namespace tightrope
{
namespace
{

constexpr int restMilliseconds = 200;
constexpr std::array sweptFactors{0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0};
/// Unless the options have a limit.
constexpr double secondsPerPoint = 60;

double shareAlike(const Labeling& labeling, const Labeling& other)
{
    int alike = 0;
    for (int node = 0; node < std::min(sizeOf(labeling), sizeOf(other)); ++node)
        alike += labeling[node] == other[node] ? 1 : 0;
    return 1.0 * alike / std::max(1, sizeOf(labeling));
}

} // namespace

WeightControl::WeightControl(ViewState& state)
    : m_state(state)
{
    m_rest.setSingleShot(true);
    m_rest.setInterval(restMilliseconds);
    connect(&m_rest, &QTimer::timeout, this, &WeightControl::weighIfDue);
    connect(&state, &ViewState::weightsChanged, this, &WeightControl::weighIfDue);
    connect(&state, &ViewState::weightsChanged, this, &WeightControl::dropOutdatedSweep);
    // What is being weighed is a copy of the document as it was.
    const auto startAnew = [this] {
        m_weighing.abandon();
        m_rest.start();
        dropOutdatedSweep();
    };
    connect(&state, &ViewState::documentChanged, this, startAnew);
    connect(&state, &ViewState::documentAmended, this, startAnew);
    connect(&state, &ViewState::explanationChanged, this, &WeightControl::adoptShownAnswer);
    connect(&m_weighing, &BackgroundLane::failed, this, [this](const QString& message) {
        m_state.askForWeights(m_state.document().source.weights);
        emit failed(message);
    });
    connect(&m_sweeping, &BackgroundLane::failed, this, &WeightControl::failed);
    connect(&m_sweeping, &BackgroundLane::busyChanged, this, [this] {
        if (std::optional<Sweep> sweep = m_state.sweep(); sweep && !isSweeping()) {
            sweep->isRunning = false;
            m_state.setSweep(std::move(sweep));
        }
        emit activityChanged();
    });
}

void WeightControl::weighIfDue()
{
    if (!m_state.isReweighing())
        return m_weighing.abandon();
    if (m_weighing.isBusy() || m_rest.isActive())
        return;
    m_weighing.start([this, document = m_state.document(),
                      weights = m_state.weights()](const std::stop_token&, const BackgroundLane::Post& post) {
        post([this, next = weighted(document, weights)] { emit weighed(next); });
    });
}

void WeightControl::dropOutdatedSweep()
{
    if (!m_state.sweep())
        return;
    const Document& now = m_state.document();
    const TermValue swept{m_state.sweep()->term, 1};
    if (now.original() == m_swept.original() && now.truth == m_swept.truth && now.fixings == m_swept.fixings
        && withWeight(m_state.weights(), swept) == withWeight(m_swept.source.weights, swept))
        return;
    m_swept = {};
    m_state.setSweep(std::nullopt);
    m_sweeping.abandon();
}

void WeightControl::sweep(const std::string& term, Options options)
{
    m_swept = m_state.document();
    m_swept.source.weights = m_state.weights();
    options.fixings = m_swept.fixings;
    options.timeLimit = options.timeLimit < forbidden ? options.timeLimit : secondsPerPoint;
    const double own = weightOf(m_state.weights(), term);
    Sweep sweep{term, m_swept.truth != nullptr};
    std::vector<Weights> points;
    for (const double factor : sweptFactors) {
        sweep.weights.push_back(
            factor == 1 && own > 0 ? own : QString::number(factor * (own > 0 ? own : 1), 'g', 3).toDouble());
        // Every point names the term, also at the weight 1.
        points.push_back(withWeight(m_state.weights(), {term, 1}));
        points.back().push_back({term, sweep.weights.back()});
    }
    m_sweeping.start([this, document = m_swept, options, points,
                      shown = m_state.tally().labeling](const std::stop_token& stop, const BackgroundLane::Post& post) {
        const auto truth = document.truth ? std::optional(document.truth->truth) : std::nullopt;
        const auto report = [&](int index, const SweepPoint& solved) {
            const Result& result = solved.result;
            const Sweep::Point point{points[index].back().value, result.status == Status::Optimal,
                                     solved.tightness == Verdict::Tight ? 0 : result.energy - result.lpBound,
                                     solved.truth ? solved.truth->accuracy() : shareAlike(result.labeling, shown)};
            if (result.energy < forbidden)
                post([this, point] { addPoint(point); });
        };
        sweepWeights({*document.original(), options, truth}, points, report, stop);
    });
    m_state.setSweep(std::move(sweep));
}

void WeightControl::addPoint(const Sweep::Point& point)
{
    Sweep sweep = *m_state.sweep();
    sweep.points.insert(std::ranges::lower_bound(sweep.points, point.weight, {}, &Sweep::Point::weight), point);
    m_state.setSweep(std::move(sweep));
    adoptShownAnswer();
}

// Tied optima differ in their accuracy, and the plot must not contradict the picture.
void WeightControl::adoptShownAnswer()
{
    const Run* run = m_state.run().get();
    if (!m_state.sweep() || !run || !run->comparison || !run->isOptimal() || run->before)
        return;
    Sweep sweep = *m_state.sweep();
    const auto shown =
        std::ranges::find(sweep.points, weightOf(m_state.document().source.weights, sweep.term), &Sweep::Point::weight);
    if (shown == sweep.points.end())
        return;
    shown->agreement = run->comparison->accuracy();
    shown->isProved = true;
    m_state.setSweep(std::move(sweep));
}

} // namespace tightrope
