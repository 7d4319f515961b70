#include "core/generate/families.h"
#include "core/run/solve.h"
#include "core/study/report.h"
#include "core/support/limits.h"
#include "core/verify/verify.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

using Outcome = Verification::Outcome;

bool solvedAgain(const Verification& report)
{
    return report.checked.back().starts_with("solving the whole model");
}

} // namespace

class SavedRunsTest : public QObject
{
    Q_OBJECT

private slots:
    void honestRunsAreAccepted()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "only its fingerprint is read");
        int fromTheProofAlone = 0;
        for (int seed = 0; seed < 800; ++seed) {
            const Model model = seed % 4 == 0 ? smallMatching(seed)
                : seed % 4 == 1               ? stripModel(seed, 3, 12, 3)
                                              : awkwardModel(seed);
            Options options;
            options.method = static_cast<Method>(seed / 4 % optionSpec("method").choices.size());
            options.lpIterations = seed % 3 == 0 ? 2 : 2000;
            const Verification report = verify(model, path, runOn(model, path, options));
            QVERIFY2(report.outcome == Outcome::Accepted,
                     qPrintable(QString("seed %1: %2").arg(seed).arg(report.reason.c_str())));
            fromTheProofAlone += solvedAgain(report) ? 0 : 1;
        }
        QVERIFY2(fromTheProofAlone > 680, qPrintable(QString::number(fromTheProofAlone)));
    }

    /// These come with a right checksum, so only the mathematics can refuse them.
    void forgedRunsAreRejected()
    {
        const Scratch scratch;
        const Model model = toModel(makeWorm({120, 8, 4}));
        const auto path = scratch.write("model", "a worm");
        const SavedRun honest = runOn(model, path);
        const Verification report = verify(model, path, honest);
        QVERIFY(report.outcome == Outcome::Accepted && !solvedAgain(report) && honest.result.hardNodes > 0);
        const auto reasonAfter = [&](const std::function<void(SavedRun&, Reparametrization&)>& forge) {
            SavedRun run = honest;
            Reparametrization messages = *honest.reparametrization;
            forge(run, messages);
            run.reparametrization = std::make_shared<const Reparametrization>(messages);
            const Verification forged = verify(model, path, run);
            return forged.outcome == Outcome::Rejected ? QString::fromStdString(forged.reason) : "accepted";
        };
        VERIFY_CONTAINS(reasonAfter([](SavedRun& run, auto&) { run.result.labeling[0] = 7; }), "the labeling's energy");
        VERIFY_CONTAINS(reasonAfter([&](SavedRun& run, auto&) {
                            run.result.labeling[0] = 7;
                            run.result.energy = run.result.lowerBound = model.energy(run.result.labeling);
                        }),
                        "solving the model again gives");
        VERIFY_CONTAINS(reasonAfter([](SavedRun& run, auto&) { run.result.lowerBound += 1; }), "contradict");
        VERIFY_CONTAINS(reasonAfter([](auto&, Reparametrization& saved) { saved.messages[0] -= 500; }), "dual bound");
        VERIFY_CONTAINS(reasonAfter([](auto&, Reparametrization& saved) { saved.messages.pop_back(); }),
                        "does not fit");
        VERIFY_CONTAINS(reasonAfter([](auto&, Reparametrization& saved) { saved.cliqueLabels[0] = 7; }),
                        "allows together");
        VERIFY_CONTAINS(reasonAfter([](auto&, Reparametrization& saved) {
                            saved.removedNodes.push_back(3);
                            saved.removedLabels.push_back(1);
                        }),
                        "pruned");
        VERIFY_CONTAINS(reasonAfter([](SavedRun& run, auto&) { run.fingerprint += "0"; }), "not the one");
    }

    void aBoundIsAcceptedOnlyIfItIsChecked()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "a glass");
        const Model model = makeSpinGlass({64, 2, 1});
        Options options;
        options.method = Method::Lp;
        SavedRun run = runOn(model, path, options);
        const double bound = run.result.lowerBound;
        const double optimum = solve(model).energy;
        QVERIFY(run.result.status == Status::LpOnly && run.result.energy > optimum + 0.01);
        QVERIFY(verify(model, path, run).unchecked.empty());

        run.result.lowerBound = optimum + 0.01;
        QCOMPARE(verify(model, path, run).outcome, Outcome::Rejected);
        // A search that was broken off leaves no proof, whether its bound is true or not.
        run.result.status = Status::TimeLimit;
        const Verification report = verify(model, path, run);
        QVERIFY(report.unchecked.size() == 1 && isClose(report.bound, bound, 1e-6));
    }

    /// The cliques take the place of the pair, which leaves its two factors without messages.
    void factorsOnAPairThatCliquesReplaceAreSummed()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "only its fingerprint is read");
        Model model;
        for (int node = 0; node < 3; ++node) {
            model.addFactor({{3}, DenseCosts{{0, 1.0 + node, 5}}}, std::array{model.addVariable(3)});
            for (int other = 0; other < node; ++other) {
                model.addFactor({{3, 3}, PottsCosts{forbidden, 0}}, std::array{other, node});
                model.addFactor({{3, 3}, PottsCosts{-2, 0}}, std::array{other, node});
            }
        }
        QCOMPARE(verify(model, path, runOn(model, path)).outcome, Outcome::Accepted);
    }

    void aStopEndsTheCheckOfTheBound()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "a worm");
        const Model model = toModel(makeWorm({40, 4, 1}));
        Options options;
        options.method = Method::Lp;
        std::stop_source stop;
        stop.request_stop();
        QCOMPARE(verify(model, path, runOn(model, path, options), forbidden, stop.get_token()).outcome,
                 Outcome::CutShort);
    }

    void honestRunsWithHugeCostsAreAccepted()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "only its fingerprint is read");
        for (int seed = 0; seed < 300; ++seed) {
            const Model model = modelWithHugeCosts(seed);
            Options options;
            options.gap = seed % 7 == 0 ? 2e9 : 0;
            options.fixings = {{0, 1, seed % 2 == 0}};
            const Verification report = verify(model, path, runOn(model, path, options));
            QVERIFY2(report.outcome == Outcome::Accepted,
                     qPrintable(QString("seed %1: %2").arg(seed).arg(report.reason.c_str())));
        }
    }

    /// To the nearest double, 1e17 + 9 is 1e17 + 16.
    void hugeMessagesCannotRoundABoundUp()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "one table");
        Model model;
        model.addFactor({{2, 2}, DenseCosts{{16, 9, 10, 16}}}, std::array{model.addVariable(2), model.addVariable(2)});
        SavedRun run = runOn(model, path);
        Reparametrization messages = *run.reparametrization;
        messages.messages = {1e17, 1e17, 0, 0};
        run.reparametrization = std::make_shared<const Reparametrization>(messages);
        run.result.labeling = {0, 0};
        run.result.energy = run.result.lowerBound = run.dualBound = 16;
        QCOMPARE(verify(model, path, run).outcome, Outcome::Rejected);
    }

    void aRunMovesWithItsModel()
    {
        const Scratch scratch;
        const Model model = makeSpinGlass({64, 2, 1});
        const auto path = scratch.write("old/models/glass.h5", "");
        writeModel(model, path);
        Options options;
        options.method = Method::Dclp;
        options.fixings = {{2, 1, true}};
        const SavedRun run = runOn(model, path, options);
        writeRun(scratch.file("old/run.h5"), run);
        std::filesystem::rename(scratch.file("old"), scratch.file("new"));

        SavedRun read = readRun(scratch.file("new/run.h5"));
        QVERIFY(read.isIntact && std::filesystem::equivalent(read.source.path, scratch.file("new/models/glass.h5")));
        QVERIFY(read.options.method == Method::Dclp && read.options.fixings.at(0).excludes
                && read.result.labeling == run.result.labeling);
        QVERIFY(std::equal(run.trace.frames.begin(), run.trace.frames.end(), read.trace.frames.begin(),
                           read.trace.frames.end(), [](const Frame& a, const Frame& b) {
                               return a.kind == b.kind && a.lower == b.lower && a.flipped == b.flipped
                                   && a.relabeled == b.relabeled && a.violations == b.violations;
                           }));
        read.restoreDual(model, Limits());
        QVERIFY(isClose(read.result.dual->bound(), run.dualBound));
    }

    void anEditInH5pyIsRejected()
    {
        const Scratch scratch;
        const QString run = scratch.path("run.h5");
        QCOMPARE(runTightrope({"solve", samplePath("stereo.h5"), "--save-run", run}).exitCode, 0);
        QCOMPARE(runTightrope({"verify", samplePath("stereo.h5"), run}).exitCode, 0);
        QCOMPARE(runTightrope({"verify", samplePath("segmentation.h5"), run}).exitCode, 1);
        QCOMPARE(
            runProgram(
                "/usr/bin/python3",
                {"-c", "import h5py, sys; h5py.File(sys.argv[1], 'r+')['reparametrization/messages'][5] += 1e-9", run})
                .exitCode,
            0);
        const ProgramRun rejected = runTightrope({"verify", samplePath("stereo.h5"), run});
        QCOMPARE(rejected.exitCode, 1);
        VERIFY_CONTAINS(rejected.output, "checksum");
    }

    void filesOfVersionTwoOpenWhole()
    {
        SavedRun run = readRun(SOURCE_DIR "/tests/data/v2/run.h5");
        const Model model = readModel(run.source.path).model;
        run.restoreDual(model, Limits());
        QCOMPARE(verify(model, run.source.path, run).outcome, Outcome::Accepted);
        QVERIFY(run.source.evidence.filename() == "glass.evid" && countObserved(run.options.fixings) == 1);
        QVERIFY(run.result.doubts != run.result.partition);
        QVERIFY(isClose(run.result.energy, bruteForce(model, run.options.fixings).energy));
    }

    void filesOfVersionOneOpenWhole()
    {
        SavedRun run = readRun(SOURCE_DIR "/tests/data/v1/run.h5");
        const Model model = readModel(run.source.path).model;
        run.restoreDual(model, Limits());
        QCOMPARE(verify(model, run.source.path, run).outcome, Outcome::Accepted);
        QVERIFY(run.result.status == Status::Optimal && run.result.dual && run.trace.frames.size() > 5
                && !run.result.rounds.empty());
        QVERIFY(isClose(run.result.energy, bruteForce(model).energy));

        std::vector<std::string> warnings;
        const std::vector<Record> records = readRecords({SOURCE_DIR "/tests/data/v1/batch"}, warnings);
        QVERIFY(warnings.empty() && records.size() == 2);
        QVERIFY(!records[0].error.empty() && records[1].isSolved() && !records[1].curve.empty());
        QCOMPARE(records[1].result.labeling, run.result.labeling);
    }
};

QTEST_GUILESS_MAIN(SavedRunsTest)
#include "saved_runs_test.moc"
