"""Results that released programs ask for by name, and that no chapter defines.

This is read like a chapter's script, and is never imported.
"""
# mypy: ignore-errors
# ruff: noqa: F821

from functools import partial

import numpy as np

import janus_lib as jl
from janus_book import keep, starts
from janus_book.retired.shapes import dented, shape_history
from janus_lib.theory import onset_ratio


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def polygons(model):
    cones = {"alpha": np.array(size([2, 4, 5, 6, 8, 12], quick=[2, 6, 12])) * np.pi / 24}
    ring, lines = jl.solve_radial(model, nr=100, npsi=16), {}
    for turn in (0, np.pi / 9):
        rows = dented(ring, by=0.03, turn=turn)
        for nx, ntheta in size([(64, 30), (128, 30)], quick=[(32, 16)]):
            case = {"nx": nx, "ntheta": ntheta, "initial": starts.as_run(rows, model), "times": 1}
            line = jl.sweep("pde", cones, model, **case, reduce=shape_history)
            lines[f"PDE {nx}² × {ntheta}", turn] = line
        for n in size([400, 1200], quick=[200]):
            case = {"n": n, "initial": rows[:n], "times": 41, "average_from": 9000}
            line = jl.sweep("agents", cones, model, **case, reduce=shape_history)
            lines[f"{n} agents", turn] = line
    return keep.stacked(lines, "case", "turn")


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def even_grids(model, nx=(256, 128, 64, 32), ntheta=60):
    even = {"ntheta": ntheta, "initial": "uniform", "times": 1}
    return jl.sweep("pde", {"nx": nx}, model, **even, reduce=keep.end_section)


# %% tags=["run"]
def activity(model, alpha, case, excess, seed):
    cone = model.replace(alpha=alpha)
    cone = cone.replace(threshold_ratio=excess * onset_ratio(cone))
    solve = jl.simulate_agents if "n" in case else jl.solve_pde
    return keep.activity(solve(cone, seed=seed, times=1, **case))


excess = np.array(sorted([*range(90, 126, 5), 97, 103, 140, 170])) / 100


@results.run(jl.Model())
def onset(
    model, cones=(12, 18, 24), excess=excess, swarms=(75, 200, 400), seeds=8, nx=64, ntheta=30
):
    grid = {"nx": nx, "ntheta": ntheta, "tolerance": 1e-3}
    cases = {"PDE, even": grid | {"initial": "uniform"}, "PDE, random": grid}
    cases |= {f"{n} agents": {"n": n, "dt": 2} for n in swarms}
    return jl.ensemble(
        activity,
        {
            "alpha": np.array(cones) * np.pi / 24,
            "case": cases,
            "excess": excess,
            "seed": range(seeds),
        },
        skip=lambda case, seed: case == "PDE, even" and seed > 0,
        model=model,
    )


# %% tags=["run"]
def both_models(nx, ntheta, n, **averaging):
    pde = {"nx": nx, "ntheta": ntheta, "scheme": "muscl", "tolerance": 1e-3, "times": 1}
    swarm = {"n": n, "dt": 2, "bins": nx, **averaging}
    return {
        "PDE": partial(jl.solve_pde, **pde),
        f"{n} agents": partial(jl.simulate_agents, **swarm),
    }


def is_repeat(case, seed):
    """From a given start the PDE has nothing random."""
    return case == "PDE" and seed > 0


def hold_on(model, case, vision_range, seed, ring):
    run = case(model.replace(vision_range=vision_range), initial=ring, seed=seed)
    return keep.patches(run).drop_dims(["y", "x"])


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def short_sight(model, ranges=(15, 20, 25, 30, 35, 40, 60, 100), nx=96, ntheta=30, n=1000, seeds=8):
    cases = both_models(nx, ntheta, n, average_from=9000, times=1)
    axes = {"case": cases, "vision_range": ranges, "seed": range(seeds)}
    return jl.ensemble(hold_on, axes, skip=is_repeat, model=model, ring=jl.solve_radial(model))
