// The semidefinite rung against brute force: its bounds, its search, its saved proofs, and what explain says of it.
#include "core/dual/storage/from_model.h"
#include "core/model/constraint_tables.h"
#include "core/model/function_algebra.h"
#include "core/run/explain.h"
#include "core/run/solve.h"
#include "core/search/dense/tabu_search.h"
#include "core/search/semidefinite/convex_bound.h"
#include "core/search/semidefinite/lifting.h"
#include "core/search/semidefinite/semidefinite_relaxation.h"
#include "core/verify/verify.h"
#include "tests/support/files.h"
#include "tests/support/random_models.h"
#include "tests/support/technique_bench.h"
#include "tests/support/trials.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

using Outcome = Verification::Outcome;

/// Every pair of nodes has a table.
Model completeModel(int nodes, int labels, const std::function<double(Label, Label)>& cost)
{
    Model model;
    for (int node = 0; node < nodes; ++node) {
        model.addVariable(labels);
        for (int other = 0; other < node; ++other) {
            std::vector<double> costs(static_cast<std::size_t>(labels) * labels);
            for (int entry = 0; entry < sizeOf(costs); ++entry)
                costs[entry] = cost(entry / labels, entry % labels);
            model.addFactor({{labels, labels}, DenseCosts{costs}}, std::array{other, node});
        }
    }
    return model;
}

/// Swapping all labels changes nothing in it.
Model randomCut(Random& random, int nodes)
{
    double weight = 0;
    return completeModel(nodes, 2, [&](Label first, Label second) {
        weight = first + second == 0 ? random.below(12) - 3 : weight;
        return first == second ? weight : 0;
    });
}

Model randomAssignment(Random& random, int nodes, int labels)
{
    Model model = completeModel(nodes, labels, [&](Label, Label) { return random.below(30); });
    addConstraint(model, {Constraint::Kind::AllDifferent, indicesBelow(nodes)});
    return model;
}

/// In turn: a cut, two labels with forbidden pairs, three or four labels, a complete and an incomplete assignment.
Model denseModel(int seed)
{
    Random random(seed);
    const auto withForbidden = [&](double share) {
        return [&random, share](Label, Label) { return random.chance(share) ? forbidden : random.uniform(-5, 5); };
    };
    switch (seed % 5) {
    case 0:
        return randomCut(random, 12);
    case 1:
        return completeModel(12, 2, withForbidden(0.03));
    case 2:
        return completeModel(7, 3 + seed % 2, withForbidden(0.08));
    default:
        return randomAssignment(random, 5, seed % 5 + 2);
    }
}

/// Nothing else gets a turn before its root is done.
Options rungFirst(int seed = 1)
{
    Options options;
    options.exact = "builtin";
    options.tightensFirst = true;
    options.threads = seed % 7 == 0 ? 2 : 1;
    options.search.scale = tinyScale;
    optionSpec("without").parse(options, "cycles,buckets,elimination,contraction");
    return options;
}

/// The best energy of the labelings that take each label of each node.
std::vector<double> minMarginals(const Dual& dual, const DenseProblem& problem)
{
    std::vector<double> least(problem.choiceCount(), forbidden);
    Labeling labeling(dual.nodeCount());
    do {
        const double energy = dual.energy(labeling);
        for (int node = 0; node < dual.nodeCount(); ++node) {
            double& own = least[problem.choicesOf(node).begin + labeling[node]];
            own = std::min(own, energy);
        }
    } while (nextTuple(labeling, dual.graph().labelCounts));
    return least;
}

SavedRun savedAndRead(const Model& model, const Scratch& scratch)
{
    writeRun(scratch.file("run.h5"), runOn(model, scratch.write("model", "only its fingerprint is read"), rungFirst()));
    return readRun(scratch.file("run.h5"));
}

} // namespace

class SemidefiniteTest : public QObject
{
    Q_OBJECT

private slots:
    /// Early iterates, and the same with multipliers that were disturbed.
    void anyMultipliersGiveValidBounds()
    {
        const Blas blas;
        int finite = 0;
        for (int seed = 0; seed < seeds(40); ++seed) {
            const Dual dual = makeDual(denseModel(seed), std::vector<Fixing>(seed % 3 / 2, {0, 0, true}),
                                       {.tighten = true}, Limits());
            if (dual.bound() == forbidden)
                continue;
            const DenseProblem problem(dual, forbidden);
            const std::vector<double> least = minMarginals(dual, problem);
            const double optimum = std::ranges::min(least);
            const auto lifting = (problem.hasTwoLabels() ? makeCutLifting : makeLabelLifting)(problem, nullptr, blas);
            Random random(seed);
            for (int step = 0; step < 30; ++step) {
                lifting->step(forbidden, -forbidden, true);
                Convexity multipliers = lifting->multipliers(step % 3);
                for (Convexity::Product& product : multipliers.products)
                    product.multiplier += step % 3 == 2 ? random.uniform(-0.01, 0.01) : 0;
                const ConvexBound proved = convexBound(problem, multipliers, true, Limits());
                QVERIFY2(proved.bound <= optimum, qPrintable(QString::number(seed)));
                for (int choice = 0; choice < sizeOf(proved.ofChoices); ++choice)
                    QVERIFY2(proved.ofChoices[choice] <= least[choice], qPrintable(QString::number(seed)));
                finite += proved.bound > dual.bound() ? 1 : 0;
            }
        }
        QVERIFY2(finite > 15 * seeds(40), qPrintable(QString::number(finite)));
    }

