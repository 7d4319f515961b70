#pragma once

#include "core/io/model_file.h"
#include "core/model/terms.h"

#include <stop_token>

namespace tightrope
{

/// Where a problem comes from, as the user named it.
struct ModelSource {
    std::filesystem::path path;
    std::optional<Values> values = {};
    std::filesystem::path evidence = {};
    /// Each as Model::parseFixings takes it.
    std::vector<std::string> fixings = {};
    /// Which model of a file that holds several.
    std::string part = {};
    /// Which sample of the evidence, from 1. Zero for a file with only one.
    int sample = 0;
    /// Whether a matching must leave no left point unmatched.
    bool complete = false;
    /// Each VARIABLE=W1,W2,... They become part of the model.
    std::vector<std::string> likelihoods = {};
    /// A format's key, if the ending does not tell.
    std::string format = {};
    /// They too become part of the model.
    std::vector<TermValue> weights = {};
    /// What a result is to be compared with, and the grey value of one label if that is a picture.
    std::filesystem::path truth = {};
    double truthScale = 1;

    /// Takes FILE, or FILE:PART unless a file has that very name.
    void setPath(const std::filesystem::path& named);
    /// The flags with a value, without their dashes: format, values, part, evidence, sample, fix, weight, truth and
    /// truth-scale.
    static bool takes(std::string_view option);
    /// For one of those. Throws InputError for a bad value.
    void set(std::string_view option, const std::string& value);
    /// The flags that give this problem, without its path and its truth.
    std::vector<std::string> flags() const;
};

struct LoadedModel {
    ModelFile file;
    std::vector<Fixing> fixings = {};
    /// Each fixing as it was typed, or else by names.
    std::vector<std::string> fixingTexts = {};
    /// A file of evidence beside the model, if the source names none.
    std::filesystem::path unusedEvidence = {};
    double seconds = 0;
};

/// Throws InputError, before any work is done, for a file that cannot be written or that is one of the source's own.
/// An empty path asks for no file.
void checkOutputs(const ModelSource& source, std::initializer_list<std::string> paths);

/// Adds the source's evidence and fixings. Throws InputError.
void addFixings(const ModelSource& source, const Model& model, LoadedModel& loaded);
/// Reads the model and its evidence. Throws InputError.
LoadedModel loadModel(const ModelSource& source, const ReadProgress& progress = {});
/// Throws Stopped when asked to stop.
LoadedModel loadModel(const ModelSource& source, const std::stop_token& stop);

} // namespace tightrope
