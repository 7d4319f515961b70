"""Each converter against its library's own exact solver. Without the library, its tests are skipped."""

import importlib.util
import itertools
import unittest

import numpy as np
import pytest

import tightrope

SEEDS = range(12)


def library(name):
    """One that is installed and fails to load is an error."""
    if not importlib.util.find_spec(name.partition(".")[0]):
        pytest.skip(f"{name.partition('.')[0]} is not installed")
    return importlib.import_module(name)


@pytest.mark.parametrize("seed", SEEDS)
def test_networkx_finds_the_same_cut(seed):
    networkx, random = library("networkx"), np.random.default_rng(seed)
    graph = networkx.gnp_random_graph(20, 0.3, seed, directed=True)
    graph = networkx.relabel_nodes(graph, lambda node: divmod(node, 5))
    for edge in graph.edges.values():
        edge["capacity"] = int(random.integers(1, 9))
    problem = tightrope.from_networkx(graph, [True, False], pairwise=[[0, 1], [0, 0]], weight="capacity",
                                      unary={(0, 0): {False: np.inf, True: 0}, (3, 4): [np.inf, 0]})
    result = problem.solve()
    assert result.energy == networkx.minimum_cut_value(graph, (0, 0), (3, 4))
    near = [node for node, label in result.assignment.items() if label is True]
    assert sum(cost for *_, cost in networkx.edge_boundary(graph, near, data="capacity")) == result.energy


@pytest.mark.parametrize("seed", SEEDS)
def test_networkx_finds_the_same_clique(seed):
    networkx, random = library("networkx"), np.random.default_rng(seed)
    graph = networkx.gnp_random_graph(18, 0.5, seed)
    networkx.set_node_attributes(graph, dict(enumerate(random.integers(1, 9, 18).tolist())), "weight")
    problem = tightrope.from_networkx(networkx.complement(graph), pairwise=[[0, 0], [0, np.inf]],
                                      unary=lambda node: [0, -graph.nodes[node]["weight"]])
    assert -problem.solve().energy == networkx.max_weight_clique(graph)[1]


def test_networkx_attributes_loops_and_orientation():
    networkx = library("networkx")
    graph = networkx.MultiDiGraph()
    graph.add_node("b", costs={"x": 1, "y": 2})
    graph.add_edge("a", "b", costs=[[0, 10], [20, 30], [40, 50]], weight=2)
    graph.add_edge("b", "b", costs=[[100, 7], [7, 200]])
    graph.add_edge("b", "b", costs=[[0, 7], [7, 1000]])
    assert tightrope.from_networkx(graph).energy({"a": 1, "b": "y"}) == 2 + 60 + 1200
    for bad, cause in ((networkx.Graph([(0, 1, {"costs": [[0, 1], [2, 0]]})]), "not symmetric"),
                       (networkx.path_graph(2), "no costs"), (networkx.empty_graph(1), "how many labels"),
                       ([], "a graph")):
        with pytest.raises(ValueError, match=cause):
            tightrope.from_networkx(bad)


def test_networkx_costs_are_not_mixed_up():
    graph, table = library("networkx").path_graph(3), np.zeros((2, 2))
    unary = {0: {"x": 0, "y": 1}, 1: {"y": 1, "x": 0}, 2: {"y": 0, "x": 5}}

    def refill(first, second):
        table[:] = (1 + 8 * first) * (1 - np.eye(2))
        return table

    problem = tightrope.from_networkx(graph, unary=unary, pairwise=refill)
    assert problem.energy(["x", "y", "y"], by="name") == 2 and problem.energy(["x", "x", "y"], by="name") == 9
    with pytest.raises(ValueError, match="no edge has the attribute 'wieght'"):
        tightrope.from_networkx(graph, pairwise=table, weight="wieght")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["SPIN", "BINARY"])
