#pragma once

#include <string>
#include <vector>

namespace tightrope
{

/// The first column is text, and the others are aligned as numbers.
struct Table {
    /// For files and JSON keys.
    std::string name;
    std::string title;
    std::vector<std::string> header;
    std::vector<std::vector<std::string>> rows = {};
};

enum class TableStyle { Text, Csv, Markdown, Latex };

/// Cells are escaped for the style. In CSV, which has no title, no cell can become a spreadsheet formula.
std::string renderTable(const Table& table, TableStyle style);

} // namespace tightrope
