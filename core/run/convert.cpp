#include "core/run/convert.h"

#include "core/io/formats/cost_networks/cfn.h"
#include "core/io/formats/snapshot.h"
#include "core/io/formats/uai/uai.h"
#include "core/model/cost_range.h"
#include "core/run/solve.h"
#include "core/support/input_error.h"

#include <fmt/core.h>

namespace tightrope
{

// A bound on the total can be dropped without changing the optimum exactly when some labeling stays below it.
WriteNotes convertModel(const Model& model, const std::filesystem::path& path, const WriteOptions& options)
{
    const Format* format = findFormat(path);
    if (!format || format->keepsEnergyLimit || model.energyLimit == forbidden
        || costRange(model).highest < model.energyLimit)
        return writeModel(model, path, options);
    Options anyLabeling;
    anyLabeling.gap = forbiddenThreshold;
    anyLabeling.timeLimit = 20;
    if (solve(model, anyLabeling).energy == forbidden)
        throw InputError(fmt::format("{}: {} has no bound on the total cost, and no labeling below this model's bound "
                                     "was found, so the optimum could change",
                                     path.string(), format->name));
    WriteNotes notes = writeModel(model, path, options);
    notes.push_back(format->name + " has no bound on the total cost; the optimum lies below it and is not affected");
    return notes;
}

WriteNotes convertFile(const ModelFile& file, const std::filesystem::path& path, WriteOptions options)
{
    const Format* format = findFormat(path);
    options.maximises = file.objective == Objective::MaximisedCost && format && format->write == writeCfn;
    options.origin = &file;
    WriteNotes notes = convertModel(file.model, path, options);
    if (file.objective == Objective::Energy || options.maximises || !format || format->write == writeLg
        || format->write == writeSnapshot)
        return notes;
    if (format->write != writeUai)
        notes.push_back(
            fmt::format("the new file is to be minimised: its costs are {}",
                        file.objective == Objective::Weight ? "-ln of the weights" : "the entries negated"));
    else if (file.objective != Objective::Weight)
        notes.emplace_back("the new file holds weights: each is exp of the entry");
    return notes;
}

} // namespace tightrope
