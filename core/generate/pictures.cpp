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

/// cost(x, y, label) is a pixel's own, and `pairwise` lies between neighbours.
template <class Cost>
Grid gridOf(const Picture& picture, int labels, Cost cost, CostFunction::Costs pairwise)
{
    std::vector<double> costs;
    costs.reserve(picture.pixels.size() * labels);
    for (int y = 0; y < picture.height; ++y)
        for (int x = 0; x < picture.width; ++x)
            for (Label label = 0; label < labels; ++label)
                costs.push_back(cost(x, y, label));
    return {{picture.height, picture.width}, {{labels}, std::move(costs)}, {{labels, labels}, std::move(pairwise)}};
}

/// weigh(a pixel's colour, its neighbour's, the distance between the two) is the weight of their edge.
template <class Weigh>
Model withEdges(Grid grid, const Picture& picture, bool hasDiagonals, Weigh weigh)
{
    std::vector<std::vector<int>> offsets{{0, 1}, {1, 0}, {1, -1}, {1, 1}};
    offsets.resize(hasDiagonals ? 4 : 2);
    for (const std::vector<int>& offset : offsets)
        grid.addEdgesBy(offset, [&, distance = std::sqrt(std::abs(offset[0]) + std::abs(offset[1]))](int from, int to) {
            return weigh(picture.pixels[from], picture.pixels[to], distance);
        });
    Model model;
    model.addGrid(std::move(grid), "data", "smoothness");
    return model;
}

/// How likely each colour is under the strokes of one label: a histogram, blurred so that few pixels are enough.
class ColourCounts
{
public:
    ColourCounts(const Picture& picture, std::span<const Label> strokes, Label label)
    {
        std::vector<int> counts(m_weights.size());
        for (std::size_t pixel = 0; pixel < strokes.size(); ++pixel)
            counts[binOf(picture.pixels[pixel])] += strokes[pixel] == label ? 1 : 0;
        const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
        for (int from = 0; from < sizeOf(counts); ++from)
            for (int to = 0; counts[from] > 0 && to < sizeOf(counts); ++to)
                if (const int squared = squaredDifference(placeOf(from), placeOf(to)); squared < 2 * bins)
                    m_weights[to] += counts[from] / total * std::exp(-squared / 2.0);
    }

    double costOf(const Colour& colour) const { return -std::log(m_weights[binOf(colour)]); }

private:
    static constexpr int bins = 16;
    /// What a colour gets that no stroke has met. It limits how much one pixel can count.
    static constexpr double leastWeight = 0.002;

    static int binOf(const Colour& own) { return (own[0] / bins * bins + own[1] / bins) * bins + own[2] / bins; }
    static Colour placeOf(int bin) { return {bin / bins / bins, bin / bins % bins, bin % bins}; }

    std::vector<double> m_weights = std::vector<double>(std::size_t{bins} * bins * bins, leastWeight);
};

double meanSquaredDifference(const Picture& picture)
{
    double total = 1;
    for (std::size_t pixel = 1; pixel < picture.pixels.size(); ++pixel)
        total += squaredDifference(picture.pixels[pixel - 1], picture.pixels[pixel]);
    return total / sizeOf(picture.pixels);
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
    const auto cost = [&](int x, int y, Label label) {
        // In steps of 1/256, which files compress well.
        return std::round(std::sqrt(squaredDifference(picture.at(x, y), palette[label]))) / 256;
    };
    return withEdges(gridOf(picture, settings.labels, cost, PottsCosts{0, 1}), picture, settings.eightNeighbours,
                     [&](const Colour&, const Colour&, double distance) { return settings.smoothness / distance; });
}

Model paintedModel(const Picture& picture, std::span<const Label> strokes)
{
    // Costs are whole tenths of a nat.
    constexpr double scale = 10;
    constexpr double borderPrice = 25;
    constexpr double leastBorderPrice = 1;
    const std::array counts{ColourCounts(picture, strokes, 0), ColourCounts(picture, strokes, 1)};
    const auto cost = [&](int x, int y, Label label) {
        const Label painted = strokes[static_cast<std::size_t>(y) * picture.width + x];
        return painted == 1 - label ? forbidden : std::round(scale * counts[label].costOf(picture.at(x, y)));
    };
    const double usualContrast = 2 * meanSquaredDifference(picture);
    return withEdges(gridOf(picture, 2, cost, PottsCosts{0, 1}), picture, true,
                     [&](const Colour& a, const Colour& b, double distance) {
                         const double likeness = std::exp(-squaredDifference(a, b) / usualContrast);
                         return std::round(scale * (leastBorderPrice + borderPrice * likeness) / distance);
                     });
}

Model restorationModel(const Picture& picture, const RestorationSettings& settings)
{
    const double step = 255.0 / (settings.labels - 1);
    const auto cost = [&](int x, int y, Label label) {
        const Colour& colour = picture.at(x, y);
        return std::pow((colour[0] + colour[1] + colour[2]) / 3.0 - step * label, 2);
    };
    const double weight = settings.smoothness * (settings.keepsEdges ? step : step * step);
    return withEdges(gridOf(picture, settings.labels, cost, TruncatedCosts{1, forbidden, !settings.keepsEdges}),
                     picture, false, [weight](const Colour&, const Colour&, double) { return weight; });
}

Model stereoModel(const Picture& left, const Picture& right, const StereoSettings& settings)
{
    if (left.width != right.width || left.height != right.height)
        throw InputError(fmt::format("the pictures differ in size: {} x {} and {} x {}", left.width, left.height,
                                     right.width, right.height));
    const auto costOf = [&](int x, int y, Label disparity) {
        if (x < disparity)
            return settings.dataCap;
        double cost = 0;
        for (int channel = 0; channel < 3; ++channel)
            cost += std::min(distanceToInterval(left.at(x, y)[channel], right, x - disparity, y, channel),
                             distanceToInterval(right.at(x - disparity, y)[channel], left, x, y, channel));
        return std::min(cost, settings.dataCap);
    };
    return withEdges(gridOf(left, settings.labels, costOf, TruncatedCosts{1, settings.jumpCap}), left, false,
                     [&](const Colour& a, const Colour& b, double) {
                         return settings.smoothness
                             * (squaredDifference(a, b) < settings.flatBelow ? settings.flatFactor : 1);
                     });
}

} // namespace tightrope
