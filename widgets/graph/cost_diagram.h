#pragma once

#include "widgets/graph/projection.h"
#include "widgets/state/view_state.h"

namespace tightrope
{

/// What the textbook's picture of a few nodes shows: a box for each node with a dot for each label, and a bundle of
/// lines for each edge. The costs are those of the state's instant, or the model's own before there are any.
struct CostDiagram {
    struct Dot {
        Label label;
        QPointF centre;
        double cost;
        bool isMinimal;
        /// By the best labeling so far, or by the alternative that is shown.
        bool isChosen;
        /// By the branch of this instant. It has no lines.
        bool isRuledOut;
    };
    struct Box {
        int node;
        /// The best labels, in their order, if there is no room for all.
        std::vector<Dot> dots;
        bool hasAllLabels;
    };
    struct Line {
        QLineF ends;
        double cost;
        bool isMinimal;
        bool isChosen;
        /// In the LP's point, where that is fractional and shown.
        double weight = 0;
    };
    struct Bundle {
        /// Sorted.
        std::vector<int> scope;
        std::vector<Line> lines;
    };

    /// Nothing if the nodes in view are too many or too close, or while a cycle or an overuse is shown, which have
    /// marks of their own.
    static std::optional<CostDiagram> of(const ViewState& state, const Projection& projection);
    /// The same without the bundles, which take most of the time.
    static std::optional<CostDiagram> boxesOf(const ViewState& state, const Projection& projection);

    bool isReparametrized = false;
    double dotRadius = 0;
    /// From a node's place to the far end of the longest box.
    double reach = 0;
    std::vector<Box> boxes = {};
    std::vector<Bundle> bundles = {};
};

} // namespace tightrope
