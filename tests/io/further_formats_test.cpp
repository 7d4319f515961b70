// Bayesian networks, quadratic functions, assignments and all-different, against energies worked out by hand.
#include "core/dual/storage/from_model.h"
#include "core/run/model_source.h"
#include "core/run/solve.h"
#include "core/support/limits.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"

#include <QTest>
#include <cmath>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

QString seed(const QString& name)
{
    return contentsOf(SOURCE_DIR "/tests/data/fuzz/" + name);
}

ModelFile readText(const QString& text, const std::string& format, const std::string& part = {})
{
    const Scratch scratch;
    return readModel(scratch.write("model.txt", text.toStdString()), {.part = part, .format = format});
}

std::vector<double> energiesOf(const Model& model)
{
    std::vector<double> energies;
    Labeling labeling(model.variableCount());
    do
        energies.push_back(model.energy(labeling));
    while (nextTuple(labeling, model.labelCounts()));
    return energies;
}

} // namespace

class FurtherFormatsTest : public QObject
{
    Q_OBJECT

private slots:
    void oneNetworkInEveryForm_data()
    {
        QTest::addColumn<QString>("text");
        for (const char* name : {"bif/seed-rows", "bif/seed-table", "xmlbif/seed", "net/seed"})
            QTest::newRow(name) << seed(name);
        QTest::newRow("bif/as XML") << seed("xmlbif/seed");
        QTest::newRow("xmlbif/0.2") << seed("xmlbif/seed")
                                           .replace("DEFINITION", "PROBABILITY")
                                           .replace("OUTCOME", "VALUE")
                                           .replace("0.9 0.1 0.8 0.2 0.7 0.3<!-- rain -->0.4 0.6 0.4 0.6 0.4",
                                                    "0.9 0.8 0.7 0.4 0.4 0.4 0.1 0.2 0.3 0.6 0.6");
        QTest::newRow("bif/child fastest") << seed("bif/seed-table")
                                                  .replace("0.9 0.8 0.7 0.4 0.4 0.4 0.1 0.2 0.3 0.6 0.6 0.6",
                                                           "0.9 0.1 0.8 0.2 0.7 0.3 0.4 0.6 0.4 0.6 0.4 0.6");
    }

    void oneNetworkInEveryForm()
    {
        QFETCH(const QString, text);
        const std::string format = QString(QTest::currentDataTag()).section('/', 0, 0).toStdString();
        for (const QString& form : {text, QChar(0xFEFF) + QString(text).replace("\n", "\r\n")}) {
            const Model model = readText(form, format).model;
            const std::vector<double> energies = energiesOf(model);
            const std::array road{0.9, 0.1, 0.8, 0.2, 0.7, 0.3, 0.4, 0.6, 0.4, 0.6, 0.4, 0.6};
            for (int entry = 0; entry < 12; ++entry)
                QCOMPARE(std::exp(-energies.at(entry)),
                         (std::array{0.25, 0.75}[entry / 6] * std::array{0.2, 0.3, 0.5}[entry / 2 % 3] * road[entry]));
            QVERIFY(model.isNetwork && model.positions.at(2).x == 50 && model.positions[2].y == 120);
            QCOMPARE(model.parseFixings("heat=>=30").at(0).label, 2);
            QCOMPARE(model.labelName(2, 1), "very wet");
        }
    }

