#pragma once

#include "core/model/model.h"

// Linear functions in toulbar2's keywords, for the writers of WCSP and CFN.
namespace tightrope
{

/// A linear function with more entries is written as a keyword, if one fits. Every version of toulbar2 reads a table.
constexpr double maxTabledLinearEntries = 1 << 12;

/// A global cost function, with its parameters as each format has them.
struct KeywordText {
    std::string keyword;
    std::string wcspParameters;
    std::string cfnParameters;
};

/// One function, or one for each limit, that add up to a linear factor; none if no keyword can state it.
/// `penalty` is the text of its weighted penalty.
std::vector<KeywordText> linearKeywords(const Model& model, int factor, std::string_view penalty);

/// Whether two linear functions of this shape miss their limits by the same, or if they are hard, at the same
/// labelings. It sees through what linearKeywords() and the readers change, and need not see through more.
bool missAlike(const Shape& shape, const LinearCosts& first, const LinearCosts& second);

/// The same function, with its coefficients and limits negated.
LinearCosts negatedSum(LinearCosts costs);

/// A row for each variable, as a constraint has them.
std::vector<std::vector<double>> coefficientRows(const Shape& shape, std::span<const double> coefficients);

} // namespace tightrope
