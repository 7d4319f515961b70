"""Problems on NetworkX's graphs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._arrays import as_floats
from ._types import Name
from .problem import Problem


def from_networkx(graph: Any, labels: int | Iterable[Name] | None = None, *, unary: Any = "costs",
                  pairwise: Any = "costs", weight: str | None = "weight") -> Problem:
    """A variable for each node, named after it, and a table for each edge. `result.assignment` has the nodes' labels.

    labels: their number, or the labels, for all nodes. By default, a node has as many as its costs show.
    unary: the name of a node's attribute that holds a cost for each label; a mapping from nodes to those costs; a
        function of the node; or the costs for all. A node's costs may be a mapping from its labels, or be missing.
        Mappings with the same labels all get the order of the first.
    pairwise: the name of an edge's attribute that holds a table; a function of its two nodes; or the table for all.
        Its rows are the labels of the edge's first node, so only a directed graph may have one that is not symmetric,
        unless it comes from a function.
    weight: the attribute that multiplies an edge's table, where the edge has it.
    """
    if not hasattr(graph, "is_directed"):
        raise ValueError(f"expected a graph of NetworkX's, not {type(graph).__name__}")
    if isinstance(unary, Mapping) and not all(node in graph for node in unary):
        raise ValueError(f"unary has costs for {next(node for node in unary if node not in graph)!r}, which is no node")
    if isinstance(unary, str) and unary != "costs" and not any(unary in data for _, data in graph.nodes(data=True)):
        raise ValueError(f"no node has the attribute {unary!r}")
    if weight not in ("weight", None) and graph.edges and not any(weight in own for *_, own in graph.edges(data=True)):
        raise ValueError(f"no edge has the attribute {weight!r}")
    shared = list(labels) if isinstance(labels, Iterable) and not isinstance(labels, str) else labels
    edges = [(first, second, _table(graph, pairwise, first, second, data), data.get(weight, 1))
             for first, second, data in graph.edges(data=True)]
    counts = {node: count for first, second, table, _ in edges for node, count in zip((first, second), table.shape)}

    problem, variables = Problem(), {}
    orders: dict[frozenset[Name], list[Name]] = {}
    for node, data in graph.nodes(data=True):
        costs, own = _given(unary, data, node), shared
        if own is None and isinstance(costs, Mapping):
            own = orders.setdefault(frozenset(costs), list(costs))
        try:
            variables[node] = _add_node(problem, node, costs, own, counts.get(node))
        except ValueError as error:
            raise ValueError(f"node {node!r}: {error}") from None
    # Edges with the very same table share it.
    groups: dict[tuple[int, bool], list[Any]] = {}
    for first, second, table, factor in edges:
        scope = [variables[first], variables[second]]
        if table.shape != (need := tuple(map(problem._core.label_count, scope))):
            raise ValueError(f"edge {(first, second)!r} has costs of the shape {table.shape}, but needs {need}")
        groups.setdefault((id(table), first == second), []).append((scope, table, factor))
    for (_, is_loop), group in groups.items():
        scopes, table = np.array([scope for scope, _, _ in group]), group[0][1]
        problem.add_tables(scopes[:, :1] if is_loop else scopes, table.diagonal() if is_loop else table,
                           [factor for _, _, factor in group], by="position", term="pairwise")
    return problem


def _given(source: Any, data: Mapping[str, Any], *nodes: Name) -> Any:
    if isinstance(source, str):
        return data.get(source)
    return source.get(nodes[0]) if isinstance(source, Mapping) else source(*nodes) if callable(source) else source


def _table(graph: Any, source: Any, first: Name, second: Name, data: Mapping[str, Any]) -> Any:
    edge = f"edge {(first, second)!r}"
    given = None if isinstance(source, Mapping) else _given(source, data, first, second)
    if given is None:
        raise ValueError(f"{edge} has no costs; pass pairwise=, or give it that attribute")
    # A function may fill one array again and again.
    table = as_floats(np.array(given) if callable(source) else given, f"the costs of {edge}")
    if table.ndim != 2:
        raise ValueError(f"{edge} needs a table of costs, not the shape {table.shape}")
    if not (graph.is_directed() or callable(source) or np.array_equal(table, table.T, equal_nan=True)):
        raise ValueError(f"the costs of {edge} are not symmetric, but an undirected graph forgets which node came "
                         "first; use a DiGraph, or a function of the two nodes")
    return table


def _add_node(problem: Problem, node: Name, costs: Any, labels: Any, count: int | None) -> int:
    if isinstance(costs, Mapping):
        wanted = list(labels if isinstance(labels, list) else range(labels))
        if set(costs) != set(wanted):
            raise ValueError(f"its costs are for the labels {list(costs)}, but it has {wanted}")
        costs = [costs[label] for label in wanted]
    if labels is None:
        labels = count if costs is None else np.size(costs)
    if labels is None:
        raise ValueError("nothing shows how many labels it has; pass labels=")
    variable = problem.add_variable(labels, node)
    if costs is not None:
        problem.add_table([variable], costs, by="position")
    return variable
