"""The runs behind Figures 2–7, each reduced to what the figures and the claims need.

`work` is a folder for checkpoints and finished sweep cells, or None to keep nothing.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib.analysis.profiles import cell_size, offsets
from janus_lib.files.store import result_key

SLICE_TIMES = [200.0, 1000.0, 2000.0, 5000.0, 10_000.0]
SECTION_TIMES = [*range(200, 2001, 200), *range(3000, 10_001, 1000)]
CORNER = 0.1  # a corner is a square of this share of the side


def checkpoint_in(work: Path | None, *request: Any) -> Path | None:
    return None if work is None else work / f"checkpoint-{result_key(request)[:16]}.nc"


def end_state(run: xr.Dataset) -> xr.Dataset:
    """The measures, both end densities, and the mean cross-section with its band."""
    section = jl.mean_cross_section(run).rename(mean="section")
    for name in section:
        section[name].attrs["units"] = "um-2"
    return jl.summarise(run).drop_dims("r").assign(section.data_vars)


def end_section(run: xr.Dataset) -> xr.Dataset:
    return end_state(run).drop_dims(["y", "x"])


def mosaic_tile(run: xr.Dataset) -> xr.Dataset:
    """Cross-sections are left out: they are quick to take from the density."""
    kept = jl.summarise(run).drop_dims("r")
    return kept.drop_vars("active_density") if run.attrs["kind"] == "agents" else kept


def zones(run: xr.Dataset) -> xr.Dataset:
    """Who is where: the rim is within one width of the peak, the interior within half a radius."""
    total, active = jl.density(run).to_numpy(), jl.density(run, "active").to_numpy()
    ring, distance = jl.measure(run), np.abs(offsets(jl.density(run)))
    rim = np.abs(distance - float(ring["radius"])) <= float(ring["width"])
    interior, inactive = distance <= float(ring["radius"]) / 2, total - active
    edge = np.abs(np.linspace(-1, 1, 2 * len(total) + 1)[1::2]) > 1 - 2 * CORNER
    with np.errstate(invalid="ignore"):
        return xr.Dataset(
            {
                "interior_active": active[interior].sum() / total[interior].sum(),
                "inactive_in_rim": inactive[rim].sum() / inactive.sum(),
                "corner_mass": total[np.outer(edge, edge)].sum() / total.sum(),
            }
        )


def nominal_pde(model: jl.Model, nx: int, ntheta: int, seed: int, work: Path | None) -> xr.Dataset:
    """Figures 2C, 3, 4A and 6B come from this one run."""
    saved = checkpoint_in(work, model, nx, ntheta, seed)
    run = jl.solve_pde(model, nx, ntheta, seed=seed, times=SECTION_TIMES, checkpoint=saved)
    snapshots = [run.isel(time=[index]) for index in range(run.sizes["time"])]
    history = xr.concat([end_section(snapshot) for snapshot in snapshots], run["time"])
    kept = xr.merge([end_state(run), zones(run), _by_heading(run)], compat="no_conflicts")
    for name in ("section", "radius", "contrast", "active_fraction"):
        kept[f"{name}_history"] = history[name]
    kept["distance_from_end"] = ("time", [jl.l1_distance(each, run) for each in snapshots])
    kept["mass"] = run["density"].sum(["y", "x"]) * cell_size(run["density"]) ** 2
    kept["slices"] = run["density"].sel(time=SLICE_TIMES).rename(time="slice")
    return kept.assign_attrs(run.attrs)


def _by_heading(run: xr.Dataset) -> xr.Dataset:
    state, place, ring = run["state"], offsets(jl.density(run)), jl.measure(run)
    shown = run.isel(theta=np.arange(6) * run.sizes["theta"] // 6)
    crest = np.abs(np.abs(place) - float(ring["radius"])) <= float(ring["width"]) / 2
    outward = sum(
        float(rho[crest & ((place * np.exp(-1j * theta)).real > 0)].sum())
        for theta, rho in zip(state["theta"].data, state.data, strict=True)
    )
    total, inactive = (jl.density(run, part).data[crest].sum() for part in ("total", "inactive"))
    with np.errstate(invalid="ignore"):
        rim = {
            "rim_outward": outward * 2 * np.pi / run.sizes["theta"] / total,
            "rim_inactive": inactive / total,
        }
    centres = np.array([jl.centre_of_mass(rho) for rho in state])
    return xr.Dataset(
        {
            "by_heading": shown["state"].rename(theta="shown"),
            "perception": jl.perception_field(run, shown["theta"].data).rename(theta="shown"),
            "heading_centre": (("theta", "axis"), centres, {"units": "um"}),
            **rim,
        },
        {"theta": state["theta"], "axis": ["x", "y"]},
    )


def nominal_agents(model: jl.Model, n: int, seed: int, work: Path | None) -> xr.Dataset:
    saved = checkpoint_in(work, model, n, seed)
    run = jl.simulate_agents(model, n, seed=seed, times=SLICE_TIMES, checkpoint=saved)
    return run.assign(jl.measure(run).data_vars).assign(zones(run).data_vars)


def movie(model: jl.Model, nx: int, ntheta: int, seed: int, work: Path | None) -> xr.Dataset:
    times = [*range(0, 2000, 50), *range(2000, 5001, 250)]
    run = jl.solve_pde(model, nx, ntheta, 5000, seed=seed, times=times)
    return run[["density"]].assign(
        active_fraction=run["active_density"].sum(["y", "x"]) / run["density"].sum(["y", "x"])
    )


def swept(kind: str, grid: dict[str, Any], work: Path | None, **settings: Any) -> xr.Dataset:
    """A sweep in which every run must succeed."""
    result = jl.sweep(kind, grid, store=work, **settings)
    failures = [error for error in result["error"].data.ravel() if error]
    if failures:
        raise RuntimeError(f"{len(failures)} runs failed; the first: {failures[0]}")
    return result.drop_vars("error")


def cases(
    models: dict[str, jl.Model], nx: int, ntheta: int, seed: int, work: Path | None
) -> xr.Dataset:
    """Unrelated models from one random start, along the dimension `case`."""
    kept = []
    for model in models.values():
        saved = checkpoint_in(work, model, nx, ntheta, seed)
        run = jl.solve_pde(model, nx, ntheta, seed=seed, times=1, checkpoint=saved)
        parameters = {name: run.attrs[name] for name in ("alpha", "threshold_ratio", "r0")}
        kept.append(end_state(run).assign(parameters))
    gathered = xr.concat(kept, xr.DataArray(list(models), dims="case"))
    return gathered.assign_attrs(nx=nx, ntheta=ntheta, seed=seed, t_end=run.attrs["t_end"])


def cohesion(
    kind: str, grid: dict[str, Any], model: jl.Model, work: Path | None, **settings: Any
) -> xr.Dataset:
    """A sweep that starts every run from the end of the nominal one."""
    size = {name: settings[name] for name in ("nx", "ntheta", "n") if name in settings}
    start = (jl.solve_pde if kind == "pde" else jl.simulate_agents)(model, times=1, **size)
    return swept(kind, grid, work, model=model, initial=start, **settings)


def collapse(
    model: jl.Model, wide: jl.Model, grids: Sequence[int], ntheta: int, work: Path | None
) -> xr.Dataset:
    """The nominal ring under a wide cone, to 100,000 s. Pictures are of the finest grid."""
    times = [*range(0, 30_000, 500), *range(30_000, 100_001, 2500)]
    histories = []
    for nx in grids:
        start = jl.solve_pde(model, nx, ntheta, times=1)
        saved = checkpoint_in(work, model, wide, nx, ntheta)
        run = jl.solve_pde(wide, nx, ntheta, 100_000, start, times=times, checkpoint=saved)
        reach = 1.3 * float(jl.measure(start)["radius"])
        inside = np.abs(offsets(jl.density(start))) <= reach
        cell = cell_size(run["density"]) ** 2
        history = {
            "group_mass": (run["density"] * inside).sum(["y", "x"]) * cell,
            "active_fraction": run["active_density"].sum(["y", "x"]) * cell,
            "even_share": inside.mean(),
        }
        histories.append(xr.Dataset(history))
    kept = xr.concat(histories, xr.DataArray(list(grids), dims="nx"))
    kept["slices"] = run["density"].sel(time=[0, 10_000, 50_000, 100_000]).rename(time="slice")
    return kept.assign_attrs({name: value for name, value in run.attrs.items() if name != "nx"})
