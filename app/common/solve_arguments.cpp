#include "app/common/solve_arguments.h"

#include "core/study/batch.h"

#include <algorithm>

namespace tightrope
{

namespace
{

Argument sourceOption(ModelSource& source, const std::string& name, std::string value, std::string help,
                      Argument::Count count = Argument::Count::Optional)
{
    return {"--" + name, std::move(value), std::move(help),
            [&source, name](const std::string& text) { source.set(name, text); }, count};
}

std::string formatHelp()
{
    std::string help = "The model's format, whatever its ending";
    for (const Format& format : formats())
        if (format.read)
            help += "\n  " + format.key + ": " + format.name;
    return help;
}

} // namespace

Arguments readingArguments(ModelSource& source)
{
    return {
        sourceOption(
            source, "values", "weights|logs|energies",
            "What the entries of a UAI, LG or OpenGM file are (default: weights, logs and energies, in that order)"),
        sourceOption(source, "format", "NAME", formatHelp()),
        sourceOption(source, "part", "NAME",
                     "Which group of an HDF5 file, or which pair I,J of a multi-graph matching; also as FILE:NAME")};
}

Arguments modelArguments(ModelSource& source)
{
    return Arguments{{"MODEL", "FILE", "The model file", [&source](const std::string& text) { source.setPath(text); },
                      Argument::Count::Required}}
    + readingArguments(source);
}

Arguments fixingArguments(ModelSource& source)
{
    return {sourceOption(source, "evidence", "FILE", "Fix the variables that this UAI evidence file observes"),
            sourceOption(source, "sample", "N", "Which sample of that file, from 1, if it has several"),
            sourceOption(source, "fix", "VAR=LABEL",
                         "Fix a variable, by names or numbers. VAR=A,B,C allows several labels, and VAR!=LABEL forbids "
                         "one; may be repeated",
                         Argument::Count::Any),
            flag("--complete", "In a graph matching, leave no left point unmatched", source.complete)};
}

Arguments likelihoodArguments(ModelSource& source)
{
    return {{"--likelihood", "VAR=W1,W2,...",
             "Soft evidence: a weight for each label, whose -ln is added to its cost; may be repeated",
             [&source](const std::string& text) { source.likelihoods.push_back(text); }, Argument::Count::Any}};
}

Arguments weightArguments(ModelSource& source)
{
    return {sourceOption(source, "weight", "TERM=W",
                         "Multiply a term's costs; what is forbidden stays so. May be repeated", Argument::Count::Any)};
}

Arguments truthArguments(ModelSource& source, bool isForDataset)
{
    return {sourceOption(
                source, "truth", isForDataset ? "PATH" : "FILE",
                std::string("Compare with a labeling, a table of left,right, or a PNG or PGM picture of labels")
                    + (isForDataset ? "; or a folder with a file NAME.truth.* for each model (default: its own)" : "")),
            sourceOption(source, "truth-scale", "S",
                         "A picture's grey value is S times the label, and 0 is unknown (default: 1)")};
}

Arguments datasetArguments(BatchPlan& plan)
{
    return Arguments{{"FILE_OR_FOLDER", "PATH", "Models, folders of models, or .tsv lists of them",
                      [&plan](const std::string& text) { plan.inputs.emplace_back(text); }, Argument::Count::OneOrMore},
                     textOption("--only", "REGEX", "Run only the models whose path matches", plan.only),
                     flag("--evidence-beside",
                          "Apply to each model the .evid file that lies beside it, if there is one",
                          plan.usesEvidenceBeside)}
    + readingArguments(plan.reading) + fixingArguments(plan.reading) + truthArguments(plan.reading, true);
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
        const char* value = spec.isList ? "NAME,..." : !spec.choices.empty() ? "NAME" : spec.range.whole ? "N" : "X";
        arguments.push_back(
            {"--" + spec.name, value, help, [&spec, &options](const std::string& text) { spec.parse(options, text); }});
    }
    return arguments;
}

} // namespace tightrope
