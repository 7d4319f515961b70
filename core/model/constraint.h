#pragma once

#include "core/model/cost_function.h"

#include <string_view>

namespace tightrope
{

/// A rule that every allowed labeling obeys, in the form in which its author stated it. The model's factors forbid
/// all that it forbids, so code that only reads factors still solves the right problem.
struct Constraint {
    enum class Kind {
        /// No two variables take labels with the same number. A label with a negative number clashes with none.
        AllDifferent,
        /// At most one variable takes a label whose number is 1. All other numbers are 0.
        AtMostOne,
        /// The numbers of the chosen labels add up to between `atLeast` and `atMost`.
        Linear,
    };

    Kind kind = Kind::AllDifferent;
    std::vector<int> scope = {};
    /// For each variable of the scope, a number for each label. An all-different may have none at all, and then
    /// compares the labels themselves.
    std::vector<std::vector<double>> numbers = {};
    double atLeast = -forbidden;
    double atMost = forbidden;
    /// The factors in which it is written out, in ascending order. They may hold costs too, as a matching's do.
    std::vector<int> factors = {};

    /// Not for a linear one. Two variables may not take labels of the same group; -1 is no group.
    int groupOf(int position, Label label) const;
    /// Takes a label for each variable of the scope.
    bool allows(std::span<const Label> labels) const;

    /// For a linear one.
    CostFunction linearFunction() const;
    bool operator==(const Constraint&) const = default;
};

/// all_different, at_most_one or linear, as files and JSON have them.
std::string_view kindName(Constraint::Kind kind);
/// Throws InputError for an unknown name.
Constraint::Kind parseConstraintKind(std::string_view name);

} // namespace tightrope
