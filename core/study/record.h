#pragma once

#include "core/run/result.h"
#include "core/run/truth_comparison.h"
#include "core/study/conditions.h"
#include "core/study/tightness.h"

#include <filesystem>

namespace tightrope
{

constexpr int recordVersion = 1;

struct CurvePoint {
    double seconds;
    double lower;
    double upper;
};

/// A result against its model's truth.
struct TruthCheck {
    std::string file;
    /// See truthKey().
    std::string key;
    /// Nothing if the truth could not be used, and the error then says why.
    std::optional<TruthComparison> comparison = {};
    std::string error = {};
    /// Empty, unless the file could also be read in another way.
    std::string note = {};
};

Json toJson(const TruthCheck& check);

/// What a point of a sweep has beyond the result of a batch.
struct PointDetails {
    /// The verdict on the paper's LP.
    std::string tightness;
    std::vector<TermValue> terms;
    /// Of the model's file, which is likely to be edited between two sweeps.
    std::string fingerprint;
};

/// The result of one method on one model in a batch.
struct Record {
    std::string path;
    /// The same for every method on one model read in one way.
    std::string problem;
    std::string dataset;
    std::string method;
    double timeLimit = forbidden;
    /// The first release did not record them.
    std::optional<Conditions> conditions;
    /// Of a batch that explains, in the record of its first method.
    std::optional<Tightness> tightness;
    std::optional<TruthCheck> truth;
    std::optional<PointDetails> point;
    /// Empty unless the job failed, in which case the fields below mean nothing.
    std::string error;
    Result result;
    double readSeconds = 0;
    double peakMegabytes = 0;
    int variables = 0;
    double density = 0;
    std::vector<CurvePoint> curve;
    /// The name of the run file beside the record. A point of a sweep has none.
    std::string trace;
    /// Where the record was found; not stored.
    std::filesystem::path folder;

    bool isSolved() const
    {
        return error.empty() && (result.status == Status::Optimal || result.status == Status::Infeasible);
    }
    std::string applied() const { return conditions ? conditions->describe() : "not recorded"; }
    /// Such as " with a.evid"; empty if nothing was applied.
    std::string appliedSuffix() const
    {
        return conditions && !conditions->applied().empty() ? " with " + conditions->applied() : "";
    }
    std::string modelTitle() const { return std::filesystem::path(path).filename().string() + appliedSuffix(); }
    /// Null if there is none.
    const TruthComparison* comparison() const { return truth && truth->comparison ? &*truth->comparison : nullptr; }
    double seconds() const { return readSeconds + result.dualSeconds + result.exactSeconds; }
    std::string status() const { return error.empty() ? statusName(result.status) : "error"; }
};

/// Throws InputError.
Record parseRecord(std::string_view text);
/// These throw InputError, naming the file.
void writeRecord(const std::filesystem::path& path, const Record& record);
Record readRecord(const std::filesystem::path& path);
/// Leaves all else in the file as it is.
void addToRecord(const std::filesystem::path& path, const std::string& field, const Json& value);

/// All records in the folders. A file that cannot be read is skipped, with a line in `warnings`.
std::vector<Record> readRecords(const std::vector<std::filesystem::path>& folders, std::vector<std::string>& warnings);

} // namespace tightrope
