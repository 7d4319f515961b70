// Cycles against brute force: the bounds that they give, their proofs, and what explain says of them.
#include "core/generate/families.h"
#include "core/run/explain.h"
#include "core/run/solve.h"
#include "core/verify/verify.h"
#include "tests/support/files.h"
#include "tests/support/frustrated_models.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"
#include "tests/support/trials.h"

#include <QJsonArray>
#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

using Outcome = Verification::Outcome;

const Optimum& optimumOf(int seed)
{
    static std::map<int, Optimum> known;
    const auto [entry, isNew] = known.try_emplace(seed);
    return isNew ? entry->second = bruteForce(frustratedModel(seed)) : entry->second;
}

Options tightening(Method method, int seed)
{
    Options options;
    options.method = method;
    options.tighten = Tighten::On;
    options.tightensFirst = true;
    options.search.usesSimplex = seed % 5 < 3;
    options.exact = "builtin";
    options.lpIterations = std::array{0, 3, 50, 200, 200, 200, 200}[seed % 7];
    options.shortcuts.interleave = seed % 11 < 3;
    options.threads = seed % 13 == 0 ? 2 : 1;
    return options;
}

} // namespace

class TighteningTest : public QObject
{
    Q_OBJECT

private slots:
    void everyMethodAgreesWithBruteForce_data()
    {
        QTest::addColumn<QString>("method");
        for (const auto& method : optionSpec("method").choices)
            QTest::newRow(method.name.c_str()) << method.name.c_str();
    }

    void everyMethodAgreesWithBruteForce()
    {
        QFETCH(QString, method);
        int withCycles = 0;
        for (int seed = 0; seed < seeds(120); ++seed) {
            const Model model = frustratedModel(seed);
            Options options = tightening(Method::Auto, seed);
            optionSpec("method").parse(options, method.toStdString());
            VERIFY_NO_FAULT(faultInSolving(model, options, optimumOf(seed)), seed);
            withCycles += seed < 60 && solve(model, options).cyclesUsed > 0 ? 1 : 0;
            options.tighten = Tighten::Off;
            VERIFY_NO_FAULT(faultInSolving(model, options, optimumOf(seed)), seed);
        }
        QVERIFY2(withCycles >= 15, qPrintable(QString::number(withCycles)));
    }

    void awkwardModelsAndFixingsAgreeWithBruteForce()
    {
        for (int seed = 0; seed < seeds(900); ++seed) {
            const Model model = seed % 3 == 0 ? frustratedModel(seed / 3)
                : seed % 9 == 1               ? modelWithHugeCosts(seed)
                : seed % 9 == 2               ? smallMatching(seed)
                                              : awkwardModel(seed);
            Random random(seed);
            Options options = tightening(std::array{Method::Auto, Method::Dclp, Method::Lp}[random.below(3)], seed);
            if (const int count = model.variableCount(); count > 0 && random.chance(0.5)) {
                const int variable = random.below(count);
                options.fixings.push_back({variable, random.below(model.labelCount(variable)), random.chance(0.5)});
            }
            VERIFY_NO_FAULT(faultInSolving(model, options, bruteForce(model, options.fixings)), seed);
        }
    }

    /// With more than four labels, tightening drops labels by the gap, and `lp` and `explain` confine it to B.
    void manyLabelsAgreeWithBruteForce()
    {
        int withCycles = 0;
        for (int seed = 0; seed < seeds(60); ++seed) {
            const Model model = stripWithFrustratedLabels(seed);
            const Optimum optimum = stripOptimum(model, 2);
            for (const Method method : {Method::Auto, Method::Dclp, Method::Lp}) {
                Options options;
                options.method = method;
                options.tighten = Tighten::On;
                options.tightensFirst = true;
                options.search.usesSimplex = seed % 3 > 0;
                VERIFY_NO_FAULT(faultInSolving(model, options, optimum), seed);
                withCycles += solve(model, options).cyclesUsed > 0 ? 1 : 0;
            }
            VERIFY_NO_FAULT(faultInSolving(model, {}, optimum), seed);
            QVERIFY(explain(model, {}, solve(model)).frustration.tightenedBound <= optimum.energy + 1e-9);
        }
        QVERIFY2(withCycles >= seeds(60), qPrintable(QString::number(withCycles)));
    }

