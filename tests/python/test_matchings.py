"""Matchings from matrices and lists, against brute force and SciPy."""

import itertools

import numpy as np
import pytest

import tightrope


@pytest.mark.parametrize("seed", range(10))
def test_a_matrix_gives_scipys_assignment(seed):
    optimize, random = pytest.importorskip("scipy.optimize"), np.random.default_rng(seed)
    costs = np.where(random.random((20, 20 + seed)) < 0.3, np.inf, random.normal(size=(20, 20 + seed)))
    result = tightrope.matching(costs, complete=True).solve()
    assert result.status == "optimal"
    assert result.matching.tolist() == result.labeling.tolist() == optimize.linear_sum_assignment(costs)[1].tolist()


@pytest.mark.parametrize("seed", range(30))
def test_candidates_with_pair_costs_agree_with_brute_force(seed):
    random, complete = np.random.default_rng(seed), seed % 2 == 0
    matches = [tuple(own) for own in random.permutation(list(np.ndindex(4, 5)))[:11].tolist()]
    costs = dict(zip(matches, random.normal(size=11)))
    pairs = {pair: random.normal() for pair in itertools.permutations(matches, 2) if random.random() < 0.3}
    unmatched = np.full(4, np.inf) if complete else random.random(4)

    def energy(partners):
        chosen = {(left, right) for left, right in enumerate(partners) if right >= 0}
        if len({right for _, right in chosen}) < len(chosen):
            return np.inf
        return (sum(costs.get(match, np.inf) for match in chosen) + unmatched[np.array(partners) < 0].sum()
                + sum(cost for pair, cost in pairs.items() if chosen.issuperset(pair)))

    rows = [[*first, *second, cost] for (first, second), cost in pairs.items()]
    result = tightrope.matching(costs, complete, pairs=rows if seed % 3 else pairs, shape=(4, 5),
                                unmatched=None if complete else unmatched).solve()
    assert result.energy == pytest.approx(min(map(energy, itertools.product(range(-1, 5), repeat=4))))
    assert result.labeling is None or result.energy == pytest.approx(energy(result.matching))


def test_a_sparse_matrix_holds_the_candidates():
    sparse = pytest.importorskip("scipy.sparse")
    costs = sparse.csr_matrix(([0, 3, 4], ([0, 0, 1], [2, 0, 2])), shape=(2, 3))
    for own in costs, costs.todok():
        problem = tightrope.matching(own, term="look", pair_term="shape")
        assert (problem.solve().assignment, problem.terms) == ({0: 0, 1: 2}, {"look": 2, "shape": 1, "unmatched": 2})


def test_right_points_are_names():
    problem = tightrope.matching({(0, 1): 0, (0, 2): 5, (1, 0): 5, (1, 2): 0})
    result = problem.solve()
    assert problem.solve(truth=result.matching, by="name").truth.accuracy == 1
    assert problem.energy([2, 0], by="name") == problem.energy({0: "r2", 1: "r0"}) == 10
    with pytest.warns(UserWarning, match="label 1 is taken by position"):
        problem.energy(result.matching)


def test_too_few_partners_are_found_at_once():
    result = tightrope.matching(np.ones((30, 29)), pairs=[[0, 0, 1, 1, -1]]).solve()
    assert result.status == "infeasible" and "29" in result.conflict
    assert tightrope.matching(np.empty((0, 3))).solve().energy == 0


@pytest.mark.parametrize("costs, keywords, cause", [
    ([1, 2], {}, "shape"), ([[np.nan]], {}, "NaN"), ({(0, -1): 1}, {}, "outside"), ({0: 1}, {}, "form"),
    ({(0, 3): 1}, {"shape": (1, 2)}, "outside"), ([[1]], {"shape": (2, 2)}, "does not fit"),
    ([[1]], {"unmatched": 1}, "complete=False"), ([[1]], {"left_positions": [[0, 0], [1, 1]]}, "positions"),
    (np.eye(2), {"pairs": {((0, 0), (1, 2)): 1}}, r"\(1, 2\), which is no candidate"),
    (np.eye(2), {"pairs": [[0, 0, 0, 0, 1]]}, "twice"), (np.eye(2), {"pairs": [[0, 0, 1, 0.5, 1]]}, "form"),
    (np.eye(2), {"pairs": [[0, 0, 1, 1, np.nan]]}, "NaN")])
def test_bad_matchings_are_refused(costs, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        tightrope.matching(costs, **keywords)
