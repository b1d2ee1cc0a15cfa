"""The paper's runs, by this library and by the first release's, side by side on two cores."""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

RELEASE = "f6ecf7d"
# One cell from each row and each column of a phase diagram.
SAMPLE = (
    "for i in range(24) for model in [jl.Model((i + 1) * pi / 24, (7 * i + 3) % 24 / 20 + 0.05)]"
)
CLOSE_UPS = "((3, 1.15), (20, 1.2), (18, 0.35))"
WIDE = "jl.Model(23 * pi / 24, 1.15)"
# Each part's runs, and how many times as many the first release's book made.
PARTS = {
    "Formation diagram": (f"pde(model, seed=i) {SAMPLE}", 24),
    "Cohesion diagram": (f"pde(model, initial=ring) {SAMPLE}", 24),
    "Agents' diagram": (f"agents(model, 200, seed=i, bins=64) {SAMPLE}", 24),
    "500 to 5,000 agents": ("agents(n=n, bins=512) for n in (500, 1000, 2000, 5000)", 4),
    "512² × 60": ("pde(nx=nx, ntheta=60) for nx in [512]", 1),
    "Other grids": (
        "pde(nx=nx, ntheta=k) for nx, k in [*((128, k) for k in (4, 8, 15, 30, 60, 120)),"
        " *((nx, k) for nx in (16, 32, 64, 128, 256) for k in (30, 60))]",
        1,
    ),
    "Close-ups": (f"pde(jl.Model(a * pi / 24, r), 128, 60) for a, r in {CLOSE_UPS}", 1),
    "Collapse": (f"pde({WIDE}, nx, 30, 100_000, pde(nx=nx)) for nx in (32, 64, 128)", 1),
}
SCRIPT = """
import functools, time
from math import pi
import janus_lib as jl
pde, agents = (
    functools.partial(solve, times=1, threads=1, progress=False)
    for solve in (jl.solve_pde, jl.simulate_agents)
)
ring, _ = pde(), jl.summarise(agents(n=300, t_end=10))
start = time.perf_counter()
for run in ({runs}):
    jl.summarise(run{frame})
print(time.perf_counter() - start)
"""


def seconds(folder: Path, runs: str, frame: str) -> float:
    """With `-c`, Python imports the library in the folder that it starts in."""
    command = [sys.executable, "-c", SCRIPT.format(runs=runs, frame=frame)]
    one_core = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return json.loads(subprocess.check_output(command, cwd=folder, env=one_core))


def measure() -> dict[str, Any]:
    rows = []
    with tempfile.TemporaryDirectory() as old, ThreadPoolExecutor(2) as pool:
        archive = subprocess.check_output(["git", "archive", RELEASE, "janus_lib"])
        subprocess.run(["tar", "-x", "-C", old], input=archive, check=True)
        for name, (runs, times) in PARTS.items():
            then, now = pool.map(seconds, (Path(old), Path.cwd()), [runs] * 2, ("", ", 'fixed'"))
            rows.append({"part": name, "then": then, "now": now, "times": times})
    return {"release": RELEASE, "parts": rows}
