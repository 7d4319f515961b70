#pragma once

#include "widgets/state/view_state.h"

namespace tightrope
{

/// What holds the node, whether it is part of a conflict, and why it is in A or B at the instant shown.
QString describeNode(const ViewState& state, int node);

/// What a linear factor asks for, and what the labeling gives. Empty for any other factor, and for -1.
QString describeSum(const ViewState& state, int factor);
/// Such as "at most 20".
QString limitsText(double atLeast, double atMost);

} // namespace tightrope
