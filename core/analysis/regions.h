#pragma once

#include "core/analysis/attribution.h"
#include "core/analysis/term_gaps.h"
#include "core/dual/tightening/cycle.h"

namespace tightrope
{

class Worker;

/// Why a region is in B, judged by its exact LP with all other nodes held at their best labels.
enum class Cause {
    Undecided,    ///< Too large for the simplex method, or not looked at.
    Loose,        ///< A fractional point costs less than every labeling.
    Ties,         ///< The LP is tight, and has more than one optimum.
    NotConverged, ///< The LP is tight with one optimum, which the ascent had not singled out.
};

/// As in the JSON output.
std::string causeName(Cause cause);

struct Region {
    struct Weight {
        int node;
        Label label;
        double weight;
    };

    std::vector<int> nodes;
    /// Its nodes' share of the gap.
    double gap = 0;
    Cause cause = Cause::Undecided;
    /// How far below the labeling the LP's point lies.
    double saving = 0;
    /// That point, on the nodes where it is not the labeling: the fractional solution, or the other side of a tie.
    std::vector<Weight> point = {};
    /// The frustrated cycles that lie mostly in it, as positions in the explanation's list.
    std::vector<int> cycles = {};
    /// Of the factors that touch it, at the whole LP's point.
    std::vector<TermGap> terms = {};
};

/// The connected groups of the nodes in doubt that have a choice, by falling share of the LP gap.
std::vector<Region> rankRegions(const Dual& dual, Flags doubts, const Attribution& attribution);

/// What the regions of one diagnosis share.
struct RegionSetting {
    /// Of the paper's LP. A large region is cut down to the labels that it prefers.
    const Dual& plain;
    /// The best known, and how far below it a labeling may lie.
    const Labeling& labeling;
    double gap;
    /// Costs this close count as equal.
    double tolerance;
    const Limits& limits;
};

/// Sets the region's cause, unless the simplex method would need more than `budget`, which its work comes off. Throws
/// Stopped at a limit.
void diagnose(Region& region, const RegionSetting& setting, double& budget, Worker& worker);

/// Calls those regions loose in which a point of the whole LP saves more than `margin` against the labeling.
void adoptPoint(std::vector<Region>& regions, const Model& model, const LpPoint& point, const Labeling& labeling,
                double margin);

/// Gives each region its terms. At an optimal point, their gaps are the region's own, without what the attribution
/// shares with nodes outside.
void splitGaps(std::vector<Region>& regions, const Model& model, const TermIndex& terms, const LpPoint& point,
               const Labeling& labeling, bool isOptimal);

void assignCycles(std::vector<Region>& regions, std::span<const Cycle> cycles);

/// The region as a model of its own, with all other nodes held at their labels. It keeps the whole model's energies.
Model regionModel(const Model& model, const std::vector<int>& nodes, const Labeling& labeling,
                  std::span<const Fixing> fixings = {});

} // namespace tightrope
