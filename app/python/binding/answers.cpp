#include "app/python/binding/answers.h"

namespace tightrope::python
{
namespace
{

Object textOrNone(const std::string& text)
{
    return text.empty() ? none() : toPython(text);
}

Object byName(const TermNumbers& terms)
{
    std::vector<Field> fields;
    for (const auto& [name, number] : terms)
        fields.emplace_back(name, number);
    return dictionaryOf(fields);
}

Object byName(const std::vector<ExperimentDiagnosis::TermSplit>& terms)
{
    std::vector<Field> fields;
    fields.reserve(terms.size());
    for (const auto& term : terms)
        fields.emplace_back(term.name, tupleOf(term.energy, term.lpEnergy, term.gap));
    return dictionaryOf(fields);
}

Object describe(const std::optional<TruthVerdict>& truth)
{
    if (!truth)
        return none();
    return dictionaryOf({{"verdict", truth->verdict},
                         {"reason", truth->reason},
                         {"known", truth->known},
                         {"wrong", truth->wrong},
                         {"energy", truth->energy},
                         {"terms", byName(truth->terms)},
                         {"term", textOrNone(truth->term)},
                         {"obstacles", truth->obstacles}});
}

Object describe(const ExperimentDiagnosis::Overused& own)
{
    return dictionaryOf({{"name", own.name},
                         {"use", own.use},
                         {"nodes", own.nodes},
                         {"labels", own.labels},
                         {"weights", own.weights},
                         {"text", own.text},
                         {"limit", own.limit},
                         {"gain", own.gain}});
}

} // namespace

std::vector<Field> fieldsOf(const ExperimentAnswer& answer)
{
    const Solution& solution = answer.solution;
    const auto listed = [](const Answer::Listed& own) { return tupleOf(own.energy, own.labeling, own.isProved); };
    return {{"status", solution.status},
            {"energy", solution.energy},
            {"lower_bound", solution.lowerBound},
            {"lp_bound", answer.lpBound},
            {"labeling", solution.energy < forbidden ? toPython(solution.labeling) : none()},
            {"hard_nodes", solution.hardNodes},
            {"objective", textOrNone(answer.objective)},
            {"conflict", textOrNone(answer.conflict)},
            {"matching", answer.matching.empty() ? none() : toPython(answer.matching)},
            {"solutions", listOf(answer.list, listed)},
            {"solutions_complete", answer.isListComplete},
            {"margins", answer.margins},
            {"margins_proved", answer.areMarginsProved},
            {"runners_up", answer.runnersUp},
            {"warnings", solution.warnings},
            {"terms", byName(answer.terms)},
            {"truth", describe(answer.truth)}};
}

Object describe(const SweepAnswer& point)
{
    std::vector<Field> result = fieldsOf(point);
    result.emplace_back("seconds", point.seconds);
    return tupleOf(byName(point.weights), dictionaryOf(result), point.tightness);
}

Object describe(const PointDiagnosis& diagnosis)
{
    const auto region = [&](int index) {
        const auto& own = diagnosis.regions[index];
        return tupleOf(own.nodes, own.gap, own.cause, byName(diagnosis.regionTerms[index]));
    };
    const auto cycle = [&](int index) {
        const auto& own = diagnosis.cycles[index];
        return tupleOf(own.nodes, own.labels, own.gain, diagnosis.cycleLabelSets[index]);
    };
    const auto rung = [](const auto& own) { return tupleOf(own.relaxation, own.bound, own.seconds); };
    const auto fraction = [](const auto& own) { return tupleOf(own.first, own.second); };
    return dictionaryOf({{"verdict", diagnosis.verdict},
                         {"reason", diagnosis.reason},
                         {"status", diagnosis.solution.status},
                         {"energy", diagnosis.solution.energy},
                         {"lp_bound", diagnosis.lpBound},
                         {"tightened_bound", diagnosis.tightenedBound},
                         {"regions", listOf(indicesBelow(sizeOf(diagnosis.regions)), region)},
                         {"cycles", listOf(indicesBelow(sizeOf(diagnosis.cycles)), cycle)},
                         {"warnings", diagnosis.solution.warnings},
                         {"terms", byName(diagnosis.terms)},
                         {"lp_upper_bound", diagnosis.lpUpperBound},
                         {"lp_has_other_optima", diagnosis.hasOtherOptima},
                         {"overused", listOf(diagnosis.overused, [](const auto& own) { return describe(own); })},
                         {"ladder", listOf(diagnosis.ladder, rung)},
                         {"truth", describe(diagnosis.truth)},
                         {"point", tupleOf(diagnosis.point.labeling, listOf(diagnosis.point.fractions, fraction))}});
}

} // namespace tightrope::python
