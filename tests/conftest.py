import gc
import os

import pytest

# Before numpy loads: BLAS threads only slow these small problems, most of all on a busy machine.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
gc.set_threshold(50_000)  # each collection walks all that xarray and matplotlib have made

import janus_lib as jl
from tests import ROOT

os.environ["JANUS_PROGRESS"] = "0"


def pytest_collection_modifyitems(items):
    """A test is marked with its folder: library, system, book or released."""
    for item in items:
        item.add_marker(item.path.relative_to(ROOT / "tests").parts[0])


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
