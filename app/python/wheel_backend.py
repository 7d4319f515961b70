"""Builds the wheel with CMake (PEP 517). It uses the standard library alone, so that pip has nothing to download."""

import base64
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = [".clang-format", ".clang-tidy", "CMakeLists.txt", "pyproject.toml", "README.md",
           "app", "core", "docs", "resources", "samples", "scripts", "tests", "widgets"]


def version() -> str:
    return str(re.findall(r"project\(Tightrope VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def metadata() -> str:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = ["Metadata-Version: 2.2", f"Name: {project['name']}", f"Version: {version()}",
             f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}"]
    return "\n".join(lines + [f"Requires-Dist: {package}" for package in project["dependencies"]]) + "\n"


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


def write_wheel(package: Path, folder: Path) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub(r'[-.]', '_', sysconfig.get_platform())}"
    info = f"tightrope-{version()}.dist-info"
    files = {f"tightrope/{path.name}": path.read_bytes() for path in sorted(package.iterdir()) if path.is_file()}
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
        return write_wheel(Path(built) if built else compile_package(Path(folder)), Path(wheel_directory))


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
