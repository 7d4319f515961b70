#pragma once

#include "core/model/model.h"
#include <memory>

namespace tightrope
{

class Dual;

/// The ascent's step on one node: it takes costs in from the factors behind it, and hands shares on to those ahead.
struct NodeUpdate {
    struct Transfer {
        /// The factor's other nodes.
        std::vector<int> others;
        bool isInward = false;
        /// For each of the node's labels, the cost that has moved in that direction. Infinite for a forbidden label.
        std::vector<double> amounts = {};
    };

    int node = 0;
    bool isForward = true;
    /// Only those that have moved something.
    std::vector<Transfer> transfers = {};
    double bound = 0;
    double gain = 0;
};

/// A node of a search tree. Branches are reported depth first, each before its children.
struct Branch {
    enum class Outcome {
        Split,      ///< Into a branch for each label of `splitNode`.
        Solved,     ///< A labeling meets its bound, and is the best so far.
        Beaten,     ///< Its bound leaves no room below the best so far.
        Impossible, ///< It has no allowed labeling.
        HandedOver, ///< The tree is too large to show, and the usual search takes over.
    };

    /// The labels that it holds, from the root down.
    std::vector<std::pair<int, Label>> path;
    Outcome outcome = Outcome::Split;
    /// Both count the rest of the model at its bound.
    double bound = 0;
    double best = forbidden;
    int splitNode = -1;
    /// Each component of B has a tree of its own.
    int component = 0;
    /// The reparametrization that gives its bound.
    std::shared_ptr<const Dual> costs = {};
};

} // namespace tightrope