    /// It starts from a cutoff above the optimum and no labeling, so it has to find that too.
    void theRungAloneProves()
    {
        for (int seed = 0; seed < seeds(150); ++seed) {
            const Model model = denseModel(seed);
            const Case given{model, bruteForce(model)};
            if (given.optimum.energy == forbidden)
                continue;
            Bench bench(given, 1 + seed % 3 / 2, {.scale = tinyScale});
            bench.goal.cutoff = given.optimum.energy + std::array{0.01, 3.0, 100.0, 1e6}[seed / 5 % 4];
            VERIFY_NO_FAULT(bench.faultInProving(*makeSemidefiniteRelaxation(bench.arena)), seed);
        }
    }

    void runsWithTheRungFirstAgreeWithBruteForce()
    {
        int used = 0;
        for (int seed = 0; seed < seeds(400); ++seed) {
            Random random(seed);
            const double scale = std::array{1.0, 1e-9, 1e9, 1.0}[seed / 5 % 4];
            const double huge = seed / 5 % 4 == 3 ? std::pow(10, 6 + random.below(20)) : 0;
            const Model model = seed % 11 == 0 ? modelWithHugeCosts(seed)
                : seed % 11 == 1               ? awkwardModel(seed)
                                               : mapFunctions(denseModel(seed), [&](const WeightedFunction& function) {
                                       return mapCosts(function, [&](double cost) {
                                           return scale * cost + (random.chance(0.04) ? huge : 0);
                                       });
                                   });
            const Optimum optimum = bruteForce(model);
            VERIFY_NO_FAULT(faultInSolving(model, rungFirst(seed), optimum), seed);
            const Result result = solve(model, rungFirst(seed));
            QVERIFY2(scale == 1 || optimum.energy == forbidden || seed % 11 < 2
                         || result.energy <= optimum.energy + 1e-6 * scale,
                     qPrintable(QString::number(seed)));
            used += result.isSemidefinite ? 1 : 0;
        }
        QVERIFY2(used > seeds(400) / 3, qPrintable(QString::number(used)));
    }

    void honestProofsAreAccepted()
    {
        const Scratch scratch;
        int withoutTrust = 0;
        for (int seed = 0; seed < seeds(40); ++seed) {
            const Model model = denseModel(seed);
            const SavedRun run = savedAndRead(model, scratch);
            const Verification report = verify(model, run.source.path, run);
            QVERIFY2(report.outcome == Outcome::Accepted,
                     qPrintable(QString("seed %1: %2").arg(seed).arg(report.reason.c_str())));
            const bool isSaved = run.result.tightening && !run.result.tightening->convexity.nodes.empty();
            withoutTrust += isSaved && report.trusted.size() == 1 ? 1 : 0;
        }
        QVERIFY2(withoutTrust >= seeds(40) / 4, qPrintable(QString::number(withoutTrust)));
    }

    /// These come with a right checksum, so only the mathematics can refuse them.
    void forgedMultipliersAreRejected()
    {
        const Scratch scratch;
        Random random(1);
        const Model model = randomCut(random, 30);
        const SavedRun honest = savedAndRead(model, scratch);
        const Verification report = verify(model, honest.source.path, honest);
        QVERIFY(report.outcome == Outcome::Accepted && report.trusted.size() == 1 && honest.result.isSemidefinite);
        QVERIFY(std::ranges::any_of(honest.trace.frames, &Frame::isSemidefinite));
        const std::vector<std::function<void(Convexity&)>> forgeries{
            [](Convexity& own) { own.products[0].multiplier -= 50; },
            [](Convexity& own) { own.products[0].multiplier += 500; },
            [](Convexity& own) { own.products[0].multiplier = std::nan(""); },
            [](Convexity& own) { own.products[0].multiplier = 1e300; },
            [](Convexity& own) { own.products[0].first = 60; },
            [](Convexity& own) {
                own.products.push_back({0, 2, -1});
            },
            [](Convexity& own) { own.cuts[0].multiplier = -1; },
            [](Convexity& own) { own.cuts[0].multiplier += 500; },
            [](Convexity& own) { own.cuts[0].choices[0] = -1; },
            [](Convexity& own) { own.cuts.clear(); },
            [](Convexity& own) {
                own.groups.push_back({0, 2});
            },
            [](Convexity& own) { own.nodes[0] = 30; }};
        for (const auto& forge : forgeries) {
            SavedRun run = honest;
            Tightening forged = *honest.result.tightening;
            forge(forged.convexity);
            run.result.tightening = std::make_shared<const Tightening>(forged);
            QVERIFY2(verify(model, run.source.path, run).outcome == Outcome::Rejected,
                     qPrintable(QString::number(&forge - forgeries.data())));
        }
    }

