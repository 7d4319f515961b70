#pragma once

#include "core/dual/tightening/separation.h"

#include <set>

namespace tightrope
{

/// The graph in which violated cycles are looked for, with those found so far. A *state* is twice a mark, plus one if
/// the mark was reached over an odd number of edges that want to be cut.
class MarkGraph
{
public:
    static constexpr double workPerArc = 12;

    struct Arc {
        int to;
        double cut;
        /// Added when paths are compared, so that the shorter or firmer of two equal ones wins.
        double toll = 0;

        double cost(int wantsCut) const { return wantsCut != 0 ? 1 - cut : cut; }
    };
    /// A node with some of its labels marked, in rising order.
    struct Mark {
        int node;
        Labeling labels;
        std::vector<Arc> arcs = {};
    };
    /// An edge on which the point differs from the labeling.
    struct Seed {
        int from;
        Arc arc;
        double surprise;
    };

    MarkGraph(const ClusterDual& dual, const Weights& point, const SeparationRequest& request);

    double threshold() const { return m_request.threshold; }
    int isChosen(int mark) const { return m_isChosen[mark]; }
    bool wantsMore() const
    {
        return found.cycles.size() < 100 + marks.size() && found.work < m_request.budget && !m_request.limits.reached();
    }
    /// The states of a path, whose last one leads back to the first with the other parity.
    void addCycle(const std::vector<int>& path);

    std::vector<Mark> marks;
    /// The most surprising first.
    std::vector<Seed> seeds;
    /// Whether a cycle through the mark has been found.
    Flags isCovered;
    Separation found;

private:
    void addMarks(const ClusterDual& dual, const Weights& point);
    void addEdges(const ClusterDual& dual, const ClusterDual::Table& pair, const Weights& point);

    const SeparationRequest& m_request;
    double m_weak;
    std::vector<int> m_firstMark;
    /// Whether the labeling has one of the mark's labels.
    Flags m_isChosen;
    std::set<std::vector<int>> m_known;
};

} // namespace tightrope
