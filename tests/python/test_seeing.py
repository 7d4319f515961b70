"""Histories, LP points, reparametrized costs, plots, summaries, progress and saved runs."""

import json
import pickle
import shutil
import subprocess

import numpy as np
import pytest
from oracles import SAMPLES, energies_of, spin_glass, total_of

import tightrope


def test_the_history_leads_to_the_result():
    result = tightrope.read(SAMPLES / "protein.LG.xz").solve()
    history = result.history
    assert len(history) > 3 and (history[-1].lower_bound, history["energy"][-1]) == (result.lower_bound, result.energy)
    for rising in history.seconds, history.iteration, history.lower_bound, -history.energy:
        assert (rising[1:] >= rising[:-1]).all()
    assert history.seconds[-1] <= result.seconds


def test_the_lp_point_of_a_frustrated_triangle_is_half():
    problem = tightrope.Problem()
    problem.add_variables(np.zeros((3, 2)))
    problem.add_variables([[5, 4, 1]])
    problem.add_tables([[0, 1], [1, 2], [0, 2]], np.eye(2))
    assert problem.explain().lp_point == pytest.approx(np.array([[0.5, 0.5, 0]] * 3 + [[0, 0, 1]]))
    assert problem.explain(fix={0: 0, 1: 1, 2: 1}).lp_point.tolist() == [[1, 0, 0], [0, 1, 0], [0, 1, 0], [0, 0, 1]]


@pytest.mark.parametrize("keeps", [True, False])
@pytest.mark.parametrize("scale", [1, 1e-9])
def test_reparametrized_costs_keep_every_energy(keeps, scale):
    random, problem = np.random.default_rng(0), tightrope.Problem()
    shape, edges = (2, 3, 4, 2), [(1, 0), (1, 2), (3, 2), (0, 3), (2, 0)]
    for labels in shape:
        problem.add_variables(scale * random.random((1, labels)))
    for edge in edges:
        problem.add_table(edge, scale * random.random([shape[end] for end in edge]))
    result = problem.solve(keep_messages=keeps)
    costs = result.reparametrized()
    unary = [((variable,), costs.unary[variable, :labels]) for variable, labels in enumerate(shape)]
    pairs = [(edge, costs.table(edge)) for edge in edges]
    assert total_of(shape, unary + pairs) / scale == pytest.approx(energies_of(problem) / scale)
    assert costs.unary.min(1).sum() / scale == pytest.approx(costs.bound / scale) == result.lp_bound / scale
    assert min(table.min() for _, table in pairs) >= -1e-9 * scale and costs.unary[0, 2] == np.inf
    with pytest.raises(ValueError, match="no table"):
        costs.table([1, 3])
    problem.set_costs(0, [0, 0])
    with pytest.raises(ValueError, match="was changed"):
        result.reparametrized()


def test_summaries_escape_names():
    evil, problem = "<script>&", tightrope.Problem()
    problem.add_table(problem.add_variable([evil, "b"], name=evil), [0, 1], term=evil)
    for shown in (problem, problem.solve(truth=[1]), problem.explain(), problem.sweep({evil: [1, 2]}),
                  problem.solve(fix=[f"{evil}=b", f"{evil}={evil}"])):
        assert "<script" not in shown._repr_html_() and "&lt;script&gt;&amp;" in shown._repr_html_()
    assert len(spin_glass(8).solve()._repr_html_()) < 4000 and "none" in tightrope.Problem()._repr_html_()


def test_the_bar_shows_when_asked_and_not_in_a_log(capsys):
    problem = spin_glass(5)
    problem.solve()
    problem.solve(progress=False)
    assert capsys.readouterr() == ("", "")
    problem.solve(progress=True)
    assert "[################]" in capsys.readouterr().err
    problem.sweep({"field": [1, 2, 3]}, progress=True)
    assert capsys.readouterr().err.rstrip().endswith("3 of 3 points")


@pytest.fixture
def pyplot():
    pytest.importorskip("matplotlib").use("Agg")
    from matplotlib import pyplot
    yield pyplot
    for number in pyplot.get_fignums():
        pyplot.figure(number).canvas.draw()
    pyplot.close("all")


def test_plots_show_the_results_own_numbers(pyplot):
    problem = tightrope.read(SAMPLES / "stars.dd")
    truth = SAMPLES / "stars.truth.csv"
    result, explanation = problem.solve(truth=truth, method="dclp"), problem.explain()
    assert [line.get_ydata()[-1] for line in result.plot().lines] == [result.energy, result.lower_bound]
    assert [len(dots.get_offsets()) for dots in result.plot("graph").collections[1:]] \
        == [30 - len(result.hard_nodes), len(result.hard_nodes), 9]
    assert [bar.get_width() for bar in explanation.plot().patches] == [own.gap for own in explanation.terms.values()]
    points = problem.sweep({"pairwise": [4, 1]}, truth=truth)
    assert list(points.plot().lines[0].get_ydata()) == [points[1].accuracy, points[0].accuracy]
    with pytest.raises(ValueError, match="bounds, terms, graph"):
        result.plot("pie")
    with pytest.raises(ValueError, match="another problem"):
        pickle.loads(pickle.dumps(result)).plot("graph", problem=spin_glass(3))


