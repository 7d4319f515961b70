// Terms, weights and constraints: what they mean, and that files, edits and saved runs keep them.
#include "core/analysis/regions.h"
#include "core/generate/families.h"
#include "core/model/constraint_tables.h"
#include "core/model/editing.h"
#include "core/run/run_file.h"
#include "core/support/limits.h"
#include "core/verify/verify.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QRegularExpression>
#include <QStandardPaths>
#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

using Kind = Constraint::Kind;
using Terms = std::vector<TermSize>;

/// From the definitions, without the model's own code.
bool obeysByDefinition(const Constraint& constraint, const Labeling& labeling)
{
    std::vector<double> chosen;
    for (int position = 0; position < sizeOf(constraint.scope); ++position) {
        const Label label = labeling[constraint.scope[position]];
        chosen.push_back(constraint.numbers.empty() ? label : constraint.numbers[position][label]);
    }
    const double sum = std::accumulate(chosen.begin(), chosen.end(), 0.0);
    if (constraint.kind == Kind::AllDifferent)
        return std::ranges::none_of(chosen,
                                    [&](double own) { return own >= 0 && std::ranges::count(chosen, own) > 1; });
    return constraint.kind == Kind::AtMostOne ? sum <= 1 : constraint.atLeast <= sum && sum <= constraint.atMost;
}

/// Whether `holds` does for every labeling.
bool always(const Model& model, const std::function<bool(const Labeling&)>& holds)
{
    Labeling labeling(model.variableCount());
    do {
        if (!holds(labeling))
            return false;
    } while (nextTuple(labeling, model.labelCounts()));
    return true;
}

bool forbidsWhatItsConstraintsDo(const Model& model)
{
    return always(model, [&](const Labeling& labeling) {
        return model.energy(labeling) == forbidden || std::ranges::all_of(model.constraints(), [&](const auto& own) {
                   return obeysByDefinition(own, labeling);
               });
    });
}

/// A chain of five nodes with three labels, whose edges share their costs, and one random constraint.
Model structuredModel(std::uint64_t seed)
{
    Random random(seed);
    const auto costs = [&random](int count) {
        DenseCosts table{std::vector<double>(count)};
        std::ranges::generate(table.values, [&] { return random.chance(0.05) ? forbidden : random.below(9) - 2; });
        return table;
    };
    Model model;
    const CostFunction shared({3, 3}, costs(9));
    for (int node = 0; node < 5; ++node) {
        model.addFactor({{3}, costs(3)}, std::array{model.addVariable(3)}, "data");
        if (node > 0)
            model.addFactor({shared, 0.1 * (random.below(9) - 3)}, std::array{node - 1, node}, "2nd layer/7");
    }
    addConstraint(model, randomConstraint(model, random), "rule");
    return model;
}

Model throughCfn(const Model& model, const Scratch& scratch)
{
    writeModel(model, scratch.file("model.cfn"));
    return readModel(scratch.file("model.cfn")).model;
}

} // namespace

class StructureTest : public QObject
{
    Q_OBJECT

private slots:
    void aWeightMultipliesAllButTheForbidden()
    {
        const CostFunction shared({4}, DenseCosts{{-2, 0.1, forbidden, 6}});
        for (const double weight : {-3.0, 0.0, 0.5, 10.0, 1e20}) {
            const WeightedFunction function(shared, weight);
            const std::vector expected{weight * -2, weight * 0.1, forbidden, weight * 6};
            QVERIFY(function.expanded() == expected && function.multiplied().expanded() == expected);
            QCOMPARE(function.summary().minimum, std::min(expected[0], expected[3]));
            QCOMPARE(function.summary().maximum, std::max(expected[0], expected[3]));
            QCOMPARE(function.summary().integral, weight == 0 || weight == 10);
        }
        for (const double weight : {forbidden, std::nan(""), 1e30, -1e24})
            VERIFY_CONTAINS(refusalOf([&] { WeightedFunction(shared, weight).weight(); }), "weight");
    }

    void constraintsAreWrittenOutExactly()
    {
        for (int seed = 0; seed < seeds(500); ++seed) {
            Random random(seed);
            Model model;
            while (model.variableCount() < 4)
                model.addVariable(1 + random.below(4));
            const Constraint constraint = randomConstraint(model, random);
            addConstraint(model, constraint);
            QVERIFY(always(model, [&](const Labeling& labeling) {
                return model.energy(labeling) == (obeysByDefinition(constraint, labeling) ? 0 : forbidden);
            }));
            QVERIFY(model.constraintsOfFactors() == std::vector(model.factorCount(), std::vector{0}));
        }
    }

    void decimalsMeetTheirLimit()
    {
        const Constraint budget{Kind::Linear, {0, 1}, {{0.1}, {0.2, 0.2000001}}, -forbidden, 0.3};
        QVERIFY(budget.allows(std::array{0, 0}) && !budget.allows(std::array{0, 1}));
    }

