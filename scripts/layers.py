"""Fails if folders include each other, or against their order in docs/architecture.md, or if the core includes Qt."""

import graphlib
import re
from collections import defaultdict
from pathlib import Path

CPP = (".cpp", ".h")


def documented_order() -> list[Path]:
    """The folders in the first column of the table. A name without a slash lies beside the one before it."""
    table = Path("docs/architecture.md").read_text().split("| Folder |")[1].split("\n\n")[0]
    order: list[Path] = []
    for row in table.splitlines()[2:]:
        for name in re.findall(r"`(.*?)`", row.split("|")[1]):
            order.append(Path(name) if "/" in name or name == "widgets" else order[-1].parent / name)
    return order


def main() -> None:
    order = documented_order()

    def listed(folder: Path) -> Path:
        """A folder that the table leaves out counts as its parent."""
        found = next((own for own in (folder, *folder.parents) if own in order), None)
        if found is None:
            raise SystemExit(f"docs/architecture.md does not list {folder}")
        return found

    uses: defaultdict[Path, set[Path]] = defaultdict(set)
    for source in (path for top in ("core", "widgets", "app") for path in Path(top).rglob("*") if path.suffix in CPP):
        text = source.read_text()
        if source.parts[0] == "core" and re.search(r'#include ("(widgets|app)/|<Q[A-Zt])', text):
            raise SystemExit(f"{source}: the core must not use Qt, the widgets or the programs")
        names = re.findall(r'#include "((?:core|widgets|app)/.*)"', text)
        uses[source.parent] |= {Path(name).parent for name in names} - {source.parent}
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        raise SystemExit("these folders include each other: " + ", ".join(map(str, error.args[1]))) from None
    faults = [f"{folder} includes {used}, which docs/architecture.md lists after it"
              for folder in sorted(uses) for used in sorted(uses[folder])
              if order.index(listed(used)) > order.index(listed(folder))]
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
