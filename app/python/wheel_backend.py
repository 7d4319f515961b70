"""Builds wheels with CMake (PEP 517 and 660). It uses the standard library alone, so pip has nothing to download."""

from __future__ import annotations

import ast
import base64
import configparser
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = [".clang-format", ".clang-tidy", "CMakeLists.txt", "pyproject.toml", "README.md",
           "app", "core", "docs", "resources", "samples", "scripts", "tests", "widgets"]


def version() -> str:
    return str(re.findall(r"project\(Tightrope VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def metadata() -> str:
    # Before Python 3.11 there is no reader of TOML, but this file is also an INI file of Python's literals.
    file = configparser.ConfigParser(interpolation=None)
    file.read(ROOT / "pyproject.toml")
    project, extras = ({key: ast.literal_eval(text) for key, text in file[table].items()}
                       for table in ("project", "project.optional-dependencies"))
    lines = ["Metadata-Version: 2.2", f"Name: {project['name']}", f"Version: {version()}",
             f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}"]
    lines += [f"Requires-Dist: {package}" for package in project["dependencies"]]
    for extra, packages in extras.items():
        lines += [f"Provides-Extra: {extra}"] + [f'Requires-Dist: {own}; extra == "{extra}"' for own in packages]
    return "\n".join(lines) + "\n"


def configure(folder: Path) -> None:
    try:
        subprocess.run(["cmake", "-S", ROOT, "-B", folder, "-G", "Ninja", "-DTIGHTROPE_GUI=OFF",
                        "-DTIGHTROPE_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"], check=True)
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit("The build could not be set up. On Debian, run: scripts/setup core python") from None


def compile_package(folder: Path) -> Path:
    configure(folder)
    jobs = str(len(os.sched_getaffinity(0)))
    subprocess.run(["cmake", "--build", folder, "--parallel", jobs, "--target", "tightrope_python"], check=True)
    return folder / "python/tightrope"


def digest_of(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


def write_wheel(files: dict[str, bytes], folder: Path) -> str:
    tag = f"cp38-abi3-{re.sub(r'[-.]', '_', sysconfig.get_platform())}"
    info = f"tightrope-{version()}.dist-info"
    files[f"{info}/METADATA"] = metadata().encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: tightrope\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/copyright"] = (ROOT / "resources/copyright").read_bytes()
    record = [f"{name},sha256={digest_of(data)},{len(data)}" for name, data in files.items()]
    files[f"{info}/RECORD"] = "\n".join(record + [f"{info}/RECORD,,\n"]).encode()
    wheel = f"tightrope-{version()}-{tag}.whl"
    with zipfile.ZipFile(folder / wheel, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name.endswith("-worker") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel


def build_wheel(wheel_directory: str, config_settings: dict[str, str] | None = None,
                metadata_directory: str | None = None) -> str:
    """With the setting `package`, it takes a package that is already built, such as build/python/tightrope."""
    built = (config_settings or {}).get("package")
    with tempfile.TemporaryDirectory() as folder:
        package = Path(built) if built else compile_package(Path(folder))
        files = {f"tightrope/{path.name}": path.read_bytes() for path in sorted(package.iterdir()) if path.is_file()}
        return write_wheel(files, Path(wheel_directory))


def build_editable(wheel_directory: str, config_settings: dict[str, str] | None = None,
                   metadata_directory: str | None = None) -> str:
    """Points Python to a build folder, whose package links to the sources."""
    built = (config_settings or {}).get("package")
    package = Path(built).resolve() if built else compile_package(ROOT / "build-editable")
    return write_wheel({"tightrope.pth": os.fsencode(package.parent) + b"\n"}, Path(wheel_directory))


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: dict[str, str] | None = None) -> str:
    """Without it, pip would compile everything just to learn what the package needs."""
    info = Path(metadata_directory) / f"tightrope-{version()}.dist-info"
    info.mkdir(exist_ok=True)
    (info / "METADATA").write_text(metadata())
    return info.name


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def without_bytecode(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
    return None if Path(entry.name).name == "__pycache__" else entry


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    name = f"tightrope-{version()}"
    with tarfile.open(Path(sdist_directory) / f"{name}.tar.gz", "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{name}/{source}", filter=without_bytecode)
        description, entry = metadata().encode(), tarfile.TarInfo(f"{name}/PKG-INFO")
        entry.size = len(description)
        archive.addfile(entry, io.BytesIO(description))
    return f"{name}.tar.gz"
