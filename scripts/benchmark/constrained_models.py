"""Seeded models with counts and budgets, each both for Tightrope and as an integer program for HiGHS."""

import itertools
from dataclasses import dataclass, field

import numpy as np
from scipy import optimize, sparse  # type: ignore[import]

import tightrope


@dataclass
class Program:
    """Columns from 0 to 1."""
    costs: list[float] = field(default_factory=list)
    is_whole: list[bool] = field(default_factory=list)
    rows: list[tuple[list[int], list[float], float, float]] = field(default_factory=list)

    def add_column(self, cost: float, is_whole: bool = True) -> int:
        self.costs.append(cost)
        self.is_whole.append(is_whole)
        return len(self.costs) - 1

    def for_highs(self, cap: float) -> dict[str, object]:
        """The arguments of scipy.optimize.milp."""
        columns, coefficients, lower, upper = zip(*self.rows)
        starts = np.cumsum([0, *map(len, columns)])
        matrix = sparse.csr_matrix((np.concatenate(coefficients), np.concatenate(columns), starts),
                                   (len(columns), len(self.costs)))
        return {"c": self.costs, "integrality": self.is_whole, "bounds": optimize.Bounds(0, 1),
                "constraints": optimize.LinearConstraint(matrix, lower, upper),
                "options": {"mip_rel_gap": 0, "time_limit": cap}}

    def as_problem(self) -> tightrope.Problem:
        problem = tightrope.Problem()
        problem.add_variables([[0, cost] for cost in self.costs])
        for columns, coefficients, lower, upper in self.rows:
            problem.add_linear(columns, [[0, coefficient] for coefficient in coefficients], lower, upper)
        return problem


def flow_program(detections: dict[int, float], ways: list[tuple[list[int], list[int], float]],
                 conflicts: list[list[int]]) -> Program:
    """A column for each detection, and then for each way, which has its sources, its targets and its cost."""
    program = Program()
    columns = {detection: program.add_column(cost) for detection, cost in detections.items()}
    sides = {(detection, side): [column] for detection, column in columns.items() for side in "io"}
    for sources, targets, cost in ways:
        column = program.add_column(cost)
        for end in [*((source, "o") for source in sources), *((target, "i") for target in targets)]:
            sides[end].append(column)
    program.rows += [(side, [-1.0] + [1.0] * (len(side) - 1), 0, 0) for side in sides.values()]
    program.rows += [([columns[member] for member in own], [1.0] * len(own), -np.inf, 1) for own in conflicts]
    return program


def tracking_with_counts(seed: int, frames: int = 20, cells: int = 100) -> tuple[tightrope.Problem, Program]:
    """Cells drift, and a few are seen twice. Divisions and appearances are limited in each frame, and in all."""
    random = np.random.default_rng(seed)
    places = random.uniform(0, 100, (cells, 2)) + random.normal(0, 2.5, (frames, cells, 2)).cumsum(axis=0)
    detections = dict(enumerate(random.normal(-12, 8, frames * cells)))
    ways: list[tuple[list[int], list[int], float]] = []
    conflicts = []
    divisions: list[list[int]] = []
    for frame in range(frames):
        first = frame * cells
        divisions.append([])
        for cell, place in enumerate(places[frame]):
            ways += [([], [first + cell], 30.0 * (frame > 0)), ([first + cell], [], 30.0 * (frame < frames - 1))]
            apart = np.linalg.norm(places[frame] - place, axis=1)
            conflicts += [[first + cell, first + other] for other in range(cell) if apart[other] < 3]
            if frame == frames - 1:
                continue
            apart = np.linalg.norm(places[frame + 1] - place, axis=1)
            near = np.argsort(apart)[:4]
            ways += [([first + cell], [first + cells + other], 0.3 * apart[other] ** 2) for other in near]
            for pair in itertools.combinations(near[:3], 2):
                divisions[-1].append(len(detections) + len(ways))
                ways.append(([first + cell], [first + cells + other for other in pair],
                             0.15 * (apart[list(pair)] ** 2).sum() + random.uniform(-2, 6)))
    program = flow_program(detections, ways, conflicts)
    every_division = [column for own in divisions for column in own]
    program.rows += [(own, [1.0] * len(own), -np.inf, 3) for own in divisions[:-1]]
    program.rows.append((every_division, [1.0] * len(every_division), -np.inf, 2 * frames))
    program.rows += [(list(range(first, first + cells)), [1.0] * cells, 0.7 * cells, 0.8 * cells)
                     for first in range(0, frames * cells, cells)]
    return program.as_problem(), program


def segmentation_with_budget(seed: int, side: int = 80, labels: int = 2) -> tuple[tightrope.Problem, Program]:
    """Noisy blobs under Potts smoothing. Each pixel outside the background has a price, and the budget is short."""
    random = np.random.default_rng(seed)
    rows, columns = np.mgrid[:side, :side] / side
    truth = np.zeros((side, side), int)
    for blob in range(8):
        truth[np.hypot(rows - random.uniform(), columns - random.uniform()) < random.uniform(0.08, 0.2)] = (
            1 + blob % (labels - 1))
    costs = np.round(10 * (np.eye(labels)[truth] + random.normal(0, 0.6, (side, side, labels)) - 1) ** 2)
    prices = random.integers(1, 4, (side, side, 1)) * (np.arange(labels) > 0)
    budget = int(0.6 * prices[truth > 0, 1].sum())
    smoothness = 6.0
    problem = tightrope.Problem()
    grid = problem.add_grid(costs, smoothness * (1 - np.eye(labels)))
    problem.add_linear(grid, prices, at_most=budget)

    program = Program()
    takes = np.array([program.add_column(cost) for cost in costs.ravel()]).reshape(costs.shape)
    program.rows += [(list(own), [1.0] * labels, 1, 1) for own in takes.reshape(-1, labels)]
    for first, second in [*zip(takes[:, :-1].flat, takes[:, 1:].flat), *zip(takes[:-1].flat, takes[1:].flat)]:
        program.rows.append(([first, second, program.add_column(smoothness, False)], [1.0, -1.0, -1.0], -np.inf, 0))
    program.rows.append((list(takes.flat), list(map(float, prices.flat)), -np.inf, budget))
    return problem, program
