#include "core/dual/ascent/sweep.h"
#include "core/dual/storage/from_model.h"
#include "core/dual/storage/reparametrization.h"
#include "core/generate/families.h"
#include "core/run/solve.h"
#include "core/support/limits.h"
#include "core/trace/trace.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"

#include <future>

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

struct Canceller : Observer {
    explicit Canceller(int events)
        : eventsLeft(events)
    {
    }
    void onEvent(double /*seconds*/, const Event& /*event*/) override
    {
        if (eventsLeft-- == 0)
            source.request_stop();
    }

    int eventsLeft;
    std::stop_source source;
};

Options withMethod(Method method, int threads = 1)
{
    Options options;
    options.method = method;
    options.threads = threads;
    options.lpIterations = 12;
    return options;
}

} // namespace

class ControlTest : public QObject
{
    Q_OBJECT

private slots:
    void timeForWhichAWatcherHoldsTheRunIsNotCounted()
    {
        struct Holder : Observer {
            void onEvent(double /*seconds*/, const Event& event) override
            {
                const Stopwatch watch;
                if (isStep(event) || std::holds_alternative<WorkDone>(event))
                    QTest::qSleep(5);
                held += watch.seconds();
            }
            double held = 0;
        } holder;
        const Model model = makeSpinGlass({100, 2, 1});
        const Stopwatch watch;
        const Result result = solve(model, withMethod(Method::Dclp), &holder);
        QVERIFY(holder.held > 0 && !result.rounds.empty());
        QVERIFY(result.dualSeconds + result.exactSeconds <= watch.seconds() - holder.held);
    }

    void cancellingAtAnyEventLeavesValidBounds()
    {
        const Model model = stripModel(4, 3, 50, 3);
        const double optimum = stripOptimum(model, 3).energy;
        for (int method = 0; method < sizeOf(optionSpec("method").choices); ++method) {
            int interrupted = 0;
            for (int events = 0;; ++events) {
                Canceller canceller(events);
                const Result result =
                    solve(model, withMethod(static_cast<Method>(method)), &canceller, canceller.source.get_token());
                VERIFY_NO_FAULT(faultInBounds(model, result, optimum), events);
                interrupted += result.status == Status::Interrupted ? 1 : 0;
                if (canceller.eventsLeft >= 0)
                    break;
            }
            QVERIFY(interrupted > 0);
        }
    }

    void limitsGiveALabelingAndABound()
    {
        const Model model = makeStereo({3000, 10, 1});
        const double optimum = solve(model).energy;
        Options noTime;
        noTime.timeLimit = 0;
        Options noMemory;
        noMemory.memoryLimit = 1;
        for (const auto& [options, status] :
             {std::pair(noTime, Status::TimeLimit), std::pair(noMemory, Status::MemoryLimit)}) {
            const Result result = solve(model, options);
            QCOMPARE(result.status, status);
            QVERIFY(result.energy < forbidden && result.lowerBound > -forbidden);
            VERIFY_NO_FAULT(faultInBounds(model, result, optimum), 1);
        }
    }

    void oneThreadIsReproducible()
    {
        const Model model = toModel(makeWorm({200, 8, 2}));
        Options options;
        options.threads = 1;
        const Result first = solve(model, options);
        const Result second = solve(model, options);
        QCOMPARE(first.labeling, second.labeling);
        QVERIFY(first.lowerBound == second.lowerBound && first.partition == second.partition
                && first.rounds.size() == second.rounds.size());
    }

    /// The picture's optimum comes from toulbar2 on B, with none of the shortcuts.
    void solvesAtOnceDoNotDisturbEachOther()
    {
        const std::vector models{makeStereo({20'000, 12, 3}), stripModel(1, 2, 4000, 6), makeSpinGlass({225, 3, 2})};
        Options plain = withMethod(Method::Dclp);
        plain.exact = "toulbar2";
        plain.lpIterations = 300;
        plain.shortcuts.roughIterations = plain.shortcuts.momentum = false;
        std::vector<std::future<Result>> running;
        Options threaded;
        threaded.threads = 3;
        for (int copy = 0; copy < 6; ++copy)
            running.push_back(std::async(std::launch::async, [&, copy] { return solve(models[copy % 3], threaded); }));
        const std::array optima{solve(models[0], plain).energy, stripOptimum(models[1], 2).energy,
                                solve(models[2], plain).energy};
        for (int copy = 0; copy < 6; ++copy) {
            const Result result = running[copy].get();
            QCOMPARE(result.status, Status::Optimal);
            QVERIFY(isClose(result.energy, optima[copy % 3], 1e-4));
        }
    }

    void aWarmStartGivesTheSameOptimum()
    {
        for (int seed = 0; seed < 600; ++seed) {
            const Model model = seed % 2 == 0 ? genericModel(seed, 7, 3, 0.7)
                : seed % 4 == 1               ? smallMatching(seed)
                                              : awkwardModel(seed);
            if (model.variableCount() == 0)
                continue;
            Options options;
            options.fixings = {{0, 0}};
            options.warmStart =
                std::make_shared<const Reparametrization>(reparametrizationOf(*solve(model, options).dual));
            options.fixings = {{0, 0, true}};
            options.method = seed % 3 == 0 ? Method::Dclp : Method::Auto;
            VERIFY_NO_FAULT(faultInSolving(model, options, bruteForce(model, options.fixings)), seed);
        }
    }

    void aWhatIfLeavesTiesElsewhereAlone()
    {
        Model model;
        const int agree = model.addFunction({{3, 3}, PottsCosts{0, 1}});
        for (int pair = 0; pair < 4; ++pair)
            model.addFactor(agree, std::array{model.addVariable(3), model.addVariable(3)});
        Options options;
        options.preferredLabeling = {2, 2, 1, 1, 2, 0, 2, 2};
        options.fixings = {{0, 1}, {4, 1}};
        const Result result = solve(model, options);
        QCOMPARE(result.status, Status::Optimal);
        QCOMPARE(result.labeling, (Labeling{1, 1, 1, 1, 1, 1, 2, 2}));
    }

    void theDebugCheckStopsAtAFalseDeduction()
    {
        const Model model = genericModel(1, 6, 3, 1);
        Dual dual = makeDual(model, {}, {}, Limits());
        dual.witness = bruteForce(model).labeling;
        const double optimum = model.energy(dual.witness);
        // A minimum that is too high narrows the gap by which labels are pruned.
        dual.nodeMinima[0] += optimum + 1 - dual.bound() - 1e-3;
        Beliefs beliefs(6);
        QVERIFY_THROWS_EXCEPTION(std::logic_error,
                                 iterate(dual, dual.graph().sweepOrder(), {.cutoff = optimum + 1}, beliefs, Limits()));
    }

    void aTraceReplaysInBothDirections()
    {
        const Model model = toModel(makeWorm({200, 8, 2}));
        Trace trace(200);
        const Result result = solve(model, {}, &trace);
        trace.finish(1);
        Replay replay(200);
        replay.seek(trace, sizeOf(trace.frames) - 1);
        QVERIFY(replay.hard() == result.partition && replay.labeling() == result.labeling && result.rounds.size() > 2);
        for (int frame = sizeOf(trace.frames); frame-- > 1;) {
            replay.seek(trace, frame);
            QCOMPARE(sizeOf(flaggedIndices(replay.hard())), trace.frames[frame].hardNodes);
            QCOMPARE(model.energy(replay.labeling()), trace.frames[frame].upper);
        }
    }
};

QTEST_GUILESS_MAIN(ControlTest)
#include "control_test.moc"
