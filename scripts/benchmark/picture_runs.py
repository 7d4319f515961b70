"""One timed run of `bench --pictures`, in a process of its own so that its memory is its own. Prints JSON.

Usage: picture_runs.py tightrope|PEER_LIBRARY ARRAYS.npz|house.h5|family.h5
"""

import ctypes
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

EXPLICIT, TRUNCATED_SQUARE = 16000, 16005


def address(array: NDArray[Any]) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def segmentation(solver: str, path: str) -> Callable[[], float]:
    costs, *weights = np.load(path).values()
    if solver == "tightrope":
        import tightrope

        def solve() -> float:
            problem = tightrope.Problem()
            problem.add_grid(costs, 1 - np.eye(2), weights=weights)
            result = problem.solve(threads=1)
            assert result.status == "optimal"
            return result.energy
        return solve
    segment = ctypes.CDLL(solver).segment
    segment.restype = ctypes.c_double
    extents, labeling = np.array(costs.shape[:-1], np.intc), np.empty(costs.shape[:-1], np.intc)
    lists = (ctypes.c_void_p * len(weights))(*map(address, weights))
    return lambda: float(segment(len(weights), address(extents), address(costs), lists, address(labeling)))


def moves(library: str, path: str) -> Callable[[], float]:
    """The file has a unary table for each variable, and then one squared difference or a table for each edge."""
    import h5py  # type: ignore[import]
    with h5py.File(path) as file:
        nodes, labels = len(file["gm/numbers-of-states"]), int(file["gm/numbers-of-states"][0])
        ends = np.ascontiguousarray(file["gm/factors"][4 * nodes:].reshape(-1, 5)[:, 3:], np.intc)
        values = file[f"gm/function-id-{EXPLICIT}/values"][:]
        square = file.get(f"gm/function-id-{TRUNCATED_SQUARE}/values")
        pairwise = ctypes.c_double(square[1]) if square else address(values[nodes * labels:])
        solve = ctypes.CDLL(library).restore if square else ctypes.CDLL(library).expand
    solve.restype = ctypes.c_double
    return lambda: float(solve(nodes, labels, address(values), len(ends), address(ends), pairwise))


def main() -> None:
    solver, path = sys.argv[1:]
    solve = segmentation(solver, path) if path.endswith(".npz") else moves(solver, path)
    start = time.perf_counter()
    energy = solve()
    print(json.dumps({"energy": energy, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
