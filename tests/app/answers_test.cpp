// What the command line tells of an answer, on small files that are easy to misread.
#include "core/io/model_file.h"
#include "core/io/text/table.h"
#include "tests/support/files.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

// JSON is written with apostrophes here, which need no escapes.
std::string cfn(const std::string& bound, const std::string& variables, const std::string& functions)
{
    std::string text = "{'problem': {'name': 't', 'mustbe': '" + bound + "'},\n'variables': {" + variables
        + "},\n'functions': {" + functions + "}}";
    std::ranges::replace(text, '\'', '"');
    return text;
}

QString compact(const QJsonValue& list)
{
    return QJsonDocument(list.toArray()).toJson(QJsonDocument::Compact).replace('"', '\'');
}

const std::string matching = "p 3 3 5 1\na 0 0 2 4\na 1 0 0 -3\na 2 1 0 -5\na 3 1 1 2\na 4 2 1 1\ne 0 2 1\n";

} // namespace

class AnswersTest : public QObject
{
    Q_OBJECT

    std::unique_ptr<Scratch> m_scratch;

    ProgramRun run(const QString& command) const { return runTightrope(command.split(' '), m_scratch->path()); }
    QJsonValue json(const QString& command) const { return run(command + " --json").json(); }
    double energy(const QString& command) const { return json(command)["energy"].toDouble(1e99); }
    void write(const QString& name, const std::string& text) const { m_scratch->write(name, text); }

private slots:
    void init() { m_scratch = std::make_unique<Scratch>(); }

    void namesAreReadWhole_data()
    {
        QTest::addColumn<QString>("variables");
        QTest::addColumn<QString>("tuple");
        QTest::addColumn<QString>("best");
        QTest::newRow("signs") << "'v': ['+1', '-1']"
                               << "'+1'"
                               << "[['v','+1']]";
        QTest::newRow("digits") << "'v': ['2', '0', '1']"
                                << "'0'"
                                << "[['v','0']]";
        QTest::newRow("bare digits") << "v [2 0 1]"
                                     << "0"
                                     << "[['v','0']]";
        QTest::newRow("a position beside strings") << "'v': ['2', '0', '1']"
                                                   << "0"
                                                   << "[['v','2']]";
        QTest::newRow("hash") << "'v': ['C#', 'D',\n'E']"
                              << "1"
                              << "[['v','D']]";
        QTest::newRow("bare hash") << "v [C# D # not E\nF]"
                                   << "2"
                                   << "[['v','F']]";
        QTest::newRow("spaces and marks") << "'v w': ['a b', 'c:d, [e]', 'f//g']"
                                          << "'c:d, [e]'"
                                          << "[['v w','c:d, [e]']]";
        QTest::newRow("escapes") << "'v': ['a', '\\u0062\\'c']"
                                 << "1"
                                 << "[['v','b\\'c']]";
        QTest::newRow("a variable called by a number") << "'7': 2"
                                                       << "1"
                                                       << "[['7','1']]";
    }
    void namesAreReadWhole()
    {
        QFETCH(QString, variables);
        QFETCH(QString, tuple);
        QFETCH(QString, best);
        write("m.cfn",
              cfn("<9", variables.toStdString(),
                  "'f': {'scope': [0], 'defaultcost': 4, 'costs': [" + tuple.toStdString() + ", 1]}"));
        QCOMPARE(compact(json("solve m.cfn --output best.csv")["named_labeling"]), best);
        QCOMPARE(energy("evaluate m.cfn best.csv"), 1);
        run("convert m.cfn copy.cfn");
        QCOMPARE(compact(json("solve copy.cfn")["named_labeling"]), best);
    }

    void commentsAreToldFromContent()
    {
        for (const std::string title : {"try#2", "#2", "# a comment\nplain"}) {
            write("m.wcsp", title + " 1 2 1 10\n2\n1 0 7 1\n1 2\n");
            QCOMPARE(energy("solve m.wcsp"), 2);
        }
        write("m.uai", "c a die\nMARKOV\n1\ncomment\n3\n1\n1 0\nc\n3\n0.25 0.5 0.25\nc end");
        write("m.evid", "c seen\n1 0 2\n");
        QCOMPARE(energy("solve m.uai"), std::log(2));
        QCOMPARE(energy("solve m.uai --evidence m.evid"), std::log(4));
        write("m.dd", "p 1 1 1 1\na 0 0 0 -2\ne 0 0 3\n");
        VERIFY_CONTAINS(run("solve m.dd").errors, "line 3: an 'e' line joins candidate 0 to itself");
    }

