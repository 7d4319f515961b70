#pragma once

#include "core/generate/families.h"

#include <QImage>

namespace tightrope
{

/// Throws InputError.
QImage readPhotograph(const QString& path);
/// Upright, and no larger than this. Throws InputError, also for one that is too small to be shown as a picture.
QImage readScaled(const QString& path, int longestSide);
Picture toPicture(const QImage& image);
/// What a generated model was made from; null unless that is a picture.
QImage photographOf(const Family& family, const Recipe& recipe);

} // namespace tightrope
