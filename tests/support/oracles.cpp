#include "tests/support/oracles.h"

#include "core/model/cost_range.h"
#include "core/run/solve.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace tightrope::testing
{
namespace
{

double tolerance(double energy)
{
    return std::isfinite(energy) ? std::max(1e-6, 1e-9 * std::abs(energy)) : 0;
}

/// Whether a bound lies above an energy by more than the energy's own rounding.
bool passes(double bound, double energy)
{
    return bound > energy + 1e-6 * tolerance(energy);
}

} // namespace

Optimum bruteForce(const Model& model, const std::vector<Fixing>& fixings)
{
    Optimum best;
    Sum least(forbidden);
    Labeling labeling(model.variableCount());
    do {
        // Totals, since beside a huge cost the rounded energies may tie where the labelings do not.
        if (const Sum total = model.total(labeling);
            total - least < 0 && total.value() < model.energyLimit && obeys(labeling, fixings)) {
            least = total;
            best = {total.value(), labeling};
        }
    } while (nextTuple(labeling, model.labelCounts()));
    return best;
}

// A state is the labels of the last `width` variables, as the digits of a number.
Optimum stripOptimum(const Model& model, int width)
{
    const int count = model.variableCount();
    const int labels = model.labelCount(0);
    const auto states = static_cast<int>(std::lround(std::pow(labels, width)));
    std::vector<std::vector<int>> endingAt(count);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        endingAt[*std::max_element(model.scope(factor).begin(), model.scope(factor).end())].push_back(factor);
    std::vector<double> costs(states);
    std::vector<std::vector<int>> cameFrom(count, std::vector<int>(states));
    Labeling labeling(count);
    for (int variable = 0; variable < count; ++variable) {
        std::vector<double> next(states, forbidden);
        for (int window = 0; window < states * labels; ++window) {
            for (int back = 0, rest = window; back <= std::min(width, variable); ++back, rest /= labels)
                labeling[variable - back] = rest % labels;
            double cost = costs[window / labels];
            for (const int factor : endingAt[variable])
                cost += model.factorCost(factor, labeling);
            if (cost < next[window % states]) {
                next[window % states] = cost;
                cameFrom[variable][window % states] = window / labels;
            }
        }
        costs = next;
    }
    auto state = static_cast<int>(std::min_element(costs.begin(), costs.end()) - costs.begin());
    for (int variable = count; variable-- > 0; state = cameFrom[variable][state])
        labeling[variable] = state % labels;
    return {model.energy(labeling), labeling};
}

void BoundWatcher::onEvent(double /*seconds*/, const Event& event)
{
    if (const auto* bounds = std::get_if<BoundsImproved>(&event)) {
        monotone = monotone && bounds->lower >= highestBound && bounds->upper <= lowestEnergy;
        highestBound = std::max(highestBound, bounds->lower);
        lowestEnergy = std::min(lowestEnergy, bounds->upper);
    }
}

QString faultInBounds(const Model& model, const Result& result, double optimum)
{
    const auto fault = [&](const char* what) {
        return QString::fromStdString(fmt::format("{}: {}, energy {}, bound {}, optimum {}", what,
                                                  statusName(result.status), result.energy, result.lowerBound,
                                                  optimum));
    };
    if (passes(result.lowerBound, optimum) || passes(result.lpBound, optimum) || std::isnan(result.lowerBound))
        return fault("a bound passes the optimum");
    if (std::any_of(result.rounds.begin(), result.rounds.end(),
                    [&](const Round& round) { return passes(round.lowerBound, optimum); }))
        return fault("a round's bound passes the optimum");
    if (result.energy < forbidden && model.energy(result.labeling) != result.energy)
        return fault("the energy is not the labeling's");
    if (result.status == Status::Optimal
        && !(result.energy - std::min(optimum, result.lowerBound) <= tolerance(result.energy)))
        return fault("not optimal");
    if (result.status == Status::Infeasible && optimum < forbidden)
        return fault("not infeasible");
    return {};
}

QString faultInSolving(const Model& model, const Options& options, const Optimum& optimum)
{
    BoundWatcher watcher;
    const bool wellConditioned = costRange(model).negativeMass < 1e6;
    Options checked = options;
    if (wellConditioned)
        checked.knownOptimum = optimum.labeling;
    Result result;
    try {
        result = solve(model, checked, &watcher);
    } catch (const std::logic_error& error) {
        return error.what();
    }
    if (passes(watcher.highestBound, optimum.energy) || !watcher.monotone)
        return QString::fromStdString(fmt::format("the bound {} on the way passed the optimum {}, or went backwards",
                                                  watcher.highestBound, optimum.energy));
    if (options.method != Method::Lp
        && result.status != (optimum.energy < forbidden ? Status::Optimal : Status::Infeasible))
        return QString::fromStdString("it ended " + statusName(result.status));
    // The slow last resort must not hide a fault in the ordinary path.
    if (!result.warnings.empty() && wellConditioned)
        return QString::fromStdString(result.warnings[0]);
    return faultInBounds(model, result, optimum.energy);
}

bool isClose(double first, double second, double tolerance)
{
    return first == second || std::abs(first - second) <= tolerance;
}

} // namespace tightrope::testing
