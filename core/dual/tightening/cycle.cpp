#include "core/dual/tightening/cycle.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace tightrope
{
namespace
{

/// The cheapest set of edges to cut, if any number were allowed.
struct FreeChoice {
    double cost = 0;
    bool isOdd = false;
    /// The least that it costs to cut one more or one fewer.
    double flip = forbidden;

    void add(double multiplier)
    {
        cost += std::min(multiplier, 0.0);
        isOdd = isOdd != (multiplier < 0);
        flip = std::min(flip, std::abs(multiplier));
    }
};

} // namespace

Labeling Cycle::markedLabels(int position) const
{
    Labeling marked = moreLabels.empty() ? Labeling() : moreLabels[position];
    marked.insert(marked.begin(), labels[position]);
    return marked;
}

void Cycle::addMarks(std::span<const Label> marked)
{
    labels.push_back(marked[0]);
    if (marked.size() == 1 && moreLabels.empty())
        return;
    moreLabels.resize(labels.size());
    moreLabels.back().assign(marked.begin() + 1, marked.end());
}

double Cycle::weakestMultiplier() const
{
    return std::abs(std::ranges::min(multipliers, {}, [](double multiplier) { return std::abs(multiplier); }));
}

bool Cycle::isUsed() const
{
    return std::any_of(multipliers.begin(), multipliers.end(), [](double multiplier) { return multiplier != 0; });
}

void Tightening::append(const Tightening& more)
{
    cycles.insert(cycles.end(), more.cycles.begin(), more.cycles.end());
    shifts.insert(shifts.end(), more.shifts.begin(), more.shifts.end());
    multipliers.append(more.multipliers);
    convexity.append(more.convexity);
    bound += more.bound;
}

Model withClusters(Model model, std::span<const Cycle> cycles)
{
    std::set<std::set<int>> triangles;
    for (const Cycle& cycle : cycles)
        for (int position = 2; position < sizeOf(cycle.nodes); ++position)
            triangles.insert({cycle.nodes[0], cycle.nodes[position - 1], cycle.nodes[position]});
    for (const std::set<int>& nodes : triangles)
        if (const std::vector<int> scope(nodes.begin(), nodes.end()); scope.size() == 3)
            model.addFactor({model.shapeOf(scope), SparseCosts()}, scope);
    return model;
}

double cycleMinimum(std::span<const double> multipliers)
{
    FreeChoice choice;
    for (const double multiplier : multipliers)
        choice.add(multiplier);
    return choice.cost + (choice.isOdd ? choice.flip : 0);
}

double priceOfCutting(std::span<const double> multipliers, int edge)
{
    FreeChoice others;
    for (int other = 0; other < sizeOf(multipliers); ++other)
        if (other != edge)
            others.add(multipliers[other]);
    return multipliers[edge] + (others.isOdd ? -others.flip : others.flip);
}

} // namespace tightrope
