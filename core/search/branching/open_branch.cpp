#include "core/search/branching/open_branch.h"

#include "core/support/ranges.h"

namespace tightrope
{

OpenBranch OpenBranch::of(const Dual& dual, double bound)
{
    OpenBranch branch{bound, std::vector<bool>(dual.graph().unarySize())};
    for (std::size_t place = 0; place < branch.isAlive.size(); ++place)
        branch.isAlive[place] = dual.unary(0)[place] < forbidden;
    return branch;
}

OpenBranch OpenBranch::lifted(const Subproblem& part, const Dual& parent) const
{
    const Reduction& reduction = part.reduction;
    OpenBranch branch = of(parent, bound);
    for (int node = 0; node < sizeOf(reduction.nodes); ++node) {
        const Node& own = part.dual.graph().node(node);
        const Offset first = parent.graph().node(reduction.nodes[node]).unary;
        for (Label label = 0; label < own.labels; ++label)
            branch.isAlive[first + reduction.labelsOf(node)[label]] = isAlive[own.unary + label];
    }
    return branch;
}

void OpenBranch::drop(const Node& node, IndexRange labels)
{
    std::fill_n(isAlive.begin() + node.unary + labels.begin, labels.size(), false);
}

void OpenBranch::restrict(Dual& dual) const
{
    for (int node = 0; node < dual.nodeCount() && !isAlive.empty(); ++node)
        for (Label label = 0; label < dual.graph().node(node).labels; ++label)
            if (!isAlive[dual.graph().node(node).unary + label] && dual.isAlive(node, label))
                dual.forbid(node, label);
}

} // namespace tightrope
