#include "core/run/truth_comparison.h"

#include "core/model/precision.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

/// Names the term that is most against the truth, and returns that in words.
std::string blameTerm(TruthComparison& comparison)
{
    const int worst = std::ranges::max(indicesBelow(sizeOf(comparison.terms)), {},
                                       [&](int index) { return comparison.lossOf(index); });
    comparison.term = comparison.terms[worst].name;
    return fmt::format("The term {} charges it most: {} more.", comparison.term,
                       formatEnergy(comparison.lossOf(worst)));
}

/// `loss` is what the completed truth costs more than the result.
void judgeForbidden(const CompletedTruth& completed, double loss, double tolerance, TruthComparison& comparison)
{
    comparison.verdict = "model";
    comparison.reason = fmt::format(
        "The model forbids the truth: {}{}.", completed.obstacles[0],
        completed.obstacleCount > 1 ? fmt::format(", and {} more obstacle(s)", completed.obstacleCount - 1) : "");
    if (completed.obstacleCount == sizeOf(completed.truth.missing) && loss > tolerance && loss < forbidden)
        comparison.reason +=
            fmt::format(" The rest of it costs {} more than the result. {}", formatEnergy(loss), blameTerm(comparison));
    for (const auto& [name, energy] : comparison.terms)
        if (energy == forbidden && comparison.term.empty())
            comparison.term = name;
}

void judgeAllowed(const CompletedTruth& completed, double loss, double tolerance, TruthComparison& comparison)
{
    const auto decide = [&comparison](const char* verdict, std::string reason) {
        comparison.verdict = verdict;
        comparison.reason = std::move(reason);
    };
    // How much better a completion might be than the one that was found.
    const double doubt = comparison.energy - completed.lowerBound;
    if (comparison.agree == comparison.known)
        decide("agrees", "The result has every label that the truth gives.");
    else if (loss < -tolerance)
        decide("search",
               loss == -forbidden ? "The search is to blame: the model allows the truth, and no labeling was found."
                                  : fmt::format("The search is to blame: the truth costs {} less than the result.",
                                                formatEnergy(-loss)));
    else if (loss <= tolerance && doubt <= tolerance)
        decide("tie", "The model cannot tell the truth from the result: both cost the same.");
    else if (loss - doubt > tolerance)
        decide("model",
               fmt::format("The model prefers a wrong answer: the truth costs {} more. {}", formatEnergy(loss),
                           blameTerm(comparison)));
    else
        decide("undecided", "A limit was reached before the best completion of the truth was known.");
}

} // namespace

std::optional<double> TruthComparison::breakEven(int index) const
{
    if (term.empty() || terms.size() != resultTerms.size())
        return std::nullopt;
    double loss = 0;
    for (int other = 0; other < sizeOf(terms); ++other)
        loss += lossOf(other);
    const double factor = 1 - loss / lossOf(index);
    return factor >= 0 && factor < forbidden ? std::optional(factor) : std::nullopt;
}

TruthComparison compareWithTruth(const Model& model, const CompletedTruth& completed, const Labeling& labeling)
{
    const Truth& truth = completed.truth;
    TruthComparison comparison{.known = truth.knownCount(), .obstacles = completed.obstacles};
    comparison.wrong = truth.wrongIn(model, labeling);
    comparison.agree = comparison.known - sizeOf(comparison.wrong);
    comparison.terms = termEnergies(model, completed.labeling);
    comparison.resultTerms = termEnergies(model, labeling);

    const auto totalOf = [&model](const Labeling& own) { return own.empty() ? Sum(forbidden) : model.total(own); };
    const Sum ofTruth = totalOf(completed.labeling);
    const Sum ofResult = totalOf(labeling);
    const double tolerance = ofResult.value() < forbidden ? Precision(model).tolerance(ofResult) : 0;
    if (completed.obstacleCount > 0) {
        judgeForbidden(completed, ofTruth - ofResult, tolerance, comparison);
    } else {
        comparison.energy = ofTruth.value();
        judgeAllowed(completed, ofTruth - ofResult, tolerance, comparison);
    }
    return comparison;
}

Json toJson(const TruthComparison& comparison)
{
    Json terms = termsJson(comparison.terms);
    for (int index = 0; index < sizeOf(terms); ++index)
        terms[index]["break_even"] = jsonNumber(comparison.breakEven(index).value_or(forbidden));
    return {{"energy", jsonNumber(comparison.energy)},
            {"terms", terms},
            {"known", comparison.known},
            {"agree", comparison.agree},
            {"accuracy", comparison.accuracy()},
            {"verdict", comparison.verdict},
            {"reason", comparison.reason},
            {"term", comparison.term.empty() ? Json() : Json(comparison.term)},
            {"obstacles", comparison.obstacles}};
}

TruthComparison comparisonFromJson(const Json& json)
{
    return {.known = std::max(1, countFrom(json.at("known"))),
            .agree = countFrom(json.at("agree")),
            .verdict = json.at("verdict"),
            .reason = json.at("reason"),
            .term = json.at("term").is_null() ? "" : json["term"],
            .energy = numberOr(json.at("energy"), forbidden)};
}

} // namespace tightrope
