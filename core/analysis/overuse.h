#pragma once

#include "core/model/lp_point.h"

// What the LP gets away with. It sees "at most one of these" only pair by pair, so three nodes can each take half of
// the same thing.
namespace tightrope
{

struct Overuse {
    struct User {
        int node;
        Label label;
        double weight;
    };

    /// Its position in the model's list, and what its users share: a right point, or an all-different's number.
    int constraint = 0;
    int group = 0;
    /// Above one.
    double use = 0;
    /// Heaviest first.
    std::vector<User> users = {};
};

/// In the model's all-different and at-most-one constraints, most used first.
std::vector<Overuse> findOveruses(const Model& model, const LpPoint& point);

/// Such as "right point r215".
std::string nameOveruse(const Model& model, const Overuse& overuse);
/// Such as "right point r215 is used 1.5 times, by left points 3 (0.5), 17 (0.5) and 40 (0.5)".
std::string describeOveruse(const Model& model, const Overuse& overuse);

} // namespace tightrope
