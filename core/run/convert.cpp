#include "core/run/convert.h"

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

} // namespace tightrope
