#pragma once

#include "widgets/graph/projection.h"
#include "widgets/state/document.h"

#include <QPainter>

namespace tightrope
{

/// An arrow beside each edge along which costs have moved, with the amounts, and what the bound has gained. They keep
/// clear of the projection's node radius.
void paintUpdate(QPainter& painter, const Projection& projection, const Scene& scene, const NodeUpdate& update);

} // namespace tightrope
