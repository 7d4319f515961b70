#pragma once

#include "core/model/model.h"

#include <bit>

namespace tightrope
{

/// Adds one function to a model under many weights, such as those of a picture's edges. Equal weights get one entry,
/// unless they turn out to be so rare that looking for them does not pay.
class WeightedCopies
{
public:
    /// For at most `count` weights.
    WeightedCopies(Model& model, CostFunction function, std::size_t count)
        : m_model(model)
        , m_function(std::move(function))
        , m_room(std::min(count, mostRemembered))
        , m_slots(std::bit_ceil(2 * m_room), -1)
    {
    }

    /// Returns the function's index. Throws InputError as WeightedFunction does.
    int operator()(double weight)
    {
        if (m_room == 0)
            return m_model.addFunction({m_function, weight});
        constexpr std::uint64_t goldenRatio = 0x9e3779b97f4a7c15;
        const std::uint64_t bits = std::bit_cast<std::uint64_t>(weight);
        for (std::size_t place = (bits ^ (bits >> 32)) * goldenRatio >> 40;; ++place) {
            int& index = m_slots[place & (m_slots.size() - 1)];
            if (index < 0) {
                index = m_model.addFunction({m_function, weight});
                --m_room;
            }
            if (m_model.functions()[index].weight() == weight)
                return index;
        }
    }

private:
    static constexpr std::size_t mostRemembered = 1 << 15;

    Model& m_model;
    CostFunction m_function;
    std::size_t m_room;
    std::vector<int> m_slots;
};

} // namespace tightrope