    /// Such messages would overflow, or make a region's costs count as forbidden.
    void hugeMessagesProveNothing()
    {
        const Scratch scratch;
        Random random(1);
        const Model model = randomCut(random, 30);
        for (const double huge : {2e30, 1.7e308}) {
            SavedRun run = savedAndRead(model, scratch);
            run.result.labeling.assign(30, 0);
            run.result.energy = run.result.lowerBound = model.energy(run.result.labeling);
            Reparametrization forged = *run.reparametrization;
            // The first table is that of the nodes 0 and 1, and the second has node 0 too.
            std::fill_n(forged.messages.begin(), huge > 1e40 ? 4 : 2, huge);
            std::fill_n(forged.messages.begin() + 4, huge > 1e40 ? 0 : 2, -huge);
            run.reparametrization = std::make_shared<const Reparametrization>(forged);
            if (huge > 1e40)
                run.dualBound = forbidden;
            Convexity convexity{{0, 0, 1, 1}, {0, 1, 0, 1}, {{0, 1, 1e29}, {2, 3, 1e29}}};
            for (const int pair : {0, 1, 2, 3})
                convexity.products.push_back({pair / 2, 2 + pair % 2, -1e31});
            run.result.tightening =
                std::make_shared<const Tightening>(Tightening{.cycles = {}, .shifts = {}, .convexity = convexity});
            QCOMPARE(verify(model, run.source.path, run).outcome, Outcome::Rejected);
        }
    }

    /// They have twice as many labels as nodes, and yet are no cut.
    void nodesWithOneAndThreeLabelsGetARung()
    {
        Random random(1);
        Model model = randomCut(random, 12);
        for (const int labels : {1, 3}) {
            const int node = model.addVariable(labels);
            std::vector<double> costs(2 * static_cast<std::size_t>(labels));
            std::ranges::generate(costs, [&] { return random.below(5); });
            model.addFactor({{2, labels}, DenseCosts{costs}}, std::array{0, node});
        }
        Options options;
        optionSpec("without").parse(options, "cycles");
        const Rung rung = explain(model, options, solve(model)).ladder.at(1);
        QVERIFY(rung.relaxation == "semidefinite" && rung.bound <= bruteForce(model).energy);
    }

    /// The best cut of five leaves four of ten edges, and each triangle accounts for a third of its own.
    void fiveThatAllDifferNeedTheRung()
    {
        const Model model = completeModel(5, 2, [](Label first, Label second) { return first == second ? 6 : 0; });
        const Result solved = solve(model);
        const Explanation explanation = explain(model, {}, solved);
        const std::vector<std::pair<std::string, double>> expected{
            {"lp", 0}, {"cycles", 20}, {"semidefinite", 24}, {"search", 24}};
        QCOMPARE(explanation.ladder.size(), expected.size());
        for (auto own = expected.begin(); const Rung& rung : explanation.ladder) {
            QVERIFY2(rung.relaxation == own->first && isClose(rung.bound, own->second, 1e-4), own->first.c_str());
            ++own;
        }
        VERIFY_CONTAINS(QString::fromStdString(describeDenseGap(explanation, solved)), "the best closes 25%");
        QCOMPARE(sizeOf(explanation.agreement->nodes), 5);
        Options without;
        optionSpec("without").parse(without, "semidefinite");
        QCOMPARE(explain(model, without, solved).ladder.size(), 3U);
    }

    void itWaitsWhereItsMatricesDoNotFit()
    {
        Random random(1);
        const Model model = randomCut(random, 600);
        const Dual dual = makeDual(model, {}, {}, Limits());
        // Room for all but the matrices.
        const Limits scarce({}, forbidden, residentBytes() / 1e6 + 100);
        Goal goal{forbidden, 1e-7};
        WorkMeter meter;
        WorkerPool workers;
        const std::vector<int> nodes = indicesBelow(600);
        const Origin origin{dual, nodes, Reduction::identity(dual.graph().labelCounts), workers};
        const SearchSettings settings;
        Arena arena(dual, goal, meter, scarce, 1, settings, &origin);
        arena.offer(Labeling(600));
        const auto rung = makeSemidefiniteRelaxation(arena);
        rung->takeTurn(1e9);
        QVERIFY(rung->askedShare() == 0.0 && rung->bound() == dual.bound());
    }

    void tabuSearchFindsNearlyEveryOptimum()
    {
        int found = 0;
        for (int seed = 0; seed < 40; ++seed) {
            const Model model = denseModel(5 * seed + (seed % 3 == 0 ? 0 : 2 + seed % 3));
            const Case given{model, bruteForce(model)};
            Bench bench(given, 1);
            const auto finder = makeTabuSearch(bench.arena);
            QVERIFY(finder);
            for (int turn = 0; turn < 10 && !bench.hasOptimum(); ++turn)
                finder->takeTurn(1e5);
            found += bench.hasOptimum() ? 1 : 0;
        }
        QVERIFY2(found >= 38, qPrintable(QString::number(found)));
    }
};

QTEST_APPLESS_MAIN(SemidefiniteTest)
#include "semidefinite_test.moc"
