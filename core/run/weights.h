#pragma once

#include "core/io/model_file.h"
#include "core/model/terms.h"

// Weights on terms, as the user types them. All functions throw InputError.
namespace tightrope
{

using Weights = std::vector<TermValue>;

/// The weights to try for one term.
struct WeightList {
    std::string term;
    std::vector<double> weights;
};

/// TERM=W
TermValue parseWeight(std::string_view text);
/// TERM=A,B,C, where each may also be a range FROM:TO:STEP that includes its end.
WeightList parseWeightList(std::string_view text);

/// Every combination, with the last term running fastest. At most two terms may have several weights.
std::vector<Weights> combineWeights(std::vector<WeightList> lists);

/// In the form of parseWeight, which gives the very same number back.
std::string weightText(const TermValue& weight);

/// A file's bound on the total is in unweighted costs. So the entries that reach it are forbidden outright, and the
/// bound is dropped, with a warning if it still forbade anything.
void applyWeights(std::span<const TermValue> weights, ModelFile& file);

} // namespace tightrope
