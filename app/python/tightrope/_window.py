"""Opens the window on a problem."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from . import _core

# CFN keeps names, but is slow to write for larger models.
MAX_NAMED_VARIABLES = 20_000


def find_window() -> str:
    in_build_folder = Path(__file__).resolve().parents[2] / "bin"
    program = shutil.which("tightrope-gui") or shutil.which("tightrope-gui", path=in_build_folder)
    if not program:
        raise RuntimeError("the window is not installed: there is no tightrope-gui in PATH")
    return program


def write_for_window(problem: _core.Problem, folder: Path) -> Path:
    if problem.variable_count() <= MAX_NAMED_VARIABLES:
        try:
            problem.write(folder / "problem.cfn", -1)
            return folder / "problem.cfn"
        except ValueError:
            pass  # Its costs fit no fixed point.
    problem.write(folder / "problem.h5", -1)
    return folder / "problem.h5"


def show(problem: _core.Problem, source: list[str], flags: list[str]) -> None:
    """`source` is the file of an unchanged problem, with the flags that read it."""
    program = find_window()
    with tempfile.TemporaryDirectory() as folder:
        model = source or [os.fspath(write_for_window(problem, Path(folder)))]
        ended = subprocess.run([program, *model, *flags], stderr=subprocess.PIPE, text=True, errors="replace")
    # The code 3 is that of a run which was stopped.
    if ended.returncode not in (0, 3):
        raise RuntimeError("the window has failed: " + ended.stderr.strip())
