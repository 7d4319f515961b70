// Files as other programs write them, and as people edit and save them.
#include "core/io/companions/coordinates.h"
#include "core/io/companions/labeling_files.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"

#include <QTest>
#include <cmath>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

using Numbers = std::vector<double>;
using Names = std::vector<std::string>;

QByteArray dataFile(const QString& name)
{
    return contentsOf(SOURCE_DIR "/tests/data/" + name);
}

ModelFile parsed(const QString& ending, const QByteArray& bytes, const std::string& format = {})
{
    const Scratch scratch;
    return readModel(scratch.write("model." + ending, bytes.toStdString()), {.format = format});
}

QString warningsOf(const ModelFile& file)
{
    QString text;
    for (const std::string& warning : file.warnings)
        text += QString::fromStdString(warning) + "\n";
    return text;
}

Numbers energiesOf(const Model& model)
{
    Numbers energies;
    Labeling labeling(model.variableCount());
    do
        energies.push_back(model.energy(labeling));
    while (nextTuple(labeling, model.labelCounts()));
    return energies;
}

bool hasProbabilities(const Model& model, const Numbers& probabilities)
{
    return std::ranges::equal(energiesOf(model), probabilities,
                              [](double energy, double expected) { return isClose(std::exp(-energy), expected); });
}

/// The network of tests/data/peers. `variables` are the numbers of its wood, heat and glaze.
bool isTheKiln(const Model& model, const std::array<int, 3>& variables)
{
    const std::array wood{0.25, 0.75};
    const std::array heat{0.2, 0.3, 0.5};
    const std::array glaze{0.9, 0.1, 0.8, 0.2, 0.7, 0.3, 0.4, 0.6, 0.35, 0.65, 0.05, 0.95};
    for (int entry = 0; entry < 12; ++entry) {
        Labeling labeling(3);
        labeling[variables[0]] = entry / 6;
        labeling[variables[1]] = entry / 2 % 3;
        labeling[variables[2]] = entry % 2;
        if (!isClose(std::exp(-model.energy(labeling)), wood[entry / 6] * heat[entry / 2 % 3] * glaze[entry]))
            return false;
    }
    return true;
}

} // namespace

class OtherProgramsTest : public QObject
{
    Q_OBJECT

private slots:
    void eachProgramsNetworkHasItsProbabilities_data()
    {
        using Variables = std::array<int, 3>;
        QTest::addColumn<Variables>("variables");
        QTest::addColumn<QString>("warning");
        for (const char* name : {"bnlearn-5.1.bif", "bnlearn-5.1.net", "pyagrum-2.1.bifxml", "pyagrum-2.3.bifxml",
                                 "pyagrum-2.3.bif", "pyagrum-2.3.net"})
            QTest::newRow(name) << Variables{0, 1, 2} << "";
        for (const char* name : {"pyagrum-2.3.uai", "pyagrum-2.3-markov.uai"})
            QTest::newRow(name) << Variables{0, 1, 2} << "show that pyAgrum wrote";
        for (const char* name : {"pgmpy-1.0.bif", "pgmpy-1.0.net", "pgmpy-1.0.xmlbif"})
            QTest::newRow(name) << Variables{2, 1, 0} << "";
        QTest::newRow("pgmpy-1.0.uai") << Variables{1, 2, 0} << "show that pgmpy wrote";
        QTest::newRow("pgmpy-1.0-markov.uai") << Variables{1, 2, 0} << "";
    }

    void eachProgramsNetworkHasItsProbabilities()
    {
        using Variables = std::array<int, 3>;
        QFETCH(const Variables, variables);
        QFETCH(const QString, warning);
        const QString name = QTest::currentDataTag();
        for (const char* lineEnd : {"\n", "\r\n"}) {
            const ModelFile file = parsed(name, dataFile("peers/" + name).replace("\n", lineEnd));
            QVERIFY(isTheKiln(file.model, variables));
            QCOMPARE(file.warnings.size(), warning.isEmpty() ? 0U : 1U);
            VERIFY_CONTAINS(warningsOf(file), warning);
        }
    }

