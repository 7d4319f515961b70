"""Handles on a problem's factors and constraints.

A handle reads the problem as it is now. Removing anything gives the rest other numbers, and so makes all handles stale.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import as_floats, as_integers
from ._holder import Holder
from ._types import By, Floats, Integers, Name


class NoSuchPart(IndexError, ValueError):
    """A factor's or a constraint's number is out of range."""


class Handle:
    # With slots, setting an attribute fails instead of seeming to change the problem.
    __slots__ = ("_holder", "_removals")

    def __init__(self, problem: Holder) -> None:
        self._holder, self._removals = problem, problem._removals

    @property
    def _is_stale(self) -> bool:
        return self._removals != self._holder._removals

    @property
    def _problem(self) -> Holder:
        if self._is_stale:
            raise ValueError("this handle is stale: factors or constraints were removed since it was taken, and the "
                             "rest have other numbers now. Take it from the problem again")
        return self._holder

    def _check_owner(self, problem: Holder) -> None:
        if self._problem is not problem:
            raise ValueError("this handle belongs to another problem; in a copy, use its index")


class Factors(Handle):
    """Some factors of a problem, in order.

    A number picks one. A slice, an array of numbers, a mask or the name of a term picks several.
    """

    __slots__ = ("_picked",)

    def __init__(self, problem: Holder, indices: Integers | None = None) -> None:
        super().__init__(problem)
        self._picked = indices

    def __len__(self) -> int:
        count = self._problem._core.factor_count()
        return count if self._picked is None else len(self._picked)

    def __iter__(self) -> Iterator[Factor]:
        return (Factor(self._problem, index) for index in self.indices.tolist())

    @overload
    def __getitem__(self, key: int) -> Factor: ...

    @overload
    def __getitem__(self, key: slice | str | Iterable[int]) -> Factors: ...

    def __getitem__(self, key: Any) -> Factor | Factors:
        if isinstance(key, (int, np.integer)) and not isinstance(key, bool):
            position = int(positions_among(len(self), key, "factor"))
            return Factor(self._problem, position if self._picked is None else int(self._picked[position]))
        if isinstance(key, str):
            return self._among(self._problem._core.factors_of_term(key))
        picked: Any = key if isinstance(key, slice) else positions_among(len(self), key, "factor").ravel()
        return Factors(self._problem, self.indices[picked].copy())

    def __repr__(self) -> str:
        return "<stale tightrope.Factors>" if self._is_stale else f"<tightrope.Factors: {len(self)}>"

    def on(self, *variables: Name, by: By = None) -> Factors:
        """Those on just these variables, in any order. Each keeps its own `scope` as the order of its axes."""
        scope = self._problem._names.variables(list(variables), by)
        for variable in scope:
            self._problem._core.label_count(variable)
        return self._among(self._problem._core.factors_on(scope))

    @property
    def indices(self) -> Integers:
        """Their numbers in the problem."""
        count = len(self)
        return np.arange(count, dtype=np.intc) if self._picked is None else self._picked.copy()

    @property
    def scopes(self) -> Integers:
        """A row of variables for each. They must all have equally many."""
        arities, variables = self._problem._core.factor_scopes(self.indices)
        if len(np.unique(arities)) > 1:
            raise ValueError(f"these factors have from {arities.min()} to {arities.max()} variables; "
                             "take them one by one")
        return variables.reshape(len(arities), arities.max(initial=0))

    @property
    def costs(self) -> Floats:
        """A table for each, along the first axis. They must all have one shape. See `Factor.costs`."""
        core, indices = self._problem._core, self.indices
        costs = core.factor_costs(indices).reshape(len(indices), *core.factor_shape(indices))
        costs.flags.writeable = False
        return costs

    def _set_costs(self, costs: ArrayLike) -> None:
        problem, indices, array = self._problem, self.indices, as_floats(costs, "the costs")
        shape = tuple(problem._core.factor_shape(indices).tolist())
        if len(indices) == 0 and array.size > 0:
            raise ValueError("no factor is picked, so there is none to take these costs")
        if len(indices) > 0 and array.shape not in (shape, (len(indices), *shape)):
            need = f"the factor needs {shape}" if len(indices) == 1 else \
                f"the factors need {shape} or {(len(indices), *shape)}"
            raise ValueError(f"the costs have the shape {array.shape}, but {need}")
        with problem._changing():
            problem._core.set_costs(indices, array)

    def _among(self, indices: Integers) -> Factors:
        return Factors(self._problem, indices if self._picked is None else self._picked[np.isin(self._picked, indices)])


class Factor(Handle):
    """A table of costs on some variables."""

    __slots__ = ("_index",)

    def __init__(self, problem: Holder, index: int) -> None:
        super().__init__(problem)
        self._index = index

    def __repr__(self) -> str:
        if self._is_stale:
            return "<stale tightrope.Factor>"
        return f"<tightrope.Factor {self.index} of {self.term!r} on {self.scope}>"

    @property
    def index(self) -> int:
        return int(self._alone.indices[0])

    @property
    def scope(self) -> tuple[int, ...]:
        """Its variables, in the order of the table's axes."""
        return tuple(self._problem._core.factor_scopes(self._alone.indices)[1].tolist())

    @property
    def costs(self) -> Floats:
        """A copy, with the factor's weight in it. It is read-only, since only `Problem.set_costs` changes them."""
        costs: Floats = self._alone.costs[0, ...]
        return costs

    @property
    def term(self) -> str:
        return self._problem._core.factor_term(self._index)

    @property
    def _alone(self) -> Factors:
        return Factors(self._problem, np.array([self._index], np.intc))


