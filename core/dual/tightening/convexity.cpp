#include "core/dual/tightening/convexity.h"

#include "core/support/ranges.h"

namespace tightrope
{

void Convexity::append(Convexity more)
{
    const int first = sizeOf(nodes);
    const auto shift = [first](std::vector<int>& choices) {
        for (int& choice : choices)
            choice += first;
    };
    nodes.insert(nodes.end(), more.nodes.begin(), more.nodes.end());
    labels.insert(labels.end(), more.labels.begin(), more.labels.end());
    for (const Product& product : more.products)
        products.push_back({first + product.first, first + product.second, product.multiplier});
    for (OddCut& cut : more.cuts)
        shift(cuts.emplace_back(std::move(cut)).choices);
    for (std::vector<int>& group : more.groups)
        shift(groups.emplace_back(std::move(group)));
}

} // namespace tightrope
