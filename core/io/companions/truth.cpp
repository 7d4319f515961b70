#include "core/io/companions/truth.h"

#include "core/io/companions/grey_picture.h"
#include "core/io/companions/labeling_files.h"
#include "core/io/companions/matching_table.h"
#include "core/io/model_file.h"
#include "core/io/text/text_table.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace tightrope
{
namespace
{

/// A model does not say that it is a picture, but then most variables have an edge to the one a row further on.
void checkWidth(int width, const Model& model)
{
    std::map<int, int> edgesByLength;
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (const auto scope = model.scope(factor); scope.size() == 2 && std::abs(scope[0] - scope[1]) > 1)
            ++edgesByLength[std::abs(scope[0] - scope[1])];
    const int count = model.variableCount();
    for (const auto& [length, edges] : edgesByLength)
        if (const auto own = edgesByLength.find(width); width > 1 && width < count && count % length == 0
            && edges >= count - length && (own == edgesByLength.end() || 2 * own->second < count - width))
            throw InputError(fmt::format("the truth has rows of {}, but the model's variables run in rows of {}{}",
                                         width, length, length * width == count ? "; transpose it" : ""));
}

Truth truthOfPicture(const GreyPicture& picture, const Model& model, double scale)
{
    checkWidth(picture.width, model);
    Truth truth{Labeling(model.variableCount(), -1)};
    for (int pixel = 0; pixel < model.variableCount(); ++pixel) {
        const auto label = static_cast<int>(std::min(1e9, std::round(picture.values[pixel] / scale)));
        if (picture.values[pixel] > 0 && label < model.labelCount(pixel))
            truth.labels[pixel] = label;
        else if (picture.values[pixel] > 0)
            truth.missing.push_back({pixel, label});
    }
    if (2 * sizeOf(truth.missing) > truth.knownCount())
        throw InputError(fmt::format("at a scale of {}, most grey values lie beyond the labels: they go up to {}, and "
                                     "pixel {} has {} labels",
                                     scale, std::ranges::max(picture.values), truth.missing[0].variable,
                                     model.labelCount(truth.missing[0].variable)),
                         {"give the grey value of one label with --truth-scale"});
    return truth;
}

Truth truthOfPairs(const std::vector<MatchedPair>& pairs, const Model& model)
{
    Truth truth{Labeling(model.variableCount(), -1), {}, true};
    for (const auto [left, right] : pairs) {
        const std::vector<int>& candidates = model.rightPoints->ofLabels[left];
        // Past the candidates lies "unmatched".
        const auto found = std::ranges::find(candidates, right);
        if (found != candidates.end() || right < 0)
            truth.labels[left] = static_cast<Label>(found - candidates.begin());
        else
            truth.missing.push_back({left, right});
    }
    if (2 * sizeOf(truth.missing) > truth.knownCount())
        truth.note = "most of its pairs are no candidates; it is read as left,right with points numbered from 0, and a "
                     "table of labels needs the header variable,label";
    return truth;
}

/// Half as many rows as variables, with two numbers in each.
bool couldBePairs(std::string text, const Model& model)
{
    std::ranges::replace_if(
        text, [](char letter) { return letter == ',' || letter == ';'; }, ' ');
    const auto rows = splitRows(text, ' ', 3);
    return rows.size() > 1 && 2 * sizeOf(rows) == model.variableCount() && parseNumber(rows[0].cells[0])
        && std::ranges::all_of(rows, [](const TextTable::Row& row) { return row.cells.size() == 2; });
}

Truth knowingSomething(Truth truth)
{
    if (truth.knownCount() == 0)
        throw InputError("the truth gives no variable a label");
    return truth;
}

} // namespace

bool Truth::accepts(const Model& model, int variable, Label label) const
{
    const Label own = labels[variable];
    return own == label
        || (own >= 0 && isOfRightPoints
            && model.rightPoints->of(variable, own) == model.rightPoints->of(variable, label));
}

int Truth::knownCount() const
{
    return sizeOf(labels) - static_cast<int>(std::ranges::count(labels, -1)) + sizeOf(missing);
}

std::vector<int> Truth::wrongIn(const Model& model, const Labeling& labeling) const
{
    Flags isWrong(labels.size());
    for (const Missing& own : missing)
        isWrong[own.variable] = true;
    for (int variable = 0; variable < sizeOf(labels); ++variable)
        if (labels[variable] >= 0 && (labeling.empty() || !accepts(model, variable, labeling[variable])))
            isWrong[variable] = true;
    return flaggedIndices(isWrong);
}

Truth truthFrom(Labeling labels, const Model& model, int width)
{
    try {
        checkPartialLabeling(labels, model);
    } catch (const InputError& error) {
        throw error.at("the truth does not fit");
    }
    checkWidth(width, model);
    return knowingSomething({std::move(labels)});
}

void checkTruthScale(double scale)
{
    if (!(scale > 0 && scale < forbidden))
        throw InputError("the scale of a truth must be a number above 0");
}

Truth parseTruth(std::unique_ptr<ByteSource> source, const Model& model, double scale)
{
    checkTruthScale(scale);
    const std::string bytes = unpacked(std::move(source))->readAll();
    if (isPicture(bytes))
        return knowingSomething(truthOfPicture(parseGreyPicture(bytes, model.variableCount()), model, scale));
    if (model.rightPoints)
        if (const auto pairs = parseMatchingTable(asText(memoryBytes(bytes))->readAll(), *model.rightPoints))
            return knowingSomething(truthOfPairs(*pairs, model));
    LabelingFile file = parseLabeling(memoryBytes(bytes), model, Labels::Some);
    if (couldBePairs(bytes, model))
        file.note = "the numbers are read as a label for each variable; for pairs, add the header variable,label";
    return knowingSomething({std::move(file.labeling), {}, false, std::move(file.note)});
}

std::optional<double> guessTruthScale(std::unique_ptr<ByteSource> source, const Model& model, const Labeling& likely)
{
    const std::string bytes = unpacked(std::move(source))->readAll();
    if (!isPicture(bytes))
        return std::nullopt;
    const std::vector<int> greys = parseGreyPicture(bytes, model.variableCount()).values;
    const int step = std::accumulate(greys.begin(), greys.end(), 0, [](int a, int b) { return std::gcd(a, b); });
    const auto agreement = [&](double scale) {
        int count = 0;
        for (int pixel = 0; pixel < sizeOf(likely); ++pixel)
            count += greys[pixel] > 0 && std::round(greys[pixel] / scale) == likely[pixel] ? 1 : 0;
        return count;
    };
    return std::ranges::max(std::array{std::max(1.0, 1.0 * step), 1.0, 2.0, 3.0, 4.0, 8.0, 16.0, 32.0, 256.0}, {},
                            agreement);
}

bool isTruthFile(const std::filesystem::path& path)
{
    return (lowerCase(path.filename().string()) + ".").find(".truth.") != std::string::npos;
}

std::filesystem::path truthIn(const std::filesystem::path& folder, const std::filesystem::path& modelPath)
{
    const std::string start = lowerCase(modelName(modelPath)) + ".truth.";
    std::set<std::filesystem::path> found;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored))
        if ((lowerCase(entry.path().filename().string()) + ".").starts_with(start) && entry.is_regular_file(ignored))
            found.insert(entry.path());
    return found.empty() ? std::filesystem::path() : *found.begin();
}

} // namespace tightrope
