#pragma once

#include "widgets/state/scene.h"

namespace tightrope
{

/// Beyond this many, nodes are drawn plainly, for speed.
constexpr int maxSmoothNodes = 4000;

/// Which part of a scene is shown, whatever the size of the view.
struct Viewport {
    /// From the scene's centre, in its units.
    QPointF offset;
    /// One shows the whole.
    double zoom = 1;
};

/// Maps between a scene and a rectangle of pixels.
struct Projection {
    /// `enlargement` is that of marks and type, as for a slide.
    Projection(const Scene& scene, const Viewport& viewport, const QRectF& area, double enlargement = 1);

    QPointF toPixels(QPointF point) const { return origin + scale * point; }
    QLineF toPixels(const QLineF& line) const { return {toPixels(line.p1()), toPixels(line.p2())}; }
    QPointF toScene(QPointF pixel) const { return (pixel - origin) / scale; }

    QRectF toPixels(const QRectF& box) const { return {toPixels(box.topLeft()), box.size() * scale}; }

    QRectF area;
    double enlargement;
    double scale;
    QPointF origin;
    double nodeRadius;
};

inline QRectF squareAround(QPointF centre, double side)
{
    return {centre.x() - side / 2, centre.y() - side / 2, side, side};
}

} // namespace tightrope
