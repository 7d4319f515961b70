// Building, reading and writing a problem.
#include "core/api/contents.h"
#include "core/io/model_file.h"
#include "core/model/all_different.h"
#include "core/run/convert.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <map>

namespace tightrope
{

namespace
{

void noteAddedFactors(ModelFile& file)
{
    file.noteChangedCosts();
    file.model.isNetwork = false;
}

void addFactor(ModelFile& file, const std::vector<int>& variables, CostFunction::Costs costs)
{
    Model& model = file.model;
    for (const int variable : variables)
        model.checkFixing({variable, 0});
    model.addFactor({model.shapeOf(variables), std::move(costs)}, variables);
    noteAddedFactors(file);
}

void checkScope(const Model& model, std::span<const int> scope, const Shape& shape)
{
    for (int position = 0; position < sizeOf(scope); ++position) {
        const int variable = scope[position];
        model.checkFixing({variable, 0});
        if (std::ranges::count(scope, variable) > 1)
            throw InputError(fmt::format("a table names variable {} twice", variable));
        if (model.labelCount(variable) != shape[position])
            throw InputError(fmt::format("axis {} of a table has {} costs, but variable {} has {} labels", position,
                                         shape[position], variable, model.labelCount(variable)));
    }
}

/// A forbidden entry stays one, whatever the weight.
CostFunction weighted(const Shape& shape, std::span<const double> costs, double weight)
{
    if (!std::isfinite(weight))
        throw InputError("a weight is not a finite number");
    DenseCosts table{{costs.begin(), costs.end()}};
    for (double& cost : table.values)
        if (cost < forbiddenThreshold && (cost *= weight) >= forbiddenThreshold)
            throw InputError("a cost times its weight is so large that it would count as forbidden");
    return {shape, std::move(table)};
}

} // namespace

Problem::Problem()
    : m_contents(std::make_unique<Contents>())
{
}

Problem::Problem(const Problem& other)
    : m_contents(std::make_unique<Contents>(*other.m_contents))
{
}

Problem& Problem::operator=(const Problem& other)
{
    if (this != &other)
        *m_contents = *other.m_contents;
    return *this;
}

Problem::~Problem() = default;

Problem Problem::read(const std::filesystem::path& path, const std::string& values)
{
    return readAs(path, {.values = values});
}

Problem Problem::readAs(const std::filesystem::path& path, const Reading& reading)
{
    Problem problem;
    Contents& contents = *problem.m_contents;
    contents.file =
        readModel(path,
                  {.values = reading.values.empty() ? std::nullopt : std::optional(parseValues(reading.values)),
                   .part = reading.part,
                   .format = reading.format});
    contents.names = {contents.file.model.variableNames.begin(), contents.file.model.variableNames.end()};
    if (contents.file.looksLikeEnergies)
        contents.file.warnings.emplace_back("the entries were read as weights, but they look like energies");
    return problem;
}

std::vector<std::string> Problem::write(const std::filesystem::path& path, int decimals) const
{
    constexpr int maxDecimals = 15;
    if (decimals > maxDecimals)
        throw InputError(fmt::format("at most {} decimals can be kept", maxDecimals));
    return convertFile(m_contents->file, path, {.decimals = decimals < 0 ? std::nullopt : std::optional(decimals)});
}

int Problem::addVariable(int labelCount)
{
    return addNamedVariable("", labelCount);
}

int Problem::addNamedVariable(const std::string& name, int labelCount, const std::vector<std::string>& labelNames)
{
    Model& model = m_contents->file.model;
    if (!name.empty() && m_contents->names.contains(name))
        throw InputError("there is already a variable called " + excerpt(name));
    if (const std::set different(labelNames.begin(), labelNames.end()); !labelNames.empty()
        && (sizeOf(different) != labelCount || sizeOf(labelNames) != labelCount || different.contains("")))
        throw InputError("each label needs a name of its own");
    const auto hasControl = [](const std::string& text) {
        return std::ranges::any_of(text, [](unsigned char byte) { return byte < ' '; });
    };
    if (hasControl(name) || std::ranges::any_of(labelNames, hasControl))
        throw InputError("a name holds a control character");
    const int variable = model.addVariable(labelCount);
    if (!name.empty() || !model.variableNames.empty()) {
        model.variableNames.resize(variable);
        model.variableNames.push_back(*m_contents->names.insert(name).first);
    }
    if (!labelNames.empty() || !model.labelNames.empty()) {
        model.labelNames.resize(variable);
        model.labelNames.push_back(labelNames);
    }
    model.positions.clear();
    model.rightPoints.reset();
    return variable;
}

void Problem::addTable(const std::vector<int>& variables, const std::vector<double>& costs)
{
    addFactor(m_contents->file, variables, DenseCosts{costs});
}

void Problem::addPotts(const std::vector<int>& variables, double same, double differ)
{
    addFactor(m_contents->file, variables, PottsCosts{same, differ});
}

void Problem::addTables(std::span<const int> scopes, const std::vector<int>& shape, std::span<const double> costs,
                        std::span<const double> weights)
{
    Model& model = m_contents->file.model;
    if (shape.empty() || scopes.size() % shape.size() != 0)
        throw InputError("each table needs one variable for each of its axes, and at least one axis");
    const std::size_t count = scopes.size() / shape.size();
    const auto scopeOf = [&](std::size_t table) { return scopes.subspan(table * shape.size(), shape.size()); };
    const bool isShared = static_cast<double>(costs.size()) == entryCount(shape);
    if (!isShared && static_cast<double>(costs.size()) != static_cast<double>(count) * entryCount(shape))
        throw InputError(
            fmt::format("{} costs are neither one table of {} nor {} of them", costs.size(), entryCount(shape), count));
    if (!weights.empty() && weights.size() != count)
        throw InputError(fmt::format("there are {} weights for {} tables", weights.size(), count));
    std::vector<CostFunction> functions;
    std::vector<int> functionOf;
    std::map<double, int> byWeight;
    for (std::size_t table = 0; table < count; ++table) {
        checkScope(model, scopeOf(table), shape);
        const double weight = weights.empty() ? 1 : weights[table];
        functionOf.push_back(isShared && std::isfinite(weight)
                                 ? byWeight.try_emplace(weight, sizeOf(functions)).first->second
                                 : sizeOf(functions));
        if (functionOf.back() == sizeOf(functions))
            functions.push_back(weighted(
                shape, isShared ? costs : costs.subspan(table * (costs.size() / count), costs.size() / count), weight));
    }
    const int first = sizeOf(model.functions());
    for (CostFunction& function : functions)
        model.addFunction(std::move(function));
    for (std::size_t table = 0; table < count; ++table)
        model.addFactor(first + functionOf[table], scopeOf(table));
    noteAddedFactors(m_contents->file);
}

void Problem::addAllDifferent(const std::vector<int>& variables)
{
    tightrope::addAllDifferent(m_contents->file.model, variables);
    noteAddedFactors(m_contents->file);
}

int Problem::variableCount() const
{
    return m_contents->file.model.variableCount();
}

int Problem::labelCount(int variable) const
{
    m_contents->file.model.checkFixing({variable, 0});
    return m_contents->file.model.labelCount(variable);
}

std::string Problem::variableName(int variable) const
{
    m_contents->file.model.checkFixing({variable, 0});
    return m_contents->file.model.variableName(variable);
}

std::string Problem::labelName(int variable, int label) const
{
    m_contents->file.model.checkFixing({variable, label});
    return m_contents->file.model.labelName(variable, label);
}

int Problem::findVariable(const std::string& name) const
{
    return m_contents->file.model.findVariable(name);
}

std::string Problem::reading() const
{
    return m_contents->file.reading;
}

std::vector<std::string> Problem::warnings() const
{
    return m_contents->file.warnings;
}

double Problem::energy(const std::vector<int>& labeling) const
{
    m_contents->file.model.checkLabeling(labeling);
    return m_contents->file.model.energy(labeling);
}

} // namespace tightrope
