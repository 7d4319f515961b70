#include "core/run/model_source.h"

#include "core/io/labeling_files.h"
#include "core/support/input_error.h"
#include "core/support/limits.h"

namespace tightrope
{

void checkOutputs(const ModelSource& source, std::initializer_list<std::string> paths)
{
    for (const std::string& path : paths) {
        for (const std::filesystem::path& input : {source.path, source.evidence})
            if (std::error_code ignored; std::filesystem::equivalent(path, input, ignored))
                throw InputError(path + ": this file is being read; choose another name");
        if (!path.empty())
            checkWritable(path);
    }
}

LoadedModel loadModel(const ModelSource& source, const ReadProgress& progress)
{
    const Stopwatch watch;
    LoadedModel loaded{readModel(source.path, {source.values, progress})};
    const Model& model = loaded.file.model;
    if (!source.evidence.empty())
        loaded.fixings = readEvidence(source.evidence, model);
    else if (const auto beside = evidenceBeside(source.path); !beside.empty())
        loaded.file.warnings.push_back(beside.filename().string()
                                       + " lies beside the model and is not applied; use --evidence to apply it");
    for (const std::string& text : source.fixings) {
        try {
            loaded.fixings.push_back(model.parseFixing(text));
        } catch (const InputError& error) {
            throw InputError("--fix " + text + ": " + error.what());
        }
    }
    loaded.seconds = watch.seconds();
    return loaded;
}

} // namespace tightrope
