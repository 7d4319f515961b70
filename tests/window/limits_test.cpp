// Stating counts and sums in the window, and seeing and mending the constraints that the LP breaks.
#include "core/io/model_file.h"
#include "tests/support/oracles.h"
#include "tests/support/window_driver.h"
#include "widgets/state/findings.h"

#include <QDialog>
#include <QPushButton>

#include <algorithm>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// Twenty bids, of which number n gains n + 1. No two of the last four may win.
std::string auction()
{
    std::string text = "{{auction <1000} {";
    for (int bid = 0; bid < 20; ++bid)
        text += "bid" + std::to_string(bid) + " [loses wins] ";
    text += "} {";
    for (int bid = 0; bid < 20; ++bid)
        text +=
            "gain_" + std::to_string(bid) + " {[" + std::to_string(bid) + "] [0 -" + std::to_string(bid + 1) + "]} ";
    for (int second = 17; second < 20; ++second)
        for (int first = 16; first < second; ++first)
            text += "rivals_" + std::to_string(20 * first + second) + " {[" + std::to_string(first) + " "
                + std::to_string(second) + "] [0 0 0 9999]} ";
    return text + "}}";
}

void addLimit(const WindowDriver& user)
{
    user.click("addLimit");
    QVERIFY(user.waitUntilIdle());
    QTRY_VERIFY(!user.find("addLimit"));
}

} // namespace

class LimitsTest : public QObject
{
    Q_OBJECT

private slots:
    void aCountIsAWhatIf()
    {
        const WindowDriver user;
        user.solve(QString::fromStdString(user.scratch.write("auction.cfn", auction())));
        QCOMPARE(user.result().energy, -156);
        user.findNode("bid3");
        user.click("limitLabel");
        QCOMPARE(user.text("limitNote"), "It is over 20 nodes, and is 17 in the present labeling.");
        QVERIFY(!user.find("addLimit")->isEnabled());
        user.type("limitAtMost", "14");
        user.find<QDialog>({})->grab().save(qEnvironmentVariable("TIGHTROPE_SCREENSHOTS", user.scratch.path())
                                            + "/limit-dialog.png");
        addLimit(user);
        QCOMPARE(user.text("sentence"),
                 "With the count of label wins held to at most 14, 3 nodes moved, and the labeling costs 6 more.");
        user.capture("limit");

        user.press("tightness");
        const std::vector<Overuse>& overuses = user.state().explanation()->overuses;
        QCOMPARE(overuses.size(), 2U);
        QCOMPARE(findingsOf(user.state())[0].title, "Sum 18, limit 14");
        for (const int index : {0, 1}) {
            QVERIFY(overuses[index].gain > 0);
            user.clickFinding({.region = overuses[index].factor >= 0 ? -1 : 0, .overuse = index});
            user.capture(overuses[index].factor >= 0 ? "broken-count" : "clique");
        }
        user.click("mend");
        QVERIFY(user.waitUntilIdle());
        QCOMPARE(user.text("sentence"),
                 "With the constraints, the bound rises from -173 to -150. That proves the labeling optimal, with no "
                 "search.");

        for (int step = 0; step < 2; ++step) {
            user.press("undo");
            QVERIFY(user.waitUntilIdle());
        }
        QCOMPARE(user.result().energy, -156);
    }

    void aBudgetIsDrawnAndSaved()
    {
        const WindowDriver user;
        user.solve(QString::fromStdString(user.scratch.write("auction.cfn", auction())));
        user.press("draw");
        user.click("limitButton");
        user.type("limitNodes", "bid0 bid1?");
        const auto refusal = [&](const QString& field, const QString& text) {
            user.type(field, text);
            return user.find("addLimit")->isEnabled() ? "accepted" : user.text("limitNote");
        };
        VERIFY_CONTAINS(refusal("limitAtMost", "nan"), "not a finite number");
        user.type("limitAtMost", "4.5");
        VERIFY_CONTAINS(refusal("limitAtLeast", "5"), "wrong order");
        user.type("limitAtLeast", "1");
        VERIFY_CONTAINS(refusal("limitSizes", "1 2"), "2 numbers for 11 nodes");
        user.type("limitSizes", "0.5 1 1 1 1 1 2.5 1 1 1 3");
        VERIFY_CONTAINS(refusal("limitNodes", "bid0 bid77"), "no variable 'bid77'");
        user.type("limitNodes", "bid0 bid1?");
        addLimit(user);
        const Model& model = user.state().document().model();
        QCOMPARE(model.constraints().size(), 1U);
        QCOMPARE(user.result().energy, -(54 + 1 + 19 + 15 + 14 + 13));

        user.press("saveModel");
        user.answerFileDialog(user.scratch.path("limited.cfn"));
        QVERIFY(user.waitUntilIdle());
        QVERIFY(readModel(user.scratch.file("limited.cfn")).model.constraints()
                == user.state().document().model().constraints());
    }

    void aPictureStaysOne()
    {
        const WindowDriver user;
        user.solve(SOURCE_DIR "/samples/segmentation.h5");
        const auto before = std::ranges::count(user.result().labeling, 1);
        user.press("limit");
        user.type("limitAtMost", QString::number(before - 3));
        addLimit(user);
        QVERIFY(user.state().document().scene->isPicture() && user.state().run()->isOptimal());
        QVERIFY(std::ranges::count(user.result().labeling, 1) <= before - 3);
        user.press("tightness");
        user.clickFinding({.overuse = 0});
        user.capture("picture-count");
    }
};

QTEST_MAIN(LimitsTest)
#include "limits_test.moc"
