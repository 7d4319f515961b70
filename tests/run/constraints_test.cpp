// The rung of constraints: its answers, its proofs, and what it tells the modeller.

#include "core/dual/storage/from_model.h"
#include "core/model/assignment.h"
#include "core/model/constraint_tables.h"
#include "core/model/function_algebra.h"
#include "core/run/conflict.h"
#include "core/run/explain.h"
#include "core/run/solve.h"
#include "core/search/constraints/branch_and_cut.h"
#include "core/search/constraints/one_hot.h"
#include "core/support/ranges.h"
#include "core/verify/verify.h"
#include "core/worker/worker.h"
#include "tests/support/constrained_models.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/trials.h"

#include <QTest>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <numeric>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

const Optimum& knownOptimum(int seed)
{
    static std::map<int, Optimum> known;
    const auto [entry, isNew] = known.try_emplace(seed);
    return isNew ? entry->second = bruteForce(constrainedModel(seed)) : entry->second;
}

/// Even a tiny problem goes to the LP of its constraints before any dive.
Options withTheLpFirst()
{
    Options options;
    options.threads = 1;
    options.search.scale = 1e-4;
    return options;
}

Options withoutTheRung()
{
    Options options;
    options.threads = 1;
    options.search.without = {"constraints"};
    return options;
}

/// Branch and cut with no help from any other technique.
struct LoneSearch {
    LoneSearch(const Model& model, double optimum, WorkerPool& workers)
    {
        const Dual dual = makeDual(model, {}, {.tighten = true}, limits);
        const std::vector<int> nodes = indicesBelow(dual.nodeCount());
        if (dual.bound() == forbidden)
            return;
        const Formulation formulation(dual, nodes, dual.constant, limits);
        Separator separator(formulation);
        const auto offer = [&](const Labeling& labeling) {
            if (const double energy = model.energy(labeling); energy < best.energy)
                best = {energy, labeling};
            return 1e4;
        };
        const BranchAndCut::Host host{[this] { return best.energy - 1e-7; }, [this] { return best.labeling; }, offer,
                                      workers, limits};
        BranchAndCut search(formulation, separator, host);
        while (!search.isExhausted()) {
            search.step();
            keptItsBound = keptItsBound && search.bound() <= optimum + 1e-9;
        }
        hasBranched = search.hasBranched();
    }

    Limits limits;
    Optimum best;
    bool keptItsBound = true;
    bool hasBranched = false;
};

/// Each label 1 gains its prize, and no two of a group may be taken.
Model prizesInGroups(const std::vector<double>& prizes, const std::vector<std::vector<int>>& groups)
{
    Model model;
    for (const double prize : prizes)
        model.addFactor({{2}, DenseCosts{{0, -prize}}}, std::array{model.addVariable(2)});
    for (const std::vector<int>& group : groups)
        for (const int first : group)
            for (const int second : group)
                if (first < second)
                    model.addFactor({{2, 2}, DenseCosts{{0, 0, 0, forbidden}}}, std::array{first, second});
    return model;
}

} // namespace

class ConstraintsTest : public QObject
{
    Q_OBJECT

private slots:
    void agreesWithBruteForce_data()
    {
        QTest::addColumn<Options>("options");
        QTest::addRow("as it is") << Options();
        QTest::addRow("the LP first") << withTheLpFirst();
        QTest::addRow("without the rung") << withoutTheRung();
    }

    void agreesWithBruteForce()
    {
        QFETCH(Options, options);
        for (int seed = 0; seed < seeds(360); ++seed)
            VERIFY_NO_FAULT(faultInSolving(constrainedModel(seed), options, knownOptimum(seed)), seed);
    }

    void everyMethodKeepsTheConstraints()
    {
        const int methods = sizeOf(optionSpec("method").choices);
        for (int seed = 0; seed < seeds(240); ++seed) {
            Options options = withTheLpFirst();
            options.method = static_cast<Method>(seed / constrainedKinds % methods);
            options.addsCliques = seed % 5 == 0;
            options.exact =
                std::array{"builtin", "builtin", "builtin", "builtin", "builtin", "toulbar2", "cbc"}[seed % 7];
            VERIFY_NO_FAULT(faultInSolving(constrainedModel(seed), options, knownOptimum(seed)), seed);
        }
    }

    void theScaleOfTheCostsDoesNotMatter()
    {
        for (int seed = 0; seed < seeds(120); ++seed) {
            const double scale = std::array{0x1p-30, 0x1p-12, 0x1p15, 0x1p30, 0x1p40}[seed % 5];
            Model model = mapFunctions(constrainedModel(seed),
                                       [scale](const WeightedFunction& own) { return own.withWeight(scale); });
            const Result result = solve(model, withTheLpFirst());
            QVERIFY(result.status == (knownOptimum(seed).energy < forbidden ? Status::Optimal : Status::Infeasible));
            QVERIFY2(isClose(result.energy / scale, knownOptimum(seed).energy, 1e-7),
                     qPrintable(QString::number(seed)));
        }
    }

