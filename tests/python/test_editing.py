"""Reading factors, terms and constraints back, and changing them."""

import copy
import pickle

import numpy as np
import pytest
from oracles import SAMPLES, energies_of, random_problem, total_of

import tightrope


@pytest.mark.parametrize("seed", range(30))
def test_any_series_of_edits_gives_the_energies_of_numpy(seed):
    random = np.random.default_rng(seed)
    problem, shape, tables = random_problem(random)
    result = None
    for _ in range(6):
        index = int(random.integers(len(tables)))
        if random.random() < 0.3:
            problem.remove(problem.factors[index])
            del tables[index]
        else:
            scope, costs = tables[index]
            tables[index] = scope, np.where(random.random(costs.shape) < 0.1, np.inf, random.normal(size=costs.shape))
            problem.set_costs(index, tables[index][1])
        assert [(factor.scope, factor.costs.tolist()) for factor in problem.factors] \
            == [(scope, costs.tolist()) for scope, costs in tables]
        result = problem.solve(start_from=result)
        assert result.energy == pytest.approx(total_of(shape, tables).min())
        assert result.status in ("optimal", "infeasible")


def picture():
    problem = tightrope.Problem()
    problem.add_grid(np.arange(12).reshape(2, 3, 2), [[0, 1], [2, 0]], across=[[1, 2], [3, 4]], down=5, term="smooth",
                     unary_term="data")
    return problem


def test_terms_are_read_and_replaced_as_arrays():
    problem = picture()
    smooth = problem.factors["smooth"]
    assert smooth.scopes.tolist() == [[0, 1], [1, 2], [3, 4], [4, 5], [0, 3], [1, 4], [2, 5]]
    assert smooth.costs[:, 1, 0].tolist() == [2, 4, 6, 8, 10, 10, 10] and smooth[-1].term == "smooth"
    assert problem.factors.on(4, 1).indices.tolist() == [11] and len(smooth.on(1)) == 0
    assert smooth[smooth.costs[:, 0, 1] == 5][1:].indices.tolist() == [11, 12]

    untouched = problem.copy()
    problem.set_costs("data", -problem.factors["data"].costs)
    problem.set_costs(smooth[:2], [[7, 0], [0, 7]])
    assert problem.term_energies([1] * 6) == {"data": -36, "smooth": 14}
    assert untouched.term_energies([1] * 6) == {"data": 36, "smooth": 0}
    problem.remove("smooth")
    assert problem.terms == {"data": 6} and problem.solve().energy == -36


def test_a_shared_table_changes_for_one_factor_alone():
    problem = tightrope.Problem()
    problem.add_variables(np.zeros((4, 2)))
    problem.add_tables([[0, 1], [1, 2], [2, 3]], np.eye(2))
    problem.set_costs(5, 3 * np.eye(2))
    assert problem.factors["pairwise"].costs[:, 0, 0].tolist() == [1, 3, 1]


def test_a_loop_of_changes_takes_no_more_room():
    problem, sizes = picture(), []
    for step in range(6):
        problem.set_costs("smooth", np.full((7, 2, 2) if step % 2 else (2, 2), step))
        sizes.append(len(pickle.dumps(problem)))
    assert sizes[2:4] == sizes[4:6]
    problem = knapsack()
    size = len(pickle.dumps(problem))
    problem.set_constraint(0, at_most=3)
    assert len(pickle.dumps(problem)) == size


def knapsack():
    problem = tightrope.Problem()
    items = problem.add_variables([[0, -value] for value in [9, 7, 6, 4]])
    problem.add_linear(items, [[0, price] for price in [6, 4, 3, 2]], at_most=7, term="budget")
    problem.add_all_different([1, 2], term="clash")
    return problem


def test_constraints_are_listed_replaced_and_removed():
    problem = knapsack()
    budget, clash = problem.constraints
    assert (budget.kind, budget.scope, budget.at_least, budget.at_most) == ("linear", (0, 1, 2, 3), -np.inf, 7)
    assert np.array(clash.coefficients).tolist() == [[0, 1], [0, 1]] and clash.factors.indices.tolist() == [5]
    assert problem.solve().energy == -11
    problem.set_constraint(budget, at_most=10)
    assert (problem.solve().energy, budget.at_most) == (-16, 10)
    problem.set_constraint(0, [[0, 5]] * 3 + [[0, 0]])
    assert problem.solve().energy == -20
    problem.remove(budget)
    assert [own.kind for own in problem.constraints] == ["all_different"] and "budget" not in problem.terms
    problem.remove("clash")
    assert (problem.constraints, problem.solve().energy) == ((), -26)


def small_matching():
    return tightrope.matching([[0, 5], [1, 9]], pairs={((0, 1), (1, 0)): 2})


def test_a_matching_keeps_its_pair_costs_without_its_constraint():
    problem = small_matching()
    problem.set_costs("pairwise", 2 * problem.factors["pairwise"].costs)
    assert (problem.solve().energy, problem.solve().matching.tolist()) == (9, [0, 1])
    problem.remove(problem.constraints)
    assert (problem.solve().energy, problem.solve().matching, problem.energy([1, 0])) == (1, None, 10)


