#pragma once

#include "core/io/byte_source.h"
#include "core/io/output_file.h"
#include "core/model/model.h"

#include <optional>

namespace tightrope
{

/// What the entries of a UAI, LG or OpenGM file mean.
enum class Values { Weights, Logs, Energies };

/// Throws InputError for an unknown name.
Values parseValues(std::string_view name);
std::string valuesName(Values values);

struct ReadOptions {
    /// By default, what the file's ending implies.
    std::optional<Values> values = {};
    ReadProgress progress = {};
    /// Which model of a file that holds several.
    std::string part = {};
};

/// What a file asks to optimise. Energies are always minimised.
enum class Objective { Energy, Weight, LogWeight, MaximisedCost };

/// A model with what its file said about it.
struct ModelFile {
    Model model;
    std::string format = {};
    /// How the entries became energies, in words.
    std::string reading = "energies, minimised";
    Objective objective = Objective::Energy;
    /// Set for the formats that can be read in several ways.
    std::optional<Values> values = {};
    bool looksLikeEnergies = false;
    std::vector<std::string> warnings = {};
    /// Whether the product of the weights is a probability.
    bool isBayesian = false;
    /// The bound on the total as the file gives it, in its own terms.
    double statedBound = forbidden;

    /// Notes that the entries were read in this way.
    void setValues(Values meaning);

    /// An energy in the file's own terms, such as "weight 3.5e-04". Empty if the file holds energies.
    std::string describeObjective(double energy) const;
    /// Warns if totals can reach the bound, and doubles that large are more than `step` apart.
    void warnIfTheBoundIsBlurred(double step);
};

struct WriteOptions {
    /// Allows formats with whole costs to round to this many decimals, and to shift.
    std::optional<int> decimals = {};
    std::optional<Values> values = {};
    /// Asks a format that can say so for the negated energies, to be maximised.
    bool maximises = false;
};

/// What the user should know about a file that was written.
using WriteNotes = std::vector<std::string>;

struct Format {
    std::string name;
    std::vector<std::string> endings;
    /// The path is that of the source, if it has one. Null for a format that is only written.
    ModelFile (*read)(std::unique_ptr<ByteSource> source, const std::filesystem::path& path,
                      const ReadOptions& options);
    /// Throws InputError if the optimum would not survive. Null for a format that is only read.
    WriteNotes (*write)(const Model& model, const WriteOptions& options, const TextSink& sink);
    bool keepsNames = false;
    bool keepsEnergyLimit = false;
    bool hasParts = false;
    bool keepsPositions = false;
};

const std::vector<Format>& formats();
/// By the ending, in either case, before any .gz or .xz. Null if there is none.
const Format* findFormat(const std::filesystem::path& path);
/// The file's name without its format's and its compression's endings.
std::string modelName(const std::filesystem::path& path);

/// These throw InputError with the file, the place and the cause.
ModelFile readModel(const std::filesystem::path& path, const ReadOptions& options = {});
WriteNotes writeModel(const Model& model, const std::filesystem::path& path, const WriteOptions& options = {});

} // namespace tightrope
