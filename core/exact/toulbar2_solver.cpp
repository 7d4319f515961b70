#include "core/exact/toulbar2_solver.h"

#include "core/dual/storage/to_model.h"
#include "core/io/formats/cost_networks/wcsp.h"
#include "core/model/integer_model.h"
#include "core/support/child_process.h"
#include "core/support/limits.h"
#include "core/support/ranges.h"

#include <cmath>
#include <sstream>
#include <utility>

namespace tightrope
{
namespace
{

/// The number that follows `prefix`, if the line starts with it.
std::optional<long> numberAfter(const std::string& line, std::string_view prefix)
{
    if (!line.starts_with(prefix))
        return std::nullopt;
    return std::strtol(line.c_str() + prefix.size(), nullptr, 10);
}

/// One run of the program. Nothing that it says is used before it has been checked against the labelings known.
class Conversation
{
public:
    Conversation(const Dual& problem, const IntegerModel& integers, const SearchRequest& request, SearchResult& result)
        : m_problem(problem)
        , m_integers(integers)
        , m_request(request)
        , m_result(result)
    {
        if (result.energy < forbidden)
            m_bestCost = integers.cost(result.labeling);
    }

    /// Returns the proved lower bound on the integer cost.
    long run(const std::string& program, const Limits& limits)
    {
        std::string text;
        writeWcspText(m_integers.model, [&](std::string_view part) {
            limits.throwIfReached();
            text += part;
        });
        ChildProcess process({program, "--stdin=wcsp", "-s"}, text);
        while (const auto line = process.readLine(limits))
            if (read(*line))
                return m_bound;
        if (!limits.reached())
            throw BackendFailure("toulbar2 ended without an answer");
        return m_bound;
    }

private:
    /// True for the verdict.
    bool read(const std::string& line)
    {
        if (m_announced && line.starts_with(' ')) {
            takeLabeling(line);
        } else if (const auto cost = numberAfter(line, "New solution: ")) {
            m_announced = cost;
        } else if (const auto bound = numberAfter(line, "Optimality gap: [")) {
            takeBound(*bound);
        } else if (const auto initial = numberAfter(line, "Initial lower and upper bounds: [")) {
            takeBound(*initial);
        } else if (const auto optimum = numberAfter(line, "Optimum: ")) {
            if (optimum != m_shownCost)
                throw BackendFailure("toulbar2 claimed an optimum without a labeling to match");
            takeBound(*optimum);
            return true;
        } else if (line.starts_with("No solution in") || line.starts_with("No solution found by initial propagation")) {
            takeBound(m_integers.top());
            return true;
        }
        return false;
    }

    void takeLabeling(const std::string& line)
    {
        Labeling labeling;
        std::istringstream words(line);
        for (Label label = 0; words >> label;) {
            if (sizeOf(labeling) == m_problem.nodeCount() || label < 0
                || label >= m_problem.graph().labelCounts[labeling.size()])
                throw BackendFailure("toulbar2 returned a labeling that does not fit the model");
            labeling.push_back(label);
        }
        if (sizeOf(labeling) != m_problem.nodeCount() || m_integers.cost(labeling) != m_announced
            || *m_announced >= m_integers.top())
            throw BackendFailure("toulbar2 returned a labeling that does not have the cost it claimed");
        m_shownCost = std::exchange(m_announced, std::nullopt);
        m_bestCost = std::min(m_bestCost, *m_shownCost);
        takeBound(m_bound);
        const double energy = m_problem.energy(labeling);
        if (energy < m_result.energy && m_request.onLabeling)
            m_request.onLabeling(labeling);
        m_result.merge({std::move(labeling), energy});
    }

    void takeBound(long bound)
    {
        if (bound > std::min(m_bestCost, m_integers.top()))
            throw BackendFailure("toulbar2 claimed a bound above a known labeling");
        m_bound = std::max(m_bound, bound);
    }

    const Dual& m_problem;
    const IntegerModel& m_integers;
    const SearchRequest& m_request;
    SearchResult& m_result;
    long m_bestCost = std::numeric_limits<long>::max();
    long m_bound = 0;
    std::optional<long> m_announced;
    std::optional<long> m_shownCost;
};

} // namespace

SearchResult Toulbar2Solver::solve(const Dual& problem, const SearchRequest& request, const Limits& limits) const
{
    SearchResult result;
    if (sizeOf(request.start) == problem.nodeCount())
        result.merge({request.start, problem.energy(request.start)});
    if (std::ranges::any_of(problem.graph().linear, [](const LinearFactor& factor) {
            return entryCount(factor.function->shape()) > maxLinearEntries;
        }))
        throw BackendFailure("a linear constraint is too wide to be given to toulbar2 as a table");
    // Whole costs prune best as they are. And without the messages of its cliques, a reparametrization is worse than
    // none.
    Model model = toModel(problem, false);
    if (m_reparametrized && problem.graph().members.empty() && !costRange(model).integral)
        model = toModel(problem, true);
    const double fineScale = std::exp2(std::ceil(std::log2(2 * model.factorCount() / std::max(request.slack, 1e-100))));
    try {
        // A coarse run finds a labeling, which narrows the range and allows a finer one.
        for (double lastScale = 0; !result.complete && !limits.reached();) {
            // A known labeling stays allowed, so that a false "no solution" shows.
            const double ceiling = result.energy <= request.cutoff + 2 * request.slack ? result.energy : request.cutoff;
            const IntegerModel integers = roundedDown(model, ceiling, fineScale);
            if (integers.scale <= lastScale)
                break;
            lastScale = integers.scale;
            const long bound = Conversation(problem, integers, request, result).run(m_program, limits);
            result.lowerBound =
                std::max(result.lowerBound, bound < integers.top() ? integers.energyOf(bound) : ceiling);
            result.complete = result.lowerBound >= std::min(request.cutoff, result.energy - request.slack);
        }
    } catch (const Stopped&) {
        // What was found so far stands.
    } catch (const std::system_error& error) {
        throw BackendFailure("toulbar2 could not be started (" + error.code().message() + ")");
    }
    return result;
}

} // namespace tightrope
