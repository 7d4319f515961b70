#include "widgets/graph/projection.h"

#include <algorithm>

namespace tightrope
{

Projection::Projection(const Scene& scene, const Viewport& viewport, const QRectF& area)
    : area(area)
{
    const double margin = scene.isPicture() ? 8 : 24;
    const double fit = std::min(std::max(area.width() - margin, 1.0) / scene.bounds.width(),
                                std::max(area.height() - margin, 1.0) / scene.bounds.height());
    scale = viewport.zoom * std::min(fit, 260 / scene.spacing);
    origin = area.center() - scale * (scene.bounds.center() + viewport.offset);
    nodeRadius = scene.isPicture() ? std::max(2.0, 0.6 * scale)
        : scene.isNetwork          ? std::clamp(0.16 * scene.spacing * scale, 2.8, 12.0)
                                   : std::clamp((scene.isDense() ? 0.42 : 0.3) * scene.spacing * scale,
                                       scene.positions.size() > maxSmoothNodes ? 1.2 : 2.8, 15.0);
}

} // namespace tightrope
