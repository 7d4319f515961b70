#include "core/generate/families.h"
#include "core/support/random.h"
#include "core/support/ranges.h"

#include <algorithm>

namespace tightrope
{
namespace
{

constexpr int neighbourCount = 5;
constexpr double matchReward = 30;
constexpr double distortionCap = 6;
constexpr double spacing = 10;

double squaredDistance(Point a, Point b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

/// Both lists run along the body, so the nearest points are found near the same index.
std::vector<int> nearest(const std::vector<Point>& points, int around, Point to, int count)
{
    const int reach = 20 * count + static_cast<int>(3 * std::sqrt(points.size()));
    std::vector<int> indices(std::min(sizeOf(points), around + reach) - std::max(0, around - reach));
    std::iota(indices.begin(), indices.end(), std::max(0, around - reach));
    std::stable_sort(indices.begin(), indices.end(),
                     [&](int a, int b) { return squaredDistance(points[a], to) < squaredDistance(points[b], to); });
    indices.resize(std::min(count, sizeOf(indices)));
    return indices;
}

/// A body that tapers at both ends and bends gently, filled evenly.
std::vector<Point> makeAtlas(int count, double length, Random& random)
{
    std::vector<Point> points;
    for (int index = 0; index < count; ++index) {
        const double share = (index + 0.5) / count;
        const double along = 0.65 * share + 0.35 * std::acos(1 - 2 * share) / std::numbers::pi;
        const double width = length / 7 * std::pow(std::sin(std::numbers::pi * along), 0.45);
        const double across = std::fmod(index * std::numbers::phi, 1.0) - 0.5;
        const double bend = length / 16 * std::sin(2 * std::numbers::pi * along);
        points.push_back({tidy(along * length + random.normal(1)), tidy(bend + across * width + random.normal(1))});
    }
    return points;
}

} // namespace

Matching makeWorm(const Recipe& recipe)
{
    Random random(recipe.seed);
    const double length = spacing * std::sqrt(9.0 * recipe.size);
    Matching matching{recipe.size, recipe.size, {}, {}, makeAtlas(recipe.size, length, random)};
    const std::vector<Point>& atlas = matching.leftPositions;

    // Nuclei stray little from the atlas, except in a few crowded spots, which is where the LP will be loose.
    std::vector<Point> spots;
    for (const double share : {0.14, 0.47, 0.8})
        spots.push_back(atlas[static_cast<int>((share + random.uniform(-0.04, 0.04)) * recipe.size)]);
    std::vector<Point> seen;
    for (const Point point : atlas) {
        double stray = 0.17 * spacing;
        for (const Point spot : spots)
            stray += 0.8 * spacing * std::exp(-squaredDistance(point, spot) / (2 * std::pow(2.0 * spacing, 2)));
        seen.push_back({point.x + random.normal(stray), point.y + random.normal(stray)});
    }

    std::vector<int> firstCandidate{0};
    for (int left = 0; left < recipe.size; ++left) {
        for (const int right : nearest(seen, left, atlas[left], recipe.labels - 1))
            matching.candidates.push_back(
                {left, right, tidy(squaredDistance(atlas[left], seen[right]) / (spacing * spacing) - matchReward)});
        firstCandidate.push_back(sizeOf(matching.candidates));
    }

    std::vector<std::pair<int, int>> edges;
    for (int left = 0; left < recipe.size; ++left)
        for (const int other : nearest(atlas, left, atlas[left], neighbourCount + 1))
            if (other != left)
                edges.emplace_back(std::minmax(left, other));
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    for (const auto& [left, other] : edges) {
        for (int first = firstCandidate[left]; first < firstCandidate[left + 1]; ++first) {
            for (int second = firstCandidate[other]; second < firstCandidate[other + 1]; ++second) {
                const int from = matching.candidates[first].right;
                const int to = matching.candidates[second].right;
                const Point expected{seen[from].x + atlas[other].x - atlas[left].x,
                                     seen[from].y + atlas[other].y - atlas[left].y};
                if (from != to)
                    matching.pairs.push_back(
                        {first, second,
                         tidy(std::min(distortionCap, 6 * squaredDistance(expected, seen[to]) / (spacing * spacing)))});
            }
        }
    }
    for (const Point point : seen)
        matching.rightPositions.push_back({tidy(point.x), tidy(point.y)});
    return matching;
}

} // namespace tightrope
