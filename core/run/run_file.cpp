#include "core/run/run_file.h"

#include "core/dual/storage/from_model.h"
#include "core/io/bytes/naming_file.h"
#include "core/io/formats/opengm/opengm.h"
#include "core/run/result_json.h"
#include "core/run/run_datasets.h"
#include "core/run/tightening_datasets.h"
#include "core/support/limits.h"

#include <fmt/core.h>
#include <lzma.h>
#include <nlohmann/json.hpp>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

Json optionsJson(const Options& options)
{
    Json json;
    for (const OptionSpec& spec : optionSpecs())
        json[spec.name] = spec.format(options);
    return json;
}

/// An option that the file lacks is newer than it, and keeps its default.
Options optionsFrom(const Json& json)
{
    Options options;
    for (const OptionSpec& spec : optionSpecs())
        if (json.contains(spec.name))
            spec.parse(options, json[spec.name]);
    return options;
}

fs::path locateModel(const fs::path& runPath, const fs::path& relative, const fs::path& absolute)
{
    std::error_code ignored;
    const fs::path folder = fs::weakly_canonical(fs::absolute(runPath, ignored), ignored).parent_path();
    for (const fs::path& candidate : {folder / relative, folder / absolute.filename()})
        if (fs::is_regular_file(candidate, ignored))
            return candidate.lexically_normal();
    return absolute;
}

void readSource(const Json& model, int version, ModelSource& source)
{
    if (version == 1) {
        // Those runs were made with the choice of values ignored for OpenGM files.
        if (const Format* format = findFormat(source.path); format && format->read == readOpenGm)
            source.values.reset();
        return;
    }
    source.part = model.at("part");
    source.evidence = model.at("evidence").get<std::string>();
    source.sample = countFrom(model.at("sample"));
    source.complete = model.at("complete");
    source.format = model.value("format", "");
    source.likelihoods = model.value("likelihoods", std::vector<std::string>());
    source.weights = weightsFromJson(model.value("weights", Json::object()));
}

void readOrigins(RunReader& file, std::vector<Fixing>& fixings)
{
    const auto origins = file.list<int>("run/fixing_origins");
    if (origins.size() != fixings.size())
        throw InputError("dataset run/fixing_origins does not have an entry for each fixing");
    for (std::size_t index = 0; index < origins.size(); ++index) {
        if (origins[index] < 0 || origins[index] > static_cast<int>(Fixing::Origin::CompleteMatching))
            throw InputError("dataset run/fixing_origins has a value out of range");
        fixings[index].origin = static_cast<Fixing::Origin>(origins[index]);
    }
}

Flags lastDoubts(const SavedRun& run)
{
    Flags bystanders(run.variables);
    for (const Frame& frame : run.trace.frames)
        for (const int node : frame.flippedBystanders)
            bystanders[node] ^= 1;
    Flags doubts = run.result.partition;
    for (const int node : flaggedIndices(bystanders))
        doubts[node] = false;
    return doubts;
}

void readContents(RunReader& file, const fs::path& path, int version, SavedRun& run)
{
    const Json model = Json::parse(file.text("run/model"));
    run.source.path =
        locateModel(path, model.at("relative_path").get<std::string>(), model.at("path").get<std::string>());
    if (!model.at("values").is_null())
        run.source.values = parseValues(model["values"].get<std::string>());
    readSource(model, version, run.source);
    run.fingerprint = model.at("fingerprint");
    run.variables = countFrom(model.at("variables"));
    if (version > 2 && file.has("run/structure"))
        run.outline = outlineFromJson(Json::parse(file.text("run/structure")));
    run.options = optionsFrom(Json::parse(file.text("run/options")));
    const Json result = Json::parse(file.text("run/result"));
    run.result = resultFromJson(result);
    run.readSeconds = result.at("seconds").at("read");

    const auto fixings = file.list<int>("run/fixings");
    for (std::size_t index = 0; index + 2 < fixings.size(); index += 3)
        run.options.fixings.push_back({fixings[index], fixings[index + 1], fixings[index + 2] != 0});
    if (version > 1)
        readOrigins(file, run.options.fixings);
    const auto positions = file.list<double>("run/positions");
    for (std::size_t index = 0; index + 1 < positions.size(); index += 2)
        run.positions.push_back({positions[index], positions[index + 1]});
    run.result.labeling = file.list<int>("result/labeling");
    for (const int hard : file.list<int>("result/partition"))
        run.result.partition.push_back(hard != 0 ? 1 : 0);
    if (sizeOf(run.result.partition) != run.variables)
        throw InputError("dataset result/partition does not have an entry for each variable");
    run.trace = readTrace(file, run.variables, version);
    run.result.doubts = lastDoubts(run);
    run.trace.warnings = run.result.warnings;
    if (file.has("reparametrization")) {
        run.reparametrization = std::make_shared<Reparametrization>(readMessages(file, "reparametrization"));
        const auto bound = file.list<double>("reparametrization/dual_bound");
        run.dualBound = bound.empty() ? -forbidden : bound[0];
        if (version > 1 && file.has("tightening"))
            run.result.tightening = std::make_shared<const Tightening>(readTightening(file));
    }
}

} // namespace

void SavedRun::checkOutline(const Model& model) const
{
    if (!outline)
        return;
    const Outline own = outlineOf(model);
    if (own.fingerprint == outline->fingerprint)
        return;
    const auto inWords = [](const Outline& some) {
        return termsText(some) + (some.constraints.empty() ? "" : ", with " + constraintsText(some));
    };
    throw InputError(
        fmt::format("the model's terms, weights or constraints are not the run's: it has {}; the run had {}",
                    inWords(own), inWords(*outline)));
}