    void openGmValuesAndGroupsCanBeChosen()
    {
        Model model;
        model.addFactor({{2}, DenseCosts{{0.25, 0.5}}}, std::array{model.addVariable(2)});
        model.addFactor({{2, 2}, PottsCosts{0, 0.5}}, std::array{0, model.addVariable(2)});
        model.addFactor({{2, 2}, TruncatedCosts{2, 1}}, std::array{0, 1});
        writeModel(model, m_scratch->file("m.h5"));
        QCOMPARE(energy("solve m.h5"), 0.25);
        QCOMPARE(energy("solve m.h5 --values weights"), std::log(2));
        QCOMPARE(energy("solve m.h5 --values logs"), -3);
        runProgram("/usr/bin/python3",
                   {"-c",
                    "import h5py; f = h5py.File('m.h5', 'r+'); f.copy('gm', 'b'); f.move('gm', 'a'); "
                    "f['b/function-id-16000/values'][0] = -1"},
                   m_scratch->path());
        VERIFY_CONTAINS(run("solve m.h5").errors, "several models (a, b); choose one with --part");
        VERIFY_CONTAINS(run("info m.h5:c").errors, "no model called 'c'");
        QCOMPARE(energy("solve m.h5:a"), 0.25);
        QCOMPARE(energy("solve m.h5 --part b --save-run run.h5"), -1);
        QCOMPARE(run("verify m.h5 run.h5").exitCode, 0);
        QCOMPARE(json("batch m.h5:b --methods auto --out out")["results"][0]["energy"], -1);
    }

    void conversionsKeepTheirMeaning()
    {
        const auto toulbar2 = [this] {
            return runProgram("toulbar2", {m_scratch->path("out.cfn")})
                .output.section("Optimum: ", 1)
                .section(' ', 0, 0)
                .toDouble();
        };
        write("m.cfn", cfn(">-9.0", "'v': 3", "'f': {'scope': ['v'], 'costs': ['-inf', 1.5, -2]}"));
        QCOMPARE(json("solve m.cfn")["objective"], "maximised cost 1.5");
        run("convert m.cfn out.cfn");
        QCOMPARE(json("solve out.cfn")["objective"], "maximised cost 1.5");
        QCOMPARE(toulbar2(), 1.5);
        VERIFY_CONTAINS(run("convert m.cfn out.h5").errors, "negated");
        write("m.LG", "MARKOV 4 2 2 2 2 1 4 0 1 2 3 16 3 1 4 1 5 9 2 6 5 3 5 20 9 7 8 0");
        run("convert m.LG out.cfn");
        QCOMPARE(toulbar2(), -20);
        write("m.uai", "MARKOV 1 2 1 1 0 2 1e26 3");
        VERIFY_CONTAINS(run("convert m.uai out.lp --values energies").errors, "take 1e+20 or more for infinite");
    }

    void matchingsNameTheirRightPoints()
    {
        write("m.dd", matching);
        QCOMPARE(compact(json("solve m.dd")["matching"]), "[null,0,null]");
        VERIFY_CONTAINS(run("solve m.dd").output, "matching     - 0 -");
        const QJsonValue complete = json("solve m.dd --complete --save-run run.h5");
        QVERIFY(compact(complete["matching"]) == "[2,0,1]" && compact(complete["labeling"]) == "[0,0,0]"
                && complete["energy"] == 1);
        QCOMPARE(run("verify m.dd run.h5").exitCode, 0);
        VERIFY_CONTAINS(run("solve m.dd --fix 0=2").errors, "label 2 of variable 0 is 'unmatched'");
        QCOMPARE(energy("solve m.dd --fix 0=r2"), 0);
        VERIFY_CONTAINS(json("solve m.dd --complete --fix 0=r0")["conflict"]["reason"].toString(), "0=r0");
        QCOMPARE(runTightrope({"solve", samplePath("chain.uai"), "--complete"}).exitCode, 2);
    }

    void labelingsByNameAreNotTakenForPositions()
    {
        write("m.cfn",
              cfn("<99", "'a': ['1', '2', '3'], 'b': ['1', '2', '3']",
                  "'f': {'scope': ['a'], 'costs': [1, 2, 4]}, 'g': {'scope': ['b'], 'costs': [8, 16, 32]}"));
        for (const std::string text : {"a=2 b=1", "variable,label\nb,1\na,2", "a;2\nb;1",
                                       "Result\nvariable\tvariable_name\tlabel\tlabel_name\n0\ta\t\t2\n1\tb\t0\t"}) {
            write("labels", text);
            QCOMPARE(energy("evaluate m.cfn labels"), 10);
        }
        write("labels", "2 1");
        QCOMPARE(energy("evaluate m.cfn labels"), 20);
        VERIFY_CONTAINS(run("evaluate m.cfn labels").errors, "could be the labels' names");
        write("labels", "variable,variable_name,label,label_name\n0,a,0,2\n1,b,0,1");
        VERIFY_CONTAINS(run("evaluate m.cfn labels").errors, "line 2: label 0 is not called '2'");
        write("labels", "variable,label\na,2");
        VERIFY_CONTAINS(run("evaluate m.cfn labels").errors, "variable b has no label");
    }

    void aRunStartsFromALabelingOrARun()
    {
        run("generate glass m.h5 --size 100 --labels 3");
        const double best = energy("solve m.h5 --output best.csv --save-run run.h5 --save-trace trace.h5");
        QVERIFY(energy("solve m.h5 --time-limit 0") > best);
        for (const QString file : {"best.csv", "run.h5", "trace.h5"})
            QCOMPARE(energy("solve m.h5 --time-limit 0 --start-from " + file), best);
        QCOMPARE(json("solve m.h5 --relative-gap 0.5")["status"], "gap_reached");
    }

