"""Imports run one way."""

import ast

import pytest

from tests import ROOT

LIBRARY = ROOT / "janus_lib"
LAYERS = [
    {"checks", "curves"},
    {
        "model",
        "grid",
        "dataset",
        "agents",
        "pde",
        "muscl",
        "radial",
        "repulsion",
        "theory",
        "fast",
        "previous",
    },
    {"files"},
    {"analysis"},
    {"plots", "running", "dents"},
    {"__init__", "_moved"},
    {"cli", "widget", "__main__"},
]
LAYER = {name: level for level, names in enumerate(LAYERS) for name in names}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    "part", sorted({path.stem for path in LIBRARY.glob("[!.]*")} - {"__pycache__", "py"})
)
def test_a_part_imports_nothing_above_it(part):
    for path in [*LIBRARY.glob(f"{part}.py"), *LIBRARY.glob(f"{part}/*.py")]:
        for name in imported(path):
            package, inner, *_ = [*name.split("."), "__init__"]
            assert package != "janus_book" or path.match("cli/commands.py"), path
            assert package != "janus_lib" or LAYER[inner] <= LAYER[part], f"{path}: {name}"
