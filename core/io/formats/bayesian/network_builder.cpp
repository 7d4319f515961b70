#include "core/io/formats/bayesian/network_builder.h"

#include "core/io/text/tokenizer.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <set>
#include <sstream>
#include <utility>

namespace tightrope
{

namespace
{

void checkName(const std::string& name)
{
    if (std::ranges::any_of(name, [](unsigned char byte) { return byte < ' '; }))
        throw InputError("the name " + excerpt(name) + " holds a control character");
}

bool rowsSumToOne(const std::vector<double>& probabilities, int length)
{
    for (auto row = probabilities.begin(); row != probabilities.end(); row += length)
        if (std::abs(std::accumulate(row, row + length, 0.0) - 1) > rowSumTolerance)
            return false;
    return true;
}

/// A row of zeros stays, and forbids its parents' states.
void normalizeRows(std::vector<double>& probabilities, int length)
{
    for (auto row = probabilities.begin(); row != probabilities.end(); row += length) {
        const double sum = std::accumulate(row, row + length, 0.0);
        if (sum == forbidden)
            throw InputError("the sum of a row is too large for a number");
        if (sum > 0)
            std::for_each(row, row + length, [sum](double& value) { value /= sum; });
    }
}

} // namespace

void NetworkBuilder::addNode(const std::string& name, std::vector<std::string> states, std::optional<Point> position)
{
    Model& model = m_file.model;
    checkName(name);
    std::ranges::for_each(states, checkName);
    if (name.empty())
        throw InputError("a node has no name");
    if (states.empty())
        throw InputError("node " + excerpt(name) + " has no states");
    if (!m_nodes.emplace(name, model.variableCount()).second)
        throw InputError("there are two nodes called " + excerpt(name));
    model.addVariable(sizeOf(states));
    if (const std::set different(states.begin(), states.end());
        different.size() < states.size() || different.contains(""))
        states.clear();
    model.variableNames.push_back(name);
    model.labelNames.push_back(std::move(states));
    if (position)
        model.positions.push_back(*position);
    m_tables.push_back(-1);
}

int NetworkBuilder::findNode(const std::string& name) const
{
    const auto found = m_nodes.find(name);
    if (found == m_nodes.end())
        throw InputError("no node " + excerpt(name) + " has been declared");
    return found->second;
}

Label NetworkBuilder::findState(int node, const std::string& name) const
{
    const std::vector<std::string>& states = model().labelNames[node];
    const auto found = std::ranges::find(states, name);
    if (found == states.end())
        throw InputError(
            fmt::format("node {} has no single state called {}", excerpt(model().variableName(node)), excerpt(name)));
    return static_cast<Label>(found - states.begin());
}

void NetworkBuilder::addTable(const std::vector<int>& scope, std::vector<double> probabilities)
{
    Model& model = m_file.model;
    const std::string child = excerpt(model.variableName(scope.back()));
    if (std::exchange(m_tables[scope.back()], model.factorCount()) >= 0)
        throw InputError("node " + child + " has two tables");
    if (sizeOf(scope) > maxArity || std::set(scope.begin(), scope.end()).size() < scope.size())
        throw InputError("the table of " + child + " names a node twice, or too many");
    Shape shape = model.shapeOf(scope);
    if (static_cast<double>(probabilities.size()) != entryCount(shape))
        throw InputError(fmt::format("the table of {} has {} probabilities, but needs {}", child, probabilities.size(),
                                     entryCount(shape)));
    if (!rowsSumToOne(probabilities, shape.back())) {
        m_unnormalized.push_back(child);
        if (m_rows == Rows::Normalized)
            normalizeRows(probabilities, shape.back());
    }
    for (double& value : probabilities)
        value = 0 - std::log(value);
    model.addFactor(CostFunction::fromEntries(std::move(shape), probabilities), scope);
}

void NetworkBuilder::allowDefaultTable(const std::vector<int>& scope)
{
    constexpr double maxDefaultEntries = 1 << 24;
    m_defaultEntries += entryCount(model().shapeOf(scope)) * (1 + sizeOf(scope) / 32.0);
    if (m_defaultEntries > maxDefaultEntries)
        throw InputError(
            fmt::format("the tables with default rows or without data are too large; about {:.0f} entries are allowed",
                        maxDefaultEntries));
}

std::vector<double> NetworkBuilder::withChildFastest(std::vector<double> table, int child)
{
    const int states = model().labelCount(child);
    const int rows = sizeOf(table) / states;
    if (rows * states != sizeOf(table))
        return table;
    std::vector<double> turned(table.size());
    for (int entry = 0; entry < sizeOf(table); ++entry)
        turned[entry % rows * states + entry / rows] = table[entry];
    if (rowsSumToOne(turned, states) || !rowsSumToOne(table, states))
        return turned;
    if (!std::exchange(m_hasTurnedOrder, true))
        warn("tables such as that of " + excerpt(model().variableName(child))
             + " sum to 1 only with the child running fastest, and are read so");
    return table;
}

void NetworkBuilder::readProperty(const std::string& node, const std::string& property, std::optional<Point>& position)
{
    position = position ? position : positionIn(property);
    if ((property.starts_with("observed ") || property.starts_with("\"observed "))
        && !std::exchange(m_hasObservations, true))
        warn("the file marks nodes such as " + excerpt(node)
             + " as observed; that is not applied unless they are fixed");
}

void NetworkBuilder::checkHasNoCycle() const
{
    std::vector<int> children(m_tables.size());
    const auto parentsOf = [this](int node) {
        const auto scope = model().scope(m_tables[node]);
        return scope.first(scope.size() - 1);
    };
    for (int node = 0; node < sizeOf(m_tables); ++node)
        for (const int parent : parentsOf(node))
            ++children[parent];
    std::vector<int> leaves = indicesBelow(sizeOf(m_tables));
    std::erase_if(leaves, [&](int node) { return children[node] > 0; });
    for (std::size_t next = 0; next < leaves.size(); ++next)
        for (const int parent : parentsOf(leaves[next]))
            if (--children[parent] == 0)
                leaves.push_back(parent);
    if (leaves.size() < m_tables.size())
        throw InputError("the arrows form a cycle, so this is no Bayesian network");
}

ModelFile NetworkBuilder::finish()
{
    Model& model = m_file.model;
    if (m_tables.empty())
        throw InputError("the network has no nodes");
    if (const auto missing = std::ranges::find(m_tables, -1); missing != m_tables.end())
        throw InputError("node " + excerpt(model.variableNames[missing - m_tables.begin()]) + " has no table");
    checkHasNoCycle();
    // Programs without a canvas write the same position for every node.
    const auto isFirst = [&](const Point& point) {
        return point.x == model.positions[0].x && point.y == model.positions[0].y;
    };
    if (sizeOf(model.positions) < model.variableCount() || std::ranges::all_of(model.positions, isFirst))
        model.positions.clear();
    if (!m_unnormalized.empty())
        warn(fmt::format("{} table(s), first that of {}, have rows that do not sum to 1; they are {}",
                         m_unnormalized.size(), m_unnormalized[0],
                         m_rows == Rows::Normalized ? "divided by their sums, as in Hugin" : "used as written"));
    model.isNetwork = m_file.isBayesian = true;
    m_file.objective = Objective::Weight;
    m_file.reading = "probabilities; the energy is their -ln";
    return std::move(m_file);
}

double toProbability(std::string_view word)
{
    if (word.starts_with("..."))
        throw InputError("'...' stands for a part of the table; pgmpy leaves that out of large NET tables, so save the "
                         "network as BIF");
    const double value = Tokenizer::toNumber(word, "a probability");
    if (!(value >= 0 && value < forbidden))
        throw InputError("expected a probability, found " + excerpt(word));
    return value;
}

std::optional<Point> positionIn(std::string property)
{
    std::ranges::replace_if(
        property, [](char mark) { return std::string_view("\"=(),").find(mark) != std::string_view::npos; }, ' ');
    std::istringstream words(property);
    std::array<std::string, 3> parts;
    if (!(words >> parts[0] >> parts[1] >> parts[2]) || lowerCase(parts[0]) != "position")
        return std::nullopt;
    const Point point{parseNumber(parts[1]).value_or(forbidden), parseNumber(parts[2]).value_or(forbidden)};
    return std::abs(point.x) + std::abs(point.y) < 1e15 ? std::optional(point) : std::nullopt;
}

InputError unsupportedNode(const std::string& name, const std::string& kind)
{
    return InputError(fmt::format("{} is a {} node, and only discrete chance nodes are supported", excerpt(name),
                                  excerpt(kind).substr(1, excerpt(kind).size() - 2)));
}

} // namespace tightrope
