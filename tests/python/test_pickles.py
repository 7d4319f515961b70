"""Problems and results on their way to other processes, and to later releases."""

import copy
import gc
import multiprocessing
import pickle
import weakref

import numpy as np
import pytest
from oracles import ROOT, SAMPLES, energies_of, random_problem, spin_glass

import tightrope


def again(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("seed", range(10))
def test_a_pickle_keeps_every_bit(seed):
    random = np.random.default_rng(seed)
    problem, _, _ = random_problem(random)
    problem.add_tables([[0], [0]], random.normal(size=problem.label_counts[0]), [1 / 3, -1e-9], term="layer 2")
    problem.add_potts([0, 1, 2], 0.1, 1e-300)
    problem.add_count([0, 1, 2], 1, at_most=2)
    problem.add_all_different([3, 4])
    own = again(problem)
    assert np.array_equal(energies_of(own), energies_of(problem)) and own.terms == problem.terms
    assert list(map(repr, own.constraints)) == list(map(repr, problem.constraints))


@pytest.mark.parametrize("name", ["garden.bif", "stars.dd", "stereo.h5", "roster.cfn.xz", "protein.LG.xz"])
def test_a_file_keeps_its_meaning(name, tmp_path):
    problem = tightrope.read(SAMPLES / name)
    assert problem.write(tmp_path / "model.tight.gz") == []
    first = problem.solve(threads=1)
    for own in again(problem), tightrope.read(tmp_path / "model.tight.gz"):
        result = own.solve(threads=1)
        assert (result.energy, result.objective, result.terms) == (first.energy, first.objective, first.terms)
        assert result.named_labeling == first.named_labeling and np.array_equal(result.matching, first.matching)
        assert own.reading == problem.reading


def test_a_damaged_snapshot_is_refused(tmp_path):
    tightrope.read(SAMPLES / "garden.bif").write(tmp_path / "model.tight")
    whole = (tmp_path / "model.tight").read_bytes()
    for damaged in whole[:-1], whole[:9], whole[:300] + bytes([whole[300] ^ 1]) + whole[301:]:
        (tmp_path / "model").write_bytes(damaged)
        with pytest.raises(ValueError, match="damaged or cut short"):
            tightrope.read(tmp_path / "model")


def test_nothing_that_a_run_returns_keeps_the_problem_alive():
    problem = tightrope.read(SAMPLES / "garden.bif")
    result, explanation, sweep = problem.solve(), problem.explain(), problem.sweep({"unary": [1, 2]})
    watch, names = weakref.ref(problem), result.named_labeling
    gc.disable()
    del problem
    gc.enable()
    assert watch() is None
    assert result.named_labeling == again(result).named_labeling == copy.deepcopy(result).assignment == names
    assert again(sweep)[0].result.named_labeling == names and type(again(sweep)) is tightrope.Sweep
    assert np.array_equal(again(explanation).lp_point, explanation.lp_point)
    with pytest.raises(ValueError, match="pass it as problem="):
        result.reparametrized()


def test_results_from_other_processes_start_runs_here():
    problems = [spin_glass(8, seed) for seed in range(3)]
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        results = pool.map(tightrope.Problem.solve, problems)
    for problem, result in zip(problems, results):
        assert problem.solve(start_from=result).energy == pytest.approx(problem.solve().energy)
        assert result.reparametrized(problem).bound <= result.energy + 1e-6


def test_a_result_without_messages_is_small():
    problem = tightrope.read(SAMPLES / "stereo.h5")
    whole, light = problem.solve(), problem.solve(keep_messages=False)
    assert 20 * len(pickle.dumps(light)) < len(pickle.dumps(whole))
    assert problem.solve(start_from=light).energy == whole.energy


def test_the_pickles_of_earlier_releases_open():
    old = pickle.loads((ROOT / "tests/data/v1/plain-result.pickle").read_bytes())
    assert (old.energy, old.named_labeling, old.terms, len(old.history)) == (1.5, {"sky": "rain"}, {}, 0)
    assert "optimal" in old._repr_html_()
    problem, result = pickle.loads((ROOT / "tests/data/v1/problem-and-result.pickle").read_bytes())
    assert result.assignment == {0: True, 1: False, 2: False}
    assert problem.solve(start_from=result).energy == result.energy == 4
    assert tightrope.read(ROOT / "tests/data/v1/stars.tight.xz").solve().energy \
        == tightrope.read(SAMPLES / "stars.dd").solve().energy


def test_a_later_pickle_is_refused():
    with pytest.raises(ValueError, match="later release"):
        tightrope.Problem().__setstate__({"version": 1000})
