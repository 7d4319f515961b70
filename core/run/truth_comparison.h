#pragma once

#include "core/run/result_json.h"
#include "core/run/truth_completion.h"

// Tells a bad model from a bad search, by pricing the truth beside the result.
namespace tightrope
{

struct TruthComparison {
    /// Variables that the truth labels, and how many of them the result labels alike.
    int known = 0;
    int agree = 0;
    /// agrees, model, tie or search; or undecided, if a limit has left too little to tell.
    std::string verdict = {};
    std::string reason = {};
    /// With the verdict `model`, the term that is most against the truth, if any is.
    std::string term = {};
    /// Infinite if the truth is forbidden.
    double energy = forbidden;
    /// Of the completed truth, and of the result. Empty where there is no labeling.
    std::vector<TermValue> terms = {};
    std::vector<TermValue> resultTerms = {};
    std::vector<std::string> obstacles = {};
    /// The known variables on which the two differ.
    std::vector<int> wrong = {};

    double accuracy() const { return static_cast<double>(agree) / known; }
    /// What a term costs more in the truth than in the result.
    double lossOf(int index) const { return terms[index].value - resultTerms[index].value; }
    /// By what the term's weight would have to be multiplied for the two labelings to tie. Nothing if no weight does.
    std::optional<double> breakEven(int index) const;
};

/// `labeling` is empty if the run has found none.
TruthComparison compareWithTruth(const Model& model, const CompletedTruth& completed, const Labeling& labeling);

Json toJson(const TruthComparison& comparison);
/// Without the lists. Throws the JSON library's exceptions, or InputError.
TruthComparison comparisonFromJson(const Json& json);

} // namespace tightrope
