#pragma once

#include "core/model/model.h"

#include <QImage>
#include <functional>

namespace tightrope
{

/// A model that is to be built, not read.
struct ModelOrder {
    enum class Use { Plain, Painting, Restoring };

    QString name;
    /// Slow, and safe to call on any thread. Throws InputError.
    std::function<Model()> build;
    std::function<QImage()> photograph = {};
    Use use = Use::Plain;
};

} // namespace tightrope
