#include "core/api/tightrope/tightrope.h"
#include "core/io/model_file.h"
#include "core/run/solve.h"

namespace tightrope
{
namespace
{

class BoundsRelay : public Observer
{
public:
    explicit BoundsRelay(const Settings& settings)
        : m_settings(settings)
    {
    }

    void onEvent(double /*seconds*/, const Event& event) override
    {
        if (const auto* bounds = std::get_if<BoundsImproved>(&event); bounds && m_settings.onProgress)
            m_settings.onProgress(bounds->lower, bounds->upper);
    }

private:
    const Settings& m_settings;
};

void addFactor(Model& model, const std::vector<int>& variables, CostFunction::Costs costs)
{
    for (const int variable : variables)
        model.checkFixing({variable, 0});
    model.addFactor({model.shapeOf(variables), std::move(costs)}, variables);
}

} // namespace

struct Problem::Contents {
    Model model;
};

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
    Problem problem;
    problem.m_contents->model =
        readModel(path, {values.empty() ? std::nullopt : std::optional(parseValues(values))}).model;
    return problem;
}

int Problem::addVariable(int labelCount)
{
    Model& model = m_contents->model;
    // A model from a file may have names, which a new variable would lack.
    model.variableNames.clear();
    model.labelNames.clear();
    model.rightPoints.reset();
    return model.addVariable(labelCount);
}

void Problem::addTable(const std::vector<int>& variables, const std::vector<double>& costs)
{
    addFactor(m_contents->model, variables, DenseCosts{costs});
}

void Problem::addPotts(const std::vector<int>& variables, double same, double differ)
{
    addFactor(m_contents->model, variables, PottsCosts{same, differ});
}

int Problem::variableCount() const
{
    return m_contents->model.variableCount();
}

double Problem::energy(const std::vector<int>& labeling) const
{
    m_contents->model.checkLabeling(labeling);
    return m_contents->model.energy(labeling);
}

Solution Problem::solve(const Settings& settings) const
{
    Options options;
    for (const auto& [name, value] : settings.options)
        optionSpec(name).parse(options, value);
    for (const auto& [variable, label] : settings.fixed)
        options.fixings.push_back({variable, label});
    BoundsRelay relay(settings);
    Result result = tightrope::solve(m_contents->model, options, &relay, settings.stop);
    return {statusName(result.status), std::move(result.labeling),       result.energy,
            result.lowerBound,         flaggedIndices(result.partition), std::move(result.warnings)};
}

} // namespace tightrope
