#include "core/io/companions/coordinates.h"

#include "core/io/bytes/naming_file.h"
#include "core/io/text/text_table.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/core.h>
#include <map>

namespace tightrope
{
namespace
{

/// The column called x, y or z, perhaps with a unit after it; -1 if there is none.
int namedAxis(const TextTable& table, char axis)
{
    for (int column = 0; column < sizeOf(table.header); ++column) {
        const std::string name = lowerCase(table.header[column]);
        if (name.starts_with(axis) && (name.size() == 1 || name[1] < 'a' || name[1] > 'z'))
            return column;
    }
    return -1;
}

/// The variable of each row, if the column holds every variable's name, or its number counted from 0 or from 1.
std::vector<int> variablesIn(const TextTable& table, int column, const Model& model)
{
    for (const int base : {-1, 0, 1}) {
        std::map<std::string, int> unseen;
        for (int variable = 0; variable < model.variableCount(); ++variable)
            unseen[base < 0 ? model.variableName(variable) : std::to_string(variable + base)] = variable;
        std::vector<int> variables;
        for (const auto& row : table.rows) {
            const auto number = table.tryNumber(row.cells[column]);
            if (auto entry = unseen.extract(number ? fmt::format("{}", *number) : row.cells[column]))
                variables.push_back(entry.mapped());
        }
        if (sizeOf(variables) == model.variableCount())
            return variables;
    }
    return {};
}

std::vector<int> axisColumns(const TextTable& table, bool firstIsKey)
{
    const auto& first = table.rows[0];
    std::vector<int> columns;
    if (namedAxis(table, 'x') >= 0 && namedAxis(table, 'y') >= 0) {
        for (const char axis : {'x', 'y', 'z'}) {
            const int column = namedAxis(table, axis);
            if (column >= sizeOf(first.cells) && axis != 'z')
                throw InputError(fmt::format("line {}: the column {} is empty", first.line, axis));
            if (column >= 0 && column < sizeOf(first.cells))
                columns.push_back(column);
        }
        return columns;
    }
    if (sizeOf(first.cells) == 2 && (namedAxis(table, 'x') >= 0 || namedAxis(table, 'y') >= 0))
        throw InputError("the header names only one of the columns x and y");
    for (int column = firstIsKey ? 1 : 0; column < sizeOf(first.cells); ++column)
        if (table.tryNumber(first.cells[column]))
            columns.push_back(column);
    if (columns.size() < 2 || columns.size() > 3)
        throw InputError(fmt::format("line {}: found {} columns of numbers where 2 or 3 coordinates should be; name "
                                     "them x, y and z in a header, "
                                     "and separate them by semicolons if they have decimal commas",
                                     first.line, columns.size()));
    return columns;
}

} // namespace

std::vector<Point> parseCoordinates(std::unique_ptr<ByteSource> source, const Model& model)
{
    const TextTable table(asText(std::move(source))->readAll());
    if (sizeOf(table.rows) != model.variableCount())
        throw InputError(fmt::format("the table has {} rows of numbers, but the model has {} variables",
                                     table.rows.size(), model.variableCount()));
    if (table.rows.empty())
        return {};
    const bool mayHaveKey = table.rows[0].cells.size() > 2 && namedAxis(table, 'x') != 0;
    std::vector<int> variables = mayHaveKey ? variablesIn(table, 0, model) : std::vector<int>();

    std::vector<std::vector<double>> axes;
    for (const int column : axisColumns(table, !variables.empty()))
        axes.push_back(table.numbers(column));
    if (axes.size() == 3) {
        const auto extent = [](const std::vector<double>& axis) {
            return *std::max_element(axis.begin(), axis.end()) - *std::min_element(axis.begin(), axis.end());
        };
        axes.erase(std::min_element(axes.rbegin(), axes.rend(),
                                    [&](const auto& a, const auto& b) { return extent(a) < extent(b); })
                       .base()
                   - 1);
    }
    if (variables.empty())
        variables = indicesBelow(model.variableCount());
    std::vector<Point> points(variables.size());
    for (int row = 0; row < sizeOf(variables); ++row)
        points[variables[row]] = {axes[0][row], axes[1][row]};
    return points;
}

std::vector<Point> readCoordinates(const std::filesystem::path& path, const Model& model)
{
    return namingFile(path, [&] { return parseCoordinates(fileBytes(path), model); });
}

} // namespace tightrope
