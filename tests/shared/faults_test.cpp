// Files that other programs wrote, and that are easy to get wrong.
#include "tests/support/files.h"

#include <QTest>

using namespace tightrope::testing;

class FaultsTest : public QObject
{
    Q_OBJECT

private slots:
    void initTestCase() { SKIP_WITHOUT_SHARED(); }

    void eachGivesItsRightResult_data()
    {
        QTest::addColumn<QString>("expected");
        const std::vector<std::pair<const char*, const char*>> rows{
            {"solve signed-names.cfn", "s=+1"},
            {"solve digit-names.cfn", "s=1"},
            {"solve hash-in-name.cfn", "s=B"},
            {"solve hash-in-title.wcsp", "energy 0 "},
            {"solve c-comments.uai", "energy 0.10536"},
            {"solve self-edge.dd", "line 3"},
            {"solve weights.h5 --values weights", "weight 0.9 "},
            {"solve two-models.h5:left", "energy 1.878196"},
            {"solve two-models.h5 --part left", "energy 1.878196"},
            {"solve maximised-minus-inf.cfn", "maximised cost 3.05 "},
            {"solve matching.dd --fix 0=r2", "energy -78 "},
            {"solve matching.dd --fix 0=r2", "matching 2 1 0 4 3"},
            {"solve matching.dd --fix 3=4", "is 'unmatched'"},
            {"solve matching.dd --fix 3=r4", "energy -78 "},
            {"solve positive-costs.dd --complete", "energy 153 "},
            {"explain three-shifts-clash.cfn", "because of shift10, shift11 and shift12"},
            {"solve shifts.cfn --fix shift4=ann --fix shift5=ann --fix shift20=bo",
             "shift4=ann clashes with shift5=ann."},
            {"explain bound-too-low.cfn", "The best total, 32, is not below the file's bound of 20"},
            {"solve small.uai --fix 0=1", "joint probability 0.035"},
            {"solve small.uai --evidence three-samples.evid", "batch"},
            {"solve small.uai --evidence three-samples.evid --sample 2", "energy 6.211135"},
            {"solve tiny-weights.coo", "optimal energy -3e-07 "},
            {"solve tiny-weights.coo --gap 0", "optimal energy -3e-07 "},
            {"solve one-big-weight.coo", "optimal energy -1000000000087 "},
            {"solve counts.net", "joint probability 0.72 "},
            {"solve counts.net", "a=a0 b=b0"},
            {"solve no-data.net", "energy 0.798507"},
            {"solve one-class.net", "energy 0.328504"},
            {"solve interval-states.bif", "energy 1.203972"},
            {"solve interval-states.bif", "age=(30_50]"},
            {"solve table-first.bif", "energy 1.203972"},
            {"solve windows-1252.bif", "age=âgé"},
            {"solve windows-1252.bif", "read as Windows-1252"},
            {"solve offset.qs", "energy 7 "},
            {"solve offset.qs --format sparse", "energy 7 "},
            {"solve capital-comment.qubo", "energy -3 "},
            {"solve repeated-line.qubo", "first line 4"},
            {"solve eight-cities.qubo", "optimal energy -2776 "},
        };
        for (int index = 0; const auto& [command, expected] : rows)
            QTest::addRow("%d %s", ++index, command) << expected;
    }

    void eachGivesItsRightResult()
    {
        QFETCH(QString, expected);
        const ProgramRun run = runTightrope(QString(QTest::currentDataTag()).split(' ').mid(1), sharedPath("faults"));
        VERIFY_CONTAINS((run.output + run.errors).simplified(), expected);
    }
};

QTEST_GUILESS_MAIN(FaultsTest)
#include "faults_test.moc"
