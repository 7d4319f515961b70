#pragma once

#include "core/io/bytes/byte_source.h"
#include "core/io/bytes/output_file.h"
#include "core/model/model.h"

#include <optional>

// What the readers and writers of all formats share.
namespace tightrope
{

/// A row of probabilities that is this close to a sum of 1 has only been rounded.
constexpr double rowSumTolerance = 1e-3;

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
    /// The key of one of formats(). By default, the file's ending or content tells.
    std::string format = {};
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
    /// What the format calls the value that it minimises or maximises, such as "cut weight". Mostly empty.
    std::string objectiveName = {};

    /// Notes that the entries were read in this way.
    void setValues(Values meaning);

    /// Once costs are added or changed, the energy is no longer the file's cut, or its probability.
    void noteChangedCosts()
    {
        objectiveName.clear();
        isBayesian = false;
    }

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
    /// The file that holds the model, for a format that can keep what that said about it.
    const ModelFile* origin = nullptr;
};

/// What the user should know about a file that was written.
using WriteNotes = std::vector<std::string>;

} // namespace tightrope
