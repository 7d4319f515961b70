// Real models against their truth, and their LPs, which are far too large for the simplex method as a whole.
#include "tests/support/files.h"
#include "tests/support/oracles.h"

#include <QJsonArray>
#include <QTest>

using namespace tightrope::testing;

class RealTruthTest : public QObject
{
    Q_OBJECT

private slots:
    void initTestCase() { SKIP_WITHOUT_SHARED(); }

    void eachWormGetsTheAccuracyOfItsMatching()
    {
        for (const QString name : {"worm01", "worm02", "worm03", "worm05", "worm07", "worm11"}) {
            const QString truth = sharedPath("truth/" + name + ".truth.csv");
            const QJsonObject answer =
                runTightrope({"solve", sharedPath("models/worms/" + name + ".dd.xz"), "--truth", truth, "--json"})
                    .json();
            const QStringList rows = QString(contentsOf(truth)).split('\n');
            int agree = 0;
            for (int left = 0; left < 558; ++left)
                agree += rows.contains(QString("%1,%2").arg(left).arg(answer["matching"][left].toInt(-1))) ? 1 : 0;
            QVERIFY(answer["truth"]["known"] == 558 && answer["truth"]["agree"] == agree && agree > 500);
            QCOMPARE(answer["truth"]["verdict"], agree == 558 ? "agrees" : "model");
        }
    }

    void aWormsLpOverusesRightPoints()
    {
        const QJsonObject answer =
            runTightrope({"explain", sharedPath("models/worms/worm02.dd.xz"), "--without", "cycles", "--json"}).json();
        QStringList texts;
        for (const auto& overuse : answer["overused"].toArray())
            texts << overuse.toObject()["text"].toString();
        VERIFY_CONTAINS(texts.join('\n'), "right point r215 is used 1.5 times, by left points 463");
        QVERIFY(isClose(answer["terms"][0]["gap"].toDouble() + answer["terms"][1]["gap"].toDouble(),
                        answer["gap"].toDouble(), 1e-5));
        QVERIFY(answer["ladder"][1]["relaxation"] == "constraints"
                && answer["ladder"][1]["bound"].toDouble() > answer["ladder"][0]["bound"].toDouble() + 9);
    }

    void tsukubasLpIsTightAndItsModelIsToBlame()
    {
        const QJsonObject answer = runTightrope({"explain", sharedPath("models/stereo/tsukuba.h5"), "--json", "--truth",
                                                 sharedPath("truth/tsukuba.truth.png"), "--truth-scale", "16"})
                                       .json();
        QVERIFY(answer["verdict"] == "tight" && answer["lp_value"] == 369218);
        // All but a border of 18 pixels.
        QCOMPARE(answer["truth"]["known"], (384 - 36) * (288 - 36));
        QVERIFY(answer["truth"]["verdict"] == "model" && answer["truth"]["accuracy"].toDouble() > 0.85);
    }
};

QTEST_GUILESS_MAIN(RealTruthTest)
#include "truth_test.moc"
