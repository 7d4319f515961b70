#pragma once

#include "core/io/formats/format.h"
#include "core/io/hdf5/hdf5_file.h"
#include "core/model/model.h"

#include <map>

// OpenGM's function types. Their records lie end to end in two datasets, which are walked together.
namespace tightrope::opengm
{

constexpr std::uint64_t explicitType = 16000;
constexpr std::uint64_t sparseType = 16001;
constexpr std::uint64_t truncatedAbsoluteType = 16003;
constexpr std::uint64_t truncatedSquaredType = 16005;
constexpr std::uint64_t pottsType = 16006;
constexpr std::uint64_t pottsNType = 16007;

/// The file does not say what its values mean. Throws InputError for a weight that is none.
double toEnergy(double value, Values meaning);

struct Records {
    Hdf5Cursor<std::uint64_t> indices;
    Hdf5Cursor<double> values;
    /// For the unary types, which do not store it: the label count of a variable that uses the function.
    int unaryLabels = 0;
    Values meaning = Values::Energies;
    /// The difference or Potts functions so far, without their weights, by their shapes and limits.
    std::map<std::pair<Shape, double>, CostFunction> unweighted = {};

    double nextEnergy() { return toEnergy(values.next(), meaning); }
    void appendEnergies(std::vector<double>& energies, double count);
    std::vector<double> takeEnergies(double count);
};

/// Adds so many functions of the explicit type to the model. A picture has millions, so they are read in stacks.
void readExplicitFunctions(Records& records, int functionCount, Model& model);

/// A function whose few stored numbers stand for a table that may be huge.
struct Formula {
    Shape shape;
    std::function<double(const Labeling&)> cost;
    /// What it forbids, as far as that can be said so. Their scopes are left to the factors.
    std::vector<Constraint> constraints = {};

    CostFunction tabulated(Values meaning) const;
};

using Function = std::variant<WeightedFunction, Formula>;
using FunctionReader = Function (*)(Records&);

/// For the other types. Throws InputError, with the type's name, for one that cannot be read.
FunctionReader readerOf(std::uint64_t type);

/// Whether the type's records leave the label count to the factors.
bool needsUnaryLabels(std::uint64_t type);

/// A stored number as an index or count. Throws InputError if it is out of range.
int narrowed(std::uint64_t value, const char* what, int minimum, int maximum);

} // namespace tightrope::opengm
