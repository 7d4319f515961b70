"""Short summaries for notebooks. Every text passes through `_table`, which escapes it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .problem import Problem
    from .results import Explanation, Result, Sweep, Truth

MAX_ROWS = 12


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}" if not math.isnan(value) else "unknown"
    return escape(str(value))


def _table(head: Sequence[object], rows: Iterable[Sequence[object]], count: int | None = None) -> str:
    """`count` is the number of rows, where only the first are given."""
    listed = list(rows)
    more = (len(listed) if count is None else count) - MAX_ROWS
    shown = listed[:MAX_ROWS] + [[f"and {more} more"]] * (more > 0)
    # Without the last class, Jupyter would take the text between two dollar signs for a formula.
    return "" if not shown else '<table class="tex2jax_ignore mathjax_ignore" style="margin: 0 2em 1em 0">' + "".join(
        "<tr>" + "".join(f'<{tag} style="text-align: left">{_cell(value)}</{tag}>' for value in row) + "</tr>"
        for tag, row in [("th", head)] + [("td", row) for row in shown]) + "</table>"


def _page(*tables: str) -> str:
    return f'<div style="display: flex; flex-wrap: wrap; align-items: flex-start">{"".join(tables)}</div>'


def _truth_rows(truth: Truth | None) -> list[tuple[str, object]]:
    return [("truth", f"{truth.agree} of {truth.known} agree"), ("", truth.reason)] if truth else []


def of_problem(problem: Problem) -> str:
    counts = problem.label_counts
    labels = " to ".join(map(str, sorted({counts.min(), counts.max()}))) if len(counts) > 0 else "none"
    kinds = Counter(constraint.kind for constraint in problem.constraints)
    return _page(_table(["Problem", ""], [("variables", len(counts)), ("labels", labels),
                                          ("factors", len(problem.factors))]),
                 _table(["Term", "Factors"], problem.terms.items()), _table(["Constraint", "Count"], kinds.items()))


def of_result(result: Result) -> str:
    facts = [("energy", result.energy), ("objective", result.objective), ("lower bound", result.lower_bound),
             ("LP bound", result.lp_bound), ("variables in B", len(result.hard_nodes)), ("conflict", result.conflict),
             *_truth_rows(result.truth)]
    labels = ""
    if result.labeling is not None and result._origin:
        first = result._origin.naming.values_of(result.labeling[:MAX_ROWS])
        labels = _table(["Variable", "Label"], first.items(), len(result.labeling))
    return _page(_table(["Result", result.status], [row for row in facts if row[1] is not None]),
                 _table(["Term", "Energy"], result.terms.items()), labels,
                 _table(["Warning"], [[text] for text in result.warnings]))


def of_explanation(explanation: Explanation) -> str:
    facts = [("", explanation.reason), ("energy", explanation.energy), ("LP bound", explanation.lp_bound),
             ("regions in doubt", len(explanation.regions)), ("frustrated cycles", len(explanation.cycles)),
             *_truth_rows(explanation.truth)]
    return _page(_table(["The LP is", explanation.verdict], facts),
                 _table(["Term", "Energy", "In the LP", "Gap"],
                        [(name, own.energy, own.lp_energy, own.gap) for name, own in explanation.terms.items()]),
                 _table(["Relaxation", "Bound"], [(rung.relaxation, rung.bound) for rung in explanation.ladder]),
                 _table(["Warning"], [[text] for text in explanation.warnings]))


def of_sweep(points: Sweep) -> str:
    has_truth = any(point.accuracy is not None for point in points)
    head = [*(points[0].weights if points else ()), "Status", "Energy", "LP"] + ["Accuracy"] * has_truth
    return _page(_table(head, [[*point.weights.values(), point.result.status, point.result.energy, point.tightness]
                               + [f"{point.accuracy or 0:.1%}"] * has_truth for point in points]))
