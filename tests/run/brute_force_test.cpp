#include "core/model/integer_model.h"
#include "core/run/solve.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

Model smallModel(int seed)
{
    return seed % 5 == 0 ? smallMatching(seed) : seed % 5 == 1 ? genericModel(seed, 7, 3, 0.8) : awkwardModel(seed);
}

Optimum smallOptimum(int seed)
{
    static std::map<int, Optimum> known;
    const auto [entry, isNew] = known.try_emplace(seed);
    return isNew ? entry->second = bruteForce(smallModel(seed)) : entry->second;
}

/// Few iterations leave more to the rounds, and without elimination the branching has to work.
Options variedOptions(int seed)
{
    Options options;
    options.exact = "builtin";
    options.lpIterations = std::array{0, 1, 3, 50, 2000, 2000, 2000}[seed % 7];
    options.search.eliminate = seed % 2 == 0;
    options.kernels = seed % 11 == 0 ? KernelChoice::Scalar : KernelChoice::Auto;
    options.boundary = seed % 3 == 0 ? Boundary::Push : Boundary::Keep;
    options.threads = seed % 13 == 0 ? 2 : 1;
    return options;
}

} // namespace

class BruteForceTest : public QObject
{
    Q_OBJECT

private slots:
    void everyMethodAndBackend_data()
    {
        QTest::addColumn<QString>("method");
        QTest::addColumn<QString>("backend");
        for (const auto& method : optionSpec("method").choices)
            for (const auto& backend : optionSpec("exact").choices)
                QTest::addRow("%s, %s", method.name.c_str(), backend.name.c_str())
                    << method.name.c_str() << backend.name.c_str();
    }

    void everyMethodAndBackend()
    {
        QFETCH(QString, method);
        QFETCH(QString, backend);
        // Each of these solves starts a worker program.
        const bool needsWorker = backend == "cbc" || method == "primal";
        for (int seed = 0; seed < seeds(needsWorker ? 200 : backend == "builtin" ? 4000 : 1000); ++seed) {
            Options options = variedOptions(seed);
            optionSpec("method").parse(options, method.toStdString());
            optionSpec("exact").parse(options, backend.toStdString());
            VERIFY_NO_FAULT(faultInSolving(smallModel(seed), options, smallOptimum(seed)), seed);
        }
    }

    void eachShortcutOnAndOff_data()
    {
        QTest::addColumn<Shortcuts>("shortcuts");
        const std::map<std::string, bool Shortcuts::*> switches{{"addCliques", &Shortcuts::addCliques},
                                                                {"prune", &Shortcuts::prune},
                                                                {"focus", &Shortcuts::focus},
                                                                {"momentum", &Shortcuts::momentum},
                                                                {"roughIterations", &Shortcuts::roughIterations},
                                                                {"flow", &Shortcuts::flow},
                                                                {"repair", &Shortcuts::repair},
                                                                {"pushBoundary", &Shortcuts::pushBoundary},
                                                                {"followTies", &Shortcuts::followTies},
                                                                {"interleave", &Shortcuts::interleave}};
        QTest::addRow("all") << Shortcuts();
        for (const auto& [name, field] : switches) {
            Shortcuts without;
            Shortcuts alone{false, false, false, false, false, false, false, false, false, false, false};
            std::swap(without.*field, alone.*field);
            QTest::addRow("without %s", name.c_str()) << without;
            QTest::addRow("only %s", name.c_str()) << alone;
        }
    }

    void eachShortcutOnAndOff()
    {
        QFETCH(Shortcuts, shortcuts);
        for (int seed = 0; seed < seeds(1500); ++seed) {
            Options options = variedOptions(seed);

            options.shortcuts = shortcuts;
            VERIFY_NO_FAULT(faultInSolving(smallModel(seed), options, smallOptimum(seed)), seed);
            if (seed % 50 != 1)
                continue;
            const Model strip = stripModel(seed, 3, 60, 3);
            options.lpIterations = std::max(options.lpIterations, 3);
            options.search.eliminate = true;
            VERIFY_NO_FAULT(faultInSolving(strip, options, stripOptimum(strip, 3)), seed);
        }
    }

    void modelsLargeEnoughForThreads()
    {
        for (int seed = 0; seed < seeds(4); ++seed) {
            const Model strip = stripModel(seed, 2, 4000, 6);
            const Optimum optimum = stripOptimum(strip, 2);
            for (const Method method : {Method::Auto, Method::Dclp, Method::Clp}) {
                Options options;
                options.method = method;
                options.threads = 2 + seed % 2;
                options.lpIterations = 60;
                VERIFY_NO_FAULT(faultInSolving(strip, options, optimum), seed);
            }
        }
    }

