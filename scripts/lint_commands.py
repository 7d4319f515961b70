"""Writes build/lint/compile_commands.json for clang-tidy, and prints the files to check.

The build joins sources into larger units, and uses GCC's precompiled headers, which clang-tidy cannot read. The units
stay whole, so that the libraries' headers are walked only once for each. With a pattern, only the sources that match it
are checked, and those of the core one by one, which also finds missing includes.
"""

import json
import os
import re
import sys
from pathlib import Path

FOLDER = Path("build/lint").resolve()


def core_unit(unit: Path) -> str:
    """A copy beside the core's settings. The analyzer looks at included sources only in a file of this name."""
    copy = FOLDER / "core" / f"UnifiedSource-{unit.stem}.cpp"
    copy.write_text(unit.read_text().replace('.cpp"', '.cpp" // NOLINT(bugprone-suspicious-include)'))
    return str(copy)


def main(pattern: str) -> None:
    (FOLDER / "core").mkdir(parents=True, exist_ok=True)
    (FOLDER / "core/.clang-tidy").write_text(Path("core/.clang-tidy").read_text())
    commands = {}
    for entry in json.loads(Path("build/compile_commands.json").read_text()):
        unit = entry["file"]
        command = re.sub(r" -include \S*cmake_pch\.hxx| --param=\S*", "", entry["command"])
        sources = re.findall(r'#include "(.*)"', Path(unit).read_text()) if "/Unity/" in unit else [unit]
        for source in sources:
            path = Path(os.path.relpath(Path(source).resolve()))
            if path.parts[0] in ("app", "core", "widgets", "tests") and re.search(pattern, str(path)):
                file = unit
                if path.parts[0] == "core" and source != unit:
                    file = source if pattern else core_unit(Path(unit))
                commands[file] = {**entry, "file": file, "command": command.replace(unit, file)}
    (FOLDER / "compile_commands.json").write_text(json.dumps(list(commands.values())))
    print(*sorted(commands), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
