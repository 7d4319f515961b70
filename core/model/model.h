#pragma once

#include "core/model/constraint.h"
#include "core/model/weighted_function.h"
#include "core/support/large_vector.h"
#include "core/support/sum.h"

#include <cstdint>
#include <map>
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

/// A discrete graphical model: a sum of factors, each a weighted function on a few variables, to be minimised. Each
/// factor belongs to a term, and some write out a constraint.
/// The adding functions throw InputError for what does not fit together.
class Model
{
public:
    int addVariable(int labelCount);
    /// Returns the first.
    int addVariables(int count, int labelCount);
    int addFunction(WeightedFunction function)
    {
        m_functions.push_back(std::move(function));
        return static_cast<int>(m_functions.size()) - 1;
    }
    /// Without a term's name, the factor is in `unary`, `pairwise` or `higher`, by its arity. A constant is unary.
    void addFactor(int function, std::span<const int> scope, std::string_view term = {});
    void addFactor(WeightedFunction function, std::span<const int> scope, std::string_view term = {})
    {
        addFactor(addFunction(std::move(function)), scope, term);
    }
    /// Makes room for so many more, or throws InputError if they cannot be numbered.
    void reserve(std::size_t functions, std::size_t factors, std::size_t scopeEntries);
    /// Adds many factors at once, such as a picture's, and checks none. make(index, scope) fills a scope of this arity,
    /// and returns a function that fits it.
    template <class Make>
    void addFactors(std::size_t count, int arity, std::string_view term, Make make);
    /// A variable for each table, with that table as its costs. Returns the first.
    int addVariables(const TableStack& costs, std::string_view term = {});
    void setTerm(int factor, std::string_view term) { setTerms(factor, factor + 1, term); }
    /// Records a constraint that its factors already write out. addConstraint() makes the factors too.
    void noteConstraint(Constraint constraint);

    /// Gives a function other costs of the same shape. What a constraint forbids must stay forbidden.
    void redefineFunction(int index, WeightedFunction function) { m_functions.at(index) = std::move(function); }
    /// Likewise gives one factor another function.
    void replaceFunction(int factor, int function) { m_factorFunctions.at(factor) = function; }
    void replaceFunction(int factor, WeightedFunction function)
    {
        replaceFunction(factor, addFunction(std::move(function)));
    }

    int variableCount() const { return static_cast<int>(m_labelCounts.size()); }
    int labelCount(int variable) const { return m_labelCounts[variable]; }
    const std::vector<int>& labelCounts() const { return m_labelCounts; }
    Shape shapeOf(std::span<const int> scope) const;

    /// Factors with the same index here have the same costs, weight included.
    std::span<const WeightedFunction> functions() const { return m_functions; }
    int factorCount() const { return static_cast<int>(m_factorFunctions.size()); }
    int functionIndex(int factor) const { return m_factorFunctions[factor]; }
    const WeightedFunction& function(int factor) const { return m_functions[m_factorFunctions[factor]]; }
    std::span<const int> scope(int factor) const
    {
        return {m_scopes.data() + m_scopeStarts[factor], m_scopes.data() + m_scopeStarts[factor + 1]};
    }

    std::string_view term(int factor) const;
    /// Empty if the factor's term follows from its arity.
    std::string_view givenTerm(int factor) const;
    /// Where the factors from this one on stop being in its term, or earlier.
    int termEnd(int factor) const;
    /// In the order of their first factors.
    std::vector<TermSize> terms() const;

    const std::vector<Constraint>& constraints() const { return m_constraints; }
    /// For each factor, the constraints that it helps to write out.
    std::vector<std::vector<int>> constraintsOfFactors() const;
    /// Throws InputError unless its scope, numbers, limits and factors make sense in this model.
    void checkConstraint(const Constraint& constraint) const;

    double factorCost(int factor, std::span<const Label> labeling) const;
    /// Before it is rounded, and whatever the bound on the total.
    Sum total(std::span<const Label> labeling) const { return total(labeling, 0, factorCount()); }
    /// Of the factors from `begin` up to `end`.
    Sum total(std::span<const Label> labeling, int begin, int end) const;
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
    void setTerms(int begin, int end, std::string_view term);

    std::vector<int> m_labelCounts;
    LargeVector<WeightedFunction> m_functions;
    LargeVector<int> m_factorFunctions;
    LargeVector<std::uint32_t> m_scopeStarts{0};
    LargeVector<int> m_scopes;
    /// Indices into the names, of which the first is empty. The list ends at the last factor with a given term.
    LargeVector<int> m_factorTerms;
    std::vector<std::string> m_termNames{""};
    std::map<std::string, int, std::less<>> m_termIndices{{"", 0}};
    std::vector<Constraint> m_constraints;
};

template <class Make>
void Model::addFactors(std::size_t count, int arity, std::string_view term, Make make)
{
    reserve(0, count, count * arity);
    const int first = factorCount();
    const std::size_t start = m_scopes.size();
    m_scopes.resize(start + count * arity);
    for (std::size_t index = 0; index < count; ++index) {
        m_factorFunctions.push_back(make(index, std::span(m_scopes).subspan(start + index * arity, arity)));
        m_scopeStarts.push_back(static_cast<std::uint32_t>(start + (index + 1) * arity));
    }
    if (!term.empty())
        setTerms(first, factorCount(), term);
}

} // namespace tightrope
