#include "core/run/options.h"

#include "core/run/backends.h"
#include "core/search/portfolio/techniques.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <sstream>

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

/// What `--without` can turn off beside the techniques of the portfolio.
struct Switch {
    const char* name;
    const char* help;
    bool Shortcuts::*shortcut;
    bool SearchSettings::*setting = nullptr;
};

constexpr std::array<Switch, 14> switches{{
    {"prune", "Dropping the labels that the gap rules out", &Shortcuts::prune},
    {"focus", "Extra sweeps where the labeling is in doubt", &Shortcuts::focus},
    {"repair", "Searching again where A and B clash", &Shortcuts::repair},
    {"push", "Moving the boundary's costs into B", &Shortcuts::pushBoundary},
    {"follow-ties", "Growing B along the smallest margins", &Shortcuts::followTies},
    {"interleave", "Turns of ascent and search", &Shortcuts::interleave},
    {"momentum", "Messages that overshoot", &Shortcuts::momentum},
    {"single-precision", "Rough iterations on pictures", &Shortcuts::roughIterations},
    {"elimination", "Eliminating the narrow parts that branching leaves", nullptr, &SearchSettings::eliminate},
    {"dominance", "Dropping labels that another can always replace", nullptr, &SearchSettings::dominance},
    {"contraction", "Merging nodes whose label follows from a neighbour's", nullptr, &SearchSettings::contract},
    {"best-first", "Breaking dives off to go on from the least bound", nullptr, &SearchSettings::bestFirst},
    {"smoothing", "Soft minima that get a picture's ascent past a stall", &Shortcuts::smoothing},
    {"flow", "Minimum cuts, for two labels, convex costs and moves on pictures", &Shortcuts::flow,
     &SearchSettings::flow},
}};

OptionSpec withoutList()
{
    OptionSpec spec{"without", "Without", "Techniques to turn off, such as cycles,buckets. The answer stays exact",
                    {},        {},        {},
                    {},        true};
    for (const TechniqueKind& kind : techniqueKinds())
        spec.choices.push_back({kind.name, kind.help});
    for (const Switch& own : switches)
        spec.choices.push_back({own.name, own.help});
    spec.get = [choices = spec.choices](const Options& options) {
        double bits = 0;
        for (int index = 0; index < sizeOf(choices); ++index)
            bits += options.search.without.contains(choices[index].name) ? std::exp2(index) : 0;
        return bits;
    };
    spec.set = [choices = spec.choices](Options& options, double bits) {
        options.search.without.clear();
        for (int index = 0; index < sizeOf(choices); ++index)
            if ((static_cast<long>(bits) >> index & 1) != 0)
                options.search.without.insert(choices[index].name);
    };
    return spec;
}

} // namespace

Options applyWithout(Options options)
{
    options.shortcuts.addCliques = options.shortcuts.addCliques && !options.search.without.contains("constraints");
    for (const Switch& own : switches) {
        if (own.shortcut && options.search.without.contains(own.name))
            options.shortcuts.*own.shortcut = false;
        if (own.setting && options.search.without.contains(own.name))
            options.search.*own.setting = false;
    }
    return options;
}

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
        withoutList(),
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
    const auto indexOf = [this](const std::string& word) {
        if (const auto found = std::ranges::find(choices, word, &Choice::name); found != choices.end())
            return static_cast<int>(found - choices.begin());
        std::string names;
        for (const Choice& choice : choices)
            names += (names.empty() ? "" : ", ") + choice.name;
        throw InputError(fmt::format("--{} takes {} of {}, not '{}'", name, isList ? "any" : "one", names, word));
    };
    if (!isList)
        return set(options, indexOf(text));
    std::string words = text == "none" ? "" : text;
    std::ranges::replace(words, ',', ' ');
    std::istringstream list(words);
    long bits = 0;
    for (std::string word; list >> word;)
        bits |= 1L << indexOf(word);
    set(options, static_cast<double>(bits));
}

std::string OptionSpec::format(const Options& options) const
{
    if (!isList)
        return choices.empty() ? fmt::format("{}", get(options)) : choices[static_cast<std::size_t>(get(options))].name;
    std::string names;
    for (int index = 0; index < sizeOf(choices); ++index)
        if ((static_cast<long>(get(options)) >> index & 1) != 0)
            names += (names.empty() ? "" : ",") + choices[index].name;
    return names.empty() ? "none" : names;
}

} // namespace tightrope
