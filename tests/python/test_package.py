"""The Python package as users call it, checked against brute force with NumPy."""

import copy
import itertools
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import tightrope

SAMPLES = Path(__file__).resolve().parents[2] / "samples"


def triangle():
    problem = tightrope.Problem()
    problem.add_variables([[0, 1], [0, 0], [0, 0]])
    problem.add_tables([[0, 1], [1, 2], [0, 2]], 4 * np.eye(2))
    return problem


def contents(problem, path):
    problem.write(path)
    return path.read_text()


def unaligned(array):
    return np.frombuffer(b"x" + array.astype(float).tobytes(), offset=1).reshape(array.shape)


def hard_problem():
    random = np.random.default_rng(1)
    problem = tightrope.Problem()
    problem.add_variables(np.zeros((70, 6)))
    edges = list(itertools.combinations(range(70), 2))
    problem.add_tables(edges, random.normal(size=(len(edges), 6, 6)))
    return problem


@pytest.mark.parametrize("seed", range(20))
def test_the_list_and_the_margins_agree_with_brute_force(seed):
    random = np.random.default_rng(seed)
    shape = tuple(random.integers(2, 4, size=5))
    problem, total = tightrope.Problem(), np.zeros(shape)
    for labels in shape:
        problem.add_variable(labels)
    for _ in range(7):
        scope = random.permutation(5)[:random.integers(1, 4)]
        costs = random.integers(-3, 4, size=[shape[variable] for variable in scope]).astype(float)
        costs.flat[-1] = np.inf if len(scope) > 1 else 0
        problem.add_table(scope, costs)
        total += costs[tuple(np.indices(shape)[scope])]
    result = problem.solve(best=12, margins=True)
    allowed = np.sort(total[np.isfinite(total)])
    assert result.status == "optimal" and result.energy == total[tuple(result.labeling)] == allowed[0]
    assert [solution.energy for solution in result.solutions] == list(allowed[:12]) and result.solutions_complete
    margins = [np.delete(total, label, axis).min() - allowed[0] for axis, label in enumerate(result.labeling)]
    assert list(result.margins) == margins and result.margins_proved.all()


@pytest.mark.parametrize("dress", [
    np.asfortranarray, lambda a: a[::-1, ::-1].copy()[::-1, ::-1], lambda a: np.repeat(a, 2, 1)[:, ::2],
    lambda a: a.astype(np.uint8), lambda a: a.astype(">f4"), lambda a: a.astype(np.float16),
    lambda a: a.astype(np.longdouble), lambda a: a.astype(object), lambda a: a.tolist(), unaligned,
    lambda a: a.astype(np.dtype(float).newbyteorder("<"))])
def test_any_layout_and_number_type_is_read(dress):
    costs = np.array([[5, 4, 3], [2, 6, 1]])
    problem = tightrope.Problem()
    problem.add_table([problem.add_variable(2), problem.add_variable(3)], dress(costs))
    assert [problem.energy(labeling) for labeling in np.ndindex(2, 3)] == list(costs.flat)


def test_results_are_ordinary_arrays_that_outlive_their_problem():
    problem = tightrope.Problem()
    variables = problem.add_variables([[0, 1], [2, 0], [3, 0]])
    result, explanation = problem.solve(best=2, margins=True), triangle().explain()
    cycle, empty = explanation.cycles[0], tightrope.Problem().solve().labeling
    whole = [variables, result.labeling, result.solutions[1].labeling, result.runners_up, result.hard_nodes, empty]
    arrays = whole + [cycle.nodes, cycle.labels, explanation.regions[0].nodes, result.margins]
    del problem, result, explanation, cycle
    assert [array.tolist() for array in whole] == [[0, 1, 2], [0, 1, 1], [1, 1, 1], [1, 0, 0], [], []]
    assert arrays[-1].tolist() == [1, 2, 3]
    assert [array.dtype for array in arrays] == [np.intc] * 9 + [np.float64]
    assert all(type(array) is np.ndarray and array.flags.writeable and array.flags.c_contiguous for array in arrays)


