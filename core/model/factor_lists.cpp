#include "core/model/factor_lists.h"

#include "core/support/input_error.h"

#include <bit>

namespace tightrope
{

void checkListLength(std::size_t length)
{
    if (length > static_cast<std::size_t>(std::numeric_limits<int>::max()))
        throw InputError("the model is too large: its factors' variables must add up to less than 2^31");
}

void FactorLists::reserve(std::size_t moreFunctions, std::size_t moreFactors, std::size_t moreScopeEntries)
{
    const auto makeRoom = [](auto& list, std::size_t more) {
        if (list.size() + more <= list.capacity())
            return;
        checkListLength(list.size() + more);
        list.reserve(std::max(list.size() + more, 2 * list.capacity()));
    };
    makeRoom(scopes, moreScopeEntries);
    makeRoom(scopeStarts, moreFactors);
    makeRoom(functionIndices, moreFactors);
    makeRoom(functions, moreFunctions);
}

void FactorLists::add(int function, std::span<const int> scope, int term)
{
    checkListLength(scopes.size() + scope.size());
    for (const int variable : scope)
        scopes.push_back(variable);
    scopeStarts.push_back(static_cast<std::uint32_t>(scopes.size()));
    functionIndices.push_back(function);
    if (term > 0)
        setTerm(size() - 1, term);
}

void FactorLists::setTerm(int factor, int term)
{
    terms.reserve(functionIndices.capacity());
    while (static_cast<int>(terms.size()) <= factor)
        terms.push_back(0);
    terms[factor] = term;
}

WeightedCopies::WeightedCopies(FactorLists& lists, CostFunction function, std::size_t count)
    : m_lists(lists)
    , m_function(std::move(function))
    , m_room(std::min<std::size_t>(count, 1 << 15))
    , m_slots(std::bit_ceil(2 * m_room), -1)
{
}

int WeightedCopies::operator()(double weight)
{
    if (m_room == 0)
        return m_lists.addFunction({m_function, weight});
    constexpr std::uint64_t goldenRatio = 0x9e3779b97f4a7c15;
    const auto bits = std::bit_cast<std::uint64_t>(weight);
    for (std::size_t place = (bits ^ (bits >> 32)) * goldenRatio >> 40;; ++place) {
        int& index = m_slots[place & (m_slots.size() - 1)];
        if (index < 0) {
            index = m_lists.addFunction({m_function, weight});
            --m_room;
        }
        if (m_lists.functions[index].weight() == weight)
            return index;
    }
}

} // namespace tightrope
