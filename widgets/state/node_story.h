#pragma once

#include "widgets/state/view_state.h"

namespace tightrope
{

/// What holds the node, whether it is part of a conflict, and why it is in A or B at the instant shown.
QString describeNode(const ViewState& state, int node);

} // namespace tightrope
