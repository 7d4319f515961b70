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
    FactorLists& own = ownLists();
    own.reserve(costs.size(), costs.size(), costs.size());
    const int first = addVariables(sizeOf(costs), costs[0].shape()[0]);
    const int index = termIndex(term);
    for (int table = 0; table < sizeOf(costs); ++table)
        own.add(own.addFunction(costs[table]), std::array{first + table}, index);
    return first;
}

void Model::addFactors(const TableStack& tables, std::span<const int> scopes, std::span<const double> weights,
                       std::string_view term)
{
    const bool isShared = tables.size() == 1;
    for (std::size_t table = 0; table < tables.size() && !weights.empty(); ++table)
        WeightedFunction::checkWeights(tables[table], isShared ? weights : weights.subspan(table, 1));
    const std::size_t arity = tables[0].arity();
    const std::size_t count = scopes.size() / arity;
    FactorLists& own = ownLists();
    own.reserve(count, count, scopes.size());
    WeightedCopies copyWith(own, tables[0], isShared ? count : 0);
    const int index = termIndex(term);
    for (std::size_t table = 0; table < count; ++table) {
        const double weight = weights.empty() ? 1 : weights[table];
        own.add(isShared ? copyWith(weight) : own.addFunction({tables[table], weight}),
                scopes.subspan(table * arity, arity), index);
    }
}

int Model::addGrid(Grid grid, std::string_view pointTerm, std::string_view edgeTerm)
{
    const int first = grid.first = addVariables(grid.pointCount(), grid.labelCount());
    grid.pointTerm = termIndex(pointTerm);
    grid.edgeTerm = termIndex(edgeTerm);
    // More labels need a Dual, which needs the lists, and their table is too large to be read once for each edge.
    if (m_grid || !m_lists.functions.empty() || grid.labelCount() > 2)
        grid.appendTo(ownLists());
    else
        m_grid = std::make_shared<PackedGrid>(std::move(grid));
    return first;
}

void Model::PackedGrid::list()
{
    const std::lock_guard lock(listing);
    if (isListed)
        return;
    // What a failed attempt has left.
    lists = {};
    grid.appendTo(lists);
    isListed.store(true, std::memory_order_release);
}

FactorLists& Model::ownLists()
{
    if (m_grid) {
        m_grid->list();
        m_lists = m_grid.use_count() == 1 ? std::move(m_grid->lists) : FactorLists(m_grid->lists);
        m_grid.reset();
    }
    return m_lists;
}

void Model::addFactor(int function, std::span<const int> scope, std::string_view term)
{
    const Shape& shape = ownLists().functions.at(function).shape();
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
    m_lists.add(function, scope, termIndex(term));
}

int Model::termIndex(std::string_view term)
{
    if (term.empty())
        return 0;
    auto found = m_termIndices.find(term);
    if (found == m_termIndices.end()) {
        found = m_termIndices.emplace(term, sizeOf(m_termNames)).first;
        m_termNames.push_back(found->first);
    }
    return found->second;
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

double wideCostUnder(std::span<const Label> labeling, std::span<const int> scope, const WeightedFunction& function)
{
    const auto costWith = [&](std::span<Label> labels) {
        std::ranges::transform(scope, labels.begin(), [&](int variable) { return labeling[variable]; });
        return function(labels);
    };
    if (std::array<Label, 4> few{}; scope.size() <= few.size())
        return costWith(std::span(few).first(scope.size()));
    Labeling many(scope.size());
    return costWith(many);
}

[[gnu::flatten]] Sum Model::total(std::span<const Label> labeling) const
{
    Sum total;
    forEachFactor([&](std::span<const int> scope, const WeightedFunction& function, std::string_view /*term*/) {
        if (const double cost = costUnder(labeling, scope, function); cost != 0)
            total += cost;
    });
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
