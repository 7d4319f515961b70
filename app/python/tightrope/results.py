"""What solving and explaining return."""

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

    def __getstate__(self) -> dict[str, object]:
        """The problem, which knows the names, cannot be pickled."""
        return {**vars(self), "_names": partial(copy, self.named_labeling)}

    @property
    def named_labeling(self) -> dict[str, str] | None:
        """Each variable's name with its label's. Where there is no name, the number stands in."""
        return self._names()


@dataclass(frozen=True, eq=False)
class Region:
    """Nodes that the LP leaves in doubt, their share of its gap, and why: loose, ties, not_converged or undecided."""

    nodes: Integers
    gap: float
    cause: str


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
