#pragma once

#include "core/model/model.h"
#include "core/support/ranges.h"

// Changes that a program makes to a model of any size, to factors and constraints by their numbers. Unlike the edits of
// editing.h, none drops a constraint unasked. Each throws InputError, and then leaves the model as it was.
namespace tightrope
{

void checkFactor(const Model& model, int factor);

/// The shape that all these factors have.
Shape commonShape(const Model& model, std::span<const int> factors);

/// Gives factors of one model other costs, in a time that does not depend on the model's size. It reuses the functions
/// that become free, so a loop of changes takes no more and more memory.
class CostSetter
{
public:
    /// `costs` is one table for all, or one for each.
    void set(Model& model, std::span<const int> factors, std::span<const double> costs);

private:
    void countUses(const Model& model);
    int store(Model& model, CostFunction function);

    int m_countedFactors = -1;
    /// For each function, the number of its factors.
    std::vector<int> m_uses;
    std::vector<int> m_freeFunctions;
};

/// A constraint takes along the factors that hold nothing else, and goes itself if all of those are named.
Model withoutParts(const Model& model, std::span<const int> factors, std::span<const int> constraints);

/// `changed` is that linear constraint with other numbers or limits.
void replaceLinear(Model& model, int index, const Constraint& changed);

} // namespace tightrope
