#include "core/model/model.h"

#include "core/model/terms.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <fmt/core.h>
#include <set>

namespace tightrope
{
namespace
{

/// The position of a name in the list, or else the number that it spells; -1 if it is neither.
int indexOf(std::span<const std::string> names, std::string_view name)
{
    if (const auto found = std::find(names.begin(), names.end(), name); !name.empty() && found != names.end())
        return static_cast<int>(found - names.begin());
    int index = -1;
    return std::from_chars(name.begin(), name.end(), index).ptr == name.end() ? index : -1;
}

} // namespace

bool obeys(std::span<const Label> labeling, std::span<const Fixing> fixings)
{
    return std::all_of(fixings.begin(), fixings.end(),
                       [&](const Fixing& fixing) { return fixing.allows(labeling[fixing.variable]); });
}

int countObserved(std::span<const Fixing> fixings)
{
    std::set<int> observed;
    for (const Fixing& fixing : fixings)
        if (fixing.origin == Fixing::Origin::Evidence)
            observed.insert(fixing.variable);
    return sizeOf(observed);
}

void checkTermName(std::string_view name)
{
    if (std::ranges::any_of(name, [](unsigned char byte) { return byte < ' '; }) || name.starts_with(' ')
        || name.ends_with(' '))
        throw InputError("a term's name holds a control character, or a blank at one end");
}

int Model::addVariable(int labelCount)
{
    return addVariables(1, labelCount);
}

int Model::addVariables(int count, int labelCount)
{
    if (labelCount < 1 || labelCount > maxLabels)
        throw InputError(
            fmt::format("variable {} has {} labels; 1 to {} are allowed", variableCount(), labelCount, maxLabels));
    m_labelCounts.insert(m_labelCounts.end(), count, labelCount);
    return variableCount() - count;
}

int Model::addVariables(const TableStack& costs, std::string_view term)
{
    if (costs.size() == 0)
        return variableCount();
    reserve(costs.size(), costs.size(), costs.size());
    const int first = addVariables(static_cast<int>(costs.size()), costs[0].shape()[0]);
    addFactors(costs.size(), 1, term, [&](std::size_t index, std::span<int> scope) {
        scope[0] = first + static_cast<int>(index);
        return addFunction(costs[index]);
    });
    return first;
}

void Model::reserve(std::size_t functions, std::size_t factors, std::size_t scopeEntries)
{
    const auto makeRoom = [](auto& list, std::size_t more) {
        if (list.size() + more > static_cast<std::size_t>(std::numeric_limits<int>::max()))
            throw InputError("the model has too many factors: their variables must add up to less than 2^31");
        if (list.size() + more > list.capacity())
            list.reserve(std::max(list.size() + more, 2 * list.capacity()));
    };
    makeRoom(m_scopes, scopeEntries);
    makeRoom(m_scopeStarts, factors);
    makeRoom(m_factorFunctions, factors);
    makeRoom(m_functions, functions);
}

void Model::addFactor(int function, std::span<const int> scope, std::string_view term)
{
    const Shape& shape = m_functions.at(function).shape();
    if (shape.size() != scope.size())
        throw InputError(fmt::format("factor {} has {} variables, but its function takes {}", factorCount(),
                                     scope.size(), shape.size()));
    const bool isKnownToDiffer = scope.size() > 100 && std::set(scope.begin(), scope.end()).size() == scope.size();
    for (int position = 0; position < sizeOf(scope); ++position) {
        const int variable = scope[position];
        if (variable < 0 || variable >= variableCount())
            throw InputError(fmt::format("factor {} names variable {}, but there are only {}", factorCount(), variable,
                                         variableCount()));
        if (!isKnownToDiffer && std::count(scope.begin(), scope.begin() + position, variable) > 0)
            throw InputError(fmt::format("factor {} names variable {} twice", factorCount(), variable));
        if (shape[position] != labelCount(variable))
            throw InputError(fmt::format("factor {} has costs for {} labels of variable {}, which has {}",
                                         factorCount(), shape[position], variable, labelCount(variable)));
    }
    addFactors(1, sizeOf(scope), term, [&](std::size_t /*index*/, std::span<int> own) {
        std::ranges::copy(scope, own.begin());
        return function;
    });
}

void Model::setTerms(int begin, int end, std::string_view term)
{
    auto found = m_termIndices.find(term);
    if (found == m_termIndices.end()) {
        found = m_termIndices.emplace(term, sizeOf(m_termNames)).first;
        m_termNames.push_back(found->first);
    }
    m_factorTerms.reserve(m_factorFunctions.capacity());
    m_factorTerms.resize(std::max(sizeOf(m_factorTerms), end));
    std::fill(m_factorTerms.begin() + begin, m_factorTerms.begin() + end, found->second);
}

std::string_view Model::givenTerm(int factor) const
{
    return m_termNames[factor < sizeOf(m_factorTerms) ? m_factorTerms[factor] : 0];
}

std::string_view Model::term(int factor) const
{
    if (const std::string_view given = givenTerm(factor); !given.empty())
        return given;
    const std::size_t arity = scope(factor).size();
    return arity < 2 ? "unary" : arity == 2 ? "pairwise" : "higher";
}

int Model::termEnd(int factor) const
{
    const auto given = [this](int own) { return own < sizeOf(m_factorTerms) ? m_factorTerms[own] : 0; };
    int end = factor + 1;
    while (end < factorCount() && given(end) == given(factor)
           && (given(factor) > 0 || scope(end).size() == scope(factor).size()))
        ++end;
    return end;
}

std::vector<TermSize> Model::terms() const
{
    const TermIndex index(*this);
    std::vector<TermSize> terms;
    for (const std::string& name : index.names)
        terms.push_back({name});
    for (const int term : index.ofFactors)
        ++terms[term].factors;
    return terms;
}

void Model::noteConstraint(Constraint constraint)
{
    checkConstraint(constraint);
    m_constraints.push_back(std::move(constraint));
}

std::vector<std::vector<int>> Model::constraintsOfFactors() const
{
    std::vector<std::vector<int>> lists(factorCount());
    for (int index = 0; index < sizeOf(m_constraints); ++index)
        for (const int factor : m_constraints[index].factors)
            lists[factor].push_back(index);
    return lists;
}

void Model::checkConstraint(const Constraint& constraint) const
{
    using Kind = Constraint::Kind;
    for (const int variable : constraint.scope)
        checkFixing({variable, 0});
    std::vector<int> sorted = constraint.scope;
    std::ranges::sort(sorted);
    if (std::ranges::adjacent_find(sorted) != sorted.end())
        throw InputError(constraint.kind == Kind::AllDifferent ? "an all-different names a variable twice"
                                                               : "a constraint names a variable twice");
    if (!(constraint.kind == Kind::AllDifferent && constraint.numbers.empty())
        && !std::ranges::equal(constraint.numbers, shapeOf(constraint.scope), {}, sizeOf<std::vector<double>>))
        throw InputError("a constraint needs a number for each label of each of its variables");
    for (const std::vector<double>& row : constraint.numbers) {
        for (const double number : row) {
            if (!(std::abs(number) < forbiddenThreshold))
                throw InputError("a constraint has a number that is not finite, or is 1e30 or more in size");
            if (constraint.kind == Kind::AtMostOne && number != 0 && number != 1)
                throw InputError("the numbers of an at-most-one are 0 or 1");
            if (constraint.kind == Kind::AllDifferent && !(isWholeCost(number) && std::abs(number) <= 2e9))
                throw InputError("the numbers of an all-different are whole, and at most 2e9 in size");
        }
    }
    if (!(constraint.atLeast <= constraint.atMost) || constraint.atLeast == forbidden
        || constraint.atMost == -forbidden)
        throw InputError(
            fmt::format("a constraint's limits are not numbers, or are in the wrong order: at least {} and at most {}",
                        constraint.atLeast, constraint.atMost));
    for (int previous = -1; const int factor : constraint.factors) {
        if (factor <= previous || factor >= factorCount()
            || !std::ranges::all_of(scope(factor), [&](int node) { return std::ranges::binary_search(sorted, node); }))
            throw InputError("a constraint names a table twice, or one that is not on its variables");
        previous = factor;
    }
}

Shape Model::shapeOf(std::span<const int> scope) const
{
    Shape shape(scope.size());
    std::transform(scope.begin(), scope.end(), shape.begin(), [this](int variable) { return labelCount(variable); });
    return shape;
}

double Model::factorCost(int factor, std::span<const Label> labeling) const
{
    const auto variables = scope(factor);
    const auto costWith = [&](std::span<Label> labels) {
        std::ranges::transform(variables, labels.begin(), [&](int variable) { return labeling[variable]; });
        return function(factor)(labels);
    };
    if (std::array<Label, 4> few{}; variables.size() <= few.size())
        return costWith(std::span(few).first(variables.size()));
    Labeling many(variables.size());
    return costWith(many);
}

Sum Model::total(std::span<const Label> labeling, int begin, int end) const
{
    Sum total;
    for (int factor = begin; factor < end; ++factor) {
        // A picture has millions of these two, for which the general way takes three times as long.
        if (const auto own = scope(factor); own.size() == 1)
            total += function(factor)(std::array{labeling[own[0]]});
        else if (own.size() == 2)
            total += function(factor)(std::array{labeling[own[0]], labeling[own[1]]});
        else
            total += factorCost(factor, labeling);
    }
    return total;
}

double Model::energy(std::span<const Label> labeling) const
{
    const double energy = total(labeling).value();
    return energy < energyLimit ? energy : forbidden;
}

void Model::checkLabeling(std::span<const Label> labeling) const
{
    if (sizeOf(labeling) != variableCount())
        throw InputError(fmt::format("the labeling has {} labels, but the model has {} variables", labeling.size(),
                                     variableCount()));
    for (int variable = 0; variable < variableCount(); ++variable)
        checkFixing({variable, labeling[variable]});
}

void Model::checkFixing(const Fixing& fixing) const
{
    if (fixing.variable < 0 || fixing.variable >= variableCount())
        throw InputError(fmt::format("there is no variable {}: the model has {}, numbered from 0", fixing.variable,
                                     variableCount()));
    if (fixing.label < 0 || fixing.label >= labelCount(fixing.variable))
        throw InputError(fmt::format("variable {} has no label {}: it has {}, numbered from 0", fixing.variable,
                                     fixing.label, labelCount(fixing.variable)));
}

std::string Model::variableName(int variable) const
{
    return variableNames.empty() || variableNames[variable].empty() ? std::to_string(variable)
                                                                    : variableNames[variable];
}

std::string Model::labelName(int variable, Label label) const
{
    return labelNames.empty() || labelNames[variable].empty() ? std::to_string(label) : labelNames[variable][label];
}

int Model::findVariable(std::string_view name) const
{
    const int variable = indexOf(variableNames, name);
    if (variable < 0)
        throw InputError(fmt::format("there is no variable '{}'", name));
    checkFixing({variable, 0});
    return variable;
}

std::size_t Model::labelStartIn(std::string_view text) const
{
    for (std::size_t equals = text.size(); equals-- > 1;)
        if (text[equals] == '='
            && indexOf(variableNames, text.substr(0, text[equals - 1] == '!' ? equals - 1 : equals)) >= 0)
            return equals + 1;
    return text.rfind('=') + 1;
}

Fixing Model::parseFixing(std::string_view text) const
{
    const std::size_t equals = labelStartIn(text) - 1;
    if (equals == std::string_view::npos)
        throw InputError(fmt::format("expected VARIABLE=LABEL, not '{}'", text));
    const bool excludes = text.substr(0, equals).ends_with('!');
    const int variable = findVariable(text.substr(0, excludes ? equals - 1 : equals));
    const std::string_view name = text.substr(equals + 1);
    const Fixing fixing{
        variable, indexOf(labelNames.empty() ? std::span<const std::string>() : labelNames[variable], name), excludes};
    if (fixing.label < 0)
        throw InputError(fmt::format("variable {} has no label '{}'", variableName(variable), name));
    checkFixing(fixing);
    return fixing;
}

std::vector<Fixing> Model::parseFixings(std::string_view text) const
{
    const std::string start(text.substr(0, labelStartIn(text)));
    std::string_view list = text.substr(start.size());
    try {
        return {parseFixing(text)};
    } catch (const InputError&) {
        if (start.empty() || list.find(',') == std::string_view::npos)
            throw;
    }
    Fixing last;
    std::set<Label> listed;
    for (const std::string_view label : splitAt(',', list)) {
        last = parseFixing(start + std::string(label));
        listed.insert(last.label);
    }
    std::vector<Fixing> fixings;
    for (Label label = 0; label < labelCount(last.variable); ++label)
        if (listed.contains(label) == last.excludes)
            fixings.push_back({last.variable, label, true});
    return fixings;
}

std::string Model::fixingText(const Fixing& fixing) const
{
    return variableName(fixing.variable) + (fixing.excludes ? "!=" : "=") + labelName(fixing.variable, fixing.label);
}

} // namespace tightrope
