#include "core/model/factor_edits.h"

#include "core/model/rebuilder.h"
#include "core/support/input_error.h"

#include <fmt/format.h>

namespace tightrope
{
namespace
{

void checkKeepsConstraints(const Model& model, int factor, std::span<const double> costs)
{
    if (model.function(factor).summary().forbiddenEntries == 0)
        return;
    for (int index = 0; index < sizeOf(model.constraints()); ++index)
        if (const Constraint& constraint = model.constraints()[index];
            std::ranges::binary_search(constraint.factors, factor)
            && !keepsWrittenOut(model, factor, constraint, costs))
            throw InputError(fmt::format("the new costs of factor {} allow what constraint {} ({}) forbids; keep those "
                                         "entries infinite, or remove the constraint first",
                                         factor, index, kindName(constraint.kind)));
}

/// Adds the constraints that are lost with the removed factors.
void followFactors(const Model& model, const Flags& isRemoved, Flags& isDropped)
{
    for (int index = 0; index < sizeOf(isDropped); ++index) {
        const Constraint& constraint = model.constraints()[index];
        const auto removed = std::ranges::find_if(constraint.factors, [&](int factor) { return isRemoved[factor]; });
        if (isDropped[index] || removed == constraint.factors.end())
            continue;
        if (!std::ranges::all_of(constraint.factors, [&](int factor) {
                return isRemoved[factor] && !costsBeside(model, factor, constraint);
            }))
            throw InputError(fmt::format("factor {} helps to write out constraint {} ({}); remove that first, or set "
                                         "the factor's finite costs to zero",
                                         *removed, index, kindName(constraint.kind)));
        isDropped[index] = true;
    }
}

/// Takes the dropped constraints out of their factors, and flags those that are then empty.
void releaseFactors(Model& model, const Flags& isDropped, Flags& isRemoved)
{
    const auto owners = model.constraintsOfFactors();
    for (const int index : flaggedIndices(isDropped)) {
        for (const int factor : model.constraints()[index].factors) {
            if (isRemoved[factor])
                continue;
            const auto costs = costsBeside(model, factor, model.constraints()[index]);
            if (!costs && std::ranges::all_of(owners[factor], [&](int owner) { return isDropped[owner]; })) {
                isRemoved[factor] = true;
                continue;
            }
            model.replaceFunction(factor, costs.value_or(CostFunction(model.function(factor).shape(), SparseCosts())));
            for (const int owner : owners[factor])
                if (!isDropped[owner])
                    writeInto(model, factor, model.constraints()[owner]);
        }
    }
}

} // namespace

void checkFactor(const Model& model, int factor)
{
    if (factor < 0 || factor >= model.factorCount())
        throw InputError(
            fmt::format("there is no factor {}: the model has {}, numbered from 0", factor, model.factorCount()));
}

Shape commonShape(const Model& model, std::span<const int> factors)
{
    for (const int factor : factors) {
        checkFactor(model, factor);
        if (const Shape& shape = model.function(factor).shape(); shape != model.function(factors[0]).shape())
            throw InputError(fmt::format("factor {} has the shape ({}), but factor {} has ({}); take them one by one",
                                         factors[0], fmt::join(model.function(factors[0]).shape(), ", "), factor,
                                         fmt::join(shape, ", ")));
    }
    return factors.empty() ? Shape() : model.function(factors[0]).shape();
}

void CostSetter::set(Model& model, std::span<const int> factors, std::span<const double> costs)
{
    if (factors.empty())
        return;
    const Shape shape = commonShape(model, factors);
    const bool isShared = static_cast<double>(costs.size()) == entryCount(shape);
    if (!isShared && static_cast<double>(costs.size()) != sizeOf(factors) * entryCount(shape))
        throw InputError(fmt::format("{} costs are neither one table of {} nor {} of them", costs.size(),
                                     entryCount(shape), factors.size()));
    std::vector<int> sorted(factors.begin(), factors.end());
    std::ranges::sort(sorted);
    if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end())
        throw InputError(fmt::format("factor {} is named twice", *twice));
    const TableStack tables(shape, {costs.begin(), costs.end()});
    for (int position = 0; position < sizeOf(factors); ++position)
        checkKeepsConstraints(model, factors[position], tables[isShared ? 0 : position].dense());

