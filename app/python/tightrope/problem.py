"""Reading a model, and solving it."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Mapping
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _html, _window
from ._answers import as_explanation, as_result
from ._arrays import as_float, as_floats, as_integer, as_path
from ._asking import GivenTruth, Wishes, assumptions_of, by_term, given_truth
from ._building import Building
from ._editing import Editing
from ._holder import Source
from ._origin import Origin
from ._running import run
from ._types import By, FilePath, Fixings, Integers, Name as Name, Progress
from .results import Explanation, Result, Sweep, SweepPoint

TruthGiven = Union[ArrayLike, "Mapping[Any, Any]", Result, FilePath, None]


class Problem(Building, Editing):
    """A sum of cost tables on discrete variables, to be minimised. An infinite cost forbids its entry.

    A whole number stands for a position, with a warning if it is also the name of another variable or label. Say which
    is meant with by="name" or by="position". Any other value stands for a name.

    Each factor belongs to a term: the one that `term` names, or else "unary", "pairwise" or "higher".

    Several threads may solve one problem at once, but none may change it meanwhile. It can be copied and pickled.
    """

    def __repr__(self) -> str:
        return f"<tightrope.Problem with {self.variable_count} variables>"

    def _repr_html_(self) -> str:
        return _html.of_problem(self)

    @property
    def variable_count(self) -> int:
        return self._core.variable_count()

    @property
    def label_counts(self) -> Integers:
        return np.array(self._core.label_counts())

    @property
    def variable_names(self) -> list[str]:
        """Where there is no name, the number stands in."""
        return [self._names.naming.variable_text(variable) for variable in range(self.variable_count)]

    @property
    def reading(self) -> str:
        """How the file's entries became energies."""
        return self._core.reading()

    def label_names(self, variable: Name, *, by: By = None) -> list[str]:
        return list(self._names.labels_of(self._names.variables([variable], by)[0]))

    def labels(self, variable: Name, *, by: By = None) -> list[Name]:
        """As they were given. Without names, they are the positions."""
        own = self._names.variables([variable], by)[0]
        return [self._names.naming.label(own, label) for label in range(self._core.label_count(own))]

    def energy(self, labeling: ArrayLike | Mapping[Any, Any], *, by: By = None) -> float:
        """Takes a label for each variable, in their order or as a mapping. Infinite if that is forbidden."""
        return self._core.energy(self._names.labeling(labeling, by))

    def term_energies(self, labeling: ArrayLike | Mapping[Any, Any], *, by: By = None) -> dict[str, float]:
        """The energy term by term, without weights. At an optimum, each is the gradient for its term's weight."""
        return dict(self._core.term_energies(self._names.labeling(labeling, by)))

    def write(self, path: FilePath, decimals: int | None = None) -> list[str]:
        """In the format that the ending names. Returns notes on what was left out. `decimals` allows rounding."""
        with self._reading():
            return self._core.write(as_path(path), -1 if decimals is None else as_integer(decimals, "decimals"))

    def solve(self, *, fix: Fixings = (), likelihood: Mapping[Any, ArrayLike] | None = None,
              evidence: FilePath | None = None, sample: int = 0, complete: bool = False,
              start_from: Result | ArrayLike | FilePath | None = None, keep_messages: bool = True,
              best: int | None = None, within: float | None = None, distance: int = 1, margins: bool = False,
              weights: Mapping[str, float] | None = None, truth: TruthGiven = None, truth_scale: float = 1,
              output: FilePath | None = None, save_run: FilePath | None = None, save_trace: FilePath | None = None,
              progress: Progress = None, by: By = None, **options: object) -> Result:
        """Finds the best labeling, and proves it.

        fix: variables with a label or a list of labels, as {"sky": "rain", 3: [0, 1]}; or texts such as "sky!=sun".
        likelihood: variables with a weight for each label, whose -ln is added to the energy.
        evidence, sample: a file of UAI evidence, and which of its samples, from 1.
        complete: in a graph matching, leaves no left point unmatched.
        start_from: an earlier result, whose messages, cycles and labeling are reused, also after costs or weights have
            changed. Or a labeling to beat, or a file as --start-from takes it.
        keep_messages: False makes the result small, and leaves it only its labeling to start from.
        best, within, distance: lists so many labelings, those that cost at most so much more than the optimum, and
            only those that differ from all before them in so many variables.
        margins: for each variable, what the best labeling with another label there costs more.
        weights: terms with a factor for their costs, as {"smooth": 2}. What is forbidden stays so.
        truth, truth_scale: what to compare the result with: a label for each variable, in any shape, with -1 for
            unknown; some variables with their labels; a result; or a file as --truth takes it, with a picture's scale.
        output, save_run, save_trace: files for the labeling, the whole run, and the run without its proof. A problem
            that is in no file is saved beside a run, for run.h5 as run.h5.tight.
        progress: called in this thread with the lower bound and the energy, at most twenty times a second. By default,
            a long run shows a bar in a terminal or a notebook. True always shows it, and False never.
        by: "name" or "position", for the whole numbers in `fix`, `likelihood`, `start_from` and `truth`.
            Texts are not affected.
        options: those of `tightrope solve`, such as time_limit=10, method="dclp" or threads=1.

        Ctrl-C ends the run. The KeyboardInterrupt then has what was found as its `result`.
        """
        if best is not None and as_integer(best, "best") < 1:
            raise ValueError("best must be at least 1")
        wishes = Wishes(keep_messages=bool(keep_messages), best=int(best or 0), margins=bool(margins),
                        within=math.inf if within is None else as_float(within, "within"),
                        distance=as_integer(distance, "distance"),
                        outputs=tuple("" if path is None else as_path(path) for path in (output, save_run, save_trace)))
        for path in wishes.outputs:
            if all(map(os.path.exists, (path, self._first_file))) and os.path.samefile(path, self._first_file):
                raise ValueError(f"{path}: the problem was read from this file; choose another name")
        with self._reading():
            asked = assumptions_of(self._names, fix, likelihood, evidence, sample, complete, weights, by, options)
            origin, known = Origin(self, asked), self._truth(truth, truth_scale, by)
            self._take_start(start_from, by, origin, wishes)
            if source := self._current_source():
                wishes.source, wishes.reading = source.path, source.reading
            if run_file := wishes.outputs[1] or wishes.outputs[2]:
                origin.run_file = os.path.abspath(run_file)
            return run(lambda control: as_result(self._core.ask(asked, known, wishes, control), origin, margins),
                       progress)

    def explain(self, *, fix: Fixings = (), likelihood: Mapping[Any, ArrayLike] | None = None,
                evidence: FilePath | None = None, sample: int = 0, complete: bool = False,
                weights: Mapping[str, float] | None = None, truth: TruthGiven = None, truth_scale: float = 1,
                progress: Progress = None, by: By = None, **options: object) -> Explanation:
        """Tells whether the LP is tight, and if not, in which terms, constraints and regions, and what mends it.

        See `solve` for the keywords.
        """
        with self._reading():
            asked = assumptions_of(self._names, fix, likelihood, evidence, sample, complete, weights, by, options)
            origin, known = Origin(self, asked), self._truth(truth, truth_scale, by)
            most_labels = int(self.label_counts.max(initial=0))
            return run(lambda control: as_explanation(self._core.explain(asked, known, control), origin, most_labels),
                       progress)

    def sweep(self, weights: Mapping[str, ArrayLike], *, fix: Fixings = (),
              likelihood: Mapping[Any, ArrayLike] | None = None, evidence: FilePath | None = None, sample: int = 0,
              complete: bool = False, truth: TruthGiven = None, truth_scale: float = 1, progress: Progress = None,
              by: By = None, **options: object) -> Sweep:
        """Solves under each combination of the weights of one or two terms, each run starting from its neighbour's.

        weights: as {"smooth": [0.5, 1, 2]}. The last term runs fastest, and further terms may have one weight each.
        progress: a function hears the number of finished points, and that of all.
        See `solve` for the other keywords. The limits are for each point. After Ctrl-C, the KeyboardInterrupt has the
        finished points as its `result`.
        """
        lists = [(term, as_floats(values, f"the weights of {term!r}").ravel().tolist())
                 for term, values in by_term(weights)]
        with self._reading():
            asked = assumptions_of(self._names, fix, likelihood, evidence, sample, complete, None, by, options)
            origin, known = Origin(self, asked), self._truth(truth, truth_scale, by)
            return run(lambda control: Sweep(
                SweepPoint(own, as_result(fields, origin.with_weights(own)), tightness, fields["seconds"])
                for own, fields, tightness in self._core.sweep(lists, asked, known, control)), progress, True)

    def show(self, solve: bool = True, **options: object) -> None:
        """Opens the window on the problem, and waits until it is closed. `options` are flags of tightrope-gui."""
        _window.show_problem(self, bool(solve), options)

    def _truth(self, truth: TruthGiven, scale: float, by: By) -> GivenTruth:
        if not isinstance(truth, Result):
            return given_truth(self._names, truth, scale, by)
        if truth.labeling is None:
            raise ValueError("the result that is given as the truth has no labeling")
        return given_truth(self._names, truth.labeling, scale, "position")

    def _take_start(self, start: object, by: By, origin: Origin, wishes: Wishes) -> None:
        if isinstance(start, Result):
            if start._origin:
                start._origin.check_fits(origin, "start_from")
                wishes.messages = start._origin.messages
            wishes.start = [] if start.labeling is None else start.labeling.tolist()
        elif isinstance(start, (str, os.PathLike)):
            wishes.start_file = as_path(start)
        elif start is not None:
            wishes.start = self._names.labeling(start, by)


def read(path: FilePath, values: str | None = None, *, format: str | None = None, part: str | None = None) -> Problem:
    """Reads any format that the command line does, and warns of what is doubtful in the file.

    values: what the entries of a UAI, LG or OpenGM file are: "weights", "logs" or "energies".
    format: the format, if the ending does not tell, such as "maxcut".
    part: a group of an HDF5 file, or the pair "I,J" of a multi-graph matching.
    """
    choices = {"format": str(format or ""), "values": str(values or ""), "part": str(part or "")}
    problem, core, source = Problem(), _core.Problem(), Source.of(as_path(path), choices)
    core.read(as_path(path), *choices.values())
    problem._hold(core, source=source)
    for text in core.warnings():
        warnings.warn(f"{os.fspath(path)}: {text}", stacklevel=2)
    return problem
