"""Terms, and weights on shared tables."""

import itertools
import subprocess
import sys

import numpy as np
import pytest

import tightrope

# Prints the status, and the peak memory in MB. The picture has two halves, with noise.
WEIGHTED_GRID = """
import re, sys, numpy as np, tightrope
random = np.random.default_rng(1)
distance = np.abs(np.subtract.outer(np.arange(256), np.arange(256)))
table = {"potts": 8.0 * (distance > 0), "truncated": np.minimum(distance, 12),
         "dense": np.minimum(distance, 12) + random.random((256, 256))}[sys.argv[1]]
seen = np.where(np.arange(40) < 20, 60, 190) + random.normal(0, 6, (40, 40))
problem = tightrope.Problem()
problem.add_grid(np.abs(seen[..., None] - np.arange(256)), table, random.random((40, 39)), random.random((39, 40)))
print(problem.solve(threads=1).status, int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000)
"""


def test_each_adding_call_names_its_term(tmp_path):
    problem = tightrope.Problem()
    problem.add_grid(np.zeros((2, 2, 3)), np.eye(3), across=0.5, term="smooth", unary_term="data")
    problem.add_variables(np.zeros((2, 3)), term="layer2")
    problem.add_table([], 4, term="offset")
    problem.add_table([0], [1, 2, 3], term="data")
    problem.add_tables([[0, 4], [1, 5]], np.eye(3), term="link")
    problem.add_potts([0, 1, 2], term="patch")
    problem.add_all_different([3, 4, 5], term="apart")
    problem.add_potts([0, 1, 2])
    problem.add_grid(np.zeros((1, 2, 3)), np.eye(3))
    expected = {"data": 5, "smooth": 4, "layer2": 2, "offset": 1, "link": 2, "patch": 1, "apart": 3, "higher": 1,
                "unary": 2, "pairwise": 1}
    for bad in ["", "two\nlines", " blank", 3]:
        with pytest.raises(ValueError, match="term"):
            problem.add_potts([0, 1], term=bad)
    assert problem.terms == expected
    problem.write(tmp_path / "terms.cfn")
    assert tightrope.read(tmp_path / "terms.cfn").terms == expected


@pytest.mark.parametrize("seed", range(20))
def test_weighted_tables_against_numpy(seed):
    random = np.random.default_rng(seed)
    table = np.where(random.random((3, 3)) < 0.15, np.inf, random.normal(size=(3, 3)))
    edges = list(itertools.combinations(range(5), 2))
    weights = random.choice([-2.5, -0.3, 0, 0.7, 1, 40], len(edges))
    problem = tightrope.Problem()
    problem.add_variables(np.zeros((5, 3)))
    problem.add_tables(edges, table, weights)

    def energy(labels):
        costs = np.array([table[labels[first], labels[second]] for first, second in edges])
        return costs @ weights if np.isfinite(costs).all() else np.inf

    assert problem.solve().energy == pytest.approx(min(map(energy, itertools.product(range(3), repeat=5))))


@pytest.mark.parametrize("kind", ["potts", "truncated", "dense"])
def test_a_weight_for_each_edge_takes_little_memory(kind):
    status, megabytes = subprocess.check_output([sys.executable, "-c", WEIGHTED_GRID, kind], text=True).split()
    assert status == "optimal" and float(megabytes) < 100
