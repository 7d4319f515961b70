#pragma once

#include "core/model/cost_function.h"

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
    int variable = 0;
    Label label = 0;
    bool excludes = false;

    bool allows(Label chosen) const { return (chosen == label) != excludes; }
};

bool obeys(std::span<const Label> labeling, std::span<const Fixing> fixings);

/// A discrete graphical model: a sum of factors, each a cost function on a few variables, to be minimised.
/// The adding functions throw InputError for what does not fit together.
class Model
{
public:
    int addVariable(int labelCount);
    int addFunction(CostFunction function);
    void addFactor(int function, std::span<const int> scope);
    void addFactor(CostFunction function, std::span<const int> scope)
    {
        addFactor(addFunction(std::move(function)), scope);
    }

    /// Gives a function other costs of the same shape.
    void redefineFunction(int index, CostFunction function) { m_functions.at(index) = std::move(function); }
    /// Gives one factor a function of its own, of the same shape.
    void replaceFunction(int factor, CostFunction function)
    {
        m_factorFunctions.at(factor) = addFunction(std::move(function));
    }

    int variableCount() const { return static_cast<int>(m_labelCounts.size()); }
    int labelCount(int variable) const { return m_labelCounts[variable]; }
    const std::vector<int>& labelCounts() const { return m_labelCounts; }
    Shape shapeOf(std::span<const int> scope) const;

    const std::vector<CostFunction>& functions() const { return m_functions; }
    int factorCount() const { return static_cast<int>(m_factorFunctions.size()); }
    int functionIndex(int factor) const { return m_factorFunctions[factor]; }
    const CostFunction& function(int factor) const { return m_functions[m_factorFunctions[factor]]; }
    std::span<const int> scope(int factor) const
    {
        return {m_scopes.data() + m_scopeStarts[factor], m_scopes.data() + m_scopeStarts[factor + 1]};
    }

    double factorCost(int factor, std::span<const Label> labeling) const;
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

    /// A labeling whose total reaches this is forbidden.
    double energyLimit = forbidden;
    /// Empty, or one entry for each variable. An empty entry means no name.
    std::vector<std::string> variableNames;
    std::vector<std::vector<std::string>> labelNames;
    /// Where to draw each variable; empty if the file does not say.
    std::vector<Point> positions;

private:
    std::vector<int> m_labelCounts;
    std::vector<CostFunction> m_functions;
    std::vector<int> m_factorFunctions;
    std::vector<std::size_t> m_scopeStarts{0};
    std::vector<int> m_scopes;
};

} // namespace tightrope
