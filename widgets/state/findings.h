#pragma once

#include "widgets/state/view_state.h"
#include <QAbstractItemModel>
#include <memory>
#include <optional>

namespace tightrope
{

/// One reason why the LP leaves nodes open: a region, or in it an overused constraint or a frustrated cycle.
struct Finding {
    /// What to select to see it; nothing for a row that only folds others away.
    Selection selection;
    QString title;
    /// A region's share of the LP gap, or what a cycle closes alone.
    std::optional<double> gap = {};
    /// What the run has spent on searching a region's nodes.
    std::optional<double> seconds = {};
    bool isMended = false;
    std::vector<Finding> parts = {};
};

/// What to add to the LP.
struct Mend {
    /// Positions in the explanation's list.
    std::vector<int> cycles = {};
    bool addsConstraints = false;
    /// Also any further cycles that help.
    bool findsMore = false;
};

/// The regions by their share of the LP gap, each with its parts, and then whatever lies in none.
std::vector<Finding> findingsOf(const ViewState& state);

/// The regions in full, and the cycles in full, for export.
std::unique_ptr<QAbstractItemModel> regionsTable(const ViewState& state);
std::unique_ptr<QAbstractItemModel> cyclesTable(const ViewState& state);
QString millisecondsText(double seconds);
/// What the selected finding needs and has not got yet; nothing if there is no more to add.
std::optional<Mend> mendOfFinding(const ViewState& state);
/// Those of the finding that is selected.
std::vector<int> nodesOfFinding(const ViewState& state);

} // namespace tightrope
