#include "core/dual/storage/reduction.h"

#include "core/support/ranges.h"

#include <algorithm>

namespace tightrope
{

Reduction Reduction::identity(std::span<const int> labelCounts)
{
    Reduction reduction;
    const Labeling everyLabel = indicesBelow(labelCounts.empty() ? 0 : std::ranges::max(labelCounts));
    for (int node = 0; node < sizeOf(labelCounts); ++node)
        reduction.addNode(node, std::span(everyLabel).first(labelCounts[node]));
    return reduction;
}

void Reduction::addNode(int parentNode, std::span<const Label> parentLabels)
{
    nodes.push_back(parentNode);
    labels.insert(labels.end(), parentLabels.begin(), parentLabels.end());
    labelStarts.push_back(sizeOf(labels));
}

int Reduction::findNode(int parentNode) const
{
    const auto found = std::ranges::lower_bound(nodes, parentNode);
    return found != nodes.end() && *found == parentNode ? static_cast<int>(found - nodes.begin()) : -1;
}

Label Reduction::findLabel(int node, Label parentLabel) const
{
    const auto own = labelsOf(node);
    const auto found = std::ranges::find(own, parentLabel);
    return found != own.end() ? static_cast<Label>(found - own.begin()) : -1;
}

void Reduction::lift(std::span<const Label> labeling, Labeling& parent) const
{
    for (int node = 0; node < nodeCount(); ++node)
        parent[nodes[node]] = labelsOf(node)[labeling[node]];
    for (const auto& [node, label] : decided)
        parent[node] = label;
    for (const Follower& follower : followers)
        parent[follower.parentNode] = follower.labels[labeling[follower.leader]];
}

Labeling Reduction::project(std::span<const Label> parent) const
{
    Labeling labeling;
    for (int node = 0; node < nodeCount() && !parent.empty(); ++node)
        if (labeling.emplace_back(findLabel(node, parent[nodes[node]])) < 0)
            return {};
    // Where several labels of a node stand for the same one of the parent, a follower tells which is meant.
    for (const Follower& follower : parent.empty() ? std::span<const Follower>() : followers) {
        const auto own = labelsOf(follower.leader);
        Label& chosen = labeling[follower.leader];
        for (Label label = chosen + 1; follower.labels[chosen] != parent[follower.parentNode] && label < sizeOf(own);
             ++label)
            if (own[label] == own[chosen] && follower.labels[label] == parent[follower.parentNode])
                chosen = label;
    }
    return labeling;
}

Reduction Reduction::then(const Reduction& inner) const
{
    const auto lifted = [this](int node, std::span<const Label> own) {
        Labeling result(own.size());
        std::ranges::transform(own, result.begin(), [&](Label label) { return labelsOf(node)[label]; });
        return result;
    };
    Reduction both;
    both.decided = decided;
    for (int node = 0; node < inner.nodeCount(); ++node)
        both.addNode(nodes[inner.nodes[node]], lifted(inner.nodes[node], inner.labelsOf(node)));
    for (const auto& [node, label] : inner.decided)
        both.decided.emplace_back(nodes[node], labelsOf(node)[label]);
    for (const Follower& follower : inner.followers)
        both.followers.push_back(
            {nodes[follower.parentNode], follower.leader, lifted(follower.parentNode, follower.labels)});

    // This one's followers go where their leaders have gone.
    for (const Follower& follower : followers) {
        const auto follow = [&](int leader, std::span<const Label> own) {
            both.followers.push_back({follower.parentNode, leader, {}});
            for (const Label label : own)
                both.followers.back().labels.push_back(follower.labels[label]);
        };
        if (const int leader = inner.findNode(follower.leader); leader >= 0)
            follow(leader, inner.labelsOf(leader));
        for (const Follower& next : inner.followers)
            if (next.parentNode == follower.leader)
                follow(next.leader, next.labels);
        for (const auto& [node, label] : inner.decided)
            if (node == follower.leader)
                both.decided.emplace_back(follower.parentNode, follower.labels[label]);
    }
    return both;
}

} // namespace tightrope
