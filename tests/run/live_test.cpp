// What a run tells while it searches, against what a stop would give.
#include "core/generate/families.h"
#include "core/io/model_file.h"
#include "core/run/solve.h"
#include "core/trace/trace.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// Work is counted in rough nanoseconds.
constexpr double halfASecond = 5e8;

/// Keeps a trace, notes its bounds as the work goes by, and stops the run after a given amount.
struct Watcher : Observer {
    Watcher(const Model& model, double stopAt)
        : trace(model.variableCount())
        , stopAt(stopAt)
    {
    }

    bool wantsPictures() const override { return true; }
    void onEvent(double seconds, const Event& event) override
    {
        trace.onEvent(seconds, event);
        if (std::holds_alternative<WorkDone>(event) && !source.stop_requested())
            history.emplace_back(trace.work, trace.bounds.back());
        if (trace.work >= stopAt)
            source.request_stop();
    }
    BoundSample boundsAt(double work) const
    {
        return std::prev(std::partition_point(history.begin(), history.end(),
                                              [work](const auto& entry) { return entry.first <= work; }))
            ->second;
    }

    Trace trace;
    double stopAt;
    std::vector<std::pair<double, BoundSample>> history;
    std::stop_source source;
};

/// Glasses that share nothing, beside so many free nodes that B stays in pieces.
Model islands(int count)
{
    Model model;
    for (int island = 0; island < count; ++island) {
        const Model glass = makeSpinGlass({1600, 4, static_cast<std::uint64_t>(island + 1)});
        const int first = model.variableCount();
        for (const int labels : glass.labelCounts())
            model.addVariable(labels);
        for (int factor = 0; factor < glass.factorCount(); ++factor) {
            std::vector<int> scope(glass.scope(factor).begin(), glass.scope(factor).end());
            for (int& node : scope)
                node += first;
            model.addFactor(glass.function(factor), scope);
        }
    }
    for (int free = 0; free < 2000 * count; ++free)
        model.addFactor({{2}, DenseCosts{{0, 1}}}, std::array{model.addVariable(2)});
    return model;
}

void compareWithStops(const Model& model, Method method)
{
    Options options;
    options.method = method;
    options.exact = "builtin";
    options.threads = 1;
    const std::array stops{6e7, 2.5e8, 6e8, 1.1e9};
    Watcher whole(model, stops.back() + 2 * halfASecond);
    QCOMPARE(solve(model, options, &whole, whole.source.get_token()).status, Status::Interrupted);
    QVERIFY(whole.boundsAt(whole.stopAt).lower > whole.boundsAt(stops[0]).lower
            || whole.boundsAt(whole.stopAt).upper < whole.boundsAt(stops[0]).upper);
    for (const double work : stops) {
        Watcher cut(model, work);
        const Result stopped = solve(model, options, &cut, cut.source.get_token());
        const BoundSample shown = whole.boundsAt(cut.history.back().first + halfASecond);
        // With whole costs, a result's bound is rounded up.
        const double lower =
            stopped.lowerBound == std::floor(stopped.lowerBound) ? std::ceil(shown.lower) : shown.lower;
        QVERIFY2(shown.upper <= stopped.energy + 1e-9 && lower >= stopped.lowerBound - 1e-6,
                 qPrintable(QString("at %1: shown %2 to %3, stopped %4 to %5")
                                .arg(work)
                                .arg(shown.lower)
                                .arg(shown.upper)
                                .arg(stopped.lowerBound)
                                .arg(stopped.energy)));
    }
}

} // namespace

class LiveTest : public QObject
{
    Q_OBJECT

private slots:
    void theTraceIsAsGoodAsAStopHalfASecondEarlier()
    {
        compareWithStops(islands(3), Method::Auto);
        compareWithStops(islands(5), Method::Dclp);
        compareWithStops(makeSpinGlass({1600, 4, 1}), Method::Direct);
    }

