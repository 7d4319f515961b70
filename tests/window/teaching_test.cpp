// What a lecturer does with the window: costs on the graph, edits, slides.
#include "core/io/model_file.h"
#include "tests/support/window_driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/panels/cost_view.h"
#include "widgets/theme.h"

#include <QAction>
#include <QDir>
#include <QDockWidget>
#include <QImageReader>
#include <QLabel>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

void solveLesson(const WindowDriver& user, int index)
{
    user.session().openLesson(lessons()[index]);
    QVERIFY(user.waitUntilIdle());
    user.press("run");
    QVERIFY(user.waitUntilIdle());
}

void editFirstNode(const WindowDriver& user, const QString& cost)
{
    user.clickNode(0);
    user.window->screenshot();
    auto* costs = user.find<CostView>("originalCosts");
    QTest::mouseDClick(costs, Qt::LeftButton, {}, costs->cellOf(1).center().toPoint());
    user.type("costEditor", cost);
    QTest::keyClick(user.find("costEditor"), Qt::Key_Return);
    QVERIFY(user.waitUntilIdle());
}

std::optional<CostDiagram> diagramOf(const WindowDriver& user)
{
    return CostDiagram::of(user.state(), user.find<GraphView>("graph")->projection());
}

/// The sum of the numbers on the labeling's dots and lines.
double drawnEnergy(const CostDiagram& diagram, const Labeling& labeling)
{
    double energy = 0;
    const auto dotOf = [&](int node) { return diagram.boxes[node].dots[labeling[node]]; };
    for (const CostDiagram::Box& box : diagram.boxes)
        energy += dotOf(box.node).cost;
    for (const CostDiagram::Bundle& bundle : diagram.bundles)
        for (const CostDiagram::Line& line : bundle.lines)
            energy += line.ends == QLineF(dotOf(bundle.scope[0]).centre, dotOf(bundle.scope[1]).centre) ? line.cost : 0;
    return energy;
}

std::vector<QImage> picturesOf(const QString& path)
{
    QImageReader reader(path);
    std::vector<QImage> pictures;
    for (QImage picture; reader.read(&picture);)
        pictures.push_back(picture);
    return pictures;
}

} // namespace

class TeachingTest : public QObject
{
    Q_OBJECT

private slots:
    void everyLabelingKeepsItsEnergyInTheNumbersDrawn()
    {
        const WindowDriver user;
        for (const int lesson : {0, 1}) {
            solveLesson(user, lesson);
            const Model& model = user.state().document().model();
            for (int frame = 0; frame < user.state().frameCount(); ++frame) {
                user.state().seek(frame);
                const auto diagram = diagramOf(user);
                QVERIFY(diagram && sizeOf(diagram->boxes) == model.variableCount());
                QCOMPARE(diagram->isReparametrized, frame > 0);
                Labeling labeling(model.variableCount());
                do
                    QVERIFY(std::abs(drawnEnergy(*diagram, labeling) - model.energy(labeling)) < 1e-9);
                while (nextTuple(labeling, model.labelCounts()));
            }
            user.clickNode(1);
            QCOMPARE(user.state().selection().node, 1);
            QVERIFY(user.find("sentence")->isVisible());
            user.capture(lesson == 0 ? "costs-chain" : "costs-triangle");
        }
        user.click("showCosts");
        QVERIFY(!diagramOf(user));
    }

    void aLargeModelShowsItsCostsWhenZoomedIn()
    {
        const WindowDriver user;
        theme::apply(true);
        for (const QString name : {"worm.dd.xz", "stereo.h5"}) {
            user.solve(samplePath(name));
            QVERIFY(!diagramOf(user));
            user.state().select({40});
            emit user.state().focusRequested({40});
            for (int presses = 0; presses < 20 && !diagramOf(user); ++presses)
                user.press("zoomIn");
            user.press("zoomIn");
            const CostDiagram diagram = diagramOf(user).value();
            QVERIFY(!diagram.bundles.empty() && !diagram.boxes[0].hasAllLabels);
            for (const CostDiagram::Box& box : diagram.boxes)
                QCOMPARE(std::ranges::count(box.dots, user.result().labeling[box.node], &CostDiagram::Dot::label), 1);
            user.capture("costs-" + name.section('.', 0, 0));
        }
    }

