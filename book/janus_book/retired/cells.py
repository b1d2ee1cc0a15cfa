"""Results that released programs ask for by name, and that no chapter defines.

This is read like a chapter's script, and is never imported.
"""
# mypy: ignore-errors
# ruff: noqa: F821

import numpy as np

import janus_lib as jl
from janus_book import keep, starts
from janus_book.retired.shapes import dented, shape_history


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