    void energiesAreThoseOfTheFormat_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QList<double>>("energies");
        QTest::addColumn<QString>("objective");
        const auto add = [](const char* format, const QString& text, const QList<double>& energies,
                            const char* objective) { QTest::newRow(format) << text << energies << objective; };
        add("qubo", "c two\np qubo 0 2 2 1\n0 0 3\n1 1 -1\n0 1 -5\n", {0, -1, 3, -3}, "QUBO value -3");
        add("coo", "# vartype=BINARY\n0 0 3\n1 1 -1\n0 1 -2\n1 0 -3\n", {0, -1, 3, -3}, "QUBO value -3");
        add("coo/spins", "# vartype=SPIN\n4 4 3\n4 9 -5\n", {-8, 2, 8, -2}, "Ising energy -8");
        add("coo-spin", "0 0 3\n0 1 -5\n", {-8, 2, 8, -2}, "Ising energy -8");
        add("sparse", "2 3\n1 1 3\n2 2 -1\n1 2 -5\n", {0, -1, 3, -8}, "x'Qx -8");
        add("qpbo/maximised", "2 -2\n1 1 3\n1 2 5\n", {0, 0, -3, -13}, "x'Qx 13");
        add("qpbo/spins", "-2 2\n1 1 3\n1 2 5\n", {13, -7, -13, 7}, "x'Qx -13");
        add("maxcut", "3 3\n1 2 4\n3 2 -1\n1 3 1\n", {0, 0, -3, -5, -5, -3, 0, 0}, "cut weight 5");
        add("maxcut/unweighted", "2 1\n1 2\n", {0, -1, -1, 0}, "cut weight 1");
        add("qaplib", "2\n\n1 2\n3 4\n\n5 6\n7 8\n", {forbidden, 70, 60, forbidden}, "assignment cost 60");
        add("qaplib/with a cost", "2 60\n1 2\n3 4\n5 6\n7 8\n", {forbidden, 70, 60, forbidden}, "assignment cost 60");
        add("suai", "SPARSEMARKOV 2 2 2 1 2 1 0  1 1  1 0 0", {0, forbidden, 0, 0}, "weight 1");
        add("wcsp", "t 2 2 1 9\n2 2\n2 0 1 -1 salldiff var 9", {forbidden, 0, 0, forbidden}, "");
        add("wcsp/less", "t 2 2 1 9\n2 2\n2 0 1 -1 < 0 1", {1, 0, forbidden, 1}, "");
        add("wcsp/at least", "t 2 2 1 9\n2 2\n2 0 1 -1 >= 1 2", {1, 2, 0, 1}, "");
        add("wcsp/equal", "t 2 2 1 9\n2 2\n2 0 1 -1 = -1 1", {1, 0, forbidden, 1}, "");
        add("cfn", "{{t <9} {a 2 b 2} {d {[a b] walldiff {hard 9}}}}", {forbidden, 0, 0, forbidden}, "");
    }

    void energiesAreThoseOfTheFormat()
    {
        QFETCH(const QString, text);
        QFETCH(const QList<double>, energies);
        QFETCH(const QString, objective);
        const ModelFile file = readText(text, QString(QTest::currentDataTag()).section('/', 0, 0).toStdString());
        QCOMPARE(energiesOf(file.model), std::vector(energies.begin(), energies.end()));
        QCOMPARE(file.describeObjective(bruteForce(file.model).energy), objective.toStdString());
    }

    void onePairOfManyGraphs()
    {
        const QString text = seed("multigraph/seed");
        QCOMPARE(bruteForce(readText(text, "dd", "0,2").model).energy, -7.0);
        QCOMPARE(bruteForce(readText(text, "dd", "1,2").model).energy, -1.0);
        VERIFY_CONTAINS(refusalOf([&] { readText(text, "dd"); }), "the pairs are 0,1 0,2 1,2");
        VERIFY_CONTAINS(refusalOf([&] { readText(text, "dd", "2,0"); }), "no pair '2,0'");
        VERIFY_CONTAINS(refusalOf([&] { readText(text + text, "dd", "0,2"); }), "second section");
    }

    void refusalsNameTheirCause_data()
    {
        QTest::addColumn<QString>("format");
        QTest::addColumn<QString>("text");
        const auto add = [](const char* cause, const char* format, const QString& text) {
            QTest::newRow(cause) << format << text;
        };
        const QString rows = seed("bif/seed-rows");
        add("'Fuel' is a continuous node", "net", "continuous node Fuel { }");
        add("'Buy' is a decision node", "net", "decision Buy { }");
        add("'road' is a utility node", "xmlbif",
            seed("xmlbif/seed").replace("<VARIABLE><NAME>road", "<VARIABLE TYPE='utility'><NAME>road"));
        add("'x' is a continuous node", "bif", "variable x { type continuous; }");
        add("line 3: this is no well-formed XML", "xmlbif", "<BIF>\n<NETWORK>\n</BIF>");
        add("has 3 of its 6 rows", "bif", QString(rows).replace("default 0.4, 0.6;", ""));
        add("a row is given twice", "bif", QString(rows).replace("(sun, mild)", "(sun, cold)"));
        add("is not closed", "bif", "/* variable");
        add("form a cycle", "bif", QString(rows).replace("( sky ) { table", "( sky | road ) { default"));
        add("has 11 probabilities, but needs 12", "net", seed("net/seed").replace("0.9 0.1", "0.9"));
        add("expected a probability", "net", seed("net/seed").replace("0.9", "-0.9"));
        add("--format coo-binary", "coo", "0 1 1\n");
        add("are binary, not spin", "coo-spin", "# vartype=BINARY\n0 1 1\n");
        add("where a weight should be", "maxcut", "3 2\n1 2 -5\n2 3");
        add("where a matrix entry should be", "qaplib", "2 10\n0 1\n2 0\n0 3\n4\n");
        add("promises 2 lines", "maxcut", "3 2\n1 2 1\n");
        add("out of the range 1 to 3", "maxcut", "3 1\n0 2 1\n");
        add("no line uses", "sparse", "99999999 0\n");
        add("after the two matrices", "qaplib", "1\n2\n3\n4\n");
        add("same tuple twice", "suai", "SPARSEMARKOV 1 2 1 1 0 1 2 0 1 0 2");
        add("--format names one", "", "2 1\n1 2 1\n");
        add("the formats are uai", "dimacs", "2 1\n1 2 1\n");
    }

    void refusalsNameTheirCause()
    {
        QFETCH(const QString, format);
        QFETCH(const QString, text);
        VERIFY_CONTAINS(refusalOf([&] { readText(text, format.toStdString()); }), QTest::currentDataTag());
    }

    void theSudokuIsSolvedWithAtMostOneFactors()
    {
        const Model model = readModel(samplePath("sudoku.cfn").toStdString()).model;
        const Dual dual = makeDual(model, {}, {.tighten = true}, Limits());
        QVERIFY(dual.graph().pairs.empty());
        QCOMPARE(dual.graph().cliqueCount(), 27 * 9);
        const Labeling digits = solve(model).labeling;
        for (int first = 0; first < 81; ++first)
            for (int second = 0; second < first; ++second)
                QVERIFY(digits.at(first) != digits[second]
                        || (first / 9 != second / 9 && first % 9 != second % 9
                            && (first / 27 != second / 27 || first % 9 / 3 != second % 9 / 3)));
    }

    void aSavedRunRemembersTheFormat()
    {
        const Scratch scratch;
        scratch.write("graph.0", "3 3\n1 2 1\n2 3 1\n1 3 1\n");
        QCOMPARE(
            runTightrope({"solve", "graph.0", "--format", "maxcut", "--save-run", "run.h5", "--json"}, scratch.path())
                .json()["objective"],
            "cut weight 2");
        QCOMPARE(runTightrope({"verify", "graph.0", "run.h5"}, scratch.path()).exitCode, 0);
    }
};

QTEST_GUILESS_MAIN(FurtherFormatsTest)
#include "further_formats_test.moc"
