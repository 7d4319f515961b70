#include "core/generate/families.h"
#include "core/run/options.h"
#include "tests/support/files.h"

#include <QJsonArray>
#include <QProcess>
#include <QRegularExpression>
#include <QTest>
#include <csignal>

using namespace tightrope;
using namespace tightrope::testing;

class CommandLineTest : public QObject
{
    Q_OBJECT

private slots:
    void solvePrintsTheAgreedFields()
    {
        const Scratch scratch;
        const ProgramRun run = runTightrope(
            {"solve", samplePath("triangle.uai"), "--json", "--method", "dclp", "--output", scratch.path("best.MPE")});
        const QJsonObject json = run.json();
        QCOMPARE(run.exitCode, 0);
        QCOMPARE(json["status"], "optimal");
        QVERIFY(std::abs(json["energy"].toDouble() - 4) < 1e-9 && std::abs(json["lower_bound"].toDouble() - 4) < 1e-6
                && std::abs(json["lp_bound"].toDouble() - 0.5) < 1e-4);
        QVERIFY(json["hard_nodes"] == 3 && json["hard_label_share"] == 1 && json["labeling"].toArray().size() == 3);
        QCOMPARE(json["rounds"][0].toObject().keys(), (QStringList{"energy", "hard_nodes", "lower_bound", "seconds"}));
        QCOMPARE(json["seconds"].toObject().keys(), (QStringList{"dual", "exact", "read", "total"}));
        QVERIFY(contentsOf(scratch.path("best.MPE")).startsWith("MPE\n3 0 "));
        QCOMPARE(
            runTightrope({"evaluate", samplePath("triangle.uai"), scratch.path("best.MPE"), "--json"}).json()["energy"],
            json["energy"]);
        QCOMPARE(runTightrope({"--json", "info", samplePath("triangle.uai")}).json()["density"], 1);
    }

    void exitCodesTellWhatHappened()
    {
        const QString triangle = samplePath("triangle.uai");
        const ProgramRun infeasible = runTightrope({"solve", triangle, "--fix", "0=0", "--fix", "0=1", "--json"});
        QVERIFY(infeasible.exitCode == 0 && infeasible.json()["status"] == "infeasible"
                && infeasible.json()["energy"].isNull());
        QCOMPARE(runTightrope({"solve", triangle, "--method", "lp", "--json"}).json()["status"], "lp_only");
        const ProgramRun limited = runTightrope({"solve", triangle, "--time-limit", "0", "--json"});
        QVERIFY(limited.exitCode == 3 && limited.json()["status"] == "time_limit"
                && limited.json()["energy"].isDouble());
        for (const QStringList& arguments :
             QList<QStringList>{{},
                                {"solve"},
                                {"solve", "absent.uai"},
                                {"solve", triangle, "--method", "best"},
                                {"solve", triangle, "--gap", "-1"},
                                {"solve", triangle, "--fix", "7=0"},
                                {"solve", triangle, "--output", "/absent/labels"},
                                {"generate", "cat", "cat.uai"},
                                {"solve", samplePath("stereo.h5"), "--save-run", samplePath("stereo.h5")}}) {
            const ProgramRun run = runTightrope(arguments);
            QVERIFY2(run.exitCode == 2 && run.output.isEmpty() && run.errors.startsWith("tightrope: "),
                     qPrintable(arguments.join(' ')));
        }
    }

    void evidenceBesideTheModelIsOnlyMentioned()
    {
        const Scratch scratch;
        QFile::copy(samplePath("triangle.uai"), scratch.path("model.uai"));
        scratch.write("model.uai.evid", "1 0 1");
        const ProgramRun run = runTightrope({"solve", "model.uai", "--json"}, scratch.path());
        VERIFY_CONTAINS(run.errors, "--evidence");
        QCOMPARE(run.json()["labeling"][0], 0);
        for (const QStringList& clobbering :
             QList<QStringList>{{"explain", "model.uai", "--export-region", "./model.uai"},
                                {"solve", "model.uai", "--evidence", "model.uai.evid", "--output", "model.uai.evid"}})
            VERIFY_CONTAINS(runTightrope(clobbering, scratch.path()).errors, "is being read");
        QCOMPARE(runTightrope({"solve", "model.uai", "--json", "--evidence", "model.uai.evid"}, scratch.path())
                     .json()["labeling"][0],
                 1);
    }

