#include "app/cli/alternatives_answer.h"

#include "app/cli/heap.h"
#include "app/cli/solution_stream.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <fmt/core.h>

namespace tightrope
{

namespace
{

constexpr int maxRowsShown = 20;
constexpr int maxChangesShown = 8;

std::string describe(const Model& model, const Alternative& entry)
{
    std::string text = formatEnergy(entry.energy);
    if (!entry.changes.empty())
        text += fmt::format(" ({:+.6g}):", entry.excess);
    for (const auto& [variable, label] :
         std::span(entry.changes).first(std::min(maxChangesShown, sizeOf(entry.changes))))
        text += " " + model.fixingText({variable, label});
    if (sizeOf(entry.changes) > maxChangesShown)
        text += fmt::format(" and {} more", sizeOf(entry.changes) - maxChangesShown);
    return text + (entry.isProved ? "" : " (its place is not proved)");
}

void addList(const Model& model, const AlternativeList& list, Answer& answer)
{
    const auto proved = std::ranges::count_if(list.entries, &Alternative::isProved);
    answer.rows.emplace_back("solutions",
                             fmt::format("{}, {}", list.entries.size(),
                                         list.isComplete
                                             ? "all proved"
                                             : fmt::format("{} of them proved; the list is not complete", proved)));
    for (int rank = 0; rank < std::min(maxRowsShown, sizeOf(list.entries)); ++rank)
        answer.rows.emplace_back(fmt::format("  {}", rank + 1), describe(model, list.entries[rank]));
    if (sizeOf(list.entries) > maxRowsShown)
        answer.rows.emplace_back("  ...", "--json gives all");
    answer.json["solutions_complete"] = list.isComplete;
}

std::string describe(const Model& model, int variable, const Margin& margin)
{
    if (margin.lower == forbidden)
        return "no other label is allowed";
    const std::string with = margin.runnerUp < 0 ? "" : ", with " + model.fixingText({variable, margin.runnerUp});
    return margin.isProved()  ? fmt::format("{:.6g}{}", margin.lower, with)
        : margin.runnerUp < 0 ? fmt::format("at least {:.6g}", margin.lower)
                              : fmt::format("between {:.6g} and {:.6g}{}", margin.lower, margin.upper, with);
}

void addMargins(const Model& model, const std::vector<Margin>& margins, Answer& answer)
{
    Json values = Json::array();
    Json areProved = Json::array();
    Json runnersUp = Json::array();
    for (const Margin& margin : margins) {
        values.push_back(jsonNumber(margin.lower));
        areProved.push_back(margin.isProved());
        runnersUp.push_back(margin.runnerUp < 0 ? Json() : Json(margin.runnerUp));
    }
    const bool hasLabeling = sizeOf(margins) == model.variableCount();
    answer.json["margins"] = hasLabeling ? std::move(values) : Json();
    answer.json["margins_proved"] = hasLabeling ? std::move(areProved) : Json();
    answer.json["runners_up"] = hasLabeling ? std::move(runnersUp) : Json();
    if (margins.empty())
        return;
    const auto proved = std::ranges::count_if(margins, &Margin::isProved);
    const auto tied = std::ranges::count(margins, 0.0, &Margin::upper);
    answer.rows.emplace_back("margins",
                             fmt::format("{} of {} proved{}; the smallest:", proved, margins.size(),
                                         tied > 0 ? fmt::format("; the optimum is tied at {} variable(s)", tied)
                                             : proved == sizeOf(margins) ? "; the optimum is unique"
                                                                         : ""));
    std::vector<int> order = indicesBelow(sizeOf(margins));
    std::ranges::stable_sort(order, {}, [&](int variable) { return margins[variable].upper; });
    for (const int variable : std::span(order).first(std::min(maxRowsShown / 2, sizeOf(order))))
        answer.rows.emplace_back("  " + model.variableName(variable), describe(model, variable, margins[variable]));
}

} // namespace

Status showWithAlternatives(Console& console, const Model& model, Options options, const Result& result,
                            const AlternativesWanted& wanted, Answer answer)
{
    if (!wanted.list.asksAnything() && !wanted.margins) {
        console.show(answer.rows, answer.json);
        return result.status;
    }
    std::optional<HeapCeiling> ceiling(options.memoryLimit);
    const Stopwatch watch;
    const double seconds = options.timeLimit - result.dualSeconds - result.exactSeconds;
    const SolvedModel solved{model, options, result, console.interrupted};
    const Limits limits(console.interrupted, seconds);
    Status status = result.status;
    AlternativeList list;
    const auto note = [&](Status own, const std::vector<std::string>& warnings) {
        status = wasCutShort(status) ? status : own;
        for (const std::string& warning : warnings) {
            console.warn(warning);
            answer.json["warnings"].push_back(warning);
        }
    };
    const auto showProgress = [&](const char* what, long proved) {
        if (console.isProgressDue())
            console.showProgress(fmt::format("{:.1f} s  {} {} proved", watch.seconds(), proved, what));
    };
    if (wanted.list.asksAnything()) {
        options.timeLimit = std::max(0.0, seconds);
        list = findAlternatives(solved, wanted.list, [&](const AlternativeList& news) {
            showProgress("labelings", std::ranges::count_if(news.entries, &Alternative::isProved));
        });
        addList(model, list, answer);
        note(list.status, list.warnings);
    }
    if (wanted.margins) {
        options.timeLimit = std::max(0.0, seconds - watch.seconds());
        const Margins margins = findMargins(solved, {}, [&](const Margins& news) {
            showProgress("margins", std::ranges::count_if(news.ofVariables, &Margin::isProved));
        });
        addMargins(model, margins.ofVariables, answer);
        note(margins.status, margins.warnings);
    }
    ceiling.reset();
    // The list goes first, since a limit may yet cut it short, and the other fields then say so.
    const bool streams = console.printsJson() && wanted.list.asksAnything();
    if (streams) {
        const TextSink print = [](std::string_view text) { std::fwrite(text.data(), 1, text.size(), stdout); };
        console.clearProgress();
        print(R"({"solutions":)");
        if (const int written = writeSolutions(result.labeling, list, limits, print); written < sizeOf(list.entries)) {
            answer.json["solutions_complete"] = false;
            note(statusAt(limits.reason()), {describeCutList(written, list)});
        }
    }
    answer.json["seconds"]["alternatives"] = watch.seconds();
    answer.json["seconds"]["total"] = answer.json["seconds"]["total"].get<double>() + watch.seconds();
    answer.json["status"] = answer.rows[0].second = statusName(status);
    if (status != result.status)
        answer.rows[0].second += " (the optimum itself is proved)";
    answer.rows.emplace_back("these took", fmt::format("{:.3f} seconds more", watch.seconds()));
    if (streams)
        fmt::print(",{}\n", jsonText(answer.json).substr(1));
    else
        console.show(answer.rows, answer.json);
    return status;
}

} // namespace tightrope
