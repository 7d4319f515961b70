#pragma once

#include "widgets/graph/legend.h"
#include "widgets/state/tally.h"

#include <QColor>

namespace tightrope
{

/// The colour of each node under the state's colouring, and its legend.
struct NodeColours {
    explicit NodeColours(const ViewState& state);

    std::vector<QRgb> colours;
    /// Those that are drawn on top, and kept visible when zoomed out.
    std::vector<int> standingOut;

    Legend legend;

private:
    void colourPartition(const ViewState& state);
    void colourGap(const ViewState& state);
    void colourLabels(const ViewState& state);
    void colourGreys(const Labeling& labeling, int labels);
    void colourSegments(const ViewState& state);
    void colourErrors(const ViewState& state);
    void colourMargins(const ViewState& state);
    void colourValues(const QString& title, const std::vector<double>& values, double lowest, double highest,
                      bool skewed);
    void addKey(const QColor& colour, const QString& text, int count);
};

QStringList colouringNames();

} // namespace tightrope
