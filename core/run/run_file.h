#pragma once

#include "core/dual/storage/reparametrization.h"
#include "core/run/model_source.h"
#include "core/run/options.h"
#include "core/run/outline.h"
#include "core/run/result.h"
#include "core/trace/trace.h"

// Run files. docs/run-files.md has the layout.
namespace tightrope
{

constexpr int runFileVersion = 3;

struct SavedRun {
    /// Its evidence is only named: all fixings are in the options.
    ModelSource source;
    std::string fingerprint;
    int variables = 0;
    /// Files before version 3 have none.
    std::optional<Outline> outline;
    /// If they did not come from the model's file.
    std::vector<Point> positions;
    Options options;
    Trace trace;
    /// Without its dual, when read from a file.
    Result result;
    double readSeconds = 0;
    /// Null if the run had none, or only its trace was saved.
    std::shared_ptr<const Reparametrization> reparametrization;
    double dualBound = -forbidden;
    /// Whether the file's checksum was right.
    bool isIntact = true;
    /// Empty, unless the file could not be checked for damage.
    std::string readWarning;

    /// The source without what the fixings already hold.
    ModelSource bareSource() const
    {
        return {.path = source.path,
                .values = source.values,
                .part = source.part,
                .likelihoods = source.likelihoods,
                .format = source.format,
                .weights = source.weights};
    }
    /// Throws InputError if the model has other terms, weights or constraints than the run recorded.
    void checkOutline(const Model& model) const;
    /// Takes the reparametrization and its bound from the result.
    void includeProof();
    /// Gives the result its dual again. Throws InputError if the run does not fit the model.
    void restoreDual(const Model& model, const Limits& limits);
};

/// The path is that of the source, if it has one. Throws InputError.
SavedRun parseRun(std::unique_ptr<ByteSource> source, const std::filesystem::path& path);

/// These throw InputError, naming the file.
std::string fingerprintOf(const std::filesystem::path& path);
void writeRun(const std::filesystem::path& path, const SavedRun& run);
/// The model's path is resolved: where it was relative to the run file, beside that, or where it was.
SavedRun readRun(const std::filesystem::path& path);

bool isRunFile(const std::filesystem::path& path);

} // namespace tightrope
