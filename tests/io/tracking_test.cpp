// Cell tracking files, against the rules of a tracking written out by hand.
#include "tests/support/files.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

QString twoTimeSteps()
{
    return contentsOf(SOURCE_DIR "/tests/data/fuzz/jug/seed");
}

Model trackingIn(const QString& text, const QString& name = "cells.jug")
{
    const Scratch scratch;
    return readModel(scratch.write(name, text.toStdString())).model;
}

double costByDefinition(const Labeling& labeling)
{
    const auto detection = [&](int id) { return labeling[id - 1]; };
    const auto way = [&](int id) { return labeling[id + 3]; };
    const bool enters = way(1) == detection(1) && way(3) == detection(2) && way(5) + way(9) + way(11) == detection(3)
        && way(7) + way(10) + way(11) == detection(4);
    const bool leaves = way(2) + way(9) + way(11) == detection(1) && way(4) + way(10) == detection(2)
        && way(6) == detection(3) && way(8) == detection(4);
    const std::array<double, 15> costs{-10, -7, -8, -9, 0, 20, 0.5, 21, 22, 0, 23, 0.25, 2, 1, 6};
    return enters && leaves && detection(1) + detection(2) <= 1
        ? std::inner_product(costs.begin(), costs.end(), labeling.begin(), 0.0)
        : forbidden;
}

} // namespace

class TrackingTest : public QObject
{
    Q_OBJECT

private slots:
    void everyLabelingCostsWhatTheRulesSay()
    {
        const Model model = trackingIn(QChar(0xFEFF) + twoTimeSteps().replace("\n", "\r\n"), "no ending");
        QCOMPARE(model.variableCount(), 15);
        Labeling labeling(15);
        do
            QVERIFY(model.energy(labeling) == costByDefinition(labeling));
        while (nextTuple(labeling, model.labelCounts()));
    }

    void namesTermsAndPositionsTellWhatIsWhat()
    {
        const Model model = trackingIn(twoTimeSteps());
        QCOMPARE(model.parseFixing("division11=on"), (Fixing{14, 1}));
        const std::vector<TermSize> terms{{"detection", 4}, {"appearance", 4}, {"disappearance", 4}, {"move", 2},
                                          {"division", 1},  {"incoming", 4},   {"outgoing", 4},      {"conflict", 1}};
        QVERIFY(model.terms() == terms && model.constraints().size() == 9);
        const auto x = [&](const char* name) { return model.positions.at(model.findVariable(name)).x; };
        QVERIFY(x("appearance1") < x("detection1") && x("detection2") < x("detection3"));
        QCOMPARE(x("move9"), (x("detection1") + x("detection3")) / 2);
        QVERIFY(trackingIn(twoTimeSteps().remove("(8,18)")).positions.empty());
    }

    void refusalsNameTheirLineAndCause_data()
    {
        QTest::addColumn<QString>("text");
        const auto add = [](const char* cause, const char* line) { QTest::newRow(cause) << twoTimeSteps() + line; };
        add("line 21: no earlier line has the detection 7", "MOVE 12 1 7 0");
        add("two detections with the id 3", "H 1 3 0");
        add("two transitions with the id 9", "MOVE 9 1 4 0");
        add("move12 repeats move9", "MOVE 12 1 3 0");
        add("appearance12 repeats appearance1", "APP 12 1 0");
        add("not in the time step after", "MOVE 12 3 1 0");
        add("both its daughters", "DIV 12 2 3 3 0");
        add("the line ends where a cost", "DIV 12 2 3 4\n5");
        add("a finite cost", "MOVE 12 1 4 inf");
        add("found 'nan'", "MOVE 12 1 4 nan");
        add("where the line should end", "MOVE 12 1 4 0 5");
        add("expected a position", "H 1 5 0 (3,");
        add("line 21: detection 5 has no APP line", "H 1 5 0\nDISAPP 12 5 0");
        add("must end with '<= 1'", "CONFSET 3 + 4 <");
        add("found '3 4'", "CONFSET 3 4 <= 1");
        add("a detection twice", "CONFSET 3 + 3 <= 1");
        add("several time steps", "CONFSET 1 + 3 <= 1");
        add("found 'MERGE'", "MERGE 12 1 2 3 0");
        QTest::newRow("no detections") << "# nothing\n";
    }

    void refusalsNameTheirLineAndCause()
    {
        QFETCH(const QString, text);
        VERIFY_CONTAINS(refusalOf([&] { trackingIn(text); }), QTest::currentDataTag());
    }
};

QTEST_GUILESS_MAIN(TrackingTest)
#include "tracking_test.moc"