    /// Even labels want odd neighbours all the way round a ring of odd length, and a tree hangs on it.
    void aRingThatIsFrustratedBetweenSetsIsNamedAndClosed()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "only its fingerprint is read");
        for (int seed = 0; seed < 12; ++seed) {
            Random random(seed);
            const int length = seed % 2 == 0 ? 7 : 15;
            const int labels = seed % 3 == 2 ? 6 : 4;
            const double noise = seed < 6 ? 0 : 0.01;
            Model model;
            const auto addPair = [&](int first, int second, double clash, double spread) {
                std::vector<double> costs;
                for (int entry = 0; entry < labels * labels; ++entry)
                    costs.push_back((entry / labels % 2 == entry % 2 ? clash : 0) + random.uniform(0, spread));
                model.addFactor({{labels, labels}, DenseCosts{costs}}, std::array{first, second});
            };
            while (model.variableCount() < 60)
                model.addVariable(labels);
            for (int node = 0; node < 60; ++node)
                node < length ? addPair(node, (node + 1) % length, 3, noise)
                              : addPair(random.below(node), node, 1, noise);

            const Result solved = solve(model);
            const auto [cycles, bound] = explain(model, {}, solved).frustration;
            QVERIFY2(
                !cycles.empty() && sizeOf(cycles[0].nodes) == length && cycles[0].gain > 2.5
                    && bound > solved.energy - 10 * noise - 1e-5,
                qPrintable(
                    QString("%1: %2 cycles, %3 of %4").arg(seed).arg(cycles.size()).arg(bound).arg(solved.energy)));
            for (int position = 0; position < length; ++position)
                QCOMPARE(sizeOf(cycles[0].markedLabels(position)), labels / 2);
            if (labels > 4 || noise > 0)
                continue;
            Options options;
            options.method = Method::Lp;
            options.tighten = Tighten::On;
            writeRun(scratch.file("run.h5"), runOn(model, path, options));
            const SavedRun run = readRun(scratch.file("run.h5"));
            const Verification report = verify(model, path, run);
            QVERIFY(run.result.status == Status::Optimal && report.outcome == Outcome::Accepted
                    && report.trusted.size() == 1);
        }
    }

    void separateCyclesAreMeasuredTogether()
    {
        Model model;
        for (int triangle = 0; triangle < 300; ++triangle) {
            const std::array nodes{model.addVariable(2), model.addVariable(2), model.addVariable(2)};
            for (int corner = 0; corner < 3; ++corner)
                model.addFactor({{2, 2}, PottsCosts{1.0 + triangle, 0}},
                                std::array{nodes[corner], nodes[(corner + 1) % 3]});
        }
        const Explanation explanation = explain(model, {}, solve(model));
        QVERIFY(explanation.frustration.cycles.size() == 300 && isClose(explanation.lpValue, 0, 1e-6));
        for (const Cycle& cycle : explanation.frustration.cycles)
            QVERIFY(isClose(cycle.gain, 1 + std::floor(cycle.nodes[0] / 3.0), 1e-6));
    }

    void severalComponentsAndRounds()
    {
        for (int seed = 0; seed < seeds(30); ++seed) {
            const Model strip = stripModel(seed, 3, 40, 2 + seed % 2);
            VERIFY_NO_FAULT(faultInSolving(strip, tightening(seed % 4 < 2 ? Method::Auto : Method::Dclp, seed),
                                           stripOptimum(strip, 3)),
                            seed);
        }
    }

    void thePapersMethodsAddNoCyclesUnasked()
    {
        const Model glass = makeTorus({36, 2, 1});
        for (const Method method : {Method::Dclp, Method::Clp, Method::Lp}) {
            Options options;
            options.method = method;
            QCOMPARE(solve(glass, options).cyclesUsed, 0);
            options.tighten = Tighten::On;
            QVERIFY(solve(glass, options).cyclesUsed > 0);
        }
    }

    void honestProofsAreAccepted()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "only its fingerprint is read");
        int withoutTrust = 0;
        for (int seed = 0; seed < 120; ++seed) {
            const Model model = frustratedModel(seed);
            const SavedRun run =
                runOn(model, path, tightening(std::array{Method::Auto, Method::Dclp, Method::Lp}[seed / 6 % 3], seed));
            const Verification report = verify(model, path, run);
            QVERIFY2(report.outcome == Outcome::Accepted,
                     qPrintable(QString("seed %1: %2").arg(seed).arg(report.reason.c_str())));
            withoutTrust += run.result.cyclesUsed > 0 && report.trusted.size() == 1 ? 1 : 0;
        }
        QVERIFY2(withoutTrust >= 20, qPrintable(QString::number(withoutTrust)));
    }

    /// These come with a right checksum, so only the mathematics can refuse them.
    void forgedCyclesAreRejected()
    {
        const Scratch scratch;
        const Model model = makeTorus({400, 2, 1});
        const auto path = scratch.write("model", "a glass");
        writeRun(scratch.file("run.h5"), runOn(model, path, {}));
        const SavedRun honest = readRun(scratch.file("run.h5"));
        const Verification report = verify(model, path, honest);
        QVERIFY(report.outcome == Outcome::Accepted && honest.result.status == Status::Optimal);
        QCOMPARE(report.trusted.size(), 1U);
        const std::vector<std::function<void(Tightening&)>> forgeries{
            [](Tightening& own) { own.cycles[0].multipliers[0] += 5; },
            [](Tightening& own) { own.cycles[0].multipliers[0] = std::nan(""); },
            [](Tightening& own) { own.cycles[0].multipliers[0] = 1e300; },
            [](Tightening& own) { own.cycles[0].nodes[0] = (own.cycles[0].nodes[0] + 210) % 400; },
            [](Tightening& own) { own.cycles[0].nodes[0] = 400; },
            [](Tightening& own) { own.cycles[0].labels[0] = 2; },
            [](Tightening& own) { own.cycles[0].labels[0] ^= 1; },
            [](Tightening& own) { own.cycles[0].nodes.pop_back(); },
            [](Tightening& own) { own.cycles.resize(own.cycles.size() / 2); },
            [](Tightening& own) {
                own.shifts.push_back({{0, 1}, {2}, {-9, -9}});
            }};
        for (const auto& forge : forgeries) {
            SavedRun run = honest;
            Tightening forged = *honest.result.tightening;
            forge(forged);
            run.result.tightening = std::make_shared<const Tightening>(forged);
            QVERIFY2(verify(model, path, run).outcome == Outcome::Rejected,
                     qPrintable(QString::number(&forge - forgeries.data())));
        }
    }

    /// A region with such a cost would count as infeasible, which closes any gap.
    void aHugeShiftCannotForbidARegion()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "a triangle");
        const Model model = readModel(samplePath("triangle.uai").toStdString()).model;
        SavedRun run = runOn(model, path, tightening(Method::Dclp, 5));
        run.result.labeling = {0, 0, 0};
        run.result.energy = run.result.lowerBound = model.energy(run.result.labeling);
        run.result.partition = {1, 0, 0};
        QVERIFY(run.result.energy > bruteForce(model).energy);
        for (const double huge : {1e20, 1e29, 1e35}) {
            run.result.tightening =
                std::make_shared<const Tightening>(Tightening{{}, {{{0, 1}, {0}, {huge, huge}}}, -1e39});
            QCOMPARE(verify(model, path, run).outcome, Outcome::Rejected);
        }
    }

    void aSavedRunWithCyclesOpensWhole()
    {
        const SavedRun run = readRun(SOURCE_DIR "/tests/data/v2/cycles.h5");
        const Model model = readModel(run.source.path).model;
        const Verification report = verify(model, run.source.path, run);
        QVERIFY(report.outcome == Outcome::Accepted && report.trusted.size() == 1);
        QVERIFY(run.result.cyclesUsed > 0 && sizeOf(run.result.tightening->cycles) == run.result.cyclesUsed);
        QVERIFY(std::ranges::any_of(run.trace.frames, [](const Frame& frame) { return frame.cycles > 0; }));
        QVERIFY(isClose(run.result.energy, bruteForce(model).energy));
    }

    void explainedCyclesAreFrustratedAndGainWhatTheySay()
    {
        int measured = 0;
        for (int seed = 0; seed < seeds(60); ++seed) {
            const Model model = frustratedModel(seed);
            const Result solved = solve(model);
            const Explanation explanation = explain(model, {}, solved);
            const auto& [cycles, bound] = explanation.frustration;
            const double tolerance = 1e-5 * std::max(1.0, std::abs(solved.energy));
            QVERIFY(bound <= optimumOf(seed).energy + tolerance);
            QVERIFY(std::ranges::is_sorted(cycles, std::greater<>(), &Cycle::gain));
            for (const Cycle& cycle : cycles)
                QCOMPARE(std::ranges::count(cycle.wantsCut, 1) % 2, 1);
            if (cycles.empty() || cycles[0].gain == 0 || seed % 6 > 1)
                continue;
            Options options;
            options.method = Method::Lp;
            options.cycles = {cycles[0]};
            QVERIFY2(solve(model, options).lowerBound >= explanation.lpValue + cycles[0].gain - tolerance,
                     qPrintable(QString::number(seed)));
            ++measured;
        }
        QVERIFY2(measured >= 10, qPrintable(QString::number(measured)));
    }

    void theTriangleHasOneCycleThatClosesItsGap()
    {
        const Scratch scratch;
        const QString tightened = scratch.path("tightened.uai");
        const QJsonObject json =
            runTightrope({"explain", samplePath("triangle.uai"), "--json", "--export-tightened", tightened}).json();
        const double energy = json["energy"].toDouble();
        QCOMPARE(json["cycles"].toArray().size(), 1);
        QCOMPARE(json["cycles"][0]["nodes"].toArray().size(), 3);
        QVERIFY(isClose(json["cycles"][0]["gain"].toDouble(), energy - json["lp_value"].toDouble(), 1e-6));
        QVERIFY(isClose(json["tightened_bound"].toDouble(), energy, 1e-6));
        const Model model = readModel(tightened.toStdString()).model;
        QCOMPARE(model.factorCount(), readModel(samplePath("triangle.uai").toStdString()).model.factorCount() + 1);
        QVERIFY(isClose(bruteForce(model).energy, energy, 1e-9));
    }
};

QTEST_GUILESS_MAIN(TighteningTest)
#include "tightening_test.moc"
