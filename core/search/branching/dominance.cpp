#include "core/search/branching/dominance.h"

#include "core/dual/storage/work.h"
#include "core/support/ranges.h"

#include <algorithm>

namespace tightrope
{
namespace
{

bool canBeBlocked(const Dual& dual, int node, Label label)
{
    const Graph& graph = dual.graph();
    for (const int member : graph.memberships(node)) {
        if (graph.members[member].label != label)
            continue;
        const IndexRange clique = graph.clique(graph.members[member].clique);
        for (int rival = clique.begin; rival < clique.end; ++rival)
            if (rival != member && dual.isAlive(graph.members[rival].node, graph.members[rival].label))
                return true;
    }
    return false;
}

} // namespace

double dropDominatedLabels(Dual& dual, const Labeling& favourites)
{
    const Graph& graph = dual.graph();
    Workspace space(graph);
    std::vector<double> row(graph.maxStride());
    double work = 0;
    for (int node = 0; node < dual.nodeCount(); ++node) {
        const Label favourite = favourites[node];
        const auto links = graph.links(node);
        if (!dual.isAlive(node, favourite) || dual.aliveCount(node) < 2 || !std::ranges::all_of(links, &Link::isPair)
            || !graph.linearAt(node).empty() || canBeBlocked(dual, node, favourite))
            continue;
        // For each label, the least that the favourite saves over it.
        const int labels = graph.node(node).labels;
        double* savings = space.costs();
        for (Label label = 0; label < labels; ++label)
            savings[label] = dual.unary(node)[label] - dual.unary(node)[favourite];
        bool isSafe = true;
        for (auto link = links.begin(); isSafe && link != links.end(); ++link) {
            const Node& other = graph.node(link->neighbour);
            std::fill_n(row.begin(), other.stride, 0);
            graph.tables.addRow(link->side ^ 1, favourite, row.data());
            for (Label label = 0; label < other.stride; ++label) {
                const bool isAlive = dual.isAlive(link->neighbour, label);
                isSafe = isSafe && (!isAlive || row[label] < forbidden);
                row[label] = isAlive && isSafe ? -row[label] : forbidden;
            }
            graph.tables.pull(link->side, dual.kernels(), row.data(), space.pulled(), space.scratch());
            std::transform(savings, savings + labels, space.pulled(), savings, std::minus<>());
            work += graph.tables.work(link->side) + 2 * messageWork(other.labels);
        }
        for (Label label = 0; isSafe && label < labels; ++label)
            if (label != favourite && savings[label] >= 0 && dual.isAlive(node, label))
                dual.forbid(node, label);
    }
    return work;
}

} // namespace tightrope
