#include "tests/fuzz/parsers.h"

#include "core/generate/families.h"
#include "core/io/companions/coordinates.h"
#include "core/io/companions/evidence.h"
#include "core/io/companions/labeling_files.h"
#include "core/io/companions/truth.h"
#include "core/io/formats/recognition.h"
#include "core/io/formats/snapshot.h"
#include "core/io/hdf5/hdf5_file.h"
#include "core/io/model_file.h"
#include "core/run/run_file.h"
#include "core/study/accuracy.h"
#include "core/study/model_list.h"
#include "core/study/report.h"
#include "core/study/sweep_report.h"
#include "core/support/input_error.h"
#include "core/support/limits.h"
#include "core/support/numbers.h"

#include <sstream>

namespace tightrope::testing
{
namespace
{

Model threeVariables()
{
    Model model;
    for (const int labels : {2, 3, 2})
        model.addVariable(labels);
    return model;
}

Model threeLeftPoints()
{
    return toModel(Matching{3, 2, {{0, 0, -1}, {1, 0, -1}, {1, 1, -2}, {2, 1, -1}}, {}, {}});
}

/// Evaluating shows whether what was accepted is whole.
void evaluate(const Model& model)
{
    Labeling last = model.labelCounts();
    for (Label& label : last)
        --label;
    model.energy(last);
}

/// The five formats share their lines, so the same bytes go to each. Throws if none accepts them.
void feedQuadratic(std::string_view bytes)
{
    int refusals = 0;
    for (const char* format : {"qubo", "coo", "qpbo", "sparse", "maxcut"}) {
        try {
            evaluate(formatCalled(format).read(memoryBytes(bytes), {}, {}).model);
        } catch (const InputError&) {
            if (++refusals == 5)
                throw;
        }
    }
}

template <class Value>
std::vector<Value> numbersIn(std::istream& words)
{
    std::vector<Value> values;
    for (std::string word; words >> word;) {
        if constexpr (std::is_integral_v<Value>)
            values.push_back(static_cast<Value>(std::strtoull(word.c_str(), nullptr, 10)));
        else
            values.push_back(parseNumber(word).value_or(0));
    }
    return values;
}

/// Replaying to the end shows whether what was accepted is whole.
void replay(SavedRun run)
{
    run.restoreDual(makeFrustratedCycle({3, 2}), Limits());
    Replay replay(run.variables);
    replay.seek(run.trace, sizeOf(run.trace.frames) - 1);
    replay.joinedRounds(run.trace);
}

void report(const Record& record)
{
    const Study study({record});
    for (const Table& table : {study.shareTable(), study.timeTable(), study.instanceTable(record.dataset),
                               study.curveTable(), accuracyTable(study.records()), truthTable(study.records())})
        renderTable(table, TableStyle::Text);
    summarizeSweeps({record});
}

} // namespace

std::string asHdf5(std::string_view description)
{
    Hdf5Writer file;
    std::istringstream lines{std::string(description)};
    for (std::string name, kind, content; lines >> name >> kind && std::getline(lines, content);) {
        std::istringstream words(content);
        if (kind == "text")
            file.writeText(name, content);
        else if (kind == "real")
            file.write(name, numbersIn<double>(words));
        else
            file.write(name, numbersIn<std::uint64_t>(words));
    }
    std::string image;
    file.finish([&image](std::string_view part) { image = part; });
    return image;
}

bool feedParser(std::string_view parser, std::string_view bytes)
{
    try {
        if (parser == "evidence")
            parseEvidence(memoryBytes(bytes), threeVariables());
        else if (parser == "labeling")
            parseLabeling(memoryBytes(bytes), threeVariables());
        else if (parser == "truth")
            parseTruth(memoryBytes(bytes), threeLeftPoints(), 1);
        else if (parser == "coordinates")
            parseCoordinates(memoryBytes(bytes), threeVariables());
        else if (parser == "list")
            parseModelList(memoryBytes(bytes), "models", {});
        else if (parser == "record")
            report(parseRecord(bytes));
        else if (parser == "run")
            replay(parseRun(memoryBytes(asHdf5(bytes)), {}));
        else if (parser == "snapshot")
            evaluate(readSnapshot(memoryBytes(std::string(bytes) + snapshotSeal(bytes))).model);
        else if (parser == "quadratic")
            feedQuadratic(bytes);
        else if (parser == "unnamed")
            return !recognizeFormats(*asText(memoryBytes(bytes)), ".dat").empty();
        else
            evaluate(formatCalled(parser == "multigraph" ? "dd" : parser)
                         .read(memoryBytes(parser == "h5" ? asHdf5(bytes) : bytes), {},
                               {.part = parser == "multigraph" ? "0,2" : ""})
                         .model);
        return true;
    } catch (const InputError&) {
        return false;
    }
}

} // namespace tightrope::testing
