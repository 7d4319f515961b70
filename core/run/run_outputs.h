#pragma once

#include "core/run/run_file.h"

namespace tightrope
{

/// The files that a run is to leave. An empty path asks for none.
struct RunOutputs {
    std::string labeling;
    std::string run;
    std::string trace;

    bool needTrace() const { return !run.empty() || !trace.empty(); }
    /// Throws InputError now for a file that could not be written later.
    void check(const ModelSource& source) const { checkOutputs(source, {labeling, run, trace}); }
    /// The record of a run that is about to start, with a trace to observe it. A source without a path gets no
    /// fingerprint.
    SavedRun begin(const ModelSource& source, const Model& model, const Options& options) const;
    /// Returns what the user should know, which is mostly nothing. Throws InputError.
    std::string save(const Model& model, SavedRun& saved) const;
};

} // namespace tightrope
