#pragma once

#include "core/model/weighted_function.h"
#include "core/support/large_vector.h"

#include <cstdint>

namespace tightrope
{

/// A model's factors, one by one.
struct FactorLists {
    int size() const { return static_cast<int>(functionIndices.size()); }
    std::span<const int> scope(int factor) const
    {
        return {scopes.data() + scopeStarts[factor], scopes.data() + scopeStarts[factor + 1]};
    }
    int term(int factor) const { return factor < static_cast<int>(terms.size()) ? terms[factor] : 0; }

    int addFunction(WeightedFunction function)
    {
        functions.push_back(std::move(function));
        return static_cast<int>(functions.size()) - 1;
    }
    /// Makes room for so many more, or throws InputError if they cannot be numbered.
    void reserve(std::size_t moreFunctions, std::size_t moreFactors, std::size_t moreScopeEntries);
    void add(int function, std::span<const int> scope, int term);
    void setTerm(int factor, int term);

    LargeVector<WeightedFunction> functions;
    LargeVector<int> functionIndices;
    LargeVector<std::uint32_t> scopeStarts{0};
    LargeVector<int> scopes;
    /// Indices into the model's names. The list ends at the last factor with a given term.
    LargeVector<int> terms;
};

/// Throws InputError if a model cannot number so many functions, factors or entries of scopes.
void checkListLength(std::size_t length);

/// Adds one function under many weights, such as those of a picture's edges. Equal weights get one entry, unless they
/// turn out to be so rare that looking for them does not pay.
class WeightedCopies
{
public:
    /// For at most `count` weights.
    WeightedCopies(FactorLists& lists, CostFunction function, std::size_t count);

    /// Returns the function's index. Throws InputError as WeightedFunction does.
    int operator()(double weight);

private:
    FactorLists& m_lists;
    CostFunction m_function;
    std::size_t m_room;
    std::vector<int> m_slots;
};

} // namespace tightrope
