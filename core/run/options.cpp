#include "core/run/options.h"

#include "core/run/backends.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

template <class Value>
OptionSpec bind(Value Options::*field, OptionSpec spec)
{
    spec.get = [field](const Options& options) { return static_cast<double>(options.*field); };
    spec.set = [field](Options& options, double value) { options.*field = static_cast<Value>(value); };
    return spec;
}

template <class Value>
OptionSpec choice(Value Options::*field, const char* name, const char* title, const char* help,
                  std::vector<OptionSpec::Choice> choices)
{
    return bind(field, {name, title, help, std::move(choices), {}, {}, {}});
}

template <class Value>
OptionSpec number(Value Options::*field, const char* name, const char* title, const char* help, OptionSpec::Range range)
{
    return bind(field, {name, title, help, {}, std::move(range), {}, {}});
}

OptionSpec backendChoice()
{
    OptionSpec spec{"exact", "Search with", "The combinatorial solver for B", {}, {}, {}, {}};
    for (const Backend& backend : backends())
        spec.choices.push_back({backend.name, backend.help});
    spec.get = [](const Options& options) {
        return static_cast<double>(&findBackend(options.exact) - backends().data());
    };
    spec.set = [](Options& options, double index) { options.exact = backends()[static_cast<std::size_t>(index)].name; };
    return spec;
}

} // namespace

const std::vector<OptionSpec>& optionSpecs()
{
    constexpr double unbounded = std::numeric_limits<double>::infinity();
    static const std::vector<OptionSpec> specs{
        choice(&Options::method, "method", "Method", "How to solve",
               {{"auto", "Dense-CombiLP with everything that makes it fast"},
                {"dclp", "Dense-CombiLP exactly as in the paper (Algorithm 2)"},
                {"clp", "CombiLP, whose A and B overlap (Theorem 1)"},
                {"clp-orig", "CombiLP without the post-processing"},
                {"popt", "Partial optimality, then search on the labels that are left"},
                {"primal", "Algorithm 1, on an exact LP solution; for small models"},
                {"direct", "The combinatorial solver on the whole model"},
                {"lp", "The dual bound and a rounded labeling, with no search"}}),
        backendChoice(),
        choice(&Options::tighten, "tighten", "Tighten", "Whether to add frustrated cycles to the LP where it is loose",
               {{"auto", "On for the method auto, off for the paper's methods"},
                {"on", "The paper's methods tighten each part of B before they search it, and lp the whole LP"},
                {"off", "No cycles"}}),
        number(&Options::timeLimit, "time-limit", "Time limit",
               "Stop after this many seconds, with the best labeling and bound", {0, unbounded, false, "s", "none"}),
        number(&Options::gap, "gap", "Stop at gap", "Stop once the energy is within this of the lower bound",
               {0, unbounded, false, "", "none"}),
        number(&Options::relativeGap, "relative-gap", "Relative gap",
               "Stop once the gap is at most this share of the energy's size, such as 0.01",
               {0, unbounded, false, "", "none"}),
        number(&Options::memoryLimit, "memory-limit", "Memory limit",
               "Stop before the process uses more megabytes than this", {0, 1e9, true, "MB", "80% of all"}),
        number(&Options::lpIterations, "lp-iterations", "LP iterations", "The most iterations of the dual ascent",
               {0, 1e9, true}),
        number(&Options::lambda, "lambda", "Lambda", "How much of its belief a node keeps in post-processing",
               {0, 1e6, false}),
        choice(&Options::boundary, "boundary", "dclp boundary",
               "What dclp does with the factors between A and B; auto always pushes",
               {{"keep", "Leaves their costs alone, as Algorithm 2 is written"},
                {"push", "Moves their min-marginals into B, which keeps B far smaller on dense models"}}),
        number(&Options::threads, "threads", "Threads", "With one thread, a run is reproducible",
               {0, 1024, true, "", "all cores"}),
        choice(&Options::kernels, "kernels", "Kernels", "The inner loops of message passing",
               {{"auto", "The best vector instructions of this processor"}, {"scalar", "Plain loops, for comparison"}}),
    };
    return specs;
}

const OptionSpec& optionSpec(std::string_view name)
{
    const auto& specs = optionSpecs();
    const auto found =
        std::find_if(specs.begin(), specs.end(), [&](const OptionSpec& spec) { return spec.name == name; });
    if (found == specs.end())
        throw InputError(fmt::format("there is no option --{}", name));
    return *found;
}

void OptionSpec::parse(Options& options, const std::string& text) const
{
    if (choices.empty()) {
        const auto value = parseNumber(text);
        if (!value || !(*value >= range.minimum && *value <= range.maximum)
            || (range.whole && *value != std::floor(*value)))
            throw InputError(fmt::format("--{} takes a {}number from {} {}, not '{}'", name,
                                         range.whole ? "whole " : "", range.minimum,
                                         std::isinf(range.maximum) ? "up" : fmt::format("to {}", range.maximum), text));
        set(options, *value);
        return;
    }
    std::string names;
    for (int index = 0; index < sizeOf(choices); ++index) {
        if (choices[index].name == text) {
            set(options, index);
            return;
        }
        names += (index > 0 ? ", " : "") + choices[index].name;
    }
    throw InputError(fmt::format("--{} takes one of {}, not '{}'", name, names, text));
}

std::string OptionSpec::format(const Options& options) const
{
    return choices.empty() ? fmt::format("{}", get(options)) : choices[static_cast<std::size_t>(get(options))].name;
}

} // namespace tightrope
