// Bayesian networks, and files whose format has to be asked for.
#include "tests/support/oracles.h"
#include "tests/support/window_driver.h"
#include "widgets/panels/cost_view.h"
#include "widgets/theme.h"

#include <QInputDialog>
#include <QMenu>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// The first row takes the observation back.
void observe(const WindowDriver& user, const std::string& node, int row)
{
    user.clickNode(user.state().document().model().findVariable(node));
    auto* menu = user.window->findChildren<QMenu*>("evidenceMenu").constLast();
    QVERIFY(menu->isVisible());
    QTest::mouseClick(menu, Qt::LeftButton, {}, menu->actionGeometry(menu->actions().at(row)).center());
    QVERIFY(user.waitUntilIdle());
}

} // namespace

class NetworksTest : public QObject
{
    Q_OBJECT

private slots:
    void aClickObservesANode()
    {
        const WindowDriver user;
        user.press("samples");
        user.click("sample-garden");
        QVERIFY(user.waitUntilIdle());
        const Document document = user.state().document();
        const Model& model = document.model();
        for (int factor = 0; factor < model.factorCount(); ++factor)
            for (const QLineF& arrow : document.scene->linesOf(model.scope(factor)))
                QVERIFY(arrow.dy() > 0);
        const auto stateOf = [&](const char* node) {
            return model.labelName(model.findVariable(node), user.result().labeling[model.findVariable(node)]);
        };
        user.press("answer");
        observe(user, "Leaves", 2);
        QCOMPARE(stateOf("Soil"), "dry");
        observe(user, "Mushrooms", 1);
        QCOMPARE(stateOf("RootRot"), "yes");
        QCOMPARE(user.result().energy,
                 bruteForce(model, {model.parseFixing("Leaves=wilting"), model.parseFixing("Mushrooms=yes")}).energy);
        QVERIFY(std::ranges::count(user.state().run()->moved, model.findVariable("RootRot")) == 1
                && user.pixelsOfColour(theme::good) > 50);
        VERIFY_CONTAINS(user.text("energy"), "probability");
        const CostView::Costs& shown = user.find<CostView>("originalCosts")->costs();
        QVERIFY(shown.asProbabilities
                && std::abs(std::exp(-shown.values.at(0)) + std::exp(-shown.values.at(1)) - 1) < 1e-9);
        user.capture("network");
        observe(user, "Mushrooms", 0);
        QVERIFY(stateOf("Soil") == "dry" && !user.session().edits.isUnsaved());
    }

    void theWindowAsksForAFormat()
    {
        const WindowDriver user;
        user.session().open({user.scratch.write("graph.0", "3 3\n1 2 1\n2 3 1\n1 3 1\n")}, true);
        QTRY_VERIFY_WITH_TIMEOUT(user.window->findChild<QInputDialog*>(), 60'000);
        auto* dialog = user.window->findChild<QInputDialog*>();
        dialog->setTextValue("maxcut");
        dialog->accept();
        QVERIFY(user.waitUntilIdle());
        VERIFY_CONTAINS(user.text("summary"), "Proved optimal");
        user.press("answer");
        VERIFY_CONTAINS(user.text("sentence"), "cut weight 2");
    }

    void theSudokuIsDrawnAsItsBoard()
    {
        const WindowDriver user;
        user.session().open({samplePath("sudoku.cfn").toStdString()}, true);
        // The search for its region's cause goes on for long after the verdict.
        QTRY_VERIFY_WITH_TIMEOUT(user.state().explanation() && user.state().explanation()->verdict == Verdict::Tight,
                                 60000);
        QVERIFY(user.result().status == Status::Optimal);
        VERIFY_CONTAINS(user.text("modelFacts"), "27 constraints");
        user.press("answer");
        const auto& cells = user.state().document().scene->positions;
        QVERIFY(cells[8].y() == cells[0].y() && cells[72].x() == cells[0].x() && cells[9].y() > cells[0].y());
        user.capture("sudoku");
    }

    void realNetworksAreDrawn()
    {
        if (sharedPath().isEmpty())
            QSKIP("there are no real models to test on");
        const WindowDriver user;
        theme::apply(true);
        for (const QString name : {"alarm.net", "child.bif.gz", "munin1.bif.gz"}) {
            user.session().open({sharedPath("files/" + name).toStdString()}, true);
            QVERIFY(user.waitUntilIdle());
            QVERIFY(user.result().status == Status::Optimal && user.state().document().scene->isNetwork);
            user.capture("network-" + name.section('.', 0, 0));
        }
    }
};

QTEST_MAIN(NetworksTest)
#include "networks_test.moc"
