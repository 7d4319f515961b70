#pragma once

#include "app/gui/session/background_lane.h"
#include "widgets/state/findings.h"

#include <QTimer>

namespace tightrope
{

class EventChannel;

/// Solves the state's document on a worker thread, feeds the state from it, and has the result explained.
class RunControl : public QObject
{
    Q_OBJECT

public:
    explicit RunControl(ViewState& state, QObject* parent = nullptr);

    /// A paused run stops at its first step.
    void start(Options options, bool paused = false);
    /// Takes a document with other weights or evidence, and solves it from where the run shown has ended.
    void startOn(Document document, Options options);
    void setPaused(bool paused);
    void step();
    void stop();
    void setSlow(bool slow);

    /// Solves again with one more fixing, from the reparametrization of the run shown.
    void tryFixing(const Fixing& fixing);
    /// Solves the LP of the explanation again, with this beside what was added before.
    void tryMend(const Mend& mend);
    void undoWhatIf();
    /// Shows a run that has ended.
    void show(std::shared_ptr<Run> run);
    /// The full diagnosis, in the place of the quick one that follows each run.
    void explainFully();

    bool isRunning() const { return m_channel != nullptr; }

    bool isPaused() const { return m_paused; }
    bool isSolving() const { return isRunning() && !m_paused; }
    bool isExplaining() const { return m_explaining.isBusy(); }

signals:
    void activityChanged();
    void finished();
    void explained();
    void logged(const QString& line);
    void failed(const QString& message);

private:
    void launch(const std::shared_ptr<Run>& run, bool paused);
    double slowness() const { return m_slow ? 1 / m_state.speed() : 0; }
    void fetchEvents();
    void finish(Result result);
    void abandon();
    void explainQuickly();
    void showExplanation(std::shared_ptr<const Explanation> explanation);

    void endExplanation();

    ViewState& m_state;
    std::shared_ptr<EventChannel> m_channel;
    bool m_paused = false;
    bool m_slow = false;
    QTimer m_fetcher;
    BackgroundLane m_solving;
    BackgroundLane m_explaining;
};

} // namespace tightrope
