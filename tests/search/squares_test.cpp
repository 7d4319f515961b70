#include "core/dual/ascent/rough_ascent.h"
#include "core/dual/storage/from_model.h"
#include "core/run/solve.h"
#include "core/search/squares/square_dual.h"
#include "core/support/random.h"
#include "tests/support/oracles.h"
#include "tests/support/picture_models.h"
#include "tests/support/trials.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

Dual ascended(const Model& model, int iterations, const Kernels& kernels = vectorKernels())
{
    Dual dual = makeDual(model, {}, {&kernels}, Limits());
    Beliefs beliefs(dual.nodeCount());
    for (int left = iterations; left > 0; --left)
        iterate(dual, dual.graph().sweepOrder(), {}, beliefs, Limits());
    return dual;
}

/// A table of its own for each edge, and own costs only at a few pixels, as in a montage.
Model montage(int side)
{
    Random random(1);
    Model model;
    for (int node = 0; node < side * side; ++node) {
        DenseCosts own{std::vector<double>(3, random.chance(0.01) ? 1e5 : 0)};
        own.values[3 * node / side / side] = 0;
        model.addFactor({{3}, own}, std::array{model.addVariable(3)});
        for (const int other : {node % side > 0 ? node - 1 : -1, node - side}) {
            DenseCosts seam;
            for (int entry = 0; entry < 9; ++entry)
                seam.values.push_back(entry % 4 == 0 ? 0 : 10 + random.below(10));
            if (other >= 0)
                model.addFactor({{3, 3}, seam}, std::array{other, node});
        }
    }
    return model;
}

} // namespace

class SquaresTest : public QObject
{
    Q_OBJECT

private slots:
    void aLatticeHasItsSquaresAndTriangles()
    {
        QCOMPARE(shortCycles(ascended(flatPicture(1, 4, 5, 3), 0).graph()).size(), 4U * 12);
        QCOMPARE(shortCycles(ascended(flatPicture(1, 4, 5, 3, true), 0).graph()).size(), 3U * 24);
    }

    void theBoundHoldsAtEveryStepAndClosesMostGaps()
    {
        double lpGaps = 0;
        double gaps = 0;
        for (int seed = 0; seed < seeds(60); ++seed) {
            // With more labels than groups, some share one.
            const Model model = flatPicture(seed, 2, 12, 3 + seed % 9, seed % 2 == 0);
            const double optimum = stripOptimum(model, 3).energy;
            const Dual dual = ascended(model, 100);
            const SquareProblem problem(dual, shortCycles(dual.graph()), Limits());
            SquareDual squares(problem);
            QVERIFY(squares.bound() >= dual.bound() - 1e-3);
            for (int step = 0; step < 300; ++step) {
                squares.iterate(0.2 * std::pow(0.97, step));
                if (step % 50 == 0)
                    squares.reinforce(0.03F);
                QVERIFY(step % 10 != 0 || squares.bound() <= optimum + 1e-9);
            }
            QVERIFY(model.energy(squares.rounded(dual)) < forbidden);
            lpGaps += optimum - dual.bound();
            gaps += optimum - squares.bound();
        }
        QVERIFY2(gaps < lpGaps / 3, qPrintable(QString("%1 of %2").arg(gaps).arg(lpGaps)));
    }

    void softMinimaGetPastAStall()
    {
        const Model model = flatPicture(2, 25, 25, 9);
        const double stalled = ascended(model, 1000).bound();
        for (const Kernels* kernels : {&scalarKernels(), &vectorKernels()}) {
            Dual dual = ascended(model, 1, *kernels);
            Beliefs beliefs(dual.nodeCount());
            RoughAscent(dual, Limits())
                .iterate({400, [](int step) { return std::pow(0.98, step); }}, 1, beliefs, Limits());
            dual.normalize(Limits());
            QVERIFY2(dual.bound() > stalled, qPrintable(QString::number(dual.bound() - stalled)));
        }
    }

    void annealedPicturesEndAtTheirOptima()
    {
        for (int seed = 0; seed < seeds(8); ++seed) {
            const Model model = flatPicture(seed, 3, 170, 4 + seed % 2, seed % 4 == 0);
            Options options;
            options.threads = 1 + seed % 2;
            options.shortcuts.interleave = false;
            options.search.scale = 0.1;
            VERIFY_NO_FAULT(faultInSolving(model, options, stripOptimum(model, 4)), seed);
        }
    }

    void aMontageIsSolvedAlikeWithAndWithoutItsShortcuts()
    {
        const Model model = montage(100);
        QVERIFY(RoughAscent::suits(ascended(model, 0).graph()));
        std::vector<Result> results;
        for (const char* without : {"none", "flow,single-precision"}) {
            Options options;
            options.threads = 1;
            options.relativeGap = 0.002;
            optionSpec("without").parse(options, without);
            results.push_back(solve(model, options));
        }
        QVERIFY(results[0].lowerBound <= results[1].energy && results[1].lowerBound <= results[0].energy);
        QVERIFY(!wasCutShort(results[0].status));
    }
};

QTEST_APPLESS_MAIN(SquaresTest)
#include "squares_test.moc"
