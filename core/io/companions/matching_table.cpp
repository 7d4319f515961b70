#include "core/io/companions/matching_table.h"

#include "core/io/companions/labeling_table.h"
#include "core/io/text/text_table.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tightrope
{
namespace
{

struct PairColumns {
    std::span<const TextTable::Row> rows;
    int left = 0;
    int right = 1;
    /// Files that were joined repeat it.
    std::vector<std::string> header = {};
};

/// The rows above the first that has a number where a left or a right point could be.
std::span<const TextTable::Row> titlesOf(std::span<const TextTable::Row> rows, bool isSplitAtBlanks)
{
    const auto isData = [isSplitAtBlanks](const TextTable::Row& row) {
        const auto isNumber = [](const std::string& cell) { return wholeNumber(cell, false).has_value(); };
        // A title's words may include a number.
        return std::ranges::any_of(std::span(row.cells).first(isSplitAtBlanks ? 1 : row.cells.size()), isNumber);
    };
    return {rows.begin(), std::ranges::find_if(rows, isData)};
}

/// The column with this very title, or else the only one with this word in its title; -1 if there is none.
int columnTitled(const TextTable::Row& header, const std::string& word)
{
    std::vector<int> columns;
    for (int column = 0; column < sizeOf(header.cells); ++column) {
        if (lowerCase(header.cells[column]) == word)
            return column;
        if (lowerCase(header.cells[column]).find(word) != std::string::npos)
            columns.push_back(column);
    }
    return columns.size() == 1 ? columns[0] : -1;
}

/// A title may hold the two words too, so the header is the last such line.
std::optional<PairColumns> belowHeader(std::span<const TextTable::Row> rows, std::span<const TextTable::Row> titles)
{
    for (int index = sizeOf(titles); index-- > 0;) {
        const PairColumns columns{rows.subspan(index + 1), columnTitled(rows[index], "left"),
                                  columnTitled(rows[index], "right"), rows[index].cells};
        if (std::min(columns.left, columns.right) >= 0 && columns.left != columns.right)
            return columns;
    }
    return std::nullopt;
}

/// Two columns, under any title but those of a labeling's table.
std::optional<PairColumns> withoutHeader(std::span<const TextTable::Row> rows, std::span<const TextTable::Row> titles)
{
    const auto isOfLabeling = [](const TextTable::Row& row) {
        return std::ranges::any_of(row.cells, [](const std::string& cell) {
            return lowerCase(cell).starts_with("label") || lowerCase(cell).starts_with("var");
        });
    };
    const auto data = rows.subspan(titles.size());
    const auto pairs = std::ranges::count(data, 2U, [](const auto& row) { return row.cells.size(); });
    if (std::ranges::any_of(titles, isOfLabeling) || data.size() < 2 || 2 * pairs < sizeOf(data)
        || std::ranges::any_of(data, [](const auto& row) { return row.cells.size() > 2; }))
        return std::nullopt;
    return PairColumns{data};
}

class PairReader
{
public:
    PairReader(const PairColumns& columns, const RightPoints& points)
        : m_columns(columns)
        , m_points(points)
        , m_hasDecimals(std::ranges::all_of(columns.rows, [this](const TextTable::Row& row) {
            return cell(row, m_columns.left).find_first_of(".,") != std::string::npos;
        }))
    {
    }

    std::vector<MatchedPair> read() const
    {
        std::vector<MatchedPair> pairs;
        std::map<int, int> partners;
        for (const TextTable::Row& row : m_columns.rows) {
            const std::string right = lowerCase(cell(row, m_columns.right));
            try {
                if (row.cells == m_columns.header || (cell(row, m_columns.left).empty() && right.empty()))
                    continue;
                const int left = point(cell(row, m_columns.left), "left", sizeOf(m_points.ofLabels));
                if (meansUnknown(right))
                    continue;
                const auto [entry, isNew] = partners.try_emplace(left, rightPoint(right));
                if (isNew)
                    pairs.push_back({left, entry->second});
                else if (entry->second != rightPoint(right))
                    throw InputError(fmt::format("left point {} is listed twice, with different partners", left));
            } catch (const InputError& error) {
                throw error.at(fmt::format("line {}", row.line));
            }
        }
        return pairs;
    }

private:
    static std::string cell(const TextTable::Row& row, int column)
    {
        return column < sizeOf(row.cells) ? row.cells[column] : "";
    }

    int rightPoint(const std::string& text) const
    {
        if (text == "unmatched" || text == "none" || text == "-" || wholeNumber(text, m_hasDecimals) == -1)
            return -1;
        return point(text.starts_with('r') ? text.substr(1) : text, "right", m_points.count);
    }

    int point(const std::string& text, const char* side, int count) const
    {
        const auto number = wholeNumber(text, m_hasDecimals);
        if (!number)
            throw InputError(fmt::format("expected the number of a {} point, found {}", side, excerpt(text)));
        if (*number < 0 || *number >= count)
            throw InputError(
                fmt::format("there is no {} point {}: the model has {}, numbered from 0", side, *number, count));
        return *number;
    }

    const PairColumns& m_columns;
    const RightPoints& m_points;
    /// Then 1.000 is one, and not a thousand.
    bool m_hasDecimals;
};

} // namespace

std::optional<std::vector<MatchedPair>> parseMatchingTable(std::string_view text, const RightPoints& points)
{
    for (const auto findColumns : {belowHeader, withoutHeader}) {
        for (const char separator : {'\t', ';', ',', '|', ' '}) {
            const auto rows = splitRows(text, separator);
            const auto columns = findColumns(rows, titlesOf(rows, separator == ' '));
            // Split at blanks, a title can look like a header over rows that are separated otherwise.
            const auto hasCells = [](const TextTable::Row& row) { return row.cells.size() > 1; };
            if (columns && (separator != ' ' || std::ranges::any_of(columns->rows, hasCells)))
                return PairReader(*columns, points).read();
        }
    }
    return std::nullopt;
}

} // namespace tightrope
