// The LP gap by term, weights, sweeps and the truth, against cbc and brute force.
#include "core/model/constraint_tables.h"
#include "core/model/cost_range.h"
#include "core/model/matching.h"
#include "core/run/solve.h"
#include "core/run/weight_sweep.h"
#include "core/support/random.h"
#include "tests/support/files.h"
#include "tests/support/independent_lp.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// Costs in general position, or whole ones with many ties. Some scopes have two terms, and some entries are forbidden.
Model threeTermModel(int seed, bool isWhole)
{
    Random random(seed);
    Model model;
    const auto add = [&](const std::vector<int>& scope, const char* term, double size) {
        std::vector<double> costs(static_cast<std::size_t>(entryCount(model.shapeOf(scope))));
        for (double& cost : costs)
            cost = random.chance(0.03) ? forbidden : isWhole ? random.below(4) : random.uniform(0, size);
        model.addFactor({model.shapeOf(scope), DenseCosts{costs}}, scope, term);
    };
    constexpr int count = 6;
    for (int node = 0; node < count; ++node)
        add({model.addVariable(2 + random.below(2))}, "data", 0.5);
    for (int first = 0; first < count; ++first) {
        for (int second = first + 1; second < count; ++second) {
            if (second == first + 1 || random.chance(0.7))
                add({first, second}, "smooth", 2);
            if (random.chance(0.2))
                add({second, first}, "shape", 1);
        }
    }
    add({4, 0, 2}, "shape", 1);
    return model;
}

/// With every product written out, and nothing taken from the code under test.
Model multipliedOut(const Model& model, const Weights& weights)
{
    Model weighted;
    for (const int labels : model.labelCounts())
        weighted.addVariable(labels);
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        std::vector<double> costs = model.function(factor).expanded();
        for (const auto& [term, weight] : weights)
            for (double& cost : costs)
                cost = term == model.term(factor) && cost < forbidden ? weight * cost : cost;
        weighted.addFactor({model.function(factor).shape(), DenseCosts{costs}}, model.scope(factor),
                           model.term(factor));
    }
    return weighted;
}

Explanation explained(const Model& model)
{
    return explain(model, {}, solve(model));
}

double sumOfGaps(const std::vector<TermGap>& terms)
{
    return std::accumulate(terms.begin(), terms.end(), 0.0,
                           [](double sum, const TermGap& term) { return sum + term.gap; });
}

/// A chain that likes label 0 and equal neighbours, in which three nodes want to differ. With the weight w on that, no
/// change costs 6w, one change 2w + 1.5, and halves on all three 2.25. So the LP is loose above 0.375.
Model plantedModel()
{
    Model model;
    for (int node = 0; node < 8; ++node)
        model.addFactor({{2}, DenseCosts{{0, 1}}}, std::array{model.addVariable(2)}, "data");
    for (int node = 0; node < 7; ++node)
        model.addFactor({{2, 2}, PottsCosts{0, 0.25}}, std::array{node, node + 1}, "smooth");
    for (const auto& scope : {std::array{1, 3}, std::array{3, 5}, std::array{1, 5}})
        model.addFactor({{2, 2}, PottsCosts{2, 0}}, scope, "repel");
    return model;
}

std::vector<SweepPoint> swept(const Model& model, const std::vector<Weights>& points, int threads,
                              const std::optional<Truth>& truth = {})
{
    Options options;
    options.threads = threads;
    std::vector<SweepPoint> results(points.size());
    sweepWeights({ModelFile{model}, options, truth}, points,
                 [&](int index, SweepPoint point) { results[index] = std::move(point); }, {});
    return results;
}

TruthComparison compared(const Model& model, const Labeling& truth, const Labeling& result)
{
    return compareWithTruth(model, completeTruth({model}, truthFrom(truth, model), {}, {}), result);
}

/// The verdict and the truth's energy, by brute force.
std::pair<std::string, double> expectedVerdict(const Model& model, const Labeling& truth, const Labeling& result)
{
    std::vector<Fixing> known;
    for (int node = 0; node < sizeOf(truth); ++node)
        if (truth[node] >= 0)
            known.push_back({node, truth[node]});
    const double energy = bruteForce(model, known).energy;
    const double own = result.empty() ? forbidden : model.energy(result);
    return {energy == forbidden                           ? "model"
                : own < forbidden && obeys(result, known) ? "agrees"
                : energy < own                            ? "search"
                : energy > own                            ? "model"
                                                          : "tie",
            energy};
}

