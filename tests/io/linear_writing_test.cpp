// Linear functions, narrow and wide, through the writers and back.
#include "core/analysis/model_summary.h"
#include "core/model/constraint_tables.h"
#include "core/support/random.h"
#include "core/support/ranges.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/trials.h"

#include <QJsonDocument>
#include <QStandardPaths>
#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// The last two have no keyword in toulbar2.
enum class SumKind { Whole, Decimal, Count, OfLabels, Thirds, Priced };

Labeling randomLabeling(const Model& model, Random& random)
{
    Labeling labeling;
    for (const int labels : model.labelCounts())
        labeling.push_back(random.below(labels));
    return labeling;
}

/// On all variables, with limits near a typical sum.
void addRandomSum(Model& model, SumKind kind, Random& random)
{
    const bool isSoft = kind == SumKind::Count || kind == SumKind::OfLabels || kind == SumKind::Priced;
    const double unit = kind == SumKind::Decimal ? 100 : kind == SumKind::Thirds ? 3 : 1;
    Constraint sum{Constraint::Kind::Linear, indicesBelow(model.variableCount())};
    std::ranges::reverse(sum.scope);
    double typical = 0;
    for (const int variable : sum.scope) {
        auto& row = sum.numbers.emplace_back();
        for (Label label = 0; label < model.labelCount(variable); ++label)
            row.push_back((kind == SumKind::Count          ? label != 1
                               : kind == SumKind::OfLabels ? label
                                                           : random.below(7) - 3)
                          / unit);
        typical += std::accumulate(row.begin(), row.end(), 0.0) * unit / sizeOf(row);
    }
    sum.atLeast = random.chance(0.3) ? -forbidden : (std::round(typical) - random.below(3)) / unit;
    sum.atMost = random.chance(0.3) ? forbidden : (std::round(typical) + random.below(3)) / unit;
    if (!isSoft)
        return addConstraint(model, sum, "a rule");
    LinearCosts costs = *sum.linearFunction().as<LinearCosts>();
    costs.penalty = 2 + 2 * random.below(3);
    model.addFactor({CostFunction(model.shapeOf(sum.scope), costs), random.chance(0.5) ? 1 : 1.5}, sum.scope, "wish");
}

Model modelWith(SumKind kind, int variables, int mostLabels, Random& random)
{
    Model model;
    for (int variable = 0; variable < variables; ++variable) {
        DenseCosts costs{std::vector<double>(2 + random.below(mostLabels - 1))};
        std::ranges::generate(costs.values, [&] { return random.below(9); });
        const int labels = sizeOf(costs.values);
        model.addFactor({{labels}, costs}, std::array{model.addVariable(labels)}, "data");
    }
    addRandomSum(model, kind, random);
    return model;
}

bool haveTheSameEnergies(const Model& first, const Model& second, Random& random)
{
    for (int trial = 0; trial < 200; ++trial)
        if (const Labeling labeling = randomLabeling(first, random); first.energy(labeling) != second.energy(labeling))
            return false;
    return true;
}

} // namespace

class LinearWritingTest : public QObject
{
    Q_OBJECT

private slots:
    void cfnBringsBackTheSameFunctions()
    {
        const Scratch scratch;
        const auto path = scratch.file("model.cfn");
        for (int seed = 0; seed < seeds(144); ++seed) {
            Random random(seed);
            const auto kind = static_cast<SumKind>(seed % 6);
            const bool isWide = seed / 6 % 2 == 1;
            Model model = modelWith(kind, isWide ? 30 : 5, 2 + random.below(2), random);
            addRandomSum(model, kind, random);
            if (random.chance(0.3))
                model.replaceFunction(model.factorCount() - 1, model.function(model.factorCount() - 1).withWeight(0.3));
            const WriteNotes notes = writeModel(model, path, {.maximises = random.chance(0.5)});
            QCOMPARE(notes.size(), isWide && kind >= SumKind::Thirds ? 1U : 0U);
            const ModelFile file = readModel(path);
            QVERIFY2(file.warnings.empty() && file.model.terms() == model.terms(), contentsOf(path.c_str()));
            QVERIFY(file.model.constraints() == model.constraints());
            for (int factor = model.variableCount(); factor < model.factorCount(); ++factor) {
                QVERIFY(file.model.function(factor).unweighted() == model.function(factor).unweighted());
                QCOMPARE(file.model.function(factor).weight(), model.function(factor).weight());
            }
            QVERIFY(haveTheSameEnergies(model, file.model, random));
            QVERIFY(QJsonDocument::fromJson(contentsOf(path.c_str())).isObject());
        }
    }

