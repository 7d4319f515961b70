#include "widgets/photographs.h"

#include "core/support/input_error.h"

#include <QImageReader>

namespace tightrope
{
namespace
{

QImage readWith(QImageReader& reader, const QString& path)
{
    QImage image = reader.read();
    if (image.isNull())
        throw InputError(path.isEmpty() ? "no picture is chosen" : (path + ": " + reader.errorString()).toStdString());
    return image;
}

} // namespace

QImage readPhotograph(const QString& path)
{
    constexpr int maxPixels = 4'000'000;
    QImageReader reader(path);
    if (1.0 * reader.size().width() * reader.size().height() > maxPixels)
        throw InputError(path.toStdString() + ": the picture has more than 4 million pixels; scale it down");
    return readWith(reader, path);
}

QImage readScaled(const QString& path, int longestSide)
{
    constexpr int leastSide = 21;
    QImageReader reader(path);
    reader.setAutoTransform(true);
    QImage image = readWith(reader, path).convertToFormat(QImage::Format_RGB32);
    if (std::max(image.width(), image.height()) > longestSide)
        image = image.scaled(longestSide, longestSide, Qt::KeepAspectRatio, Qt::SmoothTransformation);
    if (std::min(image.width(), image.height()) < leastSide)
        throw InputError(path.toStdString() + ": the picture needs more than 20 pixels each way, after scaling");
    return image;
}

Picture toPicture(const QImage& image)
{
    Picture picture{image.width(), image.height(), {}};
    for (int y = 0; y < image.height(); ++y)
        for (int x = 0; x < image.width(); ++x)
            picture.pixels.push_back({qRed(image.pixel(x, y)), qGreen(image.pixel(x, y)), qBlue(image.pixel(x, y))});
    return picture;
}

QImage photographOf(const Family& family, const Recipe& recipe)
{
    if (!family.makePhotograph)
        return {};
    const Picture picture = family.makePhotograph(family.completed(recipe));
    QImage image(picture.width, picture.height, QImage::Format_RGB32);
    for (int y = 0; y < image.height(); ++y)
        for (int x = 0; x < image.width(); ++x)
            image.setPixel(x, y, qRgb(picture.at(x, y)[0], picture.at(x, y)[1], picture.at(x, y)[2]));
    return image;
}

} // namespace tightrope
