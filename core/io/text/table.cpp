#include "core/io/text/table.h"

#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/format.h>

namespace tightrope
{
namespace
{

using Row = std::vector<std::string>;

std::string csvCell(const std::string& cell)
{
    const std::size_t start = cell.find_first_not_of(" \t\r\n");
    const bool isFormula =
        start != std::string::npos && cell.find_first_of("=+-@", start) == start && cell != "-" && !parseNumber(cell);
    if (!isFormula && cell.find_first_of(",;\"\r\n\t") == std::string::npos)
        return cell;
    std::string quoted = isFormula ? "\"'" : "\"";
    for (const char character : cell)
        quoted.append(character == '"' ? 2 : 1, character);
    return quoted + '"';
}

std::string escaped(const std::string& cell, TableStyle style)
{
    if (style == TableStyle::Csv)
        return csvCell(cell);
    std::string text;
    for (const char character : cell) {
        const auto isIn = [character](std::string_view set) { return set.find(character) != std::string_view::npos; };
        if (static_cast<unsigned char>(character) < ' ')
            text += ' ';
        else if (style == TableStyle::Latex && isIn("\\~^<>|"))
            text += fmt::format("\\symbol{{{}}}", static_cast<int>(character));
        else if (style == TableStyle::Latex && isIn("[]*")) // Else the line break before them takes them as options.
            text += {'{', character, '}'};
        else if ((style == TableStyle::Latex && isIn("&%$#_{}"))
                 || (style == TableStyle::Markdown && isIn("\\|*_~&$#<>[]`")))
            text += {'\\', character};
        else
            text += character;
    }
    return text;
}

std::size_t lettersIn(const std::string& text)
{
    return std::count_if(text.begin(), text.end(), [](unsigned char byte) { return (byte & 0xC0) != 0x80; });
}

std::string renderText(const std::string& title, const std::vector<Row>& rows)
{
    std::vector<std::size_t> widths(rows[0].size());
    for (const Row& row : rows)
        std::transform(row.begin(), row.end(), widths.begin(), widths.begin(),
                       [](const std::string& cell, std::size_t width) { return std::max(width, lettersIn(cell)); });
    std::string text = title + "\n";
    for (const Row& row : rows) {
        text += fmt::format("{:<{}}", row[0], widths[0]);
        for (int column = 1; column < sizeOf(row); ++column)
            text += fmt::format("  {:>{}}", row[column], widths[column]);
        text += '\n';
    }
    return text;
}

} // namespace

std::string renderTable(const Table& table, TableStyle style)
{
    std::vector<Row> rows{table.header};
    rows.insert(rows.end(), table.rows.begin(), table.rows.end());
    for (Row& row : rows)
        for (std::string& cell : row)
            cell = escaped(cell, style);
    const std::string title = escaped(table.title, style);
    if (style == TableStyle::Text)
        return renderText(title, rows);

    std::string text;
    const std::size_t numbers = table.header.size() - 1;
    if (style == TableStyle::Markdown)
        text = "### " + title + "\n\n";
    if (style == TableStyle::Latex)
        text = fmt::format("\\begin{{table}}\n\\caption{{{}}}\n\\begin{{tabular}}{{l{}}}\n\\hline\n", title,
                           std::string(numbers, 'r'));
    for (const Row& row : rows) {
        const bool isHeader = &row == rows.data();
        if (style == TableStyle::Csv)
            text += fmt::format("{}\n", fmt::join(row, ","));
        else if (style == TableStyle::Latex)
            text += fmt::format("{} \\\\\n{}", fmt::join(row, " & "), isHeader ? "\\hline\n" : "");
        else
            text += fmt::format("| {} |\n", fmt::join(row, " | "))
                + (isHeader ? fmt::format("|---|{}\n", fmt::join(Row(numbers, "--:|"), "")) : "");
    }
    return style == TableStyle::Latex ? text + "\\hline\n\\end{tabular}\n\\end{table}\n" : text;
}

} // namespace tightrope
