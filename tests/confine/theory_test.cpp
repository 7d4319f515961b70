#include "core/analysis/local_costs.h"
#include "core/confine/partition.h"
#include "core/dual/storage/from_model.h"
#include "core/dual/storage/structure.h"
#include "core/dual/storage/subproblem.h"
#include "core/dual/storage/to_model.h"
#include "core/model/cost_range.h"
#include "core/run/solve.h"
#include "core/support/limits.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

Dual ascended(const Model& model, int iterations, double lambda = 0.1, bool tighten = false)
{
    Dual dual = makeDual(model, {}, {.tighten = tighten}, Limits());
    Beliefs beliefs(dual.nodeCount());
    while (iterations-- > 0)
        iterate(dual, dual.graph().sweepOrder(), {.lambda = lambda}, beliefs, Limits());
    return dual;
}

/// A model after the ascent and the post-processing, with B solved by brute force.
struct Split {
    Split(int seed, int iterations)
        : model(genericModel(seed, 8, 3, 0.45))
        , dual(ascended(model, iterations))
    {
        shareUnaries(dual);
        dual.normalize(Limits());
        partition = strictPartition(dual, Limits());
    }

    Labeling concatenation(const Flags& hard) const
    {
        const Subproblem part = cutOut(dual, flaggedIndices(hard));
        Labeling labeling = partition.labels;
        part.reduction.lift(bruteForce(toModel(part.dual, false)).labeling, labeling);
        return labeling;
    }

    bool passes(const Flags& hard) const { return boundaryViolations(dual, hard, concatenation(hard), 1e-10).empty(); }

    Model model;
    Dual dual;
    Partition partition;
};

bool isModerate(const Model& model)
{
    return costRange(model).negativeMass < 1e6 && costRange(model).highest < 1e6 && model.energyLimit == forbidden;
}

} // namespace

class TheoryTest : public QObject
{
    Q_OBJECT

private slots:
    void reparametrizingKeepsEachEnergy()
    {
        for (int seed = 0; seed < 1500; ++seed) {
            const Model model = seed % 4 == 0 ? smallMatching(seed) : awkwardModel(seed);
            if (!isModerate(model))
                continue;
            Dual dual = ascended(model, 3, 0, seed % 2 == 0);
            shareUnaries(dual);
            const Model reparametrized = toModel(dual, true);
            Random random(seed);
            for (int trial = 0; trial < 20; ++trial) {
                const Labeling labeling = randomLabeling(model, random);
                QVERIFY2(isClose(reparametrized.energy(labeling), model.energy(labeling)),
                         qPrintable(QString::number(seed)));
            }
        }
    }

    void noStepLowersTheBound()
    {
        for (int seed = 0; seed < 1500; ++seed) {
            const Model model = seed % 4 == 0 ? smallMatching(seed) : awkwardModel(seed);
            if (!isModerate(model))
                continue;
            double bound = -forbidden;
            const auto hasKept = [&bound](const Dual& dual) {
                return dual.bound() >= std::exchange(bound, dual.bound()) - 1e-9;
            };
            Dual dual = ascended(model, 0, 0, seed % 2 == 0);
            Beliefs beliefs(dual.nodeCount());
            for (const double lambda : {0.0, 0.0, 0.0, 0.1, 0.1, 3.0}) {
                iterate(dual, dual.graph().sweepOrder(), {.lambda = lambda}, beliefs, Limits());
                QVERIFY2(hasKept(dual), qPrintable(QString::number(seed)));
            }
            shareUnaries(dual);
            dual.normalize(Limits());
            QVERIFY2(hasKept(dual) && bound <= bruteForce(model).energy + 1e-9, qPrintable(QString::number(seed)));
        }
    }

    void strictNodesFollowDefinitionOne()
    {
        int strictNodes = 0;
        for (int seed = 0; seed < 200; ++seed) {
            const Split split(seed, 1 + seed % 9);
            const auto onlyMinimum = [&](const std::vector<int>& scope) {
                const std::vector<double> costs = reparametrizedCosts(split.dual, scope);
                const auto least = std::min_element(costs.begin(), costs.end());
                return std::count_if(costs.begin(), costs.end(), [&](double cost) { return cost <= *least + 1e-9; })
                        == 1
                    ? static_cast<int>(least - costs.begin())
                    : -1;
            };
            for (int node = 0; node < 8; ++node) {
                const Label label = onlyMinimum({node});
                bool strict = label >= 0;
                split.dual.graph().forNeighbours(node, [&](int other) {
                    const int entry = onlyMinimum({std::min(node, other), std::max(node, other)});
                    strict = strict && entry >= 0 && (node < other ? entry / 3 : entry % 3) == label;
                });
                QCOMPARE(split.partition.hard[node] == 0, strict);
                strictNodes += strict ? 1 : 0;
            }
        }
        QVERIFY(strictNodes > 100 && strictNodes < 1550);
    }

