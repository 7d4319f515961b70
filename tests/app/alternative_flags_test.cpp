// --best, --margins, sets of labels and soft evidence on the command line.
#include "core/io/model_file.h"
#include "tests/support/files.h"

#include <QJsonArray>
#include <QRegularExpression>
#include <QStandardPaths>
#include <QTest>
#include <cmath>

using namespace tightrope::testing;

namespace
{

// The energies are: sun dry 0, rain wet 2, snow wet 2, snow dry 4, rain dry 5. Sun and wet are forbidden together.
const char* const weather = R"({"problem": {"name": "w", "mustbe": "<100"},
"variables": {"sky": ["sun", "rain", "snow"], "road": ["dry", "wet"], "day": 1},
"functions": {"f": {"scope": ["sky", "road"], "costs": [0, 100, 5, 2, 4, 2]}}})";

std::vector<double> energiesOf(const QJsonValue& answer)
{
    std::vector<double> energies;
    for (const auto& solution : answer["solutions"].toArray())
        energies.push_back(solution.toObject()["energy"].toDouble());
    return energies;
}

} // namespace

class AlternativeFlagsTest : public QObject
{
    Q_OBJECT

    Scratch m_scratch;

    ProgramRun run(const QString& flags) const
    {
        return runTightrope(("solve w.cfn " + flags).split(' '), m_scratch.path());
    }
    QJsonValue json(const QString& flags) const { return run(flags + " --json").json(); }

private slots:
    void initTestCase() { m_scratch.write("w.cfn", weather); }

    void theListIsInOrder()
    {
        QCOMPARE(energiesOf(json("--best 9")), (std::vector<double>{0, 2, 2, 4, 5}));
        QCOMPARE(energiesOf(json("--within 4")), (std::vector<double>{0, 2, 2, 4}));
        QCOMPARE(energiesOf(json("--best 9 --distance 2")), (std::vector<double>{0, 2}));
        QCOMPARE(json("--best 5")["solutions"][4]["labeling"], QJsonArray({1, 0, 0}));
        VERIFY_CONTAINS(run("--best 5").output, "5 (+5): sky=rain");
        QVERIFY(json("--best 3 --fix sky=sun --fix road=wet")["solutions"] == QJsonArray());
    }

    void marginsTellOfTies()
    {
        QCOMPARE(json("--margins")["margins"], QJsonArray({2, 2, QJsonValue()}));
        VERIFY_CONTAINS(run("--margins").output, "the optimum is unique");
        QCOMPARE(json("--margins --fix sky=rain,snow")["margins"], QJsonArray({0, 2, QJsonValue()}));
        VERIFY_CONTAINS(run("--margins --fix road=wet").output, "tied at 1 variable");
    }

    void aLimitLeavesOnlyBounds()
    {
        const ProgramRun cut = runTightrope(
            {"solve", samplePath("protein.LG.xz"), "--best", "3", "--margins", "--time-limit", "0", "--json"});
        const QJsonValue answer = cut.json();
        QVERIFY(cut.exitCode == 3 && answer["solutions_complete"] == false
                && answer["solutions"][0]["proved"] == false);
        QVERIFY(answer["margins"][0] == 0 && answer["margins_proved"][0] == false);
    }

    /// The labelings of the stream are pieced together from the optimum's text, and labels have one or two digits.
    void eachListedLabelingHasItsEnergy()
    {
        const QString path = samplePath("protein.LG.xz");
        const tightrope::Model model = tightrope::readModel(path.toStdString()).model;
        const QJsonArray solutions =
            runTightrope({"solve", path, "--best", "40", "--json"}).json()["solutions"].toArray();
        QCOMPARE(solutions.size(), 40);
        for (const QJsonValue solution : solutions) {
            tightrope::Labeling labeling;
            for (const QJsonValue label : solution["labeling"].toArray())
                labeling.push_back(label.toInt());
            model.checkLabeling(labeling);
            QVERIFY(model.energy(labeling) == solution["energy"].toDouble());
        }
    }

    void aSetOfLabelsIsOneFixing()
    {
        QCOMPARE(energiesOf(json("--best 9 --fix sky=sun,2")), (std::vector<double>{0, 2, 4}));
        QCOMPARE(energiesOf(json("--best 9 --fix sky!=sun,snow")), (std::vector<double>{2, 5}));
        QCOMPARE(json("--fix sky=sun,sun --fix road=wet")["conflict"]["fixings"],
                 QJsonArray({"sky=sun,sun", "road=wet"}));
    }

    void aLikelihoodIsPartOfTheEnergy()
    {
        const QJsonValue answer = json("--likelihood road=0.01,1 --save-run soft.h5");
        QVERIFY(answer["energy"] == 2 && answer["labeling"][1] == 1);
        QCOMPARE(runTightrope({"verify", "w.cfn", "soft.h5"}, m_scratch.path()).exitCode, 0);
        // No weight makes a forbidden pair allowed.
        QCOMPARE(json("--likelihood road=1,1e60 --likelihood sky=1,0,0")["energy"].toDouble(), 0.0);
        QCOMPARE(json("--likelihood road=0.5,0")["energy"].toDouble(), std::log(2));
    }

    void badFlagsNameTheirCause_data()
    {
        QTest::addColumn<QString>("cause");
        for (const auto& [flags, cause] : {std::pair("--best 0", "--best"),
                                           {"--within -1", "from 0 up"},
                                           {"--distance 2", "needs --best"},
                                           {"--best 2 --gap 1", "proved optimum"},
                                           {"--margins --method lp", "proved optimum"},
                                           {"--fix sky=sun,hail", "no label 'hail'"},
                                           {"--likelihood road=1", "has 2 labels"},
                                           {"--likelihood road=1,-1", "from 0 up"},
                                           {"--likelihood road=0,0", "above 0"}})
            QTest::newRow(flags) << cause;
    }

    void badFlagsNameTheirCause()
    {
        QFETCH(const QString, cause);
        const ProgramRun refused = run(QTest::currentDataTag());
        QCOMPARE(refused.exitCode, 2);
        VERIFY_CONTAINS(refused.errors, cause);
    }

    void aProteinsListIsToulbar2s()
    {
        const QString toulbar2 = QStandardPaths::findExecutable("toulbar2");
        if (sharedPath().isEmpty() || toulbar2.isEmpty())
            QSKIP("this needs the real models and toulbar2");
        const QString model = sharedPath("models/protein/1aho.cfn.gz");
        const std::vector<double> ours =
            energiesOf(runTightrope({"solve", model, "--within", "0.005", "--json"}).json());
        const QString output =
            runProgram(toulbar2, {model, "-a", "-s", "-ub=" + QString::number(ours.at(0) + 0.005001, 'f', 6)}).output;
        std::vector<double> theirs;
        for (const auto& match : QRegularExpression("solution\\((-?[0-9.]+)\\)").globalMatch(output))
            theirs.push_back(match.captured(1).toDouble());
        std::ranges::sort(theirs);
        QVERIFY2(ours.size() > 10
                     && std::ranges::equal(ours, theirs, [](double a, double b) { return std::abs(a - b) < 5e-7; }),
                 qPrintable(output));
    }
};

QTEST_GUILESS_MAIN(AlternativeFlagsTest)
#include "alternative_flags_test.moc"
