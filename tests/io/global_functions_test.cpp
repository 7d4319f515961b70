// toulbar2's global cost functions in WCSP and CFN, against each keyword's definition.
#include "core/support/random.h"
#include "core/support/ranges.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/trials.h"

#include <QRegularExpression>
#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

using Kind = Constraint::Kind;

constexpr int bound = 1000;

Model modelIn(const char* format, const QString& text)
{
    const std::string bytes = text.toStdString();
    return formatCalled(format).read(memoryBytes(bytes), {}, {}).model;
}

/// On all of the variables.
QString wcspWith(int variables, int labels, const QStringList& functions)
{
    QString text = QString("t %1 %2 %3 %4\n").arg(variables).arg(labels).arg(functions.size()).arg(bound)
        + QString("%1 ").arg(labels).repeated(variables);
    for (const QString& function : functions) {
        text += QString("\n%1").arg(variables);
        for (int variable = 0; variable < variables; ++variable)
            text += QString(" %1").arg(variable);
        text += " -1 " + function;
    }
    return text;
}

/// One keyword on the variables 4, 3, 2 and 1 of five, with random parameters.
class RandomGlobal
{
public:
    RandomGlobal(const QString& keyword, const QString& metric, std::uint64_t seed)
        : m_random(seed)
        , m_keyword(keyword)
        , m_metric(metric)
        , m_cost(metric.isEmpty() || keyword.endsWith("kp") || m_random.chance(0.3) ? bound : 1 + m_random.below(9))
    {
        for (int& labels : m_labels)
            labels = keyword == "knapsack" || keyword == "knapsackc" ? 2 : 3 + m_random.below(2);
        if (!metric.isEmpty()) {
            add("metric", metric);
            add("cost", costText(m_cost));
        }
        if (keyword.startsWith("knapsack"))
            makeKnapsack();
        else if (keyword == "clique")
            makeClique();
        else if (keyword.contains("alldiff"))
            makeAllDifferent();
        else if (keyword.contains("gcc"))
            makeCardinality();
        else if (keyword.contains("among"))
            makeAmong();
        else
            makeSum();
    }

    QString wcsp() const
    {
        return QString("t 5 4 1 %1\n%2\n4 4 3 2 1 -1 %3 %4\n")
            .arg(bound)
            .arg(words(m_labels), m_keyword, QString(m_wcsp).remove('$'));
    }

    /// With a tenth of the costs.
    QString cfn(bool maximises) const
    {
        return QString("{problem: {name: t, mustbe: %1.0} variables: [%2] functions: {"
                       "g: {scope: [x4, 3, x2, 1], type: %3, params: {%4}}}}")
            .arg(QString(maximises ? ">-%1" : "<%1").arg(bound / 10), words(m_labels), m_keyword,
                 QString(m_cfn).replace(QRegularExpression(R"(\$(\d*)(\d))"), maximises ? "-0\\1.\\2" : "0\\1.\\2"));
    }

    double cost(const Labeling& labeling) const
    {
        const double total = m_definition({labeling[4], labeling[3], labeling[2], labeling[1]});
        return total < bound ? total : forbidden;
    }

private:
    static QString costText(int cost) { return QString("$%1").arg(cost); }
    static QString words(const std::vector<int>& numbers)
    {
        QString text;
        for (const int number : numbers)
            text += QString("%1 ").arg(number);
        return text;
    }
    static QString counted(const std::vector<int>& numbers)
    {
        return QString("%1 ").arg(numbers.size()) + words(numbers);
    }
    static int countOf(const Labeling& labels, int value)
    {
        return static_cast<int>(std::ranges::count(labels, value));
    }

    void add(const QString& tag, const QString& wcsp, const QString& cfnList = {})
    {
        m_wcsp += wcsp + " ";
        m_cfn += tag + ": " + (cfnList.isEmpty() ? wcsp : "[" + cfnList + "]") + ", ";
    }
    std::vector<int> someValues() { return {m_random.below(2), 2 + m_random.below(3)}; }
    int priced(int miss) const
    {
        return m_cost * (m_metric == "hard" ? std::min(miss, 1) : m_metric == "quad" ? miss * miss : miss);
    }

