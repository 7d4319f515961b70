// Seeing why an LP is loose, and mending it, in the window.
#include "core/generate/families.h"
#include "tests/support/window_driver.h"
#include "widgets/state/standing.h"
#include "widgets/theme.h"

#include <QDockWidget>
#include <QTabWidget>
#include <QTableView>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

long inDoubt(const WindowDriver& user)
{
    return std::ranges::count(standingsOf(user.state()), Standing::InDoubt);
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
    user.find<QTableView>("regions")->selectRow(static_cast<int>(region - explanation.regions.begin()));
    user.capture(name + "-region");
    QCOMPARE(user.pixelsOfColour(theme::cycle), 0);
    user.clickRow("cycles", 0);
    QCOMPARE(user.state().selection().cycle, region->cycles[0]);
    VERIFY_CONTAINS(user.text("cycleText"), "one edge has to give way");
    QVERIFY(user.pixelsOfColour(theme::cycle) > 50);
    user.capture(name + "-cycle");

    const long red = inDoubt(user);
    clickAndWait(user, "tightenCycle");
    VERIFY_CONTAINS(user.text("cycleText"), "With 1 cycle, the bound rises");
    const double bound = user.result().lowerBound;
    QVERIFY(bound >= explanation.cycleDual->bound() + 0.9 * explanation.frustration.cycles[region->cycles[0]].gain);
    user.capture(name + "-one");
    if (user.find("tightenRegion")->isEnabled()) {
        clickAndWait(user, "tightenRegion");
        QVERIFY(user.result().lowerBound > explanation.cycleDual->bound());
        // The regions of a matching are those that its at-most-one factors leave, which these cycles do not use.
        QVERIFY(inDoubt(user) < red || explanation.isOfTightenedLp);
    }
    if (user.result().status != Status::Optimal)
        clickAndWait(user, "tightenAll");
    user.capture(name + "-all");
    QCOMPARE(user.result().status, Status::Optimal);
    QVERIFY(std::abs(user.result().energy - optimum) < 1e-4 && user.result().rounds.empty());
    QVERIFY(inDoubt(user) == 0 && user.pixelsOfColour(theme::hard) == 0 && user.pixelsOfColour(theme::mended) > 0);
    VERIFY_CONTAINS(user.text("cycleText"), "proves the labeling optimal");

    while (user.state().run()->mends())
        clickAndWait(user, "undoTightening");
    QVERIFY(user.state().run() == first && inDoubt(user) == red);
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

        user.click("exportTightened");
        user.answerFileDialog(user.scratch.path("tightened.uai"));
        QVERIFY(user.waitUntilIdle());
        QVERIFY(readModel(user.scratch.file("tightened.uai")).model.factorCount() > glass.factorCount());
    }

    void aRunShowsTighteningAsAPhase()
    {
        const WindowDriver user;
        user.session().create("torus", [] { return makeTorus({900, 2, 1}); });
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
