// Reading the answer off the window.
#include "core/analysis/model_summary.h"
#include "core/io/model_file.h"
#include "tests/support/window_driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/pages/guide_window.h"
#include "widgets/state/layout.h"
#include "widgets/state/tally.h"
#include "widgets/theme.h"

#include <QApplication>
#include <QComboBox>
#include <QInputDialog>
#include <QLineEdit>
#include <QTableView>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

const std::string twoCoins = "BAYES 2 2 2 2 1 0 2 0 1 2 0.75 0.25 4 0.5 0.5 0.125 0.875";

QString cell(const WindowDriver& user, const QString& table, int row, int column)
{
    user.window->screenshot();
    return user.find<QTableView>(table)->model()->index(row, column).data().toString();
}

} // namespace

class AnswerTest : public QObject
{
    Q_OBJECT

private slots:
    void theSolutionIsSearchedSortedSelectedAndExported()
    {
        const WindowDriver user;
        user.solve(samplePath("roster.cfn.xz"));
        user.press("answer");
        auto* table = user.find<QTableView>("solution");
        QVERIFY(table->isVisible() && table->model()->rowCount() == 56);
        VERIFY_CONTAINS(user.text("sentence"), "Optimal");
        QCOMPARE(cell(user, "solution", 8, 1), user.state().document().labelName(8, user.result().labeling[8]));
        table->sortByColumn(0, Qt::DescendingOrder);
        QCOMPARE(cell(user, "solution", 0, 0), "day56");
        user.type("solutionFilter", "DAY4");
        QCOMPARE(table->model()->rowCount(), 11);
        user.clickRow("solution", 1);
        QVERIFY(user.state().selection().node == 47 && table->isVisible());
        user.state().select({3});
        QCOMPARE(table->selectionModel()->selectedRows().value(0).data(), "day4");

        user.click("exportSolution");
        user.answerFileDialog(user.scratch.path("window"));
        QVERIFY(user.waitUntilIdle());
        runTightrope({"solve", samplePath("roster.cfn.xz"), "--output", user.scratch.path("command.csv")});
        QCOMPARE(contentsOf(user.scratch.path("window.csv")), contentsOf(user.scratch.path("command.csv")));
    }

    void evidenceIsOfferedMarkedAndKeptWithTheRun()
    {
        WindowDriver user;
        user.scratch.write("coins.uai", twoCoins);
        user.scratch.write("coins.uai.evid", "2\n1 0 1\n2 0 1 1 0\n");
        user.solve(user.scratch.path("coins.uai"));
        VERIFY_CONTAINS(user.text("evidenceNote"), "not applied");
        QVERIFY(!user.text("fileWarnings").contains("--"));
        user.click("evidenceButton");
        QTRY_VERIFY(user.window->findChild<QInputDialog*>());
        QVERIFY(!user.window->findChild<QInputDialog*>()->labelText().contains("--"));
        user.window->findChild<QInputDialog*>()->accept();
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.result().energy, -std::log(0.21875));
        user.session().files.saveRun(user.scratch.path("run.h5"));
        QVERIFY(user.waitUntilIdle());

