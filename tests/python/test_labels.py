"""Labels and names of any hashable kind."""

import dataclasses
import enum
import pickle

import pytest

import tightrope


class Colour(enum.Enum):
    RED = 1
    BLUE = 2


@pytest.mark.parametrize("labels", [
    [True, False], [7, -1], [0.5, 2.0], [(1, 0), (0, 1)], [None, "x"], [1, "1"], ["1", 1], [1, True], ["", "a\nb"],
    list(Colour), [frozenset([1]), frozenset()], [b"a", b"b"]])
def test_labels_come_back_as_given(labels):
    problem = tightrope.Problem()
    problem.add_table(problem.add_variable(labels, name=("row", 1)), [0, 3])
    for own in problem, problem.copy(), pickle.loads(pickle.dumps(problem)):
        assert own.labels(("row", 1)) == labels
        for label, energy in zip(labels, [0, 3]):
            result = pickle.loads(pickle.dumps(own.solve(fix={("row", 1): label}, by="name")))
            assert result.assignment == {("row", 1): label} and type(result.assignment["row", 1]) is type(label)
            assert result.energy == energy == own.energy(result.assignment, by="name") == own.energy([label], by="name")
            assert own.solve(truth={("row", 1): label}, by="name").truth.energy == energy


def test_booleans_are_labels_and_whole_numbers_are_positions():
    problem = tightrope.Problem()
    problem.add_variable([True, False], name=1)
    problem.add_variable([True, False], name="1")
    problem.add_count([0, 1], False, at_least=1, by="position")
    assert problem.solve(fix={"1": True}).assignment == {1: False, "1": True}
    assert problem.solve(fix={1: 0}, by="position").labeling.tolist() == [1, 0]
    assert problem.solve(truth=[False, True]).truth.energy == 0
    with pytest.raises(ValueError, match=r"no label None among \[True, False\]"):
        problem.solve(fix={"1": None})
    with pytest.raises(ValueError, match="already a variable"):
        problem.add_variable(2, name=1)


def test_named_labeling_still_has_texts():
    problem = tightrope.Problem()
    problem.add_variable([8, 9], name=5)
    problem.add_variable(2)
    assert (problem.solve().named_labeling, problem.solve().assignment) == ({"5": "8", "1": "0"}, {5: 8, 1: 0})


@pytest.mark.parametrize("labels, given, position", [([True, False], 1, 1), ([1.0, 2.0], 1, 1),
                                                     ([(1, 2), (0, 0), (0, 1)], (1, 2), 1)])
def test_a_position_that_could_be_a_label_gets_a_warning(labels, given, position):
    problem = tightrope.Problem()
    problem.add_table(problem.add_variable(labels), range(len(labels)))
    with pytest.warns(UserWarning, match="position"):
        assert problem.solve(fix={0: given}).labeling[0] == position


def test_a_spin_of_minus_one_is_known():
    problem = tightrope.Problem()
    problem.add_variable([-1, 1])
    assert problem.solve(truth={0: -1}).truth.accuracy == 1


def test_equal_labels_are_compared_as_equal_or_refused():
    problem = tightrope.Problem()
    for name, labels in ((0, 0), [1, 2]), ((0, 1), [2.0, 1.0]), ("a", ["x", "y"]), ("b", ["x", 1, "1"]):
        problem.add_variable(labels, name)
    with pytest.raises(ValueError, match="2 and 2.0 are equal"):
        problem.add_all_different([(0, 0), (0, 1)], by="name")
    problem.add_all_different(["a", "b"], by="name")
    problem.add_tables([[(0, 1), (0, 0)]], [[0, 3], [0, 0]], by="name")
    assert problem.energy([2, 2.0, "x", "1"], by="name") == 3 and problem.energy([0] * 4, by="position") == float("inf")


def test_a_result_with_odd_labels_is_still_a_plain_record():
    problem = tightrope.Problem()
    problem.add_variable([lambda: 0, "other"])
    result = problem.solve(fix={0: "other"})
    assert pickle.loads(pickle.dumps(result)).assignment == {0: "other"}
    assert dataclasses.asdict(result)["energy"] == dataclasses.asdict(problem.explain())["energy"] == 0