    countUses(model);
    for (const int factor : factors)
        if (const int old = model.functionIndex(factor); --m_uses[old] == 0) {
            model.redefineFunction(old, {shape, SparseCosts()});
            m_freeFunctions.push_back(old);
        }
    for (int position = 0, function = -1; position < sizeOf(factors); ++position) {
        if (const CostFunction table = tables[isShared ? 0 : position]; position == 0 || !isShared)
            function = store(model,
                             isShared || CostFunction::mayBeStoredSparsely(shape)
                                 ? CostFunction::fromEntries(shape, table.dense())
                                 : table);
        model.replaceFunction(factors[position], function);
        ++m_uses[function];
    }
}

// Other changes to the model add factors or functions, which shows in their numbers.
void CostSetter::countUses(const Model& model)
{
    if (m_countedFactors == model.factorCount() && m_uses.size() == model.functions().size())
        return;
    m_freeFunctions.clear();
    m_uses.assign(model.functions().size(), 0);
    for (int factor = 0; factor < model.factorCount(); ++factor)
        ++m_uses[model.functionIndex(factor)];
    m_countedFactors = model.factorCount();
}

int CostSetter::store(Model& model, CostFunction function)
{
    if (m_freeFunctions.empty()) {
        m_uses.push_back(0);
        return model.addFunction(std::move(function));
    }
    const int index = m_freeFunctions.back();
    m_freeFunctions.pop_back();
    model.redefineFunction(index, std::move(function));
    return index;
}

Model withoutParts(const Model& model, std::span<const int> factors, std::span<const int> constraints)
{
    Flags isRemoved(model.factorCount());
    Flags isDropped(model.constraints().size());
    for (const int factor : factors) {
        checkFactor(model, factor);
        isRemoved[factor] = true;
    }
    for (const int index : constraints)
        isDropped.at(index) = true;
    followFactors(model, isRemoved, isDropped);
    Model released = model;
    releaseFactors(released, isDropped, isRemoved);

    Rebuilder edited(released, model.labelCounts());
    for (int factor = 0; factor < model.factorCount(); ++factor)
        if (!isRemoved[factor])
            edited.keep(factor, model.scope(factor));
    for (int index = 0; index < sizeOf(isDropped); ++index)
        if (!isDropped[index])
            edited.model.noteConstraint(renumbered(model.constraints()[index], edited.model, edited.renumbering));
    // A matching's first constraint is the one on its right points.
    if (!isDropped.empty() && !isDropped[0])
        edited.model.rightPoints = model.rightPoints;
    return std::move(edited.model);
}

void replaceLinear(Model& model, int index, const Constraint& changed)
{
    const Constraint& old = model.constraints().at(index);
    if (old.kind != Constraint::Kind::Linear || old.factors.size() != 1)
        throw InputError(fmt::format("constraint {} is an {}, which has no limits; remove it and add another", index,
                                     kindName(old.kind)));
    model.checkConstraint(changed);
    const int factor = old.factors[0];
    const auto costs = costsBeside(model, factor, old);
    const std::vector<int> owners = model.constraintsOfFactors()[factor];
    if (!costs && owners.size() == 1 && std::ranges::equal(model.scope(factor), changed.scope)) {
        const int function = model.functionIndex(factor);
        const auto shares = [&](int other) { return other != factor && model.functionIndex(other) == function; };
        if (std::ranges::any_of(indicesBelow(model.factorCount()), shares))
            model.replaceFunction(factor, changed.linearFunction());
        else
            model.redefineFunction(function, changed.linearFunction());
        return model.restateConstraint(index, changed);
    }
    if (entryCount(model.function(factor).shape()) > maxLinearEntries)
        throw InputError(fmt::format("constraint {} shares its factor; remove it and add another", index));
    model.replaceFunction(factor, costs.value_or(CostFunction(model.function(factor).shape(), SparseCosts())));
    model.restateConstraint(index, changed);
    for (const int owner : owners)
        writeInto(model, factor, model.constraints()[owner]);
}

} // namespace tightrope
