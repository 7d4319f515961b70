#pragma once

#include "app/python/binding/conversions.h"
#include "core/api/questions.h"

// What the core has found, as dictionaries whose keys are the fields of the classes in results.py.
namespace tightrope::python
{

std::vector<Field> fieldsOf(const ExperimentAnswer& answer);
Object describe(const SweepAnswer& point);
Object describe(const PointDiagnosis& diagnosis);

} // namespace tightrope::python
