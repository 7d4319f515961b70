#include "widgets/photographs.h"

#include "core/support/input_error.h"

#include <QImageReader>

namespace tightrope
{

QImage readPhotograph(const QString& path)
{
    constexpr int maxPixels = 4'000'000;
    QImageReader reader(path);
    if (1.0 * reader.size().width() * reader.size().height() > maxPixels)
        throw InputError(path.toStdString() + ": the picture has more than 4 million pixels; scale it down");
    QImage image = reader.read();
    if (image.isNull())
        throw InputError(path.isEmpty() ? "no picture is chosen" : (path + ": " + reader.errorString()).toStdString());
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