    void dimodsFilesHaveItsEnergies()
    {
        QCOMPARE(energiesOf(parsed("coo", dataFile("peers/dimod-0.12-spin.coo")).model),
                 (Numbers{-3.25, 0.25, 3.75, -0.75}));
        QCOMPARE(energiesOf(parsed("coo", dataFile("peers/dimod-0.12-binary.coo")).model),
                 (Numbers{0, -0.25, 1.5, -0.75}));
    }

    void theOrderOfUaiTablesCanBeChosen()
    {
        const QByteArray pyAgrum = dataFile("peers/pyagrum-2.3.uai");
        QCOMPARE(std::exp(-parsed("uai", pyAgrum, "uai-standard").model.energy(Labeling{0, 1, 0})), 0.25 * 0.3 * 0.4);

        const QByteArray edited = QByteArray(pyAgrum).replace("   # ", " # ");
        const ModelFile doubtful = parsed("uai", edited);
        QCOMPARE(std::exp(-doubtful.model.energy(Labeling{0, 1, 0})), 0.25 * 0.3 * 0.4);
        VERIFY_CONTAINS(warningsOf(doubtful), "uai-pyagrum");
        const ModelFile chosen = parsed("uai", edited, "uai-pyagrum");
        QVERIFY(isTheKiln(chosen.model, {0, 1, 2}) && chosen.warnings.empty());

        // These rows sum to 1 in either order.
        const QByteArray cyclic = "BAYES 2 3 3 2 1 0 2 0 1  3 1 0 0  9 .5 .3 .2 .2 .5 .3 .3 .2 .5";
        QCOMPARE(std::exp(-parsed("uai", cyclic).model.energy(Labeling{0, 1})), 0.3);
        QCOMPARE(std::exp(-parsed("uai", cyclic, "uai-pgmpy").model.energy(Labeling{0, 1})), 0.2);
    }

    void statesNeedNoQuotationMarks_data()
    {
        QTest::addColumn<Names>("states");
        QTest::newRow("blanks") << Names{"very low", "over 50"};
        QTest::newRow("R's intervals") << Names{"[0,1.5]", "(1.5,3]"};
        QTest::newRow("pandas' intervals") << Names{"(0.5, 1.5]", "[1.5, 3.0)"};
        QTest::newRow("marks") << Names{"f(x)", "a|b;c"};
    }

    void statesNeedNoQuotationMarks()
    {
        QFETCH(const Names, states);
        const QString text = "variable my a { type discrete [ 2 ] { %1, %2 }; }\n"
                             "variable b(1) { type discrete [ 2 ] { 0, 1 }; }\n"
                             "variable c { type discrete [ 1 ] { only }; }\n"
                             "probability ( my a ) { table 0.25, 0.75; }\n"
                             "probability ( b(1) | my a ) { ( %2 ) 0.5, 0.5; (%1) 0.2, 0.8; }\n"
                             "probability ( c | my a, b(1) ) { (%1, 0) 1; (%2, 1) 1; default 1; }";
        const Model model = parsed("bif", text.arg(states[0].c_str(), states[1].c_str()).toUtf8()).model;
        QCOMPARE(model.variableNames, (Names{"my a", "b(1)", "c"}));
        QCOMPARE(model.labelNames[0], states);
        QVERIFY(hasProbabilities(model, {0.05, 0.2, 0.375, 0.375}));
    }

    void pyAgrumsUnescapedStatesAreRead()
    {
        const Model xml = parsed("bifxml", dataFile("peers/pyagrum-2.1.bifxml").replace("low", "<5")).model;
        QCOMPARE(xml.labelNames[1], (Names{"<5", "mid", "high"}));
        const Model net = parsed("net", dataFile("peers/pyagrum-2.3.net").replace("low mid", "[0;1[ >=1")).model;
        QCOMPARE(net.labelNames[1], (Names{"[0;1[", ">=1", "high"}));
    }

