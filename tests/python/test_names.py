"""Names and positions: what each means, and where a doubt is reported."""

import copy
import itertools
import math
import warnings

import numpy as np
import pytest

import tightrope

pytestmark = pytest.mark.filterwarnings("error")


def numbered():
    """The variables are named 1 and 0, and their labels 1, 2 and 3."""
    problem = tightrope.Problem()
    problem.add_variable([1, 2, 3], name=1)
    problem.add_variable([1, 2, 3], name=0)
    problem.add_table("1", [0, 10, 20])
    problem.add_table("0", [0, 1, 2])
    return problem


def energy_after(add):
    def act(problem, **by):
        add(problem, **by)
        return problem.energy([0, 1], by="position")

    return act


@pytest.mark.parametrize("act, by_position, by_name", [
    (lambda p, **by: p.solve(fix={"1": 2}, **by).energy, 20, 10),
    (lambda p, **by: p.solve(fix={"1": np.array([1, 2])}, **by).energy, 10, 0),
    (lambda p, **by: p.solve(fix={0: "3"}, **by).energy, 20, 2),
    (lambda p, **by: p.explain(fix={0: "3"}, **by).energy, 20, 2),
    (lambda p, **by: p.solve(likelihood={0: [0, 1, 1]}, **by).energy, 10, 1),
    (lambda p, **by: p.energy([2, 1], **by), 21, 10),
    (energy_after(lambda p, **by: p.add_table([0], [100, 200, 300], **by)), 101, 201),
    (energy_after(lambda p, **by: p.add_tables([[0]], [100, 200, 300], **by)), 101, 201),
    (energy_after(lambda p, **by: p.add_tables(np.array([[0, 1]]), np.tri(3), **by)), 1, 2)])
def test_a_number_is_a_position_unless_names_are_asked_for(act, by_position, by_name):
    with pytest.warns(UserWarning, match="taken by position") as caught:
        assert act(numbered()) == by_position
    assert {warning.filename for warning in caught} == {__file__}
    assert act(numbered(), by="position") == by_position
    assert act(numbered(), by="name") == by_name


def test_a_start_may_be_given_by_names():
    problem = numbered()
    with pytest.warns(UserWarning, match="label 2 is taken by position"):
        problem.solve(start_from=[2, 2])
    assert problem.solve(start_from=[3, "3"], by="name").energy == 0
    with pytest.raises(ValueError, match="no label 3"):
        problem.solve(start_from=[3, 3], by="position")


def test_a_result_needs_no_warning_since_it_holds_positions():
    problem = numbered()
    result = problem.solve(fix={"1": "3"}, best=2)
    assert problem.energy(result.labeling) == 20 and problem.energy(result.solutions[1].labeling[::-1]) == 12
    assert problem.solve(start_from=result.labeling).energy == 0


def test_files_and_copies_know_their_names(tmp_path):
    (tmp_path / "die.bif").write_text("network n {}\nvariable die { type discrete [3] {1, 2, 3}; }\n"
                                      "probability (die) { table 0.5, 0.3, 0.2; }\n")
    problem = copy.copy(tightrope.read(tmp_path / "die.bif"))
    with pytest.warns(UserWarning, match="label 2 is taken by position"):
        assert problem.energy([2]) == pytest.approx(-math.log(0.2))
    assert problem.energy([2], by="name") == pytest.approx(-math.log(0.3))


def test_a_loop_over_all_variables_warns_once():
    problem = tightrope.Problem()
    variables = [problem.add_variable(2, name=number + 1) for number in range(9)]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for variable in variables:
            problem.add_table(variable, [0, 1])
    assert len(caught) == 1


@pytest.mark.parametrize("method", ["add_all_different", "add_potts"])
@pytest.mark.parametrize("labels, disagree", [
    ([["x", "y"], ["y", "x"]], True), ([["x", "y"], ["u", "v"]], True), ([[1, 2], 2], True),
    ([["x"], ["x", "y"], ["x", "z"]], True), ([["x", "y"], ["x", "y", "z"]], False), ([["x", "y"], 2], False),
    ([[0, 1], 3], False), ([[1, 2], [1, 2]], False), ([2, 3], False)])
def test_comparing_labels_warns_where_names_and_positions_disagree(method, labels, disagree):
    problem = tightrope.Problem()
    variables = [problem.add_variable(own) for own in labels]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        getattr(problem, method)(variables)
    assert ["compared by position" in str(warning.message) for warning in caught] == [True] * disagree


@pytest.mark.parametrize("by", ["name", "position"])
@pytest.mark.parametrize("seed", range(25))
def test_compared_labels_agree_with_brute_force(seed, by):
    random = np.random.default_rng(seed)
    labels = [list(random.permutation(list("01xy"))[:random.integers(2, 5)]) for _ in range(4)]
    labels[seed % 4] = labels[0]
    costs = [random.integers(0, 9, len(own)) for own in labels] + [np.zeros(2)]
    problem = tightrope.Problem()
    for own, row in zip(labels + [2], costs):
        problem.add_table(problem.add_variable(own), row)
    different, alike = random.permutation(5)[:3], random.permutation(5)[:random.integers(1, 4)]
    problem.add_all_different(different, by=by)
    problem.add_potts(alike, -7, 2, by=by)
    totals = {}
    for labeling in itertools.product(*(range(len(row)) for row in costs)):
        seen = np.array([own[label] for own, label in zip(labels + ["01"], labeling)] if by == "name" else labeling)
        total = sum(row[label] for row, label in zip(costs, labeling)) + (-7 if len(set(seen[alike])) == 1 else 2)
        totals[labeling] = total if len(set(seen[different])) == 3 else math.inf
    assert {labeling: problem.energy(labeling, by="position") for labeling in totals} == totals
    result = problem.solve()
    assert result.energy == min(totals.values())
    assert result.labeling is None or totals[tuple(result.labeling)] == result.energy


@pytest.mark.parametrize("act, cause", [
    (lambda p: p.energy([0, 0], by="name"), "no label '0'"), (lambda p: p.energy([1.5, 1], by="name"), "no label 1.5"),
    (lambda p: p.label_names(2, by="name"), "no variable named '2'"), (lambda p: p.solve(by="names"), "by must be"),
    (lambda p: p.add_tables([[0]], [0, 0, 0], by=True), "by must be"),
    (lambda p: p.add_all_different([0, "0"], by="name"), "twice"),
    (lambda p: p.add_potts([0, "last"], same=math.nan, by="name"), "NaN")])
def test_bad_names_are_refused(act, cause):
    problem = numbered()
    problem.add_variable(["x"], "last")
    with pytest.raises(ValueError, match=cause):
        act(problem)