def test_dimod_finds_the_same_samples(kind, seed):
    dimod, random = library("dimod"), np.random.default_rng(seed)
    names = [3, "3", ("a", 1), frozenset([2]), 0, -5, "x y", 1.5]
    model = dimod.BQM(dict(zip(names, random.normal(size=8))),
                      {pair: random.normal() for pair in itertools.combinations(names, 2) if random.random() < 0.6},
                      random.normal(), kind)
    exact, result = dimod.ExactSolver().sample(model), tightrope.from_dimod(model).solve()
    assert result.energy == pytest.approx(exact.first.energy) == model.energy(result.assignment)
    samples = tightrope.Sampler().sample(model, num_reads=5)
    assert samples.record.energy == pytest.approx(np.sort(exact.record.energy)[:5]) and samples.record.proved.all()
    assert samples.info["status"] == "optimal" and samples.vartype.name == kind


@pytest.mark.parametrize("seed", SEEDS)
def test_dimod_finds_the_same_cases(seed):
    dimod, random = library("dimod"), np.random.default_rng(seed)
    model = dimod.DiscreteQuadraticModel()
    for name in "dcba":
        model.set_linear(model.add_variable(cases := int(random.integers(1, 5)), name), random.normal(size=cases))
    for first, second in "ab", "cb", "ad", "dc":
        model.set_quadratic(first, second, random.normal(size=(model.num_cases(first), model.num_cases(second))))
    model.offset = 2
    result = tightrope.from_dimod(model).solve()
    assert result.energy == pytest.approx(dimod.ExactDQMSolver().sample_dqm(model).first.energy)
    assert result.energy == pytest.approx(model.energy(result.assignment))


def test_dimod_cases_keep_their_labels():
    model = library("dimod").CaseLabelDQM()
    for name in "uv":
        model.add_variable(["red", "blue"], name, shared_labels=True)
    model.set_quadratic_case("v", "red", "u", "blue", -1)
    assert tightrope.from_dimod(model).solve().assignment == {"u": "blue", "v": "red"}


@pytest.mark.parametrize("seed", SEEDS)
def test_dimod_obeys_the_same_constraints(seed):
    dimod, random = library("dimod"), np.random.default_rng(seed)
    unknowns = [dimod.Binary("b"), dimod.Spin("s"), dimod.Integer("i", lower_bound=-2, upper_bound=2),
                dimod.Integer("j", upper_bound=3), dimod.Binary("c")]
    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(1 + sum(random.normal() * own for own in unknowns) + sum(
        random.normal() * first * second for first, second in itertools.combinations_with_replacement(unknowns, 2)))
    for sense in "<=", ">=", "==":
        model.add_constraint(sum(int(random.integers(-2, 3)) * own for own in unknowns) + 1, sense, 1)
    feasible = dimod.ExactCQMSolver().sample_cqm(model).filter(lambda row: row.is_feasible)
    samples = tightrope.Sampler().sample_cqm(model)
    assert samples.record.energy == pytest.approx(np.sort(feasible.record.energy)[:1])
    assert samples.record.is_feasible.all()


def test_dimod_limits_survive_an_offset():
    dimod = library("dimod")
    (x, y), model = dimod.Binaries("xy"), dimod.ConstrainedQuadraticModel()
    model.set_objective(-x - y)
    model.add_constraint(0.1 * x + 0.2 * y + 1000, "<=", 1000.3)
    assert tightrope.from_dimod(model).solve().energy == -2


def test_dimod_models_that_are_not_discrete_are_refused():
    dimod = library("dimod")
    soft, quadratic = dimod.ConstrainedQuadraticModel(), dimod.ConstrainedQuadraticModel()
    soft.add_constraint(dimod.Binary("x") <= 0, weight=2)
    quadratic.add_constraint(dimod.Binary("x") * dimod.Binary("y") <= 0)
    for model, cause in ((dimod.Real("r", upper_bound=1), "real"), (dimod.Integer("i"), "bounds"), (soft, "soft"),
                         (quadratic, "quadratic"), ({}, "expected"),
                         (dimod.BQM({"x": np.nan}, {}, 0, "SPIN"), "weight")):
        with pytest.raises(ValueError, match=cause):
            tightrope.from_dimod(model)


def test_dimod_accepts_the_samplers_interface():
    library("dimod.testing").assert_sampler_api(tightrope.Sampler())


if importlib.util.find_spec("dimod"):
    from dimod.testing import load_sampler_bqm_tests

    @load_sampler_bqm_tests(tightrope.Sampler)
    class TestDimodsOwnConformanceTests(unittest.TestCase):
        pass


