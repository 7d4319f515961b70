"""Building, reading and solving a model."""

import math
import os
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _window
from ._answers import as_explanation, as_result
from ._arrays import as_float, as_floats, as_integer, broadcast, joined_rows, one_or_many
from ._grids import GridWeights, grid_edges
from ._names import By, Names
from ._running import Progress, option_texts, run
from .results import Explanation, Integers, Result, SweepPoint

Name = int | str
"""A variable or a label, by number or by name."""
FilePath = str | os.PathLike[str]
Fixings = Mapping[Any, Any] | Sequence[str] | str
TruthGiven = ArrayLike | Mapping[Any, Any] | Result | FilePath | None
LOWEST_COST = -1e24


class Problem:
    """A sum of cost tables on discrete variables, to be minimised. An infinite cost forbids its entry.

    A string stands for a name. A whole number stands for a position, with a warning if it is also the name of another
    variable or label. Say which is meant with by="name" or by="position".

    Each factor belongs to a term: the one that `term` names, or else "unary", "pairwise" or "higher".

    Several threads may solve one problem at once, but none may change it meanwhile.
    """

    def __init__(self) -> None:
        self._hold(_core.Problem(), [])
        self._lock = threading.Lock()
        self._readers = 0

    def __repr__(self) -> str:
        return f"<tightrope.Problem with {self.variable_count} variables>"

    def __copy__(self) -> "Problem":
        copy = Problem()
        copy._hold(_core.Problem(self._core), self._source)
        return copy

    def __deepcopy__(self, memo: object) -> "Problem":
        return self.__copy__()

    @property
    def variable_count(self) -> int:
        return self._core.variable_count()

    @property
    def label_counts(self) -> Integers:
        return np.array([self._core.label_count(variable) for variable in range(self.variable_count)], np.intc)

    @property
    def variable_names(self) -> list[str]:
        """Where there is no name, the number stands in."""
        return [self._core.variable_name(variable).decode(errors="replace") for variable in range(self.variable_count)]

    @property
    def terms(self) -> dict[str, int]:
        """The number of factors in each term."""
        return {name.decode(errors="replace"): factors for name, factors in self._core.terms()}

    @property
    def reading(self) -> str:
        """How the file's entries became energies."""
        return self._core.reading()

    def label_names(self, variable: Name, *, by: By = None) -> list[str]:
        return list(self._names.labels_of(self._names.variables([variable], by)[0]))

    def add_variable(self, labels: int | Iterable[Name], name: Name | None = None) -> int:
        """Takes the number of labels, or their names. Returns the variable's number."""
        labels = labels.tolist() if isinstance(labels, np.ndarray) else labels
        if isinstance(labels, (str, bytes)):
            raise ValueError("labels must be a count or a list of names, not one string")
        names = [str(label) for label in labels] if isinstance(labels, Iterable) else []
        count = len(names) if isinstance(labels, Iterable) else as_integer(labels, "the number of labels")
        text = "" if name is None else str(name)
        with self._changing():
            variable = self._core.add_variable(text, count, names)
            self._names.note_variable(variable, text)
            self._names.note_labels(variable, names)
        return variable

    def add_variables(self, costs: ArrayLike, *, term: str | None = None) -> Integers:
        """Adds a variable for each row of costs, whose last axis is the labels. Returns their numbers in that shape."""
        array = as_floats(costs, "the costs")
        if array.ndim == 0 or array.shape[-1] == 0:
            raise ValueError("the costs need a last axis with at least one label")
        _check_costs(array)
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
                self._core.add_table([], [float(array)])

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
        add = self._core.add_potts_by_name if by == "name" else self._core.add_potts
        with self._changing(term):
            add(scope, as_float(same, "same"), as_float(differ, "differ"))

    def add_all_different(self, variables: Iterable[Name], *, by: By = None, term: str | None = None) -> None:
        """No two of the variables may have the same label number, or name with by="name"."""
        scope = self._names.compared_variables(variables, by)
        add = self._core.add_all_different_by_name if by == "name" else self._core.add_all_different
        with self._changing(term):
            add(scope)

    def add_count(self, variables: Iterable[Name], label: Name | Iterable[Name], at_least: float | None = None,
                  at_most: float | None = None, *, by: By = None, term: str | None = None) -> None:
        """Limits how many of the variables take this label, or one of these labels."""
        scope, labels = self._names.variables(variables, by), one_or_many(label)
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
        flat = joined_rows(coefficients, [self._core.label_count(variable) for variable in scope], "the coefficients")
        with self._changing(term):
            self._core.add_linear(scope, flat, lowest, highest)

    def energy(self, labeling: ArrayLike, *, by: By = None) -> float:
        """Takes a label for each variable, in their order. Infinite for a labeling that is forbidden."""
        return self._core.energy(self._names.labeling(labeling, by))

    def write(self, path: FilePath, decimals: int | None = None) -> list[str]:
        """In the format that the ending names. Returns notes on what was left out. `decimals` allows rounding."""
        with self._reading():
            return self._core.write(_as_path(path), -1 if decimals is None else as_integer(decimals, "decimals"))

    def solve(self, *, fix: Fixings = (), likelihood: Mapping[Any, ArrayLike] | None = None,
              evidence: FilePath | None = None, sample: int = 0, complete: bool = False, start_from: ArrayLike = (),
              best: int | None = None, within: float | None = None, distance: int = 1, margins: bool = False,
              weights: Mapping[str, float] | None = None, truth: TruthGiven = None, truth_scale: float = 1,
              progress: Progress | None = None, by: By = None, **options: object) -> Result:
        """Finds the best labeling, and proves it.

        fix: variables with a label or a list of labels, as {"sky": "rain", 3: [0, 1]}; or texts such as "sky!=sun".
        likelihood: variables with a weight for each label, whose -ln is added to the energy.
        evidence, sample: a file of UAI evidence, and which of its samples, from 1.
        complete: in a graph matching, leaves no left point unmatched.
        start_from: a labeling to beat.
        best, within, distance: lists so many labelings, those that cost at most so much more than the optimum, and
            only those that differ from all before them in so many variables.
        margins: for each variable, what the best labeling with another label there costs more.
        weights: terms with a factor for their costs, as {"smooth": 2}. What is forbidden stays so.
        truth, truth_scale: what to compare the result with: a label for each variable, in any shape, with -1 for
            unknown; some variables with their labels; a result; or a file as --truth takes it, with a picture's scale.
        progress: called in this thread with the lower bound and the energy, at most twenty times a second.
        by: "name" or "position", for the whole numbers in `fix`, `likelihood`, `start_from` and `truth`.
            Texts are not affected.
        options: those of `tightrope solve`, such as time_limit=10, method="dclp" or threads=1.

        Ctrl-C ends the run. The KeyboardInterrupt then has what was found as its `result`.
        """
        question = self._question(fix, likelihood, evidence, sample, complete, by)
        question.start = self._names.labeling(start_from, by)
        if best is not None and as_integer(best, "best") < 1:
            raise ValueError("best must be at least 1")
        question.best = int(best or 0)
        question.within = math.inf if within is None else as_float(within, "within")
        question.distance = as_integer(distance, "distance")
        question.margins = bool(margins)
        experiment, texts = self._experiment(weights, truth, truth_scale, by), option_texts(options)
        with self._reading():
            return run(lambda control: as_result(self._core.ask(experiment, question, texts, control), self._name,
                                                 margins), progress)

    def explain(self, *, fix: Fixings = (), likelihood: Mapping[Any, ArrayLike] | None = None,
                evidence: FilePath | None = None, sample: int = 0, complete: bool = False,
                weights: Mapping[str, float] | None = None, truth: TruthGiven = None, truth_scale: float = 1,
                progress: Progress | None = None, by: By = None, **options: object) -> Explanation:
        """Tells whether the LP is tight, and if not, in which terms, constraints and regions, and what mends it.

        See `solve` for the keywords.
        """
        question, texts = self._question(fix, likelihood, evidence, sample, complete, by), option_texts(options)
        experiment = self._experiment(weights, truth, truth_scale, by)
        with self._reading():
            return run(lambda control: as_explanation(self._core.explain(experiment, question, texts, control)),
                       progress)

    def sweep(self, weights: Mapping[str, ArrayLike], *, fix: Fixings = (),
              likelihood: Mapping[Any, ArrayLike] | None = None, evidence: FilePath | None = None, sample: int = 0,
              complete: bool = False, truth: TruthGiven = None, truth_scale: float = 1, by: By = None,
              **options: object) -> list[SweepPoint]:
        """Solves under each combination of the weights of one or two terms, each run starting from its neighbour's.

        weights: as {"smooth": [0.5, 1, 2]}. The last term runs fastest, and further terms may have one weight each.
        See `solve` for the other keywords. The limits are for each point. After Ctrl-C, the KeyboardInterrupt has the
        finished points as its `result`.
        """
        question, texts = self._question(fix, likelihood, evidence, sample, complete, by), option_texts(options)
        experiment = self._experiment(None, truth, truth_scale, by)
        lists = [(term, as_floats(values, f"the weights of {term!r}").ravel().tolist())
                 for term, values in _by_term(weights)]
        with self._reading():
            return run(lambda control: [
                SweepPoint(point.weights, as_result(point, self._name), point.tightness, point.seconds)
                for point in self._core.sweep(lists, experiment, question, texts, control)], None)

    def show(self, solve: bool = True, **options: object) -> None:
        """Opens the window on the problem, and waits until it is closed. `options` are flags of tightrope-gui."""
        flags = [f"--{name}={value}" for name, value in option_texts(options)]
        with self._reading():
            _window.show(self._core, self._source, flags + ["--solve"] * bool(solve))

    def _hold(self, core: _core.Problem, source: list[str]) -> None:
        self._core, self._names, self._source = core, Names(core), source

    def _question(self, fix: Fixings, likelihood: Mapping[Any, ArrayLike] | None, evidence: FilePath | None,
                  sample: int, complete: bool, by: By) -> _core.Question:
        question = _core.Question()
        if isinstance(fix, Mapping):
            question.allowed = [(variable, self._names.labels(variable, labels, by))
                                for variable, labels in zip(self._names.variables(fix.keys(), by), fix.values())]
        else:
            question.fixings = [str(text) for text in one_or_many(fix)]
        if not isinstance(likelihood or {}, Mapping):
            raise ValueError("likelihood must map variables to their weights")
        soft = likelihood or {}
        question.likelihoods = [(variable, as_floats(weights, "the weights").ravel().tolist())
                                for variable, weights in zip(self._names.variables(soft.keys(), by), soft.values())]
        question.evidence = _as_path(evidence or "")
        question.sample, question.complete = as_integer(sample, "sample"), bool(complete)
        return question

    def _experiment(self, weights: Mapping[str, float] | None, truth: TruthGiven, scale: float,
                    by: By) -> _core.Experiment:
        experiment = _core.Experiment()
        experiment.weights = [(term, as_float(weight, f"the weight of {term!r}"))
                              for term, weight in _by_term({} if weights is None else weights)]
        experiment.truth_scale = as_float(scale, "truth_scale")
        if isinstance(truth, (str, os.PathLike)):
            experiment.truth_file = _as_path(truth)
        elif truth is not None:
            if scale != 1:
                raise ValueError("truth_scale is for a file of a picture; an array holds the labels themselves")
            labels = truth.labeling if isinstance(truth, Result) else truth
            experiment.truth = self._names.partial_labeling(labels, by)
            experiment.truth_width = labels.shape[1] if isinstance(labels, np.ndarray) and labels.ndim == 2 else 0
        return experiment

    def _name(self, labeling: Integers) -> dict[str, str]:
        named: dict[str, str] = {}
        for variable, (name, label) in enumerate(zip(self.variable_names, labeling)):
            # A number that stands in may be another variable's name.
            key = name if name not in named else f"#{variable}"
            named[key] = self._core.label_name(variable, int(label)).decode(errors="replace")
        return named

    @contextmanager
    def _reading(self) -> Iterator[None]:
        with self._lock:
            self._readers += 1
        try:
            yield
        finally:
            with self._lock:
                self._readers -= 1

    @contextmanager
    def _changing(self, term: str | None = None, unary_term: str | None = None) -> Iterator[None]:
        with self._lock:
            if self._readers > 0:
                raise RuntimeError("the problem cannot be changed while it is being solved or written")
            self._core.set_term(_as_term(term), _as_term(unary_term))
            yield
            self._source = []


