#include "core/api/public_forms.h"

#include "core/support/ranges.h"

namespace tightrope
{
namespace
{

std::vector<ExperimentDiagnosis::TermSplit> splitsOf(const std::vector<TermGap>& gaps)
{
    std::vector<ExperimentDiagnosis::TermSplit> splits(gaps.size());
    std::ranges::transform(gaps, splits.begin(), [](const TermGap& gap) {
        return ExperimentDiagnosis::TermSplit{gap.name, gap.energy, gap.lpEnergy, gap.gap};
    });
    return splits;
}

ExperimentDiagnosis::Overused overusedOf(const Model& model, const Overuse& overuse)
{
    ExperimentDiagnosis::Overused overused{nameOveruse(model, overuse),     overuse.use,   {},          {}, {},
                                           describeOveruse(model, overuse), overuse.limit, overuse.gain};
    for (const auto& [node, label, weight] : overuse.users) {
        overused.nodes.push_back(node);
        overused.labels.push_back(label);
        overused.weights.push_back(weight);
    }
    return overused;
}

} // namespace

TermNumbers asPairs(std::span<const TermValue> values)
{
    TermNumbers pairs;
    for (const auto& [name, value] : values)
        pairs.emplace_back(name, value);
    return pairs;
}

std::optional<TruthVerdict> publicForm(const std::optional<TruthComparison>& comparison)
{
    if (!comparison)
        return std::nullopt;
    return TruthVerdict{comparison->verdict, comparison->reason,         comparison->known,     comparison->wrong,
                        comparison->energy,  asPairs(comparison->terms), comparison->obstacles, comparison->term};
}

ExperimentDiagnosis publicForm(const Explanation& explanation, const Model& model, const Result& solved)
{
    ExperimentDiagnosis diagnosis;
    diagnosis.verdict = verdictName(explanation.verdict);
    diagnosis.reason = explanation.reason;
    diagnosis.lpBound = explanation.dualBound;
    diagnosis.lpUpperBound = explanation.lpUpperBound(solved);
    diagnosis.tightenedBound = std::max(explanation.dualBound, explanation.frustration.tightenedBound);
    diagnosis.hasOtherOptima = explanation.hasOtherOptima;
    diagnosis.terms = splitsOf(explanation.terms);
    for (const Overuse& overuse : explanation.overuses)
        diagnosis.overused.push_back(overusedOf(model, overuse));
    for (const auto& [relaxation, bound, seconds] : explanation.ladder)
        diagnosis.ladder.push_back({relaxation, bound, seconds});
    for (const Region& region : explanation.regions) {
        diagnosis.regions.push_back({region.nodes, region.gap, causeName(region.cause)});
        diagnosis.regionTerms.push_back(splitsOf(region.terms));
    }
    for (const Cycle& cycle : explanation.frustration.cycles) {
        diagnosis.cycles.push_back({cycle.nodes, cycle.labels, cycle.gain});
        auto& sets = diagnosis.cycleLabelSets.emplace_back();
        for (int position = 0; position < sizeOf(cycle.nodes); ++position)
            sets.push_back(cycle.markedLabels(position));
    }
    return diagnosis;
}

} // namespace tightrope
