"""Models of constraints, each against the solver that its own field would use, on one thread."""

import re
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from scipy import optimize  # type: ignore[import]

import tightrope
from clique_model import write_clique_model
from constrained_models import Program, flow_program, segmentation_with_budget, tracking_with_counts
from models import TOLERANCE, Model
from solvers import REPEAT_BELOW_SECONDS, Outcome, Run, last_number, run_best, run_tightrope

Value = TypeVar("Value")


def timed(work: Callable[[], Value]) -> tuple[Run, Value]:
    times: list[float] = []
    while not times or (len(times) < 3 and times[0] < REPEAT_BELOW_SECONDS):
        start = time.perf_counter()
        value = work()
        times.append(time.perf_counter() - start)
    return Run(min(times), 0, ""), value


def run_problem(problem: tightrope.Problem, cap: float) -> Outcome:
    run, result = timed(lambda: problem.solve(threads=1, time_limit=cap))
    return Outcome(run, result.status == "optimal", result.energy, result.lower_bound)


def run_highs(program: Program, cap: float) -> Outcome:
    arguments = program.for_highs(cap)
    run, result = timed(partial(optimize.milp, **arguments))
    return Outcome(run, result.status == 0, result.fun, result.mip_dual_bound)


def run_cbc(file: Path, cap: float) -> Outcome:
    """Finding the cliques is not timed."""
    constant = write_clique_model(file, file.with_suffix(".lp"))
    run = run_best(["cbc", str(file.with_suffix(".lp")), "-sec", str(cap), "-solve"], cap + 5)
    return Outcome(run, "Optimal solution found" in run.output,
                   last_number(r"^Objective value: +(\S+)", run.output, 1, constant),
                   last_number(r"^Lower bound: +(\S+)", run.output, 1, constant))


def read_tracking(file: Path) -> Program:
    detections, ways, conflicts = {}, [], []
    for kind, *words in (line.split() for line in file.read_text().splitlines() if line.strip()):
        if kind == "H":
            detections[int(words[1])] = float(words[2])
        elif kind == "CONFSET":
            conflicts.append([int(word) for word in words[:-1:2]])
        elif kind in ("APP", "DISAPP", "MOVE", "DIV"):
            ends = [int(word) for word in words[1:-1]]
            ways.append(([], ends, float(words[-1])) if kind == "APP" else (ends[:1], ends[1:], float(words[-1])))
    return flow_program(detections, ways, conflicts)


def race_on_assignment(size: int, cap: float) -> tuple[Outcome, Outcome]:
    costs = np.random.default_rng(size).uniform(0, 1000, (size, size))
    problem = tightrope.Problem()
    problem.add_all_different(problem.add_variables(costs))
    run, chosen = timed(partial(optimize.linear_sum_assignment, costs))
    return run_problem(problem, cap), Outcome(run, True, costs[chosen].sum(), None)


def print_row(name: str, own: Outcome, peer_name: str, peer: Outcome) -> None:
    if own.proved and peer.proved and abs((own.energy or 0) - (peer.energy or 0)) > TOLERANCE:
        raise SystemExit(f"{name}: {own.energy} contradicts the {peer.energy} of {peer_name}")
    ratio = f"{own.run.seconds / peer.run.seconds:.2f}" if own.proved and peer.proved else ""
    print(f"| {name} | {own} | {peer_name} | {peer} | {ratio} |", flush=True)


def print_constraints(models: list[Model], only: str, cap: float) -> None:
    print("| Model | Tightrope | Peer | Its time | Ratio |")
    print("|---|--:|---|--:|--:|")
    for model in (own for own in models if own.family in ("conflicts", "scheduling", "tracking")):
        with model.unpacked() as file:
            own = run_tightrope(file, model.options, cap, 1)
            model.check(own)
            if file.suffix == ".jug":
                print_row(file.stem, own, "HiGHS", run_highs(read_tracking(file), cap))
            else:
                print_row(file.stem, own, "CBC", run_cbc(file, cap))
    for size in (300, 1000):
        if re.search(only, name := f"assignment, {size} square"):
            own, peer = race_on_assignment(size, cap)
            print_row(name, own, "SciPy", peer)
    families: dict[str, Callable[[int], tuple[tightrope.Problem, Program]]] = {
        "tracking with counts": tracking_with_counts,
        "two labels with a budget": segmentation_with_budget,
        "four labels with a budget": lambda seed: segmentation_with_budget(seed, 50, 4)}
    for family, make in families.items():
        for seed in (1, 2, 3):
            if re.search(only, name := f"{family}, seed {seed}"):
                problem, program = make(seed)
                print_row(name, run_problem(problem, cap), "HiGHS", run_highs(program, cap))
