#include "core/io/formats/matching/qaplib.h"

#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <cmath>
#include <fmt/core.h>
#include <map>

namespace tightrope
{

namespace
{

constexpr int maxSize = 1000;
/// So that no product passes for forbidden.
constexpr double largestEntry = 1e11;

struct Matrix {
    int size;
    std::vector<double> entries = {};

    double operator()(int row, int column) const { return entries[row * size + column]; }
};

Model modelOf(const Matrix& flows, const Matrix& distances)
{
    const int size = flows.size;
    Model model;
    for (int facility = 0; facility < size; ++facility) {
        DenseCosts costs;
        for (int place = 0; place < size; ++place)
            costs.values.push_back(flows(facility, facility) * distances(place, place));
        model.addFactor({{size}, std::move(costs)}, std::array{model.addVariable(size)});
    }
    // Pairs with the same flows share a table.
    std::map<std::pair<double, double>, int> functions;
    for (int first = 0; first < size; ++first)
        for (int second = first + 1; second < size; ++second)
            functions[{flows(first, second), flows(second, first)}];
    if (1.0 * sizeOf(functions) * size * size > maxTableEntries)
        throw InputError(fmt::format("its tables would have more than {:.0f} entries", maxTableEntries));
    for (auto& [flow, function] : functions) {
        DenseCosts costs;
        for (int from = 0; from < size; ++from)
            for (int to = 0; to < size; ++to)
                costs.values.push_back(
                    from == to ? forbidden : flow.first * distances(from, to) + flow.second * distances(to, from));
        function = model.addFunction({{size, size}, std::move(costs)});
    }
    for (int first = 0; first < size; ++first)
        for (int second = first + 1; second < size; ++second)
            model.addFactor(functions.at({flows(first, second), flows(second, first)}), std::array{first, second});
    Constraint permutation{Constraint::Kind::AllDifferent, indicesBelow(size)};
    for (int factor = size; factor < model.factorCount(); ++factor)
        permutation.factors.push_back(factor);
    model.noteConstraint(std::move(permutation));
    return model;
}

ModelFile read(Tokenizer& text)
{
    const int size = text.integer("the size", 1, maxSize);
    std::vector<double> numbers;
    const int needed = 2 * size * size;
    const auto readNumber = [&] {
        numbers.push_back(text.number("a matrix entry"));
        if (!(std::abs(numbers.back()) <= largestEntry))
            throw InputError(fmt::format("a matrix entry is larger than {:.0e}", largestEntry));
    };
    if (!text.atLineEnd())
        readNumber();
    // Some files give the best known cost beside the size.
    const bool statesCost = !numbers.empty() && text.atLineEnd();
    while (sizeOf(numbers) < needed + (statesCost ? 1 : 0))
        readNumber();
    if (!text.atEnd())
        throw InputError(fmt::format("found {} after the two matrices; is the size right?", excerpt(text.next())));
    const auto second = numbers.end() - needed / 2;
    ModelFile file{modelOf({size, {second - needed / 2, second}}, {size, {second, numbers.end()}})};
    file.reading = "the sum of A[i][j] * B[p(i)][p(j)] is minimised; variable i has the label p(i), both from 0";
    file.objectiveName = "assignment cost";
    if (sizeOf(numbers) > needed)
        file.warnings.push_back("the number beside the size, " + formatEnergy(numbers[0])
                                + ", is taken for a known cost, and ignored");
    return file;
}

} // namespace

ModelFile readQaplib(std::unique_ptr<ByteSource> source, const std::filesystem::path& /*path*/,
                     const ReadOptions& /*options*/)
{
    Tokenizer text(std::move(source));
    return text.locatingErrors([&] { return read(text); });
}

} // namespace tightrope
