"""Turns the ways to name a grid's neighbours into offsets with weights."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import as_float, as_floats, as_integers
from ._types import Floats

GridWeights = Union[float, "Sequence[ArrayLike]", "Mapping[tuple[int, ...], ArrayLike]", None]


def grid_edges(extents: tuple[int, ...], across: ArrayLike, down: ArrayLike, weights: GridWeights,
               diagonal: float) -> list[tuple[list[int], Floats]]:
    axes = len(extents)
    if weights is not None and not (np.array_equal(across, 1) and np.array_equal(down, 1)):
        raise ValueError("give either weights, or across and down")
    if isinstance(weights, Mapping):
        named = [(_offset(offset, axes), own, f"the weights at {offset}") for offset, own in weights.items()]
    else:
        named = [([int(other == axis) for other in range(axes)], own, what)
                 for axis, own, what in _along_axes(axes, across, down, weights)]
    if as_float(diagonal, "diagonal") != 0:
        named += [(list(offset), diagonal, "diagonal") for offset in itertools.product((0, 1, -1), repeat=axes)
                  if offset > (0,) * axes and offset.count(0) < axes - 1]
    return [(offset, _fitted(own, extents, offset, what)) for offset, own, what in named]


def _along_axes(axes: int, across: ArrayLike, down: ArrayLike,
                weights: float | Sequence[ArrayLike] | None) -> list[tuple[int, ArrayLike, str]]:
    """The last axis comes first."""
    if weights is None:
        if axes == 1 and not np.array_equal(down, 1):
            raise ValueError("a grid with one axis has no edges down")
        given: list[tuple[ArrayLike, str]] = [(across, "the weights across"), (down, "the weights down")]
        return [(axes - 1 - back, *(given[back] if back < 2 else (1, ""))) for back in range(axes)]
    by_axis: Any = weights
    listed = list(by_axis) if isinstance(by_axis, Sequence) or np.ndim(by_axis) == 1 else [by_axis] * axes
    if len(listed) != axes:
        raise ValueError(f"the weights need an entry for each of the grid's {axes} axes, not {len(listed)}")
    return [(axis, listed[axis], f"the weights along axis {axis}") for axis in reversed(range(axes))]


def _offset(given: object, axes: int) -> list[int]:
    steps = as_integers(given, "an offset's steps")
    if steps.shape != (axes,) or not steps.any():
        raise ValueError(f"an offset needs a step for each of the grid's {axes} axes, not all zero, unlike {given!r}")
    return [int(step) for step in steps]


def _fitted(weights: object, extents: tuple[int, ...], offset: list[int], what: str) -> Floats:
    array = as_floats(weights, what)
    shape = tuple(max(0, extent - abs(step)) for extent, step in zip(extents, offset))
    if array.shape not in ((), shape):
        raise ValueError(f"{what} have the shape {array.shape}, but need {shape}")
    return array.ravel()
