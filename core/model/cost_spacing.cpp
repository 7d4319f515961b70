#include "core/model/cost_spacing.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace tightrope
{
namespace
{

/// Of the unary costs, and as many of the others.
constexpr std::size_t sampleSize = 256;
/// Every float is a multiple of its last bit. A step is taken to be the modeller's if two costs lie within this many
/// steps of each other.
constexpr double deliberateSteps = 1e3;
/// In steps: how far an accidental step, and a decimal one, can be told from rounding errors without extra work.
constexpr double accidentalReach = 1e11;
constexpr double decimalReach = 1e13;
/// A few units in the last place.
constexpr double lastPlaces = 1e-15;

/// The values that occur in the function, forbidden ones too. They may lie in `scratch`.
std::span<const double> valuesOf(const WeightedFunction& function, std::vector<double>& scratch)
{
    if (const auto dense = function.unweighted().dense(); !dense.empty() && function.weight() == 1)
        return dense;
    scratch.clear();
    function.forEachCost([&scratch](double cost, double) { scratch.push_back(cost); });
    return scratch;
}

/// Evenly spread over the unary functions, and over the others.
std::array<std::vector<WeightedFunction>, 2> sampleFunctions(const Model& model, Pacer& pacer)
{
    std::array<std::size_t, 2> totals{};
    std::size_t all = 0;
    model.allFunctions([&](const WeightedFunction& function) {
        pacer.step();
        totals[0] += function.arity() == 1 ? 1 : 0;
        return ++all > 0;
    });
    totals[1] = all - totals[0];
    std::array<std::vector<WeightedFunction>, 2> chosen;
    std::array<std::size_t, 2> skipped{};
    model.allFunctions([&](const WeightedFunction& function) {
        pacer.step();
        const int kind = function.arity() == 1 ? 0 : 1;
        if (skipped[kind]-- > 0)
            return true;
        const std::size_t count = std::min(totals[kind], sampleSize / 4);
        const std::size_t rank = chosen[kind].size();
        chosen[kind].push_back(function);
        skipped[kind] = (rank + 1) * totals[kind] / count - rank * totals[kind] / count - 1;
        return true;
    });
    return chosen;
}

/// Sorted, from zero up, and without those that differ only by the rounding of their costs.
std::vector<double> sampleExcesses(const Model& model, const CostRange& range, Pacer& pacer)
{
    // Each with the size of what it was computed from.
    std::vector<std::pair<double, double>> sample;
    std::vector<double> scratch;
    for (const std::vector<WeightedFunction>& chosen : sampleFunctions(model, pacer)) {
        const std::size_t count = chosen.size();
        for (std::size_t rank = 0; rank < count; ++rank) {
            const WeightedFunction& function = chosen[rank];
            const double minimum = function.summary().minimum;
            const auto values = valuesOf(function, scratch);
            const std::size_t taken = std::min(values.size(), sampleSize / count);
            for (std::size_t entry = 0; entry < taken; ++entry)
                if (const double cost = values[(entry * values.size() + rank % values.size()) / taken];
                    cost < forbidden)
                    sample.emplace_back(cost - minimum, std::abs(cost) + std::abs(minimum));
        }
    }
    std::ranges::sort(sample);
    std::vector<double> excesses{0};
    double lastSize = 0;
    for (const auto& [excess, size] : sample) {
        if (excess - excesses.back() > lastPlaces / 4 * (size + lastSize)) {
            excesses.push_back(excess);
            lastSize = size;
        }
    }
    if (excesses.size() == 1 && range.widestSpan > 0)
        excesses.push_back(range.widestSpan);
    return excesses;
}

double commonDivisor(double first, double second)
{
    while (second != 0)
        first = std::exchange(second, std::fmod(first, second));
    return std::abs(first);
}

bool isMultiple(double value, double step)
{
    // The remainder is slow to compute, and a product without rounding settles most cases.
    const double quotient = value / step;
    return (isWholeCost(quotient) && std::fma(quotient, step, -value) == 0) || std::fmod(value, step) == 0;
}

/// The largest step of which all excesses are exact multiples; zero if that is below `least`.
double exactStep(const Model& model, const CostRange& range, double least, Pacer& pacer)
{
    double step = 0;
    const auto divide = [&step](double value) {
        if (value != 0 && (step == 0 || !isMultiple(value, step)))
            step = commonDivisor(value, step);
    };
    model.allFunctions([&](const WeightedFunction& function) {
        pacer.step();
        const double minimum = function.summary().minimum;
        function.forEachCost([&, last = minimum](double cost, double) mutable {
            if (cost == forbidden || cost == minimum || cost == last || (step > 0 && step < least))
                return;
            last = cost;
            // The subtraction may round, and what it loses must be a multiple too.
            divide(cost - minimum);
            divide(Sum::errorOf(cost, -minimum));
        });
        return !(step > 0 && step < least) && !(range.integral && step == 1);
    });
    return step < least ? 0 : step;
}

/// How far the totals may lie from multiples of the step, beyond their share; infinite if the costs are no multiples.
double driftFrom(double step, const Model& model, Pacer& pacer)
{
    const double inverse = 1 / step;
    const auto driftOf = [&](const WeightedFunction& function) {
        pacer.step();
        const double minimum = function.summary().minimum;
        double largest = 0;
        function.forEachCost([&](double cost, double) {
            if (const double excess = cost - minimum; excess < decimalReach * step) {
                const double multiple = step * static_cast<double>(static_cast<long>(excess * inverse + 0.25));
                largest = std::max(largest, std::abs(excess - multiple) - lastPlaces * excess);
            }
        });
        return largest > std::min(lastPlaces * std::abs(minimum), step / deliberateSteps) ? forbidden : largest;
    };
    std::vector<double> drifts;
    double drift = 0;
    model.allFunctions([&](const WeightedFunction& function) {
        const double own = driftOf(function);
        if (!model.isPacked())
            drifts.push_back(own);
        return (drift += own) < forbidden;
    });
    if (model.isPacked() || drift == forbidden)
        return drift;
    drift = 0;
    for (int factor = 0; factor < model.factorCount(); ++factor)
        drift += drifts[model.functionIndex(factor)];
    return drift;
}

/// The largest power of two that divides it.
double lastBit(double value)
{
    double bit = std::exp2(std::ilogb(value));
    while (std::fmod(value, bit) != 0)
        bit /= 2;
    return bit;
}

/// Returns whether the costs are multiples of it, up to their rounding.
bool takeRoundedStep(double step, const Model& model, CostSpacing& spacing, Pacer& pacer)
{
    const double drift = driftFrom(step, model, pacer);
    if (!(drift < step / 10))
        return false;
    spacing.step = step;
    spacing.reach = decimalReach * step;
    spacing.drift = drift;
    spacing.driftShare = 2 * lastPlaces;
    return true;
}

void findStep(const Model& model, const CostRange& range, CostSpacing& spacing, Pacer& pacer)
{
    const double leastDeliberate = spacing.leastDistance / deliberateSteps;
    const double exact =
        exactStep(model, range, std::min({1.0, leastDeliberate, spacing.typical / accidentalReach}), pacer);
    if (exact > 0) {
        const bool isDeliberate = exact >= std::min(1.0, leastDeliberate);
        spacing.step = exact;
        spacing.reach = isDeliberate ? 0x1p53 * lastBit(exact) : accidentalReach * exact;
        // The multiples of a step such as ln 2 are soon rounded themselves.
        if (isDeliberate && (spacing.reach > 1e6 * exact || takeRoundedStep(exact, model, spacing, pacer)))
            return;
    }
    const double finest = std::max({leastDeliberate, 10 * spacing.usualDistance / decimalReach, 1e-300});
    for (auto power = static_cast<int>(std::floor(std::log10(spacing.leastDistance) + 0.01));
         std::pow(10.0, power) >= finest; --power)
        if (takeRoundedStep(std::pow(10.0, power), model, spacing, pacer))
            return;
}

} // namespace

CostSpacing costSpacing(const Model& model, const CostRange& range, const Limits& limits)
{
    CostSpacing spacing;
    Pacer pacer(limits);
    const std::vector<double> sample = sampleExcesses(model, range, pacer);
    if (sample.size() > 1) {
        std::vector<double> distances(sample.size() - 1);
        std::transform(sample.begin() + 1, sample.end(), sample.begin(), distances.begin(), std::minus<>());
        std::ranges::sort(distances);
        spacing.typical = sample[1 + 3 * (distances.size() - 1) / 4];
        spacing.usualDistance = distances[(distances.size() - 1) / 2];
        // Far smaller distances are what the rounding of weights near 1 has left.
        spacing.leastDistance = *std::ranges::lower_bound(distances, 1e-13 * spacing.usualDistance);
    }
    const auto consider = [&spacing](double rise) {
        const bool counts = rise > 1e-13 * spacing.usualDistance;
        spacing.leastDistance = std::min(spacing.leastDistance, counts ? rise : forbidden);
        return counts;
    };
    if (!consider(range.leastRise))
        model.allFunctions([&](const WeightedFunction& function) {
            pacer.step();
            consider(riseOf(function.summary()));
            return true;
        });
    findStep(model, range, spacing, pacer);
    return spacing;
}

} // namespace tightrope
