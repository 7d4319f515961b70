// The tasks of the user guide that need only the samples.
#include "tests/support/window_driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/panels/cost_view.h"
#include "widgets/theme.h"

#include <QFileDialog>
#include <QLineEdit>
#include <QPushButton>
#include <QTableView>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// Presses Step until the frame shown is of this kind.
void stepUntil(const WindowDriver& user, Frame::Kind kind)
{
    for (int steps = 0; steps < 100 && user.state().frame().kind != kind; ++steps) {
        const int frames = user.state().frameCount();
        user.press("step");
        QTRY_VERIFY_WITH_TIMEOUT(user.state().frameCount() > frames, 60'000);
    }
}

void openLesson(const WindowDriver& user, const QString& name)
{
    user.press("samples");
    user.click(name);
    QTRY_VERIFY_WITH_TIMEOUT(!user.session().files.isLoading(), 60'000);
}

} // namespace

class TasksTest : public QObject
{
    Q_OBJECT

private slots:
    void solveTheWormAndAskWhyANodeIsRed()
    {
        const WindowDriver user;
        user.press("samples");
        QVERIFY(user.waitUntilIdle());
        user.capture("start");
        user.click("sample-worm");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("status"), "Optimal");
        user.capture("window");

        const auto& frames = user.state().run()->trace.frames;
        const auto failed =
            std::find_if(frames.rbegin(), frames.rend(), [](const Frame& frame) { return !frame.violations.empty(); });
        const auto next = static_cast<int>(failed.base() - frames.begin());
        user.dragTimelineTo(next);
        QCOMPARE(user.state().replay().frame(), next);
        QVERIFY(!user.state().isFollowing());
        const auto& scope = failed->violations[0];
        const int joined =
            *std::find_first_of(scope.begin(), scope.end(), frames[next].flipped.begin(), frames[next].flipped.end());
        user.clickNode(joined);
        QCOMPARE(user.state().selection().node, joined);
        VERIFY_CONTAINS(user.text("why"),
                        QString("Joined B in round %1: its factor with node").arg(frames[next].round));
        user.capture("why-red");
        user.key(Qt::Key_Left, Qt::AltModifier);
        QCOMPARE(user.state().replay().frame(), next - 1);
    }

    void makeTheFrustratedTriangleTight()
    {
        const WindowDriver user;
        openLesson(user, "triangle");
        stepUntil(user, Frame::Kind::Search);
        VERIFY_CONTAINS(user.text("sentence"), "Round 1 searches. B has 3 nodes");
        stepUntil(user, Frame::Kind::End);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("verdict"), "The LP is loose");
        user.clickFinding({.region = 0});
        VERIFY_CONTAINS(user.text("cause"), "0.5 of label 0, 0.5 of label 1");
        user.capture("lesson");

        user.clickNode(0);
        auto* costs = user.find<CostView>("originalCosts");
        QTest::mouseDClick(costs, Qt::LeftButton, {}, costs->cellOf(1).center().toPoint());
        user.type("costEditor", "9");
        QTest::keyClick(user.find("costEditor"), Qt::Key_Return);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("verdict"), "The LP is tight");
        QCOMPARE(costs->costs().values, (std::vector<double>{0, 9}));
    }

    void tryAnotherLabelUndoSaveAndReplay()
    {
        WindowDriver user;
        user.press("dark");
        user.session().open({samplePath("worm.dd.xz").toStdString()}, true);
        QVERIFY(user.waitUntilIdle());
        const Result best = user.result();
        const int node = flaggedIndices(best.partition)[30];
        const Label other = best.labeling[node] == 0 ? 1 : 0;
        user.press("answer");
        user.clickNode(node);
        user.choose("whatIfLabel", "label " + user.state().document().labelName(node, other));
        user.click("fixLabel");
        QVERIFY(user.waitUntilIdle());
        const double expected =
            runTightrope({"solve", samplePath("worm.dd.xz"), "--json", "--fix", QString("%1=%2").arg(node).arg(other)})
                .json()["energy"]
                .toDouble();
        QCOMPARE(user.result().energy, expected);
        VERIFY_CONTAINS(user.text("whatIf"),
                        "moved, and the labeling costs " + theme::number(expected - best.energy, 4) + " more");
        user.capture("what-if");
        user.key(Qt::Key_Z, Qt::ControlModifier);
        QCOMPARE(user.result().labeling, best.labeling);

        user.key(Qt::Key_S, Qt::ControlModifier);
        user.answerFileDialog(user.scratch.path("saved"));
        QVERIFY(user.waitUntilIdle());
        const int frames = user.state().frameCount();
        user.restart();
        user.openFile(user.scratch.path("saved.h5"));
        QVERIFY(user.waitUntilIdle());
        QVERIFY(user.state().frameCount() == frames && user.result().exactSeconds == best.exactSeconds
                && user.state().replay().hard() == best.partition);
        user.click("runFrame");
        QCOMPARE(user.state().replay().frame(), 0);
        QTRY_VERIFY(user.state().replay().frame() > 2);
    }

    void oldWhatIfsLetGoOfTheirDualsAndComeBack()
    {
        WindowDriver user;
        user.session().open({samplePath("worm.dd.xz").toStdString()}, true);
        QVERIFY(user.waitUntilIdle());
        std::vector<Labeling> answers;
        std::vector<std::weak_ptr<const Dual>> duals;
        for (int node = 0; node < 9; ++node) {
            answers.push_back(user.result().labeling);
            duals.push_back(user.result().dual);
            user.session().control.tryFixing({node, user.result().labeling[node], true});
            QVERIFY(user.waitUntilIdle());
        }
        QVERIFY(std::ranges::count_if(duals, [](const auto& dual) { return !dual.expired(); }) <= 3);
        for (; !answers.empty(); answers.pop_back()) {
            user.key(Qt::Key_Z, Qt::ControlModifier);
            QVERIFY(user.waitUntilIdle());
            QCOMPARE(user.result().labeling, answers.back());
        }
        QVERIFY(!user.session().hasWhatIf());
    }

    void runADatasetAndReplayARow()
    {
        const WindowDriver user;
        QDir().mkpath(user.scratch.path("worms"));
        for (const QString seed : {"2", "3", "4", "5"})
            runTightrope({"generate", "worm", user.scratch.path("worms/worm" + seed + ".dd"), "--size", "150",
                          "--labels", "7", "--seed", seed});
        user.key(Qt::Key_3, Qt::ControlModifier);
        user.type("modelFolder", user.scratch.path("worms"));
        QVERIFY(user.find<QLineEdit>("resultFolder")->text().endsWith("/results/worms"));
        user.type("resultFolder", user.scratch.path("results"));
        user.click("runBatch");
        const QAbstractItemModel* table = user.find<QTableView>("batchTable")->model();
        QTRY_VERIFY_WITH_TIMEOUT(table->rowCount() == 12 && user.find("runBatch")->isEnabled(), 300'000);
        user.type("modelFolder", "worms");
        user.type("resultFolder", "results");
        user.capture("datasets");
        user.press("export-datasets");
        user.answerFileDialog(user.scratch.path("table"));
        QCOMPARE(contentsOf(user.scratch.path("table.csv")).count(",Optimal,"), 12);

        user.press("export-datasets");
        QCOMPARE(QFileInfo(user.window->findChildren<QFileDialog*>().constLast()->selectedFiles().value(0)).fileName(),
                 "worms-datasets.csv");
        user.answerFileDialog(user.scratch.path("table.tex"));
        VERIFY_CONTAINS(QString(contentsOf(user.scratch.path("table.tex"))), "\\begin{tabular}");
        QDir().mkpath(user.scratch.path("paper"));
        user.click("saveTables");
        user.answerFileDialog(user.scratch.path("paper"));
        runTightrope({"report", user.scratch.path("results"), "--out", user.scratch.path("report")});
        QVERIFY(user.scratch.entries("paper").filter(".tex").size() >= 3);
        for (const QString& name : user.scratch.entries("paper").filter(".tex"))
            QCOMPARE(contentsOf(user.scratch.path("paper/" + name)), contentsOf(user.scratch.path("report/" + name)));

        user.clickRow("batchTable", 4, true);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.state().document().name + ".dd", table->index(4, 1).data().toString());
        QCOMPARE(user.result().energy, table->index(4, 4).data(Qt::UserRole).toDouble());
    }
};

QTEST_MAIN(TasksTest)
#include "tasks_test.moc"
