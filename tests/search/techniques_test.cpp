#include "core/dual/labelings/cluster_flips.h"
#include "core/dual/storage/from_model.h"
#include "core/dual/storage/to_model.h"
#include "core/exact/builtin_solver.h"
#include "core/run/solve.h"
#include "core/search/branching/best_first.h"
#include "core/search/branching/dominance.h"
#include "core/search/buckets/bucket_search.h"
#include "core/search/buckets/join_graph.h"
#include "core/search/contraction.h"
#include "core/search/cycles/cycle_relaxation.h"
#include "core/search/local/annealing.h"
#include "core/search/local/neighbourhoods.h"
#include "core/search/portfolio/techniques.h"
#include "core/support/limits.h"
#include "tests/support/frustrated_models.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "tests/support/technique_bench.h"
#include "tests/support/trials.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

Case makeCase(int seed)
{
    if (seed % 8 == 0) {
        const Model strip = stripModel(seed, 4, 8, 3);
        return {strip, stripOptimum(strip, 4)};
    }
    const Model model = seed % 8 == 1 ? smallMatching(seed)
        : seed % 8 == 2               ? modelWithTwins(seed)
        : seed % 8 == 3               ? genericModel(seed, 8, 3, 1)
                                      : frustratedModel(seed / 2);
    return {model, bruteForce(model)};
}

/// Calls `check` on seeded models that have a labeling without a huge cost, which only a whole run could handle.
void forCases(int count, const std::function<void(const Case&, int)>& check)
{
    static std::vector<Case> known;
    for (int seed = 0; seed < seeds(count) && !QTest::currentTestFailed(); ++seed) {
        if (seed == sizeOf(known))
            known.push_back(makeCase(seed));
        if (std::abs(known[seed].optimum.energy) < 1e6)
            check(known[seed], seed);
    }
}

} // namespace

class TechniquesTest : public QObject
{
    Q_OBJECT

private slots:
    void bestFirstAloneProves()
    {
        int resumed = 0;
        forCases(600, [&](const Case& given, int seed) {
            Bench bench(given, 1 + seed % 3 / 2,
                        {.eliminate = seed % 5 == 0, .dominance = seed % 3 > 0, .scale = tinyScale});
            BestFirst search(bench.arena);
            search.begin(forbidden);
            VERIFY_NO_FAULT(bench.faultInProving(search), seed);
            resumed += bench.turns > 2 ? 1 : 0;
        });
        QVERIFY2(resumed > 200, qPrintable(QString::number(resumed)));
    }

    void bucketsAloneProve()
    {
        int searched = 0;
        forCases(600, [&](const Case& given, int seed) {
            Bench bench(given, 1 + seed % 3 / 2, {.scale = seed % 5 == 0 ? 1e-3 : tinyScale});
            VERIFY_NO_FAULT(bench.faultInProving(*makeBucketSearch(bench.arena)), seed);
            searched += bench.turns > 2 ? 1 : 0;
        });
        QVERIFY2(searched > 200, qPrintable(QString::number(searched)));
    }

    /// With its own branching, which the portfolio allows only where the cycles are far ahead.
    void cyclesKeepEveryBetterLabeling()
    {
        int proved = 0;
        forCases(200, [&](const Case& given, int seed) {
            Bench bench(given, 1, {.usesSimplex = seed % 3 > 0});
            bench.goal.cutoff = given.optimum.energy + 0.5 - bench.dual.constant;
            bench.dual.constant = 0;
            const double optimum = bench.dual.energy(given.optimum.labeling);
            const auto cycles = makeCycleRelaxation(bench.arena);
            for (int turn = 0; turn < 300 && !bench.arena.isOver() && !cycles->hasRetired(); ++turn)
                cycles->takeTurn(0);
            QVERIFY2(bench.arena.bound() <= optimum + given.tolerance(), qPrintable(QString::number(seed)));
            QVERIFY2(bench.hasOptimum() || bench.arena.settled().energy(given.optimum.labeling) < forbidden,
                     qPrintable(QString::number(seed)));
            proved += bench.arena.isOver() ? 1 : 0;
        });
        QVERIFY2(proved > seeds(100), qPrintable(QString::number(proved)));
    }

