#pragma once

#include "core/dual/storage/dual.h"
#include "core/dual/storage/reduction.h"
#include "core/dual/tightening/cycle.h"
#include "core/support/sum.h"

#include <map>

// The part of a dual that is to be tightened, as small explicit tables of its reparametrized costs. Three things keep
// it small, and none of them raises the cost of a labeling below the cutoff, so its bounds hold for those:
// - Where labels are many, those that the gap rules out are dropped, and nodes with one label left are folded away.
// - If the tables are still too large, each node's worst labels merge into one group, at the least of their costs.
// - Forbidden and huge costs are capped far above the gap, so that all arithmetic is finite.
namespace tightrope
{

/// Whether a HardProblem on these nodes drops the labels that its gap rules out.
bool hasManyLabels(const Dual& dual, std::span<const int> nodes);

class HardProblem
{
public:
    /// `nodes` are sorted. Tables that reach outside them are left out, and cliques count with their minima.
    /// The cutoff must be finite, and leaves out the dual's constant. Throws Stopped at a limit.
    HardProblem(const Dual& dual, std::span<const int> nodes, double cutoff, const Limits& limits);

    using Tables = std::map<std::vector<int>, std::vector<double>>;

    int groupCount(int variable) const { return sizeOf(reduction.labelsOf(variable)); }
    /// Costs on groups, as a shift in the model's terms.
    Shift lifted(std::span<const int> from, std::span<const int> to, std::span<const double> costs) const;

    /// Its nodes are called variables here, and its labels groups. A group is lifted to the best of its labels.
    Reduction reduction;
    /// For each variable, the group of each of its node's labels; -1 for one that is dropped.
    std::vector<std::vector<int>> groupOf;
    /// By sorted scope of variables, the last running fastest. Each variable has its own.
    Tables tables;
    Sum constant;
    /// What the dual's own bound counts for these nodes.
    double dualBound = 0;
    /// What stands for "forbidden".
    double cap = 0;
    /// Then its bounds rest on the cutoff, and no multipliers alone can prove them.
    bool isPruned = false;
    /// How the tables of decided nodes have been folded into others.
    std::vector<Shift> folds;
    double work = 0;

private:
    std::vector<std::vector<double>> excessesOf(const Dual& dual, std::span<const int> nodes, const Flags& inside,
                                                double& bound);
    void chooseLabels(const Dual& dual, std::span<const int> nodes, const Flags& inside, double cutoff);
    void addTable(const Dual& dual, int node, int link, Labeling& labeling);
};

} // namespace tightrope
