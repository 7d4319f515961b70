#pragma once

#include "core/io/formats/cost_networks/global_keywords.h"

namespace tightrope
{

/// Turns the global cost functions of one file into factors that cost the same: linear functions wherever their sum
/// is exact, and else tables.
class GlobalFactors
{
public:
    /// A cost of `hardCost` or more reaches the file's bound, whatever the other factors add.
    GlobalFactors(Model& model, double hardCost)
        : m_model(model)
        , m_hardCost(hardCost)
    {
    }

    /// The keywords have one limit each, so files state a range as two functions in a row. With `mayJoin`, these
    /// become one factor. Throws InputError.
    void add(const GlobalFunction& function, std::string_view term, bool mayJoin);

private:
    using Range = GlobalFunction::Range;

    InputError unsupported(std::string_view circumstance) const;
    double hardened(double cost) const { return cost > 0 && cost >= m_hardCost ? forbidden : cost; }
    void spend(double numbers);
    void spendOnTable(const Shape& shape);
    /// For each label of each variable of the scope, end to end.
    std::vector<double> coefficientsBy(const std::function<double(Label)>& coefficient);

    void addWeightedSum();
    void addClique(const std::vector<GlobalFunction::Weight>& members);
    void addAllDifferent();
    void addPairPenalties();
    void addCardinality();
    void addLargerSide(double demand);
    void addCount(const Range& range);
    void addRange(const std::vector<int>& scope, const std::vector<double>& coefficients, const Range& range);
    void addLinear(const std::vector<int>& scope, LinearCosts costs);
    bool joinsTheLast(const std::vector<int>& scope, const LinearCosts& costs);

    bool namesAgreeByPosition() const;
    /// As toulbar2 has it, which names the labels that have no names.
    std::string valueName(int variable, Label label) const;
    std::vector<std::vector<double>> numbersByName();

    Model& m_model;
    double m_hardCost;
    double m_spent = 0;
    /// Of the function that is being added.
    const GlobalFunction* m_function = nullptr;
    std::string_view m_term;
    bool m_mayJoin = false;
};

/// Notes a constraint for each hard linear factor that has none. It comes last, since until then the file may still
/// join such factors, or state their constraints itself.
void noteLinearConstraints(Model& model);

} // namespace tightrope
