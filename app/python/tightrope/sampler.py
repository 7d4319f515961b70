"""Tightrope as a sampler of dimod's."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._from_dimod import from_dimod
from ._optional import needed

dimod: Any = needed("dimod", "the sampler")
OPTIONS = ("time_limit", "memory_limit", "gap", "relative_gap", "threads", "method", "without", "progress")


class Sampler(dimod.Sampler):  # type: ignore[misc]
    """Gives the best sample, or with `num_reads` that many best different ones.

    It takes `time_limit` and other options of `Problem.solve`. The sample set's `info` has the run's `status` and
    `lower_bound`, and its field `proved` says whether a sample's place is certain.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("num_reads", *OPTIONS)}

    @property
    def properties(self) -> dict[str, object]:
        return {}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        samples, extras = self._solve(bqm, parameters)
        return dimod.SampleSet.from_samples_bqm(samples, bqm, **extras)

    def sample_cqm(self, cqm: Any, **parameters: Any) -> Any:
        samples, extras = self._solve(cqm, parameters)
        return dimod.SampleSet.from_samples_cqm(samples, cqm, **extras)

    def _solve(self, model: Any, parameters: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
        options = self.remove_unknown_kwargs(**parameters)
        reads, problem = options.pop("num_reads", 1), from_dimod(model)
        result = problem.solve(best=None if reads == 1 else reads, keep_messages=False, **options)
        found = [(own.labeling, own.proved) for own in result.solutions]
        if not found and result.labeling is not None:
            found = [(result.labeling, result.status == "optimal")]
        values = [problem.labels(variable, by="position") for variable in range(problem.variable_count)]
        rows = np.array([[own[label] for own, label in zip(values, labeling)] for labeling, _ in found], int)
        return (rows.reshape(len(found), len(values)), list(model.variables)), {
            "info": {"status": result.status, "lower_bound": result.lower_bound},
            "proved": np.array([proved for _, proved in found], bool)}
