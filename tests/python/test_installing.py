"""An editable install, a missing library, and the set-up script on other systems."""

import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest
from oracles import ROOT

import tightrope


def test_an_editable_install_runs_the_sources(tmp_path):
    if not shutil.which("tightrope"):
        pytest.skip("no build folder is in PATH")
    # The package is taken as it is built, since compiling it again would take minutes.
    built = Path(shutil.which("tightrope")).parents[1] / "python/tightrope"
    subprocess.run([sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path], check=True)
    subprocess.run([sys.executable, "-m", "pip", "--python", tmp_path / "bin/python", "install", "--quiet",
                    "--no-index", "--config-settings", f"package={built}", "--editable", ROOT], check=True)
    program = "import os, tightrope; print(os.path.realpath(tightrope.__file__), tightrope.Problem().solve().status)"
    printed = subprocess.check_output([tmp_path / "bin/python", "-c", program], cwd=tmp_path, text=True)
    assert printed == f"{ROOT}/app/python/tightrope/__init__.py optimal\n"


def test_only_numpy_is_needed():
    program = "import sys, tightrope; tightrope.Problem().solve(); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert not loaded & {"matplotlib", "scipy", "networkx", "dimod", "pgmpy", "pyagrum"}
    try:
        assert 'matplotlib>=3.5; extra == "plot"' in metadata.requires("tightrope")
    except metadata.PackageNotFoundError:
        pytest.skip("the package is not installed")


def test_a_missing_package_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="plotting needs matplotlib"):
        tightrope.Problem().solve().plot()


def set_up(folder, absent, installed=""):
    """Runs scripts/setup with stand-ins for apt. Returns its exit code, its messages and what it installs."""
    programs = {"dpkg-query": f'[[ " {installed} " == *" $3 "* ]] && echo installed',
                "apt-cache": f'[[ " {absent} " == *" $2 "* ]] || echo "  Candidate: 1.0"',
                "apt-get": f'[[ $1 == update ]] || echo "$@" >{folder}/installs', "sudo": '"$@"'}
    for name, text in programs.items():
        (folder / name).write_text(f"#!/bin/bash\n{text}\n")
        (folder / name).chmod(0o755)
    (folder / "installs").write_text("")
    ended = subprocess.run([ROOT / "scripts/setup", "window"], env={"PATH": f"{folder}:/usr/bin:/bin"},
                           capture_output=True, text=True)
    return ended.returncode, ended.stderr, (folder / "installs").read_text().split()


def test_the_setup_uses_another_systems_names(tmp_path):
    code, _, installs = set_up(tmp_path, "qt6-svg-dev")
    assert code == 0 and "libqt6svg6-dev" in installs and "qt6-svg-dev" not in installs
    assert set_up(tmp_path, "qt6-svg-dev", " ".join(installs)) == (0, "", [])
    assert "qt6-svg-dev" in set_up(tmp_path, "")[2]


def test_the_setup_says_what_is_supported(tmp_path):
    code, messages, installs = set_up(tmp_path, "libcgif-dev")
    assert (code, installs) == (1, []) and "does not offer: libcgif-dev" in messages and "Debian 12" in messages
