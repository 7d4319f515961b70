"""Problems from dimod's quadratic models, with the same energies."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ._optional import needed
from ._types import Name
from .problem import Problem

MAX_INTEGER_VALUES = 1000


def from_dimod(model: Any) -> Problem:
    """From a binary, discrete, integer or constrained quadratic model, in the terms "linear", "quadratic" and "offset".

    The labels are the variables' values, such as -1 and 1, so `result.assignment` is a sample. Constraints must be
    linear and hard, and integers need bounds.
    """
    dimod = needed("dimod", "converting its models")
    if isinstance(model, dimod.DiscreteQuadraticModel):
        return _from_discrete(model, dimod.DiscreteQuadraticModel)
    is_constrained = isinstance(model, dimod.ConstrainedQuadraticModel)
    if not (is_constrained or isinstance(model, (dimod.BinaryQuadraticModel, dimod.QuadraticModel))):
        raise ValueError(f"expected a quadratic model of dimod's, not {type(model).__name__}")
    problem = Problem()
    values = {name: _values_of(model, name) for name in model.variables}
    variables = {name: problem.add_variable(own, name) for name, own in values.items()}
    objective = model.objective if is_constrained else model
    for term, biases in (("linear", (((name,), bias) for name, bias in objective.linear.items())),
                         ("quadratic", objective.quadratic.items())):
        # Products of the same ranges share their table.
        groups: dict[tuple[tuple[range, ...], bool], list[tuple[list[int], float]]] = {}
        for names, bias in biases:
            scope = list(dict.fromkeys(variables[name] for name in names))
            key = tuple(values[name] for name in names), len(scope) < len(names)
            groups.setdefault(key, []).append((scope, float(bias)))
        for (ranges, is_square), group in groups.items():
            first, last = np.array(ranges[0], float), np.array(ranges[-1], float)
            table = first**2 if is_square else first if len(ranges) == 1 else np.outer(first, last)
            problem.add_tables([scope for scope, _ in group], table, [bias for _, bias in group], by="position",
                               term=term)
    _add_offset(problem, objective.offset)
    for label, constraint in model.constraints.items() if is_constrained else ():
        left = constraint.lhs
        if not left.is_linear() or left.is_soft():
            raise ValueError(f"the constraint {label!r} is quadratic or soft; only hard linear ones are converted")
        sense, limit = constraint.sense.value, float(constraint.rhs - left.offset)
        # That difference is rounded, which must not forbid what the model allows.
        slack = 2.0**-51 * max(abs(constraint.rhs), abs(left.offset)) if left.offset else 0
        problem.add_linear([variables[name] for name in left.linear],
                           [bias * np.array(values[name]) for name, bias in left.linear.items()],
                           None if sense == "<=" else limit - slack, None if sense == ">=" else limit + slack,
                           by="position", term="constraints")
    return problem


def _values_of(model: Any, name: Name) -> range:
    kind = (model.vartype if hasattr(model.vartype, "name") else model.vartype(name)).name
    if kind in ("BINARY", "SPIN"):
        return range(2) if kind == "BINARY" else range(-1, 2, 2)
    values = range(math.ceil(model.lower_bound(name)), math.floor(model.upper_bound(name)) + 1)
    if kind != "INTEGER" or not 0 < values.stop - values.start <= MAX_INTEGER_VALUES:
        raise ValueError(f"{name!r} is real, or an integer whose bounds leave no value or over {MAX_INTEGER_VALUES}")
    return values


def _from_discrete(model: Any, plain: Any) -> Problem:
    """The plain class's methods give arrays, also for a model whose cases have labels."""
    problem = Problem()
    variables = {name: problem.add_variable(model.get_cases(name), name) for name in model.variables}
    for name, variable in variables.items():
        problem.add_table([variable], plain.get_linear(model, name), by="position", term="linear")
    for name, others in model.adj.items():
        for other in sorted(others, key=variables.__getitem__):
            if variables[name] < variables[other]:
                problem.add_table([variables[name], variables[other]], plain.get_quadratic(model, name, other, True),
                                  by="position", term="quadratic")
    _add_offset(problem, model.offset)
    return problem


def _add_offset(problem: Problem, offset: float) -> None:
    if offset != 0:
        problem.add_table([], float(offset), term="offset")
