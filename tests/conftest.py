import os
from pathlib import Path

import pytest

# Before numpy loads: BLAS threads only slow these small problems, most of all on a busy machine.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import janus_lib as jl

ROOT = Path(__file__).parent.parent
os.environ["JANUS_PROGRESS"] = "0"
OF_THE_BOOK = (
    "borders",
    "edits",
    "figures",
    "findings",
    "manual",
    "pipeline",
    "polygons",
    "results",
    "run_cells",
    "verdicts",
)
# These start many processes, or measure rates over hundreds of cases.
LENGTHY = ("compiling", "detector", "install", "outside", "released", "stale", "workers")


def pytest_collection_modifyitems(items):
    for item in items:
        name = item.path.stem.removeprefix("test_")
        if name in OF_THE_BOOK or item.path.parent.name in ("browser", "exercises"):
            item.add_marker("book")
        elif name in LENGTHY:
            item.add_marker("lengthy")


@pytest.fixture(scope="session")
def nominal():
    return jl.solve_pde(initial="uniform")


@pytest.fixture(scope="session")
def swarm():
    return jl.simulate_agents(n=30, t_end=20, times=3)


@pytest.fixture
def authors_runs():
    folder = ROOT.parent / "shared" / "authors-runs"
    if not folder.is_dir():
        pytest.skip("the authors' snapshots have no licence, so they are not distributed")
    return folder
