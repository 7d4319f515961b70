#include "core/dual/storage/from_model.h"
#include "core/exact/cbc_solver.h"
#include "core/exact/toulbar2_solver.h"
#include "core/generate/families.h"
#include "core/run/backends.h"
#include "core/run/solve.h"
#include "core/support/limits.h"
#include "tests/support/files.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

class BackendsTest : public QObject
{
    Q_OBJECT

private slots:
    /// Behind the built-in search, a wrong answer of theirs could go unseen.
    void outsideSolversAloneAgreeWithBruteForce()
    {
        const Toulbar2Solver toulbar2("toulbar2", true);
        const CbcSolver cbc;
        for (int seed = 0; seed < 120; ++seed) {
            const Model model = genericModel(seed, 7, 3, 0.9);
            const Dual dual = makeDual(model, {}, {}, Limits());
            const double optimum = bruteForce(model).energy;
            for (const ExactSolver* solver : std::initializer_list<const ExactSolver*>{&toulbar2, &cbc}) {
                const SearchResult result = solver->solve(dual, {.slack = 2e-7}, Limits());
                QVERIFY(result.complete && result.lowerBound <= optimum + 1e-10);
                QVERIFY(isClose(result.energy, optimum, 2e-7));
                const SearchResult below = solver->solve(dual, {.cutoff = optimum - 0.01, .slack = 2e-7}, Limits());
                QVERIFY(below.complete && below.lowerBound <= optimum);
            }
        }
    }

    void aFailingToulbar2IsReportedAndReplaced_data()
    {
        QTest::addColumn<QString>("script");
        QTest::newRow("missing") << "";
        QTest::newRow("dies") << "kill -9 $$";
        QTest::newRow("says nothing") << "exit 0";
        QTest::newRow("optimum without a labeling") << "echo 'Optimum: 0 in 0 backtracks'";
        QTest::newRow("false infeasibility") << "echo 'No solution in 0 backtracks'";
        QTest::newRow("labels out of range")
            << "echo 'New solution: 0 (x)'; echo ' 9 9 9 9 9 9 9 9'; echo 'Optimum: 0 in'";
        QTest::newRow("wrong cost") << "echo 'New solution: 0 (x)'; echo ' 0 0 0 0 0 0 0 0'; echo 'Optimum: 0 in'";
        QTest::newRow("false bound") << "echo 'Optimality gap: [900000000000000000, 1] 0'; exec sleep 100";
    }

    void aFailingToulbar2IsReportedAndReplaced()
    {
        QFETCH(QString, script);
        const Scratch scratch;
        const Model model = genericModel(3, 8, 3, 1);
        Options options;
        options.method = Method::Direct;
        options.exact = "toulbar2";
        options.toulbar2 =
            script.isEmpty() ? scratch.file("absent").string() : scratch.script("toulbar2", script.toStdString());
        const Result result = solve(model, options);
        QCOMPARE(result.status, Status::Optimal);
        QCOMPARE(result.labeling, bruteForce(model).labeling);
        QCOMPARE(result.warnings.size(), 1U);
        VERIFY_CONTAINS(result.warnings[0].c_str(), "going on with the built-in search");
        QVERIFY(childProcesses().empty());
    }

    void everyBackendStopsAtTheTimeLimit()
    {
        const Model model = makeSpinGlass({1600, 4, 1});
        std::vector<Result> results;
        for (const Backend& backend : backends()) {
            Options options;
            options.method = Method::Direct;
            options.exact = backend.name;
            options.timeLimit = 0.7;
            results.push_back(solve(model, options));
            QCOMPARE(results.back().status, Status::TimeLimit);
            QVERIFY(results.back().energy < forbidden && childProcesses().empty());
        }
        for (const Result& result : results)
            for (const Result& other : results)
                VERIFY_NO_FAULT(faultInBounds(model, result, other.energy), 1);
    }

    void wideFactorsAreNotExpanded()
    {
        Model model;
        for (int variable = 0; variable < 40; ++variable)
            model.addFactor({{3}, DenseCosts{{0, variable % 2 == 0 ? 0.5 : 0, 1}}}, std::array{model.addVariable(3)});
        const std::vector<int> all = indicesBelow(40);
        model.addFactor({Shape(40, 3), PottsCosts{0, 15}}, all);
        model.addFactor({Shape(40, 3), SparseCosts{0, Labeling(40, 0), {forbidden}}}, all);
        for (const Method method : {Method::Auto, Method::Dclp, Method::Popt, Method::Direct}) {
            Options options;
            options.method = method;
            const Result result = solve(model, options);
            QCOMPARE(result.status, Status::Optimal);
            QCOMPARE(result.labeling, Labeling(40, 1));
        }
    }
};

QTEST_GUILESS_MAIN(BackendsTest)
#include "backends_test.moc"
