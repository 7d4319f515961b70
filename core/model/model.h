#pragma once

#include "core/model/constraint.h"
#include "core/model/grid.h"
#include "core/support/sum.h"

#include <map>
#include <mutex>
#include <optional>
#include <string>

namespace tightrope
{

constexpr int maxVariables = 100'000'000;
constexpr int maxLabels = 1'000'000;
constexpr int maxArity = 10'000;

struct Point {
    double x = 0;
    double y = 0;
};

/// A variable held at one label, or kept away from it, by evidence or by the user.
struct Fixing {
    /// Run files store these numbers.
    enum class Origin { User, Evidence, CompleteMatching };

    int variable = 0;
    Label label = 0;
    bool excludes = false;
    Origin origin = Origin::User;

    bool allows(Label chosen) const { return (chosen == label) != excludes; }
    bool operator==(const Fixing&) const = default;
};

bool obeys(std::span<const Label> labeling, std::span<const Fixing> fixings);
/// The variables that evidence has fixed.
int countObserved(std::span<const Fixing> fixings);

/// What the labels of a graph matching stand for. Its variables are the left points, no two of which may take the
/// same right point, and the last label of each is "unmatched".
struct RightPoints {
    /// For each variable, the right point of each label but the last.
    std::vector<std::vector<int>> ofLabels;
    int count = 0;
    /// Empty if the file does not say.
    std::vector<Point> positions = {};

    /// -1 for "unmatched".
    int of(int variable, Label label) const
    {
        return label < static_cast<int>(ofLabels[variable].size()) ? ofLabels[variable][label] : -1;
    }
};

/// A named part of the energy, such as "data" or "smoothness".
struct TermSize {
    std::string name;
    int factors = 0;

    bool operator==(const TermSize&) const = default;
};

/// Throws InputError for a name that a file could not hold.
void checkTermName(std::string_view name);

double wideCostUnder(std::span<const Label> labeling, std::span<const int> scope, const WeightedFunction& function);

inline double costUnder(std::span<const Label> labeling, std::span<const int> scope, const WeightedFunction& function)
{
    if (scope.size() == 1)
        return function(std::array{labeling[scope[0]]});
    if (scope.size() == 2)
        return function(std::array{labeling[scope[0]], labeling[scope[1]]});
    return wideCostUnder(labeling, scope, function);
}

/// A discrete graphical model: a sum of factors, each a weighted function on a few variables, to be minimised. Each
/// factor belongs to a term, and some write out a constraint.
/// The adding functions throw InputError for what does not fit together.
class Model
{
public:
    int addVariable(int labelCount);
    int addFunction(WeightedFunction function) { return ownLists().addFunction(std::move(function)); }
    /// Without a term's name, the factor is in `unary`, `pairwise` or `higher`, by its arity. A constant is unary.
    void addFactor(int function, std::span<const int> scope, std::string_view term = {});
    void addFactor(WeightedFunction function, std::span<const int> scope, std::string_view term = {})
    {
        addFactor(addFunction(std::move(function)), scope, term);
    }
    /// A variable for each table, with that table as its costs. Returns the first.
    int addVariables(const TableStack& costs, std::string_view term = {});
    /// A factor for each scope, of which there must be one for each table, or any number for one table. `weights` is
    /// empty, or has one for each. The scopes must fit; nothing is added if a weight is refused.
    void addFactors(const TableStack& tables, std::span<const int> scopes, std::span<const double> weights,
                    std::string_view term = {});
    /// Its points become new variables, of which it returns the first. With two labels and no other factors, the grid
    /// stays in its arrays, and is only listed once something asks for a factor or a function by number.
    int addGrid(Grid grid, std::string_view pointTerm = {}, std::string_view edgeTerm = {});
    void setTerm(int factor, std::string_view term) { ownLists().setTerm(factor, termIndex(term)); }
    /// Records a constraint that its factors already write out. addConstraint() makes the factors too.
    void noteConstraint(Constraint constraint);
    /// The same in the place of another.
    void restateConstraint(int index, Constraint constraint) { m_constraints.at(index) = std::move(constraint); }

    /// Gives a function other costs of the same shape. What a constraint forbids must stay forbidden.
    void redefineFunction(int index, WeightedFunction function)
    {
        ownLists().functions.at(index) = std::move(function);
    }
    /// Likewise gives one factor another function.
    void replaceFunction(int factor, int function) { ownLists().functionIndices.at(factor) = function; }
    void replaceFunction(int factor, WeightedFunction function)
    {
        replaceFunction(factor, addFunction(std::move(function)));
    }

    int variableCount() const { return static_cast<int>(m_labelCounts.size()); }
    int labelCount(int variable) const { return m_labelCounts[variable]; }
    const std::vector<int>& labelCounts() const { return m_labelCounts; }
    Shape shapeOf(std::span<const int> scope) const;

    /// Factors with the same index here have the same costs, weight included.
    std::span<const WeightedFunction> functions() const { return lists().functions; }
    int factorCount() const { return m_grid ? m_grid->grid.factorCount() : m_lists.size(); }
    int functionIndex(int factor) const { return lists().functionIndices[factor]; }
    const WeightedFunction& function(int factor) const { return functions()[functionIndex(factor)]; }
    std::span<const int> scope(int factor) const { return lists().scope(factor); }

