"""Every released name is at its old path, and no new one is public by accident."""

import ast
import importlib
import inspect
import re

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_book.stored.results import Results
from tests import ROOT
from tests.released import RELEASES
from tests.released.conftest import run

SCRIPTS = ("janus_lib.__main__", "janus_book.retired.cells")
LIST_THE_LOADED = """
import sys, janus_lib
print(*(name for name in sys.modules if name.startswith("janus_lib.") and "._" not in name))
"""


def modules(library, book=None):
    """Each module's name, with its parsed body."""
    for package, home in (("janus_lib", library), ("janus_book", book)):
        for path in home.rglob("*.py") if home else ():
            parts = path.relative_to(home).with_suffix("").parts
            name = ".".join([package, *parts]).removesuffix(".__init__")
            if name not in SCRIPTS:
                yield name, ast.parse(path.read_text()).body


def modules_of(release):
    found = modules(release.library, release.folder / "book/janus_book")
    return [(path, body) for path, body in found if "._" not in path]


def public(body):
    for node in body:
        targets = getattr(node, "targets", [getattr(node, "target", node)])
        for target in (each for one in targets for each in getattr(one, "elts", [one])):
            name = getattr(target, "id", None) or getattr(target, "name", "_")
            if not name.startswith("_"):
                yield name, node


def exported(body):
    lists = (n.value for n in body if isinstance(n, ast.Assign) and "__all__" in ast.unparse(n))
    return [name for each in lists for name in ast.literal_eval(each)]


def assert_still_takes(function, node):
    now, then = inspect.signature(function).parameters, node.args
    positional = [argument.arg for argument in then.args if argument.arg != "cls"]
    assert list(now)[: len(positional)] == positional, function
    assert {argument.arg for argument in then.kwonlyargs} <= set(now), function
    added = set(now) - {
        argument.arg for argument in ast.walk(then) if isinstance(argument, ast.arg)
    }
    needed = [each for each in map(now.get, added) if each.default is each.empty]
    assert all(each.kind is each.VAR_KEYWORD for each in needed), function


def test_every_public_name_is_at_its_old_path_with_its_old_arguments(release):
    seen = 0
    for path, body in modules_of(release):
        module, starred = importlib.import_module(path), {}
        exec(f"from {path} import *", starred)
        assert set(exported(body)) <= starred.keys(), path
        for name, node in public(body):
            value, seen = getattr(module, name), seen + 1
            if isinstance(node, ast.FunctionDef) and inspect.isfunction(value):
                assert_still_takes(value, node)
            for member, method in public(node.body if isinstance(node, ast.ClassDef) else []):
                if isinstance(method, ast.FunctionDef) and callable(getattr(value, member)):
                    assert_still_takes(getattr(value, member), method)
    assert seen > 300


def test_a_new_name_is_private_unless_the_reference_lists_it_or_a_chapter_uses_it(unpack):
    then = [each for commit in RELEASES for each in modules_of(unpack(commit))]
    pages = [ROOT / "book/manual/api.md", *ROOT.glob("notebooks/*.py")]
    offered = {word for page in pages for word in re.findall(r"\w+", page.read_text())}
    offered |= {name for _, body in then for name, _ in public(body)}
    now = modules(ROOT / "janus_lib", ROOT / "book/janus_book")
    names = [f"{path}.{name}" for path, body in now for name, _ in public(body)]
    assert len(names) > 900
    assert not [n for n in names if "._" not in n and n.rpartition(".")[2] not in offered]


def test_the_version_is_new_and_the_changelog_and_the_citation_give_it(release):
    def numbers(version):
        return [int(number) for number in version.split(".")]

    then = re.search(r"^version: (.*)", (release.folder / "CITATION.cff").read_text(), re.M)[1]
    assert numbers(jl.__version__) > numbers(then)
    assert f"\nversion: {jl.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    changelog = (ROOT / "book/manual/changelog.md").read_text()
    assert re.search(r"^## (.*)", changelog, re.M)[1] == jl.__version__


def test_a_module_that_needed_no_import_of_its_own_still_needs_none(release, tmp_path):
    names = release.run(LIST_THE_LOADED, tmp_path).split()
    assert len(names) > 10
    run("\n".join(["import janus_lib", *sorted(names)]), tmp_path)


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
