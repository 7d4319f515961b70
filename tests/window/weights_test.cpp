// Weights, truths and sweeps in the window, and how few clicks they take.

#include "tests/support/window_driver.h"
#include "widgets/plots/bar_list.h"

#include <QFileDialog>
#include <QJsonArray>
#include <QLabel>
#include <QLineEdit>
#include <QSlider>
#include <QTest>
#include <qcustomplot.h>

#include <cmath>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// Counts the clicks since the model was opened.
struct Clicker : WindowDriver {
    void open(const QString& path)
    {
        openFile(path);
        QVERIFY(waitUntilIdle());
        clicks = 0;
    }

    /// A toolbar button, or any other.
    void clickAndWait(const QString& name)
    {
        find<QAction>(name) ? press(name) : click(name);
        ++clicks;
        QVERIFY(waitUntilIdle());
    }

    int clicks = 0;
};

double optimumUnder(const QString& path, const QString& weight)
{
    return runTightrope({"solve", path, "--weight", weight, "--json"}).json()["energy"].toDouble();
}

void typeWeight(const WindowDriver& user, const QString& term, const QString& weight)
{
    user.type("weight-" + term, weight);
    QTest::keyClick(user.find("weight-" + term), Qt::Key_Return);
}

} // namespace

class WeightsTest : public QObject
{
    Q_OBJECT

private slots:
    void oneClickShowsWhichTermMakesAWormLoose()
    {
        SKIP_WITHOUT_SHARED();
        const QString path = sharedPath("models/worms/worm02.dd.xz");
        Clicker user;
        user.open(path);
        user.clickAndWait("tightness");
        const QJsonObject term = runTightrope({"explain", path, "--json"}).json()["terms"].toArray().at(0).toObject();
        const auto* bars = user.find<BarList>("termGaps");
        QVERIFY(bars->isVisible() && user.text("verdict") == "The LP is loose");
        QCOMPARE(bars->rows().at(0).name, term["name"].toString());
        VERIFY_CONTAINS(user.text("sentence"), "saves most in the term " + term["name"].toString());

        user.clickFinding(findingsOf(user.state()).at(0).parts.at(0).selection);
        VERIFY_CONTAINS(user.text("cause"), "right point");
        user.capture("overuse");
        user.clickAndWait("mend");
        VERIFY_CONTAINS(user.text("sentence"), "With the constraints, the bound rises");
        QCOMPARE(user.text("status"), "Optimal");
    }

    void fiveClicksLeadFromTsukubaToAPdfOfItsBestSmoothness()
    {
        SKIP_WITHOUT_SHARED();
        const QString path = sharedPath("models/stereo/tsukuba.h5");
        Clicker user;
        user.open(path);
        user.session().companions.loadPhotograph(sharedPath("pictures/tsukuba-imL.png"));
        user.clickAndWait("answer");
        user.clickAndWait("compareWithTruth");
        const auto truthAt = [&path](double weight) {
            return runTightrope({"solve", path, "--truth", sharedPath("truth/tsukuba.truth.png"), "--truth-scale", "16",
                                 "--weight", QString("pairwise=%1").arg(weight), "--json"})
                .json()["truth"]
                .toObject();
        };
        const QJsonObject expected = truthAt(1);
        VERIFY_CONTAINS(user.text("sentence"),
                        QString("%1 of %2 are wrong")
                            .arg(expected["known"].toInt() - expected["agree"].toInt())
                            .arg(expected["known"].toInt()));
        QVERIFY(user.state().colouring() == Colouring::Errors && !user.text("trueEnergy-pairwise").isEmpty());
        user.capture("errors");

        user.clickAndWait("sweep-pairwise");
        const Sweep sweep = *user.state().sweep();
        QCOMPARE(sizeOf(sweep.points), 9);
        VERIFY_CONTAINS(user.text("sweepText"), QString("Most accurate at pairwise × %1,").arg(sweep.best().weight));
        // Tied optima differ in a few pixels.
        QVERIFY(!sweep.best().isProved
                || std::abs(sweep.best().agreement - truthAt(sweep.best().weight)["accuracy"].toDouble()) < 0.003);
        user.capture("sweep");

        user.clickAndWait("saveSweep");
        QCOMPARE(QFileInfo(user.window->findChildren<QFileDialog*>().constLast()->selectedFiles().value(0)).fileName(),
                 "tsukuba-sweep.pdf");
        user.answerFileDialog(user.scratch.path("tsukuba-sweep.pdf"));
        QCOMPARE(user.clicks + 1, 5);
        const QByteArray pdf = contentsOf(user.scratch.path("tsukuba-sweep.pdf"));
        // 3.4 inches.
        QVERIFY(pdf.startsWith("%PDF") && pdf.contains("/MediaBox [0 0 245"));
    }

