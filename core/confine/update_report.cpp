#include "core/confine/update_report.h"

#include <cmath>

namespace tightrope
{

NodeUpdate describeUpdate(const Dual& before, const Dual& after, int node, bool isForward)
{
    constexpr double noise = 1e-9;
    const Graph& graph = after.graph();
    const Node& layout = graph.node(node);
    const double gain = after.bound() - before.bound();
    NodeUpdate update{.node = node, .isForward = isForward, .bound = after.bound(), .gain = gain > noise ? gain : 0};
    for (int link = 0; link < layout.degree; ++link) {
        NodeUpdate::Transfer transfer{{}, isForward ? link < layout.laterBegin : link >= layout.earlierEnd};
        graph.forOthers(node, graph.links(node)[link], [&](int other) { transfer.others.push_back(other); });
        bool hasMoved = false;
        for (Label label = 0; label < layout.labels; ++label) {
            // A message is what the node has given to the factor.
            const double given =
                after.message(layout.message(link))[label] - before.message(layout.message(link))[label];
            transfer.amounts.push_back(!std::isfinite(given) ? forbidden : transfer.isInward ? -given : given);
            hasMoved = hasMoved || std::abs(given) > noise;
        }
        if (hasMoved)
            update.transfers.push_back(std::move(transfer));
    }
    return update;
}

} // namespace tightrope
