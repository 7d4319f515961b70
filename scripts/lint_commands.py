"""Writes build/lint/compile_commands.json for clang-tidy, and prints the files to check whose sources match a pattern.

The build joins sources into larger units, and uses GCC's precompiled headers, which clang-tidy cannot read. The core's
units are split again, since the analyzer skips included files; that also finds missing includes. The other units stay
whole, so that Qt's headers are walked only once for each.
"""

import json
import os
import re
import sys
from pathlib import Path


def main(pattern: str) -> None:
    commands = {}
    for entry in json.loads(Path("build/compile_commands.json").read_text()):
        unit = entry["file"]
        command = re.sub(r" -include \S*cmake_pch\.hxx| --param=\S*", "", entry["command"])
        sources = re.findall(r'#include "(.*)"', Path(unit).read_text()) if "/Unity/" in unit else [unit]
        for source in sources:
            path = Path(os.path.relpath(Path(source).resolve()))
            if path.parts[0] in ("app", "core", "widgets", "tests") and re.search(pattern, str(path)):
                file = source if path.parts[0] == "core" else unit
                commands[file] = {**entry, "file": file, "command": command.replace(unit, file)}
    Path("build/lint").mkdir(exist_ok=True)
    Path("build/lint/compile_commands.json").write_text(json.dumps(list(commands.values())))
    print(*sorted(commands), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
