#include "core/run/conflict.h"

#include "core/model/assignment.h"
#include "core/model/function_algebra.h"
#include "core/run/solve.h"
#include "core/support/limits.h"
#include "core/support/numbers.h"

#include <algorithm>
#include <fmt/ranges.h>
#include <map>
#include <set>

namespace tightrope
{
namespace
{

constexpr double leastAllowance = 10;
constexpr int maxNamesListed = 12;

/// Only the factors that forbid something, with all other costs zero.
Model constraintsOf(const Model& model)
{
    Model constraints;
    constraints.rightPoints = model.rightPoints;
    for (const int labels : model.labelCounts())
        constraints.addVariable(labels);
    std::vector<int> functions;
    for (const WeightedFunction& function : model.functions())
        functions.push_back(function.summary().forbiddenEntries > 0 ? constraints.addFunction(
                                mapCosts(function, [](double cost) { return cost < forbidden ? 0 : forbidden; }))
                                                                    : -1);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (const int function = functions[model.functionIndex(factor)]; function >= 0)
            constraints.addFactor(function, model.scope(factor));
    return constraints;
}

/// The model and the fixings on these variables alone, numbered anew.
std::pair<Model, std::vector<Fixing>> restricted(const Model& model, std::vector<Fixing> fixings,
                                                 const std::vector<int>& variables)
{
    Model part;
    if (model.rightPoints)
        part.rightPoints = {{}, model.rightPoints->count};
    std::vector<int> numbers(model.variableCount(), -1);
    for (const int variable : variables) {
        numbers[variable] = part.addVariable(model.labelCount(variable));
        if (model.rightPoints)
            part.rightPoints->ofLabels.push_back(model.rightPoints->ofLabels[variable]);
    }
    std::map<int, int> functions;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        std::vector<int> scope;
        for (const int variable : model.scope(factor))
            scope.push_back(numbers[variable]);
        if (std::count(scope.begin(), scope.end(), -1) > 0)
            continue;
        const auto [function, isNew] = functions.try_emplace(model.functionIndex(factor));
        if (isNew)
            function->second = part.addFunction(model.function(factor));
        part.addFactor(function->second, scope);
    }
    for (Fixing& fixing : fixings)
        fixing.variable = numbers[fixing.variable];
    std::erase_if(fixings, [](const Fixing& fixing) { return fixing.variable < 0; });
    return {std::move(part), std::move(fixings)};
}

class ConflictFinder
{
public:
    ConflictFinder(const Model& model, const Options& options, double seconds, const std::stop_token& stop)
        : m_model(model)
        , m_options(options)
        , m_seconds(seconds)
        , m_stop(stop)
        , m_constraints(constraintsOf(m_model))
    {
    }

    Conflict find()
    {
        const bool isBounded = m_model.energyLimit < forbidden;
        m_conflict.fixings = indicesBelow(sizeOf(m_options.fixings));
        shrink(m_conflict.fixings, [&](const std::vector<int>& kept) {
            return isInfeasible(isBounded ? m_model : m_constraints, fixingsAt(kept));
        });
        const std::vector<Fixing> fixings = fixingsAt(m_conflict.fixings);
        if (isBounded && blameTheBound(fixings))
            return m_conflict;
        m_conflict.variables = indicesBelow(m_model.variableCount());
        shrink(m_conflict.variables, [&](const std::vector<int>& kept) {
            const auto [part, own] = restricted(m_constraints, fixings, kept);
            return isInfeasible(part, own);
        });
        return m_conflict;
    }

private:
    std::vector<Fixing> fixingsAt(const std::vector<int>& positions) const
    {
        std::vector<Fixing> fixings;
        fixings.reserve(positions.size());
        for (const int position : positions)
            fixings.push_back(m_options.fixings[position]);
        return fixings;
    }

