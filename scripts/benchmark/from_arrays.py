"""Builds a stereo model from NumPy arrays and solves it, against the command line on its OpenGM file.

Usage: PYTHONPATH=build/python python3 from_arrays.py tsukuba.h5 COLUMNS
"""

import sys
import time
from pathlib import Path

import h5py  # type: ignore[import]
import numpy as np

import tightrope
from solvers import run_tightrope
from tightrope.results import Floats

EXPLICIT, TRUNCATED = 16000, 16003


def arrays_of(path: Path, columns: int) -> tuple[Floats, Floats, Floats, Floats]:
    """The arguments of add_grid. The file has its unary factors first, and then truncated linear ones."""
    with h5py.File(path) as file:
        labels = file["gm/numbers-of-states"][:]
        factors = file["gm/factors"][:].astype(int)
        tables = file[f"gm/function-id-{EXPLICIT}/values"][:].reshape(-1, int(labels[0]))
        smoothness = file[f"gm/function-id-{TRUNCATED}/values"][:].reshape(-1, 2)
    unaries, pairs = factors[:4 * len(labels)].reshape(-1, 4), factors[4 * len(labels):].reshape(-1, 5)
    weights = np.zeros((2, len(labels)))
    weights[(pairs[:, 4] - pairs[:, 3] > 1).astype(int), pairs[:, 3]] = smoothness[pairs[:, 0], 1]
    across, down = weights.reshape(2, -1, columns)
    distances = np.abs(np.subtract.outer(*[np.arange(tables.shape[1])] * 2))
    costs = tables[unaries[np.argsort(unaries[:, 3]), 0]].reshape(-1, columns, tables.shape[1])
    return costs, np.minimum(distances, smoothness[0, 0]), across[:, :-1], down[:-1]


def main() -> None:
    path = Path(sys.argv[1])
    arrays = arrays_of(path, int(sys.argv[2]))
    times = []
    for _ in range(3):
        start = time.perf_counter()
        problem = tightrope.Problem()
        problem.add_grid(*arrays)
        result = problem.solve(threads=1)
        times.append(time.perf_counter() - start)
    command_line = run_tightrope(path, [], 60, 1)
    assert result.status == "optimal" and result.energy == command_line.energy
    print(f"from arrays {min(times):.3f} s, command line {command_line}: {min(times) / command_line.run.seconds:.2f}")


if __name__ == "__main__":
    main()
