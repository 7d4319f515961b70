"""Writes build/lint/compile_commands.json for clang-tidy, and prints the files to check.

The build joins sources into larger units, and uses GCC's precompiled headers, which clang-tidy cannot read. The units
stay whole, so that the libraries' headers are walked only once for each, and the test programs are joined for the same
reason. With a pattern, only the sources that match it are checked, and tests and those of the core one by one, which
also finds missing includes.
"""

import json
import os
import re
import shlex
import sys
from pathlib import Path

FOLDER = Path("build/lint").resolve()


def core_unit(unit: Path) -> str:
    """A copy beside the core's settings. The analyzer looks at included sources only in a file of this name."""
    copy = FOLDER / "core" / f"UnifiedSource-{unit.stem}.cpp"
    copy.write_text(unit.read_text().replace('.cpp"', '.cpp" // NOLINT(bugprone-suspicious-include)'))
    return str(copy)


def join_tests(name: str, entries: list[dict[str, str]]) -> dict[str, str]:
    """Each program gets a namespace. All their headers come first, so that include guards keep them out of it."""
    unit, first = FOLDER / f"{name}.cpp", entries[0]
    texts = "".join(Path(entry["file"]).read_text() for entry in entries)
    headers = dict.fromkeys(re.findall(r'^#include (?!.*\.moc").*\n', texts, re.MULTILINE))
    unit.write_text("".join(headers) + "".join(f'namespace program{number} {{\n#include "{entry["file"]}"\n}}\n'
                                               for number, entry in enumerate(entries)))
    # What moc generates needs no check, and two tests may share its name.
    for generated in re.findall(r'"(\w+\.moc)"', texts):
        (FOLDER / generated).write_text("")
    command = first["command"].replace(first["file"], str(unit))
    return {**first, "file": str(unit), "command": f"{command} -iquote {shlex.quote(str(FOLDER))}"}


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
    if not pattern:
        tests = [commands.pop(file) for file in sorted(commands) if file.endswith("_test.cpp")]
        for name, has_window in (("core_tests", False), ("window_tests", True)):
            joined = join_tests(name, [test for test in tests if ("QT_WIDGETS_LIB" in test["command"]) == has_window])
            commands[joined["file"]] = joined
    (FOLDER / "compile_commands.json").write_text(json.dumps(list(commands.values())))
    print(*sorted(commands), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
