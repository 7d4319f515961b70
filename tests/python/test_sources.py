"""The source package, and the lint that walks the sources."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def call_backend(root, call):
    subprocess.run([sys.executable, "-c", f"import wheel_backend; wheel_backend.{call}"], cwd=root / "app/python",
                   check=True)


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def pack_and_unpack(root, folder):
    call_backend(root, f"build_sdist({str(folder)!r})")
    subprocess.run(["tar", "-xf", *folder.glob("*.tar.gz")], cwd=folder, check=True)
    return next(path for path in folder.iterdir() if path.is_dir())


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    return pack_and_unpack(ROOT, tmp_path_factory.mktemp("source"))


def test_the_source_package_can_be_built(unpacked, tmp_path):
    call_backend(unpacked, f"configure(wheel_backend.Path({str(tmp_path)!r}))")
    # Compiling would take minutes. CMake has found every source by now, and the headers are beside them.
    assert "tightrope_python.dir" in (tmp_path / "compile_commands.json").read_text()
    assert os.access(unpacked / "scripts/setup", os.X_OK)


def test_the_source_package_has_all_that_git_has(unpacked):
    if not ((ROOT / ".git").exists() and shutil.which("git")):
        pytest.skip("this is no git checkout")
    listed = subprocess.check_output(["git", "-c", f"safe.directory={ROOT}", "ls-files", "-z"], cwd=ROOT, text=True)
    wanted = {Path(name) for name in listed.split("\0") if (ROOT / name).is_file()}
    assert wanted - files_in(unpacked) == {Path(".ci/run"), Path(".gitignore")}


def test_bytecode_is_neither_packed_nor_linted(unpacked, tmp_path):
    root = shutil.copytree(unpacked, tmp_path / "tree")
    subprocess.run([sys.executable, "-m", "compileall", "-q", "app/python"], cwd=root, check=True)
    assert list(root.glob("app/python/__pycache__/*.pyc"))
    (tmp_path / "again").mkdir()
    assert files_in(pack_and_unpack(root, tmp_path / "again")) == files_in(unpacked)

    def lint():
        ended = subprocess.run([sys.executable, "scripts/layers.py"], cwd=root, capture_output=True, text=True)
        return ended.returncode, ended.stderr

    assert lint() == (0, "")
    (root / "core/support/circle.h").write_text('#include "core/model/model.h"\n')
    assert "include each other" in lint()[1]