    void infeasibleModelsGetTheirCause()
    {
        const std::string variables = "'p': ['x', 'y'], 'q': ['x', 'y'], 'r': ['x', 'y'], 's': ['x', 'y']";
        const auto differ = [](const std::string& scope) {
            return "{'scope': [" + scope + "], 'costs': [50, 3, 3, 50]}";
        };
        const std::string chain = differ("0, 1") + differ("1, 2") + differ("2, 3");
        const auto hard = [](std::string text) {
            for (std::size_t at = 0; (at = text.find("50")) != std::string::npos;)
                text.replace(at, 2, "inf");
            return text;
        };
        write("m.cfn", cfn("<99", variables, hard(chain)));
        const QJsonValue fixed = json("solve m.cfn --fix q=x --fix 2=0")["conflict"];
        QVERIFY(compact(fixed["fixings"]) == "['q=x','2=0']" && compact(fixed["variables"]) == "[1,2]");
        VERIFY_CONTAINS(run("solve m.cfn --fix p=x --fix r=y").output, "p=x clashes with r=y, by way of q.");
        write("m.cfn", cfn("<99", variables, hard(chain + differ("1, 3"))));
        const QJsonValue odd = json("explain m.cfn");
        QVERIFY(compact(odd["conflict"]["variables"]) == "[1,2,3]" && odd["regions"].toArray().empty());
        VERIFY_CONTAINS(run("explain m.cfn").output, "because of q, r and s");
        write("m.cfn", cfn("<7", variables, chain));
        const QJsonValue bounded = json("explain m.cfn");
        QCOMPARE(bounded["conflict"]["reason"], "The best total, 9, is not below the file's bound of 7.");
        QVERIFY(bounded["verdict"] == "tight" && bounded["regions"].toArray().empty());
    }

    void evidenceIsAppliedOnRequestAndAlwaysTold()
    {
        const std::string tables = " 2 2 2 2 1 0 2 0 1 2 0.75 0.25 4 0.5 0.5 0.125 0.875";
        write("set/m.uai", "BAYES" + tables);
        write("set/other.uai", "MARKOV" + tables);
        write("set/m.uai.evid", "3\n1 0 1\n2 0 1 1 0\n0\n");
        QCOMPARE(json("solve set/m.uai --fix 0=1")["objective"], "joint probability 0.21875");
        QCOMPARE(json("solve set/other.uai --fix 0=1")["objective"], "weight 0.21875");
        VERIFY_CONTAINS(run("solve set/m.uai --evidence set/m.uai.evid").errors, "batch");
        QCOMPARE(energy("solve set/m.uai --evidence set/m.uai.evid --sample 2"), std::log(32));

        VERIFY_CONTAINS(run("batch set --methods auto --out plain").output, "evidence not applied (m.uai.evid)");
        QCOMPARE(run("batch set --methods auto --out applied --evidence-beside --print-jobs").output.count("--sample"),
                 3);
        const QJsonArray rows = json("batch set --methods auto --out applied --evidence-beside")["results"].toArray();
        QCOMPARE(rows.size(), 4);
        QCOMPARE(rows[1]["energy"].toDouble(), std::log(32));
        QCOMPARE(rows[1]["applied"]["summary"], "m.uai.evid sample 2 (2 observed)");
        QCOMPARE(rows[3]["applied"]["summary"], "no evidence");
        const ProgramRun report = run("report plain applied");
        QCOMPARE(report.exitCode, 0);
        VERIFY_CONTAINS(report.output, "m.uai.evid sample 2 (2 observed)");
    }

    void aJobIsOneLineWhateverItsName()
    {
        const QString name = "a\ntouch owned\r'$(id)\u2028.uai";
        write("set/" + name, "MARKOV 1 2 1 1 0 2 0.5 0.25");
        const ProgramRun jobs = runTightrope(
            {"batch", "set", "--methods", "auto,dclp", "--out", "out\n", "--print-jobs"}, m_scratch->path());
        QVERIFY(jobs.output.count('\n') == 2 && !jobs.output.contains('\r') && !jobs.output.contains(QChar(0x2028)));
        for (const QString& line : jobs.output.split('\n', Qt::SkipEmptyParts))
            VERIFY_CONTAINS(runProgram("sh", {"-c", line}, m_scratch->path()).output, "optimal");
        QCOMPARE(m_scratch->entries(), (QStringList{"out\n", "set"}));
    }

    void namesCannotBecomeMarkup()
    {
        const Table table{"", "", {"name"}, {{"[a]"}, {"*b_c_&d"}}};
        VERIFY_CONTAINS(renderTable(table, TableStyle::Latex).c_str(), "{[}a{]} \\\\\n{*}b\\_c\\_\\&d");
        VERIFY_CONTAINS(renderTable(table, TableStyle::Markdown).c_str(), "\\[a\\] |\n| \\*b\\_c\\_\\&d");
    }
};

QTEST_GUILESS_MAIN(AnswersTest)
#include "answers_test.moc"
