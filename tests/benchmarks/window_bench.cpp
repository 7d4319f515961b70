// How the window keeps up. Usage: window_bench [MODELS]
#include "core/run/solve.h"
#include "tests/benchmarks/timing.h"
#include "tests/support/window_driver.h"
#include "widgets/export.h"
#include "widgets/graph/graph_view.h"

#include <QApplication>
#include <fmt/core.h>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// The longest that the event loop was kept waiting during the work, in milliseconds.
template <class Work>
double longestStall(Work work)
{
    Stopwatch sinceTick;
    double longest = 0;
    QTimer ticker;
    QObject::connect(&ticker, &QTimer::timeout,
                     [&] { longest = std::max(longest, std::exchange(sinceTick, {}).seconds()); });
    ticker.start(1);
    work();
    return 1e3 * longest;
}

/// The 95th percentile of a change and its painting, in milliseconds.
template <class Change>
double frameTime(Change change)
{
    std::vector<double> times;
    for (int frame = 0; frame < 60; ++frame)
        times.push_back(bestSeconds(1, [&] {
            change(frame);
            QApplication::processEvents();
        }));
    std::sort(times.begin(), times.end());
    return 1e3 * times[56];
}

double traceMegabytes(const Trace& trace)
{
    std::size_t bytes = trace.bounds.size() * sizeof(BoundSample);
    for (const Frame& frame : trace.frames)
        bytes += sizeof frame + 4 * frame.flipped.size() + 8 * frame.relabeled.size()
            + sizeof(ComponentReport) * frame.components.size() + 48 * frame.violations.size();
    return static_cast<double>(bytes) / 1e6;
}

void bench(const QString& path)
{
    const WindowDriver user;
    const double stall = longestStall([&] {
        user.session().open({toPath(path)}, true);
        user.waitUntilIdle();
    });
    auto* graph = user.find<GraphView>("graph");
    const double scrub = frameTime([&](int frame) { user.state().seek(frame * 7 % user.state().frameCount()); });
    const double zoom = frameTime([&](int frame) { graph->zoomBy(frame < 40 ? 1.08 : 0.92); });
    const double pan =
        frameTime([&](int frame) { QTest::keyClick(graph, frame % 8 < 4 ? Qt::Key_Left : Qt::Key_Right); });
    fmt::print("{}: a frame takes {:.1f} ms to scrub, {:.1f} to zoom, {:.1f} to pan; the longest stall in loading and "
               "solving is {:.0f} ms\n",
               user.state().document().name.toStdString(), scrub, zoom, pan, stall);

    graph->fit();
    const auto waitForResult = [&] { return QTest::qWaitFor([&] { return user.session().hasResult(); }, 600'000); };
    double alone = forbidden;
    double inWindow = forbidden;
    double slowestStop = 0;
    for (int trial = 1; trial <= 5; ++trial) {
        alone = std::min(alone, bestSeconds(1, [&] { solve(user.state().document().model()); }));
        user.session().run();
        waitForResult();
        inWindow = std::min(inWindow, user.result().dualSeconds + user.result().exactSeconds);
        user.session().run();
        QTest::qWait(static_cast<int>(160 * trial * alone));
        slowestStop = std::max(slowestStop, bestSeconds(1, [&] {
                                   user.session().stop();
                                   waitForResult();
                               }));
        user.waitUntilIdle();
    }
    fmt::print("  a solve takes {:.2f} times as long as without the window; Stop takes at most {:.0f} ms\n",
               inWindow / alone, 1e3 * slowestStop);

    // Every iteration is a frame only without rough iterations.
    Options options;
    options.method = Method::Lp;
    options.lpIterations = 100;
    options.shortcuts.roughIterations = false;
    Trace trace(user.state().document().model().variableCount());
    const int iterations = solve(user.state().document().model(), options, &trace).iterations;
    fmt::print("  the trace of the first {} iterations, which change most, takes {:.1f} MB\n", iterations,
               traceMegabytes(trace));
}

} // namespace

int main(int argc, char** argv)
{
    const QApplication application(argc, argv);
    bench(argc > 1 ? argv[1] + QString("/worms/worm02.dd.xz") : samplePath("worm.dd.xz"));
    bench(argc > 1 ? argv[1] + QString("/stereo/venus.h5") : samplePath("stereo.h5"));
}
