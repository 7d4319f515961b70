"""The keywords of a run, checked and turned into the plain values that the core reads."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import as_float, as_floats, as_integer, as_path, one_or_many
from ._names import Names
from ._types import By, FilePath, Fixings


@dataclass(frozen=True)
class Assumptions:
    """All that, with the problem, makes a run what it is."""

    allowed: list[tuple[int, list[int]]]
    fixings: list[str]
    likelihoods: list[tuple[int, list[float]]]
    evidence: str
    sample: int
    complete: bool
    weights: list[tuple[str, float]]
    options: list[tuple[str, str]]


@dataclass(frozen=True)
class GivenTruth:
    labels: list[int] = field(default_factory=list)
    file: str = ""
    scale: float = 1
    width: int = 0


@dataclass
class Wishes:
    """What a run starts from, and what is wanted of it beyond the optimum."""

    start: list[int] = field(default_factory=list)
    start_file: str = ""
    messages: _core.Messages = field(default_factory=_core.Messages)
    keep_messages: bool = False
    best: int = 0
    within: float = math.inf
    distance: int = 1
    margins: bool = False
    outputs: tuple[str, ...] = ("", "", "")
    """The labeling, the run and the trace."""
    source: str = ""
    reading: list[tuple[str, str]] = field(default_factory=list)


def option_texts(options: Mapping[str, object]) -> list[tuple[str, str]]:
    def text(value: object) -> str:
        if isinstance(value, (list, tuple, set)):
            return ",".join(map(str, value))
        return ("on" if value else "off") if isinstance(value, bool) else str(value)

    return [(name.replace("_", "-"), text(value)) for name, value in options.items() if value is not None]


def by_term(weights: object) -> list[tuple[str, Any]]:
    if not (isinstance(weights, Mapping) and all(isinstance(term, str) for term in weights)):
        raise ValueError("weights must map the names of terms to numbers")
    return list(weights.items())


def assumptions_of(names: Names, fix: Fixings, likelihood: Mapping[Any, ArrayLike] | None, evidence: FilePath | None,
                   sample: int, complete: bool, weights: Mapping[str, float] | None, by: By,
                   options: Mapping[str, object]) -> Assumptions:
    if not isinstance(likelihood or {}, Mapping):
        raise ValueError("likelihood must map variables to their weights")
    soft, held = likelihood or {}, fix if isinstance(fix, Mapping) else {}
    return Assumptions(
        allowed=[(variable, names.labels(variable, labels, by))
                 for variable, labels in zip(names.variables(held.keys(), by), held.values())],
        fixings=[] if isinstance(fix, Mapping) else [str(text) for text in one_or_many(fix)],
        likelihoods=[(variable, as_floats(own, "the weights").ravel().tolist())
                     for variable, own in zip(names.variables(soft.keys(), by), soft.values())],
        evidence=os.path.abspath(as_path(evidence)) if evidence else "",
        sample=as_integer(sample, "sample"), complete=bool(complete),
        weights=[(term, as_float(weight, f"the weight of {term!r}"))
                 for term, weight in by_term({} if weights is None else weights)],
        options=option_texts(options))


def given_truth(names: Names, truth: object, scale: float, by: By) -> GivenTruth:
    if truth is None or isinstance(truth, (str, os.PathLike)):
        return GivenTruth(file="" if truth is None else as_path(truth), scale=as_float(scale, "truth_scale"))
    if as_float(scale, "truth_scale") != 1:
        raise ValueError("truth_scale is for a file of a picture; an array holds the labels themselves")
    return GivenTruth(names.partial_labeling(truth, by),
                      width=truth.shape[1] if isinstance(truth, np.ndarray) and truth.ndim == 2 else 0)
