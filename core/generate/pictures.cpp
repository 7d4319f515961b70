#include "core/generate/pictures.h"

#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

int squaredDifference(const Colour& a, const Colour& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0, std::plus<>(),
                              [](int p, int q) { return (p - q) * (p - q); });
}

int nearestColour(const std::vector<Colour>& palette, const Colour& colour)
{
    const auto closer = [&](const Colour& a, const Colour& b) {
        return squaredDifference(a, colour) < squaredDifference(b, colour);
    };
    return static_cast<int>(std::min_element(palette.begin(), palette.end(), closer) - palette.begin());
}

/// k-means, started from the colours that lie farthest apart.
std::vector<Colour> findPalette(const Picture& picture, int count)
{
    std::vector<Colour> sample;
    for (std::size_t index = 0; index < picture.pixels.size(); index += picture.pixels.size() / 5000 + 1)
        sample.push_back(picture.pixels[index]);
    std::vector<Colour> palette{sample[0]};
    const auto distance = [&](const Colour& colour) {
        return squaredDifference(colour, palette[nearestColour(palette, colour)]);
    };
    while (sizeOf(palette) < count)
        palette.push_back(*std::max_element(
            sample.begin(), sample.end(), [&](const Colour& a, const Colour& b) { return distance(a) < distance(b); }));
    for (int pass = 0; pass < 20; ++pass) {
        std::vector<Colour> sums(count);
        std::vector<int> sizes(count);
        for (const Colour& colour : sample) {
            const int label = nearestColour(palette, colour);
            std::transform(colour.begin(), colour.end(), sums[label].begin(), sums[label].begin(), std::plus<>());
            ++sizes[label];
        }
        for (int label = 0; label < count; ++label)
            for (int channel = 0; channel < 3 && sizes[label] > 0; ++channel)
                palette[label][channel] = sums[label][channel] / sizes[label];
    }
    return palette;
}

template <class Cost>
Model withUnaries(const Picture& picture, int labels, Cost cost)
{
    Model model;
    for (int y = 0; y < picture.height; ++y) {
        for (int x = 0; x < picture.width; ++x) {
            std::vector<double> costs(labels);
            for (Label label = 0; label < labels; ++label)
                costs[label] = cost(x, y, label);
            model.addFactor({{labels}, DenseCosts{std::move(costs)}}, std::array{model.addVariable(labels)}, "data");
        }
    }
    return model;
}

/// Joins each pixel to the one at (dx, dy) from it by the function that `choose` picks for their colours.
template <class Choose>
void addEdges(Model& model, const Picture& picture, int dx, int dy, Choose choose)
{
    for (int y = 0; y + dy < picture.height; ++y)
        for (int x = std::max(0, -dx); x < picture.width - std::max(0, dx); ++x)
            model.addFactor(choose(picture.at(x, y), picture.at(x + dx, y + dy)),
                            std::array{y * picture.width + x, (y + dy) * picture.width + x + dx}, "smoothness");
}

/// How far a value lies outside the range that the other picture takes within half a pixel of (x, y).
int distanceToInterval(int value, const Picture& other, int x, int y, int channel)
{
    const int middle = other.at(x, y)[channel];
    const int before = (middle + other.at(std::max(x - 1, 0), y)[channel]) / 2;
    const int after = (middle + other.at(std::min(x + 1, other.width - 1), y)[channel]) / 2;
    const auto [low, high] = std::minmax({before, middle, after});
    return std::max({0, value - high, low - value});
}

} // namespace

Model segmentationModel(const Picture& picture, const SegmentationSettings& settings)
{
    const std::vector<Colour> palette = findPalette(picture, settings.labels);
    Model model = withUnaries(picture, settings.labels, [&](int x, int y, Label label) {
        // In steps of 1/256, which files compress well.
        return std::round(std::sqrt(squaredDifference(picture.at(x, y), palette[label]))) / 256;
    });
    const auto connect = [&](int dx, int dy, double weight) {
        const int function = model.addFunction({{settings.labels, settings.labels}, PottsCosts{0, weight}});
        addEdges(model, picture, dx, dy, [function](const Colour&, const Colour&) { return function; });
    };
    connect(1, 0, settings.smoothness);
    connect(0, 1, settings.smoothness);
    if (settings.eightNeighbours)
        for (const int dx : {-1, 1})
            connect(dx, 1, settings.smoothness / std::sqrt(2.0));
    return model;
}

Model stereoModel(const Picture& left, const Picture& right, const StereoSettings& settings)
{
    if (left.width != right.width || left.height != right.height)
        throw InputError(fmt::format("the pictures differ in size: {} x {} and {} x {}", left.width, left.height,
                                     right.width, right.height));
    Model model = withUnaries(left, settings.labels, [&](int x, int y, Label disparity) {
        if (x < disparity)
            return settings.dataCap;
        double cost = 0;
        for (int channel = 0; channel < 3; ++channel)
            cost += std::min(distanceToInterval(left.at(x, y)[channel], right, x - disparity, y, channel),
                             distanceToInterval(right.at(x - disparity, y)[channel], left, x, y, channel));
        return std::min(cost, settings.dataCap);
    });
    const Shape shape{settings.labels, settings.labels};
    const int atEdges = model.addFunction({shape, TruncatedCosts{settings.smoothness, settings.jumpCap}});
    const int inFlats =
        model.addFunction({shape, TruncatedCosts{settings.smoothness * settings.flatFactor, settings.jumpCap}});
    const auto choose = [&](const Colour& a, const Colour& b) {
        return squaredDifference(a, b) < settings.flatBelow ? inFlats : atEdges;
    };
    addEdges(model, left, 1, 0, choose);
    addEdges(model, left, 0, 1, choose);
    return model;
}

} // namespace tightrope
