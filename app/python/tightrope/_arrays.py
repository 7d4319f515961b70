"""Turns what the caller gives into the arrays that the core takes, or raises ValueError."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._types import Floats, Integers

LOWEST_COST = -1e24


def _plain(values: object, what: str) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise ValueError(f"{what} have masked entries; fill them first")
    try:
        return np.asarray(values)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} form no array: {error}") from None


def _packed(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    """The core reads the memory in place, so this copies only what has another type or layout."""
    array = np.asarray(array, dtype=dtype, order="C")
    return array if array.flags.aligned else array.copy()


def is_from_solver(values: object) -> bool:
    """Whether this is an array of a result, or a view of one."""
    while isinstance(values, np.ndarray):
        values = values.base
    return isinstance(values.obj if isinstance(values, memoryview) else values, bytearray)


def one_or_many(items: object) -> list[object]:
    if isinstance(items, np.ndarray):
        return list(items.ravel())
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def as_floats(values: object, what: str) -> Floats:
    array = _plain(values, what)
    # NumPy would turn None into NaN, and drop an imaginary part.
    if array.dtype.kind not in "biufO" or (array.dtype.kind == "O" and any(item is None for item in array.flat)):
        raise ValueError(f"{what} must be real numbers, not of type {array.dtype}")
    try:
        return _packed(array, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} must be real numbers: {error}") from None


def as_integers(values: object, what: str) -> Integers:
    array = _plain(values, what)
    if array.size > 0 and array.dtype.kind not in "iu":
        advice = '; names need by="name"' if array.dtype.kind == "U" else ""
        raise ValueError(f"{what} must be whole numbers, not of type {array.dtype}{advice}")
    if array.size > 0 and max(-int(array.min()), int(array.max())) > np.iinfo(np.intc).max:
        raise ValueError(f"{what} are out of range")
    return _packed(array, np.intc)


def as_integer(value: object, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, (int, np.integer)) or abs(int(value)) > np.iinfo(np.intc).max:
        raise ValueError(f"{what} must be a whole number below 2**31, not {value!r}")
    return int(value)


def as_float(value: object, what: str) -> float:
    array = as_floats(value, what)
    if array.ndim != 0:
        raise ValueError(f"{what} must be one number")
    return float(array)


def as_path(path: object) -> str:
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise ValueError(f"expected a path, not {path!r}")
    return os.fsdecode(path)


def as_term(term: object) -> str:
    if term is not None and not (isinstance(term, str) and term):
        raise ValueError(f"a term is a name, not {term!r}")
    return term or ""


def check_costs(costs: Floats) -> None:
    if not np.min(costs, initial=0) > LOWEST_COST:
        raise ValueError("a cost is NaN, or too far below zero to leave a minimum")


def broadcast(values: object, shape: tuple[int, ...], what: str) -> Floats:
    array = as_floats(values, what)
    if array.shape not in ((), shape):
        raise ValueError(f"{what} have the shape {array.shape}, but need {shape}")
    return np.broadcast_to(array, shape).ravel()


def as_rows(values: object, lengths: list[int], what: str) -> list[Floats]:
    """A row of each of these lengths. An array may have more axes, as a picture's pixels do."""
    if isinstance(values, np.ndarray) and values.ndim > 2:
        values = values.reshape(-1, values.shape[-1])
    rows = [as_floats(row, what) for row in values] if isinstance(values, Iterable) else []
    if len(rows) != len(lengths):
        raise ValueError(f"{what} need a row for each of the {len(lengths)} variables, not {len(rows)}")
    for index, (row, length) in enumerate(zip(rows, lengths)):
        if row.shape != (length,):
            raise ValueError(f"row {index} of {what} has the shape {row.shape}, but its variable has {length} labels")
    return rows
