#include "core/study/record.h"

#include "core/io/bytes/byte_source.h"
#include "core/io/bytes/naming_file.h"
#include "core/io/bytes/output_file.h"
#include "core/run/result_json.h"

#include <nlohmann/json.hpp>
#include <set>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

constexpr const char* formatName = "tightrope-batch-result";

TruthCheck truthCheckFrom(const Json& json)
{
    TruthCheck check{json.at("file"), json.at("key")};
    if (json.contains("error"))
        check.error = json["error"];
    else
        check.comparison = comparisonFromJson(json);
    check.note = json.value("note", "");
    return check;
}

PointDetails pointFrom(const Json& json)
{
    PointDetails point{json.at("tightness"), {}, json.at("fingerprint")};
    for (const Json& term : json.at("terms"))
        point.terms.push_back({term.at("name"), numberOr(term.at("energy"), forbidden)});
    return point;
}

Record recordFrom(const Json& json)
{
    if (!json.is_object() || json.value("format", "") != formatName)
        throw InputError("this is not a batch result");
    if (json.at("version") > recordVersion)
        throw InputError("this batch result is from a later release");
    Record record;
    record.path = json.at("model");
    record.problem = json.at("problem");
    record.dataset = json.at("dataset");
    record.method = json.at("method");
    record.timeLimit = numberOr(json.at("time_limit"), forbidden);
    record.peakMegabytes = json.at("peak_megabytes");
    if (json.contains("applied"))
        record.conditions = conditionsFromJson(json["applied"]);
    if (json.contains("tightness"))
        record.tightness = tightnessFromJson(json["tightness"]);
    if (json.contains("truth"))
        record.truth = truthCheckFrom(json["truth"]);
    if (json.contains("sweep"))
        record.point = pointFrom(json["sweep"]);
    if (json.at("status") == "error") {
        record.error = json.at("error");
        return record;
    }
    record.result = resultFromJson(json);
    record.readSeconds = json.at("seconds").at("read");
    record.variables = countFrom(json.at("variables"));
    record.density = json.at("density");
    record.trace = json.at("trace");
    for (const Json& point : json.at("curve"))
        record.curve.push_back({point.at(0), numberOr(point.at(1), -forbidden), numberOr(point.at(2), forbidden)});
    return record;
}

} // namespace

Json toJson(const TruthCheck& check)
{
    Json json{{"file", check.file}, {"key", check.key}};
    json.update(check.comparison ? toJson(*check.comparison) : Json{{"error", check.error}});
    if (!check.note.empty())
        json["note"] = check.note;
    return json;
}

void writeRecord(const fs::path& path, const Record& record)
{
    Json json{{"format", formatName},
              {"version", recordVersion},
              {"model", record.path},
              {"problem", record.problem},
              {"dataset", record.dataset},
              {"method", record.method},
              {"time_limit", jsonNumber(record.timeLimit)},
              {"peak_megabytes", record.peakMegabytes}};
    if (record.conditions)
        json["applied"] = toJson(*record.conditions);
    if (record.tightness)
        json["tightness"] = toJson(*record.tightness);
    if (record.truth)
        json["truth"] = toJson(*record.truth);
    if (record.point)
        json["sweep"] = {{"tightness", record.point->tightness},
                         {"terms", termsJson(record.point->terms)},
                         {"fingerprint", record.point->fingerprint}};
    if (record.error.empty()) {
        json.update({{"variables", record.variables},
                     {"density", record.density},
                     {"trace", record.trace},
                     {"curve", Json::array()}});
        for (const CurvePoint& point : record.curve)
            json["curve"].push_back({point.seconds, jsonNumber(point.lower), jsonNumber(point.upper)});
        json.update(toJson(record.result, record.readSeconds));
    } else {
        json.update({{"status", "error"}, {"error", record.error}});
    }
    writeFile(path, jsonText(json) + "\n");
}

Record parseRecord(std::string_view text)
{
    try {
        return recordFrom(Json::parse(text));
    } catch (const Json::exception& error) {
        throw InputError(std::string("this batch result is damaged: ") + error.what());
    }
}

Record readRecord(const fs::path& path)
{
    Record record = namingFile(path, [&] { return parseRecord(fileBytes(path)->readAll()); });
    record.folder = path.parent_path();
    return record;
}

void addToRecord(const fs::path& path, const std::string& field, const Json& value)
{
    Json json = Json::parse(namingFile(path, [&] { return fileBytes(path)->readAll(); }), nullptr, false);
    if (!json.is_object())
        throw InputError(path.string() + ": this batch result is damaged");
    json[field] = value;
    writeFile(path, jsonText(json) + "\n");
}

std::vector<Record> readRecords(const std::vector<fs::path>& folders, std::vector<std::string>& warnings)
{
    std::vector<Record> records;
    for (const fs::path& folder : folders) {
        std::error_code error;
        std::set<fs::path> files;
        for (const auto& entry : fs::directory_iterator(folder, error))
            if (entry.path().extension() == ".json")
                files.insert(entry.path());
        if (error)
            throw InputError(folder.string() + ": cannot be listed: " + error.message());
        for (const fs::path& file : files) {
            try {
                records.push_back(readRecord(file));
            } catch (const InputError& failure) {
                warnings.emplace_back(failure.what());
            }
        }
    }
    return records;
}

} // namespace tightrope
