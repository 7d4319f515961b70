// Seeing why an LP is loose, and mending it, in the window.
#include "core/dual/storage/dual.h"
#include "core/generate/families.h"
#include "tests/support/window_driver.h"
#include "widgets/state/tally.h"
#include "widgets/theme.h"

#include <QDockWidget>
#include <QTabWidget>
#include <QTableView>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

int inDoubt(const WindowDriver& user)
{
    return user.state().tally().inDoubt;
}

void clickAndWait(const WindowDriver& user, const QString& button)
{
    user.click(button);
    QVERIFY(user.waitUntilIdle());
}

/// From a finished run to a proof by cycles alone, and back.
void mendTheWorstCycleAndThenAll(const WindowDriver& user, const QString& name, double optimum)
{
    const auto first = user.state().run();
    const Explanation& explanation = *first->explanation;
    QVERIFY(!explanation.frustration.cycles.empty());
    const auto region = std::ranges::find_if(
        explanation.regions, [](const Region& own) { return own.cause == Cause::Loose && !own.cycles.empty(); });
    QVERIFY(region != explanation.regions.end());
    const auto rank = static_cast<int>(region - explanation.regions.begin());
    user.clickFinding({.region = rank});
    user.capture(name + "-region");
    QCOMPARE(user.pixelsOfColour(theme::cycle), 0);

    user.clickFinding({.region = rank, .cycle = region->cycles[0]});
    VERIFY_CONTAINS(user.text("cause"), "one edge has to give way");
    QVERIFY(user.pixelsOfColour(theme::cycle) > 50);
    user.capture(name + "-cycle");

    const int open = user.state().tally().open;
    const QString status = user.text("status");
    clickAndWait(user, "mend");
    VERIFY_CONTAINS(user.text("sentence"), "With 1 cycle, the bound rises");
    QVERIFY(user.result().lowerBound
            >= explanation.cycleDual->bound() + 0.9 * explanation.frustration.cycles[region->cycles[0]].gain);
    QVERIFY(!first->isOptimal()
            || (user.text("status") == "Optimal" && user.text("summary").startsWith("Proved optimal")));
    user.capture(name + "-one");

    user.clickFinding({.region = rank});
    if (user.find("mend")->isEnabled()) {
        clickAndWait(user, "mend");
        QVERIFY(user.result().lowerBound > explanation.cycleDual->bound() && user.state().tally().open < open);
    }
    if (user.result().status != Status::Optimal)
        clickAndWait(user, "mendAll");
    user.state().select({});
    user.press("fit");
    user.capture(name + "-all");
    QCOMPARE(user.result().status, Status::Optimal);
    QVERIFY(std::abs(user.result().energy - optimum) < 1e-4 && user.result().rounds.empty());
    QVERIFY(user.state().tally().open == 0 && user.pixelsOfColour(theme::mended) > 0);
    VERIFY_CONTAINS(user.text("sentence"), "proves the labeling optimal");

    while (user.state().run()->mends())
        clickAndWait(user, "undoMend");
    QVERIFY(user.state().run() == first && user.state().tally().open == open && user.text("status") == status);
}

double expectedEnergy(const QString& file)
{
    for (const QString& line : QString(contentsOf(sharedPath("models/expected.tsv"))).split('\n'))
        if (line.startsWith(file))
            return line.section('\t', 2, 2).toDouble();
    return forbidden;
}

} // namespace

class CyclesTest : public QObject
{
    Q_OBJECT

private slots:
    void aGlassIsMendedAfterItsLp()
    {
        const WindowDriver user;
        const Model glass = makeSpinGlass({400, 2, 1});
        writeModel(glass, user.scratch.file("glass.uai"));
        user.openFile(user.scratch.path("glass.uai"));
        QVERIFY(user.waitUntilIdle());
        user.choose("method", "dclp");
        user.press("run");
        QVERIFY(user.waitUntilIdle());
        const double optimum = user.result().energy;
        QCOMPARE(user.result().status, Status::Optimal);
        user.choose("method", "lp");
        user.press("run");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.result().status, Status::LpOnly);
        mendTheWorstCycleAndThenAll(user, "glass", optimum);