    void badConstraintsLeaveTheModelAlone()
    {
        Model model = makeChain({30, 2});
        const Outline before = outlineOf(model);
        const std::vector<std::pair<Constraint, QString>> cases{
            {{Kind::AllDifferent, {0, 0}}, "twice"},
            {{Kind::AllDifferent, {0, 30}}, "no variable 30"},
            {{Kind::AllDifferent, {0}, {{0.5, 1}}}, "whole"},
            {{Kind::AtMostOne, {0}, {{0, 2}}}, "0 or 1"},
            {{Kind::Linear, {0}, {{1}}}, "each label"},
            {{Kind::Linear, {0}, {{1, forbidden}}}, "not finite"},
            {{Kind::Linear, {0}, {{1, 2}}, 3, 2}, "wrong order"},
            {{Kind::Linear, {0}, {{1, 2}}, forbidden, forbidden}, "wrong order"}};
        for (const auto& entry : cases)
            VERIFY_CONTAINS(refusalOf([&] { addConstraint(model, entry.first); }), entry.second);
        QVERIFY(outlineOf(model) == before);
    }

    void aMatchingIsAnAllDifferent()
    {
        const Scratch scratch;
        for (int seed = 0; seed < seeds(40); ++seed) {
            const Model model = smallMatching(seed);
            QVERIFY(model.constraints().size() == 1 && isWrittenOut(model, model.constraints()[0]));
            QVERIFY(forbidsWhatItsConstraintsDo(model));
        }
        const Model assignment = readModel(scratch.write("a.qap", "2\n0 1 1 0 0 2 2 0")).model;
        QVERIFY(assignment.constraints().size() == 1 && isWrittenOut(assignment, assignment.constraints()[0]));
    }

