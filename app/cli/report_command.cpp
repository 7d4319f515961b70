#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "core/study/report_files.h"
#include "core/study/sweep_report.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"

#include <array>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

constexpr std::array styleNames{"text", "csv", "markdown", "latex"};

struct ReportRequest {
    std::vector<fs::path> folders;
    TableStyle style = TableStyle::Text;
    std::string output;
};

TableStyle parseStyle(const std::string& name)
{
    const auto* found = std::find(styleNames.begin(), styleNames.end(), name);
    if (found == styleNames.end())
        throw InputError("--format takes one of text, csv, markdown, latex, not " + excerpt(name));
    return static_cast<TableStyle>(found - styleNames.begin());
}

int run(Console& console, const ReportRequest& request)
{
    std::vector<std::string> warnings;
    const std::vector<Record> records = readRecords(request.folders, warnings);
    for (const std::string& warning : warnings)
        console.warn(warning);
    if (records.empty())
        throw InputError(request.folders[0].string() + ": found no batch result");
    const Study study(records);
    for (const std::string& warning : study.warnings())
        console.warn(warnings.emplace_back(warning));
    std::vector<Record> points;
    std::ranges::copy_if(records, std::back_inserter(points),
                         [](const Record& record) { return record.point.has_value(); });
    std::vector<Table> tables = points.size() < records.size() ? batchTables(study) : std::vector<Table>();
    std::string text;
    for (const Table& table : tables)
        text += (text.empty() ? "" : "\n") + renderTable(table, request.style);
    for (const SweepSummary& summary : summarizeSweeps(points)) {
        text += (text.empty() ? "" : "\n") + renderSweep(summary, request.style);
        tables.push_back(summary.table);
    }
    const Table curves = study.curveTable();
    if (!request.output.empty())
        writeTables(request.output, tables, curves);

    Json json{{"methods", study.methods()}, {"disagreements", study.disagreements()}, {"warnings", warnings}};
    if (!points.empty())
        json["points"] = sweepPointsJson(points);
    tables.push_back(curves);
    for (const Table& table : tables)
        json["tables"][table.name] = {{"title", table.title}, {"header", table.header}, {"rows", table.rows}};
    console.show(text, json);
    for (const std::string& line : study.disagreements())
        console.warn(line);
    return study.disagreements().empty() ? ExitDone : ExitFailure;
}

} // namespace

Command reportCommand(Console& console)
{
    const auto request = std::make_shared<ReportRequest>();
    return {"report",
            "Merge the results of batches and sweeps into tables",
            {{"DIR", "PATH", "Folders of results",
              [&folders = request->folders](const std::string& text) { folders.emplace_back(text); },
              Argument::Count::OneOrMore},
             {"--format", "text|csv|markdown|latex", "How the tables are printed (default: text)",
              [&style = request->style](const std::string& text) { style = parseStyle(text); }},
             textOption("--out", "DIR", "Also write each table in every format, and the averaged curves as CSV",
                        request->output)},
            [&console, request] { return run(console, *request); }};
}

} // namespace tightrope
