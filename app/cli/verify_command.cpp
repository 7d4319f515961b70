#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/common/solve_arguments.h"
#include "core/verify/verify.h"

#include <array>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

struct VerifyRequest {
    ModelSource source;
    std::string run;
    Options options;
};

int run(Console& console, VerifyRequest& request)
{
    const SavedRun saved = readRun(request.run);
    if (!saved.readWarning.empty())
        console.warn(saved.readWarning);
    if (!request.source.values)
        request.source.values = saved.source.values;
    if (request.source.format.empty())
        request.source.format = saved.source.format;
    if (request.source.part.empty())
        request.source.part = saved.source.part;
    request.source.likelihoods = saved.source.likelihoods;
    request.source.weights = saved.source.weights;
    // The run holds its own fixings.
    console.mentionsEvidence = false;
    const LoadedModel loaded = console.load(request.source);
    const Verification report =
        verify(loaded.file.model, request.source.path, saved, request.options.timeLimit, console.interrupted);

    const auto outcome = static_cast<std::size_t>(report.outcome);
    const char* verdict = std::array{"accepted", "rejected", "incomplete"}.at(outcome);
    const bool isPartial = report.outcome == Verification::Outcome::Accepted && !report.unchecked.empty();
    const std::string exception = isPartial ? ", except for what is unchecked" : "";
    Console::Rows rows{
        {"verdict", verdict + exception}, {"reason", report.reason}, {"claim", statusName(saved.result.status)}};
    for (const std::string& line : report.checked)
        rows.emplace_back("checked", line);
    for (const std::string& line : report.trusted)
        rows.emplace_back("trusted", line);
    for (const std::string& line : report.unchecked)
        rows.emplace_back("unchecked", line);
    console.show(rows,
                 {{"verdict", verdict},
                  {"reason", report.reason},
                  {"status", statusName(saved.result.status)},
                  {"energy", jsonNumber(saved.result.energy)},
                  {"checked", report.checked},
                  {"checked_bound", jsonNumber(report.bound)},
                  {"trusted", report.trusted},
                  {"unchecked", report.unchecked}});
    return std::array{ExitDone, ExitFailure, ExitCutShort}.at(outcome);
}

} // namespace

Command verifyCommand(Console& console)
{
    const auto request = std::make_shared<VerifyRequest>();
    return {"verify", "Check the proof in a saved run",
            modelArguments(request->source)
                + Arguments{positional("RUN", "A file from solve --save-run", request->run),
                            {"--time-limit", "X", "Give up after this many seconds",
                             [&options = request->options](const std::string& text) {
                                 optionSpec("time-limit").parse(options, text);
                             }}},
            [&console, request] { return run(console, *request); }};
}

} // namespace tightrope
