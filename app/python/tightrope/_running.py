"""Runs the solver in a thread of its own, so that the calling one can hear Ctrl-C and report progress."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from . import _core

Outcome = TypeVar("Outcome")
Progress = Callable[[float, float], object]
POLL_SECONDS = 0.05


def option_texts(options: Mapping[str, object]) -> list[tuple[str, str]]:
    def text(value: object) -> str:
        if isinstance(value, (list, tuple, set)):
            return ",".join(map(str, value))
        return ("on" if value else "off") if isinstance(value, bool) else str(value)

    return [(name.replace("_", "-"), text(value)) for name, value in options.items() if value is not None]


def run(work: Callable[[_core.Control], Outcome], progress: Progress | None) -> Outcome:
    if not (progress is None or callable(progress)):
        raise ValueError("progress must be a function of the lower bound and the energy")
    control = _core.Control()
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(work, control)
            while True:
                has_ended = not wait([future], POLL_SECONDS).not_done
                if progress and (news := control.take_news()):
                    progress(*news)
                if has_ended:
                    return future.result()
        except KeyboardInterrupt as interrupt:
            control.stop()
            setattr(interrupt, "result", future.result())
            raise
        finally:
            control.stop()
