"""Turns what the core returns into the classes of `results`."""

import math
from collections.abc import Callable

import numpy as np

from . import _core
from .results import Cycle, Explanation, Integers, Overuse, Region, Result, Rung, Solution, TermGap, Truth


def as_result(answer: _core.ExperimentAnswer, name: Callable[[Integers], dict[str, str]],
              wants_margins: bool = False) -> Result:
    solution = answer.solution
    is_found = solution.energy < math.inf
    has_margins = is_found and wants_margins
    matching = np.asarray(answer.matching)
    return Result(
        status=solution.status, energy=solution.energy, lower_bound=solution.lower_bound, lp_bound=answer.lp_bound,
        labeling=np.asarray(solution.labeling) if is_found else None, hard_nodes=np.asarray(solution.hard_nodes),
        objective=answer.objective or None, conflict=answer.conflict or None,
        matching=matching if len(matching) > 0 else None,
        solutions=[Solution(entry.energy, np.asarray(entry.labeling), entry.proved) for entry in answer.listed],
        solutions_complete=answer.list_complete, margins=np.asarray(answer.margins) if has_margins else None,
        margins_proved=np.array(answer.margins_proved, bool) if has_margins else None,
        runners_up=np.asarray(answer.runners_up) if has_margins else None, warnings=solution.warnings,
        _names=lambda: name(np.asarray(solution.labeling)) if is_found else None,
        terms=answer.terms, truth=_truth(answer.truth))


def as_explanation(diagnosis: _core.ExperimentDiagnosis) -> Explanation:
    return Explanation(
        verdict=diagnosis.verdict, reason=diagnosis.reason, status=diagnosis.solution.status,
        energy=diagnosis.solution.energy, lp_bound=diagnosis.lp_bound, tightened_bound=diagnosis.tightened_bound,
        regions=[Region(np.asarray(region.nodes), region.gap, region.cause, _gaps(terms))
                 for region, terms in zip(diagnosis.regions, diagnosis.region_terms)],
        cycles=[Cycle(np.asarray(cycle.nodes), np.asarray(cycle.labels), cycle.gain, sets)
                for cycle, sets in zip(diagnosis.cycles, diagnosis.cycle_label_sets)],
        warnings=diagnosis.solution.warnings, terms=_gaps(diagnosis.terms), lp_upper_bound=diagnosis.lp_upper_bound,
        lp_has_other_optima=diagnosis.has_other_optima,
        overused=[Overuse(own.name, own.use, np.asarray(own.nodes), np.asarray(own.labels), np.asarray(own.weights),
                          own.text, own.limit, own.gain) for own in diagnosis.overused],
        ladder=[Rung(rung.relaxation, rung.bound, rung.seconds) for rung in diagnosis.ladder],
        truth=_truth(diagnosis.truth))


def _gaps(terms: list[_core.TermSplit]) -> dict[str, TermGap]:
    return {term.name: TermGap(term.energy, term.lp_energy, term.gap) for term in terms}


def _truth(truth: _core.TruthVerdict | None) -> Truth | None:
    if truth is None:
        return None
    wrong = np.asarray(truth.wrong)
    agree = truth.known - len(wrong)
    return Truth(verdict=truth.verdict, reason=truth.reason, known=truth.known, agree=agree,
                 accuracy=agree / truth.known, wrong=wrong, energy=truth.energy, terms=truth.terms,
                 term=truth.term or None, obstacles=[text.decode(errors="replace") for text in truth.obstacles])
