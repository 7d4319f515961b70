#pragma once

#include "core/dual/storage/dual.h"

namespace tightrope
{

/// A dual's messages as plain lists in the model's terms, for saving and for warm starts.
struct Reparametrization {
    /// Each scope is sorted. `messages` has a value for each label of each node of each scope, in order.
    std::vector<int> scopeSizes = {};
    std::vector<int> scopeNodes = {};
    std::vector<double> messages = {};

    std::vector<int> cliqueSizes = {};
    std::vector<int> cliqueNodes = {};
    std::vector<int> cliqueLabels = {};
    std::vector<double> cliqueMessages = {};

    /// The model's linear factors that are not written out, each once.
    std::vector<int> linearFactors = {};
    std::vector<double> linearPrices = {};

    /// Labels that were found to be in no allowed labeling. Their messages are zero.
    std::vector<int> removedNodes = {};
    std::vector<int> removedLabels = {};

    /// For one on other scopes, cliques and linear factors.
    void append(const Reparametrization& more);
    /// By size, of the prices too.
    double largestMessage() const;
    /// Throws InputError unless the lists fit each other and the label counts, and all values are finite.
    void check(const std::vector<int>& labelCounts) const;
};

/// `room` is a list that is no longer needed. On a large model, fresh memory takes longer than filling it.
Reparametrization reparametrizationOf(const Dual& dual, std::vector<double> room = {});
/// For the same model with all its costs times `factor`.
Reparametrization scaled(Reparametrization saved, double factor);

/// Gives the dual the saved messages of every scope that it has too, and normalizes it. Removed labels stay
/// allowed, since other fixings may have removed them.
/// Huge messages cancel each other, and on the labels of an optimum their rounding errors could lift the bound past
/// it. Messages that were not made for this very problem must therefore be cut off at `largest`.
void startFrom(const Reparametrization& saved, Dual& dual, const Limits& limits, double largest = forbidden);

/// A safe value for `largest` under any energies.
constexpr double largestForeignMessage = 1e5;

} // namespace tightrope