    /// On the larger models, the other searches give the optimum.
    void branchAndCutAloneIsExact()
    {
        WorkerPool workers;
        int branched = 0;
        for (int seed = 0; seed < seeds(480); ++seed) {
            const bool isSmall = seed % 5 < 3;
            const Model model = constrainedModel(seed, isSmall ? 1 : 2);
            const double optimum = isSmall ? knownOptimum(seed).energy : solve(model, withoutTheRung()).energy;
            const LoneSearch search(model, optimum, workers);
            QVERIFY2(search.keptItsBound && isClose(search.best.energy, optimum, 1e-6),
                     qPrintable(QString::number(seed)));
            branched += search.hasBranched ? 1 : 0;
        }
        QVERIFY(branched > 0);
    }

    void anAssignmentsPricesProveIt()
    {
        Random random(1);
        for (int trial = 0; trial < seeds(300); ++trial) {
            Assignment assignment{2 + random.below(30)};
            const int rows = 1 + random.below(assignment.groupCount);
            for (int row = 0; row < rows; assignment.endRow(), ++row)
                for (int left = 1 + random.below(6); left > 0; --left)
                    assignment.addOption(random.chance(0.05) ? -1 : random.below(assignment.groupCount),
                                         random.below(9));
            const AssignmentSolution solution = solveAssignment(assignment, Limits());
            const auto optionsOf = [&](int row) {
                std::vector<int> options(assignment.starts[row + 1] - assignment.starts[row]);
                std::iota(options.begin(), options.end(), assignment.starts[row]);
                return options;
            };
            if (const auto& set = solution.obstacle) {
                QCOMPARE(set->groups.size() + 1, set->rows.size());
                for (const int row : set->rows)
                    for (const int option : optionsOf(row))
                        QVERIFY(std::ranges::binary_search(set->groups, assignment.groups[option]));
                continue;
            }
            const auto priced = [&](int option) {
                return assignment.costs[option]
                    + (assignment.groups[option] < 0 ? 0 : solution.prices[assignment.groups[option]]);
            };
            std::vector<int> uses(assignment.groupCount);
            for (int row = 0; row < rows; ++row) {
                const int taken = assignment.starts[row] + solution.choices[row];
                QCOMPARE(priced(taken), priced(std::ranges::min(optionsOf(row), {}, priced)));
                QVERIFY(assignment.groups[taken] < 0 || ++uses[assignment.groups[taken]] == 1);
            }
            for (int group = 0; group < assignment.groupCount; ++group)
                QVERIFY(solution.prices[group] == 0 || (solution.prices[group] > 0 && uses[group] == 1));
        }
    }

    void oneHotGroupsKeepTheOptimum()
    {
        int merged = 0;
        for (int index = 0; index < seeds(100); ++index) {
            const auto seed = static_cast<int>(seedOf(Constrained::OneHot, index));
            const Model model = constrainedModel(seed);
            const auto part = mergeOneHotGroups(makeDual(model, {}, {}, Limits()), Limits());
            if (!part)
                continue;
            ++merged;
            double least = forbidden;
            Labeling labeling(part->dual.nodeCount());
            Labeling lifted(model.variableCount());
            do {
                part->reduction.lift(labeling, lifted);
                const double energy = part->dual.energy(labeling);
                QVERIFY(part->reduction.project(lifted) == labeling
                        && (energy == forbidden || isClose(energy, model.energy(lifted))));
                least = std::min(least, energy);
            } while (nextTuple(labeling, part->dual.graph().labelCounts));
            QVERIFY(isClose(least, knownOptimum(seed).energy));
        }
        QVERIFY(merged > 0);
    }

