#pragma once

#include <vector>

// The multipliers of the semidefinite relaxation. Let x be 1 for each choice, a label of a node, that a labeling takes,
// and 0 for the others. The energy is a quadratic function of x. Take from it some functions that are never negative on
// a labeling. If what is left is convex where each node's x add up to one, its minimum there is a lower bound.
namespace tightrope
{

struct Convexity {
    /// x times x' is never negative, and is zero for two choices that exclude each other, so there any sign will do.
    struct Product {
        int first;
        int second;
        double multiplier;
    };
    /// With s the sum of x over some choices, (s - level)(s - level - 1) is never negative, since s is a whole number.
    /// On three nodes with two labels, that is a triangle inequality.
    struct OddCut {
        std::vector<int> choices;
        int level;
        double multiplier;
    };

    /// The node and the label of each choice, in a certificate.
    std::vector<int> nodes = {};
    std::vector<int> labels = {};
    std::vector<Product> products = {};
    std::vector<OddCut> cuts = {};
    /// Sets of choices of which each labeling takes exactly one, beside those of a node.
    std::vector<std::vector<int>> groups = {};

    void append(Convexity more);
};

} // namespace tightrope
