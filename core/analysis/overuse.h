#pragma once

#include "core/model/lp_point.h"

// What the LP gets away with. It sees "at most one of these" only pair by pair, so three nodes can each take half of
// the same thing. A wide linear constraint it does not see at all.
namespace tightrope
{

struct Overuse {
    struct User {
        int node;
        Label label;
        double weight;
    };

    /// Its position in the model's list; -1 for a clique of forbidden pairs, and for a linear function with a penalty.
    int constraint = 0;
    /// What its users share: a right point, or an all-different's number.
    int group = 0;
    /// The users' total weight, or the sum of a linear factor, and the limit that this breaks.
    double use = 0;
    double limit = 1;
    /// The linear factor, if it is one.
    int factor = -1;
    /// What the LP's bound rises by at least, with this one alone. Zero if that was not measured.
    double gain = 0;
    /// Heaviest first.
    std::vector<User> users = {};
};

/// In the model's constraints, and in cliques of its forbidden pairs. The most broken come first.
std::vector<Overuse> findOveruses(const Model& model, const LpPoint& point);

/// Such as "right point r215 is used 1.5 times".
std::string stateOveruse(const Model& model, const Overuse& overuse);

/// Such as "right point r215".
std::string nameOveruse(const Model& model, const Overuse& overuse);
/// Such as "right point r215 is used 1.5 times, by left points 3 (0.5), 17 (0.5) and 40 (0.5)".
std::string describeOveruse(const Model& model, const Overuse& overuse);

} // namespace tightrope
