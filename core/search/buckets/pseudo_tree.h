#pragma once

#include "core/search/buckets/mini_buckets.h"

namespace tightrope
{

/// The nodes as a forest in which every factor lies on one path from a root. Once a node's ancestors have labels, its
/// subtree is a problem of its own, which depends on only some of them: its *context*.
///
/// A subtree without a split bucket costs nothing in a JoinGraph, whatever its context, and is left out.
struct PseudoTree {
    struct Vertex {
        int node;
        /// An index into `vertices`; -1 for a root.
        int parent = -1;
        /// The smallest subtree first.
        std::vector<int> children = {};
        /// Whether it is worth remembering the subtree's cost by the labels of its context.
        bool isRemembered = false;
        std::vector<int> context = {};
    };

    /// No context that is remembered has more than `maxContexts` labelings.
    PseudoTree(const MiniBuckets& outline, std::span<const int> labelCounts, double maxContexts);

    /// The largest subtree first, so that a vertex comes after its ancestors.
    std::vector<Vertex> vertices;
    /// In the order of elimination.
    std::vector<int> leftOut;
};

} // namespace tightrope
