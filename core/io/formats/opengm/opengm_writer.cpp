#include "core/io/formats/opengm/opengm.h"
#include "core/io/formats/opengm/opengm_functions.h"
#include "core/model/function_algebra.h"
#include "core/support/input_error.h"
#include "core/support/ranges.h"

#include <algorithm>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

class OpenGmWriter
{
public:
    struct Reference {
        std::uint64_t function;
        std::uint64_t slot;
    };

    Reference add(const CostFunction& function)
    {
        const Shape& shape = function.shape();
        const auto* potts = function.as<PottsCosts>();
        const auto* truncated = function.as<TruncatedCosts>();
        const auto* sparse = function.as<SparseCosts>();
        Slot& slot = slotFor(typeOf(function));
        if (!truncated && slot.type != opengm::pottsType)
            slot.indices.push_back(shape.size());
        slot.indices.insert(slot.indices.end(), shape.begin(), shape.end());
        if (potts)
            slot.values.insert(slot.values.end(), {potts->same, potts->differ});
        else if (truncated)
            slot.values.insert(slot.values.end(), {truncated->limit, truncated->weight});
        else if (slot.type == opengm::sparseType)
            addSparse(slot, shape, *sparse);
        else
            addExplicit(slot, function);
        return {slot.count++, static_cast<std::uint64_t>(&slot - m_slots.data())};
    }

    void write(const Model& model, const std::vector<std::uint64_t>& factors, const TextSink& sink) const
    {
        constexpr std::uint64_t float64Code = 1;
        Hdf5Writer file;
        std::vector<std::uint64_t> header{2, 0, model.labelCounts().size(),
                                          static_cast<std::uint64_t>(model.factorCount()), m_slots.size()};
        for (const Slot& slot : m_slots) {
            header.insert(header.end(), {slot.type, slot.count});
            file.write(fmt::format("gm/function-id-{}/indices", slot.type), slot.indices);
            file.write(fmt::format("gm/function-id-{}/values", slot.type), slot.values);
        }
        header.push_back(float64Code);
        file.write("gm/header", header);
        file.write("gm/numbers-of-states",
                   std::vector<std::uint64_t>(model.labelCounts().begin(), model.labelCounts().end()));
        if (!factors.empty())
            file.write("gm/factors", factors);
        file.finish(sink);
    }

private:
    struct Slot {
        std::uint64_t type;
        std::uint64_t count = 0;
        std::vector<std::uint64_t> indices = {};
        std::vector<double> values = {};
    };

    static std::uint64_t typeOf(const CostFunction& function)
    {
        if (function.as<PottsCosts>())
            return function.arity() == 2 ? opengm::pottsType : opengm::pottsNType;
        if (const auto* truncated = function.as<TruncatedCosts>())
            return truncated->squared ? opengm::truncatedSquaredType : opengm::truncatedAbsoluteType;
        return function.as<SparseCosts>() && function.arity() > 1 ? opengm::sparseType : opengm::explicitType;
    }

    Slot& slotFor(std::uint64_t type)
    {
        const auto found =
            std::find_if(m_slots.begin(), m_slots.end(), [type](const Slot& slot) { return slot.type == type; });
        return found != m_slots.end() ? *found : m_slots.emplace_back(Slot{type});
    }

    static void addSparse(Slot& slot, const Shape& shape, const SparseCosts& costs)
    {
        if (entryCount(shape) >= 0x1p64)
            throw InputError(fmt::format(
                "a table on {} variables has more entries than OpenGM's 64-bit keys can number", shape.size()));
        slot.indices.push_back(costs.values.size());
        slot.values.push_back(costs.fallback);
        for (std::size_t index = 0; index < costs.values.size(); ++index) {
            std::uint64_t& key = slot.indices.emplace_back();
            for (auto position = shape.size(); position-- > 0;)
                key = key * shape[position] + costs.tuples[index * shape.size() + position];
            slot.values.push_back(costs.values[index]);
        }
    }

    /// With the scope reversed, the first variable runs fastest.
    static void addExplicit(Slot& slot, const CostFunction& function)
    {
        std::vector<int> reversed = indicesBelow(function.arity());
        std::reverse(reversed.begin(), reversed.end());
        const std::vector<double> values = permuteFunction(function, reversed).expanded();
        slot.values.insert(slot.values.end(), values.begin(), values.end());
    }

    std::vector<Slot> m_slots;
};

} // namespace

WriteNotes writeOpenGm(const Model& model, const WriteOptions& /*options*/, const TextSink& sink)
{
    OpenGmWriter writer;
    std::vector<std::optional<OpenGmWriter::Reference>> written(model.functions().size());
    std::vector<std::uint64_t> factors;
    for (int factor = 0; factor < model.factorCount(); ++factor) {
        const auto scope = model.scope(factor);
        const bool sorted = std::is_sorted(scope.begin(), scope.end());
        auto& shared = written[model.functionIndex(factor)];
        if (sorted && !shared)
            shared = writer.add(model.function(factor).multiplied());
        const auto reference = sorted ? *shared : writer.add(inScopeOrder(model, factor));
        factors.insert(factors.end(), {reference.function, reference.slot, scope.size()});
        const auto first = factors.insert(factors.end(), scope.begin(), scope.end());
        std::sort(first, factors.end());
    }
    writer.write(model, factors, sink);
    return {};
}

} // namespace tightrope
