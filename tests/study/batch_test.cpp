#include "core/study/batch.h"
#include "core/study/model_list.h"
#include "core/study/report.h"
#include "tests/support/files.h"

#include <QJsonArray>
#include <QProcess>
#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

void addModels(const Scratch& scratch, int count)
{
    QDir().mkpath(scratch.path("it's a set"));
    for (int seed = 1; seed <= count; ++seed)
        runTightrope({"generate", "stereo", scratch.path(QString("it's a set/pair %1.h5").arg(seed)), "--seed",
                      QString::number(seed)});
}

std::vector<Record> recordsIn(const Scratch& scratch, const QString& folder)
{
    std::vector<std::string> warnings;
    return QDir(scratch.path(folder)).exists() ? readRecords({scratch.file(folder)}, warnings) : std::vector<Record>();
}

std::map<std::string, double> optimaIn(const Scratch& scratch, const QString& folder)
{
    std::map<std::string, double> optima;
    for (const Record& record : recordsIn(scratch, folder))
        optima[record.problem + record.method] = record.isSolved() ? record.result.energy : forbidden;
    return optima;
}

Record recordOf(const std::string& model, const std::string& method, Status status, double energy, double share,
                double seconds)
{
    Record record;
    record.path = record.problem = model;
    record.dataset = "=set_1";
    record.method = method;
    record.result.status = status;
    record.result.energy = energy;
    record.result.lowerBound = status == Status::Optimal ? energy : 0;
    record.result.hardLabelShare = share;
    record.readSeconds = seconds;
    record.variables = 10;
    record.density = 0.5;
    record.curve = {{0.1, 0, 100}, {seconds, record.result.lowerBound, energy}};
    return record;
}

} // namespace

class BatchTest : public QObject
{
    Q_OBJECT

private slots:
    void dclpPushIsAMethodOfItsOwn()
    {
        const Scratch scratch;
        const QString jobs = runTightrope({"batch", samplePath("triangle.uai"), "--methods", "dclp,dclp-push", "--out",
                                           scratch.path("out"), "--print-jobs"})
                                 .output;
        QVERIFY2(jobs.count('\n') == 2 && jobs.count("--boundary push") == 1 && jobs.contains("dclp-push"),
                 qPrintable(jobs));
    }
    void aKilledBatchResumes()
    {
        const Scratch scratch;
        addModels(scratch, 5);
        const auto batch = [&](const QString& folder) {
            return QStringList{"batch", scratch.path("it's a set"), "--methods", "dclp,clp",
                               "--out", scratch.path(folder),       "--json"};
        };
        QProcess process;
        process.start(tightropeProgram(), batch("killed"));
        while (recordsIn(scratch, "killed").size() < 2 && !process.waitForFinished(5)) { }
        process.kill();
        process.waitForFinished();
        const std::vector<Record> before = recordsIn(scratch, "killed");
        QVERIFY(before.size() >= 2 && before.size() < 10);

        const QJsonObject resumed = runTightrope(batch("killed")).json();
        QCOMPARE(resumed["skipped"], sizeOf(before));
        QCOMPARE(resumed["finished"], 10 - sizeOf(before));
        const std::vector<Record> after = recordsIn(scratch, "killed");
        for (const Record& old : before)
            QVERIFY(std::any_of(after.begin(), after.end(),
                                [&](const Record& record) { return record.seconds() == old.seconds(); }));
        runTightrope(batch("whole"));
        QVERIFY(optimaIn(scratch, "killed") == optimaIn(scratch, "whole") && after.size() == 10);
    }

