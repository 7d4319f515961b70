"""A problem's costs under the messages of a run."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from . import _core
from ._names import Names
from ._types import By, Floats, Integers, Name


class Reparametrized:
    """The costs with which a run has ended. Messages have moved them between the tables and the variables, which
    changes no labeling's energy. A variable is in A where one label is cheapest in it and in all its tables."""

    def __init__(self, dual: _core.Dual, names: Names, label_counts: Integers) -> None:
        self._dual, self._names, self._label_counts = dual, names, label_counts

    def __repr__(self) -> str:
        return f"<tightrope.Reparametrized with the bound {self.bound:.10g}>"

    @property
    def bound(self) -> float:
        """The lower bound that these costs prove without search."""
        return self._dual.bound()

    @property
    def unary(self) -> Floats:
        """A row for each variable. Infinite for a label that is ruled out, or that the variable lacks."""
        width = int(self._label_counts.max(initial=0))
        return self._dual.unary(width).reshape(len(self._label_counts), width)

    def table(self, variables: Name | Iterable[Name], *, by: By = None) -> Floats:
        """For all factors on just these variables, with an axis for each in this order."""
        scope = self._names.variables(variables, by)
        if not scope or len(set(scope)) < len(scope) or not all(0 <= own < len(self._label_counts) for own in scope):
            raise ValueError(f"{scope} is no list of different variables of this problem")
        costs = self._dual.table(sorted(scope))
        if len(costs) == 0:
            raise ValueError(f"the run has no table on the variables {scope}: no factor is on just those, or it has "
                             "become a part of a constraint or of a larger table")
        return costs.reshape(self._label_counts[sorted(scope)]).transpose(np.argsort(np.argsort(scope)))
