"""A sweep of one term's weights, against a cold run at each of them."""

import json
import math

from models import Model
from solvers import PROGRAM, run_once


def print_sweeps(models: list[Model], weights: str, cap: float, threads: int) -> None:
    term = weights.rpartition("=")[0]
    print("| Model | Weights | Cold runs | Sweep | Ratio |")
    print("|---|--:|--:|--:|--:|")
    for model in models:
        with model.unpacked() as file:
            common = [str(file), "--json", "--time-limit", str(cap), "--threads", str(threads)] + model.options
            sweep = run_once([PROGRAM, "sweep", "--weight", weights] + common, 1000 * cap)
            points = json.loads(sweep.output)["points"]
            colds = [run_once([PROGRAM, "solve", "--weight", f"{term}={point['weight']}"] + common, cap + 5)
                     for point in points]
        for point, cold in zip(points, colds):
            result = json.loads(cold.output)
            if point["status"] == result["status"] == "optimal" and not math.isclose(point["energy"], result["energy"]):
                raise SystemExit(f"{file.name}: the sweep and a cold run disagree at {point['weight']}")
        seconds = sum(cold.seconds for cold in colds)
        print(f"| {file.name} | {len(points)} | {seconds:.1f} s | {sweep.seconds:.1f} s "
              f"| {sweep.seconds / seconds:.2f} |", flush=True)