    void savedRunsAreVerified()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "only its fingerprint is read");
        int provedByMultipliers = 0;
        for (int seed = 0; seed < seeds(240); ++seed) {
            const Model model = constrainedModel(seed, 1 + seed % 5 / 4);
            Options options = seed % 7 == 0 ? withoutTheRung() : withTheLpFirst();
            options.method = seed % 11 == 0 ? Method::Lp : Method::Auto;
            options.addsCliques = true;
            writeRun(scratch.file("saved.run"), runOn(model, path, options));
            const SavedRun run = readRun(scratch.file("saved.run"));
            const Verification report = verify(model, path, run);
            VERIFY_NO_FAULT(QString::fromStdString(report.reason), seed);
            if (run.result.tightening && run.result.tightening->hasMultipliers() && report.trusted.size() == 1)
                ++provedByMultipliers;
        }
        QVERIFY(provedByMultipliers > 0);
    }

    void forgedMultipliersAreRejected()
    {
        const Scratch scratch;
        const auto path = scratch.write("model", "only its fingerprint is read");
        Model model = prizesInGroups(std::vector(15, 3.5), {{0, 1, 2, 3}, {3, 4, 5, 6}, {6, 7, 8, 9}});
        addConstraint(model, countConstraint(model, indicesBelow(15), 1, -forbidden, 9));
        const SavedRun honest = runOn(model, path, withTheLpFirst());
        QCOMPARE(honest.result.energy, -8 * 3.5);
        const auto reasonAfter = [&](const std::function<void(Reparametrization&)>& forge) {
            SavedRun run = honest;
            Tightening tightening = *honest.result.tightening;
            forge(tightening.multipliers);
            run.result.tightening = std::make_shared<const Tightening>(tightening);
            const Verification report = verify(model, path, run);
            return QString::fromStdString(report.outcome == Verification::Outcome::Rejected ? report.reason
                                                                                            : report.checked.back());
        };
        QVERIFY(honest.result.tightening);
        VERIFY_CONTAINS(reasonAfter([](auto&) {}), "the constraints and their multipliers raise it to -28");
        VERIFY_CONTAINS(
            reasonAfter([](Reparametrization& own) {
                own.append(
                    {.cliqueSizes = {2}, .cliqueNodes = {0, 4}, .cliqueLabels = {1, 1}, .cliqueMessages = {-1, -1}});
            }),
            "variables 0 and 4 that the model allows together");
        VERIFY_CONTAINS(reasonAfter([](Reparametrization& own) { own.linearPrices[0] = -1; }), "cannot bear the price");
        VERIFY_CONTAINS(reasonAfter([](Reparametrization& own) { own.linearFactors[0] = 0; }), "not linear");
        VERIFY_CONTAINS(reasonAfter([](Reparametrization& own) { own.linearPrices[0] = 2; }), "that the run claims");
    }

    /// In the LP each of a group takes a half, so a clique of n with the prize p gains (n / 2 - 1) p.
    void cliquesAreFoundAndRankedByTheirGain()
    {
        const Model model = prizesInGroups({1, 1, 1, 1, 1, 8, 8, 8}, {{0, 1, 2, 3, 4}, {5, 6, 7}});
        const Explanation explanation = explain(model, {}, solve(model));
        QCOMPARE(explanation.overuses.size(), 2U);
        QCOMPARE(describeOveruse(model, explanation.overuses[0]),
                 "a clique of 3 at 5 is used 1.5 times, by 5=1 (0.5), 6=1 (0.5) and 7=1 (0.5)");
        QVERIFY(isClose(explanation.overuses[0].gain, 4, 1e-6) && isClose(explanation.overuses[1].gain, 1.5, 1e-6));
        QCOMPARE(explanation.ladder[1].relaxation, "constraints");
        QVERIFY(isClose(explanation.ladder[0].bound, -14.5, 1e-6) && isClose(explanation.ladder[1].bound, -9, 1e-6));
    }

    void aBrokenCountIsAFinding()
    {
        std::vector<double> prizes(20);
        std::iota(prizes.begin(), prizes.end(), 1);
        Model model = prizesInGroups(prizes, {});
        addConstraint(model, countConstraint(model, indicesBelow(20), 1, -forbidden, 17), "staff");
        const Explanation explanation = explain(model, {}, solve(model));
        QVERIFY(explanation.verdict == Verdict::Loose);
        QCOMPARE(explanation.overuses.size(), 1U);
        QCOMPARE(describeOveruse(model, explanation.overuses[0]),
                 "linear constraint 0 (staff) adds up to 20, and allows at most 17");
        QVERIFY(isClose(explanation.overuses[0].gain, 1 + 2 + 3, 1e-6));
        QVERIFY(isClose(explanation.ladder[0].bound, -210, 1e-6) && isClose(explanation.ladder[1].bound, -204, 1e-6));
    }

    void theLadderStaysBelowTheOptimum()
    {
        for (int seed = 0; seed < seeds(90); ++seed) {
            const Model model = constrainedModel(seed);
            const Result solved = solve(model);
            const Explanation explanation = explain(model, {}, solved);
            QVERIFY(explanation.warnings.empty() && explanation.dualBound <= solved.energy + 1e-6);
            QVERIFY2(explanation.verdict != Verdict::Undecided || solved.energy == forbidden,
                     qPrintable(QString::number(seed)));
            for (const Overuse& overuse : explanation.overuses)
                QVERIFY(!overuse.users.empty() && overuse.gain <= solved.energy - explanation.dualBound + 1e-6);
        }
    }

    /// Thirty pigeons share twenty-nine holes, beside others that have room.
    void hallsSetIsNamed()
    {
        ModelFile file;
        for (int node = 0; node < 35; ++node) {
            DenseCosts costs{std::vector<double>(40)};
            std::fill(costs.values.begin() + (node < 30 ? 29 : 40), costs.values.end(), forbidden);
            file.model.addFactor({{40}, costs}, std::array{file.model.addVariable(40)});
        }
        addConstraint(file.model, {Constraint::Kind::AllDifferent, indicesBelow(35)});
        QVERIFY(solve(file.model).status == Status::Infeasible);
        const Conflict conflict = findConflict(file.model, {}, 0);
        QCOMPARE(conflict.variables, indicesBelow(30));
        VERIFY_CONTAINS(QString::fromStdString(describeConflict(file, {}, {}, conflict)),
                        "and 18 more must differ, and have only 29 labels among them: 0, 1, 2");
    }
};

QTEST_APPLESS_MAIN(ConstraintsTest)
#include "constraints_test.moc"
