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
};

/// One variable for each left point. Its labels are its candidates in order, then "unmatched".
Model toModel(const Matching& matching);

} // namespace tightrope
