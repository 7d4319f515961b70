"""Runs the manual's notebooks in a real kernel. With TIGHTROPE_SCREENSHOTS, their plots are saved in that folder."""

import base64
import os
from pathlib import Path

import pytest
from oracles import ROOT

import tightrope


@pytest.mark.parametrize("name, words", [
    ("segmentation", "the best weight is"), ("matching", "30 of 30 agree"), ("qubo", "semidefinite")])
def test_a_notebook_runs_and_draws(name, words, monkeypatch, tmp_path):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    monkeypatch.setenv("PYTHONPATH", str(Path(tightrope.__file__).parents[1]))
    monkeypatch.setenv("HOME", str(tmp_path))
    notebook = nbformat.read(ROOT / f"docs/notebooks/{name}.ipynb", 4)
    nbformat.validate(notebook)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    plots = [output.data["image/png"] for output in outputs if "image/png" in output.get("data", {})]
    assert len(plots) >= 2 and words in str(outputs) and "Warning:" not in str(outputs)
    if folder := os.environ.get("TIGHTROPE_SCREENSHOTS"):
        for index, plot in enumerate(plots):
            Path(folder, f"{name}-{index}.png").write_bytes(base64.b64decode(plot))