Labeling partlyHidden(Labeling labels, Random& random)
{
    for (Label& label : std::span(labels).subspan(1))
        label = random.chance(0.4) ? -1 : label;
    return labels;
}

} // namespace

class TermsTest : public QObject
{
    Q_OBJECT

private slots:
    void eachTermAgreesWithAnIndependentLp()
    {
        int loose = 0;
        for (int seed = 0; seed < seeds(120); ++seed) {
            const Model model = threeTermModel(seed, false);
            const Optimum optimum = bruteForce(model);
            if (optimum.energy == forbidden)
                continue;
            const Explanation explanation = explained(model);
            const auto expected = lpEnergies(model);
            QCOMPARE(explanation.hasOtherOptima, false);
            QCOMPARE(explanation.terms.size(), 3);
            for (const TermGap& term : explanation.terms) {
                double energy = 0;
                for (int factor = 0; factor < model.factorCount(); ++factor)
                    energy += model.term(factor) == term.name ? model.factorCost(factor, optimum.labeling) : 0;
                QVERIFY2(isClose(term.energy, energy) && isClose(term.lpEnergy, expected.at(term.name), 1e-5)
                             && isClose(term.gap, term.energy - term.lpEnergy),
                         qPrintable(QString::number(seed)));
            }
            QVERIFY(std::ranges::is_sorted(explanation.terms, std::greater<>(), &TermGap::gap));
            loose += explanation.verdict == Verdict::Loose ? 1 : 0;
        }
        QVERIFY(loose > seeds(120) / 5);
    }

    void termsAndRegionsAddUpToTheGapAndTheLadderRises()
    {
        for (int seed = 0; seed < seeds(150); ++seed) {
            const Model model = seed % 3 == 0 ? threeTermModel(seed, true)
                : seed % 3 == 1               ? smallMatching(seed)
                                              : stripModel(seed, 3, 12, 3);
            const Result result = solve(model);
            // Beside huge costs, cbc has too few digits.
            if (result.status != Status::Optimal || costRange(model).widestSpan > 1e6)
                continue;
            const Explanation explanation = explain(model, {}, result);
            const double gap = result.energy - lpValue(model);
            double inRegions = 0;
            for (const Region& region : explanation.regions) {
                QVERIFY2(isClose(sumOfGaps(region.terms), region.gap, 1e-5), qPrintable(QString::number(seed)));
                inRegions += region.gap;
            }
            QVERIFY2(isClose(sumOfGaps(explanation.terms), gap, 1e-5) && isClose(inRegions, gap, 1e-5)
                         && isClose(result.energy - explanation.dualBound, gap, 1e-5),
                     qPrintable(QString::number(seed)));
            const std::vector<Rung>& ladder = explanation.ladder;
            QVERIFY(ladder.front().relaxation == "lp" && isClose(result.energy - ladder.front().bound, gap, 1e-5));
            QCOMPARE(ladder.back().relaxation, "search");
            QCOMPARE(ladder.back().bound, result.energy);
            QVERIFY(std::ranges::is_sorted(ladder, {}, &Rung::bound));
        }
    }

    void theSplitScalesWithTheModel()
    {
        for (const double scale : {1e-9, 1e9}) {
            const Weights weights{{"data", scale}, {"smooth", scale}, {"repel", scale}};
            const Explanation explanation = explained(multipliedOut(plantedModel(), weights));
            QCOMPARE(explanation.terms[0].name, "repel");
            QVERIFY(isClose(explanation.terms[0].gap / scale, 2, 1e-6));
            QVERIFY(isClose(explanation.ladder[0].bound / scale, 2.25, 1e-6));
        }
    }

    void aSplitAmongSeveralIsCalledSo()
    {
        // Beside a frustrated triangle, a node for which two terms trade off exactly.
        for (const double lean : {0.0, 0.125}) {
            Model model = plantedModel();
            const int node = model.addVariable(2);
            model.addFactor({{2}, DenseCosts{{0, 1 + lean}}}, std::array{node}, "data");
            model.addFactor({{2}, DenseCosts{{1, 0}}}, std::array{node}, "prior");
            QCOMPARE(explained(model).hasOtherOptima, lean == 0);
        }
    }