@pytest.mark.parametrize("rows, columns", [(4, 5), (1, 3), (3, 1), (1, 1)])
def test_a_grid_has_the_energy_that_numpy_gives(rows, columns):
    shapes = [(rows, columns, 3), (3, 3), (rows, columns - 1), (rows - 1, columns)]
    costs, pairwise, across, down = map(np.random.default_rng(2).random, shapes)
    problem = tightrope.Problem()
    problem.add_variable(2)
    grid = problem.add_grid(costs, pairwise, across, down)
    result = problem.solve()
    picture = result.labeling[grid]
    assert result.energy == pytest.approx(np.take_along_axis(costs, picture[..., None], 2).sum()
                                          + (across * pairwise[picture[:, :-1], picture[:, 1:]]).sum()
                                          + (down * pairwise[picture[:-1], picture[1:]]).sum())


def test_names_fixings_and_files(tmp_path):
    problem = tightrope.Problem()
    for name in ["ann", "bo", "cy"]:
        problem.add_table(problem.add_variable(["early", "late", "night"], name=name), [0, 1, 5])
    problem.add_all_different(["ann", "bo", "cy"])
    problem.write(tmp_path / "shifts.cfn")
    for own in [problem, tightrope.read(tmp_path / "shifts.cfn"), copy.deepcopy(problem)]:
        result = own.solve(fix={"ann": ["late", "night"], "bo": "night"})
        assert result.named_labeling == {"ann": "late", "bo": "night", "cy": "early"}
        assert own.solve(fix="cy=night", likelihood={"ann": [0, 1, 1]}).named_labeling["bo"] == "early"
    clash = problem.solve(fix={"ann": 0, "bo": 0})
    assert (clash.status, clash.labeling) == ("infeasible", None)
    assert "ann=early clashes with bo=early" in clash.conflict


def test_numbers_as_names_are_not_mistaken():
    problem = tightrope.Problem()
    problem.add_variable([1, 2, 3], "1")
    problem.add_all_different((problem.add_variable(2) for _ in range(2)), by="position")
    with pytest.warns(UserWarning, match="label 1 is taken by position"):
        result = problem.solve(fix={"1": 1, 2: 0})
    assert pickle.loads(pickle.dumps(result)).named_labeling == {"1": "2", "#1": "1", "2": "0"}


def test_files_keep_their_own_terms(tmp_path):
    (tmp_path / "edge.mc").write_text("2 1\n1 2 5\n")
    cut = tightrope.read(tmp_path / "edge.mc")
    assert cut.solve().objective == "cut weight 5" and "cut" not in cut.solve(likelihood={0: [1, 2]}).objective
    assert tightrope.read(SAMPLES / "garden.bif").solve().objective.startswith("joint probability")
    assert len(tightrope.read(SAMPLES / "worm.dd.xz").solve().matching) == 360


def test_explain_has_its_worker():
    explanation = triangle().explain()
    assert (explanation.verdict, explanation.warnings) == ("loose", [])
    assert sorted(explanation.cycles[0].nodes) == [0, 1, 2] and explanation.regions[0].cause == "loose"
    assert (explanation.lp_bound, explanation.tightened_bound) == pytest.approx((0.5, 4), abs=1e-5)