def test_a_matching_stays_complete_under_other_costs():
    problem = small_matching()
    problem.set_costs("unary", [[4, 1, 0], [2, 1, 0]])
    assert problem.solve().matching.tolist() in ([0, 1], [1, 0])
    problem.remove(["unary", "unmatched"])
    assert problem.energy([2, 2]) == 0
    with pytest.raises(AttributeError):
        problem.factors[0].weight = 2


def stale(problem, handle):
    other = copy.copy(problem)
    own = handle(other)
    other.remove(0)
    return other, own


@pytest.mark.parametrize("act, cause", [
    (lambda p: p.set_costs(0, [1, 2]), r"shape \(2,\), but the factor needs \(3,\)"),
    (lambda p: p.set_costs("unary", np.zeros((3, 3))), r"\(3,\) or \(2, 3\)"),
    (lambda p: p.set_costs("unary", [[0, 0, 0], [0, np.nan, 0]]), "NaN"),
    (lambda p: p.set_costs(0, [0, -np.inf, 0]), "minimum"), (lambda p: p.set_costs(5, [0]), "no factor 5"),
    (lambda p: p.set_costs(p.factors[:0], [0]), "no factor is picked"),
    (lambda p: p.constraints[0].coefficients[0].fill(0), "read-only"),
    (lambda p: p.set_costs([0, 0], [0, 0, 0]), "twice"), (lambda p: p.set_costs([0, 2], [0, 0, 0]), "one by one"),
    (lambda p: p.set_costs("data", [0]), "no term 'data'"), (lambda p: p.set_costs(0.5, [0]), "whole"),
    (lambda p: p.set_costs(2, np.zeros((3, 3))), "allow what constraint 0"),
    (lambda p: p.set_costs(small_matching().factors[0], [0, 0, 0]), "another problem"),
    (lambda p: p.remove([0, 2]), "write out constraint 0"), (lambda p: p.remove([0, 7]), "no factor 7"),
    (lambda p: p.remove(knapsack().constraints[0]), "another problem"), (lambda p: p.remove([True]), "mask"),
    (lambda p: p.set_constraint(0, at_most=1), "no limits"), (lambda p: p.set_constraint(1), "no constraint 1"),
    (lambda p: p.factors.scopes, "one by one"), (lambda p: p.factors[0].costs.fill(0), "read-only"),
    (lambda p: p.solve(start_from=knapsack().solve()), "another problem: it has 4 variables"),
    (lambda p: p.solve(start_from=tightrope.matching(np.eye(2, 3)).solve()), "other numbers of labels"),
    (lambda p: p.solve(start_from=unjoined().solve()), "join other variables")])
def test_a_bad_edit_names_its_cause_and_changes_nothing(act, cause):
    problem = small_matching()
    before, handle = pickle.dumps(problem), problem.factors[1]
    with pytest.raises(ValueError, match=cause):
        act(problem)
    assert pickle.dumps(problem) == before and handle.costs.tolist() == [1, 9, 0]


def unjoined():
    problem = tightrope.Problem()
    problem.add_variables(np.zeros((2, 3)))
    return problem


@pytest.mark.parametrize("handle, use", [
    (lambda p: p.factors[1], lambda p, own: own.costs), (lambda p: p.factors[1], lambda p, own: own.scope),
    (lambda p: p.factors[1], lambda p, own: own.term), (lambda p: p.factors, lambda p, own: own[0]),
    (lambda p: p.factors[1], lambda p, own: p.set_costs(own, [1, 1])),
    (lambda p: p.factors[1], lambda p, own: p.remove([own])), (lambda p: p.factors[:2], lambda p, own: p.remove(own)),
    (lambda p: p.constraints[0], lambda p, own: p.remove(own)),
    (lambda p: p.constraints[0], lambda p, own: p.set_constraint(own, at_most=1))])
def test_a_stale_handle_is_refused(handle, use):
    problem, own = stale(knapsack(), handle)
    before = energies_of(problem)
    with pytest.raises(ValueError, match="stale"):
        use(problem, own)
    assert "stale" in repr(own) and np.array_equal(energies_of(problem), before)


def test_a_wide_constraint_has_no_array_of_costs():
    problem = tightrope.Problem()
    problem.add_count(problem.add_variables(np.zeros((80, 2))), 1, at_most=3)
    with pytest.raises(ValueError, match="entries"):
        problem.factors[-1].costs
    with pytest.raises(ValueError, match="wrong order"):
        problem.set_constraint(0, at_least=5)


def test_a_file_that_was_read_can_be_edited():
    problem = tightrope.read(SAMPLES / "sudoku.cfn")
    rules = len(problem.constraints)
    problem.remove(problem.constraints[0])
    assert len(problem.constraints) == rules - 1
    labeling = problem.solve().labeling
    assert all(len(set(labeling[list(rule.scope)])) == len(rule.scope) for rule in problem.constraints)
