#pragma once

#include "core/study/report.h"

#include <filesystem>

namespace tightrope
{

/// Those of a batch that have any rows. The points of sweeps have their own.
std::vector<Table> batchTables(const Study& study);

/// Each table as text, CSV, Markdown and LaTeX, and the curves as CSV. Throws InputError.
void writeTables(const std::filesystem::path& folder, std::vector<Table> tables, const Table& curves);

} // namespace tightrope