    void everyFamilyAndSampleIsSolved()
    {
        const Scratch scratch;
        for (const Family& family : families()) {
            QCOMPARE(runTightrope(
                         {"generate", family.name.c_str(), scratch.path("model.cfn"), "--size", "20", "--seed", "3"})
                         .exitCode,
                     0);
            const double energy =
                runTightrope({"solve", scratch.path("model.cfn"), "--json"}).json()["energy"].toDouble();
            const QString optimum =
                runProgram("toulbar2", {scratch.path("model.cfn")}).output.section("Optimum: ", 1).section(' ', 0, 0);
            QVERIFY2(std::abs(optimum.toDouble() - energy) < 1e-5, qPrintable(family.name.c_str() + optimum));
        }
        for (const QString& name : QDir(samplePath("")).entryList({"*.xz", "*.h5", "*.uai"}))
            QCOMPARE(runTightrope({"solve", samplePath(name), "--json"}).json()["status"], "optimal");
        QVERIFY(runTightrope({"solve", samplePath("worm.dd.xz"), "--json"}).json()["rounds"].toArray().size() >= 4);
    }

    void signalsLeaveNoChildAndNoHalfFile()
    {
        for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
            const Scratch scratch;
            runTightrope({"generate", "glass", scratch.path("glass.h5"), "--size", "2500", "--labels", "4"});
            QProcess process;
            process.start(tightropeProgram(),
                          {"solve", scratch.path("glass.h5"), "--method", "direct", "--exact", "toulbar2", "--json",
                           "--output", scratch.path("labels")});
            QVERIFY(process.waitForStarted());
            QTRY_VERIFY_WITH_TIMEOUT(!toulbar2Processes(process.processId()).empty(), 60'000);
            const QString state = QString("/proc/%1/stat").arg(toulbar2Processes(process.processId())[0]);
            kill(static_cast<pid_t>(process.processId()), signal);
            QVERIFY(process.waitForFinished());
            QTRY_VERIFY(contentsOf(state).isEmpty() || contentsOf(state).contains(") Z "));
            QCOMPARE(scratch.entries(),
                     signal == SIGKILL ? QStringList{"glass.h5"} : (QStringList{"glass.h5", "labels"}));
            QVERIFY(signal == SIGKILL
                    || (process.exitCode() == 3 && process.readAllStandardOutput().contains("interrupted")));
        }
    }

    /// Blocks marked sh or python are run, each page in a folder of its own.
    void theManualsExamplesWork()
    {
        qputenv("PYTHONPATH", BINARY_DIR "/python");
        qputenv("PATH", BINARY_DIR "/bin:" + qgetenv("PATH"));
        int blocks = 0;
        QStringList pages = QDir(SOURCE_DIR "/docs").entryList({"*.md"});
        pages << "../README.md";
        for (const QString& page : pages) {
            const Scratch scratch;
            QFile::link(samplePath(""), scratch.path("samples"));
            for (const auto& block :
                 QRegularExpression("```(sh|python|cpp)\n(.*?)```", QRegularExpression::DotMatchesEverythingOption)
                     .globalMatch(contentsOf(SOURCE_DIR "/docs/" + page))) {
                ++blocks;
                if (block.captured(1) == "cpp") {
                    QCOMPARE(block.captured(2), contentsOf(SOURCE_DIR "/tests/package/example.cpp"));
                    continue;
                }
                // A build under sanitizers has no Python package.
                if (block.captured(2).contains("tightrope.") && !QFile::exists(BINARY_DIR "/python"))
                    continue;
                const ProgramRun run = block.captured(1) == "sh"
                    ? runProgram("bash", {"-eo", "pipefail", "-c", block.captured(2)}, scratch.path())
                    : runProgram("/usr/bin/python3", {"-c", block.captured(2)}, scratch.path());
                QVERIFY2(run.exitCode == 0, qPrintable(page + ": " + block.captured(2) + run.errors));
            }
        }
        QVERIFY(blocks >= 6);
    }

    void theManualNamesEveryOption()
    {
        const QString manual = contentsOf(SOURCE_DIR "/docs/command-line.md");
        for (const OptionSpec& spec : optionSpecs()) {
            VERIFY_CONTAINS(manual, QString::fromStdString("`--" + spec.name));
            for (const auto& choice : spec.choices)
                VERIFY_CONTAINS(manual, QString::fromStdString("`" + choice.name + "`"));
        }
    }
};

QTEST_GUILESS_MAIN(CommandLineTest)
#include "command_line_test.moc"
