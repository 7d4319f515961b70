// The three workspaces on real models: their room, and that all their numbers agree.

#include "core/generate/families.h"
#include "tests/support/window_driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/plots/bar_list.h"
#include "widgets/theme.h"

#include <QLabel>
#include <QRegularExpression>
#include <QScrollArea>
#include <QTableView>
#include <QTest>
#include <QToolButton>
#include <QTreeWidget>
#include <qcustomplot.h>

#include <algorithm>
#include <cmath>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

const QStringList workspaces{"algorithm", "answer", "tightness"};

/// All that can be read in the three workspaces at the instant shown.
QStringList textsOnScreen(const WindowDriver& user)
{
    QStringList texts;
    for (const QString& workspace : workspaces) {
        user.press(workspace);
        user.window->screenshot();
        for (const QLabel* label : user.window->findChildren<QLabel*>())
            texts << (label->isVisible() ? label->text() : "");
        texts << user.find<GraphView>("graph")->texts().join("; ");
    }
    for (int index = 0; index < user.find<QCustomPlot>("labelPlot")->plottableCount(); ++index)
        texts << user.find<QCustomPlot>("labelPlot")->plottable(index)->name();
    return texts;
}

/// For each text that matches, the sum of the pattern's groups.
QList<double> numbersIn(const QStringList& texts, const QString& pattern)
{
    QList<double> numbers;
    for (const QString& text : texts) {
        for (const QRegularExpressionMatch& match : QRegularExpression(pattern).globalMatch(text)) {
            numbers << 0;
            for (const QString& group : match.capturedTexts().mid(1))
                numbers.back() += group.toDouble();
        }
    }
    return numbers;
}

/// Gaps are written with four digits. Returns what disagrees.
QString disagreement(const QString& what, const QList<double>& numbers, double expected, int leastCount,
                     double slack = 0)
{
    for (const double number : numbers)
        if (std::abs(number - expected) > slack)
            return QString("%1 is shown as %2, and is %3. ").arg(what).arg(number).arg(expected);
    return numbers.size() < leastCount ? QString("%1 is shown only %2 times. ").arg(what).arg(numbers.size()) : "";
}

QString faultsOfTheLp(const WindowDriver& user, const QStringList& texts)
{
    const QString number = R"((\d+\.?\d*(?:e[-+]\d+)?))";
    const Explanation& explanation = *user.state().explanation();
    const int nodes = user.state().document().model().variableCount();
    const double gap = user.result().energy - explanation.ladder[0].bound;
    const double slack = 2e-3 * gap + 1e-6 * std::max(1.0, std::abs(user.result().energy));
    const auto* findings = user.find<QTreeWidget>("findings");
    double ofRegions = 0;
    double open = 0;
    for (int row = 0; row < findings->topLevelItemCount(); ++row) {
        const QTreeWidgetItem& item = *findings->topLevelItem(row);
        if (const auto sizes = numbersIn({item.text(0)}, R"(, (\d+) node)"); !sizes.empty()) {
            open += sizes[0];
            ofRegions += item.text(1).toDouble();
            if (item.text(2).isEmpty())
                return "a region has no time";
        }
    }
    double ofTerms = 0;
    double sizeOfTerms = 0;
    for (const BarList::Row& row : user.find<BarList>("termGaps")->rows()) {
        ofTerms += row.number.toDouble();
        sizeOfTerms += std::abs(row.number.toDouble());
    }
    const auto& ladder = user.find<BarList>("ladder")->rows();
    const bool isExact = !user.text("lpGap").contains("≤");
    return disagreement("the LP gap",
                        numbersIn(texts, "LP gap (?:≤ )?" + number)
                            << ladder.back().number.toDouble() - ladder[0].number.toDouble(),
                        gap, 2, slack)
        + disagreement("the regions' gap", {ofRegions}, isExact ? gap : std::min(gap, ofRegions), 1, slack)
        + disagreement("the terms' gap", {ofTerms}, isExact ? gap : std::min(gap, ofTerms), 1,
                       slack + 1e-3 * sizeOfTerms)
        + disagreement("the settled part", numbersIn(texts, R"(settles (?:about )?(\d+) of|settled by the LP \((\d+))"),
                       nodes - open, open > 0 ? 3 : 1)
        + disagreement("the open part", numbersIn(texts, R"(open \((\d+)|no LP gap \((\d+))"), open, open > 0 ? 1 : 0);
}