    void theKeywordsAloneCostTheSame()
    {
        const Scratch scratch;
        for (int seed = 0; seed < seeds(100); ++seed) {
            Random random(seed);
            Model model = modelWith(static_cast<SumKind>(seed % 4), 30, 2 + random.below(2), random);
            if (random.chance(0.5))
                model.energyLimit = 130;
            writeModel(model, scratch.file("model.wcsp"));
            QVERIFY(haveTheSameEnergies(model, readModel(scratch.file("model.wcsp")).model, random));
            writeModel(model, scratch.file("model.cfn"));
            const QString bare = QString(contentsOf(scratch.path("model.cfn"))).section("\"structure\"", 0, 0) + "}";
            const Model read = readModel(scratch.write("bare.cfn", bare.toStdString())).model;
            QVERIFY(haveTheSameEnergies(model, read, random) && read.factorCount() == model.factorCount());
        }
    }

    void toulbar2FindsTheSameOptimum()
    {
        if (QStandardPaths::findExecutable("toulbar2").isEmpty())
            QSKIP("toulbar2 is not installed");
        const Scratch scratch;
        for (int seed = 0; seed < seeds(16); ++seed) {
            Random random(seed);
            const auto kind = static_cast<SumKind>(seed % 4);
            // Version 1.1 has knapsacks only on two labels.
            const Model model = modelWith(kind, 13, kind == SumKind::OfLabels && seed < 4 ? 3 : 2, random);
            const QString name = seed % 8 < 4 ? "model.wcsp" : "model.cfn";
            writeModel(model, scratch.file(name));
            QVERIFY(contentsOf(scratch.path(name)).contains(seed % 4 < 2 ? "knapsack" : "lin"));
            const QString output = runProgram("toulbar2", {scratch.path(name)}).output;
            VERIFY_CONTAINS(output, QString("Optimum: %1 ").arg(bruteForce(model).energy));
        }
    }

    void aChangedKeywordWinsOverTheStructure()
    {
        const Scratch scratch;
        const QString text = contentsOf(SOURCE_DIR "/tests/data/fuzz/cfn/seed-globals");
        QVERIFY(readModel(scratch.write("a.cfn", text.toStdString())).warnings.empty());
        const ModelFile file = readModel(scratch.write(
            "b.cfn",
            QString(text).replace("\"capacity\": 1", "\"capacity\": 0").replace("-0.5", "-0.7").toStdString()));
        QCOMPARE(file.warnings.size(), 2U);
        QCOMPARE(file.model.energy(std::array{0, 0, 0}), 0.0);
        QCOMPARE(file.model.energy(std::array{1, 1, 1}), 0.7);
    }

    void tablesAreWrittenOnlyOfNarrowOnes()
    {
        const Scratch scratch;
        Random random(1);
        const Model wide = modelWith(SumKind::Priced, 30, 2, random);
        for (const char* name : {"a.uai", "a.LG", "a.h5", "a.lp", "a.wcsp"})
            VERIFY_CONTAINS(refusalOf([&] { writeModel(wide, scratch.file(name)); }), "30 variables is too wide");
        QVERIFY(scratch.entries().isEmpty());
        const Model narrow = modelWith(SumKind::Thirds, 13, 2, random);
        for (const char* name : {"a.LG", "a.h5", "a.wcsp", "a.cfn"}) {
            QVERIFY(writeModel(narrow, scratch.file(name)).empty());
            QVERIFY(haveTheSameEnergies(narrow, readModel(scratch.file(name)).model, random));
        }
    }

    void aWideOneHasASummary()
    {
        Random random(1);
        Model model = modelWith(SumKind::Whole, 2000, 2, random);
        model.addFactor({{2, 2}, PottsCosts{forbidden, 0}}, std::array{0, 1});
        const ModelSummary summary = summarize(model);
        QVERIFY(summary.maxArity == 2000 && summary.edges == 1);
        QCOMPARE(summary.forbiddenShare, 2.0 / 4004);
    }
};

QTEST_GUILESS_MAIN(LinearWritingTest)
#include "linear_writing_test.moc"
