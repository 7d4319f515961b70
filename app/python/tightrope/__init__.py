"""Finds the provably best labeling of a discrete graphical model.

Build a `Problem` from arrays, `read` one, or convert one, and call its `solve`. Energies are always minimised, and an
infinite cost forbids its entry. Bad input raises ValueError.
"""

try:
    from . import _core
except ImportError as error:
    raise ImportError(f"Tightrope's compiled part cannot be loaded: {error}. It needs the libraries of the system "
                      "that built it. Run `scripts/setup core` from its sources, or build it here with "
                      "`pip install .`") from None

from ._from_dimod import from_dimod
from ._from_networks import from_pgmpy, from_pyagrum
from ._from_networkx import from_networkx
from ._matching import matching
from .factors import Constraint, Factor, Factors
from .problem import Problem, read
from .reparametrized import Reparametrized
from .results import Cycle, Explanation, Overuse, Region, Result, Rung, Solution, Sweep, SweepPoint, TermGap, Truth

__version__ = _core.version
__all__ = ["Constraint", "Cycle", "Explanation", "Factor", "Factors", "Overuse", "Problem", "Region", "Reparametrized",
           "Result", "Rung", "Solution", "Sweep", "SweepPoint", "TermGap", "Truth", "from_dimod", "from_networkx",
           "from_pgmpy", "from_pyagrum", "matching", "read"]


def __getattr__(name: str) -> object:
    """The sampler derives from a class of dimod's, which is optional."""
    if name != "Sampler":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .sampler import Sampler
    return Sampler