void SavedRun::includeProof()
{
    if (!result.dual)
        return;
    // A run that was stopped in mid-sweep has stale minima.
    Dual normalized = *result.dual;
    normalized.normalize(Limits());
    dualBound = normalized.bound();
    reparametrization = std::make_shared<const Reparametrization>(reparametrizationOf(normalized));
}

void SavedRun::restoreDual(const Model& model, const Limits& limits)
{
    if (variables != model.variableCount() || (!positions.empty() && sizeOf(positions) != variables))
        throw InputError("the run has another number of variables than the model");
    checkOutline(model);
    for (const Fixing& fixing : options.fixings)
        model.checkFixing(fixing);
    if (result.energy < forbidden || !result.labeling.empty())
        model.checkLabeling(result.labeling);
    for (const auto& [node, label] : trace.removedLabels)
        model.checkFixing({node, label});
    Labeling labeling(variables);
    for (const Frame& frame : trace.frames) {
        for (const auto& [node, change] : frame.relabeled)
            labeling[node] ^= change;
        for (const auto& [node, change] : frame.relabeled)
            model.checkFixing({node, labeling[node]});
    }
    if (reparametrization)
        result.dual = std::make_shared<Dual>(makeDual(model, options.fixings,
                                                      {.tighten = options.method == Method::Auto || options.addsCliques
                                                           || !reparametrization->cliqueMessages.empty()},
                                                      *reparametrization, limits));
}

std::string fingerprintOf(const fs::path& path)
{
    return namingFile(path, [&] {
        const auto source = fileBytes(path);
        std::vector<char> block(1 << 16);
        std::uint64_t checksum = 0;
        std::size_t size = 0;
        for (std::size_t count = 0; (count = source->read(block.data(), block.size())) > 0; size += count)
            checksum = lzma_crc64(reinterpret_cast<const std::uint8_t*>(block.data()), count, checksum);
        return fmt::format("crc64:{:016x}:{}", checksum, size);
    });
}

void writeRun(const fs::path& path, const SavedRun& run)
{
    std::error_code ignored;
    const fs::path model = fs::weakly_canonical(fs::absolute(run.source.path), ignored);
    const fs::path target = fs::weakly_canonical(fs::absolute(path), ignored);
    if (model == target)
        throw InputError(path.string() + ": this is the model's own file; save the run under another name");
    writeFile(path, [&](const TextSink& sink) {
        RunWriter file;
        file.transfer("run/version", std::vector{runFileVersion});
        file.text(
            "run/model",
            jsonText(
                {{"path", model.string()},
                 {"relative_path", model.lexically_relative(target.parent_path()).string()},
                 {"values", run.source.values ? Json(valuesName(*run.source.values)) : Json()},
                 {"part", run.source.part},
                 {"evidence",
                  run.source.evidence.empty() ? "" : fs::absolute(run.source.evidence).lexically_normal().string()},
                 {"sample", run.source.sample},
                 {"complete", run.source.complete},
                 {"format", run.source.format},
                 {"likelihoods", run.source.likelihoods},
                 {"weights", weightsJson(run.source.weights)},
                 {"fingerprint", run.fingerprint},
                 {"variables", run.variables}}));
        if (run.outline)
            file.text("run/structure", jsonText(toJson(*run.outline)));
        file.text("run/options", jsonText(optionsJson(run.options)));
        Json result = toJson(run.result, run.readSeconds);
        result.erase("labeling");
        file.text("run/result", jsonText(result));

        std::vector<int> fixings;
        std::vector<int> origins;
        for (const Fixing& fixing : run.options.fixings) {
            fixings.insert(fixings.end(), {fixing.variable, fixing.label, fixing.excludes ? 1 : 0});
            origins.push_back(static_cast<int>(fixing.origin));
        }
        file.transfer("run/fixings", fixings);
        file.transfer("run/fixing_origins", origins);
        std::vector<double> positions;
        for (const Point& point : run.positions)
            positions.insert(positions.end(), {point.x, point.y});
        file.transfer("run/positions", positions);
        file.transfer("result/labeling", run.result.labeling);
        file.transfer("result/partition", std::vector<int>(run.result.partition.begin(), run.result.partition.end()));
        writeTrace(file, run.trace);
        if (run.reparametrization) {
            writeMessages(file, "reparametrization", *run.reparametrization);
            file.transfer("reparametrization/dual_bound", std::vector{run.dualBound});
            if (run.result.tightening)
                writeTightening(file, *run.result.tightening);
        }
        file.finish(sink);
    });
}

SavedRun parseRun(std::unique_ptr<ByteSource> source, const fs::path& path)
{
    RunReader file(std::move(source), path);
    if (!file.has("run/version"))
        throw InputError("this is not a run file");
    const auto version = file.list<int>("run/version");
    if (version.size() != 1 || version[0] < 1 || version[0] > runFileVersion)
        throw InputError(
            fmt::format("this release reads run files up to version {}; the file is from a later one", runFileVersion));
    SavedRun run;
    try {
        readContents(file, path, version[0], run);
    } catch (const Json::exception& error) {
        throw InputError(std::string("the run's description is damaged: ") + error.what());
    }
    run.isIntact = file.isIntact();
    run.readWarning = file.warning();
    return run;
}

SavedRun readRun(const fs::path& path)
{
    return namingFile(path, [&] { return parseRun(fileBytes(path), path); });
}

bool isRunFile(const fs::path& path)
{
    try {
        auto source = fileBytes(path);
        return source->peek(4) == "\x89HDF" && Hdf5Reader(std::move(source), path).has("run/version");
    } catch (const InputError&) {
        return false;
    }
}

} // namespace tightrope
