"""Pictures and volumes from arrays."""

import copy
import itertools

import numpy as np
import pytest

import tightrope


def by_hand(costs, table, weights):
    """The same model, edge by edge. `weights` maps offsets to numbers or arrays."""
    problem = tightrope.Problem()
    grid = problem.add_variables(costs)
    for offset, own in weights.items():
        pairs = [(grid[point], grid[other]) for point in np.ndindex(grid.shape)
                 for other in [tuple(np.add(point, offset))]
                 if all(0 <= place < extent for place, extent in zip(other, grid.shape))]
        problem.add_tables(pairs, table, np.broadcast_to(np.ravel(own), len(pairs)))
    return problem


def assert_alike(problem, other, random):
    assert problem.terms == other.terms
    for _ in range(20):
        labeling = random.integers(problem.label_counts)
        assert problem.energy(labeling) == pytest.approx(other.energy(labeling))
    assert problem.solve().energy == pytest.approx(other.solve(without="flow").energy)


@pytest.mark.parametrize("extents", [(5,), (3, 4), (1, 4), (2, 3, 4), (2, 2, 2, 2)])
@pytest.mark.parametrize("labels", [2, 3])
def test_any_number_of_axes(extents, labels):
    random = np.random.default_rng(len(extents))
    costs, table = random.random(extents + (labels,)), random.random((labels, labels)) + 1 - np.eye(labels)
    steps = np.eye(len(extents), dtype=int)
    weights = [random.random(tuple(extents - step)) for step in steps]
    problem = tightrope.Problem()
    assert problem.add_grid(costs, table, weights=weights).shape == extents
    assert_alike(problem, by_hand(costs, table, dict(zip(map(tuple, steps), weights))), random)


@pytest.mark.parametrize("extents, neighbours", [((4, 5), 8), ((3, 3, 3), 26)])
def test_diagonal_neighbours(extents, neighbours):
    random = np.random.default_rng(1)
    costs, table = 4 * random.random(extents + (2,)), 1 - np.eye(2)
    offsets = [offset for offset in itertools.product((-1, 0, 1), repeat=len(extents)) if offset > (0,) * len(extents)]
    assert 2 * len(offsets) == neighbours
    problem = tightrope.Problem()
    problem.add_grid(costs, table, weights=0.3, diagonal=0.1)
    weights = {offset: 0.3 if np.abs(offset).sum() == 1 else 0.1 for offset in offsets}
    assert_alike(problem, by_hand(costs, table, weights), random)


def test_offsets_name_any_neighbours_and_a_grid_can_be_added_to():
    random = np.random.default_rng(2)
    costs, table = random.random((4, 5, 3)), random.random((3, 3))
    weights = {(1, -1): random.random((3, 4)), (0, 2): 0.5, (-1, 0): random.random((3, 5)), (9, 0): 1}
    problem, other = tightrope.Problem(), by_hand(costs, table, weights)
    problem.add_grid(costs, table, weights=weights)
    untouched, energy = copy.copy(problem), problem.solve().energy
    for own in (problem, other):
        own.add_potts([0, 19], differ=3)
        own.add_grid(costs[:2], table)
    assert_alike(problem, other, random)
    assert untouched.solve().energy == energy


@pytest.mark.parametrize("keywords, cause", [
    ({"weights": [1]}, "each of the grid's 2 axes"), ({"weights": 1, "across": 2}, "either"),
    ({"weights": {(0, 0): 1}}, "offset"), ({"weights": {(1, 1): np.ones((3, 4))}}, r"need \(2, 3\)"),
    ({"down": np.full((2, 4), np.nan)}, "weight"), ({"diagonal": np.inf}, "weight")])
def test_a_refused_grid_changes_nothing(keywords, cause):
    problem = tightrope.Problem()
    with pytest.raises(ValueError, match=cause):
        problem.add_grid(np.ones((3, 4, 2)), 1 - np.eye(2), **keywords)
    assert problem.variable_count == 0 and not problem.terms


def test_a_large_table_is_not_read_for_each_edge():
    # Read so, it would take this test many minutes.
    distances = np.abs(np.subtract.outer(*[np.arange(1000)] * 2))
    problem = tightrope.Problem()
    problem.add_grid(np.broadcast_to(distances[7], (100, 100, 1000)), 2 * distances, weights=0.25)
    assert problem.solve(time_limit=0).status in ("optimal", "time_limit")
