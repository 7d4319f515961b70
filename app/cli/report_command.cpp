#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "core/study/report.h"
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
constexpr std::array styleEndings{".txt", ".csv", ".md", ".tex"};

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

void writeTables(const fs::path& folder, std::vector<Table> tables, const Table& curves)
{
    std::error_code ignored;
    fs::create_directories(folder, ignored);
    for (Table& table : tables) {
        std::replace(table.name.begin(), table.name.end(), '/', '-');
        for (std::size_t style = 0; style < styleEndings.size(); ++style)
            writeFile(folder / (table.name + styleEndings[style]), renderTable(table, static_cast<TableStyle>(style)));
    }
    writeFile(folder / "curves.csv", renderTable(curves, TableStyle::Csv));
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
    std::vector<Table> tables{study.shareTable(), study.timeTable()};
    for (const std::string& dataset : study.datasets())
        tables.push_back(study.instanceTable(dataset));
    if (!study.tightness().empty())
        tables.push_back(tightnessTable(study.tightness()));
    const Table curves = study.curveTable();
    if (!request.output.empty())
        writeTables(request.output, tables, curves);

    std::string text;
    Json json{{"methods", study.methods()}, {"disagreements", study.disagreements()}, {"warnings", warnings}};
    for (const Table& table : tables)
        text += (text.empty() ? "" : "\n") + renderTable(table, request.style);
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
            "Merge batch results into the paper's tables",
            {{"DIR", "PATH", "Folders of batch results",
              [&folders = request->folders](const std::string& text) { folders.emplace_back(text); },
              Argument::Count::OneOrMore},
             {"--format", "text|csv|markdown|latex", "How the tables are printed (default: text)",
              [&style = request->style](const std::string& text) { style = parseStyle(text); }},
             textOption("--out", "DIR", "Also write each table in every format, and the averaged curves as CSV",
                        request->output)},
            [&console, request] { return run(console, *request); }};
}

} // namespace tightrope
