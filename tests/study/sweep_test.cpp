// Weights, sweeps and the truth on the command line.
#include "tests/support/files.h"
#include "tests/support/oracles.h"

#include <QFile>
#include <QJsonArray>
#include <QRegularExpression>
#include <QTest>

using namespace tightrope::testing;

namespace
{

const QString stars = samplePath("stars.dd");
const QString starsTruth = samplePath("stars.truth.csv");

QJsonValue answerOf(const QStringList& arguments)
{
    return runTightrope(arguments + QStringList{"--json"}).json();
}

double termOf(const QJsonValue& terms, const QString& name)
{
    for (const auto& term : terms.toArray())
        if (term.toObject()["name"] == name)
            return term.toObject()["energy"].toDouble();
    return std::nan("");
}

QStringList column(const QJsonValue& report, const QString& table, int index)
{
    QStringList cells;
    for (const auto& row : report["tables"][table]["rows"].toArray())
        cells << row.toArray()[index].toString();
    return cells;
}

} // namespace

class SweepTest : public QObject
{
    Q_OBJECT

private slots:
    void aWeightMeansTheSameToEveryCommand()
    {
        const Scratch scratch;
        const QStringList weight{"--weight", "pairwise=2.5"};
        const QJsonValue solved =
            answerOf(QStringList{"solve", stars, "--output", scratch.path("best"), "--save-run", scratch.path("run.h5")}
                     + weight);
        const double energy = solved["energy"].toDouble();
        QVERIFY(isClose(termOf(solved["terms"], "unary") + termOf(solved["terms"], "pairwise"), energy));
        const QJsonValue plain = answerOf({"evaluate", stars, scratch.path("best")});
        QVERIFY(isClose(2.5 * termOf(plain["terms"], "pairwise"), termOf(solved["terms"], "pairwise")));

        runTightrope(QStringList{"convert", stars, scratch.path("weighted.cfn")} + weight);
        for (const QJsonValue& answer :
             {answerOf(QStringList{"evaluate", stars, scratch.path("best")} + weight),
              answerOf(QStringList{"explain", stars, "--from-run", scratch.path("run.h5")} + weight),
              answerOf({"solve", scratch.path("weighted.cfn")}),
              answerOf(QStringList{"batch", stars, "--methods", "auto", "--out", scratch.path("out")}
                       + weight)["results"][0]})
            QVERIFY(isClose(answer["energy"].toDouble(), energy));
        QCOMPARE(answerOf({"verify", stars, scratch.path("run.h5")})["verdict"], "accepted");
        VERIFY_CONTAINS(runTightrope({"explain", stars, "--from-run", scratch.path("run.h5")}).errors, "other weights");
    }

    void badWeightsAreRefusedWithTheCause()
    {
        const std::vector<std::array<QString, 3>> cases{
            {"solve", "shape=2", "there is no term 'shape'; the model has unary, pairwise"},
            {"sweep", "shape=1,2", "the model has unary, pairwise"},
            {"solve", "pairwise=-1", "is negative"},
            {"solve", "pairwise=", "is empty"},
            {"solve", "pairwise=nan", "not a finite number"},
            {"solve", "pairwise=inf", "not a finite number"},
            {"solve", "pairwise=two", "not a number"},
            {"solve", "pairwise=0,5", "takes one weight"},
            {"solve", "pairwise", "TERM=W"},
            {"solve", "unary=1e30", "unary' with the weight"},
            {"sweep", "pairwise=1,,2", "is empty"},
            {"sweep", "pairwise=1,-2", "is negative"},
            {"sweep", "pairwise=2:1:0.5", "is empty"},
            {"sweep", "pairwise=1:2:0", "step above 0"},
            {"sweep", "pairwise=1:2", "FROM:TO:STEP"},
            {"sweep", "pairwise=0:1:1e-9", "more than"}};
        for (const auto& [command, weight, cause] : cases) {
            const ProgramRun run = runTightrope({command, stars, "--weight", weight});
            QCOMPARE(run.exitCode, 2);
            VERIFY_CONTAINS(run.errors, cause);
        }
        VERIFY_CONTAINS(runTightrope({"solve", stars, "--weight", "unary=1", "--weight", "unary=2"}).errors,
                        "two weights");
    }

    void anotherLabelingIsComparedWithTheOptimum()
    {
        const Scratch scratch;
        runTightrope({"solve", stars, "--weight", "pairwise=16", "--save-run", scratch.path("other.h5")});
        const QJsonValue byRun = answerOf({"solve", stars, "--truth", scratch.path("other.h5")});
        QCOMPARE(byRun["truth"], answerOf({"explain", stars, "--truth", starsTruth})["truth"]);
        QVERIFY(byRun["truth"]["verdict"] == "model" && byRun["truth"]["term"] == "unary");
        const QJsonValue stopped = answerOf({"solve", stars, "--truth", starsTruth, "--gap", "1000"});
        QCOMPARE(stopped["truth"]["verdict"], "search");
        VERIFY_CONTAINS(
            runTightrope({"solve", stars, "--truth", scratch.path("other.h5"), "--save-run", scratch.path("other.h5")})
                .errors,
            "being read");
    }

