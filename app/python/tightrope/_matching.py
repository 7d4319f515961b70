"""Graph matchings from matrices, mappings and lists."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import as_floats, as_integer, as_integers, as_term, broadcast, check_costs
from ._naming import Naming
from ._types import Floats, Integers, Name
from .problem import Problem

MAX_POINTS = 10_000_000


def matching(costs: Any, complete: bool = True, *, pairs: Any = None, unmatched: ArrayLike | None = None,
             shape: tuple[int, int] | None = None, left_positions: ArrayLike | None = None,
             right_positions: ArrayLike | None = None, term: str | None = None,
             pair_term: str | None = None) -> Problem:
    """Gives each left point one of its candidates, and no right point to two. `result.matching` has the partners.

    costs: a matrix with a row for each left point and a column for each right one. Or only the candidates: the stored
        entries of a sparse matrix of SciPy's, or a mapping from (left, right) to a cost.
    complete: whether every left point must be matched. If not, `unmatched` is what leaving one out costs, 0 by default.
    pairs: what two matches cost together, as a mapping from ((left, right), (left, right)) to a cost, or as rows of
        those five numbers. Costs on the same two matches add up, in either order.
    shape: the numbers of left and right points, where a mapping does not show them.
    left_positions, right_positions: a row of x and y for each point, for drawing.
    term, pair_term: the names of those two terms. What it costs to be left out, or that it is forbidden, is the term
        "unmatched".

    Each left point is a variable. Its labels are its candidates' right points in order, and then "unmatched". So pass
    right points with by="name", as in `solve(truth=partners, by="name")`. As texts they are "r0", "r1" and so on.
    """
    if complete and unmatched is not None:
        raise ValueError("a complete matching leaves nothing unmatched; pass complete=False with that cost")
    candidates, own_costs, (lefts, rights) = _candidates(costs, shape)
    pair_ends, pair_costs = _pairs(() if pairs is None else pairs, candidates)
    left_out = broadcast(math.inf if complete else 0 if unmatched is None else unmatched, (lefts,), "unmatched costs")
    for array in (own_costs, pair_costs, left_out):
        check_costs(array)
    problem, core = Problem(), _core.Problem()
    core.make_matching({
        "left_count": lefts, "right_count": rights, "candidates": candidates, "costs": own_costs, "pairs": pair_ends,
        "pair_costs": pair_costs, "terms": [as_term(term), as_term(pair_term)],
        "left_positions": _positions(left_positions, lefts), "right_positions": _positions(right_positions, rights)})
    rows = np.split(candidates[:, 1], np.searchsorted(candidates[:, 0], range(1, lefts)))[:lefts]
    shared: dict[bytes, tuple[Name, ...]] = {}
    for row in rows:
        if row.tobytes() not in shared:
            shared[row.tobytes()] = (*row.tolist(), "unmatched")
    problem._hold(core, Naming(label_values={left: shared[row.tobytes()] for left, row in enumerate(rows)}))
    counts = problem.label_counts
    for count in np.unique(counts).tolist() if left_out.any() else []:
        own = np.flatnonzero(counts == count)
        tables = np.zeros((len(own), count))
        tables[:, -1] = left_out[own]
        problem.add_tables(own[:, None], tables, by="position", term="unmatched")
    return problem


def _candidates(costs: Any, shape: tuple[int, int] | None) -> tuple[Integers, Floats, tuple[int, ...]]:
    """Sorted rows of left and right, their costs, and the numbers of points."""
    if isinstance(costs, Mapping) and not hasattr(costs, "tocoo"):
        points, values = _table_of(costs, 2, "the candidates need the form {(left, right): cost}")
        own_shape = shape or tuple((points.max(0, initial=-1) + 1).tolist())
    elif hasattr(costs, "tocoo"):
        stored = costs.tocoo(copy=True)
        stored.sum_duplicates()
        points, values, own_shape = np.column_stack([stored.row, stored.col]), stored.data, stored.shape
    else:
        matrix = as_floats(costs, "the costs")
        if matrix.ndim != 2:
            raise ValueError(f"the costs need a row for each left point and a column for each right one, not the shape "
                             f"{matrix.shape}")
        points, values, own_shape = np.indices(matrix.shape).reshape(2, -1).T, matrix.ravel(), matrix.shape
    counts = tuple(as_integer(count, "a number of points") for count in own_shape)
    if len(counts) != 2 or not 0 <= min(counts) <= max(counts) <= MAX_POINTS or tuple(shape or counts) != counts:
        raise ValueError(f"the shape {shape or counts} does not fit the costs, or has more than {MAX_POINTS} points")
    for left, right in points[((points < 0) | (points >= counts)).any(1)]:
        raise ValueError(f"the candidate ({left}, {right}) lies outside the shape {counts}")
    order = np.argsort(_keys(points), kind="stable")
    return as_integers(points[order], "the candidates"), as_floats(values[order], "the costs"), counts


def _pairs(pairs: Any, candidates: Integers) -> tuple[Integers, Floats]:
    """Rows of two candidates' numbers, and their costs."""
    form = "the pairs need the form {((left, right), (left, right)): cost}, or rows of those five numbers"
    if isinstance(pairs, Mapping):
        points, costs = _table_of(pairs, 4, form)
    else:
        rows = as_floats(pairs, "the pairs")
        if rows.size > 0 and (rows.ndim != 2 or rows.shape[1] != 5 or not np.isfinite(rows[:, :4]).all()
                              or (rows[:, :4] % 1).any()):
            raise ValueError(form)
        rows = rows.reshape(-1, 5)
        points, costs = as_integers(rows[:, :4].astype(np.int64), "the pairs' points"), rows[:, 4].copy()
    matches, known = points.reshape(-1, 2), np.append(_keys(candidates), np.iinfo(np.int64).max)
    found = np.searchsorted(known, _keys(matches))
    for left, right in matches[(known[found] != _keys(matches)) | (matches < 0).any(1)]:
        raise ValueError(f"a pair names the match ({left}, {right}), which is no candidate")
    for left, right in matches[::2][found[::2] == found[1::2]]:
        raise ValueError(f"a pair names the match ({left}, {right}) twice; add that cost to the candidate's own")
    return found.astype(np.intc), costs


def _table_of(mapping: Mapping[Any, Any], width: int, form: str) -> tuple[Integers, Floats]:
    points, costs = as_integers(list(mapping), "the points"), as_floats(list(mapping.values()), "the costs")
    if points.size != width * len(mapping) or costs.ndim != 1:
        raise ValueError(form)
    return points.reshape(-1, width), costs


def _keys(matches: Integers) -> Any:
    """Numbers in the order of the matches."""
    return matches[:, 0].astype(np.int64) * 2**31 + matches[:, 1]


def _positions(given: ArrayLike | None, count: int) -> Floats:
    positions = np.empty((0, 2)) if given is None else as_floats(given, "the positions")
    if given is not None and not (positions.shape == (count, 2) and np.isfinite(positions).all()):
        raise ValueError(f"the positions need a finite x and y for each of the {count} points")
    return positions