class Constraint(Handle):
    """A rule that every labeling must obey. Its `factors` forbid all that it does."""

    __slots__ = ("index",)

    def __init__(self, problem: Holder, index: int) -> None:
        super().__init__(problem)
        self.index = index

    def __repr__(self) -> str:
        if self._is_stale:
            return "<stale tightrope.Constraint>"
        limits = f", from {self.at_least:g} to {self.at_most:g}" if self.kind == "linear" else ""
        return f"<tightrope.Constraint {self.index}: {self.kind} on {len(self.scope)} variables{limits}>"

    @property
    def kind(self) -> str:
        """all_different, at_most_one or linear."""
        return str(self._field("kind"))

    @property
    def scope(self) -> tuple[int, ...]:
        return tuple(self._field("scope").tolist())

    @property
    def coefficients(self) -> list[Floats]:
        """For each variable, a number for each label: its coefficient; 1 for the members of an at_most_one; or what an
        all_different compares, where a negative number clashes with nothing."""
        rows: list[Floats] = self._field("coefficients") or [
            np.arange(self._problem._core.label_count(variable), dtype=float) for variable in self.scope]
        for row in rows:
            row.flags.writeable = False
        return rows

    @property
    def at_least(self) -> float:
        """Of a linear constraint, as is `at_most`. Infinite where there is no limit."""
        return float(self._field("at_least"))

    @property
    def at_most(self) -> float:
        return float(self._field("at_most"))

    @property
    def factors(self) -> Factors:
        return Factors(self._problem, self._field("factors"))

    def _field(self, name: str) -> Any:
        return self._problem._core.constraint(self.index)[name]


def positions_among(count: int, key: object, what: str) -> Integers:
    """As NumPy indexes: negative numbers count from the end, and a mask picks where it is true."""
    array = np.asarray(list(key) if isinstance(key, (Iterator, set, frozenset)) else key)
    if array.dtype == bool:
        if array.shape != (count,):
            raise ValueError(f"the mask has the shape {array.shape}, but there are {count} {what}s")
        return np.flatnonzero(array).astype(np.intc)
    positions = as_integers(array, f"the numbers of {what}s")
    for outside in positions[(positions < -count) | (positions >= count)]:
        raise NoSuchPart(f"there is no {what} {outside}: there are {count}, numbered from 0")
    return np.where(positions < 0, positions + count, positions).astype(np.intc)