    void gnuParallelRunsThePrintedJobs()
    {
        const Scratch scratch;
        addModels(scratch, 2);
        const QStringList batch{"batch",        "it's a set", "--methods", "auto,dclp:builtin",
                                "--time-limit", "100",        "--out",     "results"};
        scratch.write("jobs", runTightrope(batch + QStringList{"--print-jobs"}, scratch.path()).output.toStdString());
        QCOMPARE(runProgram("parallel", {"--jobs", "2", "::::", scratch.path("jobs")}).exitCode, 0);
        QCOMPARE(runTightrope(batch + QStringList{"--json"}, scratch.path()).json()["skipped"], 4);
        const ProgramRun report = runTightrope({"report", "results", "--json", "--out", "tables"}, scratch.path());
        QCOMPARE(report.json()["tables"][u"table2"][u"rows"][0][3], "2");
        QVERIFY(report.exitCode == 0 && scratch.entries("tables").contains("table1.tex")
                && scratch.entries("tables").contains("curves.csv"));
    }

    void aBadFileOrACrashIsOneRow()
    {
        const Scratch scratch;
        addModels(scratch, 1);
        scratch.write("it's a set/bad.uai", "MARKOV 2");
        const ProgramRun run =
            runTightrope({"batch", "it's a set", "--methods", "auto", "--out", "results", "--json"}, scratch.path());
        QVERIFY(run.exitCode == 0 && run.json()["results"][1][u"status"] == "optimal");
        VERIFY_CONTAINS(run.json()["results"][0][u"error"].toString(), "line 1");

        BatchPlan plan;
        plan.inputs = {scratch.file("it's a set")};
        plan.methods = {"auto"};
        plan.folder = scratch.file("crashes");
        plan.program = scratch.script("crashing", "kill -SEGV $$");
        runJobs(plan, planJobs(plan), {}, {});
        QCOMPARE(recordsIn(scratch, "crashes").size(), 2U);
        VERIFY_CONTAINS(recordsIn(scratch, "crashes")[1].error.c_str(), "signal 11");
    }

    void aStandInForTheBackEndIsNamed()
    {
        const Scratch scratch;
        const ProgramRun batch = runProgram(
            "env",
            {"TIGHTROPE_WORKER=" + scratch.path("absent"), tightropeProgram(), "batch", samplePath("triangle.uai"),
             "--methods", "dclp:builtin,dclp:cbc,direct:cbc", "--out", scratch.path("out"), "--json"});
        for (const ProgramRun& run : {batch, runTightrope({"report", scratch.path("out"), "--json"})}) {
            QCOMPARE(run.json()["warnings"].toArray().size(), 1);
            const QString warning = run.json()["warnings"][0].toString();
            VERIFY_CONTAINS(warning, "triangle.uai (dclp:cbc, direct:cbc): ");
            VERIFY_CONTAINS(warning, "going on with the built-in search");
            VERIFY_CONTAINS(run.errors, warning);
        }
    }

    void explainingAddsTightnessToEarlierResults()
    {
        const Scratch scratch;
        QStringList batch{"batch", samplePath("triangle.uai"), "--methods", "dclp,clp",
                          "--out", scratch.path("out"),        "--json"};
        QCOMPARE(runTightrope(batch).json()["finished"], 2);
        const double seconds = recordsIn(scratch, "out")[1].seconds();
        batch << "--explain";
        VERIFY_CONTAINS(runTightrope(batch + QStringList{"--print-jobs"}).json()["jobs"][0].toString(), " --explain ");
        QCOMPARE(runTightrope(batch).json()["finished"], 1);
        QCOMPARE(runTightrope(batch).json()["finished"], 0);
        QCOMPARE(recordsIn(scratch, "out")[1].seconds(), seconds);
        const Tightness tightness = Study(recordsIn(scratch, "out")).tightness().at(0).tightness;
        QVERIFY(tightness.verdict == "loose" && tightness.closedShare() == 1 && tightness.describeLengths() == "3");
        VERIFY_CONTAINS(runTightrope({"report", scratch.path("out"), "--format", "csv"}).output, ",100.0%,1,3");
    }

