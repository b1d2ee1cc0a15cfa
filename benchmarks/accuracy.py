"""The fast PDE engine against RK45, from the same random start to 10,000 s."""

import functools
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib.checks.machine import usable_cores
from janus_lib.ensembles._workers import run_jobs
from janus_lib.pde import RTOL

Case = tuple[str, jl.Model, int, int]
# RK45 takes minutes a run, so its end states are kept between benchmarks.
REFERENCES = jl.Store("_build/bench")
EARLY = 1000  # s: while the group is still forming
TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)


def at(twenty_fourths: int, ratio: float) -> jl.Model:
    return jl.Model(alpha=twenty_fourths * np.pi / 24, threshold_ratio=ratio)


def cases() -> list[Case]:
    chosen = [(12, 1.0), (1, 0.85), (2, 1.15), (3, 0.85), (3, 1.15), (4, 0.55), (6, 1.0)]
    chosen += [(12, 0.2), (18, 1.1), (20, 0.3), (23, 0.8), (23, 1.15)]
    changes = {"speed": (0.05, 1), "diffusion": (0, 0.5), "rotational_diffusion": (0.001, 0.05)}
    return [
        *(("paper's grid", at(*point), 64, 30) for point in chosen),
        *(("other grids", jl.Model(), *grid) for grid in [(33, 7), (96, 12), (24, 60)]),
        *(
            ("other rates", jl.Model(**{name: value}), 40, 16)
            for name, values in changes.items()
            for value in values
        ),
        *(
            ("plane, coarse grid", at(cone, ratio), 32, 16)
            for cone in (1, 3, 5, 9, 16, 22)
            for ratio in (0.1, 0.45, 0.8, 1.2)
        ),
    ]


def reference(model: jl.Model, nx: int, ntheta: int, method: str = "RK45") -> xr.Dataset:
    def solve() -> xr.Dataset:
        run = jl.solve_pde(model, nx, ntheta, method=method, times=[EARLY], progress=False)
        return run.drop_dims("theta")

    return REFERENCES.fetch(method.lower(), [model, nx, ntheta, RTOL, EARLY], solve)


def errors(run: xr.Dataset, exact: xr.Dataset) -> dict[str, float]:
    """The L1 distance, after smoothing over two cells where α ≤ π/8, and the active share's."""
    smooth = 2 if run.attrs["alpha"] <= np.pi / 8 + 1e-9 else 0
    active = jl.annulus(run).active_fraction - jl.annulus(exact).active_fraction
    early = jl.l1_distance(run.sel(time=[EARLY]), exact.sel(time=[EARLY]), smooth)
    return {"l1": jl.l1_distance(run, exact, smooth), "early": early, "active": abs(active)}


def compare(group: str, model: jl.Model, nx: int, ntheta: int) -> dict[str, Any]:
    run = jl.solve_pde(model, nx, ntheta, times=[EARLY], progress=False)
    names = ("alpha", "threshold_ratio", "speed", "diffusion", "rotational_diffusion")
    row = {"group": group, "nx": nx, "ntheta": ntheta, **{name: run.attrs[name] for name in names}}
    exact = reference(model, nx, ntheta)
    row |= {"regime": jl.annulus(run).regime} | errors(run, exact)
    row["met"] = row["l1"] <= (0.02 if model == jl.Model() else 0.05) and row["active"] <= 0.005
    if not row["met"]:  # is it the fast engine, or would any second solver end elsewhere?
        row["rk23_l1"] = errors(reference(model, nx, ntheta, "RK23"), exact)["l1"]
    return row


def measure() -> dict[str, Any]:
    jobs: dict[int, Any] = {i: functools.partial(compare, *case) for i, case in enumerate(cases())}
    rows = dict(run_jobs(jobs, usable_cores()))
    for row in rows.values():
        if isinstance(row, Exception):
            raise row
    exact = reference(jl.Model(), 64, 30)
    tightening = []
    for tolerance in TOLERANCES:
        run = jl.solve_pde(tolerance=tolerance, times=[EARLY], progress=False)
        effort = {name: run.attrs[name] for name in ("tolerance", "steps", "evaluations")}
        tightening.append(effort | errors(run, exact))
    return {"cases": [rows[i] for i in sorted(rows)], "tightening": tightening}
