#include "core/study/model_list.h"

#include "core/io/text/text_table.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <fmt/core.h>
#include <sstream>

namespace tightrope
{
namespace
{

void applyOptions(const std::string& text, const std::filesystem::path& folder, ModelSource& source)
{
    std::istringstream words(text);
    for (std::string word; words >> word;) {
        const std::string name = word.substr(0, word.find('='));
        std::string value = name == word ? "" : word.substr(name.size() + 1);
        if (word == "--complete") {
            source.complete = true;
            continue;
        }
        const bool hasValue = !value.empty() || words >> value;
        if ((name == "--evidence" || name == "--truth") && hasValue)
            value = (folder / value).string();
        if (!name.starts_with("--") || !ModelSource::takes(name.substr(2)))
            throw InputError(fmt::format("the option {} is not one of --format, --values, --part, --evidence, "
                                         "--sample, --fix, --complete, --weight, --truth and --truth-scale",
                                         excerpt(name)));
        if (!hasValue)
            throw InputError(name + " has no value");
        source.set(name.substr(2), value);
    }
}

std::size_t columnOf(const TextTable::Row& header, std::string_view name)
{
    const auto found = std::find_if(header.cells.begin(), header.cells.end(),
                                    [name](const std::string& cell) { return lowerCase(cell) == name; });
    return found != header.cells.end() ? found - header.cells.begin() : std::string::npos;
}

} // namespace

std::vector<ModelSource> parseModelList(std::unique_ptr<ByteSource> source, const std::filesystem::path& folder,
                                        const ModelSource& reading)
{
    const auto rows = splitRows(asText(std::move(source))->readAll(), '\t');
    const auto header = std::find_if(rows.begin(), rows.end(),
                                     [](const auto& row) { return columnOf(row, "file") != std::string::npos; });
    if (header == rows.end())
        throw InputError("no column is called 'file'; columns are separated by tabs");
    const std::size_t file = columnOf(*header, "file");
    const std::size_t options = columnOf(*header, "options");
    std::vector<ModelSource> models;
    for (auto row = header + 1; row != rows.end(); ++row) {
        if (file >= row->cells.size() || row->cells[file].empty())
            continue;
        ModelSource& model = models.emplace_back(reading);
        model.setPath(folder / row->cells[file]);
        try {
            applyOptions(options < row->cells.size() ? row->cells[options] : "", folder, model);
        } catch (const InputError& error) {
            throw InputError(fmt::format("line {}: {}", row->line, error.what()));
        }
    }
    return models;
}

} // namespace tightrope
