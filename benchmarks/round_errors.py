"""How often the error that `jl.stability` states holds. It was designed on another seed."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib.running._stability import confirmed

TABLE = Path(__file__).parent.parent / "book" / "manual" / "stability-errors.txt"
MODES, SETTINGS = [0, 2, 4], 40


def random_rings(rng: np.random.Generator) -> Iterator[jl.Model]:
    while True:
        cone, ratio, speed = rng.uniform([0.3, 0.6, 0.1], [2.5, 1.5, 0.4])
        diffusions = np.exp(rng.uniform(np.log([0.01, 0.004]), np.log([0.1, 0.02])))
        weight = rng.choice(["paper", "exp=60"], p=[0.75, 0.25]).item()
        response = rng.choice(["paper", "hill=8"], p=[0.8, 0.2]).item()
        model = jl.Model(cone, ratio, speed, *diffusions, weight=weight, response=response)
        if jl.annulus(jl.solve_radial(model, 100, 16)):
            yield model


def on_two_grids(model: jl.Model) -> xr.Dataset:
    with warnings.catch_warnings(action="ignore"):
        usual = jl.stability(model, MODES)[["growth_rate", "growth_rate_error"]]
        finer = confirmed(jl.solve_radial(model, 400, 64), MODES, True)
    return usual.assign(finer=("mode", [dent.rate.real for dent in finer]))


def write_table() -> None:
    with warnings.catch_warnings(action="ignore"):
        models = dict(zip(range(SETTINGS), random_rings(np.random.default_rng(0)), strict=False))
    runs = jl.ensemble(on_two_grids, {"model": models})
    error, change = runs["growth_rate_error"], abs(runs["finer"] - runs["growth_rate"])
    lines = [
        "| Mode | The error covers the change | Change over error: median | Greatest | The sign is resolved |",  # noqa: E501
        "|---|---|---|---|---|",
    ]
    for mode in MODES:
        share = (change / error).sel(mode=mode)
        resolved = (abs(runs["growth_rate"]) > error).sel(mode=mode)
        lines.append(
            f"| {mode} | {(share <= 1).sum():d} of {SETTINGS} | {share.median():.2f} "
            f"| {share.max():.1f} | {resolved.sum():d} of {SETTINGS} |"
        )
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")
