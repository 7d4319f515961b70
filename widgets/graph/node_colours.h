#pragma once

#include "widgets/graph/legend.h"
#include "widgets/state/standing.h"

#include <QColor>

namespace tightrope
{

/// The colour of each node under the state's colouring, and what the legend needs to explain it.
struct NodeColours {
    explicit NodeColours(const ViewState& state);

    void addTo(Legend& legend, const ViewState& state) const;

    std::vector<Standing> standings;
    std::vector<QRgb> colours;
    /// For a colouring by value: what it is, and the two ends of the ramp. All empty for the partition.
    QString title;
    QString low;
    QString high;
    /// Whether the nodes in doubt are drawn on top, and kept visible when zoomed out.
    bool marksHard = false;

private:
    void colourPartition(const ViewState& state);
    void colourMargins(const std::vector<Margin>& margins);
    void colourValues(const std::vector<double>& values, double lowest, double highest, bool skewed);
};

QStringList colouringNames();

} // namespace tightrope
