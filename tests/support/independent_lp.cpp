#include "tests/support/independent_lp.h"

#include "core/support/ranges.h"
#include "tests/support/files.h"

#include <fmt/format.h>

namespace tightrope::testing
{
namespace
{

class IndependentLp
{
public:
    explicit IndependentLp(const Model& model)
    {
        for (int node = 0; node < model.variableCount(); ++node)
            m_tables[{node}];
        for (int factor = 0; factor < model.factorCount(); ++factor) {
            std::vector<int> scope(model.scope(factor).begin(), model.scope(factor).end());
            std::ranges::sort(scope);
            m_tables[scope].push_back(factor);
        }
        for (const auto& [scope, factors] : m_tables)
            addTable(model, scope, factors);
    }

    std::map<std::string, double> solve() const
    {
        std::string text = "Minimize\nobj: 0 x0\n" + m_objective + "Subject To\n";
        for (const auto& [key, row] : m_rows)
            text += row + (key.second < 0 ? " = 1\n" : " = 0\n");
        const Scratch scratch;
        scratch.write("model.lp", text + "End\n");
        runProgram("cbc", {scratch.path("model.lp"), "initialSolve", "solution", scratch.path("point")});
        std::map<std::string, double> energies;
        for (const QString& line : QString(contentsOf(scratch.path("point"))).split('\n'))
            if (const QStringList words = line.split(' ', Qt::SkipEmptyParts); words.size() == 4 && words[1][0] == 'x')
                for (const auto& [term, cost] : m_costs[words[1].mid(1).toInt()])
                    energies[term] += words[2].toDouble() * cost;
        return energies;
    }

private:
    void addTable(const Model& model, const std::vector<int>& scope, const std::vector<int>& factors)
    {
        Labeling labels(scope.size());
        Labeling all(model.variableCount());
        do {
            for (int position = 0; position < sizeOf(scope); ++position)
                all[scope[position]] = labels[position];
            std::map<std::string, double> costs;
            double total = 0;
            for (const int factor : factors) {
                costs[std::string(model.term(factor))] += model.factorCost(factor, all);
                total += model.factorCost(factor, all);
            }
            if (total < forbidden)
                addColumn(scope, labels, total, costs);
        } while (nextTuple(labels, model.shapeOf(scope)));
    }

    void addColumn(const std::vector<int>& scope, const Labeling& labels, double total,
                   const std::map<std::string, double>& costs)
    {
        const int column = sizeOf(m_costs);
        m_costs.push_back(costs);
        m_objective += fmt::format("{:+.17f} x{}\n", total, column);
        const auto enter = [&](const std::vector<int>& table, int node, Label label, char sign) {
            m_rows[{table, node < 0 ? -1 : 100 * node + label}] += fmt::format(" {} x{}\n", sign, column);
        };
        if (scope.size() > 1) {
            for (int position = 0; position < sizeOf(scope); ++position)
                enter(scope, scope[position], labels[position], '+');
            return;
        }
        enter(scope, -1, 0, '+');
        for (const auto& [table, factors] : m_tables)
            if (table.size() > 1 && std::ranges::count(table, scope[0]) > 0)
                enter(table, scope[0], labels[0], '-');
    }

    std::map<std::vector<int>, std::vector<int>> m_tables;
    std::vector<std::map<std::string, double>> m_costs{1};
    std::string m_objective;
    std::map<std::pair<std::vector<int>, int>, std::string> m_rows;
};

} // namespace

std::map<std::string, double> lpEnergies(const Model& model)
{
    return IndependentLp(model).solve();
}

double lpValue(const Model& model)
{
    double sum = 0;
    for (const auto& [term, energy] : lpEnergies(model))
        sum += energy;
    return sum;
}

} // namespace tightrope::testing
