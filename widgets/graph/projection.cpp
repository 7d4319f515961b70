#include "widgets/graph/projection.h"

#include <algorithm>

namespace tightrope
{

Projection::Projection(const Scene& scene, const Viewport& viewport, const QRectF& area, double enlargement)
    : area(area)
    , enlargement(enlargement)
{
    const double margin = (scene.isPicture() ? 8 : 24) * enlargement;
    const double fit = std::min(std::max(area.width() - margin, 1.0) / scene.bounds.width(),
                                std::max(area.height() - margin, 1.0) / scene.bounds.height());
    scale = viewport.zoom * std::min(fit, 260 * enlargement / scene.spacing);
    origin = area.center() - scale * (scene.bounds.center() + viewport.offset);
    const double room = scene.spacing * scale;
    const double least = (scene.positions.size() > maxSmoothNodes ? 1.2 : 2.8) * enlargement;
    if (scene.isPicture() || scene.matrix)
        nodeRadius = std::max(2.0, 0.6 * scale);
    else if (scene.board)
        nodeRadius = 0.36 * scale;
    else if (scene.isNetwork)
        nodeRadius = std::clamp(0.16 * room, least, 12 * enlargement);
    else
        nodeRadius = std::clamp((scene.isDense() ? 0.42 : 0.3) * room, least, 15 * enlargement);
}

} // namespace tightrope
