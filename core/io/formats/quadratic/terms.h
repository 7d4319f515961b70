#pragma once

#include "core/io/text/tokenizer.h"
#include "core/model/model.h"

#include <map>

namespace tightrope
{

/// So that no sum passes for forbidden.
constexpr double largestWeight = 1e20;

/// The lines "i j weight" of a file. Those on one pair add up, in either order.
struct Terms {
    struct Layout {
        /// The numbers that the variables may have in the file.
        int first;
        int last;
        /// As the header says; -1 if there is none.
        int lines;
        bool mayLackWeight = false;
    };

    /// Reads to the file's end. Throws InputError.
    Terms(Tokenizer& text, const Layout& layout);

    /// By the two variables, counted from 0, the lower first.
    std::map<std::pair<int, int>, double> weights;
    /// The lines whose two variables an earlier line has had.
    int repeats = 0;
    long firstRepeatedLine = 0;
};

/// What a weight of 1 costs.
struct TermCosts {
    /// For i and i, by label.
    std::array<double, 2> single;
    /// For the labels 00, 01, 10 and 11.
    std::array<double, 4> pair;
};

/// `numbers` are those of the model's variables in the terms, sorted.
Model modelOf(const Terms& terms, const std::vector<int>& numbers, const TermCosts& costs);

} // namespace tightrope
