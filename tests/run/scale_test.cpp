// "Optimal" must not depend on a model's scale, on a constant, or on one huge cost. The oracle here counts in whole
// numbers, and never sees the scaled costs.

#include "core/alternatives/alternatives.h"
#include "core/model/function_algebra.h"
#include "core/run/explain.h"
#include "core/run/solve.h"
#include "core/support/numbers.h"
#include "core/support/random.h"
#include "core/verify/verify.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

/// With few different costs, so that optima are often tied.
Model wholeModel(Random& random)
{
    Model model;
    const int range = std::array{2, 4, 19, 2000}[random.below(4)];
    const double forbiddenShare = random.chance(0.3) ? 0.05 : 0;
    const auto add = [&](std::span<const int> scope) {
        std::vector<double> costs(static_cast<std::size_t>(entryCount(model.shapeOf(scope))));
        for (double& cost : costs)
            cost = random.chance(forbiddenShare) ? forbidden : random.below(range) - (range >> 1);
        model.addFactor({model.shapeOf(scope), DenseCosts{costs}}, scope);
    };
    for (int variable = 0, count = 4 + random.below(4); variable < count; ++variable) {
        add(std::array{model.addVariable(2 + random.below(2))});
        for (int other = 0; other < variable; ++other)
            if (random.chance(0.7))
                add(std::array{other, variable});
        if (variable > 1 && random.chance(0.15))
            add(std::array{variable, variable - 2, variable - 1});
    }
    return model;
}

Model times(const Model& model, double scale)
{
    return mapFunctions(model, [scale](const WeightedFunction& function) {
        return mapCosts(function, [scale](double cost) { return cost * scale; });
    });
}

/// In ways that a shift of single tables does, and does not, take out again.
void addConstant(Model& model, double constant, int way)
{
    const auto addUnary = [&model](int variable, double first, double others) {
        std::vector<double> costs(model.labelCount(variable), others);
        costs[0] = first;
        model.addFactor({{model.labelCount(variable)}, DenseCosts{costs}}, std::array{variable});
    };
    if (way == 0) {
        model.addFactor({{}, DenseCosts{{constant}}}, {});
    } else if (way == 1) {
        addUnary(1, constant, constant);
    } else {
        addUnary(0, constant, 0);
        addUnary(0, 0, constant);
    }
}

std::vector<std::pair<double, Labeling>> ranked(const Model& whole)
{
    std::vector<std::pair<double, Labeling>> all;
    Labeling labeling(whole.variableCount());
    do
        if (whole.energy(labeling) < forbidden)
            all.emplace_back(whole.energy(labeling), labeling);
    while (nextTuple(labeling, whole.labelCounts()));
    std::ranges::sort(all);
    return all;
}

/// `model` orders its labelings as `whole` does.
QString faultInRanking(const Model& model, const Model& whole, const Options& options)
{
    const auto all = ranked(whole);
    BoundWatcher watcher;
    const Result result = solve(model, options, &watcher);
    if (all.empty())
        return result.status == Status::Infeasible ? "" : "it is not called infeasible";
    if (result.status != Status::Optimal || whole.energy(result.labeling) != all[0].first)
        return "the labeling is not optimal";
    const int optima = static_cast<int>(std::ranges::count(all, all[0].first, &std::pair<double, Labeling>::first));
    for (const auto& [cost, labeling] : std::span(all).first(optima))
        if (!watcher.monotone || watcher.highestBound > model.energy(labeling))
            return "a bound has fallen, or passed the optimum";
    if (result.energy != model.energy(result.labeling))
        return "the energy is not the labeling's";

    const int count = std::min(sizeOf(all), optima + 5);
    const AlternativeList list = findAlternatives({model, options, result}, {.best = count});
    std::set<Labeling> listed;
    for (const Alternative& entry : list.entries) {
        const Labeling labeling = withChanges(result.labeling, entry.changes);
        const int rank = sizeOf(listed);
        if (!listed.insert(labeling).second || whole.energy(labeling) != all[rank].first)
            return QString("entry %1 is in the wrong place").arg(rank);
        if (entry.energy != model.energy(labeling) || (entry.excess == 0) != (rank < optima))
            return QString("entry %1 has a false energy or a false tie").arg(rank);
    }
    const AlternativeList ties = findAlternatives({model, options, result}, {.within = 0});
    return list.isComplete && sizeOf(listed) == count && sizeOf(ties.entries) == optima ? "" : "a list is not complete";
}

