#include "app/common/solve_arguments.h"

#include <algorithm>

namespace tightrope
{

Arguments readingArguments(ModelSource& source)
{
    return {{"--values", "weights|logs|energies",
             "What the entries of a UAI or LG file are (default: weights for .uai, logs for .LG)",
             [&source](const std::string& text) { source.values = parseValues(text); }}};
}

Arguments modelArguments(ModelSource& source)
{
    return Arguments{{"MODEL", "FILE", "The model file", [&source](const std::string& text) { source.path = text; },
                      Argument::Count::Required}}
    + readingArguments(source);
}

Arguments fixingArguments(ModelSource& source)
{
    return {{"--evidence", "FILE", "Fix the variables that this UAI evidence file observes",
             [&source](const std::string& text) { source.evidence = text; }},
            {"--fix", "VAR=LABEL",
             "Fix a variable, by names or numbers, or forbid a label with VAR!=LABEL; may be repeated",
             [&source](const std::string& text) { source.fixings.push_back(text); }, Argument::Count::Any}};
}

Arguments optionArguments(Options& options, const std::vector<std::string>& except)
{
    Arguments arguments;
    for (const OptionSpec& spec : optionSpecs()) {
        if (std::find(except.begin(), except.end(), spec.name) != except.end())
            continue;
        std::string help = spec.help
            + " (default: " + (spec.range.defaultMeaning.empty() ? spec.format({}) : spec.range.defaultMeaning) + ")";
        for (const auto& choice : spec.choices)
            help += "\n  " + choice.name + ": " + choice.help;
        const char* value = !spec.choices.empty() ? "NAME" : spec.range.whole ? "N" : "X";
        arguments.push_back(
            {"--" + spec.name, value, help, [&spec, &options](const std::string& text) { spec.parse(options, text); }});
    }
    return arguments;
}

} // namespace tightrope
