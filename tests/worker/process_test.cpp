// The worker as a process: side by side with another, killed, orphaned, missing.
#include "core/dual/storage/from_model.h"
#include "core/generate/families.h"
#include "core/run/explain.h"
#include "core/run/solve.h"
#include "core/support/limits.h"
#include "core/worker/simplex.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"

#include <QJsonArray>
#include <QProcess>
#include <QTest>
#include <csignal>
#include <future>
#include <thread>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

Options withCbc()
{
    Options options;
    options.method = Method::Direct;
    options.exact = "cbc";
    return options;
}

/// CBC would be at it for hours.
Model hardModel()
{
    return makeSpinGlass({1600, 4, 1});
}

bool isGone(qint64 process)
{
    const QByteArray state = contentsOf(QString("/proc/%1/stat").arg(process));
    return state.isEmpty() || state.contains(") Z ");
}

/// A model whose chunks claim to be longer than they are.
QString writeDamagedModel(const Scratch& scratch)
{
    runTightrope({"generate", "glass", scratch.path("damaged.h5"), "--size", "400"});
    runProgram("/usr/bin/python3",
               {"-c",
                "import h5py, zlib; h5py.File('damaged.h5', 'r+')['gm/factors'].id.write_direct_chunk((0,), "
                "zlib.compress(bytes(range(200))))"},
               scratch.path());
    return scratch.path("damaged.h5");
}

} // namespace

class ProcessTest : public QObject
{
    Q_OBJECT

private slots:
    void cleanup()
    {
        qunsetenv("TIGHTROPE_WORKER");
        QVERIFY(childProcesses().empty());
    }

    /// The one with a limit ends while the other is still at work, so neither waits for the other.
    void twoCbcSolvesAtOnceEachKeepTheirLimit()
    {
        const Model model = hardModel();
        std::stop_source stop;
        auto endless =
            std::async(std::launch::async, [&] { return solve(model, withCbc(), nullptr, stop.get_token()); });
        const auto stopAtTheEnd = qScopeGuard([&] { stop.request_stop(); });
        QTRY_COMPARE_WITH_TIMEOUT(childProcesses().size(), 1, 60'000);
        Options limited = withCbc();
        limited.timeLimit = 2;
        auto brief = std::async(std::launch::async, [&] { return solve(model, limited); });
        QTRY_COMPARE_WITH_TIMEOUT(childProcesses().size(), 2, 60'000);
        QCOMPARE(brief.get().status, Status::TimeLimit);
        QCOMPARE(childProcesses().size(), 1);
        stop.request_stop();
        QCOMPARE(endless.get().status, Status::Interrupted);
    }

    void aWorkerKilledInMidSolveIsReplacedByTheBuiltInSearch()
    {
        const Model model = stripModel(1, 4, 400, 4);
        auto running = std::async(std::launch::async, [&] { return solve(model, withCbc()); });
        QTRY_VERIFY_WITH_TIMEOUT(!childProcesses().empty(), 60'000);
        kill(static_cast<pid_t>(childProcesses()[0]), SIGKILL);
        const Result result = running.get();
        QCOMPARE(result.status, Status::Optimal);
        QVERIFY(isClose(result.energy, stripOptimum(model, 4).energy, 1e-6));
        VERIFY_CONTAINS(result.warnings.at(0).c_str(),
                        "the worker ended without an answer; going on with the built-in search");
    }

    void aKilledParentLeavesNoWorker()
    {
        const Scratch scratch;
        writeModel(hardModel(), scratch.file("hard.LG"));
        QProcess parent;
        parent.start(tightropeProgram(), {"solve", scratch.path("hard.LG"), "--method", "direct", "--exact", "cbc"});
        QVERIFY(parent.waitForStarted());
        QTRY_VERIFY_WITH_TIMEOUT(!childProcesses(parent.processId()).empty(), 60'000);
        const qint64 worker = childProcesses(parent.processId())[0];
        QTest::qWait(300);
        QVERIFY(!isGone(worker));
        parent.kill();
        QVERIFY(parent.waitForFinished());
        QTRY_VERIFY(isGone(worker));
    }

    void aWorkerOutlivesTheThreadThatStartedItAndKeepsItsBasis()
    {
        Worker worker;
        const Limits limits;
        std::optional<Simplex> simplex;
        std::jthread([&] { simplex.emplace(worker, std::vector<double>{1, 2, 4}, limits); }).join();
        for (const auto& [first, second] : {std::pair(0, 1), {1, 2}, {0, 2}}) {
            SparseRows rows;
            rows.add(first, 1);
            rows.add(second, 1);
            rows.endRow(1);
            simplex->addRows(rows);
        }
        QCOMPARE(simplex->solve().point, (std::vector<double>{1, 1, 0}));
        QCOMPARE(simplex->solve().iterations, 0);
        simplex->setCosts({9, 2, 4});
        QCOMPARE(simplex->solve().point, (std::vector<double>{0, 1, 1}));
        simplex->removeRows({2});
        QCOMPARE(simplex->solve().point, (std::vector<double>{0, 1, 0}));
    }

    void withoutAWorkerEverythingGoesOnAndSaysSo_data()
    {
        QTest::addColumn<QString>("script");
        QTest::newRow("missing") << "";
        QTest::newRow("ends well without a word") << "exit 0";
        QTest::newRow("is something else") << "echo 'this is no greeting at all' >&3";
    }
    void withoutAWorkerEverythingGoesOnAndSaysSo()
    {
        QFETCH(QString, script);
        const Scratch scratch;
        qputenv("TIGHTROPE_WORKER",
                script.isEmpty() ? "/absent" : scratch.script("worker", script.toStdString()).c_str());
        const Model model = makeFrustratedCycle({3, 2});
        Options primal;
        primal.method = Method::Primal;
        for (const Options& options : {withCbc(), primal}) {
            const Result result = solve(model, options);
            QVERIFY(result.status == Status::Optimal && result.energy == 4);
            VERIFY_CONTAINS(result.warnings.at(0).c_str(), "the worker");
        }
        const Explanation explanation = explain(model, {}, solve(model));
        QCOMPARE(explanation.verdict, Verdict::Undecided);
        VERIFY_CONTAINS(explanation.warnings.at(0).c_str(), "the worker");
        VERIFY_CONTAINS(readModel(samplePath("stereo.h5").toStdString()).warnings.at(0).c_str(),
                        "without a check for damage");
    }

    void anAwkwardHostGetsItsFilesChecked()
    {
        const Scratch scratch;
        QStringList files{samplePath("stereo.h5"), writeDamagedModel(scratch)};
        if (!sharedPath().isEmpty())
            files << sharedPath("faults/damaged.h5");
        const ProgramRun host = runProgram(BINARY_DIR "/tests/host", files);
        QVERIFY2(host.exitCode == 0, qPrintable(host.errors));
        VERIFY_CONTAINS(runProgram("env", {"--ignore-signal=CHLD", tightropeProgram(), "solve", files.back()}).errors,
                        "is damaged");
    }
};

QTEST_GUILESS_MAIN(ProcessTest)
#include "process_test.moc"
