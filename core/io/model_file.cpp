#include "core/io/model_file.h"

#include "core/io/bytes/naming_file.h"
#include "core/io/formats/bayesian/networks.h"
#include "core/io/formats/cost_networks/cfn.h"
#include "core/io/formats/cost_networks/wcsp.h"
#include "core/io/formats/lp_file.h"
#include "core/io/formats/matching/dd.h"
#include "core/io/formats/matching/qaplib.h"
#include "core/io/formats/opengm/opengm.h"
#include "core/io/formats/quadratic/quadratic.h"
#include "core/io/formats/recognition.h"
#include "core/io/formats/snapshot.h"
#include "core/io/formats/tracking/jug.h"
#include "core/io/formats/uai/uai.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <fmt/format.h>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

fs::path withoutCompression(const fs::path& path)
{
    const std::string ending = lowerCase(path.extension().string());
    return ending == ".gz" || ending == ".xz" ? path.stem() : path.filename();
}

template <class Action>
std::string endingsThatCan(Action Format::*action)
{
    std::string endings;
    for (const Format& format : formats())
        if (format.*action && !format.endings.empty())
            endings += format.endings[0] + ", ";
    return endings + "each also with .gz or .xz";
}

std::vector<std::string> readableKeys()
{
    std::vector<std::string> keys;
    for (const Format& format : formats())
        if (format.read)
            keys.push_back(format.key);
    return keys;
}

const Format& formatOfText(ByteSource& text, const fs::path& path)
{
    const auto keys = recognizeFormats(text, lowerCase(withoutCompression(path).extension().string()));
    if (keys.size() == 1)
        return formatCalled(keys[0]);
    const char* advice = "--format names one whatever the ending";
    if (!keys.empty())
        throw InputError(
            fmt::format("the ending names no format, and the content could be {}", fmt::join(keys, " or ")),
            {advice, "format", keys});
    throw InputError("the ending names no format that can be read; those are " + endingsThatCan(&Format::read),
                     {advice, "format", readableKeys()});
}

/// By the key, the ending or the first bytes. Null if only the text can tell.
const Format* formatToRead(const fs::path& path, const std::string& key, ByteSource& bytes)
{
    if (const Format* format = key.empty() ? findFormat(path) : &formatCalled(key); format && format->read)
        return format;
    if (bytes.peek(snapshotMark.size()) == snapshotMark)
        return &formatCalled("snapshot");
    return bytes.peek(4) == "\x89HDF" ? &formatCalled("opengm") : nullptr;
}

/// Before anything is written, since the narrower ones may take long to write out.
void checkSumsFitTables(const Model& model, const Format& format)
{
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (const CostFunction& function = model.function(factor).unweighted();
            function.as<LinearCosts>() && entryCount(function.shape()) > maxLinearEntries)
            throw InputError(fmt::format("{} is written as tables, and a linear function on {} variables is too wide "
                                         "for one; write .cfn instead",
                                         format.name, function.arity()));
}

} // namespace