    void propositionOne_aPassedCheckProvesTheOptimum()
    {
        int passed = 0;
        for (int seed = 0; seed < 500; ++seed) {
            const Split split(seed, 1 + seed % 5);
            if (split.passes(split.partition.hard)) {
                ++passed;
                QCOMPARE(split.concatenation(split.partition.hard), bruteForce(split.model).labeling);
            }
        }
        QVERIFY(passed > 50 && passed < 500);
    }

    void propositionTwo_aLargerBStillPasses()
    {
        int grown = 0;
        for (int seed = 0; seed < 500; ++seed) {
            const Split split(seed, 1 + seed % 5);
            Flags hard = split.partition.hard;
            for (Random random(seed); split.passes(hard) && sizeOf(flaggedIndices(hard)) < 7; ++grown) {
                hard[random.below(8)] = true;
                QVERIFY(split.passes(hard));
            }
        }
        QVERIFY(grown > 200);
    }

    void propositionThree_theOldCriterionImpliesTheNew()
    {
        int implied = 0;
        for (int seed = 0; seed < 800; ++seed) {
            const Split split(seed, 1 + seed % 5);
            Flags searched = split.partition.hard;
            dilate(split.dual.graph(), searched, 1);
            if (searched != split.partition.hard
                && overlapViolations(split.partition, split.concatenation(searched)).empty()) {
                ++implied;
                QVERIFY(split.passes(searched));
            }
        }
        QVERIFY(implied > 50);
    }

    /// Every labeling of this colouring without a clash is optimal, and everything ties in its LP.
    void theOlderMethodsEndWhenTheirBoundsMeet()
    {
        Random random(1);
        Model model;
        Options options;
        for (int node = 0; node < 600; ++node) {
            options.start.push_back(model.addVariable(5) % 5);
            for (int edge = 0; edge < 8 && node > 0; ++edge)
                if (const int other = random.below(node); other % 5 != node % 5)
                    model.addFactor({{5, 5}, PottsCosts{1, 0}}, std::array{other, node});
        }
        struct Meter : Observer {
            void onEvent(double, const Event& event) override
            {
                if (const auto* done = std::get_if<WorkDone>(&event); done && done->work > 2e9)
                    stop.request_stop();
            }
            std::stop_source stop;
        };
        for (const Method method : {Method::Clp, Method::ClpOrig, Method::Popt}) {
            options.method = method;
            Meter meter;
            const Result result = solve(model, options, &meter, meter.stop.get_token());
            QVERIFY(result.status == Status::Optimal && result.energy == 0 && !meter.stop.stop_requested());
        }
    }

    void partialOptimalityKeepsEveryOptimum()
    {
        struct Removals : Observer {
            void onEvent(double /*seconds*/, const Event& event) override
            {
                if (const auto* removed = std::get_if<LabelsRemoved>(&event))
                    labels = removed->labels;
            }
            std::vector<std::pair<int, Label>> labels;
        };
        int removed = 0;
        for (int seed = 0; seed < 1200; ++seed) {
            const Model model = seed % 3 == 0 ? genericModel(seed, 6, 3, 0.6) : awkwardModel(seed);
            Options options;
            options.method = Method::Popt;
            Removals removals;
            solve(model, options, &removals);
            const Labeling optimum = bruteForce(model).labeling;
            for (const auto& [node, label] : removals.labels) {
                const Optimum with = bruteForce(model, {{node, label}});
                QVERIFY2(with.energy == forbidden || model.total(with.labeling) - model.total(optimum) > 0,
                         qPrintable(QString::number(seed)));
            }
            removed += sizeOf(removals.labels);
        }
        QVERIFY(removed > 3000);
    }
};

QTEST_APPLESS_MAIN(TheoryTest)
#include "theory_test.moc"