        user.restart();
        user.solve(user.scratch.path("run.h5"));
        QCOMPARE(user.text("evidenceNote"), "Evidence sample 1 is applied: 1 node observed.");
        QCOMPARE(cell(user, "solution", 0, 2), "observed");
        user.clickNode(0);
        QCOMPARE(user.text("why"), "Observed: the evidence holds it at label 1.");
        user.click("evidenceButton");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.result().energy, -std::log(0.375));
    }

    void matchesAreDrawnAndAConflictLightsUp()
    {
        const WindowDriver user;
        user.scratch.write("m.dd",
                           "p 3 2 4 0\na 0 0 0 -1\na 1 1 0 -2\na 2 2 0 -1\na 3 2 1 -4\ni0 0 0 0\ni0 1 9 0\ni0 2 18 "
                           "0\ni1 0 9 9\ni1 1 18 9\n");
        user.solve(user.scratch.path("m.dd"));
        QCOMPARE(cell(user, "solution", 0, 1) + cell(user, "solution", 1, 1), "unmatchedr0");
        user.press("answer");
        const QImage withMatches = user.find("graph")->grab().toImage();
        user.click("showMatches");
        QVERIFY(user.find("graph")->grab().toImage() != withMatches);
        QCOMPARE(user.pixelsOfColour(theme::violated), 0);
        user.click("modelDetails");
        user.click("complete");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("status"), "Infeasible");
        QCOMPARE(user.text("cause"), "The left points 0 and 1 cannot all be matched.");
        QVERIFY(user.pixelsOfColour(theme::violated) > 500);

        Model week;
        const int rest = week.addFunction({{2, 2}, PottsCosts{forbidden, 0}});
        week.variableNames = {"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"};
        week.labelNames.assign(7, {"early", "late"});
        for (int day = 0; day < 7; ++day)
            if (week.addVariable(2) > 0)
                week.addFactor(rest, std::array{day - 1, day});
        writeModel(week, user.scratch.file("week.cfn"));
        user.session().open({.path = user.scratch.file("week.cfn"), .fixings = {"Tue=early", "Thu=late"}}, true);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("cause"), "Tue=early clashes with Thu=late, by way of Wed.");
        user.click("modelDetails");
        user.state().select({1});
        user.capture("conflict");
    }

    void nothingIsDecidedBeforeARun()
    {
        const WindowDriver user;
        user.openFile(samplePath("stereo.h5"));
        QVERIFY(user.waitUntilIdle());
        const QImage picture = user.find("graph")->grab().toImage();
        QSet<QRgb> shades;
        for (int x = picture.width() / 3; x < 2 * picture.width() / 3; ++x)
            shades << picture.pixel(x, picture.height() / 2);
        QVERIFY(shades.size() > 4 && user.pixelsOfColour(theme::easy) == 0);
    }

    void aLongSearchKeepsMovingAndCanBePaused()
    {
        const WindowDriver user;
        runTightrope({"generate", "glass", user.scratch.path("glass.h5"), "--size", "1600", "--labels", "4"});
        user.choose("method", "direct");
        user.session().open({user.scratch.file("glass.h5")}, true);
        QTRY_VERIFY_WITH_TIMEOUT(user.state().frame().kind == Frame::Kind::MidSearch, 120'000);
        const QString clock = user.text("clock");
        VERIFY_CONTAINS(clock, "steps");
        QTRY_VERIFY_WITH_TIMEOUT(user.text("clock") != clock, 60'000);
        QCOMPARE(user.state().document().model().energy(user.state().replay().labeling()), user.state().frame().upper);
        user.press("pause");
        QTest::qWait(1500);
        const QString held = user.text("clock");
        QTest::qWait(500);
        QCOMPARE(user.text("clock"), held);
    }

    void datasetsRepeatTheWarningsOfTheirRuns()
    {
        const WindowDriver user;
        user.scratch.write("set/potts.uai", "MARKOV 2 2 2 1 2 0 1 4 0 3 3 0");
        user.session().showDatasets(user.scratch.path("set"));
        user.type("resultFolder", user.scratch.path("results"));
        user.click("runBatch");
        QTRY_VERIFY_WITH_TIMEOUT(user.find("runBatch")->isEnabled() && user.text("batchNote").contains("dclp"), 60'000);
        VERIFY_CONTAINS(user.text("batchNote"),
                        "Warning: set/potts.uai (auto, clp, dclp): the entries were read as weights");
        VERIFY_CONTAINS(user.find<QTableView>("batchTable")->model()->index(0, 3).data(Qt::ToolTipRole).toString(),
                        "look like energies");
    }

    void datasetsTellTheirEvidenceAndLeaveTheOptionsAlone()
    {
        const WindowDriver user;
        user.scratch.write("set/coins.uai", twoCoins);
        user.scratch.write("set/coins.uai.evid", "1 0 1");
        user.session().showDatasets(user.scratch.path("set"));
        user.type("resultFolder", user.scratch.path("results"));
        for (const QString box : {"batch-auto", "batch-clp"})
            user.click(box);
        for (const QString applied : {"evidence not applied (coins.uai.evid)", "coins.uai.evid (1 observed)"}) {
            user.click("runBatch");
            QTRY_COMPARE_WITH_TIMEOUT(cell(user, "batchTable", 0, 8), applied, 60'000);
            QTRY_VERIFY(user.find("runBatch")->isEnabled());
            user.click("applyEvidence");
        }
        user.press("export-datasets");
        user.answerFileDialog(user.scratch.path("table"));
        const double exported =
            QString(contentsOf(user.scratch.path("table.csv"))).split('\n')[1].section(',', 4, 4).toDouble();
        QVERIFY(std::abs(exported + std::log(0.21875)) < 1e-14);

        user.clickRow("batchTable", 0, true);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.find<QComboBox>("method")->currentText(), "dclp");
        user.solve(samplePath("chain.uai"));
        QVERIFY(user.state().run()->options.method == Method::Auto
                && user.state().run()->options.timeLimit == forbidden);
    }

    void aTorusIsAGrid()
    {
        Model model;
        for (int node = 0; node < 35; ++node)
            model.addVariable(2);
        for (int node = 0; node < 35; ++node)
            for (const int other : {node / 7 * 7 + (node + 1) % 7, (node + 7) % 35})
                model.addFactor({{2, 2}, PottsCosts{0, 1}}, std::array{node, other});
        const Scene scene(model, {}, {});
        QCOMPARE(scene.gridWidth, 7);
        QCOMPARE(scene.linesOf(std::array{0, 6}).size(), 2);

        std::vector<std::vector<int>> cube(27);
        for (int node = 0; node < 27; ++node)
            for (const int stride : {1, 3, 9})
                for (const int step : {1, 2})
                    cube[node].push_back(node + ((node / stride + step) % 3 - node / stride % 3) * stride);
        QCOMPARE(layeredLayout(cube).at(13), QPointF(6, 1));
    }

    void theWindowHasManners()
    {
        const WindowDriver user;
        user.solve(samplePath("roster.cfn.xz"));
        const QSize least = user.window->minimumSizeHint();
        QVERIFY(least.width() <= 1280 && least.height() <= 680);
        user.key(Qt::Key_F, Qt::ControlModifier);
        user.type("findNode", "day9");
        for (const Qt::Key key : {Qt::Key_Return, Qt::Key_Tab, Qt::Key_Tab})
            QTest::keyClick(QApplication::focusWidget(), key);
        QCOMPARE(QApplication::focusWidget(), user.find("fixLabel"));
        user.choose("method", "clp");
        VERIFY_CONTAINS(user.text("methodHelp"), "clp: CombiLP");
        QCOMPARE(theme::number(1234567.8, 3), "1234568");
        user.press("guide");
        VERIFY_CONTAINS(user.find<GuideWindow>("guideWindow")->toPlainText(), "Compare two methods");
    }
};

QTEST_MAIN(AnswerTest)
#include "answer_test.moc"