    void cfnNamesGiveTheTerms()
    {
        const Scratch scratch;
        const auto path = scratch.write("a.cfn", R"({"problem": {"name": "a", "mustbe": "<9"},
            "variables": {"a": 2, "b": 2, "c": 2}, "functions": {
            "copy-1": {"scope": [1, 2], "costs": "smooth_12_13"},
            "smooth_12_13": {"scope": [0, 1], "costs": [0, 1, 1, 0]}, "smooth7": {"scope": [0], "costs": [0, 1]},
            "12": {"scope": [1], "costs": [0, 1]},
            "row.3": {"scope": [0, 2], "type": "salldiff", "params": {"metric": "var", "cost": 9}}}})");
        const QJsonObject info = runTightrope({"info", path.c_str(), "--json"}).json();
        QCOMPARE(info["terms"].toArray(),
                 QJsonDocument::fromJson(R"([{"name": "smooth", "factors": 2},
            {"name": "unary", "factors": 1}, {"name": "row", "factors": 1}, {"name": "copy", "factors": 1}])")
                     .array());
        QCOMPARE(info["constraints"].toArray(),
                 QJsonDocument::fromJson(R"([{"kind": "all_different", "variables": 2, "factors": 1}])").array());
        VERIFY_CONTAINS(runTightrope({"info", path.c_str()}).output, "1 all_different (1 factor)");
    }

    void cfnKeepsTheStructure()
    {
        const Scratch scratch;
        for (int seed = 0; seed < seeds(200); ++seed) {
            const Model model = structuredModel(seed);
            const Model read = throughCfn(model, scratch);
            QVERIFY2(outlineOf(read) == outlineOf(model), qPrintable(QString::number(seed)));
            QVERIFY(read.constraints() == model.constraints());
            QVERIFY(always(model, [&](const Labeling& labels) { return read.energy(labels) == model.energy(labels); }));
            QVERIFY(QJsonDocument::fromJson(contentsOf(scratch.path("model.cfn"))).isObject());
        }
    }

    void toulbar2FindsTheSameOptimum()
    {
        const QString toulbar2 = QStandardPaths::findExecutable("toulbar2");
        if (toulbar2.isEmpty())
            QSKIP("toulbar2 is not installed");
        const Scratch scratch;
        for (int seed = 0; seed < seeds(30); ++seed) {
            const Model model = structuredModel(seed);
            writeModel(model, scratch.file("model.cfn"));
            const QString output = runProgram(toulbar2, {scratch.path("model.cfn")}).output;
            const auto match = QRegularExpression("Optimum: (\\S+)").match(output);
            const double optimum = bruteForce(model).energy;
            QVERIFY2(optimum < forbidden ? match.hasMatch() && isClose(match.captured(1).toDouble(), optimum)
                                         : output.contains("No solution"),
                     qPrintable(output));
        }
    }

    void changedTablesWinOverTheStructure()
    {
        const Scratch scratch;
        const std::string text = R"({"problem": {"name": "a", "mustbe": "<9"}, "variables": {"a": 2, "b": 2},
            "functions": {"f": {"scope": [0, 1], "costs": [9, 2, 5, 1]}},
            "structure": {"terms": [],
                "weighted": [{"functions": ["f"], "weights": [2], "energies": ["inf", 1, 2, "inf"]}],
                "constraints": [{"kind": "all_different", "scope": [0, 1], "numbers": [], "functions": ["f"]}]}})";
        const ModelFile file = readModel(scratch.write("a.cfn", text));
        QVERIFY(file.warnings.size() == 2 && file.model.constraints().empty());
        QVERIFY(file.model.energy(std::array{1, 0}) == 5 && file.model.energy(std::array{1, 1}) == 1);
        for (const auto& [from, to] : {std::pair{R"(["f"], "w)", R"(["g"], "w)"},
                                       {"[2]", "[2, 2]"},
                                       {"[2]", "[nan]"},
                                       {"all_different", "clique"},
                                       {R"([0, 1], "n)", R"([0], "n)"}}) {
            const auto path = scratch.write("b.cfn", QString::fromStdString(text).replace(from, to).toStdString());
            VERIFY_CONTAINS(refusalOf([&] { readModel(path); }), "line");
        }
    }

    void editsKeepWhatStillHolds()
    {
        const Scratch scratch;
        for (int seed = 0; seed < seeds(100); ++seed) {
            Model model = throughCfn(structuredModel(seed), scratch);
            dropNeedlessLimit(model);
            const Constraint constraint = model.constraints().at(0);
            const int node = constraint.scope[0];
            const Model wider = withLabelCount(model, node, 4);
            QVERIFY(wider.terms() == model.terms() && wider.constraints().size() == 1);
            for (int factor = 0; factor < model.factorCount(); ++factor)
                QCOMPARE(wider.function(factor).weight(), model.function(factor).weight());
            QVERIFY(
                always(model, [&](const Labeling& labels) { return wider.energy(labels) == model.energy(labels); }));

            const Model dearer = withCost(model, {(node + 1) % 5}, 0, 7);
            QVERIFY(dearer.constraints().size() == 1 && dearer.term(dearer.factorCount() - 1) != "unary");
            const Model region = regionModel(model, {0, 1, 2, 3}, Labeling(5), {});
            QVERIFY(std::ranges::count(constraint.scope, 4) > 0 || region.constraints().size() == 1);
            QVERIFY(region.term(2) == "2nd layer/7" && region.function(2).weight() == model.function(2).weight());
            for (const Model& edited : {wider, dearer, region, withoutNode(model, node), withLabelCount(model, node, 2),
                                        withCosts(model, {0, 1}, std::vector(9, 1.0)), withCosts(model, {1, 2}, {})})
                QVERIFY(forbidsWhatItsConstraintsDo(edited));
        }
        Model three = makeChain({3, 3});
        addConstraint(three, {Kind::AllDifferent, {0, 1, 2}});
        QVERIFY(withoutNode(three, 1).constraints().at(0).scope == std::vector({0, 1}));
        QVERIFY(withCost(three, {0, 1}, 1, 5).constraints().size() == 1);
        QVERIFY(withCost(three, {0, 1}, 0, 5).constraints().empty());
    }

    void filesOfVersionThreeOpenWhole()
    {
        SavedRun run = readRun(SOURCE_DIR "/tests/data/v3/run.h5");
        Model model = readModel(run.source.path).model;
        run.restoreDual(model, Limits());
        QCOMPARE(verify(model, run.source.path, run).outcome, Verification::Outcome::Accepted);
        QVERIFY(isClose(run.result.energy, bruteForce(model).energy));
        const Outline outline = run.outline.value_or(Outline());
        QVERIFY(outline.terms == Terms({{"data", 5}, {"ring", 5}, {"corners", 3}}));
        QCOMPARE(constraintsText(outline), "1 all_different (3 factors)");

        model.setTerm(0, "other");
        VERIFY_CONTAINS(refusalOf([&] { run.restoreDual(model, Limits()); }), "other (1 factor)");
        QCOMPARE(verify(model, run.source.path, run).outcome, Verification::Outcome::Rejected);
    }

    void storedMultipliersStillProveTheirOptimum()
    {
        for (const auto& [name, optimum, proof] : {std::tuple{"dense", -230.0, "the semidefinite relaxation's"},
                                                   {"bookings", 4236.0, "the constraints and their multipliers"}}) {
            SavedRun run = readRun(SOURCE_DIR "/tests/data/v3/" + std::string(name) + "-run.h5");
            const Model model = readModel(run.source.path).model;
            run.restoreDual(model, Limits());
            const Verification verification = verify(model, run.source.path, run);
            QCOMPARE(verification.outcome, Verification::Outcome::Accepted);
            QCOMPARE(run.result.energy, optimum);
            QVERIFY(verification.bound > optimum - 1 && verification.unchecked.empty());
            VERIFY_CONTAINS(QString::fromStdString(verification.checked.back()), proof);
        }
    }
};

QTEST_GUILESS_MAIN(StructureTest)
#include "structure_test.moc"
