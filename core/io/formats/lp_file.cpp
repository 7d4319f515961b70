#include "core/io/formats/lp_file.h"

#include "core/io/text/text_writer.h"
#include "core/model/local_polytope.h"
#include "core/support/input_error.h"

#include <algorithm>

namespace tightrope
{
namespace
{

constexpr double maxColumns = 2e8;
/// ILP solvers take a cost of this size for infinite, or abort on it.
constexpr double maxCost = 1e20;
/// From here on, their tolerances swallow costs of ordinary size.
constexpr double maxSafeCost = 1e12;

} // namespace

// One term a line, since readers limit the length of a line.
WriteNotes writeLp(const Model& model, const WriteOptions& /*options*/, const TextSink& sink)
{
    const LocalPolytope program(model, maxColumns);
    double largest = program.constant < forbidden ? std::abs(program.constant) : 0;
    for (const double cost : program.costs)
        largest = std::max(largest, std::abs(cost));
    if (largest >= maxCost)
        throw InputError(fmt::format("a cost has the size {:g}, and ILP solvers take {:g} or more for infinite or "
                                     "abort on it; if it is meant to forbid, make it 1e30",
                                     largest, maxCost));
    const auto name = [&](int column) {
        if (column >= program.labelColumnCount())
            return fmt::format("y{}", column - program.labelColumnCount());
        const auto first =
            std::upper_bound(program.firstLabelColumn.begin(), program.firstLabelColumn.end(), column) - 1;
        return fmt::format("x{}_{}", first - program.firstLabelColumn.begin(), column - *first);
    };
    TextWriter out(sink);
    const auto term = [&](double factor, const std::string& variable) {
        out.print(" {} {} {}\n", factor < 0 ? '-' : '+', std::abs(factor), variable);
    };

    out.print("\\ xV_L is 1 when variable V has label L. Each y is an entry of a factor.\nMinimize\n energy:\n");
    term(program.constant < forbidden ? program.constant : 0, "one");
    std::vector<std::vector<std::pair<int, double>>> rows(program.rowCount());
    for (int column = 0; column < program.columnCount(); ++column) {
        if (program.costs[column] != 0)
            term(program.costs[column], name(column));
        for (int slot = program.columnStarts[column]; slot < program.columnStarts[column + 1]; ++slot)
            rows[program.rows[slot]].emplace_back(column, program.coefficients[slot]);
    }

    out.print("Subject To\n constant: one = 1\n{}", program.constant < forbidden ? "" : " forbidden: one = 0\n");
    for (int row = 0; row < program.rowCount(); ++row) {
        out.print(" c{}:\n", row);
        for (const auto& [column, coefficient] : rows[row])
            term(coefficient, name(column));
        out.print(" = {}\n", program.sums[row]);
    }
    for (int column = 0; column < program.labelColumnCount(); ++column)
        if (program.upperBounds[column] == 0)
            out.print(" forbidden{}: {} = 0\n", column, name(column));
    out.print("Binaries\n");
    for (int column = 0; column < program.labelColumnCount(); ++column)
        out.print(" {}\n", name(column));
    out.print("End\n");
    out.flush();
    if (largest >= maxSafeCost)
        return {fmt::format("beside a cost of {:g}, an ILP solver's tolerances may hide the optimum", largest)};
    return {};
}

} // namespace tightrope
