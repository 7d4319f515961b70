"""Finds the provably best labeling of a discrete graphical model.

Build a `Problem` from arrays, or `read` one, and call its `solve`. Energies are always minimised, and an infinite cost
forbids its entry. Bad input raises ValueError.
"""

from . import _core
from .problem import Problem, read
from .results import Cycle, Explanation, Overuse, Region, Result, Rung, Solution, SweepPoint, TermGap, Truth

__version__ = _core.version
__all__ = ["Cycle", "Explanation", "Overuse", "Problem", "Region", "Result", "Rung", "Solution", "SweepPoint",
           "TermGap", "Truth", "read"]