    /// One hard question must not use up all the time.
    Result ask(const Model& model, const std::vector<Fixing>& fixings, double gap)
    {
        Options options;
        options.fixings = fixings;
        options.gap = gap;
        options.threads = m_options.threads;
        options.memoryLimit = m_options.memoryLimit;
        options.timeLimit = std::max(0.0, m_seconds - m_watch.seconds()) / 2;
        Result result = solve(model, options, nullptr, m_stop);
        m_conflict.isMinimal = m_conflict.isMinimal && !wasCutShort(result.status);
        return result;
    }

    /// Any labeling at all settles it.
    bool isInfeasible(const Model& model, const std::vector<Fixing>& fixings)
    {
        return ask(model, fixings, forbiddenThreshold).status == Status::Infeasible;
    }

    bool blameTheBound(const std::vector<Fixing>& fixings)
    {
        Model unbounded = m_model;
        unbounded.energyLimit = forbidden;
        m_conflict.bestEnergy = ask(unbounded, fixings, 0).energy;
        std::set<int> variables;
        for (const Fixing& fixing : fixings)
            variables.insert(fixing.variable);
        m_conflict.variables.assign(variables.begin(), variables.end());
        return m_conflict.bestEnergy < forbidden;
    }

    void shrink(std::vector<int>& members, const std::function<bool(const std::vector<int>&)>& stillClashes)
    {
        for (int block = sizeOf(members); block > 0; block = block > 1 ? (block + 1) / 2 : 0) {
            for (int begin = 0; begin < sizeOf(members);) {
                if (m_watch.seconds() >= 0.99 * m_seconds || m_stop.stop_requested()) {
                    m_conflict.isMinimal = false;
                    return;
                }
                std::vector<int> rest = members;
                rest.erase(rest.begin() + begin, rest.begin() + std::min(begin + block, sizeOf(rest)));
                if (stillClashes(rest))
                    members = std::move(rest);
                else
                    begin += block;
            }
        }
    }

