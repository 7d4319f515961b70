#include "core/model/matching.h"
#include "core/run/conflict.h"
#include "core/run/solve.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

Model constrainedModel(Random& random)
{
    Model model;
    for (int variable = 0; variable < 7; ++variable)
        model.addVariable(2 + random.below(2));
    for (int factor = 0; factor < 9; ++factor) {
        const int first = random.below(7);
        std::vector<int> scope{first, (first + 1 + random.below(3)) % 7};
        if (random.chance(0.3))
            scope.push_back((first + 4 + random.below(3)) % 7);
        std::vector<double> costs(static_cast<std::size_t>(entryCount(model.shapeOf(scope))));
        for (double& cost : costs)
            cost = random.chance(0.3) ? forbidden : random.below(5);
        model.addFactor({model.shapeOf(scope), DenseCosts{costs}}, scope);
    }
    if (random.chance(0.4))
        model.energyLimit = 10 + random.below(8);
    return model;
}

/// By brute force on the factors and fixings that lie among the variables.
bool clash(const Model& model, std::vector<Fixing> fixings, const std::vector<int>& variables)
{
    const auto isKept = [&](int variable) { return std::ranges::count(variables, variable) > 0; };
    Model part;
    for (const int labels : model.labelCounts())
        part.addVariable(labels);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (std::ranges::all_of(model.scope(factor), isKept))
            part.addFactor(model.function(factor), model.scope(factor));
    std::erase_if(fixings, [&](const Fixing& fixing) { return !isKept(fixing.variable); });
    return bruteForce(part, fixings).energy == forbidden;
}

template <class Item>
std::vector<Item> without(std::vector<Item> items, int index)
{
    items.erase(items.begin() + index);
    return items;
}

std::vector<Fixing> completing(const Model& model)
{
    std::vector<Fixing> fixings(model.variableCount());
    for (int variable = 0; variable < model.variableCount(); ++variable)
        fixings[variable] = {variable, model.labelCount(variable) - 1, true, Fixing::Origin::CompleteMatching};
    return fixings;
}

} // namespace

class ConflictTest : public QObject
{
    Q_OBJECT

private slots:
    void conflictsClashAndAreMinimal()
    {
        std::array<int, 3> seen{};
        for (int seed = 0; seed < 400; ++seed) {
            Random random(seed);
            Model model = constrainedModel(random);
            Options options;
            for (int count = random.below(5); count > 0; --count)
                options.fixings.push_back({random.below(7), random.below(2), random.chance(0.3)});
            if (bruteForce(model, options.fixings).energy < forbidden)
                continue;
            const Conflict conflict = findConflict(model, options, 0);
            std::vector<Fixing> blamed;
            for (const int position : conflict.fixings)
                blamed.push_back(options.fixings[position]);
            QVERIFY(conflict.isMinimal && bruteForce(model, blamed).energy == forbidden);
            for (int index = 0; index < sizeOf(blamed); ++index)
                QVERIFY(bruteForce(model, without(blamed, index)).energy < forbidden);
            model.energyLimit = forbidden;
            QVERIFY(conflict.bestEnergy == bruteForce(model, blamed).energy);
            ++seen[conflict.bestEnergy < forbidden ? 0 : blamed.empty() ? 1 : 2];
            if (conflict.bestEnergy < forbidden)
                continue;
            QVERIFY(clash(model, blamed, conflict.variables));
            for (int index = 0; index < sizeOf(conflict.variables); ++index)
                QVERIFY(!clash(model, blamed, without(conflict.variables, index)));
        }
        QVERIFY(std::ranges::min(seen) > 10);
    }

    void completeMatchingsAgreeWithBruteForce()
    {
        int infeasible = 0;
        for (int seed = 0; seed < 300; ++seed) {
            const Model model = smallMatching(seed);
            Options options;
            options.fixings = completing(model);
            if (seed % 2 == 0)
                options.fixings.push_back({0, 0, seed % 4 == 0});
            options.fixings.erase(options.fixings.begin() + 1, options.fixings.begin() + 1 + seed % 3);
            options.method =
                std::array{Method::Auto, Method::Dclp, Method::Direct, Method::Popt, Method::Primal}[seed % 5];
            const Optimum optimum = bruteForce(model, options.fixings);
            VERIFY_NO_FAULT(faultInSolving(model, options, optimum), seed);
            infeasible += optimum.energy == forbidden ? 1 : 0;
        }
        QVERIFY2(infeasible > 10 && infeasible < 290, qPrintable(QString::number(infeasible)));
    }

    /// Search alone would try 29! labelings.
    void tooFewPartnersAreCounted()
    {
        Matching matching{35, 34, {}, {}, {}};
        for (int left = 0; left < 35; ++left)
            for (int right = 0; right < (left < 30 ? 29 : 34); ++right)
                matching.candidates.push_back({left, right, 1.0 * ((left * right) % 7)});
        const Model model = toModel(matching);
        Options options;
        options.fixings = completing(model);
        QCOMPARE(solve(model, options).status, Status::Infeasible);
        const Conflict conflict = findConflict(model, options, 1000);
        QVERIFY(conflict.isMinimal && conflict.variables.size() >= 30 && conflict.variables == conflict.fixings);
    }
};

QTEST_GUILESS_MAIN(ConflictTest)
#include "conflict_test.moc"
