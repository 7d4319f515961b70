"""The types that the package's files share. They are evaluated, so they are spelt as Python 3.8 knows them."""

import os
from typing import Any, Callable, Hashable, Literal, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.intc]
Floats = NDArray[np.float64]
Name = Hashable
"""A variable or a label, by number or by name."""
By = Optional[Literal["name", "position"]]
"""What whole numbers stand for. None means positions, with a warning wherever names would give another result."""
FilePath = Union[str, "os.PathLike[str]"]
Fixings = Union[Mapping[Any, Any], Sequence[str], str]
Progress = Union[Callable[[float, float], object], bool, None]
