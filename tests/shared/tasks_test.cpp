// The tasks of the user guide that need real data.
#include "tests/support/window_driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/pages/new_model_dialog.h"
#include "widgets/theme.h"

#include <QTabWidget>

using namespace tightrope;
using namespace tightrope::testing;

class TasksTest : public QObject
{
    Q_OBJECT

private slots:
    void initTestCase() { SKIP_WITHOUT_SHARED(); }

    void compareTwoMethodsOnAWormAndExportTheFigure()
    {
        const WindowDriver user;
        user.openFile(sharedPath("models/worms/worm02.dd.xz"));
        QVERIFY(user.waitUntilIdle());
        user.choose("boundary", "push");
        user.type("lp-iterations", "150");
        user.choose("method", "clp");
        user.press("run");
        QTRY_VERIFY_WITH_TIMEOUT(user.session().hasResult(), 1'000'000);
        const Result overlapping = user.result();
        user.press("compare");
        user.choose("method", "dclp");
        user.press("run");
        QVERIFY(user.waitUntilIdle());
        QVERIFY(std::abs(overlapping.energy + 50354.388) < 1e-4 && std::abs(user.result().energy + 50354.388) < 1e-4);
        QVERIFY(user.find("pinnedGraph")->isVisible() && 2 * user.result().hardNodes < overlapping.hardNodes);
        user.capture("compare");
        user.press("zoomIn");
        QCOMPARE(user.find<GraphView>("pinnedGraph")->viewport().zoom, 1.5);
        user.press("fit");
        for (const QString name : {"figure.pdf", "figure.svg"}) {
            user.key(Qt::Key_E, Qt::ControlModifier);
            user.answerFileDialog(user.scratch.path(name));
        }
        QVERIFY(contentsOf(user.scratch.path("figure.pdf")).startsWith("%PDF"));
        QVERIFY(contentsOf(user.scratch.path("figure.svg")).count("<circle") >= 2 * 558);
    }

    void buildAStereoModelAndExportItsHardestRegion()
    {
        const WindowDriver user;
        user.key(Qt::Key_N, Qt::ControlModifier);
        auto* dialog = user.window->findChild<NewModelDialog*>();
        dialog->findChild<QTabWidget*>()->setCurrentIndex(2);
        user.type("leftPicture", sharedPath("pictures/tsukuba-imL.png"));
        user.type("rightPicture", sharedPath("pictures/tsukuba-imR.png"));
        QTest::keyClick(dialog, Qt::Key_Return);
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("energy"), "energy 369218");
        QVERIFY(user.pixelsOfColour(theme::hard) > 100);
        user.press("answer");
        QVERIFY(user.find("overlay")->isVisible() && user.pixelsOfColour(theme::ramp(5.0 / 15)) < 1000);
        user.capture("stereo");
        QTest::keyClick(user.find("overlay"), Qt::Key_End);
        QVERIFY(user.pixelsOfColour(theme::ramp(5.0 / 15)) > 10'000);

        user.clickFinding({.region = 0});
        QVERIFY(user.find<GraphView>("graph")->viewport().zoom > 2);
        QVERIFY(user.state().explanation()->regions[0].cause != Cause::Undecided);
        user.capture("region");
        user.press("exportRegion");
        user.answerFileDialog(user.scratch.path("region"));
        QVERIFY(user.waitUntilIdle());
        const QJsonObject alone = runTightrope({"solve", user.scratch.path("region.h5"), "--json"}).json();
        QVERIFY(alone["status"] == "optimal" && alone["energy"] == 369218 && alone["variables"].toInt() < 500);
    }
};

QTEST_MAIN(TasksTest)
#include "tasks_test.moc"
