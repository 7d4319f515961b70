"""Small random problems, and their energies by NumPy alone."""

from pathlib import Path

import numpy as np

import tightrope

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "samples"


def total_of(shape, tables):
    """The energy of every labeling, from pairs of a scope and its costs."""
    total = np.zeros(shape)
    for scope, costs in tables:
        total += np.asarray(costs)[tuple(np.indices(shape)[list(scope)])]
    return total


def energies_of(problem):
    shape = tuple(problem.label_counts)
    return np.array([problem.energy(labeling, by="position") for labeling in np.ndindex(shape)]).reshape(shape)


def random_problem(random, count=5, factors=8):
    """The problem, its shape, and its tables."""
    shape, problem, tables = tuple(random.integers(2, 4, size=count)), tightrope.Problem(), []
    for labels in shape:
        problem.add_variable(labels)
    for index in range(factors):
        scope = tuple(random.permutation(count)[:random.integers(0, 4)].tolist())
        tables.append((scope, random.integers(-5, 6, size=[shape[variable] for variable in scope]).astype(float)))
        problem.add_table(scope, tables[-1][1], term="ab"[index % 2])
    return problem, shape, tables


def spin_glass(side, seed=0):
    random, problem = np.random.default_rng(seed), tightrope.Problem()
    problem.add_grid(random.normal(0, 0.3, (side, side, 2)), np.eye(2), random.normal(size=(side, side - 1)),
                     random.normal(size=(side - 1, side)), term="coupling", unary_term="field")
    return problem
