"""Fails if folders include each other in a circle, or if the core includes Qt."""

import graphlib
import re
from collections import defaultdict
from pathlib import Path

CPP = (".cpp", ".h")


def main() -> None:
    uses: defaultdict[Path, set[Path]] = defaultdict(set)
    for source in (path for top in ("core", "widgets", "app") for path in Path(top).rglob("*") if path.suffix in CPP):
        text = source.read_text()
        if source.parts[0] == "core" and re.search(r'#include ("(widgets|app)/|<Q[A-Zt])', text):
            raise SystemExit(f"{source}: the core must not use Qt, the widgets or the programs")
        uses[source.parent] |= {Path(name).parent for name in re.findall(r'#include "(.*)"', text)} - {source.parent}
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        raise SystemExit("these folders include each other: " + ", ".join(map(str, error.args[1]))) from None


if __name__ == "__main__":
    main()
