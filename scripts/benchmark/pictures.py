"""Races libmaxflow on segmentations, a restoration and a montage, on one thread."""

import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

import numpy as np
from scipy import ndimage  # type: ignore[import]

from solvers import PROGRAM, run_once, run_tightrope

HERE = Path(__file__).resolve().parent
TURNS = 3
NO_CAP = 3600
SEGMENTATIONS = [((1000, 1000), True), ((1000, 1000), False), ((100, 100, 100), True), ((100, 100, 100), False),
                 ((3163, 3163), False), ((216, 216, 216), False)]


@dataclass
class Timing:
    energy: float
    seconds: float
    megabytes: float


def write_segmentation(path: Path, extents: tuple[int, ...], is_whole: bool) -> None:
    """Noisy blobs of one size, whatever the picture's. An edge weighs less across a contrast."""
    random = np.random.default_rng(1)
    blobs = ndimage.uniform_filter(ndimage.uniform_filter(random.random(extents), 25), 25) > 0.5
    grey = blobs + random.normal(0, 0.8, extents)
    arrays = [30 * np.stack([grey ** 2, (grey - 1) ** 2], -1)]
    arrays += [10 + 30 * np.exp(-np.diff(grey, axis=axis) ** 2 / 2) for axis in range(len(extents))]
    np.savez(path, *[np.round(array) if is_whole else array for array in arrays])


def timed(solver: str, path: Path) -> Timing:
    run = run_once([sys.executable, "-B", str(HERE / "picture_runs.py"), solver, str(path)], NO_CAP)
    return Timing(**json.loads(run.output), megabytes=run.megabytes)


def best_in_turn(solvers: list[str], path: Path) -> list[Timing]:
    turns = [[timed(solver, path) for solver in solvers] for _ in range(TURNS)]
    return [min(own, key=attrgetter("seconds")) for own in zip(*turns)]


def print_segmentations(peer: str, scratch: Path, only: str) -> None:
    print("| Segmentation | Tightrope | MB | libmaxflow | MB | Time | Memory |\n|---|--:|--:|--:|--:|--:|--:|")
    for extents, is_whole in SEGMENTATIONS:
        name = " by ".join(map(str, extents)) + (", whole costs" if is_whole else "")
        if not re.search(only, name):
            continue
        # In a child, since a process's peak memory starts from its parent's.
        write = f"from pictures import *; write_segmentation({str(scratch / 'arrays.npz')!r}, {extents}, {is_whole})"
        subprocess.run([sys.executable, "-B", "-c", write], cwd=HERE, check=True)
        ours, theirs = best_in_turn(["tightrope", peer], scratch / "arrays.npz")
        if abs(ours.energy - theirs.energy) > 1e-9 * ours.energy:
            raise SystemExit(f"{name}: {ours.energy} contradicts {theirs.energy}")
        print(f"| {name} | {ours.seconds:.2f} s | {ours.megabytes:.0f} | {theirs.seconds:.2f} s | "
              f"{theirs.megabytes:.0f} | {ours.seconds / theirs.seconds:.2f} | "
              f"{ours.megabytes / theirs.megabytes:.2f} |", flush=True)


def print_restoration(peer: str, path: Path) -> None:
    theirs, ours = timed(peer, path), run_tightrope(path, [], 60, 1)
    print(f"\n{path.stem}: {ours.energy} in {ours} and {ours.run.megabytes:.0f} MB; plain cuts {theirs.energy} in "
          f"{theirs.seconds:.2f} s: {ours.run.seconds / theirs.seconds:.2f}", flush=True)


def print_montage(peer: str, path: Path) -> None:
    theirs = timed(peer, path)
    print(f"\n{path.stem}: expansion ends at {theirs.energy} after {theirs.seconds:.2f} s")
    for seconds in (theirs.seconds, 10 * theirs.seconds):
        run = run_once([PROGRAM, "solve", str(path), "--json", "--threads=1", f"--time-limit={seconds}"], NO_CAP)
        result = json.loads(run.output)
        print(f"  after {run.seconds:.2f} s, {result['energy']} with a gap of "
              f"{1 - result['lower_bound'] / result['energy']:.2%}, in {run.megabytes:.0f} MB", flush=True)


def print_pictures(folder: Path, only: str) -> None:
    """The folder has a program `make`, which writes the models house and family."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        peer = str(scratch / "peer.so")
        flags = subprocess.check_output(["pkg-config", "--cflags", "maxflow"], text=True).split()
        subprocess.run(["g++", "-std=c++20", "-O3", "-DNDEBUG", "-shared", "-fPIC", "-fvisibility-inlines-hidden",
                        "-fno-semantic-interposition", *flags, str(HERE / "maxflow_peer.cpp"), "-o", peer], check=True)
        print_segmentations(peer, scratch, only)
        for model, print_race in (("house", print_restoration), ("family", print_montage)):
            if re.search(only, model):
                subprocess.run([str(folder / "make"), model, str(scratch / f"{model}.h5")], check=True)
                print_race(peer, scratch / f"{model}.h5")