    void blocksComeInAnyOrder_data()
    {
        QTest::addColumn<QByteArrayList>("blocks");
        QTest::newRow("bif") << QByteArrayList{
            "variable a { type discrete [2] { x, y }; }", "variable b { type discrete [2] { x, y }; }",
            "probability (a) { table 0.25 0.75; }", "probability (b | a) { (y) 0.4 0.6; (x) 0.2 0.8; }"};
        QTest::newRow("net") << QByteArrayList{"node a { states = (x y); }", "node b { states = (x y); }",
                                               "potential (a) { data = (0.25 0.75); }",
                                               "potential (b | a) { data = (0.2 0.8 0.4 0.6); }"};
    }

    void blocksComeInAnyOrder()
    {
        QFETCH(QByteArrayList, blocks);
        std::ranges::sort(blocks);
        do {
            const Model model = parsed(QTest::currentDataTag(), blocks.join('\n')).model;
            QVERIFY(hasProbabilities(
                model, model.variableName(0) == "a" ? Numbers{0.05, 0.2, 0.3, 0.45} : Numbers{0.05, 0.3, 0.2, 0.45}));
        } while (std::ranges::next_permutation(blocks).found);
    }

    void netTablesMeanWhatTheyDoInHugin()
    {
        const ModelFile file = parsed("net", dataFile("fuzz/net/seed-class"));
        QVERIFY(hasProbabilities(file.model, {0.375, 0.125, 0.1, 0.4}));
        VERIFY_CONTAINS(warningsOf(file), "'heat', have no data");
        VERIFY_CONTAINS(warningsOf(file), "divided by their sums");
        QVERIFY(hasProbabilities(parsed("net", dataFile("fuzz/net/seed-class").replace("3 1", "0 0")).model,
                                 {0, 0, 0.1, 0.4}));
        // A row that has only been rounded gives the same energies as in BIF.
        QVERIFY(hasProbabilities(
            parsed("net", "node a { states = (x y); } potential (a) { data = (0.3333 0.6666); }").model,
            {0.3333, 0.6666}));
    }

    void otherBytesThanUtf8AreWindows1252_data()
    {
        QTest::addColumn<QByteArray>("text");
        QTest::newRow("bif") << QByteArray("variable a { type discrete [1] { @ }; } probability (a) { table 1; }");
        QTest::newRow("net") << QByteArray("node a { states = (\"@\"); } potential (a) { data = (1); }");
        QTest::newRow("cfn") << QByteArray("{{t <9} {a [@]} {}}");
        QTest::newRow("xmlbif") << QByteArray(
            "<?xml version='1.0' encoding='ISO-8859-1'?><BIF><NETWORK><VARIABLE><NAME>a</NAME><OUTCOME>@</OUTCOME>"
            "</VARIABLE><DEFINITION><FOR>a</FOR><TABLE>1</TABLE></DEFINITION></NETWORK></BIF>");
    }

    void otherBytesThanUtf8AreWindows1252()
    {
        QFETCH(const QByteArray, text);
        const ModelFile old = parsed(QTest::currentDataTag(), QByteArray(text).replace("@", "s\xFC\xDF\x80\x9F"));
        QCOMPARE(old.model.labelName(0, 0), "süß€Ÿ");
        VERIFY_CONTAINS(warningsOf(old), "Windows-1252");
        const ModelFile modern = parsed(QTest::currentDataTag(), QByteArray(text).replace("@", "süß€Ÿ"));
        QCOMPARE(modern.model.labelName(0, 0), "süß€Ÿ");
        QVERIFY(modern.warnings.empty());
    }

    void companionsMayBeWindows1252()
    {
        const Model model = parsed("cfn", "{{t <9} {tür [zu öde] b 1} {}}").model;
        const LabelingFile file = parseLabeling(memoryBytes("t\xFCr;\xF6"
                                                            "de\nb;0"),
                                                model);
        QCOMPARE(file.labeling, (Labeling{1, 0}));
        VERIFY_CONTAINS(file.note.c_str(), "Windows-1252");
        QCOMPARE(parseCoordinates(memoryBytes("b;1;2\nt\xFCr;3;4"), model).at(0).x, 3);
    }

