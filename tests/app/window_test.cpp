#include "core/support/random.h"
#include "tests/support/window_driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/theme.h"

#include <QAbstractItemModelTester>
#include <QDropEvent>
#include <QMimeData>
#include <QTableView>
#include <malloc.h>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// Starts a search that toulbar2 would be at for hours.
void startEndlessRun(const WindowDriver& user)
{
    runTightrope({"generate", "glass", user.scratch.path("glass.h5"), "--size", "2500", "--labels", "4"});
    user.openFile(user.scratch.path("glass.h5"));
    QTRY_COMPARE_WITH_TIMEOUT(user.state().document().name, "glass", 60'000);
    user.choose("method", "direct");
    user.choose("exact", "toulbar2");
    user.press("run");
    QTRY_VERIFY_WITH_TIMEOUT(!toulbar2Processes().empty(), 60'000);
}

double heapMegabytes()
{
    return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd) / 1e6;
}

} // namespace

class WindowTest : public QObject
{
    Q_OBJECT

private slots:
    void openRunPauseStepStopAndRunAgain()
    {
        const WindowDriver user;
        user.openFile(samplePath("worm.dd.xz"));
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("status"), "Ready");
        user.press("slow");
        user.press("run");
        QTRY_VERIFY_WITH_TIMEOUT(user.state().frameCount() > 1, 60'000);
        user.press("pause");
        QCOMPARE(user.text("status"), "Paused");
        QTest::qWait(1000);
        const int held = user.state().frameCount();
        QTest::qWait(300);
        QCOMPARE(user.state().frameCount(), held);
        user.key(Qt::Key_F10);
        QTRY_COMPARE_WITH_TIMEOUT(user.state().frameCount(), held + 1, 60'000);
        QTest::qWait(300);
        QCOMPARE(user.state().frameCount(), held + 1);

        user.press("stop");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("status"), "Stopped");
        const double stoppedBound = user.result().lowerBound;
        const double stoppedEnergy = user.result().energy;
        user.press("slow");
        user.key(Qt::Key_F5);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("status"), "Optimal");
        QCOMPARE(user.result().energy,
                 runTightrope({"solve", samplePath("worm.dd.xz"), "--json"}).json()["energy"].toDouble());
        QVERIFY(stoppedBound <= user.result().energy && stoppedEnergy >= user.result().energy);
        QVERIFY(user.pixelsOfColour(theme::easy) > user.pixelsOfColour(theme::hard)
                && user.pixelsOfColour(theme::hard) > 500);
    }

    void openingOrClosingInMidRunLeavesNothing()
    {
        const Scratch temporaries;
        WindowDriver user;
        const QByteArray usual = qgetenv("TMPDIR");
        qputenv("TMPDIR", temporaries.path().toUtf8());
        startEndlessRun(user);
        user.openFile(samplePath("triangle.uai"));
        QVERIFY(user.waitUntilIdle());
        QVERIFY(user.state().document().name == "triangle" && !user.state().run());
        QTRY_VERIFY(childProcesses().empty());

        startEndlessRun(user);
        user.key(Qt::Key_Q, Qt::ControlModifier);
        QVERIFY(!user.window->isVisible());
        user.window = nullptr;
        qputenv("TMPDIR", usual);
        QVERIFY(childProcesses().empty() && temporaries.entries().empty());
    }

    void errorsLeaveTheOpenModelAsItWas()
    {
        const WindowDriver user;
        user.session().open({samplePath("chain.uai").toStdString()}, true);
        QVERIFY(user.waitUntilIdle());
        user.scratch.write("<b>bad.uai", "MARKOV\n2\n2 x");
        user.openFile(user.scratch.path("<b>bad.uai"));
        VERIFY_CONTAINS(user.dismissError(), "<b>bad.uai: line 3");
        user.type("time-limit", "soon");
        user.press("run");
        VERIFY_CONTAINS(user.dismissError(), "\"Time limit\" takes a number");
        QVERIFY(user.state().document().name == "chain" && user.result().status == Status::Optimal);
    }

    void aFailedSaveIsHeardThoughAnotherHasBegun()
    {
        const WindowDriver user;
        user.session().open({samplePath("chain.uai").toStdString()}, true);
        QVERIFY(user.waitUntilIdle());
        user.session().files.saveLabeling(user.scratch.path("absent/labels"));
        user.session().files.saveRun(user.scratch.path("run.h5"));
        QVERIFY(user.waitUntilIdle());
        VERIFY_CONTAINS(user.dismissError(), "absent/labels: cannot be written");

        runProgram("/usr/bin/python3", {"-c", "import h5py; h5py.File('run.h5', 'r+')['result/labeling'][0] ^= 1"},
                   user.scratch.path());
        user.openFile(user.scratch.path("run.h5"));
        VERIFY_CONTAINS(user.dismissError(), "changed or damaged");
    }

    void aDroppedFileCanBeReadAnotherWayAndGivenCoordinates()
    {
        const WindowDriver user;
        QLocale::setDefault(QLocale::German);
        user.scratch.write("costs.uai", "MARKOV 2 2 2 1 2 0 1 4 0 2.5 3 0");
        QMimeData data;
        data.setUrls({QUrl::fromLocalFile(user.scratch.path("costs.uai"))});
        QDragEnterEvent enter({600, 400}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QDropEvent drop({600, 400}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QCoreApplication::sendEvent(user.window.get(), &enter);
        QCoreApplication::sendEvent(user.window.get(), &drop);
        QVERIFY(user.waitUntilIdle());
        VERIFY_CONTAINS(user.text("fileWarnings"), "look like energies");
        user.choose("values", "Entries are energies");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.state().document().model().energy(Labeling{0, 1}), 2.5);

        user.scratch.write("points.csv", "x;y\n0,5;1\n2;3\n");
        user.press("coordinates");
        user.answerFileDialog(user.scratch.path("points.csv"));
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.state().document().scene->positions[0], QPointF(0.5, 1));
        QLocale::setDefault(QLocale::c());
    }

    void theGraphZoomsPansAndFindsByName()
    {
        const WindowDriver user;
        user.session().open({samplePath("roster.cfn.xz").toStdString()}, true);
        QVERIFY(user.waitUntilIdle());
        auto* graph = user.find<GraphView>("graph");
        user.type("findNode", "day9");
        QTest::keyClick(user.find("findNode"), Qt::Key_Return);
        QVERIFY(user.state().selection().node == 8 && graph->viewport().zoom > 1);
        const QPoint before = graph->pixelOf(8);
        QTest::mousePress(graph, Qt::LeftButton, {}, {30, 30});
        QTest::mouseMove(graph, {70, 50});
        QTest::mouseRelease(graph, Qt::LeftButton, {}, {70, 50});
        QVERIFY((graph->pixelOf(8) - before - QPoint(40, 20)).manhattanLength() <= 2);
        user.key(Qt::Key_0, Qt::ControlModifier);
        QCOMPARE(graph->viewport().zoom, 1);
    }

    void hundredsOfRandomActionsDoNoHarm()
    {
        WindowDriver user;
        const QStringList files{"worm.dd.xz", "stereo.h5", "protein.LG.xz", "roster.cfn.xz", "triangle.uai"};
        const QStringList actions{"run",     "run",  "pause",  "step",      "step",   "stop",     "slow",
                                  "compare", "undo", "zoomIn", "algorithm", "answer", "tightness"};
        Random random(1);
        std::vector<double> heaps;
        for (int half = 0; half < 2; ++half) {
            const QAbstractItemModelTester tester(user.find<QTableView>("rounds")->model());
            for (int action = 0; action < 300; ++action) {
                const int kind = random.below(16);
                const int nodes = sizeOf(user.state().replay().hard());
                if (kind == 0)
                    user.session().open({samplePath(files[random.below(sizeOf(files))]).toStdString()},
                                        random.chance(0.7));
                else if (kind == 1 && random.chance(0.3))
                    user.session().openLesson(lessons()[random.below(sizeOf(lessons()))]);
                else if (kind == 2 && user.state().run())
                    user.dragTimelineTo(random.below(user.state().frameCount()));
                else if (kind == 3 && nodes > 0)
                    user.clickNode(random.below(nodes));
                else if (kind == 4 && nodes > 0)
                    user.session().control.tryFixing({random.below(nodes), 0, random.chance(0.5)});
                else if (kind == 5)
                    user.choose("method", std::array{"auto", "dclp", "clp", "popt", "lp"}[random.below(5)]);
                else if (kind == 6)
                    user.state().setColouring(static_cast<Colouring>(random.below(8)));
                else if (kind == 7 && nodes > 0)
                    user.state().askForWeights(
                        withWeight({}, {user.state().document().scene->terms.at(0), 0.5 * (1 + random.below(3))}));
                else if (kind == 8 && nodes > 0 && random.chance(0.3))
                    user.session().weights.sweep(user.state().document().scene->terms.at(0), {});
                else if (kind == 9)
                    user.session().control.tryMend({.addsConstraints = true, .findsMore = true});
                else
                    user.press(actions[random.below(sizeOf(actions))]);
                QTest::qWait(random.below(30));
            }
            user.restart();
            QVERIFY(childProcesses().empty());
            heaps.push_back(heapMegabytes());
        }
        QVERIFY2(heaps[1] < heaps[0] + 10, qPrintable(QString("%1 MB, then %2 MB").arg(heaps[0]).arg(heaps[1])));
    }

    void theProgramSavesAScreenshot()
    {
        const Scratch scratch;
        const ProgramRun run = runProgram(BINARY_DIR "/bin/tightrope-gui",
                                          {samplePath("segmentation.h5"), "--solve", "--method", "dclp", "--workspace",
                                           "answer", "--screenshot", scratch.path("window.png"), "--output",
                                           scratch.path("labels"), "--save-run", scratch.path("run.h5")});
        QVERIFY(run.exitCode == 0 && run.output.startsWith("optimal"));
        QCOMPARE(QImage(scratch.path("window.png")).size(), QSize(1280, 800));
        QCOMPARE(scratch.entries(), (QStringList{"labels", "run.h5", "window.png"}));
        QCOMPARE(runProgram(BINARY_DIR "/bin/tightrope-gui", {"absent.uai", "--screenshot", scratch.path("none.png")})
                     .exitCode,
                 2);
    }
};

QTEST_MAIN(WindowTest)
#include "window_test.moc"
