#pragma once

#include "core/search/squares/square_problem.h"

namespace tightrope
{

/// Messages on a SquareProblem, whose cycles then agree with their edges. Single precision only proposes them.
class SquareDual
{
public:
    explicit SquareDual(const SquareProblem& problem);

    void iterate(double temperature);
    /// Computed anew from the problem and the messages, in double precision. It also clears the drift of the tables.
    double bound();
    /// Makes each node care more about what it prefers, so that ties break in whole regions. Only bound() undoes that.
    void reinforce(float share);
    /// Each node in turn takes its best group beside those chosen so far. In the shared group, the problem's dual picks
    /// a label.
    Labeling rounded(const Dual& dual) const;

    /// Of an iteration.
    double work() const;
    static double bytesFor(double edges, double sides) { return sizeof(GroupTable) * (2 * edges + sides); }

private:
    double cycleMinimum(int firstSide) const;

    const SquareProblem& m_problem;
    std::vector<GroupRow> m_nodes;
    std::vector<GroupTable> m_edges;
    std::vector<GroupRow> m_endMessages;
    std::vector<GroupTable> m_sideMessages;
};

} // namespace tightrope
