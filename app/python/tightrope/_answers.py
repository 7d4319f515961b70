"""Turns what the core returns into the classes of `results`."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ._origin import Origin
from .results import HISTORY, Cycle, Explanation, Overuse, Region, Result, Rung, Solution, TermGap, Truth


def as_result(fields: dict[str, Any], origin: Origin, wants_margins: bool = False) -> Result:
    if "messages" in fields:
        origin.messages = fields.pop("messages")
        fields["history"] = np.rec.fromarrays(fields["history"].reshape(-1, 4).T, dtype=HISTORY)
    fields.update(solutions=[Solution(*entry) for entry in fields["solutions"]], truth=_truth(fields["truth"]),
                  margins_proved=np.array(fields["margins_proved"], bool))
    if fields["matching"] is not None:
        # Right points are no labels' positions, so they must not pass for the solver's own.
        fields["matching"] = fields["matching"].copy()
    if fields["labeling"] is None or not wants_margins:
        fields.update(margins=None, margins_proved=None, runners_up=None)
    return Result(**fields, _names=partial(origin.named_labeling, fields["labeling"]), _origin=origin)


def as_explanation(fields: dict[str, Any], origin: Origin, most_labels: int) -> Explanation:
    labeling, fractions = fields.pop("point")
    fields.update(regions=[Region(nodes, gap, cause, _gaps(terms)) for nodes, gap, cause, terms in fields["regions"]],
                  cycles=[Cycle(nodes, labels, gain, [own.tolist() for own in sets])
                          for nodes, labels, gain, sets in fields["cycles"]],
                  terms=_gaps(fields["terms"]), overused=[Overuse(**own) for own in fields["overused"]],
                  ladder=[Rung(*rung) for rung in fields["ladder"]], truth=_truth(fields["truth"]))
    has_point = len(labeling) == origin.variables
    return Explanation(**fields, _point=(labeling, dict(fractions), most_labels) if has_point else None, _origin=origin)


def _gaps(terms: dict[str, tuple[float, float, float]]) -> dict[str, TermGap]:
    return {name: TermGap(*numbers) for name, numbers in terms.items()}


def _truth(fields: dict[str, Any] | None) -> Truth | None:
    if fields is None:
        return None
    agree = fields["known"] - len(fields["wrong"])
    return Truth(**fields, agree=agree, accuracy=agree / fields["known"])