Options variedOptions(int seed)
{
    Options options;
    options.method = std::array{Method::Auto, Method::Auto, Method::Auto,  Method::Dclp,
                                Method::Clp,  Method::Popt, Method::Direct}[seed % 7];
    options.exact = seed % 23 == 0 ? "toulbar2" : seed % 29 == 0 ? "cbc" : "builtin";
    options.tightensFirst = seed % 10 == 0;
    options.threads = 1;
    return options;
}

} // namespace

class ScaleTest : public QObject
{
    Q_OBJECT

private slots:
    void scalesAndConstantsChangeNoOptimum()
    {
        for (int seed = 0; seed < seeds(1500); ++seed) {
            Random random(seed);
            const Model whole = wholeModel(random);
            const double power = random.chance(0.7) ? random.below(19) - 9 : random.uniform(-9, 9);
            Model model = times(whole, std::pow(10.0, power));
            if (random.chance(0.7))
                addConstant(model, (random.chance(0.5) ? 1 : -1) * std::pow(10.0, random.below(16)), random.below(3));
            VERIFY_NO_FAULT(faultInRanking(model, whole, variedOptions(seed)), seed);
        }
    }

    /// Three nodes that all want to differ must pay one of these weights, and the LP does not see that.
    void hugeWeightsHideNoSmallCost()
    {
        for (int seed = 0; seed < seeds(300); ++seed) {
            Random random(seed);
            Model whole = wholeModel(random);
            const double weight = std::pow(10.0, 6 + random.below(6));
            const int first = whole.variableCount();
            while (whole.variableCount() < first + 3)
                whole.addVariable(2);
            for (int corner = 0; corner < 3; ++corner) {
                whole.addFactor({{2, 2}, PottsCosts{weight, 0}}, std::array{first + corner, first + (corner + 1) % 3});
                const std::array scope{corner, first + corner};
                whole.addFactor({whole.shapeOf(scope), PottsCosts{0, 1.0 + random.below(3)}}, scope);
            }
            const double scale = seed % 3 == 0 ? 1 : std::exp2(random.below(61) - 30);
            VERIFY_NO_FAULT(faultInRanking(times(whole, scale), whole, variedOptions(seed)), seed);
        }
    }

    /// Far more tables than the spacing of the costs is sampled from.
    void twoSmallCostsAmongManyLargeOnesCount()
    {
        for (const double scale : {1e-9, 0x1p-40, 0.01, 1.0}) {
            for (const double large : {1e6, 1e11}) {
                Model model;
                for (int node = 0; node < 150; ++node) {
                    const double small = node == 76 ? 7 : node == 78 ? -2 : 0;
                    model.addVariable(2);
                    if (node > 0)
                        model.addFactor({{2, 2}, PottsCosts{0, scale * large * node}}, std::array{node - 1, node});
                    if (small != 0)
                        model.addFactor({{2, 2}, DenseCosts{{scale * small, 0, 0, 0}}}, std::array{node - 1, node});
                }
                QCOMPARE(solve(model).labeling, Labeling(150, 1));
            }
        }
    }

    void whatRoundingCouldHideIsNotCalledProved()
    {
        Model model;
        model.addFactor({{2, 2}, DenseCosts{{0, 1e14 + 9, 1e14 + 5, 1e14 + 1}}},
                        std::array{model.addVariable(2), model.addVariable(2)});
        const Options options;
        const Result result = solve(model);
        for (const Margin& margin : findMargins({model, options, result}).ofVariables)
            QVERIFY(margin.lower <= 1e14 + 1 && margin.upper >= 1e14 + 1);
        QCOMPARE(findAlternatives({model, options, result}, {.within = 1e14 + 1}).entries.size(), 2U);
    }

