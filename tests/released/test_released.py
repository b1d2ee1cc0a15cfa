"""What was released still works: its chapters, its manual's examples, and its names."""

import ast
import importlib
import inspect
import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from book.tools import chapters
from janus_book.stored.results import Results
from tests import ROOT
from tests.book.test_manual import run_commands, run_python

RELEASES = ["f6ecf7d", "f6521fd"]
# From the second release on a chapter defines its runs, which may no longer be the stored ones.
# So they run at the quick scale: these in every test run, and the rest under `make reproduce`.
SAMPLE = ("01-model", "03-annulus", "04-rim", "07-differences", "10-true-annulus")
FILL_A_STORE = """
import numpy as np, xarray as xr
import janus_lib as jl
from tests import ROOT

def peak(run):
    return xr.Dataset({"peak": np.linalg.norm(jl.density(run)) + jl.Model().speed})

case = {"t_end": 10, "workers": 1, "store": "cells"}
swarm = jl.simulate_agents(n=9, t_end=5, method="numpy")
jl.sweep("pde", {"seed": [0]}, nx=8, method="RK45", initial=swarm, **case)
jl.sweep("agents", {"n": [9]}, method="numpy", reduce=peak, **case)
jl.sweep("agents", {"seed": [0]}, method="numpy", initial=np.ones((9, 3)), **case)
jl.sweep("agents", {"seed": [0]}, method="numpy", initial=swarm, **case)
"""


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    """That commit's files, with its library renamed so that nothing can import it."""
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.run(["git", "-C", ROOT, "archive", request.param], capture_output=True)
    if archive.returncode:
        pytest.skip(f"this copy's git history lacks {request.param}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    (folder / "janus_lib").rename(folder / "library")
    return folder


def at_the_quick_scale(release, wanted):
    def run(notebook):
        script = notebook.with_suffix(".py")
        head, paper, rest = script.read_text().partition('scale = "paper"')
        script.write_text(head + paper.replace("paper", "quick") + rest)
        settings = os.environ | {"CPU_LIMIT": "1", "MPLBACKEND": "agg"}
        done = subprocess.run(
            [sys.executable, script], cwd=script.parent, env=settings, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode()

    notebooks = [each for each in chapters.in_folder(release / "notebooks") if wanted(each.stem)]
    assert len(notebooks) >= len(SAMPLE)
    chapters.each(run, notebooks)


@pytest.mark.parametrize("release", RELEASES[1:], indirect=True)
def test_a_sample_of_the_chapters_runs(release):
    at_the_quick_scale(release, lambda name: name in SAMPLE)


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES[1:], indirect=True)
def test_the_other_chapters_run(release):
    at_the_quick_scale(release, lambda name: name not in SAMPLE)


@pytest.mark.parametrize("release", ["f6521fd"], indirect=True)
def test_a_store_is_served_but_for_its_continued_agents(release, tmp_path):
    def fill(**settings):
        command = [sys.executable, "-c", FILL_A_STORE]
        subprocess.run(command, cwd=tmp_path, env=os.environ | settings, check=True)
        return {path: path.stat().st_mtime_ns for path in (tmp_path / "cells").iterdir()}

    shutil.copytree(release / "library", tmp_path / "then" / "janus_lib")
    then, now = fill(PYTHONPATH=str(tmp_path / "then")), fill()
    assert len(then) == 4 and len(now) == 5 and then.items() < now.items()
    assert all(jl.load(path).data_vars for path in then)


@pytest.mark.parametrize("release", RELEASES[:1], indirect=True)
def test_the_first_chapters_run_unchanged(release):
    def quoted(text):
        return re.findall(r"^(\w+) = (?!nan)", text, re.MULTILINE)

    def run(notebook):
        command = [sys.executable, notebook.with_suffix(".py")]
        done = subprocess.run(command, cwd=notebook.parent, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        outputs = (
            o for c in json.loads(notebook.read_text())["cells"] for o in c.get("outputs", [])
        )
        printed = "".join(line for output in outputs for line in output.get("text", []))
        assert quoted(done.stdout) == quoted(printed), notebook.name

    notebooks = chapters.in_folder(release / "notebooks")
    assert len(notebooks) >= 15
    chapters.each(run, notebooks)


def test_the_manuals_examples_run_unchanged(release, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for page in (release / "README.md", release / "book/manual/library.md"):
        run_python(page, capsys)
    (tmp_path / "commands").mkdir()
    monkeypatch.chdir(tmp_path / "commands")
    run_commands(release / "book/manual/command-line.md")


def public(body):
    for node in body:
        targets = getattr(node, "targets", [getattr(node, "target", node)])
        for target in (each for one in targets for each in getattr(one, "elts", [one])):
            name = getattr(target, "id", None) or getattr(target, "name", "_")
            if not name.startswith("_"):
                yield name, node


def assert_still_takes(function, node):
    now, then = inspect.signature(function).parameters, node.args
    positional = [argument.arg for argument in then.args if argument.arg != "cls"]
    assert list(now)[: len(positional)] == positional, function
    assert {argument.arg for argument in then.kwonlyargs} <= set(now), function
    added = set(now) - {
        argument.arg for argument in ast.walk(then) if isinstance(argument, ast.arg)
    }
    assert all(now[name].default is not inspect.Parameter.empty for name in added), function


def test_every_public_name_is_at_its_old_path_with_its_old_arguments(release):
    seen, homes = 0, {"janus_lib": release / "library", "janus_book": release / "book/janus_book"}
    for package, path in ((k, path) for k, home in homes.items() for path in home.rglob("*.py")):
        parts = path.relative_to(homes[package]).with_suffix("").parts
        if parts not in (("__main__",), ("retired", "cells")):  # scripts
            module = importlib.import_module(".".join([package, *parts]).removesuffix(".__init__"))
            for name, node in public(ast.parse(path.read_text()).body):
                value, seen = getattr(module, name), seen + 1
                if isinstance(node, ast.FunctionDef) and inspect.isfunction(value):
                    assert_still_takes(value, node)
                for member, method in public(node.body if isinstance(node, ast.ClassDef) else []):
                    if isinstance(method, ast.FunctionDef) and callable(getattr(value, member)):
                        assert_still_takes(getattr(value, member), method)
    assert seen > 300


def test_an_old_path_is_the_same_module_and_an_unknown_one_still_fails():
    from janus_lib import runs

    assert runs is jl.dataset and jl.simulate.solve_pde is jl.solve_pde
    with pytest.raises(ImportError):
        importlib.import_module("janus_lib.paper.nothing")
    assert not hasattr(jl, "nothing") and not hasattr(jl.analysis, "nothing")


def test_the_released_run_functions_give_what_the_chapters_do():
    from janus_lib.paper import recipes, runs

    model, quick = jl.Model(), Results("quick")
    xr.testing.assert_identical(
        runs.nominal_agents(model, 200, 0, None)["position"], quick["agents_200"]["position"]
    )
    recipe = recipes.paper_recipes(model, full=False)["movie"]
    np.testing.assert_array_equal(
        runs.movie(model, 48, 30, 0, None)["active_fraction"],
        recipe.compute(**recipe.inputs, work=None)["active_fraction"],
    )
