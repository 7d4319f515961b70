#include "core/dual/storage/graph_cache.h"
#include "core/io/formats/snapshot.h"
#include "core/model/constraint_tables.h"
#include "core/model/factor_edits.h"
#include "core/run/solve.h"
#include "core/support/input_error.h"
#include "tests/support/constrained_models.h"
#include "tests/support/oracles.h"
#include "tests/support/picture_models.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QTest>
#include <thread>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

std::string snapshotOf(const Model& model)
{
    std::string bytes;
    writeSnapshot(model, {}, [&bytes](std::string_view part) { bytes += part; });
    return bytes;
}

Model anyModel(int seed)
{
    return seed % 3 == 0 ? constrainedModel(seed / 3) : seed % 6 == 1 ? smallMatching(seed) : awkwardModel(seed);
}

/// Moves the allowed costs of one factor on at most `arity` variables, if it finds one.
void shake(Model& model, CostSetter& setter, Random& random, std::size_t arity)
{
    for (int tries = 0; tries < 50 && model.factorCount() > 0; ++tries) {
        const int factor = random.below(model.factorCount());
        if (model.scope(factor).size() > arity)
            continue;
        std::vector<double> costs = model.function(factor).expanded();
        for (double& cost : costs)
            cost += random.below(21) - 10;
        return setter.set(model, std::array{factor}, costs);
    }
}

/// Options that go on from a run with the given ones.
Options goingOn(const Model& model, Options options)
{
    options.keepsMessages = true;
    const Result result = solve(model, options);
    options.warmStart = result.messages;
    options.mendsFirst = result.messages != nullptr;
    options.cycles = *result.cycles;
    options.start = result.labeling;
    return options;
}

Options withCache()
{
    Options options;
    options.graphs = std::make_shared<GraphCache>();
    return options;
}

} // namespace

class ChangesTest : public QObject
{
    Q_OBJECT

private slots:
    void aSnapshotKeepsEverything()
    {
        for (int seed = 0; seed < seeds(300); ++seed) {
            const Model model = anyModel(seed);
            const Model read = readSnapshot(memoryBytes(snapshotOf(model))).model;
            QCOMPARE(snapshotOf(read), snapshotOf(model));
            QVERIFY(read.constraints() == model.constraints() && read.terms() == model.terms());
            Random random(seed);
            for (int trial = 0; trial < 20; ++trial) {
                const Labeling labeling = randomLabeling(model, random);
                QVERIFY(read.energy(labeling) == model.energy(labeling));
            }
        }
    }

    void warmRunsOnEditedModelsAgreeWithBruteForce()
    {
        for (int seed = 0; seed < seeds(150); ++seed) {
            Model model = anyModel(seed);
            Random random(seed);
            CostSetter setter;
            Options options = withCache();
            for (const int arity : {1, 3, 1}) {
                options = goingOn(model, options);
                shake(model, setter, random, arity);
                VERIFY_NO_FAULT(faultInSolving(model, options, bruteForce(model)), seed);
            }
        }
    }

    void whatStaysAfterARemovalIsWrittenOut()
    {
        int refusals = 0;
        for (int seed = 0; seed < seeds(300); ++seed) {
            Model model = anyModel(seed);
            if (model.constraints().empty() || model.factorCount() == 0)
                continue;
            Random random(seed);
            const Options options = goingOn(model, withCache());
            const Optimum before = bruteForce(model);
            model = withoutParts(model, {}, std::array{random.below(sizeOf(model.constraints()))});
            QVERIFY(before.energy == forbidden || model.energy(before.labeling) == before.energy);
            try {
                if (model.factorCount() > 0)
                    model = withoutParts(model, std::array{random.below(model.factorCount())}, {});
            } catch (const InputError&) {
                ++refusals;
            }
            for (const Constraint& constraint : model.constraints())
                QVERIFY(isWrittenOut(model, constraint));
            VERIFY_NO_FAULT(faultInSolving(model, options, bruteForce(model)), seed);
        }
        QVERIFY(refusals > 0 || seeds(300) < 300);
    }

    /// These are long enough for a change to stay local.
    void mendedStripsAgreeWithDynamicProgramming()
    {
        constexpr int width = 4;
        for (int seed = 0; seed < seeds(40); ++seed) {
            Model model = seed % 2 == 0 ? stripModel(seed, width, 150, 3) : flatPicture(seed, width, 150, 3);
            Random random(seed);
            CostSetter setter;
            Options options = withCache();
            options.threads = 1 + seed / 2 % 2;
            for (const int arity : {1, 2, 1}) {
                options = goingOn(model, options);
                for (int change = 0; change < 3; ++change)
                    shake(model, setter, random, arity);
                VERIFY_NO_FAULT(faultInSolving(model, options, stripOptimum(model, width)), seed);
            }
        }
    }

    void theCacheServesOnlyOtherUnaryCosts()
    {
        Model model = stripModel(1, 3, 5, 3);
        Options options = withCache();
        options.threads = 1;
        solve(model, options);
        CostSetter setter;
        Random random(1);
        shake(model, setter, random, 1);
        QVERIFY(options.graphs->find(model, 1, true));
        QVERIFY(!options.graphs->find(model, 2, true) && !options.graphs->find(model, 1, false));
        int pair = 0;
        while (model.scope(pair).size() != 2)
            ++pair;
        model.replaceFunction(pair, model.function(pair).withWeight(2 * model.function(pair).weight()));
        QVERIFY(!options.graphs->find(model, 1, true));
    }

    void threadsShareACache()
    {
        const Options options = withCache();
        const std::array models{stripModel(1, 3, 40, 3), stripModel(2, 3, 40, 3)};
        std::array<double, 4> energies{};
        {
            std::vector<std::jthread> threads;
            threads.reserve(energies.size());
            for (int index = 0; index < sizeOf(energies); ++index)
                threads.emplace_back([&, index] {
                    energies[index] = solve(models[index % 2], goingOn(models[index % 2], options)).energy;
                });
        }
        for (int index = 0; index < sizeOf(energies); ++index)
            QVERIFY(isClose(energies[index], stripOptimum(models[index % 2], 3).energy));
    }
};

QTEST_APPLESS_MAIN(ChangesTest)
#include "changes_test.moc"