    void aSweepResumesAndReportReadsIt()
    {
        const Scratch scratch;
        QFile::copy(stars, scratch.path("stars.dd"));
        const auto sweep = [&](const QString& weights) {
            return answerOf({"sweep", scratch.path("stars.dd"), "--weight", weights, "--out", scratch.path("out")});
        };
        const QJsonValue first = sweep("pairwise=0.3,16");
        QVERIFY(first["points"][0]["accuracy"].isNull() && first["finished"] == 2);

        QFile::copy(starsTruth, scratch.path("stars.truth.csv"));
        const QJsonValue second = sweep("pairwise=16,0.1:0.3:0.1");
        QVERIFY(second["skipped"] == 2 && second["finished"] == 2);
        const QJsonValue resumed = second["points"][0];
        QVERIFY(resumed["seconds"] == first["points"][1]["seconds"] && resumed["weights"]["pairwise"] == 16);
        QVERIFY(resumed["accuracy"] == 1 && resumed["verdict"] == "agrees" && resumed["tightness"] == "tight");
        QVERIFY(second["points"][3]["weight"] == 0.3 && second["points"][3]["verdict"] == "model");

        QCOMPARE(answerOf({"report", scratch.path("out")})["points"].toArray().size(), 4);
        VERIFY_CONTAINS(runTightrope({"report", scratch.path("out")}).output,
                        "The accuracy is highest, 100.00%, at pairwise=16.");
    }

    void aSweepDoesNotResumeOnAnEditedModel()
    {
        const Scratch scratch;
        const auto energyWith = [&](const char* cost, const QString& weights) {
            const auto model = scratch.write("model.dd", std::string("p 1 1 1 0\na 0 0 0 ") + cost + "\n");
            return answerOf(
                {"sweep", model.c_str(), "--weight", weights, "--out", scratch.path("out")})["points"][0]["energy"];
        };
        QCOMPARE(energyWith("-1", "unary=2,3"), -2);
        QCOMPARE(energyWith("-5", "unary=2"), -10);
        VERIFY_CONTAINS(runTightrope({"report", scratch.path("out")}).output, "another version");
        QCOMPARE(runTightrope({"sweep", stars, "--weight", "unary=1,1e30"}).exitCode, 2);
    }

    void aLadderThatIsCutShortShowsItsGap()
    {
        const QString output = runTightrope({"explain", stars, "--time-limit", "0"}).output;
        QVERIFY2(!output.contains(QRegularExpression("search +\\S+ +0 ")), qPrintable(output));
    }

    void aBadModelDoesNotEndTheSweepOfADataset()
    {
        const Scratch scratch;
        QFile::copy(stars, scratch.path("stars.dd"));
        QFile::copy(samplePath("triangle.uai"), scratch.path("triangle.uai"));
        scratch.write("broken.uai", "MARKOV 2");
        const ProgramRun run =
            runTightrope({"sweep", scratch.path(), "--weight", "pairwise=1,2", "--weight", "unary=1,3"});
        VERIFY_CONTAINS(run.errors, "broken.uai");
        VERIFY_CONTAINS(run.output, "all of");
        QCOMPARE(run.output.count("optimal"), 8);
    }

    void aStoredSweepStillOpens()
    {
        const QJsonValue point = answerOf({"report", SOURCE_DIR "/tests/data/v1/sweep"})["points"][0];
        QVERIFY(point["weight"] == 16 && point["accuracy"] == 1 && point["tightness"] == "tight");
        QVERIFY(
            isClose(termOf(point["terms"], "unary") + termOf(point["terms"], "pairwise"), point["energy"].toDouble()));
    }

    void aBatchTakesTheTruthBesideItsModels()
    {
        const Scratch scratch;
        QFile::copy(stars, scratch.path("stars.dd"));
        const QStringList batch{"batch", scratch.path(), "--methods", "auto,dclp", "--out", scratch.path("out")};
        scratch.write("stars.truth.csv", "left,right\n99,1\n");
        const QJsonValue unused = answerOf(batch)["results"][0];
        QCOMPARE(unused["status"], "optimal");
        VERIFY_CONTAINS(unused["truth"]["error"].toString(), "no left point 99");

        scratch.write("stars.truth.csv", contentsOf(starsTruth).toStdString());
        QCOMPARE(answerOf(batch)["finished"], 2);
        QCOMPARE(answerOf(batch)["skipped"], 2);
        const QJsonValue report = answerOf({"report", scratch.path("out")});
        const QString accuracy =
            QString::number(100 * answerOf({"solve", stars, "--truth", starsTruth})["truth"]["accuracy"].toDouble(),
                            'f', 2)
            + "%";
        QCOMPARE(column(report, "accuracy", 1), (QStringList{"auto", "dclp"}));
        QCOMPARE(column(report, "accuracy", 3), (QStringList{accuracy, accuracy}));
        QCOMPARE(column(report, "truth", 4), (QStringList{"model", "model"}));
    }
};

QTEST_GUILESS_MAIN(SweepTest)
#include "sweep_test.moc"
