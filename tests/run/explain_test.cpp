#include "core/analysis/local_costs.h"
#include "core/generate/families.h"
#include "core/model/cost_range.h"
#include "core/run/explain.h"
#include "core/run/solve.h"
#include "core/support/limits.h"
#include "tests/support/files.h"
#include "tests/support/independent_lp.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

Explanation explained(const Model& model, int iterations = 2000)
{
    Options options;
    options.lpIterations = iterations;
    return explain(model, options, solve(model, options));
}

} // namespace

class ExplainTest : public QObject
{
    Q_OBJECT

private slots:
    void verdictsAgreeWithClpAndBruteForce()
    {
        std::map<Verdict, int> seen;
        for (int seed = 0; seed < 200; ++seed) {
            const Model model = genericModel(seed, 7, 3, 0.9);
            const Explanation explanation = explained(model, seed % 2 == 0 ? 2 : 2000);
            const double optimum = bruteForce(model).energy;
            const double relaxation = lpValue(model);
            QVERIFY(isClose(explanation.lpValue, relaxation, 1e-6));
            QCOMPARE(explanation.verdict, relaxation < optimum - 1e-6 ? Verdict::Loose : Verdict::Tight);
            const bool blamesARegion = std::any_of(explanation.regions.begin(), explanation.regions.end(),
                                                   [](const Region& region) { return region.cause == Cause::Loose; });
            QCOMPARE(blamesARegion, explanation.verdict == Verdict::Loose);
            ++seen[explanation.verdict];
        }
        QVERIFY(seen[Verdict::Loose] > 20 && seen[Verdict::Tight] > 20);
    }

    void awkwardModelsGetNoFalseVerdict()
    {
        for (int seed = 0; seed < 600; ++seed) {
            const Model model = awkwardModel(seed);
            const Explanation explanation = explained(model);
            const double optimum = bruteForce(model).energy;
            QVERIFY2(explanation.verdict != Verdict::Loose || explanation.lpValue <= optimum - 1e-8,
                     qPrintable(QString::number(seed)));
            QVERIFY2(explanation.verdict != Verdict::Tight || explanation.lpValue == -forbidden || optimum == forbidden
                         || explanation.lpValue > optimum - 1e-5 - 1e-8 * std::abs(optimum),
                     qPrintable(QString::number(seed)));
        }
    }

    void verdictsAreAboutTheModelAndNotItsCappedStandIn()
    {
        for (const double huge : {1e12, 1e20, 1e25}) {
            Model model;
            for (int node = 0; node < 3; ++node)
                model.addFactor({{2}, DenseCosts{{0, node == 0 ? 1.0 : 0}}}, std::array{model.addVariable(2)});
            const int repel = model.addFunction({{2, 2}, PottsCosts{huge, 0}});
            model.addFactor(repel, std::array{0, 1});
            model.addFactor(repel, std::array{1, 2});
            Model chain = model;
            model.addFactor(repel, std::array{0, 2});
            const Explanation triangle = explained(model);
            QCOMPARE(triangle.verdict, Verdict::Loose);
            QVERIFY(triangle.dualBound <= 0.5 + 1e-6 && solve(model).lpBound <= 0.5 + 1e-6);

            chain.addFactor({{2}, DenseCosts{{0, forbidden}}}, std::array{0});
            chain.addFactor({{2}, DenseCosts{{forbidden, 0}}}, std::array{2});
            for (const int iterations : {0, 2000}) {
                const Explanation tree = explained(chain, iterations);
                QVERIFY(tree.verdict != Verdict::Loose && !tree.wasCutShort);
            }
        }
    }

    void theExcessesAddUpToTheGap()
    {
        for (int seed = 0; seed < 100; ++seed) {
            const Model model = seed % 2 == 0 ? stripModel(seed, 3, 10, 3)
                                              : toModel(makeWorm({30, 5, static_cast<std::uint64_t>(seed)}));
            Result result = solve(model);
            Dual dual = *result.dual;
            dual.normalize(Limits());
            const Attribution attribution = attributeGap(*result.dual, result.labeling, Limits());
            QVERIFY(isClose(attribution.gap, result.energy - dual.bound(), 1e-7));
            QVERIFY(isClose(std::accumulate(attribution.nodeGaps.begin(), attribution.nodeGaps.end(), 0.0),
                            attribution.gap, 1e-7));
        }
    }

    void eachCauseIsTold()
    {
        const Model triangle = makeFrustratedCycle({3, 2});
        const Explanation loose = explained(triangle);
        QCOMPARE(loose.regions.at(0).cause, Cause::Loose);
        QCOMPARE(loose.regions[0].saving, 3.5);
        QCOMPARE(loose.regions[0].point.size(), 6U);
        QCOMPARE(loose.regions[0].point[0].weight, 0.5);
        const Explanation tied = explained(withCost(triangle, {0}, 1, 9));
        QCOMPARE(tied.verdict, Verdict::Tight);
        QCOMPARE(tied.regions.at(0).cause, Cause::Ties);
        QCOMPARE(explained(genericModel(2, 3, 4, 1), 0).regions.at(0).cause, Cause::NotConverged);
    }

    void anLpTooLargeForClpAsAWholeIsSolvedExactly()
    {
        const Explanation explanation = explained(stripModel(1, 3, 2500, 6));
        QVERIFY(isClose(explanation.lpValue, explanation.dualBound));
        QCOMPARE(explanation.verdict, Verdict::Loose);
    }

    void aRegionAloneHasTheWholeOptimum()
    {
        for (int seed = 0; seed < 400; ++seed) {
            const Model model = awkwardModel(seed);
            const Optimum optimum = bruteForce(model);
            if (std::abs(optimum.energy) < 1e6 && costRange(model).negativeMass < 1e6)
                QVERIFY(isClose(
                    bruteForce(regionModel(model, indicesBelow(model.variableCount() / 2), optimum.labeling)).energy,
                    optimum.energy));
        }
    }
};

QTEST_GUILESS_MAIN(ExplainTest)
#include "explain_test.moc"
