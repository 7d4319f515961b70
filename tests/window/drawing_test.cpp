// Building a model by hand.
#include "core/model/editing.h"
#include "tests/support/oracles.h"
#include "tests/support/window_driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/theme.h"

#include <QAction>
#include <QSpinBox>
#include <QStandardPaths>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

struct Artist : WindowDriver {
    Artist()
    {
        press("samples");
        click("drawYourOwn");
        QVERIFY(waitUntilIdle());
        window->screenshot();
    }

    GraphView* graph() const { return find<GraphView>("graph"); }
    const Model& model() const { return state().document().model(); }
    void addNode(QPoint pixel) const { QTest::mouseDClick(graph(), Qt::LeftButton, {}, pixel); }
    void drag(int node, QPoint to) const
    {
        QTest::mousePress(graph(), Qt::LeftButton, {}, graph()->pixelOf(node));
        QTest::mouseMove(graph(), to);
        QTest::mouseRelease(graph(), Qt::LeftButton, {}, to);
    }
    void join(int first, int second) const { drag(first, graph()->pixelOf(second)); }
    void enter(const QString& field, const QString& text) const
    {
        type(field, text);
        QTest::keyClick(find(field), Qt::Key_Return);
    }
};

} // namespace

class DrawingTest : public QObject
{
    Q_OBJECT

private slots:
    void aFrustratedSquareInTenActions_data()
    {
        QTest::addColumn<bool>("isDark");
        QTest::newRow("light") << false;
        QTest::newRow("dark") << true;
    }

