#include "widgets/film/palette.h"

#include <algorithm>

namespace tightrope
{

namespace
{

/// A GIF has 256, and one marks the pixels that have not changed.
constexpr std::size_t maxColours = 255;

std::span<const QRgb> pixelsOf(const QImage& picture)
{
    return {reinterpret_cast<const QRgb*>(picture.constBits()),
            static_cast<std::size_t>(picture.sizeInBytes()) / sizeof(QRgb)};
}

int squaredDistance(QRgb first, QRgb second)
{
    const auto squared = [](int value) { return value * value; };
    return squared(qRed(first) - qRed(second)) + squared(qGreen(first) - qGreen(second))
        + squared(qBlue(first) - qBlue(second));
}

} // namespace

// Each next colour is the one that those before serve worst.
Palette::Palette(std::span<const QImage> samples)
{
    struct Candidate {
        QRgb colour;
        double weight;
        int distance = 3 * 256 * 256;
    };
    QHash<QRgb, int> counts;
    for (const QImage& sample : samples)
        for (const QRgb pixel : pixelsOf(sample))
            ++counts[pixel];
    std::vector<Candidate> candidates;
    for (auto entry = counts.cbegin(); entry != counts.cend(); ++entry)
        candidates.push_back({entry.key(), static_cast<double>(entry.value())});
    // A hash's order changes from run to run.
    std::ranges::sort(candidates, {}, &Candidate::colour);
    while (m_colours.size() < std::min(maxColours, candidates.size())) {
        m_colours.push_back(
            std::ranges::max(candidates, {}, [](const Candidate& own) { return own.weight * own.distance; }).colour);
        for (Candidate& candidate : candidates)
            candidate.distance = std::min(candidate.distance, squaredDistance(candidate.colour, m_colours.back()));
    }
}

std::vector<std::uint8_t> Palette::indicesOf(const QImage& picture)
{
    std::vector<std::uint8_t> indices;
    for (const QRgb pixel : pixelsOf(picture)) {
        auto known = m_nearest.find(pixel);
        if (known == m_nearest.end()) {
            const auto nearest = std::ranges::min_element(
                m_colours, {}, [pixel](QRgb colour) { return squaredDistance(colour, pixel); });
            known = m_nearest.insert(pixel, static_cast<std::uint8_t>(nearest - m_colours.begin()));
        }
        indices.push_back(*known);
    }
    return indices;
}

} // namespace tightrope