const std::vector<Format>& formats()
{
    static const std::vector<Format> all{
        {"uai", "UAI", {".uai"}, readUai, writeUai},
        {"uai-standard", "UAI", {}, readUai},
        {"uai-pgmpy", "UAI", {}, readUai},
        {"uai-pyagrum", "UAI", {}, readUai},
        {"lg", "LG", {".LG"}, readLg, writeLg},
        {"suai", "sparse UAI", {".suai"}, readUai},
        {.key = "opengm",
         .name = "OpenGM HDF5",
         .endings = {".h5", ".hdf5"},
         .read = readOpenGm,
         .write = writeOpenGm,
         .hasParts = true,
         .isText = false},
        {.key = "dd", .name = "Graph matching", .endings = {".dd"}, .read = readDd, .hasParts = true},
        {"qaplib", "QAPLIB", {".qap"}, readQaplib},
        {"jug", "Cell tracking", {".jug"}, readJug},
        {.key = "wcsp",
         .name = "WCSP",
         .endings = {".wcsp"},
         .read = readWcsp,
         .write = writeWcsp,
         .keepsEnergyLimit = true,
         .keepsWideSums = true},
        {.key = "cfn",
         .name = "CFN",
         .endings = {".cfn"},
         .read = readCfn,
         .write = writeCfn,
         .keepsNames = true,
         .keepsEnergyLimit = true,
         .keepsPositions = true,
         .keepsWideSums = true},
        {"bif", "BIF", {".bif"}, readBif},
        {"xmlbif", "XMLBIF", {".xmlbif", ".bifxml"}, readXmlBif},
        {"net", "Hugin NET", {".net"}, readHuginNet},
        {"qubo", "qbsolv QUBO", {".qubo"}, readQbsolv},
        {"coo", "dimod COO", {".coo"}, readCoo},
        {"coo-binary", "dimod COO", {}, readCoo},
        {"coo-spin", "dimod COO", {}, readCoo},
        {"qpbo", "QPBO", {".qpbo"}, readQpbo},
        {"sparse", "Biq Mac", {".sparse", ".qs"}, readBiqMac},
        {"maxcut", "Max-cut", {".mc"}, readMaxCut},
        {.key = "snapshot",
         .name = "Tightrope snapshot",
         .endings = {".tight"},
         .read = readSnapshot,
         .write = writeSnapshot,
         .keepsNames = true,
         .keepsEnergyLimit = true,
         .keepsPositions = true,
         .isText = false,
         .keepsWideSums = true},
        {"lp", "CPLEX LP", {".lp"}, nullptr, writeLp},
    };
    return all;
}

const Format* findFormat(const fs::path& path)
{
    const std::string ending = lowerCase(withoutCompression(path).extension().string());
    for (const Format& format : formats())
        for (const std::string& known : format.endings)
            if (lowerCase(known) == ending)
                return &format;
    return nullptr;
}

const Format& formatCalled(std::string_view key)
{
    const std::string wanted = lowerCase(key);
    const auto found = std::ranges::find(formats(), wanted, &Format::key);
    const Format* format = found != formats().end() ? &*found : findFormat("model." + wanted);
    if (!format || !format->read)
        throw InputError(fmt::format("there is no format called {}; the formats are {}", excerpt(key),
                                     fmt::join(readableKeys(), ", ")));
    return *format;
}

std::string modelName(const fs::path& path)
{
    return withoutCompression(path).stem().string();
}

ModelFile readModel(const fs::path& path, const ReadOptions& options)
{
    std::string encodingNote;
    auto source = namingFile(path, [&] {
        auto bytes = fileBytes(path, options.progress);
        if (bytes->peek(1).empty())
            throw InputError("the file is empty");
        return bytes;
    });
    const Format* named = formatToRead(path, options.format, *source);
    if (!named || named->isText)
        source = namingFile(path, [&] { return asText(std::move(source), &encodingNote); });
    const Format& format = named ? *named : *namingFile(path, [&] { return &formatOfText(*source, path); });
    if (!options.part.empty() && !format.hasParts)
        throw InputError(fmt::format("{}: a {} file holds one model, so it has no part {}", path.string(), format.name,
                                     excerpt(options.part)));
    ModelFile file = namingFile(path, [&] { return format.read(std::move(source), path, options); });
    file.format = format.name;
    if (!encodingNote.empty())
        file.warnings.push_back(encodingNote);
    if (options.values && !file.values)
        file.warnings.push_back(fmt::format("a {} file says what its entries mean, so the choice of {} is ignored",
                                            format.name, valuesName(*options.values)));
    return file;
}

WriteNotes writeModel(const Model& model, const fs::path& path, const WriteOptions& options)
{
    const Format* found = findFormat(path);
    if (!found || !found->write)
        throw InputError(path.string() + ": the ending names no format that can be written; those are "
                         + endingsThatCan(&Format::write));
    const Format& format = *found;
    if (!format.keepsWideSums)
        namingFile(path, [&] { checkSumsFitTables(model, format); });
    WriteNotes notes;
    writeFile(path, [&](const TextSink& sink) { notes = format.write(model, options, sink); });
    if (!format.keepsNames && !(model.variableNames.empty() && model.labelNames.empty()))
        notes.push_back(format.name + " has no names, so those of the variables and labels are dropped");
    if (!format.keepsPositions && !model.positions.empty())
        notes.push_back(format.name + " has no coordinates, so the positions are dropped");
    return notes;
}

} // namespace tightrope
