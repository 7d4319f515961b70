#include "core/io/model_file.h"

#include "core/io/bytes/naming_file.h"
#include "core/io/formats/cost_networks/cfn.h"
#include "core/io/formats/cost_networks/wcsp.h"
#include "core/io/formats/lp_file.h"
#include "core/io/formats/matching/dd.h"
#include "core/io/formats/opengm/opengm.h"
#include "core/io/formats/uai/uai.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <fmt/core.h>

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
const Format& formatThatCan(Action Format::*action, const fs::path& path, const char* verb)
{
    if (const Format* format = findFormat(path); format && format->*action)
        return *format;
    std::string endings;
    for (const Format& format : formats())
        if (format.*action)
            endings += format.endings[0] + ", ";
    throw InputError(fmt::format("{}: the ending names no format that can be {}; those are {}each also with .gz or .xz",
                                 path.string(), verb, endings));
}

} // namespace

const std::vector<Format>& formats()
{
    static const std::vector<Format> all{
        {"UAI", {".uai"}, readUai, writeUai},
        {"LG", {".LG"}, readLg, writeLg},
        {"OpenGM HDF5", {".h5", ".hdf5"}, readOpenGm, writeOpenGm, false, false, true},
        {"Graph matching", {".dd"}, readDd, nullptr},
        {"WCSP", {".wcsp"}, readWcsp, writeWcsp, false, true},
        {"CFN", {".cfn"}, readCfn, writeCfn, true, true, false, true},
        {"CPLEX LP", {".lp"}, nullptr, writeLp},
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

std::string modelName(const fs::path& path)
{
    return withoutCompression(path).stem().string();
}

ModelFile readModel(const fs::path& path, const ReadOptions& options)
{
    auto source = namingFile(path, [&] {
        auto bytes = fileBytes(path, options.progress);
        if (bytes->peek(1).empty())
            throw InputError("the file is empty");
        return bytes;
    });
    const Format& format = formatThatCan(&Format::read, path, "read");
    if (!options.part.empty() && !format.hasParts)
        throw InputError(fmt::format("{}: a {} file holds one model, so it has no part {}", path.string(), format.name,
                                     excerpt(options.part)));
    ModelFile file = namingFile(path, [&] { return format.read(std::move(source), path, options); });
    file.format = format.name;
    if (options.values && !file.values)
        file.warnings.push_back(fmt::format("a {} file says what its entries mean, so the choice of {} is ignored",
                                            format.name, valuesName(*options.values)));
    return file;
}

WriteNotes writeModel(const Model& model, const fs::path& path, const WriteOptions& options)
{
    const Format& format = formatThatCan(&Format::write, path, "written");
    WriteNotes notes;
    writeFile(path, [&](const TextSink& sink) { notes = format.write(model, options, sink); });
    if (!format.keepsNames && !(model.variableNames.empty() && model.labelNames.empty()))
        notes.push_back(format.name + " has no names, so those of the variables and labels are dropped");
    if (!format.keepsPositions && !model.positions.empty())
        notes.push_back(format.name + " has no coordinates, so the positions are dropped");
    return notes;
}

} // namespace tightrope
