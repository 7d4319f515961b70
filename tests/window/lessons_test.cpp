// Each lesson's task, done with the keyboard alone, in both themes.
#include "core/analysis/local_costs.h"
#include "tests/support/window_driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/panels/search_tree.h"
#include "widgets/theme.h"

#include <QApplication>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

struct Student : WindowDriver {
    explicit Student(const QString& lesson)
        : m_lesson(lesson)
    {
        QFETCH_GLOBAL(const bool, isDark);
        theme::apply(isDark);
        key(Qt::Key_1, Qt::ControlModifier);
        for (int presses = 0; presses < 40 && QApplication::focusWidget() != find(lesson); ++presses)
            key(Qt::Key_Tab);
        key(Qt::Key_Space);
        QTRY_VERIFY_WITH_TIMEOUT(session().lesson.current(), 60'000);
        QTRY_VERIFY_WITH_TIMEOUT(
            !session().lesson.current()->rival || (session().control.isPaused() && state().frameCount() > 1), 60'000);
    }

    void step() const
    {
        const int frames = state().frameCount();
        key(Qt::Key_F10);
        QTRY_VERIFY_WITH_TIMEOUT(state().frameCount() > frames, 60'000);
    }
    void run() const
    {
        key(Qt::Key_F5);
        QVERIFY(waitUntilIdle());
    }
    void setCost(const QString& node, int label, const QString& cost) const
    {
        findNode(node);
        key(Qt::Key_F2);
        key(label == 0 ? Qt::Key_Left : Qt::Key_Right);
        typeKeys(cost);
        key(Qt::Key_Return);
        QVERIFY(waitUntilIdle());
    }
    bool isDone() const { return session().lesson.isTaskDone() && text("task").contains("Done."); }
    void look(const QString& instant = {}) const
    {
        capture("lesson-" + m_lesson + instant + (theme::isDark() ? "-dark" : ""));
    }
    CostDiagram diagram() const { return CostDiagram::of(state(), find<GraphView>("graph")->projection()).value(); }

private:
    QString m_lesson;
};

/// All costs of a diagram that has every label, by scope.
std::map<std::vector<int>, std::vector<double>> numbersOf(const CostDiagram& diagram)
{
    std::map<std::vector<int>, std::vector<double>> numbers;
    for (const CostDiagram::Box& box : diagram.boxes)
        for (const CostDiagram::Dot& dot : box.dots)
            numbers[{box.node}].push_back(dot.cost);
    for (const CostDiagram::Bundle& bundle : diagram.bundles)
        for (const CostDiagram::Line& line : bundle.lines)
            numbers[bundle.scope].push_back(line.cost);
    return numbers;
}

} // namespace

class LessonsTest : public QObject
{
    Q_OBJECT

private slots:
    void initTestCase_data()
    {
        QTest::addColumn<bool>("isDark");
        QTest::newRow("light") << false;
        QTest::newRow("dark") << true;
    }

    void theChainGoesMessageByMessage()
    {
        const Student user("chain");
        const Model& model = user.state().document().model();
        user.window->screenshot();
        auto before = numbersOf(user.diagram());
        for (const int node : {0, 1, 2, 3, 3, 2, 1, 0}) {
            user.step();
            const NodeUpdate& update = *user.state().frame().update;
            QCOMPARE(update.node, node);
            const auto drawn = numbersOf(user.diagram());
            QCOMPARE(sizeOf(drawn), 7);
            double bound = 0;
            for (const auto& [scope, costs] : drawn) {
                QCOMPARE(costs, reparametrizedCosts(*user.state().frame().costs, scope));
                bound += scope.size() == 1 ? std::ranges::min(costs) : 0;
            }
            QCOMPARE(update.bound + 1, bound + 1);
            // The arrows account for all that has happened to the node's dots.
            for (const NodeUpdate::Transfer& transfer : update.transfers)
                for (const Label label : {0, 1})
                    before[{node}][label] += (transfer.isInward ? 1 : -1) * transfer.amounts[label];
            QCOMPARE(before[{node}], drawn.at({node}));
            Labeling labeling(model.variableCount());
            do {
                double energy = 0;
                for (const auto& [scope, costs] : drawn)
                    energy +=
                        costs[scope.size() == 1 ? labeling[scope[0]] : 2 * labeling[scope[0]] + labeling[scope[1]]];
                QCOMPARE(energy, model.energy(labeling));
            } while (nextTuple(labeling, model.labelCounts()));
            before = drawn;
            if (user.state().frameCount() == 3) {
                VERIFY_CONTAINS(user.text("sentence"),
                                "node q takes (0, 3) from its edge with p, and hands (0, 1) to its edge with r");
                user.look("-message");
            }
        }
    }

    void aTieIsMade()
    {
        const Student user("chain");
        user.run();
        QVERIFY(user.result().hardNodes == 0 && !user.isDone());
        user.setCost("p", 0, "0.5");
        QVERIFY(!user.isDone());
        user.setCost("p", 0, "1");
        QVERIFY(user.isDone());
        user.look();
        user.key(Qt::Key_N, Qt::AltModifier);
        user.answerQuestion("Discard");
        QTRY_VERIFY(user.state().document().name == "triangle" && !user.isDone() && !user.state().showsFineSteps());
    }

    void theTriangleIsMadeTight()
    {
        const Student user("triangle");
        user.run();
        user.key(Qt::Key_3, Qt::AltModifier);
        QVERIFY(user.text("verdict") == "The LP is loose" && !user.isDone());
        const CostDiagram diagram = user.diagram();
        QCOMPARE(sizeOf(diagram.bundles), 3);
        for (const CostDiagram::Bundle& bundle : diagram.bundles)
            QCOMPARE(std::ranges::count_if(bundle.lines,
                                           [](const auto& line) { return std::abs(line.weight - 0.5) < 1e-6; }),
                     2);
        user.look();
        user.setCost("p", 1, "9");
        QVERIFY(user.text("verdict") == "The LP is tight" && user.isDone());
    }

    void theNextNodeToJoinIsFound()
    {
        const Student user("growth");
        for (int steps = 0; steps < 30 && user.state().frame().violations.empty(); ++steps)
            user.step();
        const std::vector<int> edge = user.state().frame().violations.at(0);
        const int inB = user.state().replay().hard()[edge[0]] ? 0 : 1;
        user.findNode(user.state().document().nodeName(edge[inB]));
        QVERIFY(!user.isDone());
        user.findNode(user.state().document().nodeName(edge[1 - inB]));
        QVERIFY(user.isDone() && !user.diagram().bundles.empty());
        user.look();
        user.run();
        QVERIFY(user.result().partition[edge[1 - inB]] && user.result().hardNodes < 7);
    }

    void aBoundaryEdgeIsFound()
    {
        const Student user("overlap");
        user.run();
        QVERIFY(user.result().hardNodes == 3 && user.session().pinned.run()->result->hardNodes == 7);
        user.findNode("s");
        QVERIFY(!user.isDone());
        for (int presses = 0; presses < 6 && QApplication::focusWidget() != user.find("factors"); ++presses)
            user.key(Qt::Key_Tab);
        user.key(Qt::Key_Down);
        QVERIFY(user.isDone() && !user.diagram().bundles.empty());
        user.look();
    }

    void aSparedNodeIsFound()
    {
        const Student user("post-processing");
        user.run();
        const Flags& above = user.session().pinned.run()->result->partition;
        QVERIFY(user.result().hardNodes < sizeOf(flaggedIndices(above)));
        for (int node = 0; node < sizeOf(above) && !user.isDone(); ++node) {
            user.findNode(user.state().document().nodeName(node));
            QCOMPARE(user.isDone(), above[node] && !user.result().partition[node]);
        }
        QVERIFY(user.waitUntilIdle() && user.isDone() && !user.diagram().bundles.empty());
        user.look();
    }

    void theCycleIsMended()
    {
        const Student user("mending");
        user.run();
        user.key(Qt::Key_5, Qt::AltModifier);
        QCOMPARE(QApplication::focusWidget(), user.find("findings"));
        user.key(Qt::Key_Down);
        QVERIFY(user.state().selection().cycle == 0 && !user.isDone());
        user.look();
        user.key(Qt::Key_A, Qt::AltModifier);
        QTRY_VERIFY_WITH_TIMEOUT(user.isDone(), 60'000);
        QVERIFY(user.result().rounds.empty() && user.result().energy == 2);
    }

    void cyclesLeaveAGapAmongFive()
    {
        const Student user("five");
        user.run();
        user.key(Qt::Key_3, Qt::AltModifier);
        VERIFY_CONTAINS(user.text("sentence"), "No few cycles are to blame");
        QVERIFY(!user.isDone() && user.result().energy == 24);
        user.key(Qt::Key_L, Qt::AltModifier);
        QTRY_VERIFY_WITH_TIMEOUT(user.isDone(), 60'000);
        QVERIFY(user.result().lowerBound >= 20 && user.result().lowerBound < 22);
        user.look();
    }

    void theBestBranchIsFound()
    {
        const Student user("branching");
        user.run();
        user.key(Qt::Key_8, Qt::AltModifier);
        for (int presses = 0; presses < 20 && !user.isDone(); ++presses)
            user.key(Qt::Key_Up);
        QVERIFY(user.isDone());
        VERIFY_CONTAINS(user.text("sentence"), "a labeling of 7 meets it");
        const auto [node, label] = user.state().frame().branch->path.back();
        QVERIFY(user.diagram().boxes[node].dots[1 - label].isRuledOut);
        user.look();

        const auto atTheLeaf = numbersOf(user.diagram());
        const SearchTree::Item root = user.find<SearchTree>("searchTree")->items().at(0);
        QTest::mouseClick(user.find("branches"), Qt::LeftButton, {}, root.box.center());
        VERIFY_CONTAINS(user.text("sentence"), "At the root");
        QVERIFY(numbersOf(user.diagram()) != atTheLeaf);
        user.key(Qt::Key_F11);
        QVERIFY(user.find("searchTree")->isVisible()
                && user.find("searchTree")->font().pointSizeF() > 1.4 * user.window->font().pointSizeF());
        user.look("-presented");
        user.key(Qt::Key_F11);
        user.session().saveFilm(user.scratch.path("film.png"), false);
        QVERIFY(user.waitUntilIdle());
        const QImage last(user.scratch.path(user.scratch.entries().filter("film-").constLast()));

        QVERIFY(pixelsOf(last.copy(0, last.height() - 220, last.width(), 220), theme::canvas())
                < 0.97 * 220 * last.width());
        if (const QString folder = qEnvironmentVariable("TIGHTROPE_SCREENSHOTS"); !folder.isEmpty())
            last.save(folder + "/film.png");
        user.session().files.saveRun(user.scratch.path("run.h5"));
        QVERIFY(user.waitUntilIdle());
        user.openFile(user.scratch.path("run.h5"));
        QVERIFY(user.waitUntilIdle());
        QVERIFY(!user.session().lesson.current() && user.state().replay().labeling() == user.result().labeling);
        QVERIFY(user.find("boundsPlot")->isVisible() && !user.find("Lesson")->isVisible());
    }
};

QTEST_MAIN(LessonsTest)
#include "lessons_test.moc"
