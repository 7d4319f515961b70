#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tightrope
{

/// A table of numbers as a spreadsheet saves it. The separator and the decimal mark are found from the text.
/// Throws InputError, with the line, for what is wrong or ambiguous.
class TextTable
{
public:
    struct Row {
        int line;
        std::vector<std::string> cells;
    };

    explicit TextTable(std::string_view text);

    std::optional<double> tryNumber(std::string cell) const;
    std::vector<double> numbers(int column) const;

    /// The last line before the numbers, if it has a cell for each column.
    std::vector<std::string> header;
    /// From the first line with two numbers on. All have the same number of cells.
    std::vector<Row> rows;

private:
    void chooseDecimalMark();

    /// Zero while either is accepted.
    char m_decimalMark = 0;
};

/// A whole number as a spreadsheet writes it: with separators of thousands, or with decimals that are all zero. Where
/// both readings are possible, as in 1.000, `hasDecimals` decides.
std::optional<int> wholeNumber(std::string cell, bool hasDecimals);

/// The lines that are neither empty nor comments, as trimmed cells without their quotes.
/// Cells beyond `maxColumns` run into the last.
std::vector<TextTable::Row> splitRows(std::string_view text, char separator, int maxColumns = 1000);

} // namespace tightrope
