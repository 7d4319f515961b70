#pragma once

#include "app/python/binding/bound_class.h"
#include "core/api/contents.h"

// The parts of tightrope._core, a plain binding of core/api. What makes it pleasant is written in Python, and _core.pyi
// lists its methods.
namespace tightrope::python
{

using BoundProblem = BoundClass<Problem>;

inline const Model& modelOf(const Problem& problem)
{
    return problem.contents().file.model;
}

void defineBuilding();
void defineEditing();
/// These two also add classes of their own.
void defineSolving(const Object& module);
void defineMessages(const Object& module);

} // namespace tightrope::python