    /// Calls visit(scope, function, term) for each factor, in order. These two need no list of a grid, so their
    /// arguments last only for that call.
    template <class Visit>
    void forEachFactor(Visit visit) const;
    /// Whether holds(function) for each of functions(), or for each factor's if the model is packed.
    template <class Predicate>
    bool allFunctions(Predicate holds) const;
    /// Whether it is one grid in its arrays.
    bool isPacked() const { return m_grid != nullptr; }

    std::string_view term(int factor) const { return termName(lists().term(factor), scope(factor).size()); }
    /// Empty if the factor's term follows from its arity.
    std::string_view givenTerm(int factor) const { return m_termNames[lists().term(factor)]; }
    /// In the order of their first factors.
    std::vector<TermSize> terms() const;

    const std::vector<Constraint>& constraints() const { return m_constraints; }
    /// For each factor, the constraints that it helps to write out.
    std::vector<std::vector<int>> constraintsOfFactors() const;
    /// Throws InputError unless its scope, numbers, limits and factors make sense in this model.
    void checkConstraint(const Constraint& constraint) const;

    double factorCost(int factor, std::span<const Label> labeling) const
    {
        return costUnder(labeling, scope(factor), function(factor));
    }
    /// Before it is rounded, and whatever the bound on the total.
    Sum total(std::span<const Label> labeling) const;
    /// Infinite for a labeling that is forbidden.
    double energy(std::span<const Label> labeling) const;
    /// Throws InputError unless there is one label in range for each variable.
    void checkLabeling(std::span<const Label> labeling) const;
    void checkFixing(const Fixing& fixing) const;

    /// The name from the file, or else the number.
    std::string variableName(int variable) const;
    std::string labelName(int variable, Label label) const;
    /// Takes a name or a number. Throws InputError if there is no such variable.
    int findVariable(std::string_view name) const;
    /// Reads VARIABLE=LABEL or VARIABLE!=LABEL, each a name or a number. Throws InputError.
    Fixing parseFixing(std::string_view text) const;
    /// Where the label begins in such a text; zero if there is no `=`. Names may hold that sign too.
    std::size_t labelStartIn(std::string_view text) const;
    /// Also reads several labels with commas between them, unless that is one label's name.
    std::vector<Fixing> parseFixings(std::string_view text) const;
    /// In the form of parseFixing, by names.
    std::string fixingText(const Fixing& fixing) const;

    /// A labeling whose total reaches this is forbidden.
    double energyLimit = forbidden;
    /// Empty, or one entry for each variable. An empty entry means no name.
    std::vector<std::string> variableNames;
    std::vector<std::vector<std::string>> labelNames;
    /// Where to draw each variable; empty if the file does not say.
    std::vector<Point> positions;
    /// Whether it is a Bayesian network, in which the last variable of each scope is a child of the others.
    bool isNetwork = false;
    /// Only a graph matching has them. The solver relies on them, so whoever changes its tables must drop them.
    std::optional<RightPoints> rightPoints;

private:
    /// Copies of the model share it, and any of their threads may be the first to ask for its lists.
    struct PackedGrid {
        explicit PackedGrid(Grid own)
            : grid(std::move(own))
        {
        }
        void list();

        Grid grid;
        std::mutex listing;
        std::atomic<bool> isListed = false;
        FactorLists lists;
    };

    const FactorLists& lists() const
    {
        if (m_grid && !m_grid->isListed.load(std::memory_order_acquire)) [[unlikely]]
            m_grid->list();
        return m_grid ? m_grid->lists : m_lists;
    }
    FactorLists& ownLists();
    int addVariables(int count, int labelCount);
    int termIndex(std::string_view term);
    std::string_view termName(int index, std::size_t arity) const
    {
        static constexpr std::array<std::string_view, 4> byArity{"unary", "unary", "pairwise", "higher"};
        return index > 0 ? m_termNames[index] : byArity[std::min(arity, byArity.size() - 1)];
    }

    std::vector<int> m_labelCounts;
    /// At most one of these two holds factors.
    FactorLists m_lists;
    std::shared_ptr<PackedGrid> m_grid;
    /// The first is empty.
    std::vector<std::string> m_termNames{""};
    std::map<std::string, int, std::less<>> m_termIndices;
    std::vector<Constraint> m_constraints;
};

template <class Visit>
void Model::forEachFactor(Visit visit) const
{
    for (int factor = 0; factor < m_lists.size(); ++factor)
        visit(m_lists.scope(factor), m_lists.functions[m_lists.functionIndices[factor]],
              termName(m_lists.term(factor), m_lists.scope(factor).size()));
    if (!m_grid)
        return;
    const std::string_view ofPoints = termName(m_grid->grid.pointTerm, 1);
    const std::string_view ofEdges = termName(m_grid->grid.edgeTerm, 2);
    m_grid->grid.allFactors([&](std::span<const int> scope, const WeightedFunction& function) {
        visit(scope, function, scope.size() == 1 ? ofPoints : ofEdges);
        return true;
    });
}

template <class Predicate>
bool Model::allFunctions(Predicate holds) const
{
    if (!m_grid)
        return std::ranges::all_of(m_lists.functions, holds);
    return m_grid->grid.allFactors(
        [&](std::span<const int> /*scope*/, const WeightedFunction& function) { return holds(function); });
}

} // namespace tightrope
