"""Runs the solver in a thread of its own, so that the calling one can hear Ctrl-C and report progress."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from . import _core
from ._progress_bar import ProgressBar
from ._types import Progress

Outcome = TypeVar("Outcome")
POLL_SECONDS = 0.05


def run(work: Callable[[_core.Control], Outcome], progress: Progress, counts_points: bool = False) -> Outcome:
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise ValueError("progress must be a function of the lower bound and the energy, or True or False")
    bar = ProgressBar(False if callable(progress) else progress, counts_points)
    hear = progress if callable(progress) else bar.hear
    control = _core.Control()
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(work, control)
            while True:
                has_ended = not wait([future], POLL_SECONDS).not_done
                if news := control.take_news():
                    hear(*news)
                if has_ended:
                    return future.result()
                bar.draw()
        except KeyboardInterrupt as interrupt:
            control.stop()
            setattr(interrupt, "result", future.result())
            raise
        finally:
            control.stop()
            bar.finish()
