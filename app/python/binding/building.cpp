// Making a problem, adding to it, storing it, and asking for its variables.
#include "app/python/binding/module.h"
#include "core/io/formats/snapshot.h"
#include "core/model/matching.h"

namespace tightrope::python
{
namespace
{

using Integers = std::span<const int>;
using Floats = std::span<const double>;
using Scope = std::vector<int>;
using Path = std::filesystem::path;

std::vector<Point> pointsOf(Floats coordinates)
{
    std::vector<Point> points;
    for (std::size_t index = 0; index + 1 < coordinates.size(); index += 2)
        points.push_back({coordinates[index], coordinates[index + 1]});
    return points;
}

/// The caller has checked all sizes and numbers.
Matching matchingOf(const Object& given)
{
    Matching matching{as<int>(given.item("left_count")),
                      as<int>(given.item("right_count")),
                      {},
                      {},
                      pointsOf(as<Floats>(given.item("left_positions"))),
                      pointsOf(as<Floats>(given.item("right_positions")))};
    const auto fill = [&given](auto& list, const char* ends, const char* costs) {
        const int* end = as<Integers>(given.item(ends)).data();
        for (const double cost : as<Floats>(given.item(costs))) {
            list.push_back({end[0], end[1], cost});
            end += 2;
        }
    };
    fill(matching.candidates, "candidates", "costs");
    fill(matching.pairs, "pairs", "pair_costs");
    return matching;
}

void defineSources()
{
    BoundProblem::define("copy",
                         [](Problem& problem) { return BoundProblem::wrap(std::make_unique<Problem>(problem)); });
    BoundProblem::define(
        "read",
        [](Problem& problem, const Path& path, const std::string& format, const std::string& values,
           const std::string& part) {
            withoutGil([&] {
                problem.contents() = std::move(Problem::readAs(path, {format, values, part}).contents());
            });
        });
    BoundProblem::define("write", [](Problem& problem, const Path& path, int decimals) {
        return withoutGil([&] { return problem.write(path, decimals); });
    });
    BoundProblem::define("snapshot", [](Problem& problem) {
        std::string bytes;
        writeSnapshot(modelOf(problem), {.origin = &problem.contents().file},
                      [&bytes](std::string_view part) { bytes += part; });
        return bytesOf(bytes);
    });
    BoundProblem::define("restore", [](Problem& problem, const std::string& bytes) {
        problem.contents().hold(readSnapshot(memoryBytes(bytes)));
    });
    BoundProblem::define("make_matching", [](Problem& problem, const Object& given) {
        Model model = toModel(matchingOf(given));
        const auto terms = as<std::vector<std::string>>(given.item("terms"));
        std::ranges::for_each(terms, checkTermName);
        for (int factor = 0; factor < model.factorCount(); ++factor)
            model.setTerm(factor, terms.at(model.scope(factor).size() - 1));
        problem.contents().hold({std::move(model)});
    });
}

void defineAdding()
{
    BoundProblem::define(
        "add_variable",
        [](Problem& problem, const std::string& name, int count, const std::vector<std::string>& labels) {
            return problem.addNamedVariable(name, count, labels);
        });
    BoundProblem::define("add_variables", [](Problem& problem, int labels, Floats costs) {
        return problem.addVariables(labels, costs);
    });
    BoundProblem::define("add_constant", [](Problem& problem, double cost) { problem.addTable({}, {cost}); });
    BoundProblem::define("add_tables",
                         [](Problem& problem, Integers scopes, const Shape& shape, Floats costs, Floats weights) {
                             problem.addTables(scopes, shape, costs, weights);
                         });
    BoundProblem::define("add_lattice",
                         [](Problem& problem, const Shape& extents, int labels, Floats costs, Floats pairwise,
                            const std::vector<std::pair<std::vector<int>, Floats>>& edges) {
                             std::vector<Neighbours> neighbours;
                             neighbours.reserve(edges.size());
                             for (const auto& [offset, weights] : edges)
                                 neighbours.push_back({offset, weights});
                             return problem.addLattice(extents, labels, costs, pairwise, neighbours);
                         });
    BoundProblem::define(
        "add_potts", [](Problem& problem, const Scope& scope, double same, double differ, bool byName) {
            byName ? problem.addPottsByName(scope, same, differ) : problem.addPotts(scope, same, differ);
        });
    BoundProblem::define("add_all_different", [](Problem& problem, const Scope& scope, bool byName) {
        byName ? problem.addAllDifferentByName(scope) : problem.addAllDifferent(scope);
    });
    BoundProblem::define("add_linear",
                         [](Problem& problem, const Scope& scope, Floats coefficients, double atLeast, double atMost) {
                             problem.addLinear(scope, coefficients, atLeast, atMost);
                         });
    BoundProblem::define("set_term", [](Problem& problem, const std::string& name, const std::string& ofPixels) {
        problem.setTerm(name, ofPixels);
    });
}

void defineVariables()
{
    BoundProblem::define("variable_count", [](Problem& problem) { return problem.variableCount(); });
    BoundProblem::define("label_count", [](Problem& problem, int variable) { return problem.labelCount(variable); });
    BoundProblem::define("label_counts", [](Problem& problem) { return modelOf(problem).labelCounts(); });
    BoundProblem::define("variable_names", [](Problem& problem) { return problem.variableNames(); });
    BoundProblem::define("label_names", [](Problem& problem) { return modelOf(problem).labelNames; });
    BoundProblem::define("find_variable",
                         [](Problem& problem, const std::string& name) { return problem.findVariable(name); });
    BoundProblem::define("reading", [](Problem& problem) { return problem.reading(); });
    BoundProblem::define("warnings", [](Problem& problem) { return problem.warnings(); });
}

} // namespace

void defineBuilding()
{
    defineSources();
    defineAdding();
    defineVariables();
}

} // namespace tightrope::python
