#include "core/io/companions/evidence.h"

#include "core/io/bytes/naming_file.h"
#include "core/io/model_file.h"
#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/core.h>
#include <map>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

constexpr int maxNumbers = 50'000'000;

/// Each sample is a count, and that many pairs of variable and label.
struct Samples {
    std::vector<int> numbers;
    std::vector<long> starts;
};

Samples parseSamples(std::unique_ptr<ByteSource> source)
{
    Tokenizer text(std::move(source), {.letterComments = true});
    std::vector<int> numbers;
    text.locatingErrors([&] {
        while (!text.atEnd()) {
            numbers.push_back(text.integer("a variable or label number", 0, anyCount));
            if (sizeOf(numbers) > maxNumbers)
                throw InputError(fmt::format("there are more than {} numbers", maxNumbers));
        }
    });
    if (numbers.empty())
        throw InputError("the file is empty; a single 0 stands for no evidence");
    const auto endOf = [&](long start) { return start + 1 + 2L * numbers[start]; };
    if (endOf(0) == sizeOf(numbers))
        return {std::move(numbers), {0}};
    std::vector<long> starts;
    long next = 1;
    for (; sizeOf(starts) < numbers[0] && next < sizeOf(numbers); next = endOf(next))
        starts.push_back(next);
    if (next != sizeOf(numbers) || sizeOf(starts) != numbers[0])
        throw InputError(
            fmt::format("the count {} does not fit the {} numbers that follow it, in either layout of evidence",
                        numbers[0], numbers.size() - 1));
    return {std::move(numbers), std::move(starts)};
}

InputError needsOneSample(int count)
{
    Remedy remedy{"choose it with --sample, or use batch, which gives one row a sample", "sample"};
    for (int sample = 1; sample <= count; ++sample)
        remedy.values.push_back(std::to_string(sample));
    return {fmt::format("the file holds {} samples of evidence, and a run takes one", count), std::move(remedy)};
}

} // namespace

std::vector<Fixing> parseEvidence(std::unique_ptr<ByteSource> source, const Model& model, int sample)
{
    const auto [numbers, starts] = parseSamples(std::move(source));
    if (sample == 0 && starts.size() > 1)
        throw needsOneSample(sizeOf(starts));
    if (sample > sizeOf(starts))
        throw InputError(
            fmt::format("there is no sample {}: the file holds {}, numbered from 1", sample, starts.size()));
    std::vector<Fixing> fixings;
    std::map<int, Label> seen;
    const int* count = &numbers[starts[std::max(0, sample - 1)]];
    for (const int* pair = count + 1; sizeOf(fixings) < *count; pair += 2) {
        const Fixing& fixing = fixings.emplace_back(Fixing{pair[0], pair[1], false, Fixing::Origin::Evidence});
        model.checkFixing(fixing);
        if (seen.try_emplace(fixing.variable, fixing.label).first->second != fixing.label)
            throw InputError(fmt::format("variable {} is observed with two different labels", fixing.variable));
    }
    return fixings;
}

std::vector<Fixing> readEvidence(const fs::path& path, const Model& model, int sample)
{
    return namingFile(path, [&] { return parseEvidence(fileBytes(path), model, sample); });
}

int countSamples(const fs::path& path)
{
    return namingFile(path, [&] { return sizeOf(parseSamples(fileBytes(path)).starts); });
}

fs::path evidenceBeside(const fs::path& modelPath)
{
    std::error_code ignored;
    for (const fs::path& candidate : {fs::path(modelPath) += ".evid", fs::path(modelPath).replace_extension(".evid"),
                                      modelPath.parent_path() / (modelName(modelPath) + ".evid")})
        if (fs::is_regular_file(candidate, ignored))
            return candidate;
    return {};
}

} // namespace tightrope
