#include "widgets/graph/picture_painter.h"
#include <QPaintEngine>
#include <cmath>

namespace tightrope
{
namespace
{

/// More would be a smear, and slow.
constexpr int maxSpecks = 20'000;
constexpr double minSpeckPixels = 3;

} // namespace

QImage composePicture(const ViewState& state, const NodeColours& colours)
{
    const Document& document = state.document();
    const int width = document.scene->gridWidth;
    const QImage own(reinterpret_cast<const uchar*>(colours.colours.data()), width, sizeOf(colours.colours) / width,
                     QImage::Format_ARGB32);
    const bool showsErrors = state.colouring() == Colouring::Errors;
    if (document.photograph.isNull() || (!showsErrors && state.question() != Question::Answer))
        return own.copy();

    // The photograph's own colours would pass for errors.
    QImage picture =
        (showsErrors ? document.photograph.convertToFormat(QImage::Format_Grayscale8) : document.photograph)
            .convertToFormat(QImage::Format_RGB32);
    QPainter painter(&picture);
    painter.setOpacity(showsErrors ? std::sqrt(state.overlay()) : state.overlay());
    painter.drawImage(0, 0, own);
    painter.end();
    return picture;
}

void paintCells(QPainter& painter, const Projection& projection, const QImage& cells)
{
    const QRectF seen(projection.toScene(projection.area.topLeft()), projection.toScene(projection.area.bottomRight()));
    const QRect source = seen.translated(0.5, 0.5).toAlignedRect() & cells.rect();
    if (source.isEmpty())
        return;
    // The viewers of PDF and SVG files would blur few large pixels.
    const bool isVector = painter.paintEngine()->type() != QPaintEngine::Raster;
    const int factor = isVector ? std::max(1, 1200 / std::max(source.width(), source.height())) : 1;
    const QRectF target = projection.toPixels(source.toRectF().translated(-0.5, -0.5));
    if (factor > 1)
        painter.drawImage(target, cells.copy(source).scaled(source.size() * factor));
    else
        painter.drawImage(target, cells, source);
}

void paintSpecks(QPainter& painter, const Projection& projection, const Scene& scene, const NodeColours& colours,
                 const Flags& held)
{
    const double least = minSpeckPixels * projection.enlargement;
    if (sizeOf(colours.standingOut) <= maxSpecks && projection.scale < least)
        for (const int node : colours.standingOut)
            painter.fillRect(squareAround(projection.toPixels(scene.positions[node]), least),
                             QColor(colours.colours[node]));
    if (const std::vector<int> nodes = flaggedIndices(held); sizeOf(nodes) <= maxSpecks)
        for (const int node : nodes)
            painter.fillRect(
                squareAround(projection.toPixels(scene.positions[node]), std::max(2.0, 0.5 * projection.scale)),
                Qt::black);
}

} // namespace tightrope