    void draggingAWeightNeverShowsAnOutdatedResultAsCurrent()
    {
        const QString path =
            sharedPath().isEmpty() ? samplePath("worm.dd.xz") : sharedPath("models/worms/worm02.dd.xz");
        const WindowDriver user;
        user.solve(path);
        user.press("answer");
        const ViewState& state = user.state();
        QString fault;
        const auto watch = [&] {
            const bool showsNumbers = !user.find<QLabel>("energy")->text().isEmpty()
                || user.find<QLabel>("summary")->text().contains("Proved");
            if (showsNumbers
                && weightOf(state.document().source.weights, "pairwise")
                    != user.find<QLineEdit>("weight-pairwise")->text().toDouble())
                fault = "the numbers are of another weight";
            if (state.tally().energy < forbidden
                && std::abs(state.document().model().energy(state.tally().labeling) - state.tally().energy) > 1e-6)
                fault = "the energy is not that of the labeling";
        };
        const auto watching = connect(&state, &ViewState::frameChanged, this, watch);

        auto* slider = user.find<QSlider>("slider-pairwise");
        QPoint handle = slider->rect().center();
        QTest::mousePress(slider, Qt::LeftButton, {}, handle);
        for (int move = 0; move < 12; ++move) {
            const auto file = state.document().file;
            handle.rx() -= 3;
            QMouseEvent event(QEvent::MouseMove, handle, slider->mapToGlobal(handle), Qt::NoButton, Qt::LeftButton, {});
            QCoreApplication::sendEvent(slider, &event);
            // The move has returned before any of the work is done.
            QVERIFY(state.document().file == file && state.tally().isOutdated);
            QVERIFY(user.find<QLabel>("summary")->text().contains("outdated")
                    && user.find<QLabel>("energy-pairwise")->text().isEmpty());
            if (move == 1)
                user.capture("outdated");
            if (move % 4 == 3)
                QTRY_VERIFY_WITH_TIMEOUT(!state.isReweighing() && user.session().hasResult(), 600'000);
            QTest::qWait(40);
        }
        QVERIFY(slider->isSliderDown());
        QTest::mouseRelease(slider, Qt::LeftButton, {}, handle);
        QVERIFY(user.waitUntilIdle());
        disconnect(watching);
        QCOMPARE(fault, "");
        const QString weight = user.find<QLineEdit>("weight-pairwise")->text();
        QVERIFY(weight.toDouble() < 0.5 && user.text("status") == "Optimal" && !user.session().edits.isUnsaved());
        QVERIFY(std::abs(user.result().energy - optimumUnder(path, "pairwise=" + weight)) < 1e-6);
        QVERIFY(std::abs(user.text("energy-unary").toDouble() + user.text("energy-pairwise").toDouble()
                         - user.result().energy)
                < 0.2);
    }

    void aPointOfTheSweepIsClickedAndItsRunIsSaved()
    {
        WindowDriver user;
        const QString path = user.scratch.path("worm.dd");
        runTightrope({"generate", "worm", path, "--size", "60", "--labels", "5"});
        runTightrope({"solve", path, "--weight", "pairwise=0.25", "--output", user.scratch.path("worm.truth.csv")});
        user.solve(path);
        user.press("answer");
        user.click("compareWithTruth");
        QVERIFY(user.waitUntilIdle());
        user.click("sweep-pairwise");
        QVERIFY(user.waitUntilIdle());
        VERIFY_CONTAINS(user.text("sweepText"), "Most accurate at pairwise × 0.25, with 100%");

        auto* plot = user.find<QCustomPlot>("sweepPlot");
        QTest::mouseClick(plot, Qt::LeftButton, {}, {qRound(plot->xAxis->coordToPixel(0.26)), plot->height() / 2});
        QVERIFY(user.waitUntilIdle());
        QVERIFY(user.state().sweep() && user.state().run()->comparison->verdict == "agrees");
        const double energy = optimumUnder(path, "pairwise=0.25");
        QVERIFY(std::abs(user.result().energy - energy) < 1e-9);
        user.session().files.saveRun(user.scratch.path("run.h5"));
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(runTightrope({"verify", path, user.scratch.path("run.h5")}).exitCode, 0);

        typeWeight(user, "unary", "2");
        QVERIFY(!user.state().sweep() && user.waitUntilIdle());

        user.restart();
        user.solve(user.scratch.path("run.h5"));
        user.press("answer");
        QCOMPARE(user.find<QLineEdit>("weight-pairwise")->text(), "0.25");
        typeWeight(user, "pairwise", "1");
        QVERIFY(user.waitUntilIdle());
        QVERIFY(std::abs(user.result().energy - optimumUnder(path, "pairwise=1")) < 1e-9);
    }

    void badCompanionsAndWeightsChangeNothing()
    {
        const WindowDriver user;
        user.solve(samplePath("stereo.h5"));
        user.press("answer");
        const auto run = user.state().run();
        user.scratch.write("short.txt", "1 2 3");
        user.click("loadTruth");
        user.answerFileDialog(user.scratch.path("short.txt"));
        VERIFY_CONTAINS(user.dismissError(), "short.txt");
        QImage tall(10, 90, QImage::Format_RGB32);
        tall.fill(Qt::black);
        tall.save(user.scratch.path("tall.png"));
        user.click("loadPhotograph");
        user.answerFileDialog(user.scratch.path("tall.png"));
        VERIFY_CONTAINS(user.dismissError(), "10 by 90 pixels");
        user.state().askForWeights({{"pairwise", 1e305}});
        VERIFY_CONTAINS(user.dismissError(), "weight");
        QVERIFY(user.waitUntilIdle());
        QVERIFY(user.state().run() == run && user.text("status") == "Optimal" && !user.state().document().truth);
        QCOMPARE(user.find<QLineEdit>("weight-pairwise")->text(), "1");
    }
};

QTEST_MAIN(WeightsTest)
#include "weights_test.moc"
