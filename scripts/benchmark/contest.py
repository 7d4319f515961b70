"""Who proves more within one time limit, on one thread each."""

import itertools
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from models import TOLERANCE, Model
from solvers import Outcome, run_tightrope, run_toulbar2

# Of the limit, for the run that shows whether a bound still rises.
EARLY_SHARE = 0.2


@dataclass
class Match:
    model: Model
    name: str
    ours: Outcome
    theirs: Outcome
    early_bound: float | None

    def is_slow(self) -> bool:
        return self.theirs.proved and (not self.ours.proved
                                       or self.ours.run.seconds > 1.5 * self.theirs.run.seconds + 0.05)


def play(model: Model, cap: float) -> Match:
    with model.unpacked() as file:
        ours = run_tightrope(file, model.options, cap, 1)
        early = None if ours.proved else run_tightrope(file, model.options, EARLY_SHARE * cap, 1).bound
        theirs = run_toulbar2(file, model.options, cap, not ours.proved)
    model.check(ours)
    print(f"{file.name}: {ours} against {theirs}", file=sys.stderr, flush=True)
    return Match(model, file.name, ours, theirs, early)


def print_family(name: str, matches: list[Match]) -> None:
    ours = [match.ours.run.seconds for match in matches if match.ours.proved]
    ratios = [match.theirs.run.seconds / match.ours.run.seconds
              for match in matches if match.ours.proved and match.theirs.proved]
    cells = [name, len(matches), len(ours), sum(match.theirs.proved for match in matches),
             sum(match.model.is_reached_by(match.ours) for match in matches), f"{max(ours):.2f} s" if ours else "",
             f"{statistics.geometric_mean(ratios):.1f}" if ratios else ""]
    print("| " + " | ".join(map(str, cells)) + " |")


def print_open(matches: list[Match], cap: float) -> None:
    print(f"\n| Open model | Best known | Energy | Bound at {EARLY_SHARE * cap:g} s | Bound | toulbar2's energy "
          "| Its bound |\n|---|--:|--:|--:|--:|--:|--:|")
    for match in matches:
        if not match.ours.proved:
            values = [match.model.energy, match.ours.energy, match.early_bound, match.ours.bound, match.theirs.energy,
                      match.theirs.bound]
            cells = ["none" if value is None else f"{0 if abs(value) < TOLERANCE else value:.7g}" for value in values]
            print(f"| {match.name} | " + " | ".join(cells) + " |")


def draw_cactus(matches: list[Match], cap: float, target: Path) -> None:
    def steps(outcomes: list[Outcome]) -> str:
        times = sorted(outcome.run.seconds for outcome in outcomes if outcome.proved)
        points = [*enumerate(times, 1), (len(times), cap)]
        return "".join(f"{seconds} {count}\n" for count, seconds in points) + "e\n"

    script = f"""set terminal svg size 640,380 font 'sans-serif,13' background 'white'
        set logscale x; set xrange [0.005:{cap}]; set yrange [0:{len(matches)}]; set grid; set key left top reverse Left
        set xlabel 'Seconds for each model'; set ylabel 'Models proved'
        plot '-' with steps lw 2.5 lc '#0072b2' title 'Tightrope', '-' with steps lw 2.5 lc '#d55e00' title 'toulbar2'
        """ + steps([match.ours for match in matches]) + steps([match.theirs for match in matches])
    target.write_text(subprocess.run(["gnuplot"], input=script, capture_output=True, text=True, check=True).stdout)


def print_contest(models: list[Model], cap: float, plot: Path | None) -> None:
    matches = [play(model, cap) for model in models]
    print("| Family | Models | Proved | By toulbar2 | Best known energy reached | Longest proof | Ratio |\n"
          "|---|--:|--:|--:|--:|--:|--:|")
    for family, members in itertools.groupby(matches, lambda match: match.model.family):
        print_family(family, list(members))
    print_family("**All**", matches)
    print_open(matches, cap)
    slow = [f"{match.name} ({match.ours} against {match.theirs})" for match in matches if match.is_slow()]
    print(f"\nMore than 1.5 times toulbar2's time plus 50 ms: {', '.join(slow) or 'none'}.")
    if plot:
        draw_cactus(matches, cap, plot)
