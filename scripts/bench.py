"""Runs Tightrope and toulbar2 in turn on the same uncompressed models, whole process against whole process."""

import argparse
import csv
import gzip
import json
import lzma
import os
import re
import resource
import shutil
import statistics
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

PROGRAM = os.environ.get("TIGHTROPE", str(Path(__file__).resolve().parent.parent / "build/bin/tightrope"))
TOULBAR2_SETTINGS: list[list[str]] = [["-A", "-V", "-vacint"], []]
TOULBAR2_MEMORY = 12 << 30
TOULBAR2_DECIMALS = 6
OPEN_PROBLEM_SECONDS = 20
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


def unpack(source: Path, folder: Path) -> Path:
    opener = {".xz": lzma.open, ".gz": gzip.open}.get(source.suffix)
    target = folder / (source.stem if opener else source.name)
    with (opener or open)(source, "rb") as packed, open(target, "wb") as plain:  # type: ignore[operator]
        shutil.copyfileobj(packed, plain)
    return target


def run_tightrope(model: Path, options: list[str], cap: float, threads: int) -> Outcome:
    run = run_best([PROGRAM, "solve", str(model), "--json", "--time-limit", str(cap), "--threads", str(threads)]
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


def run_toulbar2(model: Path, options: list[str], cap: float, is_open: bool) -> Outcome:
    scale, offset = 1.0, 0.0
    # Its UAI reader reports shifted integers, so bounds on open problems are compared through WCSP too.
    if model.suffix in (".dd", ".h5") or "--values" in options or is_open:
        model, scale, offset = as_wcsp(model, options)
    elif "--evidence" in options:
        shutil.copyfile(options[options.index("--evidence") + 1], str(model) + ".evid")

    def last(pattern: str, text: str) -> float | None:
        values = [] if model.suffix in (".uai", ".LG") else re.findall(pattern, text, re.MULTILINE)
        return float(values[-1]) / scale + offset if values else None

    outcomes = []
    for settings in TOULBAR2_SETTINGS:
        run = run_best(["toulbar2", str(model)] + settings, cap, TOULBAR2_MEMORY)
        outcomes.append(Outcome(run, "\nOptimum: " in run.output, last(r"^New solution: (\S+)", run.output),
                                last(r"^(?:Optimality gap|Initial lower and upper bounds): \[ *([^,]+),", run.output)))
        if outcomes[-1].proved:
            cap = min(cap, run.seconds)
    best = min(outcomes, key=lambda outcome: (not outcome.proved, outcome.run.seconds))
    best.energy = min((outcome.energy for outcome in outcomes if outcome.energy is not None), default=None)
    best.bound = max((outcome.bound for outcome in outcomes if outcome.bound is not None), default=None)
    return best


def describe(outcome: Outcome) -> str:
    if outcome.proved:
        return f"{outcome.run.seconds:.3f} s"
    if outcome.energy is None and outcome.bound is None:
        return "unproved"
    energy = "no labeling" if outcome.energy is None else f"{outcome.energy:.8g}"
    return f"unproved: {energy}" + ("" if outcome.bound is None else f", bound {outcome.bound:.8g}")


def compare(row: dict[str, str], models: Path, cap: float, threads: int) -> float | None:
    """Prints one row of the table. Returns the ratio of the times, with toulbar2's at its cap if it did not finish."""
    options = [str(models / word) if word.endswith(".evid") else word for word in row["options"].split()]
    is_open = not row["basis"].startswith("proved")
    if is_open:
        cap = OPEN_PROBLEM_SECONDS if row["file"].startswith("unsolved") else 0.75 * cap
    with tempfile.TemporaryDirectory() as folder:
        model = unpack(models / row["file"], Path(folder))
        ours = run_tightrope(model, options, cap, threads)
        theirs = run_toulbar2(model, options, cap, is_open)
    if ours.proved and not is_open and abs((ours.energy or 0) - float(row["energy"])) > 1e-4:
        raise SystemExit(f"{row['file']}: the energy {ours.energy} is not the expected {row['energy']}")
    ratio = (theirs.run.seconds if theirs.proved else cap) / ours.run.seconds if ours.proved else None
    shown = "" if ratio is None else f"{'' if theirs.proved else '> '}{ratio:.1f}"
    print(f"| {model.name} | {describe(ours)} | {ours.run.megabytes:.0f} | {describe(theirs)} "
          f"| {theirs.run.megabytes:.0f} | {shown} |", flush=True)
    return ratio


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, help="a folder with an expected.tsv: file, options, energy, basis")
    parser.add_argument("--only", default="", help="a regular expression for the files to run")
    parser.add_argument("--cap", type=float, default=60, help="seconds for each run")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    arguments = parser.parse_args()
    with open(arguments.models / "expected.tsv", newline="") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if re.search(arguments.only, row["file"])]

    print(f"Tightrope on {arguments.threads} thread(s), toulbar2 on 1, capped at {arguments.cap:g} s.\n")
    print("| Model | Tightrope | MB | toulbar2 | MB | Ratio |\n|---|--:|--:|--:|--:|--:|", flush=True)
    for folder in dict.fromkeys(Path(row["file"]).parent for row in rows):
        ratios = [compare(row, arguments.models, arguments.cap, arguments.threads)
                  for row in rows if Path(row["file"]).parent == folder]
        if all(ratios):
            mean = statistics.geometric_mean(filter(None, ratios))
            print(f"| **{folder}**, geometric mean | | | | | **{mean:.1f}** |")


if __name__ == "__main__":
    main()