    void reductionsCompose()
    {
        forCases(200, [&](const Case& given, int seed) {
            Bench bench(given, 1);
            Random random(seed);
            const auto narrowed = [&random](Dual dual) {
                if (const int node = random.below(std::max(1, dual.nodeCount())); dual.nodeCount() > 0)
                    dual.fix(node, random.below(dual.graph().labelCounts[node]));
                return cutOut(dual, indicesBelow(dual.nodeCount()));
            };
            const auto first = contract(bench.dual, given.optimum.energy + 0.01, bench.limits);
            const Subproblem outer = first ? *first : narrowed(bench.dual);
            const Subproblem inner = narrowed(outer.dual);
            const Labeling labeling = randomLabeling(toModel(inner.dual, false), random);
            Labeling between(outer.dual.nodeCount());
            Labeling stepwise(bench.dual.nodeCount());
            Labeling atOnce(bench.dual.nodeCount());
            inner.reduction.lift(labeling, between);
            outer.reduction.lift(between, stepwise);
            const Reduction both = outer.reduction.then(inner.reduction);
            both.lift(labeling, atOnce);
            QVERIFY(atOnce == stepwise && both.project(atOnce) == labeling);
        });
    }

    void miniBucketsKeepEveryEnergy()
    {
        forCases(200, [](const Case& given, int seed) {
            const Model& model = given.model;
            WorkMeter meter;
            const Limits limits;
            JoinGraph tables(model, MiniBuckets(model, indicesBelow(model.variableCount()), 4 << seed % 5), forbidden,
                             meter, limits);
            Random random(seed);
            for (int iteration = 0; iteration < 4; ++iteration, tables.iterate()) {
                QVERIFY(tables.bound() <= given.optimum.energy + given.tolerance());
                for (const Labeling& labeling : {given.optimum.labeling, randomLabeling(model, random)}) {
                    double total = tables.bound();
                    for (int node = 0; node < model.variableCount(); ++node) {
                        std::vector<double> costs(model.labelCount(node));
                        tables.price(node, labeling, costs.data());
                        total += costs[labeling[node]];
                    }
                    const double energy = model.energy(labeling);
                    QVERIFY2(energy > 1e6 ? total > 1e6 : isClose(total, energy, 1e-6),
                             qPrintable(QString::number(seed)));
                }
            }
        });
    }

    /// Large enough for the threads to share each table.
    void threadsBuildTheSameTables()
    {
        const Model model = genericModel(1, 24, 3, 0.7);
        const MiniBuckets outline(model, indicesBelow(24), 1e5);
        WorkMeter meter;
        const Limits limits;
        JoinGraph alone(model, outline, forbidden, meter, limits, 1);
        JoinGraph together(model, outline, forbidden, meter, limits, 3);
        alone.iterate();
        together.iterate();
        QVERIFY(outline.entries > 1e6 && !outline.isExact());
        QCOMPARE(together.bound(), alone.bound());
        Random random(1);
        for (int trial = 0; trial < 1000; ++trial) {
            const Labeling labeling = randomLabeling(model, random);
            std::array<double, 3> own{};
            std::array<double, 3> shared{};
            alone.price(trial % 24, labeling, own.data());
            together.price(trial % 24, labeling, shared.data());
            QVERIFY(own == shared);
        }
    }

    void localSearchFindsNearlyEveryOptimum_data()
    {
        QTest::addColumn<bool>("anneals");
        QTest::newRow("annealing") << true;
        QTest::newRow("neighbourhoods") << false;
    }

    void localSearchFindsNearlyEveryOptimum()
    {
        QFETCH(bool, anneals);
        int tried = 0;
        int found = 0;
        forCases(200, [&](const Case& given, int seed) {
            Bench bench(given, 1);
            Random random(seed);
            bench.arena.offer(randomLabeling(given.model, random));
            if (!anneals && bench.goal.energy == forbidden)
                return;
            const auto finder = anneals ? makeAnnealing(bench.arena) : makeNeighbourhoodSearch(bench.arena);
            for (int turn = 0; turn < 50 && !bench.hasOptimum(); ++turn)
                finder->takeTurn(1e5);
            ++tried;
            found += bench.hasOptimum() ? 1 : 0;
        });
        QVERIFY2(tried > 100 && found > 0.8 * tried, qPrintable(QString("%1 of %2").arg(found).arg(tried)));
    }

