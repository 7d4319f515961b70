#include "core/confine/partition.h"
#include "core/dual/flow/convex_cuts.h"
#include "core/dual/flow/expansion.h"
#include "core/dual/flow/model_cut.h"
#include "core/dual/flow/one_against_all.h"
#include "core/dual/flow/roof_dual.h"
#include "core/dual/storage/from_model.h"
#include "core/dual/storage/reparametrization.h"
#include "core/generate/families.h"
#include "core/run/solve.h"
#include "core/support/random.h"
#include "core/verify/verify.h"
#include "tests/support/files.h"
#include "tests/support/independent_lp.h"
#include "tests/support/oracles.h"
#include "tests/support/picture_models.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

Model modelOfAnyKind(int seed)
{
    return seed % 3 == 0 ? convexModel(seed) : binaryModel(seed, seed % 3 == 1);
}

/// The model in which each variable has only its two labels of these labelings.
std::vector<Fixing> onlyEither(const Model& model, const Labeling& first, const Labeling& second)
{
    std::vector<Fixing> fixings;
    for (int node = 0; node < model.variableCount(); ++node)
        for (Label label = 0; label < model.labelCount(node); ++label)
            if (label != first[node] && label != second[node])
                fixings.push_back({node, label, true});
    return fixings;
}

} // namespace

class FlowTest : public QObject
{
    Q_OBJECT

private slots:
    void runsAgreeWithBruteForceWithAndWithoutFlow()
    {
        for (int seed = 0; seed < seeds(3000); ++seed) {
            const Model model = modelOfAnyKind(seed);
            Options options;
            options.threads = 1;
            if (seed % 4 == 0)
                options.fixings = {{1, 1, seed % 8 == 0}};
            const Optimum optimum = bruteForce(model, options.fixings);
            for (const char* without : {"none", "flow"}) {
                optionSpec("without").parse(options, without);
                for (const bool needsDual : {true, false}) {
                    options.needsDual = needsDual;
                    VERIFY_NO_FAULT(faultInSolving(model, options, optimum), seed);
                }
            }
        }
    }

    void oneCutOfTheModelProvesItsLabeling()
    {
        for (int seed = 0; seed < seeds(2000); ++seed) {
            const Model model = binaryModel(seed, false);
            const double optimum = bruteForce(model).energy;
            const std::optional<ModelCut> cut = cutModel(model, {}, Limits());
            QCOMPARE(cut.has_value(), optimum < forbidden);
            QVERIFY(!cut || (isClose(model.energy(cut->labeling), optimum) && cut->gap < 1e-11));
        }
    }

    void theGapOfACutCoversWhatHugeCostsSwallow()
    {
        int withGap = 0;
        for (int seed = 0; seed < seeds(500); ++seed) {
            Model model = binaryModel(seed, false);
            for (const double huge : {1e17, -1e17})
                model.addFactor({{2}, DenseCosts{{0, huge}}}, std::array{0});
            const Optimum optimum = bruteForce(model);
            if (const std::optional<ModelCut> cut = cutModel(model, {}, Limits())) {
                QVERIFY(model.energy(cut->labeling) - cut->gap <= optimum.energy + 1e-12);
                withGap += model.energy(cut->labeling) > optimum.energy + 1e-6 ? 1 : 0;
            }
            Options options;
            options.needsDual = false;
            VERIFY_NO_FAULT(faultInSolving(model, options, optimum), seed);
        }
        QVERIFY(withGap > 0);
    }

    void theRoofDualIsTheOptimumOfTheLp()
    {
        int loose = 0;
        for (int seed = 0; seed < seeds(120); ++seed) {
            const Model model = seed % 2 == 0 ? genericModel(seed, 9, 2, 0.7) : makeSpinGlass({9, 2, 1U + seed});
            Dual dual = makeDual(model, {}, {}, Limits());
            Beliefs beliefs(dual.nodeCount());
            if (seed % 3 == 0)
                iterate(dual, dual.graph().sweepOrder(), {}, beliefs, Limits());
            const std::optional<RoofDual> roof = solveRoofDual(dual, Limits());
            QVERIFY(roof && isClose(dual.bound(), lpValue(model), 1e-5));
            std::vector<Fixing> decided;
            for (const int node : flaggedIndices(roof->isDecided))
                decided.push_back({node, roof->labeling[node]});
            const double optimum = bruteForce(model).energy;
            QVERIFY(isClose(bruteForce(model, decided).energy, optimum));
            loose += dual.bound() < optimum - 1e-5 ? 1 : 0;

            shareUnaries(dual);
            dual.normalize(Limits());
            const Flags hard = strictPartition(dual, Limits()).hard;
            QVERIFY(sizeOf(decided) < model.variableCount() || flaggedIndices(hard).empty());
        }
        QVERIFY(loose > 0);
    }