    /// Large enough for the ascent to use momentum, and for rough iterations where the tables allow them.
    void hugeCostsActLikeForbiddenOnes()
    {
        for (int seed = 0; seed < seeds(40); ++seed) {
            const auto gridWith = [seed](double huge) {
                return gridWithHugeCosts(seed, 3, seed % 4 == 0 ? 200 : 60, huge, seed % 4 == 0);
            };
            const Optimum optimum = stripOptimum(gridWith(forbidden), 3);
            for (const double huge : {5e8, 1e18, 1e20, 1e28}) {
                Options options;
                options.method = seed % 2 == 0 ? Method::Auto : Method::Dclp;
                options.exact = seed % 3 == 1 ? "toulbar2" : "auto";
                VERIFY_NO_FAULT(faultInSolving(gridWith(huge), options, optimum), seed);
            }
        }
    }

    void theOptimumMayHaveToPayHugeCosts()
    {
        for (int seed = 0; seed < seeds(600); ++seed) {
            Random random(seed);
            const Model model = modelWithHugeCosts(seed);
            Options options = variedOptions(seed);
            options.method = static_cast<Method>(random.below(sizeOf(optionSpec("method").choices)));
            options.exact = seed % 4 == 0 ? "toulbar2" : "builtin";
            VERIFY_NO_FAULT(faultInSolving(model, options, bruteForce(model)), seed);
        }
    }

    void aGapTargetStillProvesThatTheTotalIsOutOfReach()
    {
        for (int seed = 0; seed < 20; ++seed) {
            Model model = roundedToNearest(stripModel(seed, 4, 16, 3), 1).model;
            model.energyLimit = stripOptimum(model, 4).energy;
            Options options;
            options.gap = 5;
            VERIFY_NO_FAULT(faultInSolving(model, options, {}), seed);
        }
    }

    void aLargeBoundOnTheTotalIsDecidedExactly()
    {
        for (int seed = 0; seed < 20; ++seed) {
            Model model = roundedToNearest(stripModel(seed, 3, 20, 3), 1e9).model;
            const Optimum optimum = stripOptimum(model, 3);
            Options options = variedOptions(seed);
            options.method = seed % 3 == 0 ? Method::Dclp : Method::Auto;
            options.search.eliminate = true;
            options.timeLimit = 60;
            model.energyLimit = optimum.energy;
            VERIFY_NO_FAULT(faultInSolving(model, options, {}), seed);
            model.energyLimit += 1;
            VERIFY_NO_FAULT(faultInSolving(model, options, optimum), seed);
        }
    }

    /// Each 6e7 is lost beside the huge total, and together they would swallow the small cost.
    void manyCancellingCostsDoNotHideASmallOne()
    {
        Model model;
        const std::array scope{model.addVariable(2)};
        const auto add = [&](double cost, int times) {
            while (times-- > 0)
                model.addFactor({{2}, DenseCosts{{cost, cost}}}, scope);
        };
        add(9e23, 1);
        add(6e7, 20'000);
        model.addFactor({{2}, DenseCosts{{5e-5, 0}}}, scope);
        add(-6e7, 20'000);
        add(-9e23, 1);
        QCOMPARE(model.energy(Labeling{0}), 5e-5);
        QCOMPARE(solve(model).labeling, Labeling{1});
    }

    void fixedVariables()
    {
        for (int seed = 0; seed < seeds(1000); ++seed) {
            const Model model = smallModel(seed);
            Random random(seed);
            Options options = variedOptions(seed);
            options.method = static_cast<Method>(seed % optionSpec("method").choices.size());
            for (int count = std::min(2, model.variableCount()); count > 0; --count) {
                const int variable = random.below(model.variableCount());
                options.fixings.push_back({variable, random.below(model.labelCount(variable)), random.chance(0.3)});
            }
            VERIFY_NO_FAULT(faultInSolving(model, options, bruteForce(model, options.fixings)), seed);
        }
    }

    void gapTargetIsKept()
    {
        for (int seed = 0; seed < seeds(1000); ++seed) {
            Options options = variedOptions(seed);
            options.method = std::array{Method::Auto, Method::Dclp, Method::Direct}[seed % 3];
            options.gap = 2.5;
            const Result result = solve(smallModel(seed), options);
            VERIFY_NO_FAULT(faultInBounds(smallModel(seed), result, smallOptimum(seed).energy), seed);
            QVERIFY(result.status == Status::Infeasible || result.status == Status::Optimal
                    || (result.status == Status::GapReached && result.energy - result.lowerBound <= 2.5));
        }
    }
};

QTEST_APPLESS_MAIN(BruteForceTest)
#include "brute_force_test.moc"
