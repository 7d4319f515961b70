"""Tables of time ratios: against toulbar2 or another build, and of several threads against one."""

import itertools
import statistics

from models import Model
from solvers import PROGRAM, Outcome, run_tightrope, run_toulbar2

OPEN_PROBLEM_SECONDS = 20
# Shorter runs are not mainly search.
LEAST_SEARCH_SECONDS = 2
# Two builds differ little, so short runs are repeated in turn until they have had this long, or this many turns.
RACE_SECONDS = 1
RACE_TURNS = 10


def compare(model: Model, cap: float, threads: int) -> float | None:
    """Prints one row of the table. Returns the ratio of the times, with toulbar2's at its cap if it did not finish."""
    if not model.is_solved:
        cap = min(cap, OPEN_PROBLEM_SECONDS) if model.family == "unsolved" else 0.75 * cap
    with model.unpacked() as file:
        ours = run_tightrope(file, model.options, cap, threads)
        theirs = run_toulbar2(file, model.options, cap, not model.is_solved)
    model.check(ours)
    ratio = (theirs.run.seconds if theirs.proved else cap) / ours.run.seconds if ours.proved else None
    shown = "" if ratio is None else f"{'' if theirs.proved else '> '}{ratio:.1f}"
    print(f"| {file.name} | {ours} | {ours.run.megabytes:.0f} | {theirs} | {theirs.run.megabytes:.0f} | {shown} |",
          flush=True)
    return ratio


def print_against_toulbar2(models: list[Model], cap: float, threads: int) -> None:
    print(f"Tightrope on {threads} thread(s), toulbar2 on 1, capped at {cap:g} s.\n")
    print("| Model | Tightrope | MB | toulbar2 | MB | Ratio |\n|---|--:|--:|--:|--:|--:|", flush=True)
    for family, members in itertools.groupby(models, lambda model: model.family):
        ratios = [compare(model, cap, threads) for model in members]
        if all(ratios):
            mean = statistics.geometric_mean(filter(None, ratios))
            print(f"| **{family}**, geometric mean | | | | | **{mean:.1f}** |")


def race(model: Model, other: str, cap: float, threads: int) -> list[Outcome]:
    """The best run of this build, and that of the other."""
    turns: list[list[Outcome]] = []
    with model.unpacked() as file:
        while len(turns) < RACE_TURNS and sum(turn[0].run.seconds for turn in turns) < RACE_SECONDS:
            turns.append([run_tightrope(file, model.options, cap, threads, program) for program in (PROGRAM, other)])
    return [min((turn[side] for turn in turns), key=lambda outcome: outcome.run.seconds) for side in (0, 1)]


def print_against_build(models: list[Model], other: str, cap: float, threads: int) -> None:
    print("| Model | This build | MB | The other | MB | Share of its time |\n|---|--:|--:|--:|--:|--:|", flush=True)
    for family, members in itertools.groupby(models, lambda model: model.family):
        shares = []
        for model in members:
            ours, theirs = race(model, other, cap, threads)
            model.check(ours)
            if theirs.proved:
                shares.append(ours.run.seconds / theirs.run.seconds)
            shown = f"{'' if ours.proved else '> '}{shares[-1]:.2f}" if theirs.proved else ""
            print(f"| {model.file.name} | {ours} | {ours.run.megabytes:.0f} | {theirs} | {theirs.run.megabytes:.0f} "
                  f"| {shown} |", flush=True)
        if shares:
            print(f"| **{family}**, geometric mean | | | | | **{statistics.geometric_mean(shares):.2f}** |")


def print_speedups(models: list[Model], cap: float, threads: int) -> None:
    print(f"| Model | One thread | MB | {threads} threads | MB | Ratio |\n|---|--:|--:|--:|--:|--:|", flush=True)
    ratios = []
    for model in models:
        with model.unpacked() as file:
            alone = run_tightrope(file, model.options, cap, 1)
            if alone.run.seconds < LEAST_SEARCH_SECONDS:
                continue
            together = run_tightrope(file, model.options, cap, threads)
        model.check(together)
        shown = ""
        if alone.proved and together.proved:
            ratios.append(alone.run.seconds / together.run.seconds)
            shown = f"{ratios[-1]:.2f}"
        print(f"| {file.name} | {alone} | {alone.run.megabytes:.0f} | {together} | {together.run.megabytes:.0f} "
              f"| {shown} |", flush=True)
    if ratios:
        print(f"| **Geometric mean** | | | | | **{statistics.geometric_mean(ratios):.2f}** |")
