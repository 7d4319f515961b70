#pragma once

#include "widgets/state/view_state.h"

#include <QColor>

namespace tightrope
{

/// What the run knows of a node at one instant. The graph, the Solution panel and the inspector all go by this.
enum class Standing : char {
    Unknown,   ///< No LP has looked at it.
    Decided,   ///< In A.
    Mended,    ///< In A thanks to cycles: the LP without them leaves it in doubt.
    Bystander, ///< Searched, though the LP does not leave it in doubt.
    InDoubt,
};

/// Not before the first iteration has ended.
bool hasPartition(const Frame& frame);
/// At a run's end the nodes in doubt are those of its hard regions, which come from an ascent that has settled.
std::vector<Standing> standingsOf(const ViewState& state);
QColor colourOf(Standing standing);
/// Empty for Unknown.
QString standingName(Standing standing);

/// The fixings of the run, or of the document before there is one.
const std::vector<Fixing>& fixingsOf(const ViewState& state);
/// The conflict of an infeasible run, while its end is shown; else null.
const Conflict* shownConflict(const ViewState& state);

} // namespace tightrope