    void makeKnapsack()
    {
        const int capacity = m_random.below(9) - 4;
        std::vector<std::array<int, 4>> weights(4);
        QString wcsp = m_keyword == "knapsackv" ? "8 " : "";
        QString cfn;
        for (int position = 0; position < 4; ++position) {
            const bool isPlain = m_keyword == "knapsack";
            wcsp += isPlain || m_keyword == "knapsackv" ? "" : "2 ";
            const auto values = isPlain ? std::vector{1} : std::vector{0, m_labels[4 - position] - 1};
            for (const int value : values) {
                const int weight = weights[position][value] = 2 * m_random.below(5) - 5 + (value == 0 ? 1 : 0);
                const QString text = isPlain   ? words({weight})
                    : m_keyword == "knapsackv" ? words({4 - position, value, weight})
                                               : words({value, weight});
                wcsp += text;
                cfn += isPlain ? text : "[" + text + "]";
            }
        }
        const bool hasClique = m_keyword == "knapsackc";
        add("capacity", QString::number(capacity));
        add(m_keyword == "knapsack" ? "weights" : "weightedvalues", wcsp + (hasClique ? "1 2 4 1 2 0" : ""), cfn);
        m_definition = [=](const Labeling& labels) {
            int sum = 0;
            for (int position = 0; position < 4; ++position)
                sum += weights[position][labels[position]];
            return sum < capacity || (hasClique && labels[0] == 1 && labels[2] == 0) ? bound : 0;
        };
    }

    void makeClique()
    {
        const std::array members{someValues(), someValues(), std::vector<int>(), someValues()};
        QString wcsp;
        QString cfn;
        for (const auto& own : members) {
            wcsp += counted(own);
            cfn += "[" + words(own) + "]";
        }
        add("rhs", "1");
        add("values", wcsp, cfn);
        m_definition = [=](const Labeling& labels) {
            int chosen = 0;
            for (int position = 0; position < 4; ++position)
                chosen += countOf(members[position], labels[position]);
            return chosen > 1 ? bound : 0;
        };
    }

    void makeAllDifferent()
    {
        const auto excepted = m_keyword == "alldiff" && m_random.chance(0.6) ? someValues() : std::vector<int>();
        if (!excepted.empty())
            add("exceptedvalues", counted(excepted), words(excepted));
        m_definition = [this, excepted](const Labeling& labels) {
            int total = 0;
            for (int value = 0; value < 4; ++value)
                if (const int count = countOf(labels, value); count > 1 && countOf(excepted, value) == 0)
                    total += priced(m_metric.startsWith("dec") ? count * (count - 1) / 2 : count - 1);
            return total;
        };
    }

    void makeCardinality()
    {
        // A soft `sgccdp` may have only one side.
        const bool hasBothSides = m_keyword != "sgccdp" || m_cost == bound;
        const bool hasLeast = hasBothSides || m_random.chance(0.5);
        std::vector<std::array<int, 4>> bounds;
        QString wcsp = "3 ";
        QString cfn;
        for (int value = 0; value < 3; ++value) {
            const int least = hasLeast ? m_random.below(value == 0 ? 3 : 2) : 0;
            const int most = hasLeast && !hasBothSides ? 4 : std::max(least, value == 0 ? 2 : 1) + m_random.below(2);
            const auto price = [&] {
                return m_metric != "wdec" ? m_cost : m_random.chance(0.2) ? bound : m_random.below(3);
            };
            bounds.push_back({least, most, price(), price()});
            const QString text = words({value, least, most})
                + (m_metric == "wdec" ? costText(bounds[value][2]) + " " + costText(bounds[value][3]) + " " : "");
            wcsp += text;
            cfn += "[" + text + "]";
        }
        add("bounds", wcsp, cfn);
        m_definition = [this, bounds](const Labeling& labels) {
            int shortage = 0;
            int excess = 0;
            for (int value = 0; value < 3; ++value) {
                const auto [least, most, shortageCost, excessCost] = bounds[value];
                shortage += priced(std::max(0, least - countOf(labels, value))) / m_cost * shortageCost;
                excess += priced(std::max(0, countOf(labels, value) - most)) / m_cost * excessCost;
            }
            return m_metric == "var" ? std::max(shortage, excess) : shortage + excess;
        };
    }