@pytest.mark.parametrize("seed", SEEDS)
def test_pgmpy_finds_the_same_explanation(seed):
    models, inference = library("pgmpy.models"), library("pgmpy.inference")
    discrete, random = library("pgmpy.factors.discrete"), np.random.default_rng(seed)
    states = {"a": [True, False], "b": [2, 0, 1], "c": ["lo", "hi"], "d": [(0, 1), (1, 0), (1, 1)], "e": [0, 1]}
    parents = {"a": [], "b": ["a"], "c": ["b", "a"], "d": ["b"], "e": ["d", "a", "c"]}
    kind = getattr(models, "DiscreteBayesianNetwork", None) or models.BayesianNetwork
    network = kind([(parent, child) for child in parents for parent in parents[child]])
    for child, own in parents.items():
        counts = [len(states[parent]) for parent in own]
        rows = random.dirichlet(np.ones(len(states[child])), int(np.prod(counts)))
        network.add_cpds(discrete.TabularCPD(child, len(states[child]), rows.T, own, counts,
                                             {name: states[name] for name in [child, *own]}))
    evidence = {"e": seed % 2} if seed % 3 else {"b": 2}
    result = tightrope.from_pgmpy(network).solve(fix=evidence, by="name")
    theirs = inference.VariableElimination(network).map_query(list(states.keys() - evidence.keys()), evidence,
                                                              show_progress=False)
    assert result.assignment == {**theirs, **evidence}
    assert np.exp(-result.energy) == pytest.approx(network.get_state_probability(result.assignment))


@pytest.mark.parametrize("seed", SEEDS)
def test_pgmpy_finds_the_same_mode_of_a_markov_network(seed):
    models, inference = library("pgmpy.models"), library("pgmpy.inference")
    discrete, random = library("pgmpy.factors.discrete"), np.random.default_rng(seed)
    edges, states = ["ab", "cb", "cd", "ad", "ac"], {"a": "xy", "b": "xyz", "c": "uv", "d": "uvw"}
    network = (getattr(models, "DiscreteMarkovNetwork", None) or models.MarkovNetwork)(list(map(tuple, edges)))
    for edge in edges:
        shape = [len(states[name]) for name in edge]
        network.add_factors(discrete.DiscreteFactor(list(edge), shape, random.random(shape),
                                                    {name: list(states[name]) for name in edge}))
    theirs = inference.VariableElimination(network).map_query(list(states), show_progress=False)
    assert tightrope.from_pgmpy(network).solve().assignment == theirs
    network.factors[0].state_names["b"].reverse()
    network.factors[0].values = network.factors[0].values[:, ::-1]
    assert tightrope.from_pgmpy(network).solve().assignment == theirs


@pytest.mark.parametrize("seed", SEEDS)
def test_pyagrum_finds_the_same_explanation(seed):
    gum = library("pyagrum")
    gum.initRandom(seed + 1)
    network = gum.fastBN("a{no|yes}->b[3]->c[2,5]->e;a->c;b->d{x|y|z}->e;a->e;e->f[4];c->f")
    evidence = {"d": "y"} if seed % 2 else {"f": "2", "c": "3"}
    engine = gum.LazyPropagation(network)
    engine.setEvidence(evidence)
    theirs = engine.mpe()
    result = tightrope.from_pyagrum(network).solve(fix=evidence)
    assert result.assignment == theirs.todict(withLabels=True)
    assert np.exp(-result.energy) == pytest.approx(network.jointProbability(theirs))


@pytest.mark.parametrize("seed", SEEDS)
def test_pyagrum_finds_the_same_mode_of_a_random_field(seed):
    gum = library("pyagrum")
    gum.initRandom(seed + 1)
    field = gum.fastMRF("a[3]--b--c[4];c--d{x|y|z};d--a;d--e")
    joint = gum.Tensor()
    for scope in field.factors():
        joint = joint * field.factor(scope)
    result = tightrope.from_pyagrum(field).solve()
    assert np.exp(-result.energy) == pytest.approx(joint.max()) == joint[result.assignment]
