#include "core/model/lp_point.h"

#include "core/support/ranges.h"

#include <algorithm>
#include <utility>

namespace tightrope
{
namespace
{

std::vector<LpPoint::Entry> independentEntries(const LpPoint& point, const std::vector<int>& scope)
{
    std::vector<LpPoint::Entry> entries{{{}, 1}};
    for (const int node : scope) {
        const auto found = point.fractions.find(node);
        if (found == point.fractions.end()) {
            for (LpPoint::Entry& entry : entries)
                entry.labels.push_back(point.labeling[node]);
            continue;
        }
        for (const LpPoint::Entry& entry : std::exchange(entries, {}))
            for (Label label = 0; label < sizeOf(found->second); ++label)
                if (found->second[label] > 0)
                    entries.emplace_back(LpPoint::Entry{entry.labels, entry.weight * found->second[label]})
                        .labels.push_back(label);
    }
    return entries;
}

} // namespace

double LpPoint::weight(int node, Label label) const
{
    const auto found = fractions.find(node);
    return found != fractions.end() ? found->second[label] : label == labeling[node] ? 1 : 0;
}

double LpPoint::cost(const Model& model, int factor, double origin) const
{
    if (isTooWideForTheLp(model.function(factor)))
        return -origin;
    const auto scope = model.scope(factor);
    if (std::ranges::none_of(scope, [this](int node) { return fractions.contains(node); }))
        return model.factorCost(factor, labeling) - origin;

    std::vector<int> sorted(scope.begin(), scope.end());
    std::ranges::sort(sorted);
    const auto listed = tables.find(sorted);
    double sum = 0;
    Labeling labels(scope.size());
    for (const Entry& entry : listed != tables.end() ? listed->second : independentEntries(*this, sorted)) {
        for (int position = 0; position < sizeOf(scope); ++position)
            labels[position] = entry.labels[std::ranges::lower_bound(sorted, scope[position]) - sorted.begin()];
        sum += entry.weight * (model.function(factor)(labels) - origin);
    }
    return sum;
}

double LpPoint::energy(const Model& model) const
{
    Sum total;
    for (int factor = 0; factor < model.factorCount(); ++factor)
        total += cost(model, factor);
    return total.value();
}

} // namespace tightrope
