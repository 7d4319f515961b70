#include "core/search/buckets/pseudo_tree.h"

#include "core/support/ranges.h"
#include "core/support/tuning.h"

#include <algorithm>

namespace tightrope
{

PseudoTree::PseudoTree(const MiniBuckets& outline, std::span<const int> labelCounts, double maxContexts)
{
    const int count = sizeOf(outline.order);
    const auto rankOf = [&](int node) { return outline.ranks[node]; };
    std::vector<std::vector<int>> contexts(count);
    std::vector<int> sizes(count);
    std::vector<int> kept;
    for (const int node : outline.order) {
        std::vector<int>& context = contexts[node];
        for (const int cluster : outline.buckets[node])
            context.insert(context.end(), outline.clusters[cluster].scope.begin(),
                           outline.clusters[cluster].scope.end());
        std::ranges::sort(context, std::greater<>(), rankOf);
        context.erase(std::unique(context.begin(), context.end()), context.end());
        context.pop_back();
        sizes[node] += sizes[node] > 0 || outline.isSplit(node) ? 1 : 0;
        (sizes[node] > 0 ? kept : leftOut).push_back(node);
        if (context.empty())
            continue;
        const int parent = context.back();
        contexts[parent].insert(contexts[parent].end(), context.begin(), context.end());
        sizes[parent] += sizes[node];
    }

    std::ranges::stable_sort(kept, std::greater<>(), [&](int node) { return sizes[node]; });
    std::vector<int> vertexOf(count);
    for (const int node : kept) {
        vertexOf[node] = sizeOf(vertices);
        Vertex vertex{.node = node, .context = contexts[node]};
        if (!vertex.context.empty()) {
            const int parent = vertex.context.back();
            vertex.parent = vertexOf[parent];
            std::vector<int>& siblings = vertices[vertex.parent].children;
            siblings.insert(siblings.begin(), vertexOf[node]);
            double labelings = 1;
            for (const int ancestor : vertex.context)
                labelings *= labelCounts[ancestor];
            // A context that holds all of the parent's comes round only when that does.
            vertex.isRemembered = vertex.context.size() <= contexts[parent].size() && labelings <= maxContexts
                && sizes[node] >= tuning::buckets::leastRememberedSize;
        }
        vertices.push_back(std::move(vertex));
    }
}

} // namespace tightrope
