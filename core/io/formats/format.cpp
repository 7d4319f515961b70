#include "core/io/formats/format.h"

#include "core/model/cost_range.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

constexpr std::array valueNames{"weights", "logs", "energies"};

/// exp(logarithm), also beyond the range of a double.
std::string formatExponential(double logarithm)
{
    if (std::abs(logarithm) < 700)
        return fmt::format("{:.6g}", std::exp(logarithm));
    const double decades = logarithm / std::log(10.0);
    return fmt::format("{:.5f}e{:+.0f}", std::pow(10.0, decades - std::floor(decades)), std::floor(decades));
}

} // namespace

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
    if (energy < forbidden && !objectiveName.empty())
        return objectiveName + " " + formatEnergy(objective == Objective::Energy ? energy : 0 - energy);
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

} // namespace tightrope
