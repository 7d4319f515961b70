#include "core/io/labeling_files.h"

#include "core/io/naming_file.h"
#include "core/io/numbers.h"
#include "core/io/output_file.h"
#include "core/io/tokenizer.h"
#include "core/support/ranges.h"

#include <fmt/format.h>
#include <map>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

/// `most` keeps a file of the wrong kind from being read to its end.
std::vector<int> readNumbers(Tokenizer& text, const char* what, long most)
{
    std::vector<int> numbers;
    text.locatingErrors([&] {
        while (!text.atEnd() && text.peek() != "-BEGIN-") {
            numbers.push_back(text.integer(what, 0, anyCount));
            if (sizeOf(numbers) > most)
                throw InputError("there are far more numbers than the model has variables");
        }
    });
    return numbers;
}

} // namespace

std::vector<Fixing> parseEvidence(std::unique_ptr<ByteSource> source, const Model& model)
{
    Tokenizer text(std::move(source));
    const std::vector<int> numbers =
        readNumbers(text, "a variable or label number", 1000L * model.variableCount() + 1000);
    const auto recordEnd = [&](long start) {
        return start < sizeOf(numbers) ? start + 1 + 2L * numbers[start] : anyCount;
    };
    if (numbers.empty())
        throw InputError("the file is empty; a single 0 stands for no evidence");
    long start = 0;
    if (recordEnd(0) != sizeOf(numbers)) {
        long end = start = 1;
        for (int sample = 0; sample < numbers[0] && end != anyCount; ++sample)
            end = recordEnd(end);
        if (end != sizeOf(numbers))
            throw InputError(
                fmt::format("the count {} does not fit the {} numbers that follow it, in either layout of evidence",
                            numbers[0], numbers.size() - 1));
        if (numbers[0] > 1)
            throw InputError(fmt::format("the file holds {} samples of evidence, and a run takes one", numbers[0]));
    }
    std::vector<Fixing> fixings;
    std::map<int, Label> seen;
    for (long index = start + 1; index < sizeOf(numbers); index += 2) {
        const Fixing& fixing = fixings.emplace_back(Fixing{numbers[index], numbers[index + 1]});
        model.checkFixing(fixing);
        if (seen.try_emplace(fixing.variable, fixing.label).first->second != fixing.label)
            throw InputError(fmt::format("variable {} is observed with two different labels", fixing.variable));
    }
    return fixings;
}

std::vector<Fixing> readEvidence(const fs::path& path, const Model& model)
{
    return namingFile(path, [&] { return parseEvidence(fileBytes(path), model); });
}

fs::path evidenceBeside(const fs::path& modelPath)
{
    std::error_code ignored;
    for (const fs::path& candidate : {fs::path(modelPath) += ".evid", fs::path(modelPath).replace_extension(".evid")})
        if (fs::is_regular_file(candidate, ignored))
            return candidate;
    return {};
}

Labeling parseLabeling(std::unique_ptr<ByteSource> source, const Model& model)
{
    Tokenizer text(std::move(source), {",;\"", "", false});
    const std::string first = lowerCase(text.peek());
    const bool isResult = first == "mpe" || first == "map";
    if (isResult)
        text.next();
    const int count = model.variableCount();
    Labeling labeling = readNumbers(text, "a label", 2L * count + 1000);
    while (text.next() == "-BEGIN-")
        labeling = readNumbers(text, "a label", 2L * count + 1000);
    if (isResult && sizeOf(labeling) == count + 2 && labeling[0] == 1 && labeling[1] == count)
        labeling.erase(labeling.begin());
    if (isResult) {
        if (labeling.empty() || labeling[0] != sizeOf(labeling) - 1)
            throw InputError("the count after MPE is not the number of labels that follow it");
        labeling.erase(labeling.begin());
    }
    model.checkLabeling(labeling);
    return labeling;
}

Labeling readLabeling(const fs::path& path, const Model& model)
{
    return namingFile(path, [&] { return parseLabeling(fileBytes(path), model); });
}

void writeLabeling(const fs::path& path, const Labeling& labeling)
{
    const std::string ending = lowerCase(path.extension().string());
    const std::string header = ending == ".mpe" || ending == ".map"
        ? fmt::format("{}\n{} ", ending == ".mpe" ? "MPE" : "MAP", labeling.size())
        : "";
    writeFile(path, fmt::format("{}{}\n", header, fmt::join(labeling, " ")));
}

} // namespace tightrope
