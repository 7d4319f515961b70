#include "widgets/state/document.h"

#include "widgets/theme.h"

#include <algorithm>

namespace tightrope
{

Document weighted(Document document, Weights weights)
{
    const auto original = document.original();
    document.file = original;
    document.unweighted = weights.empty() ? nullptr : original;
    if (!weights.empty()) {
        auto file = std::make_shared<ModelFile>(*original);
        applyWeights(weights, *file);
        document.file = std::move(file);
    }
    document.source.weights = std::move(weights);
    auto scene = std::make_shared<Scene>(*document.scene);
    scene->precision = Precision(document.model());
    if (scene->matrix)
        scene->matrix->weigh(document.model());
    document.scene = std::move(scene);
    return document;
}

const Run& Run::answer() const
{
    const bool wasBetter = mends()
        && (mended->isOptimal()
            || (result && result->status != Status::Optimal && mended->result->energy <= result->energy
                && mended->result->lowerBound > result->lowerBound));
    return wasBetter ? *mended : *this;
}

double weightOf(const Weights& weights, const std::string& term)
{
    const auto found = std::ranges::find(weights, term, &TermValue::name);
    return found != weights.end() ? found->value : 1;
}

Weights withWeight(Weights weights, const TermValue& changed)
{
    std::erase_if(weights, [&changed](const TermValue& own) { return own.name == changed.name; });
    weights.push_back(changed);
    std::erase_if(weights, [](const TermValue& own) { return own.value == 1; });
    std::ranges::sort(weights, {}, &TermValue::name);
    return weights;
}

QString factorsText(const Document& document)
{
    const int constraints = sizeOf(document.model().constraints());
    const QString factors = theme::counted(document.scene->ownFactors, "factor");
    return constraints == 0 ? factors : theme::counted(constraints, "constraint") + " and " + factors;
}

const std::vector<int>& labelsInPlay(const Document& document, const Frame& frame)
{
    return frame.labelsInPlay ? *frame.labelsInPlay : document.model().labelCounts();
}

} // namespace tightrope
