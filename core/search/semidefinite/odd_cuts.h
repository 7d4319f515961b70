#pragma once

#include "core/support/blas.h"
#include "core/support/random.h"

#include <array>

// Give each node with two labels a sign, and add one more sign that is always +1. An odd number of signs never add up
// to zero, so the square of their sum is at least one. In the matrix X of their products, that is linear: a triangle
// inequality for three signs, and a pentagonal or heptagonal one for five or seven (Deza and Laurent 1997).
namespace tightrope
{

struct SignCut {
    static constexpr int maxSize = 7;

    std::span<const int> members() const { return std::span(signs).first(size); }
    /// Sorts the members, and returns a number that is the same for the cut and its negative.
    std::uint64_t normalize();
    /// Its value is this plus the products of each two members, and must not be negative.
    float constant() const { return static_cast<float>(size - 1) / 2; }

    int size = 0;
    /// Twice the row of X, plus one for its negative.
    std::array<int, maxSize> signs = {};
    float multiplier = 0;
    /// Whether its value must be zero: the triangle of a forbidden pair with the constant sign.
    bool isEquation = false;
};

/// Appends the most violated cuts that are not there yet. Once triangles are nearly kept, it grows larger cuts from
/// the present ones. Returns the work.
double addViolatedCuts(const Matrix<float>& products, std::vector<SignCut>& cuts, Random& random, const Blas& blas);

} // namespace tightrope