    void editsAreUndoneAndRedone()
    {
        const WindowDriver user;
        solveLesson(user, 1);
        QVERIFY(!user.find<QAction>("undo")->isEnabled());
        editFirstNode(user, "9");
        editFirstNode(user, "-20");
        const double edited = user.result().energy;
        for (const QString verdict : {"The LP is tight", "The LP is loose"}) {
            user.press("undo");
            QVERIFY(user.waitUntilIdle());
            QCOMPARE(user.text("verdict"), verdict);
        }
        QVERIFY(!user.find<QAction>("undo")->isEnabled() && !user.session().edits.isUnsaved());
        user.press("redo");
        user.press("redo");
        QVERIFY(user.waitUntilIdle());
        QVERIFY(edited < 0 && user.result().energy == edited && !user.find<QAction>("redo")->isEnabled());
    }

    void leavingUnsavedEditsAsksFirst()
    {
        const WindowDriver user;
        solveLesson(user, 1);
        editFirstNode(user, "-20");
        const Labeling best = user.result().labeling;
        const double energy = user.result().energy;
        user.window->close();
        user.answerQuestion("Cancel");
        QVERIFY(user.window->isVisible());
        user.session().openLesson(lessons()[0]);
        user.answerQuestion("Save");
        user.answerFileDialog(user.scratch.path("mine.cfn"));
        QTRY_COMPARE(user.state().document().name, "chain");
        QCOMPARE(readModel(user.scratch.file("mine.cfn")).model.energy(best), energy);

        editFirstNode(user, "7");
        user.window->close();
        user.answerQuestion("Discard");
        QTRY_VERIFY(!user.window->isVisible());
    }

    void theWormsRunBecomesAGifAndFrames()
    {
        const WindowDriver user;
        user.solve(samplePath("worm.dd.xz"));
        user.press("export-film-bounds");
        user.answerFileDialog(user.scratch.path("worm.gif"));
        QVERIFY(user.waitUntilIdle());
        const std::vector<QImage> film = picturesOf(user.scratch.path("worm.gif"));
        QVERIFY(film.size() > 5 && QFileInfo(user.scratch.path("worm.gif")).size() < 2'000'000);
        QVERIFY(pixelsOf(film.front(), theme::hard) > pixelsOf(film.back(), theme::hard));
        QVERIFY(pixelsOf(film.back(), theme::easy) > 1000);
        QVERIFY(user.state().isFollowing());

        user.press("export-film");
        user.answerFileDialog(user.scratch.path("frame.png"));
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(QDir(user.scratch.path("")).entryList({"frame-*.png"}).size(), sizeOf(film));
        QVERIFY(QImage(user.scratch.path("frame-001.png")).height() < film[0].height());

        user.session().saveFilm(user.scratch.path("stopped.gif"), false);
        user.press("stop");
        QVERIFY(user.waitUntilIdle());
        QVERIFY(!QFile::exists(user.scratch.path("stopped.gif")));
    }

    void theProgramSavesAnAnimation()
    {
        const Scratch scratch;
        const auto animate = [&](const QString& name, const QStringList& more) {
            return runProgram(BINARY_DIR "/bin/tightrope-gui",
                              QStringList{samplePath("triangle.uai"), "--animation", scratch.path(name)} + more);
        };
        QCOMPARE(animate("run.gif", {"--solve", "--method", "dclp", "--with-bounds"}).exitCode, 0);
        QVERIFY(picturesOf(scratch.path("run.gif")).size() > 3);
        VERIFY_CONTAINS(animate("run.mp4", {"--solve"}).errors, "saved as .gif");
        VERIFY_CONTAINS(animate("none.gif", {}).errors, "--solve");
    }

    void aPresentationHidesThePanelsAndGivesThemBack()
    {
        const WindowDriver user;
        solveLesson(user, 0);
        const auto docksShown = [&] {
            return std::ranges::count_if(user.window->findChildren<QDockWidget*>(), &QWidget::isVisible);
        };
        const auto before = docksShown();
        const int height = user.find("sentence")->fontMetrics().height();
        user.key(Qt::Key_F11);
        user.window->screenshot();
        user.clickNode(2);
        QVERIFY(docksShown() == 0 && user.find("sentence")->fontMetrics().height() > 1.4 * height);
        user.capture("presentation");
        user.key(Qt::Key_F11);
        QVERIFY(docksShown() == before && user.find("sentence")->fontMetrics().height() == height);
    }

    void slowMotionHasASpeed()
    {
        const WindowDriver user;
        user.press("speed0.25");
        QCOMPARE(user.state().speed(), 0.25);
        QVERIFY(!user.find<QAction>("speed1")->isChecked());
    }
};

QTEST_MAIN(TeachingTest)
#include "teaching_test.moc"
