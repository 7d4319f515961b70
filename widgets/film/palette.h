#pragma once

#include <QHash>
#include <QImage>
#include <span>
#include <vector>

namespace tightrope
{

/// At most 255 colours for a whole film. Flat colours stay exact, and a rare one that is far from all others is kept.
class Palette
{
public:
    /// The pictures are RGB32.
    explicit Palette(std::span<const QImage> samples);

    const std::vector<QRgb>& colours() const { return m_colours; }
    /// Each pixel's nearest colour, row by row.
    std::vector<std::uint8_t> indicesOf(const QImage& picture);

private:
    std::vector<QRgb> m_colours;
    QHash<QRgb, std::uint8_t> m_nearest;
};

} // namespace tightrope