    void makeAmong()
    {
        const std::vector<int> values = someValues();
        const int least = m_random.below(4);
        const int most = least + m_random.below(3);
        if (m_keyword == "wamong")
            add("values", counted(values), words(values));
        add("min", QString::number(least));
        add("max", QString::number(most));
        if (m_keyword != "wamong")
            add("values", counted(values), words(values));
        m_definition = [=, this](const Labeling& labels) {
            const int count = countOf(labels, values[0]) + countOf(labels, values[1]);
            return priced(std::max({0, least - count, count - most}));
        };
    }

    void makeSum()
    {
        const int comparator = m_random.below(4);
        const int side = m_random.below(12) - 1;
        add("comparator", std::array{"==", "<=", ">=", ">"}[comparator]);
        add("to", QString::number(side));
        m_definition = [=, this](const Labeling& labels) {
            const int above = std::accumulate(labels.begin(), labels.end(), -side);
            return priced(std::max(0, std::array{std::abs(above), above, -above, 1 - above}[comparator]));
        };
    }

    Random m_random;
    QString m_keyword;
    QString m_metric;
    int m_cost;
    std::vector<int> m_labels = std::vector<int>(5);
    /// A `$` marks each cost.
    QString m_wcsp;
    QString m_cfn;
    std::function<int(const Labeling&)> m_definition;
};

} // namespace

class GlobalFunctionsTest : public QObject
{
    Q_OBJECT

private slots:
    void everyLabelingCostsWhatTheKeywordSays_data()
    {
        QTest::addColumn<bool>("isInCfn");
        for (const char* row :
             {"knapsack",      "knapsackv",      "clique",         "alldiff",         "gcc",           "salldiff var",
              "salldiff dec",  "salldiff decbi", "salldiffdp var", "salldiffkp hard", "walldiff hard", "walldiff lin",
              "walldiff quad", "sgcc var",       "sgcc dec",       "sgcc wdec",       "sgccdp var",    "sgcckp hard",
              "wgcc hard",     "wgcc lin",       "wgcc quad",      "samong var",      "samongdp var",  "wamong hard",
              "wamong lin",    "wamong quad",    "wsum hard",      "wsum lin",        "wsum quad"})
            QTest::newRow(row) << true;
        for (const char* row : {"knapsackp", "knapsackc", "walldifferent lin"})
            QTest::newRow(row) << false;
    }

    void everyLabelingCostsWhatTheKeywordSays()
    {
        QFETCH(const bool, isInCfn);
        const QString row = QTest::currentDataTag();
        for (int seed = 0; seed < seeds(30); ++seed) {
            const RandomGlobal global(row.section(' ', 0, 0), row.section(' ', 1), seed);
            const bool isCfn = isInCfn && seed % 3 > 0;
            const QString text = isCfn ? global.cfn(seed % 3 == 2) : global.wcsp();
            Model model;
            VERIFY_NO_FAULT(refusalOf([&] { model = modelIn(isCfn ? "cfn" : "wcsp", text); }), seed);
            Labeling labeling(5);
            do
                QVERIFY2(isClose(model.energy(labeling) * (isCfn ? 10 : 1), global.cost(labeling)), qPrintable(text));
            while (nextTuple(labeling, model.labelCounts()));
        }
    }

    void wideScopesNeedNoTable()
    {
        const Model model = modelIn(
            "wcsp",
            wcspWith(60, 3, {"samong var 2 10 20 1 0", "wsum lin 1 <= 70", "wgcc hard 7 1 2 1 60", "gcc 1 1 0 59"}));
        QCOMPARE(model.terms(), (std::vector<TermSize>{{"among", 1}, {"sum", 1}, {"cardinality", 2}}));
        QCOMPARE(model.energy(Labeling(60, 0)), 2 * 40 + 7.0);
        QCOMPARE(model.energy(Labeling(60, 1)), forbidden);
        QCOMPARE(model.energy(Labeling(60, 2)), 2 * 10 + 50.0);
    }

    void whatIsHardIsAConstraint()
    {
        const Model model = modelIn(
            "wcsp", wcspWith(2, 2, {"knapsack 2 2 3", "knapsack -3 -2 -3", "clique 1 1 0 1 1", "alldiff 1 0 0"}));
        const std::vector<Constraint> expected{
            {Kind::AtMostOne, {0, 1}, {{1, 0}, {0, 1}}, -forbidden, forbidden, {1}},
            {Kind::AllDifferent, {0, 1}, {{-1, 1}, {-1, 1}}, -forbidden, forbidden, {2}},
            {Kind::Linear, {0, 1}, {{0, 2}, {0, 3}}, 2, 3, {0}}};
        QVERIFY(model.constraints() == expected);
    }

