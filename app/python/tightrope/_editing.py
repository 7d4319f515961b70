"""The part of a problem that lists, replaces and removes its factors and constraints."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import as_float, as_rows
from ._holder import Holder
from .factors import Constraint, Factor, Factors, positions_among


class Editing(Holder):
    @property
    def factors(self) -> Factors:
        """In the order in which they were added: `factors[3].costs`, `factors["smooth"].scopes`, `factors.on(a, b)`."""
        return Factors(self)

    @property
    def terms(self) -> dict[str, int]:
        """The number of factors in each term."""
        return dict(self._core.terms())

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        return tuple(Constraint(self, index) for index in range(self._core.constraint_count()))

    def set_costs(self, factors: int | str | Factor | Factors | Iterable[int | Factor], costs: ArrayLike) -> None:
        """Replaces the costs of a factor, or of several, such as a term. `costs` is one table for all, or one for each.

        What a constraint forbids must stay infinite.
        """
        self._picked(factors)._set_costs(costs)

    def set_constraint(self, constraint: int | Constraint, coefficients: ArrayLike | None = None,
                       at_least: float | None = None, at_most: float | None = None) -> None:
        """Replaces those parts of a linear constraint that are given. An infinite limit is none."""
        if not isinstance(constraint, Constraint):
            index = positions_among(self._core.constraint_count(), [constraint], "constraint")
            constraint = Constraint(self, index.item())
        constraint._check_owner(self)
        rows = constraint.coefficients
        if coefficients is not None:
            rows = as_rows(coefficients, [len(row) for row in rows], "the coefficients")
        lowest = constraint.at_least if at_least is None else as_float(at_least, "at_least")
        highest = constraint.at_most if at_most is None else as_float(at_most, "at_most")
        with self._changing():
            self._core.set_linear(constraint.index, rows, lowest, highest)

    def remove(self, parts: int | str | Factor | Factors | Constraint | Iterable[Any]) -> None:
        """Removes factors, a term or constraints. A number is a factor's. All handles are stale afterwards.

        A constraint takes its factors along, unless they hold costs too.
        """
        given: Any = [parts] if isinstance(parts, Constraint) else parts
        constraints = []
        if isinstance(given, Iterable) and not isinstance(given, (str, np.ndarray, Factors)):
            listed = list(given)
            constraints = [part for part in listed if isinstance(part, Constraint)]
            given = [part for part in listed if not isinstance(part, Constraint)]
        for constraint in constraints:
            constraint._check_owner(self)
        factors = self._picked(given).indices
        with self._changing():
            self._core.remove(factors, np.array([constraint.index for constraint in constraints], np.intc))
            self._removals += 1

    def _picked(self, given: Any) -> Factors:
        if isinstance(given, Iterable) and not isinstance(given, (str, np.ndarray, Factors)):
            indices: list[Any] = []
            for own in given:
                indices += self._picked(own).indices.tolist() if isinstance(own, (Factor, Factors, str)) else [own]
            return self.factors[indices]
        picked = given if isinstance(given, (Factor, Factors)) else self.factors[given]
        picked._check_owner(self)
        return picked._alone if isinstance(picked, Factor) else picked
