#include "core/io/model_file.h"

#include "core/io/cfn.h"
#include "core/io/dd.h"
#include "core/io/lp_file.h"
#include "core/io/naming_file.h"
#include "core/io/numbers.h"
#include "core/io/opengm.h"
#include "core/io/uai.h"
#include "core/io/wcsp.h"
#include "core/model/cost_range.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

namespace fs = std::filesystem;

constexpr std::array valueNames{"weights", "logs", "energies"};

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

/// exp(logarithm), also beyond the range of a double.
std::string formatExponential(double logarithm)
{
    if (std::abs(logarithm) < 700)
        return fmt::format("{:.6g}", std::exp(logarithm));
    const double decades = logarithm / std::log(10.0);
    return fmt::format("{:.5f}e{:+.0f}", std::pow(10.0, decades - std::floor(decades)), std::floor(decades));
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

Values parseValues(std::string_view name)
{
    const auto* found = std::find(valueNames.begin(), valueNames.end(), name);
    if (found == valueNames.end())
        throw InputError(fmt::format("--values takes one of weights, logs, energies, not {}", excerpt(name)));
    return static_cast<Values>(found - valueNames.begin());
}

std::string valuesName(Values values)
{
    return valueNames.at(static_cast<std::size_t>(values));
}

std::string ModelFile::describeObjective(double energy) const
{
    if (energy == forbidden || objective == Objective::Energy)
        return "";
    if (objective == Objective::MaximisedCost)
        return "maximised cost " + formatEnergy(-energy);
    // With evidence, it is the probability of the labeling and the evidence together, and not the posterior.
    const std::string product = isBayesian ? "joint probability " : "weight ";
    return objective == Objective::Weight ? product + formatExponential(-energy)
                                          : "log " + product + formatEnergy(-energy);
}

void ModelFile::setValues(Values meaning)
{
    values = meaning;
    if (meaning == Values::Energies)
        return;
    reading = meaning == Values::Weights ? "weights: energy = -ln(entry)" : "logs: energy = -entry";
    objective = meaning == Values::Weights ? Objective::Weight : Objective::LogWeight;
}

void ModelFile::warnIfTheBoundIsBlurred(double step)
{
    const double limit = model.energyLimit;
    if (std::abs(limit) > 0x1p52 * step && limit < forbidden
        && costRange(model).highest > limit - 1e-9 * std::abs(limit))
        warnings.emplace_back("the bound on the total has more than 15 digits, and a total that differs from it only "
                              "beyond those may be misjudged");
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
