"""Compares a run that starts from an earlier result with a cold one, after some unary costs have changed."""

import statistics
import time

import numpy as np

import tightrope
from models import Model

TURNS = 7
CHANGED_SHARE = 0.01


def change_costs(problem: tightrope.Problem, random: np.random.Generator) -> None:
    """Each cost of the chosen variables moves by up to the spread of their costs. Whole costs stay whole."""
    unary = problem.factors["unary"]
    for factor in unary[random.choice(len(unary), max(1, round(CHANGED_SHARE * len(unary))), replace=False)]:
        finite = factor.costs[np.isfinite(factor.costs)]
        steps = finite.std() * random.uniform(-1, 1, factor.costs.shape)
        problem.set_costs(factor, factor.costs + (steps if (finite % 1).any() else steps.round()))


def timed(problem: tightrope.Problem, threads: int, earlier: tightrope.Result | None) -> tuple[float, tightrope.Result]:
    start = time.perf_counter()
    result = problem.solve(threads=threads, start_from=earlier, progress=False)
    return time.perf_counter() - start, result


def print_warm_starts(models: list[Model], threads: int) -> None:
    print("| Model | Cold | Warm | Share | Its range |\n|---|--:|--:|--:|--:|")
    for model in models:
        with model.unpacked() as path:
            problem = tightrope.read(path)
        random, result, turns = np.random.default_rng(1), problem.solve(threads=threads), []
        for _ in range(TURNS):
            change_costs(problem, random)
            cold_seconds, cold = timed(problem, threads, None)
            warm_seconds, result = timed(problem, threads, result)
            if result.status != "optimal" or abs(result.energy - cold.energy) > 1e-9 * abs(cold.energy):
                raise SystemExit(f"{model.file}: {result.energy} contradicts {cold.energy}")
            turns.append((cold_seconds, warm_seconds, warm_seconds / cold_seconds))
        colds, warms, shares = zip(*turns)
        print(f"| {path.name} | {statistics.median(colds):.3f} s | {statistics.median(warms):.3f} s | "
              f"{statistics.median(shares):.2f} | {min(shares):.2f} to {max(shares):.2f} |", flush=True)
