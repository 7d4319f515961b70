#include "core/dual/ascent/rough_ascent.h"
#include "core/dual/storage/from_model.h"
#include "core/dual/storage/high_order.h"
#include "core/generate/families.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"
#include "tests/support/oracles.h"
#include "tests/support/random_models.h"

#include <QTest>

using namespace tightrope;
using namespace tightrope::testing;

namespace
{

std::vector<double> randomMessage(int labels, Random& random)
{
    std::vector<double> message(paddedLength(labels), forbidden);
    std::generate_n(message.begin(), labels, [&] { return random.chance(0.15) ? forbidden : random.uniform(-9, 9); });
    return message;
}

CostFunction randomTable(const Shape& shape, Random& random)
{
    const auto cost = [&] { return random.chance(0.1) ? forbidden : random.uniform(-5, 5); };
    const int kind = random.below(4);
    if (kind == 0)
        return {shape, PottsCosts{cost(), cost()}};
    if (kind == 1 && shape.size() == 2)
        return {shape, TruncatedCosts{random.uniform(-1, 3), random.uniform(0, 30), random.chance(0.5)}};
    std::vector<double> values(static_cast<std::size_t>(entryCount(shape)), cost());
    for (double& value : values)
        value = kind == 2 || random.chance(0.06) ? cost() : value;
    return kind == 2 ? CostFunction(shape, DenseCosts{values})
                     : CostFunction(shape, listEntries(shape, values, majorityValue(values)));
}

/// Whether `pulled` is the negated min-marginal at `target`, by trying every tuple.
bool isPull(const std::vector<double>& pulled, const CostFunction& function,
            const std::vector<std::vector<double>>& messages, int target)
{
    std::vector<double> minima(function.shape()[target], forbidden);
    Labeling tuple(messages.size());
    do {
        double cost = function(tuple);
        for (int position = 0; position < sizeOf(tuple); ++position)
            cost += position == target ? 0 : messages[position][tuple[position]];
        minima[tuple[target]] = std::min(minima[tuple[target]], cost);
    } while (nextTuple(tuple, function.shape()));
    return std::equal(minima.begin(), minima.end(), pulled.begin(), [](double a, double b) { return isClose(a, -b); });
}

/// Whether all kernels pull random messages through the table as `function` says, in both directions.
bool pullsBothWays(const PairTables& tables, int table, const CostFunction& function, Random& random)
{
    const std::vector messages{randomMessage(function.shape()[0], random), randomMessage(function.shape()[1], random)};
    for (const Kernels* kernels : {&scalarKernels(), &vectorKernels()}) {
        for (const int source : {0, 1}) {
            std::vector<double> out(40);
            std::vector<double> scratch(120);
            tables.pull(table ^ source, *kernels, messages[source].data(), out.data(), scratch.data());
            if (!isPull(out, function, messages, 1 - source))
                return false;
        }
    }
    return true;
}

} // namespace

class KernelsTest : public QObject
{
    Q_OBJECT

private slots:
    void pairMessagesAreMinMarginals()
    {
        for (int seed = 0; seed < 3000; ++seed) {
            Random random(seed);
            const int rows = 1 + random.below(37);
            const Shape shape{rows, random.chance(0.5) ? rows : 1 + random.below(37)};
            const CostFunction function = randomTable(shape, random);
            PairTables tables;
            const int table =
                seed % 2 == 0 ? tables.add(function) : tables.add(shape[0], shape[1], function.expanded());
            QVERIFY2(pullsBothWays(tables, table, function, random), qPrintable(QString::number(seed)));
        }
    }

    void weightedTablesEqualTheirProducts()
    {
        for (int seed = 0; seed < 2000; ++seed) {
            Random random(seed);
            const int rows = 1 + random.below(seed % 3 == 0 ? 3 : 37);
            const Shape shape{rows, random.chance(0.5) ? rows : 1 + random.below(37)};
            const CostFunction function = randomTable(shape, random);
            const double weight = random.uniform(0.01, 9);
            std::vector<double> products = function.expanded();
            for (double& cost : products)
                cost *= weight;
            PairTables source;
            PairTables tables;
            const int table = tables.addWeighted(source, source.add(function), weight);

            std::vector<double> selected;
            tables.select(table, indicesBelow(rows), indicesBelow(shape[1]), selected);
            std::vector<double> added(products.size());
            for (Label row = 0; row < rows; ++row)
                tables.addRow(table, row, &added[static_cast<std::size_t>(row) * shape[1]]);
            QVERIFY(selected == products && added == products);
            QVERIFY(tables.at(table ^ 1, shape[1] - 1, 0) == products[shape[1] - 1]);
            QVERIFY2(pullsBothWays(tables, table, {shape, DenseCosts{products}}, random),
                     qPrintable(QString::number(seed)));
        }
    }

    void higherOrderMessagesAreMinMarginals()
    {
        for (int seed = 0; seed < 1500; ++seed) {
            Random random(seed);
            Shape shape(3 + random.below(3));
            std::vector<std::vector<double>> messages;
            std::vector<const double*> pointers;
            for (int& labels : shape)
                pointers.push_back(messages.emplace_back(randomMessage(labels = 1 + random.below(4), random)).data());
            const CostFunction function = randomTable(shape, random);
            for (const CostFunction& form :
                 {CostFunction(shape, function.listed()), CostFunction(shape, DenseCosts{function.expanded()})}) {
                const int target = random.below(sizeOf(shape));
                std::vector<double> out(4);
                pullHighOrder(form, pointers, target, out.data());
                QVERIFY2(isPull(out, function, messages, target), qPrintable(QString::number(seed)));
            }
        }
    }

    void vectorSweepsEqualTheirScalarTwins()
    {
        for (int seed = 0; seed < 300; ++seed) {
            const Model model = seed % 2 == 0 ? genericModel(seed, 8, 2 + seed % 23, 0.5) : awkwardModel(seed);
            std::vector<double> bounds;
            for (const Kernels* kernels : {&scalarKernels(), &vectorKernels()}) {
                Dual dual = makeDual(model, {}, {kernels}, Limits());
                Beliefs beliefs(dual.nodeCount());
                for (int iteration = 0; iteration < 4; ++iteration)
                    iterate(dual, dual.graph().sweepOrder(), {.cutoff = dual.bound() + 40}, beliefs, Limits());
                bounds.push_back(dual.bound());
            }
            QCOMPARE(bounds[0], bounds[1]);
        }
    }

    void roughIterationsEqualTheirScalarTwinsAndRaiseTheBound()
    {
        for (const int labels : {3, 8, 13, 24, 30, 41, 60}) {
            const Model model = makeStereo({700, labels, 1});
            std::vector<double> bounds;
            for (const Kernels* kernels : {&scalarKernels(), &vectorKernels()}) {
                Dual dual = makeDual(model, {}, {kernels}, Limits());
                Beliefs beliefs(dual.nodeCount());
                iterate(dual, dual.graph().sweepOrder(), {}, beliefs, Limits());
                const double before = dual.bound();
                QVERIFY(RoughAscent::suits(dual.graph()));
                RoughAscent(dual, Limits()).iterate({12}, 1, beliefs, Limits());
                bounds.push_back(dual.bound());
                QVERIFY(dual.bound() > before);
                dual.normalize(Limits());
                QVERIFY(isClose(dual.bound(), bounds.back(), 1e-6));
            }
            QCOMPARE(bounds[0], bounds[1]);
        }
    }
};

QTEST_APPLESS_MAIN(KernelsTest)
#include "kernels_test.moc"
