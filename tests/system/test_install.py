"""The wheel, in a clean environment outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from janus_book.figures import FIGURES
from tests import ROOT

# With the last set, each command would compile all of scipy afresh.
NOT_INHERITED = ("PYTHONPATH", "JANUS_RESULTS", "PYTHONDONTWRITEBYTECODE")


@pytest.mark.parametrize("quick", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_wheel_runs_and_draws_every_figure_without_jupyter(tmp_path, quick):
    def run(*command, **more):
        settings = {k: v for k, v in os.environ.items() if k not in NOT_INHERITED}
        return subprocess.check_output(command, cwd=tmp_path, env=settings | more, text=True)

    source, tools = tmp_path / "source", tmp_path / "env" / "bin"
    for folder in ("janus_lib", "book/janus_book", "notebooks"):
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    run(sys.executable, "-m", "build", "--wheel", "--outdir", "dist", source)
    shutil.rmtree(source)
    run(sys.executable, "-m", "venv", "env")
    pinned = ["--constraint", ROOT / "requirements.txt"]
    run(tools / "pip", "install", "--quiet", "--no-compile", *pinned, *tmp_path.glob("dist/*.whl"))

    installed = run(tools / "pip", "list").lower()
    assert not any(name in installed for name in ("jupyter", "ipython", "dask", "sphinx"))
    assert run(tools / "janus", "run", "pde", "-o", "ring.nc").startswith("ring of radius 5")
    stored = {"JANUS_RESULTS": str(ROOT / "notebooks" / "results")}
    run(tools / "janus", "figure", "all", *["--quick"] * quick, "-o", "out", **stored)
    for name in FIGURES:
        assert (tmp_path / "out" / f"figure-{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (tmp_path / "out" / f"figure-{name}.pdf").read_bytes().startswith(b"%PDF")
    assert "agrees" in run(tools / "janus", "reproduce", "readings", "-o", "fresh", **stored)
    script = "from janus_book.explorers.pages import asset; print(asset('swarm-model.js'))"
    assert "class Swarm" in run(tools / "python", "-c", script)