    void clusterFlipsNeverLoseAndMostlyFindTheOptimum()
    {
        int found = 0;
        for (int seed = 0; seed < 100; ++seed) {
            const Model model = genericModel(seed, 12, 2, 0.4);
            const Dual dual = makeDual(model, {}, {}, Limits());
            QVERIFY(suitsClusterFlips(dual.graph()));
            Random random(seed);
            Labeling labeling = randomLabeling(model, random);
            for (int pass = 0; pass < 10; ++pass) {
                const double before = model.energy(labeling);
                flipClusters(dual, labeling, 1, random);
                QVERIFY(model.energy(labeling) <= before + 1e-9);
            }
            found += isClose(model.energy(labeling), bruteForce(model).energy) ? 1 : 0;
        }
        QVERIFY2(found > 90, qPrintable(QString::number(found)));
    }

    void dominanceKeepsTheOptimum()
    {
        int reduced = 0;
        forCases(600, [&](const Case& given, int seed) {
            Dual dual = Bench(given, 1).dual;
            Random random(seed);
            const Labeling favourites = seed % 3 == 0 ? randomLabeling(given.model, random) : given.optimum.labeling;
            const auto alive = [&dual] {
                return std::count_if(dual.unary(0), dual.unary(0) + dual.graph().unarySize(),
                                     [](double cost) { return cost < forbidden; });
            };
            const auto before = alive();
            dropDominatedLabels(dual, favourites);
            if (alive() == before)
                return;
            ++reduced;
            const SearchResult rest = BuiltinSolver({.dominance = false}).solve(dual, {.slack = slack}, Limits());
            QVERIFY2(isClose(rest.energy, given.optimum.energy, given.tolerance()), qPrintable(QString::number(seed)));
        });
        QVERIFY2(reduced > 40, qPrintable(QString::number(reduced)));
    }

    void contractionKeepsTheOptimum()
    {
        int contracted = 0;
        forCases(600, [&](const Case& given, int seed) {
            const Bench bench(given, 1);
            const auto contraction = contract(bench.dual, given.optimum.energy + 0.01, bench.limits);
            if (!contraction)
                return;
            ++contracted;
            QVERIFY(contraction->dual.nodeCount() < bench.dual.nodeCount());
            const Optimum best = bruteForce(toModel(contraction->dual, false));
            QVERIFY2(isClose(best.energy, given.optimum.energy, given.tolerance()), qPrintable(QString::number(seed)));
            Labeling lifted(bench.dual.nodeCount());
            contraction->reduction.lift(best.labeling, lifted);
            QVERIFY(isClose(given.model.energy(lifted), best.energy, given.tolerance()));
        });
        QVERIFY2(contracted > 40, qPrintable(QString::number(contracted)));
    }

    /// The seed's bits say which techniques are off, so every combination of the portfolio's comes up many times. The
    /// other switches are drawn.
    void anyCombinationOfTechniquesIsExact()
    {
        const OptionSpec& without = optionSpec("without");
        const int kinds = sizeOf(techniqueKinds());
        forCases(600, [&](const Case& given, int seed) {
            Random random(seed);
            for (int trial = 0; trial < 8; ++trial) {
                Options options;
                options.method = std::array{Method::Direct, Method::Auto, Method::Dclp}[random.below(3)];
                options.exact = "builtin";
                options.lpIterations = random.chance(0.2) ? 0 : 30;
                options.threads = random.chance(0.15) ? 2 : 1;
                options.search.scale = tinyScale;
                options.search.usesSimplex = random.chance(0.05);
                long bits = (seed / 8 * 8 + trial) % (1 << kinds);
                for (int index = kinds; index < sizeOf(without.choices); ++index)
                    bits |= random.chance(without.choices[index].name == "elimination" ? 0.7 : 0.25) ? 1L << index : 0;
                without.set(options, static_cast<double>(bits));
                VERIFY_NO_FAULT(faultInSolving(given.model, options, given.optimum), seed);
            }
        });
    }

