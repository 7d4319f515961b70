#include "core/io/text/text_table.h"

#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <utility>

namespace tightrope
{
namespace
{

void replaceAll(std::string& text, std::string_view from, std::string_view to)
{
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
}

std::string trimmed(std::string cell)
{
    replaceAll(cell, "\xc2\xa0", " ");
    cell.erase(cell.find_last_not_of(" \t\x1a") + 1);
    return cell.erase(0, cell.find_first_not_of(" \t"));
}

/// A space as the separator stands for any run of blanks.
std::vector<std::string> splitCells(std::string_view line, char separator, int maxColumns)
{
    std::vector<std::string> cells(1);
    bool quoted = false;
    char previous = 0;
    for (const char character : line) {
        // Inside quotes, two marks stand for one.
        const bool isDoubled = character == '"' && std::exchange(previous, 0) == '"';
        previous = quoted ? character : '\0';
        if (isDoubled)
            cells.back() += character;
        const bool splits = !quoted && (character == separator || (separator == ' ' && character == '\t'));
        if (character == '"')
            quoted = !quoted;
        else if (!splits)
            cells.back() += character;
        else if ((separator != ' ' || !cells.back().empty()) && sizeOf(cells) < maxColumns)
            cells.emplace_back();
    }
    std::transform(cells.begin(), cells.end(), cells.begin(), trimmed);
    while (!cells.empty() && cells.back().empty())
        cells.pop_back();
    return cells;
}

/// A spreadsheet's errors, such as #REF!, begin like one, but stand for a cell of data. A Markdown fence holds none.
bool isComment(const std::string& firstCell)
{
    const bool isError = firstCell == "#N/A"
        || (firstCell.find(' ') == std::string::npos && (firstCell.ends_with('!') || firstCell.ends_with('?')));
    return (firstCell.starts_with('#') && !isError) || firstCell.starts_with("```");
}

/// Whether the mark could be separating thousands, as in 1,234 or 1.234.567.
bool mayGroupThousands(const std::string& cell, char mark)
{
    const std::size_t first = cell.find_first_not_of("+-");
    std::size_t at = cell.find(mark);
    if (at == std::string::npos || at == first || at > first + 3 || cell[first] == '0')
        return false;
    for (; at < cell.size() && cell[at] == mark; at += 4)
        if (std::min(cell.find_first_not_of("0123456789", at + 1), cell.size()) != at + 4)
            return false;
    return true;
}

/// Spaces and apostrophes never mark decimals, so they can go wherever they stand between groups of thousands.
void dropGroupingBlanks(std::string& cell)
{
    for (const std::string_view mark : {"'", "\xe2\x80\x99", "\xe2\x80\xaf", "\xe2\x80\x89"})
        replaceAll(cell, mark, " ");
    if (mayGroupThousands(cell, ' '))
        std::erase(cell, ' ');
}

} // namespace

std::vector<TextTable::Row> splitRows(std::string_view text, char separator, int maxColumns)
{
    std::vector<TextTable::Row> rows;
    for (int line = 1; !text.empty(); ++line) {
        const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
        if (auto cells = splitCells(text.substr(0, end), separator, maxColumns); !cells.empty() && !isComment(cells[0]))
            rows.push_back({line, std::move(cells)});
        text.remove_prefix(std::min(text.size(), end + (text.substr(end, 2) == "\r\n" ? 2 : 1)));
    }
    return rows;
}

std::optional<int> wholeNumber(std::string cell, bool hasDecimals)
{
    replaceAll(cell, "\xe2\x88\x92", "-");
    dropGroupingBlanks(cell);
    const std::size_t first = cell.find_first_of(".,");
    if (const char mark = first != std::string::npos ? cell[first] : '.';
        mayGroupThousands(cell, mark) && !(hasDecimals && first == cell.find_last_of(".,")))
        std::erase(cell, mark);
    std::ranges::replace(cell, ',', '.');
    const double value = parseNumber(cell).value_or(0.5);
    return value == std::floor(value) && std::abs(value) <= anyCount ? std::optional(static_cast<int>(value))
                                                                     : std::nullopt;
}

TextTable::TextTable(std::string_view text)
{
    const auto hasNumbers = [this](const Row& row) {
        return std::count_if(row.cells.begin(), row.cells.end(),
                             [this](const std::string& cell) { return tryNumber(cell).has_value(); })
            >= 2;
    };
    // The separator that gives the most rows of numbers wins; on a tie, the one least likely to be something else.
    long best = 0;
    bool splitsWords = false;
    for (const char separator : {';', '\t', '|', ' ', ','}) {
        std::vector<Row> all = splitRows(text, separator);
        if (const long count = std::count_if(all.begin(), all.end(), hasNumbers); count > best) {
            best = count;
            rows = std::move(all);
            splitsWords = separator == ' ';
        }
    }
    const auto first = std::find_if(rows.begin(), rows.end(), hasNumbers);
    if (first != rows.begin())
        header = (first - 1)->cells;
    // A longer line is a header over empty columns, unless it is a title that has been split into its words.
    if (first == rows.end() || header.size() < first->cells.size()
        || (splitsWords && header.size() > first->cells.size()))
        header.clear();
    rows.erase(rows.begin(), first);
    for (const Row& row : rows)
        if (row.cells.size() != rows[0].cells.size())
            throw InputError(fmt::format("line {}: it has {} cells, but line {} has {}", row.line, row.cells.size(),
                                         rows[0].line, rows[0].cells.size()));
    chooseDecimalMark();
}

void TextTable::chooseDecimalMark()
{
    std::string proved;
    std::string seen;
    for (const Row& row : rows) {
        for (const std::string& cell : row.cells) {
            const std::size_t last = cell.find_last_of(".,");
            if (last == std::string::npos || !tryNumber(cell))
                continue;
            const char mark = cell[last];
            if (seen.find(mark) == std::string::npos)
                seen += mark;
            if (proved.find(mark) == std::string::npos
                && (cell.find(mark == '.' ? ',' : '.') != std::string::npos || !mayGroupThousands(cell, mark)))
                proved += mark;
            if (proved.size() > 1)
                throw InputError(fmt::format("line {}: {} has another decimal mark than the numbers before it",
                                             row.line, excerpt(cell)));
        }
    }
    if (proved.empty() && seen.size() > 1)
        throw InputError("points and commas both occur in numbers, and either could mark the decimals; save without "
                         "thousands separators");
    m_decimalMark = !proved.empty() ? proved[0] : !seen.empty() ? seen[0] : '.';
}

std::optional<double> TextTable::tryNumber(std::string cell) const
{
    // In "1, 2" the comma separates; nobody writes it after a whole number.
    if (cell.ends_with(','))
        return std::nullopt;
    replaceAll(cell, "\xe2\x88\x92", "-");
    dropGroupingBlanks(cell);
    const std::size_t last = cell.find_last_of(".,");
    const char mark = m_decimalMark != 0                             ? m_decimalMark
        : last != std::string::npos && cell.find(cell[last]) == last ? cell[last]
                                                                     : '.';
    if (const char other = mark == '.' ? ',' : '.'; mayGroupThousands(cell, other))
        std::erase(cell, other);
    else if (cell.find(other) != std::string::npos)
        return std::nullopt;
    std::replace(cell.begin(), cell.end(), mark, '.');
    const auto value = parseNumber(cell);
    return value && std::isfinite(*value) ? value : std::nullopt;
}

std::vector<double> TextTable::numbers(int column) const
{
    std::vector<double> values;
    for (const Row& row : rows) {
        const auto value = tryNumber(row.cells[column]);
        if (!value)
            throw InputError(fmt::format("line {}: expected a number in column {}, found {}", row.line, column + 1,
                                         excerpt(row.cells[column])));
        values.push_back(*value);
    }
    return values;
}

} // namespace tightrope