    void aPlantedTermIsRankedFirstAndTheSweepFindsItsWeight()
    {
        const Model model = plantedModel();
        const Explanation explanation = explained(model);
        QCOMPARE(explanation.terms[0].name, "repel");
        QVERIFY(isClose(explanation.terms[0].gap, 2) && explanation.terms[1].gap <= 0);
        QCOMPARE(explanation.regions[0].nodes, (std::vector{1, 3, 5}));

        const auto points = combineWeights({parseWeightList("repel=0:1:0.0625")});
        const std::vector<SweepPoint> results = swept(model, points, 1);
        for (int index = 0; index < sizeOf(points); ++index)
            QCOMPARE(results[index].tightness, points[index][0].value > 0.375 ? Verdict::Loose : Verdict::Tight);
    }

    void theLpIsCaughtUsingOneThingTwice()
    {
        Matching matching{3, 1, {{0, 0, -1}, {1, 0, -1}, {2, 0, -1}}, {}, {}};
        const Model model = toModel(matching);
        const Explanation explanation = explained(model);
        QCOMPARE(explanation.overuses.size(), 1);
        QCOMPARE(describeOveruse(model, explanation.overuses[0]),
                 "right point r0 is used 1.5 times, by left points 0 (0.5), 1 (0.5) and 2 (0.5)");
        QCOMPARE(explanation.ladder[1].relaxation, "constraints");
        QVERIFY(isClose(explanation.ladder[0].bound, -1.5) && isClose(explanation.ladder[1].bound, -1, 1e-6));

        Model shifts;
        shifts.variableNames = {"ann", "bob", "cy"};
        shifts.labelNames.assign(3, {"off", "night"});
        for (int node = 0; node < 3; ++node)
            shifts.addFactor({{2}, DenseCosts{{1, 0}}}, std::array{shifts.addVariable(2)});
        addConstraint(shifts, {Constraint::Kind::AllDifferent, {0, 1, 2}, {3, {-1, 7}}}, "cover");
        QCOMPARE(describeOveruse(shifts, explained(shifts).overuses.at(0)),
                 "label night of all-different 0 (cover) is used 1.5 times, by ann (0.5), bob (0.5) and cy (0.5)");
    }

    void aWeightScalesItsTermAndKeepsWhatIsForbidden()
    {
        for (int seed = 0; seed < seeds(300); ++seed) {
            Random random(seed);
            Model model = awkwardModel(seed);
            if (model.factorCount() == 0)
                continue;
            model.setTerm(random.below(model.factorCount()), "own");
            const Weights weights{{"own", std::array{0.0, 0.5, 0.25}.at(seed % 3)}};
            const Model expected = multipliedOut(model, weights);
            weighTerms(model, weights);
            for (int factor = 0; factor < model.factorCount(); ++factor)
                QVERIFY2(model.function(factor).expanded() == expected.function(factor).expanded(),
                         qPrintable(QString::number(seed)));
        }
    }

    void aFilesBoundStillForbidsItsEntriesUnderAnyWeight()
    {
        for (const double weight : {0.0, 100.0}) {
            ModelFile file;
            file.model.addFactor({{3}, DenseCosts{{10, 2, 3}}}, std::array{file.model.addVariable(3)});
            file.model.energyLimit = 10;
            applyWeights(Weights{{"unary", weight}}, file);
            QCOMPARE(file.model.energy(Labeling{0}), forbidden);
            QCOMPARE(file.model.energy(Labeling{2}), 3 * weight);
        }
    }