    /// A start that breaks a tie gets better by contraction, and may then be the optimum.
    void anyStartAndCutoffLeadToTheOptimum()
    {
        for (int seed = 0; seed < seeds(3000); ++seed) {
            Model model = seed % 3 == 0 ? modelWithTwins(seed) : awkwardModel(seed);
            model.energyLimit = forbidden;
            if (std::ranges::any_of(model.functions(), [](const WeightedFunction& function) {
                    return function.summary().maximum > 1e6 || function.summary().minimum < -1e6;
                }))
                continue;
            const Optimum optimum = bruteForce(model);
            Random random(seed);
            const SearchRequest request{.cutoff = seed % 5 < 2 ? optimum.energy + 0.01 : forbidden,
                                        .slack = slack,
                                        .start = seed % 7 < 3 ? randomLabeling(model, random) : Labeling()};
            const SearchResult result = BuiltinSolver({.eliminate = false, .scale = tinyScale})
                                            .solve(makeDual(model, {}, {.tighten = true}, Limits()), request, Limits());
            QVERIFY2(result.complete && isClose(result.energy, optimum.energy, 1e-6)
                         && result.lowerBound <= optimum.energy + 1e-6,
                     qPrintable(QString::number(seed)));
        }
    }

    void aStartThatContractionImprovesIsReported()
    {
        Options options;
        options.method = Method::Direct;
        options.search = {.eliminate = false, .scale = tinyScale};
        for (const int seed : {512, 953})
            VERIFY_NO_FAULT(faultInSolving(awkwardModel(seed), options, bruteForce(awkwardModel(seed))), seed);
    }

    void contractionIsLeftOutWithoutMemory()
    {
        const Dual dual = makeDual(modelWithTwins(1), {}, {}, Limits());
        const double cutoff = bruteForce(modelWithTwins(1)).energy + 0.01;
        QVERIFY(contract(dual, cutoff, Limits()));
        QVERIFY(!contract(dual, cutoff, Limits({}, forbidden, 1)));
    }

    void aSearchThatIsNoLongerWantedEnds()
    {
        int givenUp = 0;
        forCases(600, [&](const Case& given, int /*seed*/) {
            int questions = 0;
            const SearchRequest request{.slack = slack, .isWanted = [&](double /*work*/) { return ++questions < 0; }};
            const SearchResult result =
                BuiltinSolver({.eliminate = false, .scale = tinyScale}).solve(Bench(given, 1).dual, request, Limits());
            QVERIFY(questions == (result.complete ? 0 : 1)
                    && result.lowerBound <= given.optimum.energy + given.tolerance());
            givenUp += questions;
        });
        QVERIFY2(givenUp > 20, qPrintable(QString::number(givenUp)));
    }

    /// Each branch decides one node of a ring in which everything ties.
    void aSearchGoesOnPastTheDepthOfOneStack()
    {
        constexpr int nodes = 3500;
        Model model;
        while (model.variableCount() < nodes)
            model.addVariable(3);
        const int differ = model.addFunction({{3, 3}, PottsCosts{1, 0}});
        for (int node = 0; node < nodes; ++node)
            model.addFactor(differ, std::array{node, (node + 1) % nodes});
        const Limits limits;
        const Dual dual = makeDual(model, {}, {}, limits);
        // No labeling improves on this goal, so none of the ties is ever pruned.
        const std::function<void(double)> unheard;
        WorkMeter meter(unheard);
        Goal goal{.cutoff = 0.5, .slack = 0, .energy = -1};
        BranchAndBound search(nodes, {.eliminate = false, .dominance = false}, meter, limits);
        QCOMPARE(search.run(dual, goal, 3e9), 0.0);
        QCOMPARE(limits.reason(), StopReason::None);
    }

    void aSearchThatIsCutShortHasAValidBound()
    {
        int open = 0;
        forCases(600, [&](const Case& given, int seed) {
            const BuiltinSolver solver({.eliminate = seed % 3 == 0, .scale = tinyScale});
            const SearchRequest request{.slack = slack, .budget = 5e3 * (1 + seed % 41)};
            const Dual dual = Bench(given, 1).dual;
            const SearchResult result = solver.solve(dual, request, Limits());
            QVERIFY2(result.lowerBound <= given.optimum.energy + given.tolerance(), qPrintable(QString::number(seed)));
            const SearchResult again = solver.solve(dual, request, Limits());
            QVERIFY(again.labeling == result.labeling && again.lowerBound == result.lowerBound
                    && again.work == result.work);
            open += result.complete ? 0 : 1;
        });
        QVERIFY2(open > 100, qPrintable(QString::number(open)));
    }
};

QTEST_APPLESS_MAIN(TechniquesTest)
#include "techniques_test.moc"