    void theSmallestDoublesAreCostsToo()
    {
        Model model;
        model.addFactor({{2}, DenseCosts{{1e-320, 0}}}, std::array{model.addVariable(2)});
        QCOMPARE(solve(model).labeling, Labeling{1});
    }

    void theLastUnitOfADoubleCounts()
    {
        for (int seed = 0; seed < seeds(100); ++seed) {
            Random random(seed);
            Model whole = wholeModel(random);
            for (const auto& scope : {std::array{0, 1}, {1, 2}, {0, 2}})
                whole.addFactor({whole.shapeOf(scope), PottsCosts{2e15, 0}}, scope);
            QVERIFY(solve(whole, variedOptions(seed)).energy == bruteForce(whole).energy);
        }
    }

    /// Too large for an exhaustive search to come to the rescue.
    void largeModelsNeedNoSlowSearch()
    {
        for (int seed = 0; seed < seeds(24); ++seed) {
            const Model strip = stripModel(seed, 3, 60, 3);
            Model model = times(strip, std::array{1e-9, 1.0, 1e9, 3.7e-5}[seed % 4]);
            addConstant(model, seed % 4 == 0 ? 1e6 : 1e15, seed % 3);
            const Result result = solve(model);
            QVERIFY2(result.status == Status::Optimal && result.warnings.empty()
                         && isClose(strip.energy(result.labeling), stripOptimum(strip, 3).energy),
                     qPrintable(QString::number(seed)));
        }
    }

    void verdictsAndGainsScaleWithTheModel()
    {
        for (int seed = 0; seed < seeds(40); ++seed) {
            const Model plain = genericModel(seed, 6, 2, 1);
            const double scale = seed % 2 == 0 ? 1e-9 : 1e9;
            Model model = times(plain, scale);
            addConstant(model, 1e12 * scale, 0);
            const Explanation wanted = explain(plain, {}, solve(plain));
            const Explanation found = explain(model, {}, solve(model));
            QCOMPARE(found.verdict, wanted.verdict);
            QVERIFY(isClose(found.attribution.gap / scale, wanted.attribution.gap, 1e-4));
            QCOMPARE(found.frustration.cycles.empty(), wanted.frustration.cycles.empty());
        }
    }

    void verifyKnowsTheSecondBestFromTheBest()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "only its fingerprint is read");
        for (int seed = 0; seed < seeds(120); ++seed) {
            Random random(seed);
            const Model whole = wholeModel(random);
            Model model = times(whole, std::array{1e-9, 1.0, 1e-3}[seed % 3]);
            addConstant(model, std::array{0.0, -1e12}[seed % 2], 0);
            SavedRun run = runOn(model, path);
            QCOMPARE(verify(model, path, run).outcome, Verification::Outcome::Accepted);
            const auto all = ranked(whole);
            const auto worse = std::ranges::find_if(all, [&](const auto& entry) { return entry.first > all[0].first; });
            if (worse == all.end())
                continue;
            run.result.labeling = worse->second;
            run.result.energy = run.result.lowerBound = model.energy(worse->second);
            QVERIFY2(verify(model, path, run).outcome == Verification::Outcome::Rejected,
                     qPrintable(QString::number(seed)));
        }
    }

    void printedEnergiesKeepTheirUnits()
    {
        QCOMPARE(formatEnergy(-1e12 - 87), "-1000000000087");
        QCOMPARE(formatEnergy(1e15 + 3), "1000000000000003");
        QCOMPARE(formatEnergy(1e9 + 0.25), "1000000000.25");
        QCOMPARE(formatEnergy(0.1 + 0.2), "0.3");
    }
};

QTEST_GUILESS_MAIN(ScaleTest)
#include "scale_test.moc"
