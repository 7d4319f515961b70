#include "app/gui/session/run_control.h"

#include "app/gui/session/event_channel.h"
#include "core/dual/storage/dual.h"
#include "core/dual/storage/reparametrization.h"
#include "core/dual/storage/structure.h"
#include "core/run/solve.h"
#include "widgets/state/tally.h"
#include "widgets/theme.h"

namespace tightrope
{
namespace
{

constexpr int fetchMilliseconds = 40;

/// Each what-if holds the run before it, for Undo, and a run holds a whole dual or two. So all but the last few and the
/// first keep only their options and their answer, and are solved again if Undo comes back to them.
void shedOldWhatIfs(Run& latest)
{
    constexpr int keptWhole = 3;
    Run* kept = &latest;
    for (int count = 1; count < keptWhole && kept->before; ++count)
        kept = kept->before.get();
    // Added cycles would need the dual on which they were found.
    while (kept->before && kept->before->mends())
        kept->before = kept->before->before;
    const std::shared_ptr<Run> old = kept->before;
    if (!old || !old->before || old->isShed)
        return;
    kept->before = std::make_shared<Run>(Run{old->options, Trace(), old->result});
    kept->before->result->dual = nullptr;
    kept->before->result->tightening = nullptr;
    kept->before->before = old->before;
    kept->before->isShed = true;
}

std::shared_ptr<const Dual> dualToStartFrom(const Run& run)
{
    if (run.similar)
        return run.similar->options.method == run.options.method ? run.similar->result->dual : nullptr;
    if (!run.mends())
        return run.before ? run.before->result->dual : nullptr;
    if (run.options.addsCliques == run.explanation->cycleDual->graph().isTightened)
        return run.explanation->cycleDual;
    // Cliques that join a settled ascent stall.
    const auto& own = run.mended->result->dual;
    return own && own->graph().isTightened ? own : nullptr;
}

} // namespace

RunControl::RunControl(ViewState& state, QObject* parent)
    : QObject(parent)
    , m_state(state)
{
    m_fetcher.setInterval(fetchMilliseconds);
    connect(&m_fetcher, &QTimer::timeout, this, &RunControl::fetchEvents);
    connect(&state, &ViewState::speedChanged, this, [this] { setSlow(m_slow); });
    connect(&state, &ViewState::modeChanged, this, [this] {
        if (m_channel)
            m_channel->setWantsFineSteps(m_state.showsFineSteps());
    });
    connect(&state, &ViewState::documentChanged, this, [this] {
        if (!m_state.run())
            abandon();
    });
    connect(&m_solving, &BackgroundLane::failed, this, [this](const QString& message) {
        abandon();
        std::shared_ptr<Run> shown = m_state.run()->before;
        while (shown && shown->isShed)
            shown = shown->before;
        shown ? show(shown) : m_state.setRun(nullptr);
        emit failed(message);
    });
    connect(&m_explaining, &BackgroundLane::failed, this, [this](const QString& message) {
        emit logged(message);
        endExplanation();
    });
    connect(&m_explaining, &BackgroundLane::busyChanged, this, &RunControl::activityChanged);
}

void RunControl::start(Options options, bool paused)
{
    options.fixings = m_state.document().fixings;
    launch(std::make_shared<Run>(Run{std::move(options), Trace(m_state.document().model().variableCount())}), paused);
}

void RunControl::startOn(Document document, Options options)
{
    auto run = std::make_shared<Run>(Run{std::move(options), Trace(document.model().variableCount())});
    run->options.fixings = document.fixings;
    if (const auto shown = m_state.run())
        run->similar = shown->mends() ? shown->mended : shown->result ? shown : shown->similar;
    if (run->similar && run->similar->result->energy < forbidden)
        run->options.preferredLabeling = run->similar->result->labeling;
    m_state.setDocument(std::move(document), true);
    launch(run, false);
}

void RunControl::launch(const std::shared_ptr<Run>& run, bool paused)
{
    abandon();
    shedOldWhatIfs(*run);
    m_state.setRun(run);
    m_paused = paused;
    m_channel = std::make_shared<EventChannel>(paused, run->before || run->similar ? 0 : slowness());
    m_channel->setWantsFineSteps(m_state.showsFineSteps());
    const auto earlier = dualToStartFrom(*run);
    m_solving.start([this, file = m_state.document().file, options = run->options, earlier,
                     channel = m_channel](const std::stop_token& stop, const BackgroundLane::Post& post) mutable {
        if (earlier)
            options.warmStart = std::make_shared<const Reparametrization>(reparametrizationOf(*earlier));
        channel->setStopToken(stop);
        Result result = solve(file->model, options, channel.get(), stop);
        if (result.dual)
            channel->onEvent(result.dualSeconds + result.exactSeconds,
                             LabelsCounted{countLabelsInPlay(*result.dual, result.energy)});
        post([this, result = std::move(result)] { finish(result); });
    });
    m_fetcher.start();
    emit logged(run->mends() ? "Tightening the LP" : "Solving with " + run->methodName());
    emit activityChanged();
}

void RunControl::abandon()
{
    m_solving.abandon();
    m_explaining.abandon();
    m_fetcher.stop();
    m_channel = nullptr;
    m_paused = false;
    emit activityChanged();
}

void RunControl::setPaused(bool paused)
{
    if (!m_channel)
        return;
    m_paused = paused;
    m_channel->setPaused(paused);
    emit activityChanged();
}

void RunControl::step()
{
    if (m_paused)
        m_channel->allowStep();
    else
        setPaused(true);
    m_state.setFollowing(true);
}

void RunControl::stop()
{
    m_solving.requestStop();
    m_explaining.requestStop();
}

void RunControl::setSlow(bool slow)
{
    m_slow = slow;
    if (m_channel)
        m_channel->setSlowness(slowness());
}

void RunControl::fetchEvents()
{
    const EventChannel::Events events = m_channel->take();
    const int frames = m_state.frameCount();
    for (const auto& [seconds, event] : events) {
        m_state.run()->trace.onEvent(seconds, event);
        if (const auto* warning = std::get_if<Warning>(&event))
            emit logged("Note: " + QString::fromStdString(warning->text));
    }
    if (m_state.frameCount() > frames)
        m_state.noteProgress();
    else if (!events.empty())
        m_state.noteSignOfLife();
}

void RunControl::finish(Result result)
{
    fetchEvents();
    Run& run = *m_state.run();
    const double seconds = result.dualSeconds + result.exactSeconds;
    run.trace.finish(seconds);
    const auto earlier = run.before ? run.before : std::exchange(run.similar, nullptr);
    run.energyBefore = earlier ? earlier->result->energy : forbidden;
    if (earlier && !run.mends() && earlier->result->energy < forbidden)
        for (int node = 0; node < sizeOf(result.labeling); ++node)
            if (result.labeling[node] != earlier->result->labeling[node])
                run.moved.push_back(node);
    emit logged(QString("%1 after %2 s: energy %3, gap %4")
                    .arg(QString::fromStdString(statusTitle(result.status)), theme::number(std::max(0.001, seconds), 2),
                         theme::energy(result.energy),
                         gapText(result.status == Status::Optimal ? 0 : result.energy - result.lowerBound)));
    run.result = std::move(result);
    abandon();
    m_state.noteProgress();
    explainQuickly();
    emit finished();
}

void RunControl::tryFixing(const Fixing& fixing)
{
    const std::shared_ptr<Run> before = m_state.run();
    if (!before || !before->result)
        return;
    auto run = std::make_shared<Run>(Run{before->mends() ? before->mended->options : before->options,
                                         Trace(m_state.document().model().variableCount())});
    // A new fixing of a node replaces the one before, which it would contradict.
    std::erase_if(run->options.fixings, [&](const Fixing& old) {
        return old.variable == fixing.variable && (!old.excludes || !fixing.excludes);
    });
    run->options.fixings.push_back(fixing);
    run->options.preferredLabeling = before->result->labeling;
    run->before = before;
    launch(run, false);
}

void RunControl::tryMend(const Mend& mend)
{
    const std::shared_ptr<Run> before = m_state.run();
    if (!before || !before->result || !before->explanation || !before->explanation->cycleDual)
        return;
    const std::shared_ptr<const Run> mended = before->mends() ? before->mended : before;
    auto run = std::make_shared<Run>(Run{mended->options, Trace(m_state.document().model().variableCount())});
    Options& options = run->options;
    options.cycles = before->options.cycles;
    options.method = Method::Lp;
    options.tighten = mend.findsMore ? Tighten::On : Tighten::Off;
    options.gap = options.relativeGap = 0;
    const bool hasCliques = before->explanation->cycleDual->graph().isTightened;
    options.addsCliques = mend.addsConstraints || hasCliques || (before->mends() && before->options.addsCliques);
    // It starts where an ascent has settled.
    options.lpIterations = options.addsCliques == hasCliques ? 0 : options.lpIterations;
    options.start = before->result->labeling;
    for (const int index : mend.cycles) {
        const Cycle& cycle = before->explanation->frustration.cycles[index];
        if (std::ranges::none_of(options.cycles, [&cycle](const Cycle& added) { return added.hasPathOf(cycle); }))
            options.cycles.push_back(cycle);
    }
    run->before = before;
    run->mended = mended;
    run->explanation = before->explanation;
    run->isExplained = true;
    launch(run, false);
}

void RunControl::undoWhatIf()
{
    const std::shared_ptr<Run> before = m_state.run() ? m_state.run()->before : nullptr;
    if (!before)
        return;
    emit logged("Took the last step back");
    if (!before->isShed)
        return show(before);
    auto again = std::make_shared<Run>(Run{before->options, Trace(m_state.document().model().variableCount())});
    again->options.start = again->options.preferredLabeling = before->result->labeling;
    again->before = before->before;
    launch(again, false);
}

void RunControl::show(std::shared_ptr<Run> run)
{
    abandon();
    m_state.setRun(std::move(run));
    explainQuickly();
}

void RunControl::showExplanation(std::shared_ptr<const Explanation> explanation)
{
    // The regions may be others than before.
    if (const int region = m_state.selection().region; region >= 0
        && (region >= sizeOf(explanation->regions)
            || explanation->regions[region].nodes != m_state.explanation()->regions[region].nodes))
        m_state.select({});
    if (m_state.selection().cycle >= 0 || m_state.selection().overuse >= 0)
        m_state.select({.region = m_state.selection().region});
    m_state.run()->explanation = std::move(explanation);
    m_state.noteExplanation();
}

void RunControl::explainQuickly()
{
    const Run& run = *m_state.run();
    if (run.isExplained) {
        m_state.noteExplanation();
        emit explained();
        return;
    }
    Options options = run.options;
    options.lpIterations = Options().lpIterations;
    m_explaining.start([this, file = m_state.document().file, options,
                        result = *run.result](const std::stop_token& stop, const BackgroundLane::Post& post) {
        const auto publish = [&](Explanation explanation) {
            post([this, shared = std::make_shared<const Explanation>(std::move(explanation))] {
                showExplanation(shared);
            });
        };
        if (result.status == Status::Infeasible)
            post([this, conflict = findConflict(file->model, options, result.dualSeconds + result.exactSeconds, stop)] {
                m_state.run()->conflict = conflict;
            });
        else if (result.dual)
            publish(diagnoseRun(file->model, options, result, stop, publish));
        post([this] { endExplanation(); });
    });
}

void RunControl::endExplanation()
{
    m_state.run()->isExplained = true;
    m_state.noteExplanation();
    emit explained();
}

void RunControl::explainFully()
{
    const Run& run = *m_state.run();
    if (!run.result)
        return;
    m_explaining.start([this, file = m_state.document().file, options = run.options,
                        result = *run.result](const std::stop_token& stop, const BackgroundLane::Post& post) {
        post([this, explanation = std::make_shared<const Explanation>(explain(file->model, options, result, stop))] {
            if (!explanation->wasCutShort || !m_state.explanation())
                showExplanation(explanation);
            endExplanation();
        });
    });
}

} // namespace tightrope
