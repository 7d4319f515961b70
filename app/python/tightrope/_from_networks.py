"""Problems from the Bayesian and Markov networks of pgmpy and pyAgrum. An energy is -ln of the factors' product."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._arrays import as_floats
from .problem import Problem


def from_pgmpy(model: Any) -> Problem:
    """From a discrete Bayesian network, Markov network, factor graph or junction tree, with its names and states.

    Solve with `fix=evidence, by="name"` for the most probable explanation, which is then `result.assignment`.
    """
    if hasattr(model, "get_cpds"):
        factors = model.get_cpds()
        for node in set(model.nodes) - {factor.variable for factor in factors}:
            raise ValueError(f"node {node!r} has no table of probabilities")
    elif hasattr(model, "get_factors"):
        factors = model.get_factors()
    else:
        raise ValueError(f"expected a network of pgmpy's, not {type(model).__name__}")
    states: dict[Any, list[Any]] = {}
    for factor in factors:
        if not hasattr(factor, "state_names"):
            raise ValueError(f"only discrete tables can be converted, not a {type(factor).__name__}")
        for name in factor.variables:
            own = list(factor.state_names[name])
            if set(states.setdefault(name, own)) != set(own):
                raise ValueError(f"{name!r} has the states {states[name]} in one table, and {own} in another")
    problem = Problem()
    variables = {name: problem.add_variable(states[name], name)
                 for name in dict.fromkeys([node for node in model.nodes if node in states] + list(states))}
    for factor in factors:
        # Each table may list the states in an order of its own.
        orders = [[list(factor.state_names[name]).index(state) for state in states[name]] for name in factor.variables]
        _add_weights(problem, [variables[name] for name in factor.variables],
                     np.asarray(factor.values)[np.ix_(*orders)])
    return problem


def from_pyagrum(network: Any) -> Problem:
    """From a BayesNet or a MarkovRandomField, with its names and labels."""
    if not (hasattr(network, "cpt") or hasattr(network, "factors")) or hasattr(network, "utility"):
        raise ValueError(f"expected a BayesNet or a MarkovRandomField of pyAgrum's, not {type(network).__name__}")
    problem, nodes = Problem(), sorted(network.nodes())
    variables = {own.name(): problem.add_variable(own.labels(), own.name()) for own in map(network.variable, nodes)}
    for table in map(network.cpt, nodes) if hasattr(network, "cpt") else map(network.factor, network.factors()):
        # The array's axes are the table's variables from the last to the first.
        scope = [variables[table.variable(axis).name()] for axis in reversed(range(table.nbrDim()))]
        _add_weights(problem, scope, table.toarray())
    return problem


def _add_weights(problem: Problem, scope: list[int], weights: Any) -> None:
    array = as_floats(weights, "the weights")
    if not (np.isfinite(array) & (array >= 0)).all():
        names = [problem.variable_names[variable] for variable in scope]
        raise ValueError(f"the table on {names} has a weight that is negative, infinite or NaN")
    with np.errstate(divide="ignore"):
        problem.add_table(scope, 0 - np.log(array), by="position")