@pytest.mark.parametrize("act, cause", [
    (lambda p: p.add_table([0, 1], np.zeros((2, 3))), "shape"), (lambda p: p.add_table([0, 0], np.eye(2)), "twice"),
    (lambda p: p.add_table([0], [0, np.nan]), "(?i)not a number|nan"), (lambda p: p.add_table([0], [0, 1j]), "real"),
    (lambda p: p.add_table([9], [0, 1]), "no variable 9"), (lambda p: p.add_table([0.5], [0, 1]), "whole"),
    (lambda p: p.add_tables([[0, 1], [1, 2**32]], np.eye(2)), "range"),
    (lambda p: p.add_tables([[0, 1], [1, -1]], np.eye(2)), "no variable -1"),
    (lambda p: p.add_variables([[0, -np.inf]]), "below zero"), (lambda p: p.add_variable(0), "labels"),
    (lambda p: p.add_variable(["a", "a"]), "name of its own"), (lambda p: p.energy([0, 1]), "3 variables"),
    (lambda p: p.add_grid(np.zeros((2, 2, 2)), np.eye(2), across=[1, 2, 3]), "across"),
    (lambda p: p.solve(method="best"), "dclp"), (lambda p: p.solve(tim_limit=1), "tim-limit"),
    (lambda p: p.solve(fix={0: "x"}), "no label"), (lambda p: p.solve(best=2, gap=1), "proved optimum"),
    (lambda p: p.add_grid(np.zeros((2, 2, 2)), [[0, 1e25], [1e25, 0]], across=-1), "too large"),
    (lambda p: p.add_tables([[0]], [0, 1e20], weights=1e15), "count as forbidden"),
    (lambda p: p.add_variable(2, "a\nb"), "control"), (lambda p: p.write(3), "a path"),
    (lambda p: p.solve(progress=3), "a function"), (lambda p: p.solve(likelihood=[1]), "must map"),
    (lambda p: p.add_potts([0, 0]), "twice"), (lambda p: p.add_potts([0, 1], np.nan), "NaN"),
    (lambda p: p.add_all_different([0, 1, 1]), "twice"), (lambda p: p.add_all_different([0, 1, 7]), "no variable 7"),
    (lambda p: p.add_tables([[0], [1]], [[0, 1], [0, np.nan]]), "NaN"),
    (lambda p: p.add_variables(np.zeros((2, 1_000_001))), "are allowed"),
    (lambda p: tightrope.read("missing.uai"), "missing.uai")])
def test_bad_input_names_its_cause_and_changes_nothing(act, cause, tmp_path):
    problem = triangle()
    before = contents(problem, tmp_path / "problem.cfn")
    with pytest.raises(ValueError, match=cause):
        act(problem)
    assert problem.variable_count == 3 and problem.energy([0, 0, 0]) == 12
    assert contents(problem, tmp_path / "problem.cfn") == before


def test_a_grid_that_finds_no_memory_leaves_no_variables():
    """The pixels' costs take 160 MB."""
    program = """if True:
        import resource, numpy as np, tightrope
        problem, costs = tightrope.Problem(), np.zeros((400, 500, 100))
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 100 * 2**20,) * 2)
        try:
            problem.add_grid(costs, np.eye(100))
        except MemoryError:
            print(problem.variable_count)"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "0\n"


def test_progress_comes_in_the_calling_thread_and_may_raise():
    heard = []
    triangle().solve(progress=lambda lower, energy: heard.append((threading.current_thread(), lower, energy)))
    assert heard[-1] == (threading.current_thread(), 4, 4)
    problem = hard_problem()
    with pytest.raises(RuntimeError, match="cannot be changed"):
        problem.solve(time_limit=600, progress=lambda lower, energy: problem.add_variable(2))


def test_ctrl_c_from_another_thread_ends_the_run():
    has_started = threading.Event()

    def interrupt():
        has_started.wait()
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    problem = hard_problem()
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        problem.solve(time_limit=600, progress=lambda lower, energy: has_started.set())
    result = caught.value.result
    assert result.status == "interrupted" and result.lower_bound < result.energy == problem.energy(result.labeling)


def test_show_opens_the_window(tmp_path):
    try:
        triangle().show(screenshot=tmp_path / "window.png")
    except RuntimeError as error:
        if "not installed" in str(error):
            pytest.skip(str(error))
        raise
    assert (tmp_path / "window.png").stat().st_size > 10_000
