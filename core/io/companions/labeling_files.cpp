#include "core/io/companions/labeling_files.h"

#include "core/io/bytes/naming_file.h"
#include "core/io/bytes/output_file.h"
#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/ranges.h>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

Labeling readNumbers(Tokenizer& text, Labels labels)
{
    Labeling numbers;
    text.locatingErrors([&] {
        while (!text.atEnd() && text.peek() != "-BEGIN-") {
            const bool isUnknown = labels == Labels::Some && meansUnknown(std::string(text.peek()));
            if (isUnknown)
                text.next();
            numbers.push_back(isUnknown ? -1 : text.integer("a label", labels == Labels::Some ? -1 : 0, anyCount));
        }
    });
    return numbers;
}

/// Whether each number is also the name of a label of its variable, and that reading would differ.
bool couldBeNames(const Model& model, const Labeling& numbers)
{
    if (model.labelNames.empty() || sizeOf(numbers) != model.variableCount())
        return false;
    bool differs = false;
    for (int variable = 0; variable < model.variableCount(); ++variable) {
        const std::vector<std::string>& names = model.labelNames[variable];
        const auto found = std::find(names.begin(), names.end(), std::to_string(numbers[variable]));
        if (!names.empty() && found == names.end())
            return false;
        differs = differs || (!names.empty() && found - names.begin() != numbers[variable]);
    }
    return differs;
}

} // namespace

LabelingFile parseLabeling(std::unique_ptr<ByteSource> source, const Model& model, Labels labels)
{
    std::string encodingNote;
    const std::string content = asText(std::move(source), &encodingNote)->readAll();
    if (auto named = parseLabelingTable(content, model, labels))
        return {std::move(*named), encodingNote};
    Tokenizer text(memoryBytes(content), {.separators = ",;\"", .letterComments = true});
    const std::string first = lowerCase(text.peek());
    const bool isResult = first == "mpe" || first == "map";
    if (isResult)
        text.next();
    const int count = model.variableCount();
    Labeling labeling = readNumbers(text, labels);
    while (text.next() == "-BEGIN-")
        labeling = readNumbers(text, labels);
    if (isResult && sizeOf(labeling) == count + 2 && labeling[0] == 1 && labeling[1] == count)
        labeling.erase(labeling.begin());
    if (isResult) {
        if (labeling.empty() || labeling[0] != sizeOf(labeling) - 1)
            throw InputError("the count after MPE is not the number of labels that follow it");
        labeling.erase(labeling.begin());
    }
    const std::string note = !isResult && couldBeNames(model, labeling)
        ? "the numbers are read as positions from 0, though they could be the labels' names; for names, write "
          "VARIABLE=LABEL or a table"
        : "";
    try {
        checkPartialLabeling(labeling, model);
    } catch (const InputError& error) {
        throw note.empty() ? error : InputError(error.cause() + "; " + note);
    }
    return {std::move(labeling), note};
}

LabelingFile readLabeling(const fs::path& path, const Model& model)
{
    return namingFile(path, [&] { return parseLabeling(fileBytes(path), model); });
}

void checkPartialLabeling(Labeling labeling, const Model& model)
{
    std::ranges::replace(labeling, -1, 0);
    model.checkLabeling(labeling);
}

void writeLabeling(const fs::path& path, const Model& model, const Labeling& labeling)
{
    const std::string ending = lowerCase(path.extension().string());
    if (ending == ".csv")
        return writeFile(path, renderTable(labelingTable(model, labeling), TableStyle::Csv));
    const std::string header = ending == ".mpe" || ending == ".map"
        ? fmt::format("{}\n{} ", ending == ".mpe" ? "MPE" : "MAP", labeling.size())
        : "";
    writeFile(path, fmt::format("{}{}\n", header, fmt::join(labeling, " ")));
}

} // namespace tightrope
