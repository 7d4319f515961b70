#pragma once

#include "widgets/graph/graph_view.h"
#include "widgets/panels/search_tree.h"
#include "widgets/plots/bounds_plot.h"

namespace tightrope
{

/// A finished run as a row of pictures, each with its narration. It has views of its own, so the window stays in use.
class Film
{
public:
    /// With the colouring, the selected node and the zoom that are shown.
    Film(const ViewState& shown, const Viewport& viewport, bool withBounds);

    /// For how long each picture is shown. A long run is thinned out, its ascent first.
    std::vector<int> milliseconds() const;
    QImage draw(int picture);

private:
    ViewState m_state;
    ViewState m_nonePinned;
    GraphView m_graph{m_state};
    std::optional<BoundsPlot> m_bounds;
    /// If the run has branches.
    std::optional<SearchTree> m_tree;
    /// Of the trace, for each picture.
    std::vector<int> m_frames;
};

} // namespace tightrope