    Model m_model;
    const Options& m_options;
    double m_seconds;
    std::stop_token m_stop;
    Stopwatch m_watch;
    Model m_constraints;
    Conflict m_conflict;
};

/// Counting finds at once what a search would take for ever to see.
std::optional<Conflict> findHallSet(const Model& model, const Constraint& constraint,
                                    const std::vector<Fixing>& fixings)
{
    std::vector<int> numbers;
    const auto set = solveAssignment(assignmentOf(model, constraint, fixings, numbers), Limits()).obstacle;
    if (!set)
        return std::nullopt;
    Conflict conflict;
    std::map<int, std::string> names;
    for (const int group : set->groups)
        names[numbers[group]];
    std::set<std::pair<int, Label>> escapes;
    for (const int position : set->rows) {
        const int variable = conflict.variables.emplace_back(constraint.scope[position]);
        for (Label label = 0; label < model.labelCount(variable); ++label) {
            if (const auto name = names.find(constraint.groupOf(position, label)); name == names.end())
                escapes.emplace(variable, label);
            else if (name->second.empty())
                name->second = model.labelName(variable, label);
        }
    }
    std::ranges::sort(conflict.variables);
    // The fixings to blame are those that close a way out.
    for (int index = 0; index < sizeOf(fixings); ++index) {
        const Fixing& fixing = fixings[index];
        for (Label label = 0; label < model.labelCount(fixing.variable); ++label)
            if (!fixing.allows(label) && escapes.erase({fixing.variable, label}) > 0
                && (conflict.fixings.empty() || conflict.fixings.back() != index))
                conflict.fixings.push_back(index);
    }
    conflict.scarceLabels.emplace();
    for (const auto& [number, name] : names)
        conflict.scarceLabels->push_back(name);
    return conflict;
}

/// "a", "a and b", "a, b and c".
std::string listed(std::vector<std::string> names)
{
    if (const int more = sizeOf(names) - maxNamesListed; more > 1) {
        names.resize(maxNamesListed);
        names.push_back(fmt::format("{} more", more));
    }
    if (names.size() < 2)
        return names.empty() ? "" : names[0];
    return fmt::format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

std::string describeBound(const ModelFile& file, const std::vector<std::string>& fixings, const Conflict& conflict)
{
    const bool maximises = file.objective == Objective::MaximisedCost;
    return fmt::format(
        "{} best total{}, {}, is not {} the file's bound of {}.",
        fixings.empty() ? "The" : "With " + listed(fixings) + ", the", conflict.isMinimal ? "" : " found",
        formatEnergy(maximises ? -conflict.bestEnergy : conflict.bestEnergy), maximises ? "above" : "below",
        formatEnergy(file.statedBound < forbidden ? file.statedBound : file.model.energyLimit));
}

std::string describeClash(const std::vector<std::string>& fixings, const std::vector<std::string>& others,
                          bool areNumbers)
{
    const std::string variables = (areNumbers ? (others.size() > 1 ? "variables " : "variable ") : "") + listed(others);
    if (fixings.empty())
        return others.empty() ? "A factor without variables is forbidden."
                              : fmt::format("Infeasible because of {}: {}.", variables,
                                            others.size() > 1 ? "no labels for them are allowed together"
                                                              : "each of its labels is forbidden");
    if (fixings.size() == 1)
        return fixings[0] + (others.empty() ? " is forbidden." : " leaves no allowed labels for " + variables + ".");
    return fmt::format("{} clashes with {}{}.", fixings[0], listed({fixings.begin() + 1, fixings.end()}),
                       others.empty() ? "" : ", by way of " + variables);
}

} // namespace

Conflict findConflict(const Model& model, const Options& options, double proofSeconds, const std::stop_token& stop)
{
    // One or two variables that clash are better told by the general search.
    for (const Constraint& constraint : model.constraints())
        if (constraint.kind == Constraint::Kind::AllDifferent)
            if (auto conflict = findHallSet(model, constraint, options.fixings);
                conflict && conflict->variables.size() > 2)
                return std::move(*conflict);
    return ConflictFinder(model, options, std::min(options.timeLimit, std::max(leastAllowance, 5 * proofSeconds)), stop)
        .find();
}

std::string describeConflict(const ModelFile& file, const std::vector<Fixing>& fixings,
                             const std::vector<std::string>& fixingTexts, const Conflict& conflict)
{
    std::vector<std::string> texts;
    std::set<int> fixed;
    for (const int position : conflict.fixings) {
        // A set of labels is typed once, and makes several fixings.
        if (texts.empty() || texts.back() != fixingTexts[position])
            texts.push_back(fixingTexts[position]);
        fixed.insert(fixings[position].variable);
    }
    if (conflict.bestEnergy < forbidden)
        return describeBound(file, texts, conflict);
    if (!conflict.isMinimal && sizeOf(conflict.variables) == file.model.variableCount())
        return "No labeling is allowed, and time ran out before the cause was narrowed down.";
    std::vector<std::string> others;
    for (const int variable : conflict.variables)
        if (!fixed.contains(variable))
            others.push_back(file.model.variableName(variable));
    const bool areMatched = !conflict.fixings.empty()
        && std::all_of(conflict.fixings.begin(), conflict.fixings.end(),
                       [&](int position) { return fixings[position].origin == Fixing::Origin::CompleteMatching; });
    std::vector<std::string> points;
    for (const int variable : conflict.variables)
        points.push_back(file.model.variableName(variable));
    if (conflict.scarceLabels && areMatched)
        return fmt::format("The left points {} cannot all be matched: these {} have only the {} right points {}.",
                           listed(points), points.size(), conflict.scarceLabels->size(),
                           listed(*conflict.scarceLabels));
    if (conflict.scarceLabels)
        return fmt::format("{} {} variables {} must differ, and have only {} labels among them: {}.",
                           texts.empty() ? "The" : "With " + listed(texts) + ", the", points.size(), listed(points),
                           conflict.scarceLabels->size(), listed(*conflict.scarceLabels));
    return (areMatched ? fmt::format(fmt::runtime(points.size() > 1 ? "The left points {} cannot all be matched."
                                                                    : "The left point {} cannot be matched."),
                                     listed(points))
                       : describeClash(texts, others, file.model.variableNames.empty()))
        + (conflict.isMinimal ? "" : " Time ran out, so fewer may be enough.");
}

} // namespace tightrope
