"""Writes build/lint/compile_commands.json, with a command for each source that clang-tidy can follow.

The build joins sources into larger units, and uses GCC's precompiled headers. Without either, clang-tidy also finds
the includes that are missing.
"""

import json
import re
from pathlib import Path


def main() -> None:
    commands = []
    for entry in json.loads(Path("build/compile_commands.json").read_text()):
        unit = entry["file"]
        command = re.sub(r" -include \S*cmake_pch\.hxx| --param=\S*", "", entry["command"])
        sources = re.findall(r'#include "(.*)"', Path(unit).read_text()) if "/Unity/" in unit else [unit]
        commands += [{**entry, "file": source, "command": command.replace(unit, source)} for source in sources]
    Path("build/lint").mkdir(exist_ok=True)
    Path("build/lint/compile_commands.json").write_text(json.dumps(commands))


if __name__ == "__main__":
    main()
