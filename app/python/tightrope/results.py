"""What solving and explaining return."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.intc]
Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Solution:
    """An entry of the list of best labelings. `proved` says whether its place is certain."""

    energy: float
    labeling: Integers
    proved: bool


@dataclass(frozen=True, eq=False)
class Truth:
    """A result against the truth, whose unknown parts are completed optimally."""

    verdict: str
    """agrees; model, if the result differs and costs less; tie; search, if the truth costs less; or undecided."""
    reason: str
    known: int
    """The variables that the truth labels."""
    agree: int
    accuracy: float
    wrong: Integers
    """The known variables on which the result differs."""
    energy: float
    """Of the truth. Infinite if it is forbidden."""
    terms: dict[str, float]
    term: str | None
    """The term that is most against the truth, if the model is to blame."""
    obstacles: list[str]
    """The factors that forbid the truth, and the candidates that it lacks."""


@dataclass(frozen=True, eq=False)
class Result:
    """The best labeling found, and what is proved about it."""

    status: str
    """optimal, infeasible, gap_reached, time_limit, memory_limit, interrupted or lp_only."""
    energy: float
    """Infinite if there is no labeling."""
    lower_bound: float
    lp_bound: float
    """The dual bound before any search."""
    labeling: Integers | None
    """A label number for each variable."""
    hard_nodes: Integers
    """The variables that were searched: B."""
    objective: str | None
    """The optimum in its file's own terms, such as "cut weight 79"."""
    conflict: str | None
    """Why an infeasible problem has no labeling."""
    matching: Integers | None
    """Of a graph matching: each left point's right point, or -1."""
    solutions: list[Solution]
    """With `best` or `within`: best first."""
    solutions_complete: bool
    margins: Floats | None
    """With `margins`: what the best labeling with another label there costs more. Infinite if there is none."""
    margins_proved: NDArray[np.bool_] | None
    """Where this is false, the margin is only a lower bound."""
    runners_up: Integers | None
    """That other label, or -1."""
    warnings: list[str]
    _names: Callable[[], dict[str, str] | None] = field(repr=False)
    terms: dict[str, float] = field(default_factory=dict)
    """Each term's energy, with its weight. They add up to `energy`."""
    truth: Truth | None = None

    def __getstate__(self) -> dict[str, object]:
        """The problem, which knows the names, cannot be pickled."""
        return {**vars(self), "_names": partial(copy, self.named_labeling)}

    @property
    def named_labeling(self) -> dict[str, str] | None:
        """Each variable's name with its label's. Where there is no name, the number stands in."""
        return self._names()


@dataclass(frozen=True, eq=False)
class SweepPoint:
    """The result under one choice of weights. Its `lp_bound` is that of the paper's LP."""

    weights: dict[str, float]
    result: Result
    tightness: str
    """Of that LP: tight, loose or undecided."""
    seconds: float

    @property
    def weight(self) -> float:
        """That of the first term."""
        return next(iter(self.weights.values()))

    @property
    def accuracy(self) -> float | None:
        return self.result.truth.accuracy if self.result.truth else None


@dataclass(frozen=True)
class TermGap:
    """What a term costs in the best labeling and at the LP's optimum, and the difference. Not finite if unknown."""

    energy: float
    lp_energy: float
    gap: float


@dataclass(frozen=True)
class Rung:
    """lp, constraints, cycles, semidefinite or search, with the best bound so far, and its own time."""

    relaxation: str
    bound: float
    seconds: float


@dataclass(frozen=True, eq=False)
class Overuse:
    """Something that may be used once, and that the LP uses `use` times: by these nodes, labels and weights.

    Or a linear constraint whose sum is `use`, beyond its `limit`. Adding it raises the bound by at least `gain`.
    """

    name: str
    use: float
    nodes: Integers
    labels: Integers
    weights: Floats
    text: str
    limit: float
    gain: float


@dataclass(frozen=True, eq=False)
class Region:
    """Nodes that the LP leaves in doubt, their share of its gap, and why: loose, ties, not_converged or undecided."""

    nodes: Integers
    gap: float
    cause: str
    terms: dict[str, TermGap] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Cycle:
    """A frustrated cycle: its nodes in order, a marked label for each, and what the bound gains from it alone."""

    nodes: Integers
    labels: Integers
    gain: float
    label_sets: list[list[int]] = field(default_factory=list)
    """All the marked labels of each node, where `labels` has the first."""


@dataclass(frozen=True, eq=False)
class Explanation:
    """Whether the LP is tight, and if not, where."""

    verdict: str
    """tight, loose or undecided."""
    reason: str
    status: str
    """That of the run which found `energy`."""
    energy: float
    lp_bound: float
    tightened_bound: float
    """With all of `cycles`."""
    regions: list[Region]
    cycles: list[Cycle]
    warnings: list[str]
    terms: dict[str, TermGap] = field(default_factory=dict)
    """Largest gap first. The gaps add up to `energy` less `lp_upper_bound`."""
    lp_upper_bound: float = math.inf
    """The LP's optimum lies between `lp_bound` and this. They meet where it has been solved exactly."""
    lp_has_other_optima: bool | None = None
    """If so, the split in `terms` is one of several. None if that is not known."""
    overused: list[Overuse] = field(default_factory=list)
    ladder: list[Rung] = field(default_factory=list)
    truth: Truth | None = None