    void aFrustratedSquareInTenActions()
    {
        QFETCH(const bool, isDark);
        const QString shade = isDark ? "-dark" : "";
        Artist user;
        theme::apply(isDark);
        user.capture("canvas" + shade);
        const std::array corners{QPoint(220, 110), QPoint(480, 110), QPoint(480, 370), QPoint(220, 370)};
        for (const QPoint corner : corners)
            user.addNode(corner);
        for (int node = 0; node < 4; ++node)
            user.join(node, (node + 1) % 4);
        user.click("tableDifferent");
        QVERIFY(user.waitUntilIdle());
        for (int node = 0; node < 4; ++node)
            QVERIFY((user.graph()->pixelOf(node) - corners[node]).manhattanLength() <= 2);
        VERIFY_CONTAINS(user.text("summary"), "It is loose");
        QCOMPARE(user.result().energy, usualWeight);
        user.capture("drawing" + shade);
        user.clickFinding({.region = 0});
        VERIFY_CONTAINS(user.text("cause"), "Node p: 0.5 of label 0, 0.5 of label 1");
        user.clickFinding({.region = 0, .cycle = 0});
        QCOMPARE(sizeOf(user.state().explanation()->frustration.cycles.at(user.state().selection().cycle).nodes), 4);
        user.capture("drawing-cycle" + shade);

        const auto square = user.state().document().file;
        for (int edits = 0; edits < 9; ++edits)
            user.key(Qt::Key_Z, Qt::ControlModifier);
        QVERIFY(user.waitUntilIdle());
        QVERIFY(user.model().variableCount() == 0 && !user.find<QAction>("undo")->isEnabled());
        for (int edits = 0; edits < 9; ++edits)
            user.key(Qt::Key_Z, Qt::ControlModifier | Qt::ShiftModifier);
        QVERIFY(user.waitUntilIdle());
        QVERIFY(user.state().document().file == square && user.text("verdict") == "The LP is loose");

        const std::vector<QPointF> positions = user.state().document().scene->positions;
        user.key(Qt::Key_Q, Qt::ControlModifier);
        user.answerQuestion("Save");
        user.answerFileDialog(user.scratch.path("square"));
        QTRY_VERIFY(!user.window->isVisible());
        user.restart();
        user.session().open({user.scratch.file("square.cfn")}, true);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.state().document().scene->positions, positions);
        QVERIFY(user.model().variableName(3) == "s" && user.result().energy == usualWeight
                && user.find("boundsPlot")->isVisible());
        if (const QString toulbar2 = QStandardPaths::findExecutable("toulbar2"); !toulbar2.isEmpty())
            VERIFY_CONTAINS(runProgram(toulbar2, {user.scratch.path("square.cfn")}).output, "Optimum: 2 ");
    }

    void nodesAreMovedRenamedResizedAndDeleted()
    {
        const Artist user;
        for (int presses = 0; presses < 3; ++presses)
            user.key(Qt::Key_Insert);
        QTest::keyClick(user.find("joinTo"), Qt::Key_Down);
        user.join(1, 2);
        user.enter("typedCosts", "1 2; inf, 4");
        QCOMPARE(originalCosts(user.model(), {1, 2}), (std::vector<double>{1, 2, forbidden, 4}));
        user.enter("typedCosts", "1 2 3");
        VERIFY_CONTAINS(user.dismissError(), "needs 4 costs, not 3");

        user.drag(2, {300, 400});
        QVERIFY((user.graph()->pixelOf(2) - QPoint(300, 400)).manhattanLength() < 25);
        user.enter("nodeName", "p");
        VERIFY_CONTAINS(user.dismissError(), "another node is called p");
        user.enter("nodeName", "rain");
        QTest::keyClick(user.find("labelCount"), Qt::Key_Up);
        QVERIFY(user.model().variableName(2) == "rain" && user.model().labelCount(2) == 3);
        QCOMPARE(originalCosts(user.model(), {0, 2}), (std::vector<double>{0, 2, 2, 2, 0, 2}));
        QCOMPARE(originalCosts(user.model(), {1, 2}), (std::vector<double>{1, 2, 0, forbidden, 4, 0}));
        user.click("tableRandom");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.result().energy, bruteForce(user.model()).energy);
        user.capture("drawing-node");

        user.clickNode(0);
        user.find("graph")->setFocus();
        user.key(Qt::Key_Delete);
        QVERIFY(user.model().variableCount() == 2 && user.model().variableName(1) == "rain");
        QCOMPARE(originalCosts(user.model(), {0, 1})[4], 4.0);
        user.join(1, 0);
        user.click("deleteButton");
        QCOMPARE(findFactor(user.model(), std::array{0, 1}), -1);
    }

    void anEdgeGrowsIntoAFactorOnThreeNodes()
    {
        const Artist user;
        for (const QPoint place : {QPoint(200, 100), QPoint(400, 100), QPoint(300, 300)})
            user.addNode(place);
        user.join(0, 1);
        QTest::keyClick(user.find("joinTo"), Qt::Key_Down);
        QVERIFY(findFactor(user.model(), std::array{0, 1, 2}) >= 0);
        user.enter("typedCosts", "9 8 7 6 5 4 -30 2");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.result().labeling, (Labeling{1, 1, 0}));
        user.capture("drawing-triple");
    }

    void halfTypedFieldsDoNoHarm()
    {
        const Artist user;
        user.addNode({200, 200});
        user.find<QSpinBox>("labelCount")->setFocus();
        user.find<QSpinBox>("labelCount")->selectAll();
        user.typeKeys("5");
        user.press("addNode");
        QCOMPARE(user.model().labelCounts(), (std::vector{2, 2}));
        user.session().edits.noteSaved(user.state().document().file);
        user.find("nodeName")->setFocus();
        user.typeKeys("x");
        user.press("newDrawing");
        QVERIFY(user.waitUntilIdle() && user.model().variableCount() == 0);
    }

    void aWideFactorIsDeletedWithoutItsTable()
    {
        Model model;
        while (model.variableCount() < 60)
            model.addVariable(2);
        model.addFactor({model.labelCounts(), SparseCosts()}, indicesBelow(60));
        QCOMPARE(withCosts(model, indicesBelow(60), {}).factorCount(), 0);
    }

    void aReopenedFileKeepsItsForbiddenPairsWhenCostsGrow()
    {
        const Artist user;
        user.addNode({200, 200});
        user.addNode({400, 200});
        user.join(0, 1);
        user.enter("typedCosts", "inf 1 1 inf");
        user.session().files.saveModel(user.scratch.path("pair.cfn"), {});
        QVERIFY(user.waitUntilIdle());
        user.openFile(user.scratch.path("pair.cfn"));
        QVERIFY(user.waitUntilIdle() && !user.state().isDrawing());
        user.key(Qt::Key_D, Qt::ControlModifier);
        user.join(0, 1);
        user.clickNode(0);
        user.enter("typedCosts", "500 600");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.result().energy, 501.0);
        QCOMPARE(user.model().energy(Labeling{0, 0}), forbidden);
    }
};

QTEST_MAIN(DrawingTest)
#include "drawing_test.moc"
