"""Counts and linear constraints, against brute force with NumPy."""

import itertools

import numpy as np
import pytest

import tightrope


@pytest.mark.parametrize("seed", range(40))
def test_counts_and_sums_against_numpy(seed):
    random = np.random.default_rng(seed)
    size = 9
    costs, pair = random.integers(0, 9, (size, 3)), random.integers(0, 4, (3, 3))
    prices = random.integers(-2, 7, (size, 3))
    at_least, budget = random.integers(0, 5), random.integers(5, 25)
    problem = tightrope.Problem()
    variables = problem.add_variables(costs)
    problem.add_tables(np.c_[variables[:-1], variables[1:]], pair)
    problem.add_count(variables, 2, at_least, at_least + 1)
    problem.add_linear(variables, prices, at_most=budget)

    labelings = np.array(list(itertools.product(range(3), repeat=size)))
    counts = (labelings == 2).sum(axis=1)
    allowed = labelings[(counts >= at_least) & (counts <= at_least + 1)
                        & (prices[variables, labelings].sum(axis=1) <= budget)]
    energies = costs[variables, allowed].sum(axis=1) + pair[allowed[:, :-1], allowed[:, 1:]].sum(axis=1)
    result = problem.solve(best=5, margins=True, **({"without": "constraints"} if seed % 2 else {}))
    if not len(allowed):
        assert result.status == "infeasible"
        return
    assert [solution.energy for solution in result.solutions] == sorted(energies)[:5]
    others = np.where(allowed != result.labeling, energies[:, None], np.inf).min(axis=0)
    assert result.margins == pytest.approx(others - energies.min())


def test_a_count_takes_names_and_any_number_of_variables(tmp_path):
    problem = tightrope.Problem()
    days = [problem.add_variable(["off", "day", "night"], name=f"d{day}") for day in range(500)]
    problem.add_tables(np.array(days)[:, None], [[0, day + 1, 2 * day + 2] for day in days])
    problem.add_count(days, ["day", "night"], at_least=5, term="staff")
    problem.add_count(days, "night", 2, 3, term="staff")
    assert problem.solve().energy == (2 + 4) + (3 + 4 + 5)
    problem.write(tmp_path / "counts.cfn")
    read = tightrope.read(tmp_path / "counts.cfn")
    assert read.terms == problem.terms and read.solve().energy == 18


@pytest.mark.parametrize("call, cause", [
    (lambda problem: problem.add_linear([0, 1], [[0, np.inf], [0, 1]], at_most=1), "not finite"),
    (lambda problem: problem.add_linear([0, 1], [[0, np.nan], [0, 1]], at_most=1), "not finite"),
    (lambda problem: problem.add_linear([0, 1], [[0, 1, 2], [0, 1]], at_most=1), "coefficients"),
    (lambda problem: problem.add_linear([0, 7], [[0, 1], [0, 1]], at_most=1), "variable 7"),
    (lambda problem: problem.add_linear([0, 0], [[0, 1], [0, 1]], at_most=1), "twice"),
    (lambda problem: problem.add_count([0, 1], 1, at_least=2, at_most=1), "wrong order"),
    (lambda problem: problem.add_count([0, 1], 1, at_most=np.nan), "number"),
    (lambda problem: problem.add_count([0, 1], 2, at_most=1), "no label 2"),
    (lambda problem: problem.add_count([0, 1], 1), "at_least"),
])
def test_a_bad_constraint_is_refused_with_its_cause(call, cause):
    problem = tightrope.Problem()
    problem.add_variables([[0, -1], [0, -2]])
    with pytest.raises(ValueError, match=cause):
        call(problem)
    assert problem.terms == {"unary": 2} and problem.solve().energy == -3
