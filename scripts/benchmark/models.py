"""The models that an expected.tsv lists."""

import contextlib
import csv
import gzip
import lzma
import re
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from solvers import Outcome

TOLERANCE = 1e-4


@dataclass
class Model:
    file: Path
    options: list[str]
    energy: float
    is_solved: bool

    @property
    def family(self) -> str:
        return self.file.parent.name

    @contextlib.contextmanager
    def unpacked(self) -> Iterator[Path]:
        opener = {".xz": lzma.open, ".gz": gzip.open}.get(self.file.suffix)
        with tempfile.TemporaryDirectory() as folder:
            target = Path(folder) / (self.file.stem if opener else self.file.name)
            with (opener or open)(self.file, "rb") as packed, open(target, "wb") as plain:  # type: ignore[operator]
                shutil.copyfileobj(packed, plain)
            yield target

    def is_reached_by(self, outcome: Outcome) -> bool:
        return outcome.energy is not None and outcome.energy <= self.energy + TOLERANCE

    def check(self, outcome: Outcome) -> None:
        """Ends the benchmark at an answer that contradicts the known energy."""
        too_high = outcome.bound is not None and outcome.bound > self.energy + TOLERANCE
        too_low = self.is_solved and outcome.energy is not None and outcome.energy < self.energy - TOLERANCE
        if too_high or too_low:
            raise SystemExit(f"{self.file}: {outcome.energy} with bound {outcome.bound} contradicts {self.energy}")


def read_models(folder: Path, pattern: str) -> list[Model]:
    with open(folder / "expected.tsv", newline="") as table:
        return [Model(folder / row["file"],
                      [str(folder / word) if word.endswith(".evid") else word for word in row["options"].split()],
                      float(row["energy"]), row["basis"].startswith("proved"))
                for row in csv.DictReader(table, delimiter="\t") if re.search(pattern, row["file"])]
