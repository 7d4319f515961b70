"""What a result remembers of its problem and its run, without keeping the problem alive."""

from __future__ import annotations

import weakref
import zlib
from dataclasses import replace
from typing import Any

from . import _core
from ._asking import Assumptions
from ._holder import PICKLE_VERSION, Holder, check_version
from ._types import Integers


class Origin:
    def __init__(self, problem: Holder, assumptions: Assumptions) -> None:
        counts = problem._core.label_counts()
        self.naming, self.assumptions = problem._names.naming, assumptions
        self.lineage, self.revision = problem._lineage, problem._revision
        self.variables, self.label_checksum = len(counts), zlib.crc32(counts.data)
        self.graph = problem._core.graph_fingerprint()
        self.problem: weakref.ref[Holder] | None = weakref.ref(problem)
        self.messages = _core.Messages()
        self.run_file = ""

    def with_weights(self, weights: dict[str, float]) -> Origin:
        other = object.__new__(Origin)
        vars(other).update(vars(self), assumptions=replace(self.assumptions, weights=list(weights.items())))
        return other

    def named_labeling(self, labeling: Integers | None) -> dict[str, str] | None:
        return self.naming.texts_of(labeling)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "version": PICKLE_VERSION, "problem": None, "naming": self.naming.picklable(),
                "messages": self.messages.state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(state)
        vars(self).update({name: value for name, value in state.items() if name != "version"},
                          messages=_core.Messages())
        self.messages.restore(state["messages"])

    def __deepcopy__(self, memo: object) -> Origin:
        return self

    def check_fits(self, other: Origin, what: str) -> None:
        """A problem may have been changed since, or built again with other costs."""
        if self.variables != other.variables:
            cause = f"it has {self.variables} variables, and this problem {other.variables}"
        elif self.label_checksum != other.label_checksum:
            cause = "its variables have other numbers of labels"
        elif self.lineage != other.lineage and self.graph != other.graph:
            cause = "its factors join other variables"
        else:
            return
        raise ValueError(f"{what} is of another problem: {cause}")

    def find_problem(self, given: Holder | None, purpose: str) -> Holder:
        problem = given or (self.problem and self.problem())
        if not isinstance(problem, Holder):
            raise ValueError(f"{purpose} needs the problem, which a result does not keep; pass it as problem=")
        self.check_fits(Origin(problem, self.assumptions), "the result")
        return problem

    def find_unchanged_problem(self, given: Holder | None, purpose: str) -> Holder:
        problem = self.find_problem(given, purpose)
        if problem._revision != self.revision:
            raise ValueError(f"{purpose} needs the problem as it was solved; this one was changed or made anew since")
        return problem
