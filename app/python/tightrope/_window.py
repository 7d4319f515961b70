"""Opens the window on a problem or a run."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from . import _core
from ._asking import GivenTruth, Wishes, option_texts
from ._holder import Holder
from ._origin import Origin
from ._running import run


def _find_window() -> str:
    in_build_folder = Path(_core.__file__).resolve().parents[2] / "bin"
    program = shutil.which("tightrope-gui") or shutil.which("tightrope-gui", path=in_build_folder)
    if not program:
        raise RuntimeError("the window is not installed: there is no tightrope-gui in PATH")
    return program


def _open(program: str, arguments: list[str], options: list[tuple[str, str]]) -> None:
    ended = subprocess.run([program, *arguments, *(f"--{name}={value}" for name, value in options)],
                           stderr=subprocess.PIPE, text=True, errors="replace")
    # The code 3 is that of a run which was stopped.
    if ended.returncode not in (0, 3):
        raise RuntimeError("the window has failed: " + ended.stderr.strip())


def show_problem(problem: Holder, solve: bool, options: Mapping[str, object]) -> None:
    program, source = _find_window(), problem._current_source()
    with tempfile.TemporaryDirectory() as folder:
        path = source.path if source else os.path.join(folder, "problem.tight")
        if not source:
            with problem._reading():
                problem._core.write(path, -1)
        _open(program, [path] + ["--solve"] * solve, (source.reading if source else []) + option_texts(options))


def show_run(origin: Origin, given: Holder | None, options: Mapping[str, object]) -> None:
    program = _find_window()
    if os.path.isfile(origin.run_file):
        return _open(program, [origin.run_file], option_texts(options))
    problem = origin.find_unchanged_problem(given, "showing a run that was not saved with save_run")
    with tempfile.TemporaryDirectory() as folder:
        wishes = Wishes(outputs=("", os.path.join(folder, "run.h5"), ""))
        if source := problem._current_source():
            wishes.source, wishes.reading = source.path, source.reading
        with problem._reading():
            run(lambda control: problem._core.ask(origin.assumptions, GivenTruth(), wishes, control), None)
        _open(program, [wishes.outputs[1]], option_texts(options))
