#include "core/study/report_files.h"

#include "core/io/bytes/output_file.h"
#include "core/study/accuracy.h"

#include <algorithm>
#include <array>

namespace tightrope
{

void writeTables(const std::filesystem::path& folder, std::vector<Table> tables, const Table& curves)
{
    constexpr std::array styleEndings{".txt", ".csv", ".md", ".tex"};
    std::error_code ignored;
    std::filesystem::create_directories(folder, ignored);
    for (Table& table : tables) {
        std::replace(table.name.begin(), table.name.end(), '/', '-');
        for (std::size_t style = 0; style < styleEndings.size(); ++style)
            writeFile(folder / (table.name + styleEndings[style]), renderTable(table, static_cast<TableStyle>(style)));
    }
    writeFile(folder / "curves.csv", renderTable(curves, TableStyle::Csv));
}

std::vector<Table> batchTables(const Study& study)
{
    std::vector<Table> tables{study.shareTable(), study.timeTable()};
    for (const std::string& dataset : study.datasets())
        tables.push_back(study.instanceTable(dataset));
    std::vector<const Record*> records = study.records();
    std::erase_if(records, [](const Record* record) { return record->point.has_value(); });
    for (const Table& table : {tightnessTable(study.tightness()), accuracyTable(records), truthTable(records)})
        if (!table.rows.empty())
            tables.push_back(table);
    return tables;
}

} // namespace tightrope