/// Against the trace, which the views do not count themselves.
QString faultsOfTheInstant(const WindowDriver& user)
{
    user.state().setFollowing(false);
    const QStringList texts = textsOnScreen(user);
    const Frame frame = user.state().frame();
    const int nodes = user.state().document().model().variableCount();
    const auto inB = static_cast<double>(std::ranges::count(user.state().replay().hard(), 1));
    QList<double> sizes = numbersIn(texts, R"(\bB(?::| has| had) (\d+))");
    const QList<double> keys = numbersIn(texts, R"(\bB, [a-z ,]+ \((\d+)\))");
    sizes << std::accumulate(keys.begin(), keys.end(), 0.0);
    QList<double> gaps = numbersIn(texts, R"((?<!LP )\bgap (?:is )?(\d+\.?\d*(?:e[-+]\d+)?))");
    const auto* rounds = user.find<QTableView>("rounds");
    if (const QModelIndexList cells = rounds->selectionModel()->selectedIndexes(); !cells.empty()) {
        sizes << cells[1].data().toDouble();
        if (frame.upper < forbidden)
            gaps << cells[4].data().toDouble();
    }
    const double gap = frame.upper - frame.lower;
    return disagreement("B", sizes, inB, 5)
        + disagreement("A", numbersIn(texts, R"(\bA: (\d+)|\bA, [a-z ]+ \((\d+))"), nodes - inB, 1)
        + disagreement("the gap", gaps, gap, gap < forbidden ? 3 : 0,
                       1e-3 * gap + 1e-6 * std::max(1.0, std::abs(frame.upper)))
        + (user.state().tally().knowsLp ? faultsOfTheLp(user, texts) : "");
}

QString clippedParts(const WindowDriver& user)
{
    QString clipped;
    for (const QWidget* widget : user.window->findChildren<QWidget*>()) {
        const auto* label = qobject_cast<const QLabel*>(widget);
        const auto* button = qobject_cast<const QAbstractButton*>(widget);
        const QString text = label ? label->text() : button ? button->text() : widget->objectName();
        if (!widget->isVisible() || text.isEmpty() || !(label || button || qobject_cast<const QCustomPlot*>(widget)))
            continue;
        const bool fits = label && label->wordWrap() ? label->heightForWidth(label->width()) <= label->height()
            : label                                  ? label->sizeHint().width() <= label->width()
                    : !button || button->fontMetrics().size(Qt::TextShowMnemonic, text).width() + 6 <= button->width();
        if (!fits || widget->visibleRegion().boundingRect() != widget->rect())
            clipped += "\"" + text + "\" ";
    }
    return clipped + (user.find("qt_toolbar_ext_button")->isVisible() ? "the toolbar" : "");
}

} // namespace

class WorkspacesTest : public QObject
{
    Q_OBJECT

private slots:
    void everyWorkspaceHasRoomAndAgreesWithTheOthers_data()
    {
        QTest::addColumn<QString>("file");
        QTest::newRow("glass") << "";
        QTest::newRow("worm02") << "models/worms/worm02.dd.xz";
        QTest::newRow("tsukuba") << "models/stereo/tsukuba.h5";
        QTest::newRow("pdb1b25") << "models/protein/pdb1b25.uai.xz";
        QTest::newRow("munin1") << "files/munin1.bif.gz";
        QTest::newRow("sudoku") << "files/sudoku.wcsp";
        QTest::newRow("be100") << "field/qubo/be100.1.sparse.xz";
    }

