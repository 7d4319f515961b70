#include "tests/support/files.h"

#include <QJsonArray>
#include <QRegularExpression>
#include <QTest>

using namespace tightrope::testing;

namespace
{

/// A row for each line of the folder's expected.tsv.
void addRows(const QString& folder, const QString& only = {})
{
    QTest::addColumn<QStringList>("cells");
    for (const QString& line :
         QString(contentsOf(sharedPath(folder + "/expected.tsv"))).split('\n', Qt::SkipEmptyParts).mid(1))
        if (line.contains(QRegularExpression(only)))
            QTest::newRow(qPrintable(line.section('\t', 0, 1).simplified())) << line.split('\t');
}

ProgramRun solveRow(const QString& folder, const QStringList& cells, const QStringList& more = {})
{
    return runTightrope(QStringList{"solve", cells[0], "--json"} + cells[1].split(' ', Qt::SkipEmptyParts) + more,
                        sharedPath(folder));
}

} // namespace

class ModelsTest : public QObject
{
    Q_OBJECT

private slots:
    void initTestCase() { SKIP_WITHOUT_SHARED(); }

    void theHouseIsRestored()
    {
        const Scratch scratch;
        const QString model = scratch.path("house.h5");
        QCOMPARE(runProgram(sharedPath("field/pictures/make"), {"house", model}).exitCode, 0);
        const QJsonObject result = runTightrope({"solve", model, "--json"}).json();
        QVERIFY(result["status"] == "optimal" && result["energy"] == 37580521 && result["hard_nodes"] == 0);
    }

    void realModels_data() { addRows("models"); }
    void realModels()
    {
        QFETCH(QStringList, cells);
        const bool isProved = cells[3].startsWith("proved");
        const QJsonObject result = solveRow("models", cells, {"--time-limit", isProved ? "400" : "3"}).json();
        QVERIFY(result["lower_bound"].isDouble() && result["lower_bound"].toDouble() <= cells[2].toDouble() + 1e-4);
        if (isProved) {
            QCOMPARE(result["status"], "optimal");
            QVERIFY(std::abs(result["energy"].toDouble() - cells[2].toDouble()) <= 1e-4);
        }
    }

    void spinGlassesAreProvedWithNoSolverTrusted_data() { addRows("suite", "^(ising|spin-glass)/"); }
    void spinGlassesAreProvedWithNoSolverTrusted()
    {
        QFETCH(QStringList, cells);
        const Scratch scratch;
        const QJsonObject result =
            solveRow("suite", cells, {"--threads", "1", "--time-limit", "400", "--save-run", scratch.path("run.h5")})
                .json();
        QCOMPARE(result["status"], "optimal");
        QVERIFY(std::abs(result["energy"].toDouble() - cells[2].toDouble()) <= 1e-4);
        const ProgramRun checked =
            runTightrope({"verify", sharedPath("suite/" + cells[0]), scratch.path("run.h5"), "--json"});
        QCOMPARE(checked.exitCode, 0);
        QCOMPARE(checked.json()["trusted"].toArray().size(), 1);
    }

    /// Where the table knows only an upper bound, a proof may end below it.
    void competitionModelsAreProved_data()
    {
        addRows("suite", "^(bayes|diagnosis|rosters|linkage|scheduling|frequencies/CELAR|dbn/rus2?_20)");
    }
    void competitionModelsAreProved()
    {
        QFETCH(QStringList, cells);
        const QJsonObject result = solveRow("suite", cells, {"--threads", "1", "--time-limit", "400"}).json();
        QCOMPARE(result["status"], "optimal");
        const double excess = result["energy"].toDouble() - cells[2].toDouble();
        QVERIFY(excess <= 1e-4 && (excess >= -1e-4 || !cells[3].startsWith("proved")));
    }

    void constrainedModelsAreProved_data() { addRows("field", "^(conflicts/(cat|spot5-4|spot5-5)|tracking/)"); }
    void constrainedModelsAreProved()
    {
        QFETCH(QStringList, cells);
        const QJsonObject result = solveRow("field", cells, {"--threads", "1", "--time-limit", "400"}).json();
        QCOMPARE(result["status"], "optimal");
        QVERIFY(std::abs(result["energy"].toDouble() - cells[2].toDouble()) <= 1e-4);
    }

    void denseModelsAreProved_data() { addRows("field", "/(be100|gka|g05_60|pm1s|pw01|had14|tai12b|nug12|lipa20a)"); }
    void denseModelsAreProved() { constrainedModelsAreProved(); }

    void furtherFormats_data() { addRows("files"); }
    void furtherFormats()
    {
        QFETCH(QStringList, cells);
        const QJsonObject result = solveRow("files", cells, {"--time-limit", "400"}).json();
        QCOMPARE(result["status"], "optimal");
        QVERIFY(std::abs(result["energy"].toDouble() - cells[2].toDouble()) <= 1e-4);
    }

    /// The hard all-different that this table has as refused is among the further formats, with its optimum.
    void formatTraps_data() { addRows("formats", "^(?!golomb4-salldiff)"); }
    void formatTraps()
    {
        QFETCH(QStringList, cells);
        const ProgramRun run = solveRow("formats", cells);
        if (cells[2].startsWith("refused: ")) {
            QCOMPARE(run.exitCode, 2);
            VERIFY_CONTAINS(run.errors, cells[2].section(' ', 1));
        } else if (cells[2] == "infeasible") {
            QCOMPARE(run.json()["status"], "infeasible");
        } else {
            QCOMPARE(run.json()["status"], "optimal");
            QVERIFY(std::abs(run.json()["energy"].toDouble() - cells[2].toDouble()) <= 1e-6);
        }
    }
};

QTEST_GUILESS_MAIN(ModelsTest)
#include "models_test.moc"
