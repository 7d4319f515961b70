#pragma once

#include "widgets/state/document.h"

// The fine steps in words.

namespace tightrope
{

/// Such as "(0, 1.5)", and shortened if there are many labels.
QString amountsText(const NodeUpdate::Transfer& transfer);
QString describeUpdate(const Document& document, const NodeUpdate& update);

/// The label that it adds to its parent's.
QString branchName(const Document& document, const Branch& branch);
/// Why it was closed, in a few words. Empty for one that was split.
QString closingReason(const Branch& branch);
QString describeBranch(const Document& document, const Branch& branch);

} // namespace tightrope
