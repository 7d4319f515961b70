// Building, reading and writing a problem.
#include "core/api/by_name.h"
#include "core/api/contents.h"
#include "core/io/model_file.h"
#include "core/model/constraint_tables.h"
#include "core/run/convert.h"
#include "core/support/numbers.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace tightrope
{

namespace
{

void noteAddedVariables(Model& model)
{
    if (!model.variableNames.empty())
        model.variableNames.resize(model.variableCount());
    if (!model.labelNames.empty())
        model.labelNames.resize(model.variableCount());
    model.positions.clear();
    model.rightPoints.reset();
}

void checkScope(const Model& model, std::span<const int> scope)
{
    for (const int variable : scope) {
        model.checkFixing({variable, 0});
        if (std::ranges::count(scope, variable) > 1)
            throw InputError(fmt::format("a factor names variable {} twice", variable));
    }
}

void checkShape(const Model& model, std::span<const int> scope, const Shape& shape)
{
    for (int position = 0; position < sizeOf(scope); ++position)
        if (const int variable = scope[position]; model.labelCount(variable) != shape[position])
            throw InputError(fmt::format("axis {} of a table has {} costs, but variable {} has {} labels", position,
                                         shape[position], variable, model.labelCount(variable)));
}

/// The scope must have been checked, since the model keeps the function even if it refuses the factor.
void addFactor(Problem::Contents& contents, const std::vector<int>& scope, CostFunction::Costs costs)
{
    Model& model = contents.file.model;
    model.addFactor({model.shapeOf(scope), std::move(costs)}, scope, contents.term);
    contents.noteChangedFactors();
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
    contents.hold(
        readModel(path,
                  {.values = reading.values.empty() ? std::nullopt : std::optional(parseValues(reading.values)),
                   .part = reading.part,
                   .format = reading.format}));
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
    noteAddedVariables(model);
    return variable;
}

void Problem::setTerm(const std::string& name, const std::string& ofPixels)
{
    checkTermName(name);
    checkTermName(ofPixels);
    m_contents->term = name;
    m_contents->pixelTerm = ofPixels;
}

std::vector<std::pair<std::string, int>> Problem::terms() const
{
    std::vector<std::pair<std::string, int>> terms;
    for (TermSize& term : m_contents->file.model.terms())
        terms.emplace_back(std::move(term.name), term.factors);
    return terms;
}

void Problem::addTable(const std::vector<int>& variables, const std::vector<double>& costs)
{
    checkScope(m_contents->file.model, variables);
    addFactor(*m_contents, variables, DenseCosts{costs});
}

void Problem::addPotts(const std::vector<int>& variables, double same, double differ)
{
    checkScope(m_contents->file.model, variables);
    addFactor(*m_contents, variables, PottsCosts{same, differ});
}

void Problem::addPottsByName(const std::vector<int>& variables, double same, double differ)
{
    checkScope(m_contents->file.model, variables);
    addFactor(*m_contents, variables, pottsCostsByName(m_contents->file.model, variables, same, differ));
}

void Problem::addTables(std::span<const int> scopes, const std::vector<int>& shape, std::span<const double> costs,
                        std::span<const double> weights)
{
    Model& model = m_contents->file.model;
    if (shape.empty() || scopes.size() % shape.size() != 0)
        throw InputError("each table needs one variable for each of its axes, and at least one axis");
    for (std::size_t start = 0; start < scopes.size(); start += shape.size()) {
        checkScope(model, scopes.subspan(start, shape.size()));
        checkShape(model, scopes.subspan(start, shape.size()), shape);
    }
    const std::size_t count = scopes.size() / shape.size();
    const bool isShared = static_cast<double>(costs.size()) == entryCount(shape);
    if (!isShared && static_cast<double>(costs.size()) != static_cast<double>(count) * entryCount(shape))
        throw InputError(
            fmt::format("{} costs are neither one table of {} nor {} of them", costs.size(), entryCount(shape), count));
    if (!weights.empty() && weights.size() != count)
        throw InputError(fmt::format("there are {} weights for {} tables", weights.size(), count));
    if (count == 0)
        return;
    model.addFactors({shape, {costs.begin(), costs.end()}}, scopes, weights, m_contents->term);
    m_contents->noteChangedFactors();
}

int Problem::addVariables(int labelCount, std::span<const double> costs)
{
    if (labelCount < 1 || costs.size() % labelCount != 0)
        throw InputError(fmt::format("{} costs are no whole rows of {} labels", costs.size(), labelCount));
    const int first =
        m_contents->file.model.addVariables({{labelCount}, {costs.begin(), costs.end()}}, m_contents->term);
    if (!costs.empty())
        noteAddedVariables(m_contents->file.model);
    m_contents->noteChangedFactors();
    return first;
}

int Problem::addGrid(int rows, int columns, int labelCount, std::span<const double> costs,
                     std::span<const double> pairwise, std::span<const double> weights)
{
    std::vector<Neighbours> neighbours{{{0, 1}}, {{1, 0}}};
    if (!weights.empty() && std::min(rows, columns) > 0) {
        const std::size_t across = static_cast<std::size_t>(rows) * (columns - 1);
        if (const std::size_t edges = across + static_cast<std::size_t>(rows - 1) * columns; weights.size() != edges)
            throw InputError(fmt::format("there are {} weights for {} tables", weights.size(), edges));
        neighbours[0].weights = weights.first(across);
        neighbours[1].weights = weights.subspan(across);
    }
    return addLattice({rows, columns}, labelCount, costs, pairwise, neighbours);
}

int Problem::addLattice(const std::vector<int>& extents, int labelCount, std::span<const double> costs,
                        std::span<const double> pairwise, const std::vector<Neighbours>& neighbours)
{
    if (labelCount < 1 || costs.size() % labelCount != 0
        || static_cast<double>(pairwise.size()) != entryCount(Shape{labelCount, labelCount}))
        throw InputError("a grid needs a cost for each label of each pixel, and one for each pair of labels");
    Grid grid(extents, {{labelCount}, {costs.begin(), costs.end()}},
              {{labelCount, labelCount}, DenseCosts{{pairwise.begin(), pairwise.end()}}});
    for (const auto& [offset, weights] : neighbours)
        grid.addEdges(offset, weights.empty() ? std::vector{1.0} : std::vector(weights.begin(), weights.end()));
    const int first = m_contents->file.model.addGrid(std::move(grid), m_contents->pixelTerm, m_contents->term);
    noteAddedVariables(m_contents->file.model);
    m_contents->noteChangedFactors();
    return first;
}

void Problem::addAllDifferent(const std::vector<int>& variables)
{
    addConstraint(m_contents->file.model, {Constraint::Kind::AllDifferent, variables}, m_contents->term);
    m_contents->noteChangedFactors();
}

void Problem::addAllDifferentByName(const std::vector<int>& variables)
{
    checkScope(m_contents->file.model, variables);
    addConstraint(m_contents->file.model, allDifferentByName(m_contents->file.model, variables), m_contents->term);
    m_contents->noteChangedFactors();
}

void Problem::addLinear(const std::vector<int>& variables, std::span<const double> coefficients, double atLeast,
                        double atMost)
{
    Model& model = m_contents->file.model;
    Constraint constraint{Constraint::Kind::Linear, variables, {}, atLeast, atMost};
    for (const int variable : variables) {
        model.checkFixing({variable, 0});
        const auto own = coefficients.first(std::min(sizeOf(coefficients), model.labelCount(variable)));
        constraint.numbers.emplace_back(own.begin(), own.end());
        coefficients = coefficients.subspan(own.size());
    }
    if (!coefficients.empty())
        throw InputError("a linear constraint has more coefficients than its variables have labels");
    addConstraint(model, std::move(constraint), m_contents->term);
    m_contents->noteChangedFactors();
}

void Problem::addCount(const std::vector<int>& variables, int label, double atLeast, double atMost)
{
    addConstraint(m_contents->file.model, countConstraint(m_contents->file.model, variables, label, atLeast, atMost),
                  m_contents->term);
    m_contents->noteChangedFactors();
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

std::vector<std::string> Problem::variableNames() const
{
    return m_contents->file.model.variableNames;
}

std::vector<std::string> Problem::labelNames(int variable) const
{
    const Model& model = m_contents->file.model;
    model.checkFixing({variable, 0});
    return model.labelNames.empty() ? std::vector<std::string>() : model.labelNames[variable];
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