    void everyPointOfASweepAgreesWithBruteForce()
    {
        const auto points = combineWeights({parseWeightList("smooth=2,0,0.5,1"), parseWeightList("shape=0:3:1.5")});
        QVERIFY(points.size() == 12 && points[1] == (Weights{{"smooth", 2}, {"shape", 1.5}}));
        for (int seed = 0; seed < seeds(24); ++seed) {
            Random random(seed);
            const Model model = threeTermModel(seed, seed % 2 == 0);
            const Labeling truth = partlyHidden(randomLabeling(model, random), random);
            const std::vector<SweepPoint> results = swept(model, points, 1 + seed % 3, truthFrom(truth, model));
            for (int index = 0; index < sizeOf(points); ++index) {
                const Model weighted = multipliedOut(model, points[index]);
                const Result& result = results[index].result;
                const double optimum = bruteForce(weighted).energy;
                QCOMPARE(result.status, optimum < forbidden ? Status::Optimal : Status::Infeasible);
                QCOMPARE(results[index].truth->verdict, expectedVerdict(weighted, truth, result.labeling).first);
                if (optimum == forbidden)
                    continue;
                const double lp = lpValue(weighted);
                QVERIFY(isClose(result.energy, optimum) && isClose(weighted.energy(result.labeling), optimum));
                QVERIFY2(isClose(result.lpBound, lp, 1e-5), qPrintable(QString::number(seed)));
                QCOMPARE(results[index].tightness, lp < optimum - 1e-5 ? Verdict::Loose : Verdict::Tight);
            }
        }
    }

    void aSweepOfAPictureGivesTheEnergiesOfColdRuns()
    {
        const Model model = readModel(samplePath("stereo.h5").toStdString()).model;
        const auto points = combineWeights({{model.terms().back().name, {0.5, 0.75, 1, 1.25, 2}}});
        const std::vector<SweepPoint> results = swept(model, points, 1);
        for (int index = 0; index < sizeOf(points); ++index) {
            QCOMPARE(results[index].result.status, Status::Optimal);
            QVERIFY(isClose(results[index].result.energy, solve(multipliedOut(model, points[index])).energy));
        }
    }

    void everyVerdictAgreesWithBruteForce()
    {
        std::map<std::string, int> seen;
        for (int seed = 0; seed < seeds(600); ++seed) {
            Random random(seed);
            const Model model = threeTermModel(seed, true);
            const Labeling best = bruteForce(model).labeling;
            const auto pick = [&] {
                return random.chance(0.5) && !best.empty() ? best : randomLabeling(model, random);
            };
            const Labeling truth = seed % 2 == 0 ? pick() : partlyHidden(pick(), random);
            Labeling result = pick();
            result.resize(model.energy(result) < forbidden ? result.size() : 0);

            const TruthComparison comparison = compared(model, truth, result);
            const auto [verdict, energy] = expectedVerdict(model, truth, result);
            QCOMPARE(comparison.verdict, verdict);
            QCOMPARE(comparison.energy, energy);
            QCOMPARE(comparison.obstacles.empty(), energy < forbidden);
            QCOMPARE(comparison.known, std::ranges::count_if(truth, [](Label label) { return label >= 0; }));
            QCOMPARE(
                comparison.agree,
                std::inner_product(result.begin(), result.end(), truth.begin(), 0, std::plus<>(), std::equal_to<>()));
            ++seen[verdict];
        }
        QCOMPARE(seen.size(), 4);
    }

    void theTermAgainstTheTruthIsNamedWithTheWeightThatTiesThem()
    {
        const Model model = plantedModel();
        const TruthComparison comparison = compared(model, Labeling(8, 0), Labeling{0, 1, 0, 0, 0, 0, 0, 0});
        QVERIFY(comparison.verdict == "model" && comparison.term == "repel" && comparison.wrong == std::vector{1});
        QCOMPARE(comparison.breakEven(2), 0.375);
        QCOMPARE(comparison.breakEven(0), 3.5);
    }

    void aForbiddenTruthNamesItsObstacle()
    {
        const Model model = toModel(Matching{2, 3, {{0, 0, -1}, {0, 1, -2}, {1, 0, -1}}, {}, {}});
        const auto reasonFor = [&](const char* table) {
            const auto completed = completeTruth({model}, parseTruth(memoryBytes(table), model, 1), {}, {});
            const TruthComparison comparison = compareWithTruth(model, completed, {1, 0});
            return comparison.verdict == "model" && comparison.energy == forbidden
                ? QString::fromStdString(comparison.reason)
                : "";
        };
        VERIFY_CONTAINS(reasonFor("0,0\n1,0\n"),
                        "factor 2 (pairwise) forbids 0=r0, 1=r0, which use one right point twice");
        VERIFY_CONTAINS(reasonFor("0,1\n1,2\n"), "left point 1 has no candidate r2");
    }
};

QTEST_GUILESS_MAIN(TermsTest)
#include "terms_test.moc"
