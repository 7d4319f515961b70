#pragma once

#include "core/model/model.h"

// The energy term by term, and weights on terms.
namespace tightrope
{

struct TermValue {
    std::string name;
    double value = 0;

    bool operator==(const TermValue&) const = default;
};

/// The model's terms in the order of their first factors, and for each factor its term's position among them.
struct TermIndex {
    explicit TermIndex(const Model& model);

    /// Throws InputError with the known names.
    int find(std::string_view name) const;

    std::vector<std::string> names;
    std::vector<int> ofFactors;
};

/// They add up to the labeling's total. A term that forbids it is infinite. Empty without a labeling.
std::vector<TermValue> termEnergies(const Model& model, std::span<const Label> labeling);

/// Throws InputError unless it is finite and not negative.
void checkTermWeight(const TermValue& weight);

/// The same for each, and for a term that is unknown or named twice.
void checkWeights(std::span<const TermValue> weights, const TermIndex& terms);

/// Multiplies each named term's costs. What a factor forbids stays forbidden, also under a weight of zero. The bound on
/// the total is left as it is. Throws InputError as checkWeights() does, and for costs that become too large.
void weighTerms(Model& model, std::span<const TermValue> weights);

} // namespace tightrope
