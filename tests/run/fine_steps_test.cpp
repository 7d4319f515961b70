// A run that shows each message and each branch must still be right.
#include "core/run/solve.h"
#include "core/trace/trace.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QTest>
#include <algorithm>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

struct FineTrace : Trace {
    using Trace::Trace;
    bool wantsFineSteps() const override { return true; }
};

QString faultInFineRun(const Model& model, Method method, long& branches)
{
    Options options;
    options.method = method;
    options.exact = "builtin";
    options.lpIterations = 8;
    FineTrace trace(model.variableCount());
    const Result result = solve(model, options, &trace);
    trace.finish(0);
    const double optimum = bruteForce(model).energy;
    if (wasCutShort(result.status) || result.status == Status::LpOnly)
        return "there is no proof";
    for (const Frame& frame : trace.frames) {
        branches += frame.branch ? 1 : 0;
        if (frame.lower > optimum && !isClose(frame.lower, optimum, 1e-9 + 1e-12 * std::abs(optimum)))
            return "a bound lies above the optimum";
    }
    const Trace coarse = trace.withoutFineSteps();
    Replay replay(model.variableCount());
    replay.seek(coarse, sizeOf(coarse.frames) - 1);
    if (std::ranges::any_of(coarse.frames, &Frame::isFine) || replay.hard() != result.partition
        || (optimum < forbidden && replay.labeling() != result.labeling))
        return "the trace without its fine steps ends elsewhere";
    return faultInBounds(model, result, optimum);
}

} // namespace

class FineStepsTest : public QObject
{
    Q_OBJECT

private slots:
    void theAnswerIsStillTheOptimum()
    {
        long branches = 0;
        for (int seed = 0; seed < seeds(300); ++seed) {
            const Model model = seed % 3 == 0 ? genericModel(seed, 9, 3, 0.7)
                : seed % 3 == 1               ? awkwardModel(seed)
                                              : smallMatching(seed);
            for (const Method method : {Method::Auto, Method::Dclp, Method::Direct})
                VERIFY_NO_FAULT(faultInFineRun(model, method, branches), seed);
        }
        QVERIFY(branches > 1000);
    }

    void eachBranchHasATrueBound()
    {
        for (int seed = 0; seed < seeds(20); ++seed) {
            const Model model = genericModel(seed, 8, 3, 0.9);
            Options options;
            options.method = Method::Direct;
            FineTrace trace(model.variableCount());
            solve(model, options, &trace);
            for (const Frame& frame : trace.frames) {
                if (!frame.branch)
                    continue;
                std::vector<Fixing> held;
                for (const auto& [node, label] : frame.branch->path)
                    held.push_back({node, label});
                const double best = bruteForce(model, held).energy;
                QVERIFY(frame.branch->bound <= best + 1e-6);
                QVERIFY(frame.branch->outcome != Branch::Outcome::Solved || isClose(frame.branch->best, best, 1e-6));
                QVERIFY(frame.branch->outcome != Branch::Outcome::Beaten || best >= frame.branch->best - 1e-6);
            }
        }
    }

    void aLargeTreeIsHandedOver()
    {
        const Model model = genericModel(1, 22, 4, 1);
        Options options;
        options.method = Method::Direct;
        FineTrace trace(model.variableCount());
        const Result result = solve(model, options, &trace);
        QVERIFY(result.status == Status::Optimal && isClose(result.energy, solve(model).energy, 1e-6));
        QCOMPARE(std::ranges::count_if(trace.frames,
                                       [](const Frame& frame) {
                                           return frame.branch && frame.branch->outcome == Branch::Outcome::HandedOver;
                                       }),
                 1);
    }
};

QTEST_MAIN(FineStepsTest)
#include "fine_steps_test.moc"
