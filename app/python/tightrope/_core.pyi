from os import PathLike

from .results import Floats, Integers

version: str


class IntegerBuffer: ...


class FloatBuffer: ...


class Control:
    def stop(self) -> None: ...
    def take_news(self) -> tuple[float, float] | None: ...


class Question:
    allowed: list[tuple[int, list[int]]]
    fixings: list[str]
    evidence: str | PathLike[str]
    sample: int
    likelihoods: list[tuple[int, list[float]]]
    complete: bool
    start: list[int]
    best: int
    within: float
    distance: int
    margins: bool


class Experiment:
    weights: list[tuple[str, float]]
    truth: list[int]
    truth_file: str | PathLike[str]
    truth_scale: float
    truth_width: int


class Solution:
    status: str
    labeling: IntegerBuffer
    energy: float
    lower_bound: float
    hard_nodes: IntegerBuffer
    warnings: list[str]


class Listed:
    labeling: IntegerBuffer
    energy: float
    proved: bool


class Answer:
    solution: Solution
    lp_bound: float
    objective: str
    conflict: str
    matching: IntegerBuffer
    listed: list[Listed]
    list_complete: bool
    margins: FloatBuffer
    margins_proved: list[bool]
    runners_up: IntegerBuffer


class Region:
    nodes: IntegerBuffer
    gap: float
    cause: str


class Cycle:
    nodes: IntegerBuffer
    labels: IntegerBuffer
    gain: float


class Diagnosis:
    verdict: str
    reason: str
    solution: Solution
    lp_bound: float
    tightened_bound: float
    regions: list[Region]
    cycles: list[Cycle]


class TruthVerdict:
    verdict: str
    reason: str
    known: int
    wrong: IntegerBuffer
    energy: float
    terms: dict[str, float]
    obstacles: list[bytes]
    term: str


class ExperimentAnswer(Answer):
    terms: dict[str, float]
    truth: TruthVerdict | None


class SweepAnswer(ExperimentAnswer):
    weights: dict[str, float]
    tightness: str
    seconds: float


class TermSplit:
    name: str
    energy: float
    lp_energy: float
    gap: float


class Rung:
    relaxation: str
    bound: float
    seconds: float


class Overused:
    name: str
    use: float
    limit: float
    gain: float
    nodes: IntegerBuffer
    labels: IntegerBuffer
    weights: FloatBuffer
    text: str


class ExperimentDiagnosis(Diagnosis):
    lp_upper_bound: float
    has_other_optima: bool | None
    terms: list[TermSplit]
    overused: list[Overused]
    ladder: list[Rung]
    region_terms: list[list[TermSplit]]
    cycle_label_sets: list[list[list[int]]]
    truth: TruthVerdict | None


class Problem:
    def __init__(self, other: Problem = ...) -> None: ...
    @staticmethod
    def read(path: str | PathLike[str], format: str, values: str, part: str) -> Problem: ...
    def write(self, path: str | PathLike[str], decimals: int) -> list[str]: ...
    def add_variable(self, name: str, count: int, label_names: list[str]) -> int: ...
    def add_variables(self, labels: int, costs: Floats) -> int: ...
    def add_table(self, variables: list[int], costs: list[float]) -> None: ...
    def add_tables(self, scopes: Integers, shape: list[int], costs: Floats, weights: Floats) -> None: ...
    def add_lattice(self, extents: list[int], labels: int, costs: Floats, pairwise: Floats,
                    edges: list[tuple[list[int], Floats]]) -> int: ...
    def add_potts(self, variables: list[int], same: float, differ: float) -> None: ...
    def add_potts_by_name(self, variables: list[int], same: float, differ: float) -> None: ...
    def add_all_different(self, variables: list[int]) -> None: ...
    def add_all_different_by_name(self, variables: list[int]) -> None: ...
    def add_linear(self, variables: list[int], coefficients: Floats, at_least: float, at_most: float) -> None: ...
    def set_term(self, name: str, of_pixels: str) -> None: ...
    def terms(self) -> list[tuple[bytes, int]]: ...
    def variable_count(self) -> int: ...
    def label_count(self, variable: int) -> int: ...
    def variable_name(self, variable: int) -> bytes: ...
    def label_name(self, variable: int, label: int) -> bytes: ...
    def given_variable_names(self) -> list[bytes]: ...
    def given_label_names(self) -> dict[int, list[bytes]]: ...
    def find_variable(self, name: str) -> int: ...
    def reading(self) -> str: ...
    def warnings(self) -> list[str]: ...
    def energy(self, labeling: list[int]) -> float: ...
    def ask(self, experiment: Experiment, question: Question, options: list[tuple[str, str]],
            control: Control) -> ExperimentAnswer: ...
    def explain(self, experiment: Experiment, question: Question, options: list[tuple[str, str]],
                control: Control) -> ExperimentDiagnosis: ...
    def sweep(self, weights: list[tuple[str, list[float]]], experiment: Experiment, question: Question,
              options: list[tuple[str, str]], control: Control) -> list[SweepAnswer]: ...
