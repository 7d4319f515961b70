#include "app/cli/truth_answer.h"

#include "core/io/text/table.h"
#include "core/study/accuracy.h"
#include "core/support/numbers.h"

#include <fmt/format.h>

namespace tightrope
{
namespace
{

constexpr int maxTermsShown = 12;

std::string energyText(double energy)
{
    return energy < forbidden ? formatEnergy(energy) : "forbidden";
}

std::string termsLine(std::span<const TermValue> energies)
{
    std::string text;
    for (const auto& [name, energy] : energies.first(std::min(maxTermsShown, sizeOf(energies))))
        text += fmt::format("{}{} {}", text.empty() ? "" : ", ", name, energyText(energy));
    return text + (sizeOf(energies) > maxTermsShown ? " ... (--json gives all)" : "");
}

/// The terms that are most against the truth come first.
std::string termsTable(const TruthComparison& comparison)
{
    if (comparison.terms.empty() || comparison.resultTerms.empty())
        return {};
    std::vector<int> order = indicesBelow(sizeOf(comparison.terms));
    std::ranges::stable_sort(order, std::greater<>(), [&](int term) { return comparison.lossOf(term); });
    order.resize(std::min(maxTermsShown, sizeOf(order)));
    Table table{"", "", {"term", "result", "truth", "truth - result", "tie at weight"}};
    for (const int term : order) {
        const auto factor = comparison.breakEven(term);
        const double loss = comparison.lossOf(term);
        table.rows.push_back({comparison.terms[term].name, energyText(comparison.resultTerms[term].value),
                              energyText(comparison.terms[term].value),
                              std::isfinite(loss) ? fmt::format("{:+.6g}", loss) : "-",
                              factor ? fmt::format("x {:.4g}", *factor) : "-"});
    }
    return renderTable(table, TableStyle::Text);
}

} // namespace

std::optional<CompletedTruth> prepareTruth(Console& console, const ModelSource& source, LoadedModel& loaded,
                                           Options& options)
{
    if (source.truth.empty())
        return std::nullopt;
    const Stopwatch watch;
    std::vector<std::string> notes;
    Truth truth = readTruth(source.truth, loaded.file.model, source.truthScale, notes);
    for (const std::string& note : notes)
        console.warn(loaded.file.warnings.emplace_back(note));
    Options half = options;
    half.timeLimit /= 2;
    CompletedTruth completed = completeTruth(loaded.file, std::move(truth), half, console.interrupted);
    options.timeLimit = std::max(0.0, options.timeLimit - watch.seconds());
    return completed;
}

Answer termsAnswer(const Model& model, const Labeling& labeling, const std::optional<CompletedTruth>& truth)
{
    const std::vector<TermValue> energies = termEnergies(model, labeling);
    Answer answer{{{"terms", energies.size() > 1 ? termsLine(energies) : ""}}, {{"terms", termsJson(energies)}}};
    if (!truth)
        return answer;

    constexpr int maxObstaclesShown = 5;
    const TruthComparison comparison = compareWithTruth(model, *truth, labeling);
    answer.json["truth"] = toJson(comparison);
    answer.rows.emplace_back("accuracy",
                             fmt::format("{}, {} of the {} variables that the truth labels",
                                         accuracyText(comparison.accuracy()), comparison.agree, comparison.known));
    std::string text = comparison.verdict + "\n" + comparison.reason + "\n";
    // The reason has named the first.
    for (int index = 1; index < std::min(maxObstaclesShown, sizeOf(comparison.obstacles)); ++index)
        text += "Also, " + comparison.obstacles[index] + ".\n";
    answer.rows.emplace_back("truth", text + (comparison.verdict == "agrees" ? "" : termsTable(comparison)));
    return answer;
}

} // namespace tightrope
