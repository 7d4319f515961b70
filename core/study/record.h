#pragma once

#include "core/run/result.h"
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
    /// Empty unless the job failed, in which case the fields below mean nothing.
    std::string error;
    Result result;
    double readSeconds = 0;
    double peakMegabytes = 0;
    int variables = 0;
    double density = 0;
    std::vector<CurvePoint> curve;
    /// The name of the run file beside the record.
    std::string trace;
    /// Where the record was found; not stored.
    std::filesystem::path folder;

    bool isSolved() const
    {
        return error.empty() && (result.status == Status::Optimal || result.status == Status::Infeasible);
    }
    std::string applied() const { return conditions ? conditions->describe() : "not recorded"; }
    double seconds() const { return readSeconds + result.dualSeconds + result.exactSeconds; }
    std::string status() const { return error.empty() ? statusName(result.status) : "error"; }
};

/// Throws InputError.
Record parseRecord(std::string_view text);
/// These throw InputError, naming the file.
void writeRecord(const std::filesystem::path& path, const Record& record);
Record readRecord(const std::filesystem::path& path);
/// Leaves all else in the file as it is.
void addTightness(const std::filesystem::path& path, const Tightness& tightness);

/// All records in the folders. A file that cannot be read is skipped, with a line in `warnings`.
std::vector<Record> readRecords(const std::vector<std::filesystem::path>& folders, std::vector<std::string>& warnings);

} // namespace tightrope