        user.press("exportTightened");
        user.answerFileDialog(user.scratch.path("tightened.uai"));
        QVERIFY(user.waitUntilIdle());
        QVERIFY(readModel(user.scratch.file("tightened.uai")).model.factorCount() > glass.factorCount());
    }

    void aProofByConstraintsIsSavedWhole()
    {
        WindowDriver user;
        // Three left points want the same two right points, and halves please all of them.
        const QString path =
            user.scratch
                .write("crowd.dd",
                       "p 3 2 6 0\na 0 0 0 -5\na 1 0 1 -4\na 2 1 0 -4\na 3 1 1 -5\na 4 2 0 -4\na 5 2 1 -4\n")
                .c_str();
        user.choose("method", "lp");
        user.solve(path);
        QCOMPARE(user.text("status"), "LP only");
        user.clickFinding({.region = 0, .overuse = 0});
        clickAndWait(user, "mend");
        QVERIFY(user.text("status") == "Optimal" && user.result().energy == -10);
        user.session().files.saveRun(user.scratch.path("run.h5"));
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(runTightrope({"verify", path, user.scratch.path("run.h5")}).exitCode, 0);
        user.restart();
        user.solve(user.scratch.path("run.h5"));
        QVERIFY(user.result().dual->bound() > -11 && user.text("verdict") == "The LP is loose");
    }

    void aRunShowsTighteningAsAPhase()
    {
        const WindowDriver user;
        user.session().create({"torus", [] { return makeTorus({900, 2, 1}); }});
        QVERIFY(user.waitUntilIdle());
        QVERIFY(user.result().status == Status::Optimal && inDoubt(user) == 0);
        VERIFY_CONTAINS(user.text("sentence"), "tightened with");
        const auto& frames = user.state().run()->trace.frames;
        const auto first = std::ranges::find(frames, Frame::Kind::Tightening, &Frame::kind);
        QVERIFY(frames.end() - first > 4);
        user.state().seek(static_cast<int>(first - frames.begin()) + 3);
        VERIFY_CONTAINS(user.text("sentence"), "added to the LP");
        QVERIFY(inDoubt(user) > 0);
        user.capture("phase");
    }

    void aDatasetGetsATightnessTable()
    {
        const WindowDriver user;
        QDir().mkpath(user.scratch.path("set"));
        writeModel(makeChain({}), user.scratch.file("set/chain.uai"));
        for (const int side : {4, 6, 8})
            writeModel(makeTorus({side * side, 2, 1}), user.scratch.file(QString("set/torus%1.LG").arg(side)));
        user.session().showDatasets(user.scratch.path("set"));
        user.type("resultFolder", user.scratch.path("results"));
        user.click("explainBatch");
        user.click("runBatch");
        user.find<QTabWidget>("batchTabs")->setCurrentIndex(1);
        const QAbstractItemModel* table = user.find<QTableView>("tightnessTable")->model();
        QTRY_VERIFY_WITH_TIMEOUT(table->rowCount() == 4 && user.find("runBatch")->isEnabled(), 120'000);
        QCOMPARE(table->index(0, 2).data(), "loose");
        QCOMPARE(table->index(0, 4).data(), "100.0");
        QCOMPARE(table->index(3, 2).data(), "tight");
        user.type("modelFolder", "set");
        user.type("resultFolder", "results");
        user.capture("tightness");
    }

    void realModelsAreMended_data()
    {
        QTest::addColumn<QString>("file");
        QTest::newRow("pdb1b25") << "protein/pdb1b25.uai.xz";
        QTest::newRow("worm02") << "worms/worm02.dd.xz";
    }

    void realModelsAreMended()
    {
        SKIP_WITHOUT_SHARED();
        QFETCH(QString, file);
        const WindowDriver user;
        user.session().open({sharedPath("models/" + file).toStdString()}, true);
        QVERIFY(user.waitUntilIdle());
        mendTheWorstCycleAndThenAll(user, QTest::currentDataTag(), expectedEnergy(file));
    }
};

QTEST_MAIN(CyclesTest)
#include "cycles_test.moc"