    void aHardComponentDoesNotKeepTheEasyOnesWaiting()
    {
        Model model;
        Random random(1);
        for (int node = 0; node < 80; ++node) {
            model.addVariable(2);
            for (int other = 0; other < node; ++other) {
                const double cost = random.uniform(-1, 1);
                model.addFactor({{2, 2}, DenseCosts{{cost, 0, 0, cost}}}, std::array{other, node});
            }
        }
        // The LP pays nothing for a triangle, and a labeling pays for one edge.
        constexpr double price = 1e4;
        for (int triangle = 0; triangle < 10; ++triangle) {
            const std::array nodes{model.addVariable(2), model.addVariable(2), model.addVariable(2)};
            for (int edge = 0; edge < 3; ++edge)
                model.addFactor({{2, 2}, DenseCosts{{price, 0, 0, price}}},
                                std::array{nodes.at(edge), nodes.at((edge + 1) % 3)});
        }
        Options options;
        options.method = Method::Dclp;
        options.exact = "builtin";
        options.threads = 1;
        Watcher watcher(model, halfASecond);
        const Result result = solve(model, options, &watcher, watcher.source.get_token());
        QCOMPARE(result.status, Status::Interrupted);
        QVERIFY(result.energy - result.lowerBound < price);
    }

    void soItIsOnAPedigree()
    {
        SKIP_WITHOUT_SHARED();
        compareWithStops(readModel(sharedPath("suite/linkage/pedigree31.uai.xz").toStdString()).model, Method::Auto);
    }

    void outsideSolversAreHeardAsTheyGo()
    {
        const Model model = makeSpinGlass({1600, 4, 1});
        Options options;
        options.method = Method::Direct;
        options.exact = "toulbar2";
        Watcher watcher(model, 2e9);
        const Result result = solve(model, options, &watcher, watcher.source.get_token());
        const BoundSample shown = watcher.history.back().second;
        QVERIFY(watcher.history.size() > 5 && shown.upper < watcher.history.front().second.upper);
        QVERIFY(shown.lower <= result.lowerBound + 1e-6 && shown.upper >= result.energy);
        QVERIFY(std::ranges::count(watcher.trace.frames, Frame::Kind::MidSearch, &Frame::kind) > 0);
    }

    /// The script claims a bound just below the energy that it has to beat, and then dies.
    void aClaimIsNeverShownAsABound()
    {
        const Scratch scratch;
        const Model model = makeSpinGlass({1600, 4, 1});
        Options options;
        options.method = Method::Direct;
        options.exact = "toulbar2";
        options.toulbar2 =
            scratch.script("toulbar2", "read -r a b c d top; echo \"Optimality gap: [$((top - 10)), $top]\"");
        Watcher watcher(model, 5e8);
        const Result result = solve(model, options, &watcher, watcher.source.get_token());
        QVERIFY(std::ranges::is_sorted(watcher.trace.bounds, {}, &BoundSample::lower));
        QVERIFY(result.status == Status::Interrupted && watcher.trace.bounds.back().lower <= result.lowerBound
                && result.lowerBound < result.energy - 10 && result.warnings.size() == 1);
    }

    void aRelativeGapIsKept()
    {
        int early = 0;
        for (int seed = 0; seed < 400; ++seed) {
            const Model model = seed % 2 == 0 ? genericModel(seed, 8, 3, 1) : awkwardModel(seed);
            Options options;
            options.relativeGap = seed % 3 == 0 ? 0.5 : 0.05;
            options.method = seed % 5 == 0 ? Method::Dclp : Method::Auto;
            const Result result = solve(model, options);
            VERIFY_NO_FAULT(faultInBounds(model, result, bruteForce(model).energy), seed);
            if (result.status == Status::Optimal || result.status == Status::Infeasible)
                continue;
            QCOMPARE(result.status, Status::GapReached);
            QVERIFY(result.energy - result.lowerBound <= options.relativeGap * std::abs(result.energy));
            ++early;
        }
        QVERIFY(early > 50);
    }
};

QTEST_GUILESS_MAIN(LiveTest)
#include "live_test.moc"
