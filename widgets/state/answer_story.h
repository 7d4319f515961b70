#pragma once

#include "widgets/state/view_state.h"

// The answer in words: against the truth, after a what-if, and beside further labelings. Those who use a Bayesian
// network think in probabilities, so for them a difference of energies is a ratio.

namespace tightrope
{

/// Whichever is newest: the alternative that is chosen, the what-if, the truth's verdict, or the labeling itself.
QString describeAnswer(const ViewState& state);
/// What the last fixing or observation has changed; empty for any other run.
QString describeWhatIf(const Document& document, const Run& run);
QString describeSweep(const std::optional<Sweep>& sweep);
/// Such as "energy 12", or for a network "joint probability 0.03".
QString priceText(const Document& document, double energy);
/// For a cell: what a labeling costs more, or for a network how many times less likely it is.
QString extraText(const Document& document, double extra);
/// In a Bayesian network, the probability of each node's state given its parents'. Empty for any other model.
std::vector<double> stateProbabilities(const Document& document, const Labeling& labeling);

/// Such as "A: 0 → 2, D: 1 → 0", for the first few.
QString changesText(const Document& document, const Run& run, const Alternative& alternative);

QString describeList(const Run& run);

/// For a cell: the margin, or the bound that is known so far.
QString marginText(const Document& document, const Margin& margin);
/// Empty unless the end of an optimal run is shown.
QString describeRunnerUp(const ViewState& state, int node);

} // namespace tightrope
