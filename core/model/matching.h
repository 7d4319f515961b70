#pragma once

#include "core/model/model.h"

namespace tightrope
{

/// A graph matching problem: choose candidates so that no point is used twice.
struct Matching {
    struct Candidate {
        int left = 0;
        int right = 0;
        double cost = 0;
    };
    /// Paid when both candidates are chosen.
    struct Pair {
        int first = 0;
        int second = 0;
        double cost = 0;
    };

    int leftCount = 0;
    int rightCount = 0;
    std::vector<Candidate> candidates;
    std::vector<Pair> pairs;
    std::vector<Point> leftPositions;
    std::vector<Point> rightPositions = {};
};

/// One variable for each left point. Its labels are its candidates in order, named r0, r1, ... after their right
/// points, and then "unmatched". That no right point is used twice is an all-different constraint.
Model toModel(const Matching& matching);

/// That constraint, without its factors.
Constraint rightPointsDiffer(const RightPoints& points);

/// A labeling of a matching that obeys the fixings and uses no right point twice; nothing if there is none. It ignores
/// all costs. Search would take for ever to count that twenty points cannot share nineteen partners.
std::optional<Labeling> anyMatching(const Model& model, std::span<const Fixing> fixings);

} // namespace tightrope
