"""Runs Tightrope or toulbar2 on a model, and measures the whole process."""

import json
import os
import re
import resource
import shutil
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

PROGRAM = os.environ.get("TIGHTROPE", str(Path(__file__).resolve().parents[2] / "build/bin/tightrope"))
TOULBAR2_SETTINGS: list[list[str]] = [["-A", "-V", "-vacint"], []]
TOULBAR2_ENDINGS = (".uai", ".LG", ".wcsp", ".cfn")
TOULBAR2_MEMORY = 12 << 30
TOULBAR2_DECIMALS = 6
TOULBAR2_UAI_SCALE = 1e7
# A run this short is repeated, and its best time counts.
REPEAT_BELOW_SECONDS = 1.5


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


@dataclass
class Outcome:
    run: Run
    proved: bool
    energy: float | None
    bound: float | None

    def __str__(self) -> str:
        if self.proved:
            return f"{self.run.seconds:.3f} s"
        if self.energy is None and self.bound is None:
            return "unproved"
        energy = "no labeling" if self.energy is None else f"{self.energy:.8g}"
        return f"unproved: {energy}" + ("" if self.bound is None else f", bound {self.bound:.8g}")


def run_once(command: list[str], cap: float, memory: int | None = None) -> Run:
    def limit_memory() -> None:
        if memory:
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))

    with tempfile.TemporaryFile("w+", errors="replace") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, preexec_fn=limit_memory)
        timers = [threading.Timer(cap, process.terminate), threading.Timer(cap + 5, process.kill)]
        for timer in timers:
            timer.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        for timer in timers:
            timer.cancel()
        output.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, output.read())


def run_best(command: list[str], cap: float, memory: int | None = None) -> Run:
    runs = [run_once(command, cap, memory)]
    while len(runs) < 3 and runs[0].seconds < min(REPEAT_BELOW_SECONDS, cap):
        runs.append(run_once(command, cap, memory))
    return min(runs, key=lambda run: run.seconds)


def run_tightrope(model: Path, options: list[str], cap: float, threads: int, program: str = PROGRAM) -> Outcome:
    run = run_best([program, "solve", str(model), "--json", "--time-limit", str(cap), "--threads", str(threads)]
                   + options, cap + 5)
    result = json.loads(run.output)
    return Outcome(run, result["status"] == "optimal", result["energy"], result["lower_bound"])


def as_wcsp(model: Path, options: list[str]) -> tuple[Path, float, float]:
    """The model for toulbar2, and the scale and offset that turn its costs into energies."""
    target = model.with_name(model.name + ".wcsp")
    convert = [PROGRAM, "convert", str(model), str(target), "--json"] + options
    if subprocess.run(convert, capture_output=True).returncode == 0:
        return target, 1, 0
    notes = subprocess.run(convert + ["--decimals", str(TOULBAR2_DECIMALS)], capture_output=True, text=True, check=True)
    found = re.search(r"energy = cost / (\S+) \+ ([^\"]+)", notes.stdout)
    assert found
    return target, float(found[1]), float(found[2])


def last_number(pattern: str, text: str, scale: float, offset: float) -> float | None:
    values = re.findall(pattern, text, re.MULTILINE)
    return float(values[-1]) / scale + offset if values else None


def read_toulbar2(run: Run, scale: float, offset: float) -> Outcome:
    # Its UAI reader turns energies into shifted integers, and each solution is reported as both.
    if shifted := re.search(r"^New solution: (\d+) energy: (\S+)", run.output, re.MULTILINE):
        scale = TOULBAR2_UAI_SCALE
        offset = float(shifted[2]) - int(shifted[1]) / scale
    bounds = r"^(?:Optimality gap|Initial lower and upper bounds): \[ *([^,]+),"
    return Outcome(run, "\nOptimum: " in run.output, last_number(r"^New solution: (\S+)", run.output, scale, offset),
                   last_number(bounds, run.output, scale, offset))


def run_toulbar2(model: Path, options: list[str], cap: float, needs_bounds: bool) -> Outcome:
    scale, offset = 1.0, 0.0
    if "--evidence" in options:
        shutil.copyfile(options[options.index("--evidence") + 1], str(model) + ".evid")
    # From WCSP, which has no evidence, it reports more digits, and bounds that mean something without a solution.
    elif model.suffix not in TOULBAR2_ENDINGS or "--values" in options or needs_bounds:
        model, scale, offset = as_wcsp(model, options)
    outcomes = []
    for settings in TOULBAR2_SETTINGS:
        run = run_best(["toulbar2", str(model)] + settings, cap, TOULBAR2_MEMORY)
        outcomes.append(read_toulbar2(run, scale, offset))
        if "\nRead " not in run.output and run.seconds < min(cap, REPEAT_BELOW_SECONDS):
            raise SystemExit(f"toulbar2 has not read {model.name}: {run.output[-300:]}")
        if outcomes[-1].proved:
            cap = min(cap, run.seconds)
    best = min(outcomes, key=lambda outcome: (not outcome.proved, outcome.run.seconds))
    best.energy = min((outcome.energy for outcome in outcomes if outcome.energy is not None), default=None)
    best.bound = max((outcome.bound for outcome in outcomes if outcome.bound is not None), default=None)
    return best
