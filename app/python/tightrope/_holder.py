"""What every part of a problem shares: the core's model, who may touch it, and copies of it."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _core
from ._arrays import as_term
from ._names import Names
from ._naming import Naming

PICKLE_VERSION = 1
Copied = TypeVar("Copied", bound="Holder")


def check_version(state: dict[str, Any]) -> None:
    if state.get("version", 0) > PICKLE_VERSION:
        raise ValueError(f"this release reads pickles up to version {PICKLE_VERSION}; this one is from a later release")


def _stamp_of(path: str) -> tuple[int, int] | None:
    return (os.path.getsize(path), os.stat(path).st_mtime_ns) if os.path.isfile(path) else None


@dataclass(frozen=True)
class Source:
    """A model's file, the options that read it, and its size and time then."""

    path: str
    reading: list[tuple[str, str]]
    stamp: tuple[int, int] | None

    @classmethod
    def of(cls, path: str, reading: dict[str, str]) -> Source:
        return cls(os.path.abspath(path), [(name, value) for name, value in reading.items() if value], _stamp_of(path))

    def is_unchanged(self) -> bool:
        return self.stamp is not None and self.stamp == _stamp_of(self.path)


class Holder:
    def __init__(self) -> None:
        self._hold(_core.Problem())

    def __copy__(self: Copied) -> Copied:
        copy = object.__new__(type(self))
        with self._reading():
            copy._hold(self._core.copy(), self._names.naming.copy())
            vars(copy).update(self._plain_state())
        return copy

    def __deepcopy__(self: Copied, memo: object) -> Copied:
        return self.__copy__()

    def copy(self: Copied) -> Copied:
        """An independent problem. It shares the tables until either is changed, so it is cheap."""
        return self.__copy__()

    def __getstate__(self) -> dict[str, Any]:
        with self._reading():
            return {"version": PICKLE_VERSION, "snapshot": self._core.snapshot(), "plain": self._plain_state(),
                    "variables": self._names.naming.variable_values, "labels": self._names.naming.label_values}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(state)
        core = _core.Problem()
        core.restore(state["snapshot"])
        self._hold(core, Naming(variable_values=state["variables"], label_values=state["labels"]))
        vars(self).update(state["plain"])

    def _hold(self, core: _core.Problem, naming: Naming | None = None, source: Source | None = None) -> None:
        self._core, self._names, self._source = core, Names(core, naming), source
        self._first_file = source.path if source else ""
        self._lock, self._readers = threading.Lock(), 0
        # Copies keep these two, by which a result knows its problem, and whether that has changed since.
        self._lineage, self._revision = os.urandom(8), os.urandom(8)
        # Factors and constraints get other numbers with each removal.
        self._removals = 0

    def _plain_state(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items()
                if name not in ("_core", "_names", "_lock", "_readers")}

    def _current_source(self) -> Source | None:
        """The file that still holds just this problem, if there is one."""
        return self._source if self._source and self._source.is_unchanged() else None

    @contextmanager
    def _reading(self) -> Iterator[None]:
        with self._lock:
            self._readers += 1
        try:
            yield
        finally:
            with self._lock:
                self._readers -= 1

    @contextmanager
    def _changing(self, term: str | None = None, unary_term: str | None = None) -> Iterator[None]:
        with self._lock:
            if self._readers > 0:
                raise RuntimeError("the problem cannot be changed while it is being solved or written")
            self._core.set_term(as_term(term), as_term(unary_term))
            yield
            self._source, self._revision = None, os.urandom(8)