    void charactersSurviveTheEndsOfBlocks()
    {
        for (int size = 1; size < 120; ++size) {
            const auto text = asText(memoryBytes(
                "Plain ASCII comes first, and more of it than is tested in one step: ü€𝄞 ääää \xE9\xED\xA0\x80 ü\xC3"));
            std::string decoded;
            std::vector<char> block(size);
            while (const std::size_t count = text->read(block.data(), block.size()))
                decoded.append(block.data(), count);
            QCOMPARE(decoded,
                     "Plain ASCII comes first, and more of it than is tested in one step: ü€𝄞 ääää éí\u00A0€ üÃ");
        }
    }

    void whatStandsBesideTheCosts_data()
    {
        QTest::addColumn<QByteArray>("text");
        QTest::addColumn<Numbers>("energies");
        QTest::addColumn<QString>("warning");
        const auto add = [](const char* name, const QByteArray& text, const Numbers& energies,
                            const char* warning = "") { QTest::newRow(name) << text << energies << warning; };
        add("qs", "# ObjectiveOffset -2.5\n# Vars Non-zeros\n2 2\n1 1 1\n1 2 3\n", {-2.5, -2.5, -1.5, 4.5});
        add("sparse/offset last", "1 1\n1 1 1\nc ObjectiveOffset 4", {4, 5});
        add("qubo/offset", "C objectiveoffset: 4\np qubo 0 1 1 0\nC more\n0 0 1\n", {4, 5});
        add("coo/offset", "# ObjectiveOffset 4\n0 0 1\n# vartype=SPIN, made from BINARY\n", {3, 5});
        add("qpbo/maximised", "# ObjectiveOffset 4\n1 -1\n1 1 1\n", {-4, -5});
        add("mc", "# ObjectiveOffset 4\n2 1\n1 2 1\n", {-4, -5, -5, -4});
        add("qubo/unknown offset", "p qubo 0 1 1 0\nc offset : 4\n0 0 1\n", {0, 1}, "on line 2 is not added");
        add("qubo/no offset", "c offset = 0, in constant time\np qubo 0 1 1 0\n0 0 1\n", {0, 1});
        add("qubo/repeat", "p qubo 0 2 2 0\n1 1 1\n\n1 1 2\n", {0, 3, 0, 3}, "first line 4");
        add("mc/repeat", "2 2\n1 2 1\n2 1 2\n", {0, -3, -3, 0}, "first line 3");
        add("wcsp/repeat", "t 1 2 1 9\n2\n1 0 0 2\n1 4\n1 5\n", {0, 5}, "line 5 lists a tuple twice");
        add("cfn/repeat", "{{t <9} {a 2} {f {[a] [0 1]} f {[a] [0 2]}}}", {0, 3}, "several tables are called 'f'");
        add("LG/comments", "C one\nMARKOV 1 2 1 1 0\nC two\n2 0 -1", {0, 1});
        add("cfn/colons",
            R"({"problem:" {"name:" "t", "mustbe:" "<9"}, "variables": {"a": 2, "b": 2}, "functions": {
                "d": {"scope:" ["a", "b"], "type:" "salldiff", "params": {"metric": "var", "cost": 9}}}})",
            {forbidden, 0, 0, forbidden});
    }

    void whatStandsBesideTheCosts()
    {
        QFETCH(const QByteArray, text);
        QFETCH(const Numbers, energies);
        QFETCH(const QString, warning);
        const ModelFile file = parsed(QString(QTest::currentDataTag()).section('/', 0, 0), text);
        QCOMPARE(energiesOf(file.model), energies);
        QCOMPARE(file.warnings.empty(), warning.isEmpty());
        VERIFY_CONTAINS(warningsOf(file), warning);
    }

    void theContentNamesTheFormat_data()
    {
        QTest::addColumn<QString>("ending");
        QTest::addColumn<QByteArray>("text");
        for (const char* name :
             {"pgmpy-1.0.xmlbif", "pyagrum-2.1.bifxml", "pyagrum-2.3.bif", "bnlearn-5.1.net", "dimod-0.12-spin.coo"})
            QTest::newRow(name) << name << dataFile(QString("peers/") + name);
        const std::vector<std::pair<const char*, const char*>> seeds{
            {"bif", "bif/seed-table"}, {"net", "net/seed-class"},       {"cfn", "cfn/seed"},
            {"dd", "dd/seed"},         {"qubo", "quadratic/seed-qubo"}, {"qap", "unnamed/seed-matrices"}};
        for (const auto& [ending, seed] : seeds)
            QTest::newRow(seed) << ending << dataFile(QString("fuzz/") + seed);
    }

    void theContentNamesTheFormat()
    {
        QFETCH(const QString, ending);
        QFETCH(const QByteArray, text);
        const ModelFile named = parsed(ending, text);
        const ModelFile unnamed = parsed(ending.contains("xml") ? "xml" : "DAT", text);
        QCOMPARE(unnamed.format, named.format);
        QCOMPARE(energiesOf(unnamed.model), energiesOf(named.model));
    }

    void hdf5IsKnownByItsFirstBytes()
    {
        const Scratch scratch;
        writeModel(parsed("cfn", "{{t <9} {a 2} {f {[a] [3 1]}}}").model, scratch.file("model.h5"));
        QCOMPARE(energiesOf(parsed("dat", contentsOf(scratch.path("model.h5"))).model), (Numbers{3, 1}));
    }

    void doubtsAreRefused_data()
    {
        QTest::addColumn<QString>("ending");
        QTest::addColumn<QByteArray>("text");
        const auto add = [](const char* cause, const char* ending, const QByteArray& text) {
            QTest::newRow(cause) << ending << text;
        };
        const QByteArray node = "node a { states = (x y); }\n";
        add("could be uai or lg", "dat", "MARKOV 1 2 1 1 0 2 1 2");
        add("names no format", "dat", "2\n1 2 3\n2 2 1\n");
        add("the ending names no format", "txt", dataFile("fuzz/unnamed/seed-matrices"));
        add("no format that can be read", "xml", "<?xml version='1.0'?><smile></smile>");
        add("not every table has one", "uai", dataFile("peers/pyagrum-2.3-markov.uai").replace("2, 0, 1", "2, 0"));
        add("line 2: no node 'b'", "net", node + "potential (b) { }\npotential (a) { }\n");
        add("given by expressions", "net", node + "potential (a) { model_data = (Binomial (1, 0.5)); }");
        add("has 'DATA' and no 'data'", "net", node + "potential (a) { DATA = (1 0); }");
        add("its data twice", "net", node + "potential (a) { data = (1); data = (0); }");
        add("pgmpy leaves that out", "net", node + "potential (a) { data = (0.5 ...0 0.5); }");
        add("a blank needs quotation marks", "net", "node a { states = (over 50 x); } potential (a) { data = (1 0); }");
        add("does not end with ');'", "net", "node a { states = (5% 9%);\n}");
        add("in a node's name", "net", "node my a { }");
        add("several classes", "net", "class one { " + node + "} class two { }");
        add("instances are not supported", "net", "class one { instance two : other (); }");
        add("without data are too large", "net",
            "node a { states = (" + QByteArray("x ").repeated(5000) + "); } node b { states = ("
                + QByteArray("x ").repeated(5000) + "); } potential (a | b) { }");
        add("line 2: node 'a' has no single state called 'z'", "bif",
            "probability (b | a) {\n(z) 1; }\nvariable a { type discrete [1] { x }; }\nvariable b { type discrete [1] "
            "{ x }; }");
        add("3 states are promised, but 2", "bif", "variable a { type discrete [3] { very low, very high }; }");
        add("line 2: ObjectiveOffset must be followed", "qs", "1 0\n# ObjectiveOffset 1,5\n");
        add("another ObjectiveOffset", "qs", "# ObjectiveOffset 1\n# ObjectiveOffset 2\n1 0\n");
        add("another type", "coo", "# vartype=SPIN\n0 0 1\n# vartype=BINARY\n");
        add("found 'c1'", "coo", "# vartype=SPIN\nc1 c2 5\n");
        add("sorted keys", "cfn", R"({"functions": {}, "problem": {}, "variables": {}})");
    }

    void doubtsAreRefused()
    {
        QFETCH(const QString, ending);
        QFETCH(const QByteArray, text);
        VERIFY_CONTAINS(refusalOf([&] { parsed(ending, text); }), QTest::currentDataTag());
    }
};

QTEST_GUILESS_MAIN(OtherProgramsTest)
#include "other_programs_test.moc"
