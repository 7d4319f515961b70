// Further labelings and margins in the window.
#include "core/run/solve.h"
#include "tests/support/window_driver.h"
#include "widgets/panels/solution_model.h"
#include "widgets/theme.h"

#include <QSpinBox>
#include <QTableView>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

void goThroughTheFiveBest(const WindowDriver& user, const QString& name)
{
    user.key(Qt::Key_7, Qt::AltModifier);
    user.find<QSpinBox>("bestCount")->setValue(5);
    user.click("listAlternatives");
    QVERIFY(user.waitUntilIdle());
    QCOMPARE(user.text("alternativesSummary"), "5 labelings, proved.");
    const Model& model = user.state().document().model();
    for (int rank = 1; rank < 5; ++rank) {
        user.clickRow("alternatives", rank);
        const Alternative& shown = *user.state().alternative();
        const double extra = model.energy(withChanges(user.result().labeling, shown.changes)) - user.result().energy;
        VERIFY_CONTAINS(user.text("sentence"),
                        QString("Labeling %1 costs %2 more").arg(rank + 1).arg(theme::number(extra, 4)));
        QVERIFY(user.pixelsOfColour(theme::cycle) > 50);
        user.capture(QString("%1-best-%2").arg(name).arg(rank + 1));
    }
}

void colourByMargin(const WindowDriver& user, const QString& name)
{
    user.press("answer");
    user.choose("colouring", "Exact margin");
    QVERIFY(user.waitUntilIdle());
    const std::vector<Margin>& margins = user.state().run()->margins;
    QVERIFY(!margins.empty() && std::ranges::all_of(margins, &Margin::isProved));
    const auto node = static_cast<int>(std::ranges::min_element(margins, {}, &Margin::lower) - margins.begin());
    user.state().select({node});
    user.clickTab("Solution");
    user.window->screenshot();
    auto* table = user.find<QTableView>("solution");
    table->sortByColumn(SolutionModel::ExactMargin, Qt::AscendingOrder);
    QVERIFY(!table->isColumnHidden(SolutionModel::ExactMargin));
    QCOMPARE(table->model()->index(0, SolutionModel::ExactMargin).data().toString(),
             theme::number(margins[node].lower, 3));
    QVERIFY(table->columnViewportPosition(SolutionModel::ExactMargin) + table->columnWidth(SolutionModel::ExactMargin)
            < table->viewport()->width());
    table->scrollToTop();
    user.capture(name + "-margins");
}

} // namespace

class MarginsTest : public QObject
{
    Q_OBJECT

private slots:
    void theWormHasAlternativesAndMargins()
    {
        const WindowDriver user;
        user.solve(samplePath("worm.dd.xz"));
        colourByMargin(user, "worm");
        goThroughTheFiveBest(user, "worm");
        user.press("run");
        QVERIFY(!user.state().alternative() && user.find<QTableView>("alternatives")->model()->rowCount() == 0);
    }

    void theInspectorNamesTheRunnerUp()
    {
        const WindowDriver user;
        user.solve(samplePath("protein.LG.xz"));
        user.clickNode(4);
        QVERIFY(user.waitUntilIdle());
        Options without;
        without.fixings = {{4, user.result().labeling[4], true}};
        const Result second = solve(user.state().document().model(), without);
        QCOMPARE(user.text("runnerUp"),
                 QString("Runner-up: label %1, which costs %2 more.")
                     .arg(second.labeling[4])
                     .arg(theme::number(second.energy - user.result().energy, 4)));
    }

    void stopKeepsWhatIsKnown()
    {
        const WindowDriver user;
        user.solve(samplePath("stereo.h5"));
        user.press("answer");
        user.click("findMargins");
        user.press("stop");
        QVERIFY(user.waitUntilIdle());
        const std::vector<Margin>& margins = user.state().run()->margins;
        QVERIFY(!margins.empty() && !std::ranges::all_of(margins, &Margin::isProved));
    }

    void aRealWormHasThemToo()
    {
        if (sharedPath().isEmpty())
            QSKIP("there are no real models to test on");
        const WindowDriver user;
        user.solve(sharedPath("models/worms/worm02.dd.xz"));
        colourByMargin(user, "worm02");
        goThroughTheFiveBest(user, "worm02");
    }
};

QTEST_MAIN(MarginsTest)
#include "margins_test.moc"
