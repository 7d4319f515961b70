#include "core/run/start.h"

#include "core/io/bytes/naming_file.h"
#include "core/io/companions/labeling_files.h"
#include "core/run/run_file.h"
#include "core/support/input_error.h"

namespace tightrope
{
namespace
{

/// A run on another model may still lend its messages.
Labeling labelingOfRun(const std::filesystem::path& path, const Model& model, Options& options,
                       std::vector<std::string>& notes)
{
    SavedRun run = readRun(path);
    if (!run.readWarning.empty())
        notes.push_back(run.readWarning);
    options.warmStart = run.reparametrization;
    try {
        if (run.result.energy < forbidden)
            model.checkLabeling(run.result.labeling);
    } catch (const InputError& error) {
        if (!options.warmStart)
            throw error.at(path.string());
        notes.push_back(path.string() + ": its labeling is not used, since " + error.what());
        return {};
    }
    if (!options.warmStart && run.result.energy == forbidden)
        throw InputError(path.string() + ": this run file holds no labeling and no reparametrization to start from");
    return std::move(run.result.labeling);
}

} // namespace

std::vector<std::string> startFromFile(const std::filesystem::path& path, const Model& model, Options& options)
{
    std::vector<std::string> notes;
    if (namingFile(path, [&] { return unpacked(fileBytes(path))->peek(4) == "\x89HDF"; })) {
        options.start = labelingOfRun(path, model, options, notes);
    } else {
        LabelingFile file = readLabeling(path, model);
        options.start = std::move(file.labeling);
        if (!file.note.empty())
            notes.push_back(path.string() + ": " + file.note);
    }
    if (options.start.empty())
        return notes;
    for (const Fixing& fixing : options.fixings)
        if (!fixing.excludes)
            options.start[fixing.variable] = fixing.label;
    if (!obeys(options.start, options.fixings) || model.energy(options.start) == forbidden)
        notes.push_back(path.string() + ": its labeling is not allowed here, so it is not used");
    return notes;
}

} // namespace tightrope
