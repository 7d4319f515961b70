"""Runs that start from earlier ones must end as cold ones do."""

import pickle

import numpy as np
import pytest
from oracles import SAMPLES, energies_of, spin_glass

import tightrope


def shake(problem, random, share, size):
    unary = [factor for factor in problem.factors if len(factor.scope) == 1]
    for position in random.choice(len(unary), max(1, int(share * len(unary))), replace=False):
        problem.set_costs(unary[position], unary[position].costs + random.integers(-size, size + 1,
                                                                                   unary[position].costs.shape))


@pytest.mark.parametrize("name", ["worm.dd.xz", "stereo.h5", "segmentation.h5", "protein.LG.xz", "stars.dd"])
def test_changed_costs_give_the_cold_energy(name):
    problem, random = tightrope.read(SAMPLES / name), np.random.default_rng(0)
    result = problem.solve()
    for share in 0.01, 0.3:
        shake(problem, random, share, 8)
        result, cold = problem.solve(start_from=result), pickle.loads(pickle.dumps(problem)).solve()
        assert (result.status, result.energy) == ("optimal", pytest.approx(cold.energy, rel=1e-9))


@pytest.mark.parametrize("seed", range(12))
def test_local_mending_agrees_with_a_search_from_nothing(seed):
    """Grids this large have few enough doubts to be mended, and random tables leave some of them to the search."""
    random, problem, labels = np.random.default_rng(seed), tightrope.Problem(), 2 + seed % 3
    unit = 1 if seed % 2 else 0.0137
    grid = problem.add_variables(unit * random.integers(0, 40, (24, 24, labels)))
    edges = [pair for lines in (grid, grid.T) for line in lines for pair in zip(line, line[1:])]
    problem.add_tables(edges, unit * random.integers(0, 25, (len(edges), labels, labels)))
    problem.add_tables(grid[::6, :3], unit * random.integers(0, 25, (labels,) * 3))
    result = problem.solve()
    for step in range(5):
        picked = problem.factors["pairwise" if step == 3 else "unary"][random.choice(grid.size, 4, replace=False)]
        problem.set_costs(picked, picked.costs + unit * random.integers(-30, 30, picked.costs.shape))
        fix = {int(random.integers(grid.size)): 0} if step == 1 else {}
        result = problem.solve(start_from=result, fix=fix)
        cold = problem.solve(method="dclp", fix=fix, keep_messages=False)
        assert (result.status, result.energy) == ("optimal", pytest.approx(cold.energy, rel=1e-9))


def test_messages_save_iterations():
    problem = tightrope.read(SAMPLES / "protein.LG.xz")
    cold = problem.solve(threads=1)
    warm = problem.solve(start_from=pickle.loads(pickle.dumps(cold)), threads=1)
    first_cold, first_warm = (own.history.lower_bound[own.history.iteration == 0].max() for own in (cold, warm))
    assert first_cold < cold.lp_bound <= first_warm + 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_cycles_and_messages_survive_any_change(seed):
    problem, random = spin_glass(3, seed), np.random.default_rng(seed)
    problem.add_tables([[0, 4], [4, 8], [2, 4]], np.eye(2), random.normal(size=3))
    result = problem.solve(fix={0: 1}, weights={"coupling": 1e7 if seed % 2 else 1e-7})
    for change in (lambda: shake(problem, random, 0.5, 2), lambda: problem.remove(int(random.integers(9, 20))),
                   lambda: problem.add_potts([1, 5, 6]), lambda: problem.add_count(range(9), 1, at_most=3),
                   lambda: problem.set_costs(10, random.normal(size=(2, 2))), lambda: problem.set_costs(3, [np.inf, 0]),
                   lambda: problem.set_costs(3, [-9, 0]), lambda: problem.set_constraint(0, at_most=6)):
        change()
        result = problem.solve(start_from=pickle.loads(pickle.dumps(result)))
        assert (result.status, result.energy) == ("optimal", pytest.approx(energies_of(problem).min()))


def test_cycles_are_handed_on():
    problem = spin_glass(24)
    cold = problem.solve(threads=1)
    assert len(cold._origin.messages.state()["cycles"]) > 10
    problem.remove(problem.factors["coupling"][::7])
    warm = problem.solve(start_from=pickle.loads(pickle.dumps(cold)), threads=1)
    assert warm.energy == pytest.approx(problem.solve().energy)


def test_a_problem_that_is_built_again_is_the_same():
    assert spin_glass(5, 1).solve(start_from=spin_glass(5, 2).solve()).energy \
        == pytest.approx(spin_glass(5, 1).solve().energy)


def test_term_energies_are_the_gradient():
    problem = spin_glass(5)
    result = problem.solve(weights={"field": 2})
    further = problem.solve(weights={"field": 2 + 1e-5}, start_from=result)
    gradient = problem.term_energies(result.labeling)["field"]
    assert (further.energy - result.energy) / 1e-5 == pytest.approx(gradient, rel=1e-4)
    assert result.terms["field"] == pytest.approx(2 * gradient)
