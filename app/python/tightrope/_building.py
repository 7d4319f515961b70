"""The part of a problem that adds variables, factors and constraints."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import as_float, as_floats, as_integer, as_rows, broadcast, check_costs
from ._grids import GridWeights, grid_edges
from ._holder import Holder
from ._types import By, Integers, Name


class Building(Holder):
    def add_variable(self, labels: int | Iterable[Name], name: Name | None = None) -> int:
        """Takes the number of labels, or the labels: any hashable values, as is the name. Returns its number."""
        labels = labels.tolist() if isinstance(labels, np.ndarray) else labels
        if isinstance(labels, (str, bytes)):
            raise ValueError("labels must be a count or a list of names, not one string")
        given = list(labels) if isinstance(labels, Iterable) else []
        count = len(given) if isinstance(labels, Iterable) else as_integer(labels, "the number of labels")
        with self._changing():
            return self._names.add_variable(name, count, given)

    def add_variables(self, costs: ArrayLike, *, term: str | None = None) -> Integers:
        """Adds a variable for each row of costs, whose last axis is the labels. Returns their numbers in that shape."""
        array = as_floats(costs, "the costs")
        if array.ndim == 0 or array.shape[-1] == 0:
            raise ValueError("the costs need a last axis with at least one label")
        check_costs(array)
        with self._changing(term):
            return _numbers_from(self._core.add_variables(array.shape[-1], array), array.shape[:-1])

    def add_table(self, variables: Name | Iterable[Name], costs: ArrayLike, *, by: By = None,
                  term: str | None = None) -> None:
        """`costs` has an axis for each variable, in their order."""
        scope, array = self._names.variables(variables, by), as_floats(costs, "the costs")
        if array.shape != (shape := tuple(self._core.label_count(variable) for variable in scope)):
            raise ValueError(f"the costs have the shape {array.shape}, but the variables' labels need {shape}")
        with self._changing(term):
            if scope:
                self._core.add_tables(np.array(scope, np.intc), list(shape), array, np.empty(0))
            else:
                self._core.add_constant(float(array))

    def add_tables(self, scopes: ArrayLike, costs: ArrayLike, weights: ArrayLike | None = None, *,
                   by: By = None, term: str | None = None) -> None:
        """Adds a table for each row of `scopes`, such as an edge list.

        `costs` is one table for all, or has a first axis with one for each. Each is multiplied by its weight.
        """
        rows, array = self._names.scopes(scopes, by), as_floats(costs, "the costs")
        if rows.shape == (0,):
            return
        if rows.ndim != 2 or rows.shape[1] == 0:
            raise ValueError(f"the scopes need a row of variables for each table, not the shape {rows.shape}")
        count, arity = rows.shape
        if array.ndim != arity and (array.ndim != arity + 1 or len(array) != count):
            raise ValueError(f"the costs have the shape {array.shape}, but need {arity} axes, "
                             f"perhaps after one of length {count}")
        factors = np.empty(0) if weights is None else broadcast(weights, (count,), "the weights")
        with self._changing(term):
            self._core.add_tables(rows, list(array.shape[-arity:]), array, factors)

    def add_grid(self, costs: ArrayLike, pairwise: ArrayLike, across: ArrayLike = 1, down: ArrayLike = 1, *,
                 weights: GridWeights = None, diagonal: float = 0, term: str | None = None,
                 unary_term: str | None = None) -> Integers:
        """Adds a picture or a volume. Returns its variables, so `labeling[grid]` has its shape.

        `costs` has the grid's axes and then the labels, such as (rows, columns, labels). `pairwise[a, b]` is paid for
        label a at a point and label b at the next one along an axis, times that edge's weight.
        across, down: the weights along the last axis, as (rows, columns - 1), and along the one before it.
        weights: in their place, one number, or a list with the weights along each axis. Or a mapping such as
            {(0, 1): 2, (1, -1): array} from offsets to weights, which then names all neighbours.
        diagonal: the weight of edges to the diagonal neighbours, which make 8 in a picture and 26 in a volume.
        The edges belong to `term`, and the points' own costs to `unary_term`.
        """
        array, table = as_floats(costs, "the costs"), as_floats(pairwise, "the pairwise costs")
        if array.ndim < 2 or array.size == 0 or table.shape != (array.shape[-1],) * 2:
            raise ValueError("a grid needs costs of a shape such as (rows, columns, labels) and pairwise costs of the "
                             f"shape (labels, labels), not {array.shape} and {table.shape}")
        extents = array.shape[:-1]
        edges = grid_edges(extents, across, down, weights, diagonal)
        with self._changing(term, unary_term):
            return _numbers_from(self._core.add_lattice(list(extents), len(table), array, table, edges), extents)

    def add_potts(self, variables: Iterable[Name], same: float = 0, differ: float = 1, *, by: By = None,
                  term: str | None = None) -> None:
        """Costs `same` when all the variables have one label number, or name with by="name", and else `differ`."""
        scope = self._names.compared_variables(variables, by)
        with self._changing(term):
            self._core.add_potts(scope, as_float(same, "same"), as_float(differ, "differ"), by == "name")

    def add_all_different(self, variables: Iterable[Name], *, by: By = None, term: str | None = None) -> None:
        """No two of the variables may have the same label number, or name with by="name"."""
        scope = self._names.compared_variables(variables, by)
        with self._changing(term):
            self._core.add_all_different(scope, by == "name")

    def add_count(self, variables: Iterable[Name], label: Name | Iterable[Name], at_least: float | None = None,
                  at_most: float | None = None, *, by: By = None, term: str | None = None) -> None:
        """Limits how many of the variables take this label, or one of these labels."""
        scope = self._names.variables(variables, by)
        labels = list(label) if isinstance(label, Iterator) else label
        rows = [np.zeros(self._core.label_count(variable)) for variable in scope]
        for variable, row in zip(scope, rows):
            for position in self._names.labels(variable, labels, by):
                if not 0 <= position < len(row):
                    raise ValueError(f"variable {variable} has no label {position}: it has {len(row)}, numbered from 0")
                row[position] = 1
        self.add_linear(scope, rows, at_least, at_most, by="position", term=term)

    def add_linear(self, variables: Iterable[Name], coefficients: ArrayLike, at_least: float | None = None,
                   at_most: float | None = None, *, by: By = None, term: str | None = None) -> None:
        """Limits the sum of `coefficients[i][label]` over the variables, each with the label that it takes."""
        scope = self._names.variables(variables, by)
        if at_least is None and at_most is None:
            raise ValueError("a constraint needs at_least, at_most or both")
        lowest = -math.inf if at_least is None else as_float(at_least, "at_least")
        highest = math.inf if at_most is None else as_float(at_most, "at_most")
        rows = as_rows(coefficients, [self._core.label_count(variable) for variable in scope], "the coefficients")
        with self._changing(term):
            self._core.add_linear(scope, np.concatenate([np.empty(0), *rows]), lowest, highest)


def _numbers_from(first: int, shape: tuple[int, ...]) -> Integers:
    return np.arange(first, first + math.prod(shape), dtype=np.intc).reshape(shape)
