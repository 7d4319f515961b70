// Reading a problem's factors, terms and constraints, and changing them.
#include "app/python/binding/module.h"
#include "core/analysis/model_summary.h"
#include "core/model/terms.h"

#include <fmt/core.h>

namespace tightrope::python
{
namespace
{

using Indices = std::span<const int>;

template <class Predicate>
std::vector<int> factorsWhere(const Model& model, Predicate holds)
{
    std::vector<int> factors;
    int factor = 0;
    model.forEachFactor([&](std::span<const int> scope, const WeightedFunction& /*function*/, std::string_view term) {
        if (holds(scope, term))
            factors.push_back(factor);
        ++factor;
    });
    return factors;
}

/// Equal for models whose factors join the same variables, in whatever order.
std::string graphFingerprint(const Model& model)
{
    const auto mixed = [](std::uint64_t bits) { return (bits ^ (bits >> 29)) * 0x9e3779b97f4a7c15; };
    std::uint64_t sum = 0;
    model.forEachFactor([&](std::span<const int> scope, const WeightedFunction& /*function*/, std::string_view) {
        std::uint64_t own = 0;
        for (const int variable : scope)
            own += mixed(mixed(variable + 1));
        sum += scope.size() > 1 ? mixed(own) : 0;
    });
    return fmt::format("{:x}", sum);
}

void defineFactors()
{
    BoundProblem::define("factor_count", [](Problem& problem) { return modelOf(problem).factorCount(); });
    BoundProblem::define("factor_term", [](Problem& problem, int factor) {
        checkFactor(modelOf(problem), factor);
        return modelOf(problem).term(factor);
    });
    BoundProblem::define("factor_scopes", [](Problem& problem, Indices factors) {
        std::vector<int> arities;
        std::vector<int> variables;
        for (const int factor : factors) {
            checkFactor(modelOf(problem), factor);
            arities.push_back(sizeOf(modelOf(problem).scope(factor)));
            std::ranges::copy(modelOf(problem).scope(factor), std::back_inserter(variables));
        }
        return tupleOf(arities, variables);
    });
    BoundProblem::define("factor_shape",
                         [](Problem& problem, Indices factors) { return commonShape(modelOf(problem), factors); });
    BoundProblem::define("factor_costs", [](Problem& problem, Indices factors) {
        if (const double entries = sizeOf(factors) * entryCount(commonShape(modelOf(problem), factors));
            entries > maxTableEntries)
            throw InputError(fmt::format("as an array, these costs would have {:.3g} entries", entries));
        std::vector<double> costs;
        for (const int factor : factors)
            std::ranges::copy(modelOf(problem).function(factor).expanded(), std::back_inserter(costs));
        return costs;
    });
    BoundProblem::define("factors_on", [](Problem& problem, const std::vector<int>& variables) {
        return factorsWhere(modelOf(problem),
                            [&](auto scope, auto /*term*/) { return std::ranges::is_permutation(scope, variables); });
    });
    BoundProblem::define("set_costs", [](Problem& problem, Indices factors, std::span<const double> costs) {
        Problem::Contents& contents = problem.contents();
        contents.costSetter.set(contents.file.model, factors, costs);
        contents.noteChangedFactors();
    });
    BoundProblem::define("remove", [](Problem& problem, Indices factors, Indices constraints) {
        Problem::Contents& contents = problem.contents();
        contents.file.model = withoutParts(contents.file.model, factors, constraints);
        contents.costSetter = {};
        contents.noteChangedFactors();
    });
}

void defineTerms()
{
    BoundProblem::define("terms", [](Problem& problem) {
        return listOf(problem.terms(), [](const auto& term) { return tupleOf(term.first, term.second); });
    });
    BoundProblem::define("factors_of_term", [](Problem& problem, const std::string& name) {
        TermIndex(modelOf(problem)).find(name);
        return factorsWhere(modelOf(problem), [&](auto /*scope*/, std::string_view term) { return term == name; });
    });
    BoundProblem::define("energy", [](Problem& problem, const Labeling& labeling) { return problem.energy(labeling); });
    BoundProblem::define("term_energies", [](Problem& problem, const Labeling& labeling) {
        modelOf(problem).checkLabeling(labeling);
        return listOf(termEnergies(modelOf(problem), labeling),
                      [](const TermValue& term) { return tupleOf(term.name, term.value); });
    });
}

void defineConstraints()
{
    BoundProblem::define("constraint_count", [](Problem& problem) { return sizeOf(modelOf(problem).constraints()); });
    BoundProblem::define("constraint", [](Problem& problem, int index) {
        const Constraint& own = modelOf(problem).constraints().at(index);
        return dictionaryOf({{"kind", kindName(own.kind)},
                             {"scope", own.scope},
                             {"coefficients", own.numbers},
                             {"at_least", own.atLeast},
                             {"at_most", own.atMost},
                             {"factors", own.factors}});
    });
    BoundProblem::define("set_linear",
                         [](Problem& problem, int index, const std::vector<std::vector<double>>& numbers,
                            double atLeast, double atMost) {
                             Constraint changed = modelOf(problem).constraints().at(index);
                             changed.numbers = numbers;
                             changed.atLeast = atLeast;
                             changed.atMost = atMost;
                             replaceLinear(problem.contents().file.model, index, changed);
                             problem.contents().noteChangedFactors();
                         });
}

void defineGraph()
{
    BoundProblem::define("graph_fingerprint", [](Problem& problem) { return graphFingerprint(modelOf(problem)); });
    BoundProblem::define("graph", [](Problem& problem) {
        const auto neighbours = neighbourLists(modelOf(problem));
        std::vector<int> edges;
        for (int node = 0; node < sizeOf(neighbours); ++node)
            for (const int other : neighbours[node])
                if (node < other)
                    edges.insert(edges.end(), {node, other});
        std::vector<double> positions;
        for (const auto [x, y] : modelOf(problem).positions)
            positions.insert(positions.end(), {x, y});
        return tupleOf(edges, positions, gridWidth(neighbours));
    });
}

} // namespace

void defineEditing()
{
    defineFactors();
    defineTerms();
    defineConstraints();
    defineGraph();
}

} // namespace tightrope::python
