#include "core/run/run_outputs.h"

#include "core/io/companions/labeling_files.h"

namespace tightrope
{

SavedRun RunOutputs::begin(const ModelSource& source, const Model& model, const Options& options) const
{
    SavedRun saved;
    saved.source = source;
    saved.variables = model.variableCount();
    saved.options = options;
    if (needTrace()) {
        saved.fingerprint = source.path.empty() ? "" : fingerprintOf(source.path);
        saved.outline = outlineOf(model);
        saved.trace = Trace(model.variableCount());
    }
    return saved;
}

std::string RunOutputs::save(const Model& model, SavedRun& saved) const
{
    saved.trace.finish(saved.result.dualSeconds + saved.result.exactSeconds);
    const bool hasLabeling = saved.result.energy < forbidden;
    if (!labeling.empty() && hasLabeling)
        writeLabeling(labeling, model, saved.result.labeling);
    if (!trace.empty())
        writeRun(trace, saved);
    if (!run.empty()) {
        saved.includeProof();
        writeRun(run, saved);
    }
    return labeling.empty() || hasLabeling ? "" : "there is no labeling, so " + labeling + " is not written";
}

} // namespace tightrope