    void explainTakesOnlyARunOnItsOwnProblem()
    {
        const Scratch scratch;
        const QString model = samplePath("triangle.uai");
        const QString run = scratch.path("run.h5");
        const QJsonObject solved =
            runTightrope({"solve", model, "--time-limit", "0", "--save-trace", run, "--json"}).json();
        const QJsonObject explained = runTightrope({"explain", model, "--from-run", run, "--json"}).json();
        QVERIFY(explained["status"] == "time_limit" && explained["energy"] == solved["energy"]);
        VERIFY_CONTAINS(runTightrope({"explain", model, "--from-run", run, "--fix", "0=1"}).errors, "other fixings");
    }

    /// The job's peak is measured by its parent.
    void aMemoryLimitHoldsWhileReadingAndSolving()
    {
#ifdef TIGHTROPE_SANITIZED
        QSKIP("the sanitizer's own memory would count");
#endif
        const Scratch scratch;
        const QString model = scratch.path("glass.LG");
        QCOMPARE(runTightrope({"generate", "torus", model, "--size", "90000"}).exitCode, 0);
        for (const int limit : {40, 90, 140}) {
            const QString out = QString::number(limit);
            runTightrope({"batch", model, "--methods", "auto", "--out", scratch.path(out), "--memory-limit", out});
            const Record record = recordsIn(scratch, out).at(0);
            QVERIFY2(record.result.status == Status::MemoryLimit && record.peakMegabytes <= limit,
                     qPrintable(QString("%1 MB of %2").arg(record.peakMegabytes).arg(limit)));
        }
    }

    void listsAreReadAsSpreadsheetsSaveThem()
    {
        const auto listed = [](const char* text) { return parseModelList(memoryBytes(text), "set", {}); };
        for (const char* text :
             {"file\toptions\na b.uai\t--values energies --fix x=1\n",
              "\ufeffModels\t\r\r\"Options\"\t\"File\"\r--values=energies --fix=x=1\t\"a b.uai\"\r\t\r"}) {
            const std::vector<ModelSource> models = listed(text);
            QCOMPARE(models.size(), 1U);
            QVERIFY(models[0].path == "set/a b.uai" && models[0].values == Values::Energies
                    && models[0].fixings.at(0) == "x=1");
        }
        VERIFY_CONTAINS(refusalOf([&] { listed("file\toptions\na.uai\t--values"); }), "line 2: --values has no value");
        VERIFY_CONTAINS(refusalOf([&] { listed("file\toptions\na.uai\tenergies"); }), "is not one of");
    }

    void tablesFollowThePapersRules()
    {
        std::vector records{
            recordOf("a", "dclp", Status::Optimal, 5, 0.1, 1), recordOf("b", "dclp", Status::Optimal, 7, 0.3, 3),
            recordOf("a", "clp", Status::Optimal, 5, 0.5, 4), recordOf("b", "clp", Status::TimeLimit, 9, 0.6, 60)};
        const Study study(records);
        QCOMPARE(renderTable(study.shareTable(), TableStyle::Csv),
                 "dataset,mean nodes,clp,dclp\n\"'=set_1\",10,75.00%,20.00%\n");
        VERIFY_CONTAINS(renderTable(study.timeTable(), TableStyle::Latex).c_str(),
                        R"(=set\_1 & 2 & 50\% & 1 & 4.00 & 2 & 2.00 \\)");
        VERIFY_CONTAINS(renderTable(study.instanceTable("=set_1"), TableStyle::Markdown).c_str(),
                        "| b | 7 | time\\_limit | - | 30.00% | 3.00 |");
        QCOMPARE(study.averageCurve("=set_1", "dclp").front().upper, 100);
        QCOMPARE(study.averageCurve("=set_1", "dclp").back().lower, 6);
        QVERIFY(study.disagreements().empty());
        records.push_back(recordOf("a", "popt", Status::Optimal, 4, 0.5, 1));
        VERIFY_CONTAINS(Study(records).disagreements().at(0).c_str(), "disagree");
    }
};

QTEST_GUILESS_MAIN(BatchTest)
#include "batch_test.moc"