    void everyWorkspaceHasRoomAndAgreesWithTheOthers()
    {
        QFETCH(const QString, file);
        const WindowDriver user;
        if (file.isEmpty()) {
            writeModel(makeSpinGlass({400, 2, 1}), user.scratch.file("glass.uai"));
        } else {
            SKIP_WITHOUT_SHARED();
        }
        user.openFile(file.isEmpty() ? user.scratch.path("glass.uai") : sharedPath(file));
        QVERIFY(user.waitUntilIdle());

        // While it runs.
        for (int step = 1; step <= 2 && !user.session().hasResult(); ++step) {
            const int frames = user.state().frameCount();
            user.press("step");
            QTRY_VERIFY_WITH_TIMEOUT(user.state().frameCount() > frames, 600'000);
            if (user.state().frame().isSearching())
                break;
        }
        if (!user.session().hasResult()) {
            QCOMPARE(faultsOfTheInstant(user), "");
            QVERIFY(user.find("summary")->font().italic());
            user.state().setFollowing(true);
            user.press("run");
        }
        QVERIFY(user.waitUntilIdle());
        QVERIFY(!user.find("summary")->font().italic());

        for (const bool isDark : {true, false}) {
            theme::apply(isDark);
            for (const QString& workspace : workspaces) {
                user.press(workspace);
                user.window->screenshot();
                user.capture(QString(QTest::currentDataTag()) + "-" + workspace + (isDark ? "-dark" : ""));
                QCOMPARE(user.window->size(), QSize(1280, 720));
                QVERIFY(2 * user.find("graph")->width() * user.find("graph")->height() >= 1280 * 720);
                QCOMPARE(clippedParts(user), "");
            }
        }

        const int last = user.state().frameCount() - 1;
        for (const int frame : {last, 1, last / 3, last / 2, last - 3, last - 2, last - 1}) {
            user.state().seek(std::max(1, frame));
            const QString faults = faultsOfTheInstant(user);
            QVERIFY2(faults.isEmpty(), qPrintable(QString("frame %1 of %2: %3").arg(frame).arg(last).arg(faults)));
        }
    }

    void labelsInPlayVaryWhereLabelCountsDoNot()
    {
        const WindowDriver user;
        user.solve(samplePath("stereo.h5"));
        auto* plot = user.find<QCustomPlot>("labelPlot");
        QVERIFY(plot->plottable(0)->interface1D()->dataCount() > 1);
        const auto ofA = plot->graph(0)->data();
        QVERIFY(ofA->size() > 2 && ofA->at(ofA->size() - 1)->value < 0.5 * ofA->at(0)->value);
    }

    void aDenseModelIsAMatrixUntilItIsAskedForAsAGraph()
    {
        const WindowDriver user;
        user.solve(samplePath("protein.LG.xz"));
        QCOMPARE(user.state().document().scene->form(), Scene::Form::Matrix);
        user.clickNode(7);
        QCOMPARE(user.state().selection().node, 7);
        user.click("otherForm");
        QVERIFY(user.waitUntilIdle());
        QVERIFY(user.state().document().scene->form() == Scene::Form::Graph && user.session().hasResult());
    }

    void aPinnedRunFollowsItsNewExplanation()
    {
        const WindowDriver user;
        user.solve(samplePath("triangle.uai"));
        user.press("tightness");
        user.press("compare");
        user.window->screenshot();
        bool hasHeard = false;
        connect(
            &user.session().pinned, &ViewState::explanationChanged, this, [&hasHeard] { hasHeard = true; },
            Qt::SingleShotConnection);
        user.press("explain");
        QVERIFY(user.waitUntilIdle() && hasHeard);
        QCOMPARE(user.find<GraphView>("pinnedGraph")->texts(), user.find<GraphView>("graph")->texts());
    }

    void compareKeepsItsRunWhenTheModelIsRebuilt()
    {
        const WindowDriver user;
        const auto build = [&user](const QString& name, int nodes) {
            user.session().create({name, [nodes] { return makeSpinGlass({nodes, 2, 1}); }});
            QVERIFY(user.waitUntilIdle());
        };
        build("glass", 64);
        const auto first = user.state().run();
        user.press("compare");
        build("glass", 16);
        user.clickNode(3);
        QVERIFY(user.session().pinned.run() == first && user.find("pinnedGraph")->isVisible());
        build("another", 16);
        QVERIFY(!user.session().pinned.run());
    }
};

QTEST_MAIN(WorkspacesTest)
#include "workspaces_test.moc"