    void aLaterRewardMayPayForAViolation()
    {
        const QString text = "{{t <9} {a 2 b 2} {d {[a b] walldiff {hard %1}} u {[a] [-1 0]}}}";
        const Model soft = modelIn("cfn", text.arg(9));
        QVERIFY(soft.constraints().empty() && soft.energy(std::array{0, 0}) == 8);
        QCOMPARE(modelIn("cfn", text.arg(10)).constraints().size(), 1U);
    }

    void onlyAlldiffComparesNames()
    {
        const QString text = "{{t <9} {a [p q] b [q r]} {d {[a b] %1}}}";
        const Model byName = modelIn("cfn", text.arg("alldiff {}"));
        QVERIFY(byName.energy(std::array{1, 0}) == forbidden && byName.energy(std::array{1, 1}) == 0);
        const Model byPosition = modelIn("cfn", text.arg("salldiff {var 9}"));
        QVERIFY(byPosition.energy(std::array{1, 0}) == 0 && byPosition.energy(std::array{1, 1}) == forbidden);
    }

    void refusalsNameTheirLineAndCause_data()
    {
        QTest::addColumn<QString>("text");
        const auto wcsp = [](const char* cause, const char* function, int variables = 2, int labels = 2) {
            QTest::newRow(cause) << wcspWith(variables, labels, {function});
        };
        const auto cfn = [](const char* cause, const char* function) {
            QTest::newRow(cause) << QString("{{t <9}\n{a [p q] b [q p]} {\nf {[a b] %1}\n}}").arg(function);
        };
        wcsp("'sregular' is not supported", "sregular var 1");
        wcsp("with the metric 'dec'", "samong dec 1 0 1 0");
        wcsp("does not reach the bound", "salldiffkp hard 5");
        wcsp("too wide for a table", "wsum quad 1 == 3", 30);
        wcsp("with '<', on which", "wsum lin 1 < 3");
        wcsp("with '!=', on which", "wsum lin 1 != 3");
        wcsp("both shortage and excess", "sgccdp var 1 1 0 1 1");
        wcsp("no labeling can meet", "sgcc var 1 1 0 3 3");
        wcsp("value that no variable has", "sgcc dec 1 1 5 1 1");
        wcsp("bounds the value 0 twice", "gcc 2 0 0 1 0 0 2");
        wcsp("above its greatest", "samong var 1 2 1 0");
        wcsp("as toulbar2 writes it", "knapsackc 3 2 3 1 2 0 1 1 1");
        wcsp("that overlap", "knapsackc 1 2 0 0 1 1 2 0 0 1 1 2 1 0 1 1 0 0");
        wcsp("more than two labels", "knapsack 1 1 1", 2, 3);
        wcsp("needs a whole number", "knapsack 1 0.5 1");
        wcsp("other than 1", "clique 2 1 1 1 1");
        wcsp("with delta costs", "alldiff 0 1 0 5");
        wcsp("the file ends", "knapsackv 1 2000000000 0 1 1");
        cfn("'knapsackp' is not supported in CFN", "knapsackp {1 []}");
        cfn("rewards a violation", "wsum {lin -1 == 1}");
        cfn("a value's position", "samong {var 1 0 1 [p]}");
        cfn("differ only in order", "alldiff {}");
        cfn("names differ by position", "gcc {[[0 0 1]]}");
        cfn("a closing bracket", "knapsack {1 [1 1 1]}");
        QTest::newRow("not in its scope") << "t 2 2 1 9\n2 2\n1 0 -1 knapsackv 1 1 1 1 1";
        QTest::newRow("a variable twice") << "t 2 2 1 9\n2 2\n2 0 0 -1 wsum lin 1 == 1";
    }

    void refusalsNameTheirLineAndCause()
    {
        QFETCH(const QString, text);
        const QString message = refusalOf([&] { modelIn(text.startsWith('{') ? "cfn" : "wcsp", text); });
        VERIFY_CONTAINS(message, QTest::currentDataTag());
        VERIFY_CONTAINS(message, "line 3: ");
    }
};

QTEST_GUILESS_MAIN(GlobalFunctionsTest)
#include "global_functions_test.moc"
