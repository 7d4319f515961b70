"""Weights, the truth and sweeps."""

import itertools
import pickle
from pathlib import Path

import numpy as np
import pytest

import tightrope

SAMPLES = Path(__file__).parents[2] / "samples"


def triangle():
    """Loose once `repel` weighs more than 0.5: one change costs w + 1, and halves on all three 1.5."""
    problem = tightrope.Problem()
    for name in "abc":
        problem.add_table([problem.add_variable(["lo", "hi"], name=name)], [0, 1], term="data")
    for pair in itertools.combinations("abc", 2):
        problem.add_potts(pair, 1, 0, term="repel")
    return problem


def test_weights_scale_terms_for_one_run():
    problem = triangle()
    assert problem.solve(weights={"repel": 4}).terms == {"data": 1, "repel": 4}
    assert problem.solve().terms == {"data": 1, "repel": 1}


def test_the_gap_is_split_by_term():
    explanation = triangle().explain(weights={"repel": 4})
    assert list(explanation.terms) == ["repel", "data"]
    assert (explanation.terms["repel"].gap, explanation.terms["data"].lp_energy) == pytest.approx((4, 1.5))
    assert explanation.regions[0].terms == explanation.terms and explanation.lp_has_other_optima is False
    assert [(rung.relaxation, round(rung.bound, 6)) for rung in explanation.ladder] == [
        ("lp", 1.5), ("cycles", 5), ("search", 5)]


def test_the_lp_overuses_a_label():
    problem = tightrope.Problem()
    problem.add_all_different(problem.add_variables(np.array([[0, 5, 5, 5]] * 3) + np.arange(4)))
    overuse = problem.explain().overused[0]
    assert overuse.use == pytest.approx(1.5) and list(overuse.nodes) == [0, 1, 2] and "label 0" in overuse.text


@pytest.mark.parametrize("truth", [[1, 1, -1], ["hi", "hi", None], {"a": "hi", 1: 1, 2: None},
                                   np.array([[1, 1, -1]]), np.array([1, 1, np.nan]),
                                   np.ma.masked_equal(np.array([1, 1, 9], np.uint8), 9)])
def test_the_truth_in_any_form(truth):
    result = triangle().solve(truth=truth, fix={"b": "hi"})
    verdict = pickle.loads(pickle.dumps(result)).truth
    assert (verdict.verdict, verdict.term, verdict.energy) == ("model", "data", 3)
    assert verdict.terms == {"data": 2, "repel": 1}
    assert (verdict.known, verdict.agree, verdict.accuracy, list(verdict.wrong)) == (2, 1, 0.5, [0])


def test_the_truth_of_a_grid_must_have_its_shape():
    problem = tightrope.Problem()
    grid = problem.add_grid(np.random.default_rng(1).random((3, 4, 2)), 0.1 * (1 - np.eye(2)))
    result = problem.solve()
    assert problem.solve(truth=result).truth.verdict == problem.solve(truth=result.labeling[grid]).truth.verdict
    with pytest.raises(ValueError, match="transpose"):
        problem.solve(truth=result.labeling[grid].T)


def test_a_sweep_finds_where_the_lp_turns_loose_and_the_model_is_best():
    points = triangle().sweep({"repel": np.arange(5) / 4})
    assert [point.tightness for point in points] == ["tight"] * 3 + ["loose"] * 2
    assert [point.result.energy for point in points] == [min(3 * point.weight, point.weight + 1) for point in points]
    stars = tightrope.read(SAMPLES / "stars.dd").sweep({"pairwise": [16, 1]}, truth=SAMPLES / "stars.truth.csv")
    assert stars[0].accuracy == 1 > stars[1].accuracy


@pytest.mark.parametrize("keywords, cause", [
    ({"weights": {"shape": 1}}, "the model has data, repel"), ({"weights": {"data": -1}}, "negative"),
    ({"weights": {"data": np.nan}}, "finite"), ({"weights": [1, 2]}, "must map"), ({"truth": [0, 1]}, "has 2 labels"),
    ({"truth": []}, "has 0 labels"), ({"truth": [0, 1, 2]}, "no label 2"), ({"truth": {7: 0}}, "no variable 7"),
    ({"truth": {}}, "no variable a label"), ({"truth": "missing.csv"}, "missing.csv")])
def test_bad_input_names_its_cause(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        triangle().solve(**keywords)


def test_a_sweep_needs_weights():
    for weights in ({}, {"data": []}):
        with pytest.raises(ValueError, match="weights"):
            triangle().sweep(weights)
