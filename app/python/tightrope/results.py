"""What solving and explaining return."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from dataclasses import MISSING, dataclass, field, fields
from functools import partial
from typing import Any, List

import numpy as np
from numpy.typing import NDArray

from . import _html, _plots, _window
from ._holder import Holder
from ._origin import Origin
from ._running import run
from ._types import Floats as Floats, Integers as Integers
from .reparametrized import Reparametrized

HISTORY = np.dtype([("seconds", float), ("iteration", np.intc), ("lower_bound", float), ("energy", float)])


class _Stored:
    def __setstate__(self, state: dict[str, object]) -> None:
        """A pickle of an earlier release lacks the newer fields."""
        defaults = {own.name: own.default_factory() for own in fields(self) if own.default_factory is not MISSING}
        vars(self).update(defaults, **state)


def _known(origin: Origin | None) -> Origin:
    if origin is None:
        raise ValueError("this result is from an earlier release, which kept nothing of its problem; solve again")
    return origin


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
class Result(_Stored):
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
    history: np.recarray[Any, Any] = field(default_factory=lambda: np.recarray(0, HISTORY), repr=False)
    """A record for each rise of the bound and each better labeling: seconds, iteration, lower_bound and energy."""
    seconds: float = math.nan
    _origin: Origin | None = field(default=None, repr=False)

    def _repr_html_(self) -> str:
        return _html.of_result(self)

    @property
    def named_labeling(self) -> dict[str, str] | None:
        """Each variable's name with its label's. Where there is no name, the number stands in."""
        return self._names()

    @property
    def assignment(self) -> dict[Hashable, Hashable] | None:
        """The same with the names and labels as they were given, such as numbers, booleans or tuples."""
        return None if self.labeling is None else _known(self._origin).naming.values_of(self.labeling)

    def reparametrized(self, problem: Holder | None = None) -> Reparametrized:
        """The costs under the run's messages. It needs the problem, unchanged, which it finds while that is alive."""
        origin = _known(self._origin)
        own = origin.find_unchanged_problem(problem, "reparametrizing")
        with own._reading():
            dual = run(lambda control: own._core.dual(origin.assumptions, origin.messages, control), None)
        return Reparametrized(dual, own._names, own._core.label_counts())

    def plot(self, kind: str = "bounds", *, ax: Any = None, problem: Holder | None = None) -> Any:
        """Draws with Matplotlib, into `ax` or a new figure, and returns the axes.

        bounds: the lower bound and the energy over time.
        terms: each term's energy; with a truth, what the truth pays more.
        graph: the variables in A and B. It needs the problem, which it finds while that is alive.
        """
        return _plots.draw(kind, ax, {
            "bounds": lambda axes: _plots.bounds(axes, self), "terms": lambda axes: _plots.energies(axes, self),
            "graph": lambda axes: _plots.graph(axes, _known(self._origin).find_problem(problem, "the graph"),
                                               self.hard_nodes, self.truth, ("A, decided", "B, searched"))})

    def show(self, problem: Holder | None = None, **options: object) -> None:
        """Opens the run in the window, and waits until that is closed. `options` are flags of tightrope-gui.

        A run without `save_run` or `save_trace` has no timeline, so its problem is solved again to record one.
        """
        _window.show_run(_known(self._origin), problem, options)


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


class Sweep(List[SweepPoint]):
    """The points of a sweep."""

    def _repr_html_(self) -> str:
        return _html.of_sweep(self)

    def plot(self, kind: str | None = None, *, ax: Any = None) -> Any:
        """Draws the accuracy, the energy, the LP's gap or the hard_nodes against the weight, and returns the axes.

        By default it is the accuracy if there is a truth, and else the energy.
        """
        usual = "accuracy" if any(point.result.truth for point in self) else "energy"
        return _plots.draw(kind or usual, ax, {name: partial(_plots.sweep, points=self, measure=name)
                                               for name in _plots.SWEEP_MEASURES})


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
class Region(_Stored):
    """Nodes that the LP leaves in doubt, their share of its gap, and why: loose, ties, not_converged or undecided."""

    nodes: Integers
    gap: float
    cause: str
    terms: dict[str, TermGap] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Cycle(_Stored):
    """A frustrated cycle: its nodes in order, a marked label for each, and what the bound gains from it alone."""

    nodes: Integers
    labels: Integers
    gain: float
    label_sets: list[list[int]] = field(default_factory=list)
    """All the marked labels of each node, where `labels` has the first."""


@dataclass(frozen=True, eq=False)
class Explanation(_Stored):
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
    _point: tuple[Integers, dict[int, Floats], int] | None = field(default=None, repr=False)
    """The heaviest labels, the weights of the variables that have several, and the most labels of any variable."""
    _origin: Origin | None = field(default=None, repr=False)

    def _repr_html_(self) -> str:
        return _html.of_explanation(self)

    @property
    def lp_point(self) -> Floats | None:
        """The point of the LP that costs `lp_upper_bound`: for each variable, a row with a weight for each label."""
        if self._point is None:
            return None
        labeling, fractions, width = self._point
        point = np.zeros((len(labeling), width))
        point[np.arange(len(labeling)), labeling] = 1
        for variable, weights in fractions.items():
            point[variable, :len(weights)] = weights
        return point

    def plot(self, kind: str = "terms", *, ax: Any = None, problem: Holder | None = None) -> Any:
        """Draws with Matplotlib, into `ax` or a new figure, and returns the axes.

        terms: each term's share of the LP's gap.
        ladder: the gap that each relaxation leaves.
        graph: the variables that the LP leaves in doubt. It needs the problem, which it finds while that is alive.
        """
        doubts = np.concatenate([np.empty(0, np.intc), *(region.nodes for region in self.regions)])
        return _plots.draw(kind, ax, {
            "terms": lambda axes: _plots.gaps(axes, self), "ladder": lambda axes: _plots.ladder(axes, self),
            "graph": lambda axes: _plots.graph(axes, _known(self._origin).find_problem(problem, "the graph"), doubts,
                                               self.truth, ("decided by the LP", "in doubt"))})