@pytest.mark.parametrize("costs", [np.empty((0, 2)), [[np.inf, np.inf]], [[0, 1]]])
def test_odd_results_can_be_plotted(pyplot, costs):
    problem = tightrope.Problem()
    problem.add_variables(costs, term="$\\bad{$")
    result, explanation, axes = problem.solve(), problem.explain(), pyplot.subplots(6)[1]
    for own, (shown, kind) in zip(axes, [(result, "bounds"), (result, "terms"), (result, "graph"),
                                         (explanation, "terms"), (explanation, "ladder"), (explanation, "graph")]):
        assert shown.plot(kind, ax=own) is own


def command(*words):
    if not shutil.which("tightrope"):
        pytest.skip("the command line is not in PATH")
    return json.loads(subprocess.check_output(["tightrope", *map(str, words), "--json"]))


def test_the_command_line_verifies_a_run_on_a_file(tmp_path):
    model = SAMPLES / "garden.bif"
    result = tightrope.read(model).solve(fix={"Leaves": "wilting"}, likelihood={"Mushrooms": [1 / 3, 2]},
                                         weights={"higher": 0.7}, save_run=tmp_path / "run.h5",
                                         save_trace=tmp_path / "trace.h5", output=tmp_path / "labels.csv")
    verdict = command("verify", model, tmp_path / "run.h5")
    assert (verdict["verdict"], verdict["energy"]) == ("accepted", result.energy)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["labels.csv", "run.h5", "trace.h5"]
    problem = tightrope.read(model)
    assert command("evaluate", model, tmp_path / "labels.csv")["energy"] == problem.energy(result.labeling)
    for start in "run.h5", "labels.csv":
        assert problem.solve(start_from=tmp_path / start).energy == problem.solve().energy


def test_a_problem_that_is_in_no_file_is_saved_beside_its_run(tmp_path):
    shutil.copy(SAMPLES / "stars.dd", tmp_path)
    edited, outdated = tightrope.read(SAMPLES / "stars.dd"), tightrope.read(tmp_path / "stars.dd")
    edited.set_costs(0, edited.factors[0].costs + 1)
    (tmp_path / "stars.dd").write_text("p 1 1 1 0\na 0 0 0 -1\n")
    for problem in spin_glass(6), edited, outdated:
        result = problem.solve(save_run=tmp_path / "run.h5")
        verdict = command("verify", tmp_path / "run.h5.tight", tmp_path / "run.h5")
        assert (verdict["verdict"], verdict["energy"]) == ("accepted", result.energy)


def test_the_command_line_verifies_a_warm_run(tmp_path):
    problem = tightrope.read(SAMPLES / "stereo.h5")
    result, unary = problem.solve(), problem.factors["unary"][::97]
    problem.set_costs(unary, unary.costs[:, ::-1])
    result = problem.solve(start_from=result, save_run=tmp_path / "run.h5")
    verdict = command("verify", tmp_path / "run.h5.tight", tmp_path / "run.h5")
    assert (verdict["verdict"], verdict["energy"], verdict["unchecked"]) == ("accepted", result.energy, [])


def test_a_run_knows_its_snapshot_from_one_of_the_same_size(tmp_path):
    fingerprints, h5py = set(), pytest.importorskip("h5py")
    for seed in range(3):
        spin_glass(3, seed).solve(save_trace=tmp_path / "run.h5")
        with h5py.File(tmp_path / "run.h5") as run:
            fingerprints.add(json.loads(run["run/model"][()])["fingerprint"])
    assert len(fingerprints) == 3


def test_a_bad_output_is_refused_before_the_run(tmp_path):
    model = shutil.copy(SAMPLES / "triangle.uai", tmp_path)
    heard = []
    problem = tightrope.read(model)
    problem.add_variable(2)
    for path, cause in (tmp_path / "missing/run.h5", "missing"), (model, "was read from this file"):
        with pytest.raises(ValueError, match=cause):
            problem.solve(save_run=path, progress=lambda *bounds: heard.append(bounds))
    assert heard == []


@pytest.mark.parametrize("saves", [True, False])
def test_show_opens_the_run(saves, tmp_path):
    if not shutil.which("tightrope-gui"):
        pytest.skip("the window is not in PATH")
    problem = spin_glass(6)
    result = problem.solve(fix={0: 1}, save_run=tmp_path / "run.h5" if saves else None)
    if saves:
        del problem
    result.show(screenshot=tmp_path / "window.png")
    assert (tmp_path / "window.png").stat().st_size > 10_000