def read(path: FilePath, values: str | None = None, *, format: str | None = None, part: str | None = None) -> Problem:
    """Reads any format that the command line does, and warns of what is doubtful in the file.

    values: what the entries of a UAI, LG or OpenGM file are: "weights", "logs" or "energies".
    format: the format, if the ending does not tell, such as "maxcut".
    part: a group of an HDF5 file, or the pair "I,J" of a multi-graph matching.
    """
    choices = {"format": format or "", "values": values or "", "part": part or ""}
    problem = Problem()
    problem._hold(_core.Problem.read(_as_path(path), *map(str, choices.values())),
                  [os.path.abspath(path)] + [f"--{name}={value}" for name, value in choices.items() if value])
    for text in problem._core.warnings():
        warnings.warn(f"{os.fspath(path)}: {text}", stacklevel=2)
    return problem


def _as_term(term: object) -> str:
    if term is not None and not (isinstance(term, str) and term):
        raise ValueError(f"a term is a name, not {term!r}")
    return term or ""


def _by_term(weights: object) -> list[tuple[str, Any]]:
    if not (isinstance(weights, Mapping) and all(isinstance(term, str) for term in weights)):
        raise ValueError("weights must map the names of terms to numbers")
    return list(weights.items())


def _as_path(path: object) -> str:
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise ValueError(f"expected a path, not {path!r}")
    return os.fsdecode(path)


def _numbers_from(first: int, shape: tuple[int, ...]) -> Integers:
    return np.arange(first, first + math.prod(shape), dtype=np.intc).reshape(shape)


def _check_costs(costs: ArrayLike) -> None:
    if not np.min(costs, initial=0) > LOWEST_COST:
        raise ValueError("a cost is NaN, or too far below zero to leave a minimum")
