#include "core/run/model_source.h"

#include "core/io/bytes/naming_file.h"
#include "core/io/companions/evidence.h"
#include "core/io/companions/truth.h"
#include "core/io/text/tokenizer.h"
#include "core/run/likelihoods.h"
#include "core/run/weights.h"
#include "core/support/limits.h"
#include "core/support/numbers.h"

#include <fmt/core.h>

namespace tightrope
{
namespace
{

/// A number is easily taken for a name, such as that of a right point. Empty where there can be no mistake.
std::string noteOnLabel(const Model& model, const std::string& text, const Fixing& fixing)
{
    const std::string typed = text.substr(model.labelStartIn(text));
    const std::string name = model.labelName(fixing.variable, fixing.label);
    const double number = parseNumber(typed).value_or(-1);
    if (typed != name)
        return fmt::format("in {}, label {} of variable {} is '{}'", text, typed, model.variableName(fixing.variable),
                           name);
    if (number >= 0 && number < model.labelCount(fixing.variable) && number != fixing.label)
        return fmt::format("in {}, {} is taken as the label's name; its position is {}", text, typed, fixing.label);
    return {};
}

} // namespace

void addFixings(const ModelSource& source, const Model& model, LoadedModel& loaded)
{
    if (source.complete && !model.rightPoints)
        throw InputError(source.path.string() + ": only a graph matching (.dd) can be asked to be complete");
    if (source.sample > 0 && source.evidence.empty())
        throw InputError("a sample is chosen, but no file of evidence");
    if (!source.evidence.empty())
        loaded.fixings = readEvidence(source.evidence, model, source.sample);
    for (int variable = 0; source.complete && variable < model.variableCount(); ++variable)
        loaded.fixings.push_back({variable, model.labelCount(variable) - 1, true, Fixing::Origin::CompleteMatching});
    for (const Fixing& fixing : loaded.fixings)
        loaded.fixingTexts.push_back(model.fixingText(fixing));
    for (const std::string& text : source.fixings) {
        std::vector<Fixing> fixings;
        try {
            fixings = model.parseFixings(text);
        } catch (const InputError& error) {
            throw error.at("cannot fix " + text);
        }
        loaded.fixings.insert(loaded.fixings.end(), fixings.begin(), fixings.end());
        loaded.fixingTexts.resize(loaded.fixings.size(), text);
        if (text.find(',', text.rfind('=')) != std::string::npos)
            continue;
        if (std::string note = noteOnLabel(model, text, fixings[0]); !note.empty())
            loaded.file.warnings.push_back(std::move(note));
    }
}

void ModelSource::setPath(const std::filesystem::path& named)
{
    path = named;
    const std::string text = named.string();
    const std::size_t colon = text.rfind(':');
    if (std::error_code ignored; colon != std::string::npos && !std::filesystem::exists(named, ignored)
        && std::filesystem::is_regular_file(text.substr(0, colon), ignored)) {
        path = text.substr(0, colon);
        set("part", text.substr(colon + 1));
    }
}

bool ModelSource::takes(std::string_view option)
{
    return option == "format" || option == "values" || option == "part" || option == "evidence" || option == "sample"
        || option == "fix" || option == "weight" || option == "truth" || option == "truth-scale";
}

void ModelSource::set(std::string_view option, const std::string& value)
{
    if (option == "values")
        values = parseValues(value);
    else if (option == "format")
        format = formatCalled(value).key;
    else if (option == "part")
        part = value;
    else if (option == "evidence")
        evidence = value;
    else if (option == "sample")
        sample = Tokenizer::toInteger(value, "the number of a sample", 1, anyCount);
    else if (option == "weight")
        weights.push_back(parseWeight(value));
    else if (option == "truth")
        truth = value;
    else if (option == "truth-scale")
        checkTruthScale(truthScale = parseNumber(value).value_or(0));
    else
        fixings.push_back(value);
}

std::vector<std::string> ModelSource::flags() const
{
    std::vector<std::string> words;
    if (values)
        words.insert(words.end(), {"--values", valuesName(*values)});
    if (!format.empty())
        words.insert(words.end(), {"--format", format});
    if (!part.empty())
        words.insert(words.end(), {"--part", part});
    if (!evidence.empty())
        words.insert(words.end(), {"--evidence", evidence.string()});
    if (sample > 0)
        words.insert(words.end(), {"--sample", std::to_string(sample)});
    for (const std::string& fixing : fixings)
        words.insert(words.end(), {"--fix", fixing});
    for (const TermValue& weight : weights)
        words.push_back("--weight=" + weightText(weight));
    if (complete)
        words.emplace_back("--complete");
    return words;
}

void checkOutputs(const ModelSource& source, std::initializer_list<std::string> paths)
{
    for (const std::string& path : paths) {
        for (const std::filesystem::path& input : {source.path, source.evidence, source.truth})
            if (std::error_code ignored; std::filesystem::equivalent(path, input, ignored))
                throw InputError(path + ": this file is being read; choose another name");
        if (!path.empty())
            checkWritable(path);
    }
}

LoadedModel loadModel(const ModelSource& source, const ReadProgress& progress)
{
    const Stopwatch watch;
    // Better an error that names the file than to be killed for it.
    const Limits memory{std::stop_token()};
    const auto watched = [&](double share) {
        if (memory.reached())
            throw std::bad_alloc();
        if (progress)
            progress(share);
    };
    LoadedModel loaded{readModel(source.path, {source.values, watched, source.part, source.format})};
    addFixings(source, loaded.file.model, loaded);
    addLikelihoods(source.likelihoods, loaded.file);
    namingFile(source.path, [&] { applyWeights(source.weights, loaded.file); });
    if (source.evidence.empty())
        loaded.unusedEvidence = evidenceBeside(source.path);
    loaded.seconds = watch.seconds();
    return loaded;
}

LoadedModel loadModel(const ModelSource& source, const std::stop_token& stop)
{
    return loadModel(source, [&stop](double /*share*/) {
        if (stop.stop_requested())
            throw Stopped();
    });
}

} // namespace tightrope