    void convexCutsLeaveMessagesThatProveThem()
    {
        for (int seed = 0; seed < seeds(2000); ++seed) {
            const Model model = convexModel(seed);
            Dual dual = makeDual(model, {}, {}, Limits());
            Labeling last;
            QVERIFY2(solveConvex(
                         dual, [&](const Labeling& labeling) { last = labeling; }, Limits()),
                     qPrintable(QString::number(seed)));
            QVERIFY(isClose(model.energy(last), bruteForce(model).energy) && isClose(dual.bound(), model.energy(last)));
        }
        Dual truncated = makeDual(makeStereo({100, 8, 1}), {}, {}, Limits());
        QVERIFY(!solveConvex(truncated, {}, Limits()));
    }

    void verifyAcceptsTheirMessagesAndNoOthers()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "only its checksum is read");
        for (int seed = 0; seed < seeds(300); ++seed) {
            const Model model = modelOfAnyKind(seed);
            SavedRun run = runOn(model, path);
            QVERIFY(verify(model, path, run).outcome == Verification::Outcome::Accepted);
            if (run.result.energy == forbidden)
                continue;
            // Whatever the messages, the bound that it computes must be one.
            Reparametrization changed = *run.reparametrization;
            Random random(seed);
            for (double& message : changed.messages)
                message += random.uniform(-2, 2);
            Dual dual = makeDual(model, {}, {}, changed, Limits());
            run.reparametrization = std::make_shared<const Reparametrization>(reparametrizationOf(dual));
            QVERIFY(verify(model, path, run).bound <= run.result.energy + 1e-9);
        }
    }

    void aFusionIsTheBestMixOfTwoLabelingsUnlessPairsRepel()
    {
        for (int seed = 0; seed < seeds(500); ++seed) {
            const Model model = flatPicture(seed, 2, 3, 4, true);
            const Dual dual = makeDual(model, {}, {}, Limits());
            Random random(seed);
            const Labeling start = randomLabeling(model, random);
            const bool isExpansion = seed % 2 == 0;
            const Labeling other = isExpansion ? Labeling(6, seed / 2 % 4) : randomLabeling(model, random);
            Labeling fused = start;
            fuseByFlow(dual, other, fused, Limits());
            QVERIFY(model.energy(fused) <= model.energy(start) + 1e-9);
            QVERIFY(!isExpansion
                    || isClose(model.energy(fused), bruteForce(model, onlyEither(model, start, other)).energy));
        }
    }

    void expansionEndsWhereNoLabelGains()
    {
        for (int seed = 0; seed < seeds(200); ++seed) {
            const Model model = flatPicture(seed, 2, 3, 4);
            const std::vector<Fixing> held{{0, 2}, {3, 1, true}};
            Labeling labeling(6);
            for (int pass = 0; pass < 3; ++pass)
                expandLabels(model, held, indicesBelow(6), labeling, Limits(), [] {});
            QVERIFY(obeys(labeling, held));
            for (Label label = 0; label < 4; ++label) {
                std::vector<Fixing> move = onlyEither(model, labeling, Labeling(6, label));
                move.insert(move.end(), held.begin(), held.end());
                QVERIFY(isClose(model.energy(labeling), bruteForce(model, move).energy));
            }
        }
    }

    void oneAgainstAllFixesOnlyWhatEveryOptimumHas()
    {
        int fixed = 0;
        for (int seed = 0; seed < seeds(300); ++seed) {
            const Model model = flatPicture(seed, 2, 4, 3, seed % 2 == 0);
            Dual dual = makeDual(model, {}, {}, Limits());
            fixed += fixOneAgainstAll(dual, Limits());
            const double optimum = bruteForce(model).energy;
            for (int node = 0; node < dual.nodeCount(); ++node)
                for (Label label = 0; label < 3; ++label)
                    QVERIFY(dual.isAlive(node, label) || bruteForce(model, {{node, label}}).energy > optimum);
        }
        QVERIFY(fixed > seeds(300));
    }

    void theSearchUsesAFlowOnceTwoLabelsAreLeft()
    {
        for (int seed = 0; seed < seeds(600); ++seed) {
            const Model model = flatPicture(seed, 3, 6, 3, seed % 2 == 0);
            Options options;
            options.exact = "builtin";
            options.threads = 1;
            options.lpIterations = seed % 3;
            options.search = {.eliminate = false, .scale = 0.01};
            VERIFY_NO_FAULT(faultInSolving(model, options, stripOptimum(model, 4)), seed);
        }
    }
};

QTEST_APPLESS_MAIN(FlowTest)
#include "flow_test.moc"
