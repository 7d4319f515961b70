"""One line on standard error that shows how far a long run has come."""

from __future__ import annotations

import math
import shutil
import sys
import threading
import time

PATIENCE_SECONDS = 2
SECONDS_PER_DRAWING = 0.25
WIDTH = 16


def _is_watched() -> bool:
    """Runs in other threads would draw over each other, and a log file has no use for a bar."""
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    is_terminal = bool(getattr(sys.stderr, "isatty", bool)())
    return threading.current_thread() is threading.main_thread() and (is_notebook or is_terminal)


class ProgressBar:
    """It fills as the gap between the bounds closes, or with the points of a sweep."""

    def __init__(self, is_wanted: bool | None, counts_points: bool) -> None:
        self._start = time.monotonic()
        self._due = 0 if is_wanted else PATIENCE_SECONDS if is_wanted is None and _is_watched() else math.inf
        self._is_shown = bool(is_wanted)
        self._counts_points = counts_points
        self._first_gap = math.inf
        self._share, self._text, self._drawn = 0.0, "starting", 0

    def hear(self, first: float, second: float) -> None:
        """The lower bound and the energy, or the finished points and all of them."""
        if self._counts_points:
            self._share, self._text = first / max(second, 1), f"{first:.0f} of {second:.0f} points"
            return
        gap = 0 if math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-6) else max(second - first, 0)
        self._first_gap = gap if self._first_gap == math.inf else self._first_gap
        # The gap shrinks by orders of magnitude, and the last of them take longest. Only a proof fills the bar.
        orders = math.log10(self._first_gap / gap) if 0 < gap < self._first_gap < math.inf else 0
        self._share = 1 if gap == 0 else orders / (orders + 2)
        energy = f"energy {second:.9g}, gap {gap:.3g}" if second < math.inf else "no labeling"
        self._text = f"bound {first:.9g}, {energy}"

    def draw(self) -> None:
        if time.monotonic() - self._start >= self._due:
            self._write("")

    def finish(self) -> None:
        if self._is_shown:
            self._write("\n")

    def _write(self, end: str) -> None:
        seconds, filled = time.monotonic() - self._start, int(WIDTH * self._share)
        line = f"[{'#' * filled:.<{WIDTH}}] {seconds:.0f} s, {self._text}"[:shutil.get_terminal_size().columns - 1]
        print(f"\r{line:{self._drawn}}", end=end, file=sys.stderr, flush=True)
        self._due, self._is_shown, self._drawn = seconds + SECONDS_PER_DRAWING, True, len(line)
