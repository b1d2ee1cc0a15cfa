"""The core stands alone. `lint-imports` checks the layers, and this what is really loaded."""

import subprocess
import sys

import pytest

import janus_lib as jl

TOOLS = ("_cache", "cli", "ensembles", "tracks", "widget")
PLAIN_USE = """
import sys
import janus_lib as jl
from janus_lib import plots

ring = jl.solve_radial(nr=24, npsi=12)
swarm = jl.simulate_agents(n=20, t_end=5, initial=ring)
jl.save(jl.solve_pde(nx=8, t_end=5, initial=swarm), "run.nc")
for run in (ring, swarm, jl.load("run.nc")):
    jl.annulus(run), jl.summarise(run)
plots.plot(jl.stability(modes=[2], nr=24, npsi=12))
print(*{name.split(".")[1] for name in sys.modules if name.startswith("janus_lib.")})
print(*{name.split(".")[0] for name in sys.modules})
"""


@pytest.mark.lengthy
def test_plain_runs_and_their_measures_load_no_tool(tmp_path):
    printed = subprocess.check_output([sys.executable, "-c", PLAIN_USE], cwd=tmp_path, text=True)
    parts, packages = (set(line.split()) for line in printed.splitlines())
    assert {"fast", "analysis", "perturbations"} <= parts and not parts.intersection(TOOLS)
    assert not packages & {"janus_book", "loky"}


def test_the_tools_are_offered_all_the_same():
    assert set(jl.__all__) <= set(dir(jl))
    assert all(hasattr(jl, name) for name in jl.__all__)
