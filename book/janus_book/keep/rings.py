"""What is kept of one run, for the paper's figures and claims."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib.analysis.profiles import cell_size, offsets

PICTURED = (0.02, 0.1, 0.2, 0.5, 1)  # the shares of a run at which Figure 2C shows it
CORNER = 0.1  # a corner is a square of this share of the side


def measures(run: xr.Dataset) -> xr.Dataset:
    """By the paper's method: in the arena's frame, about the centre of mass."""
    return jl.measure(run, "fixed")


def end_state(run: xr.Dataset) -> xr.Dataset:
    """The measures, both end densities, and the mean cross-section with its band."""
    section = jl.mean_cross_section(run).rename(mean="section")
    for name in section:
        section[name].attrs["units"] = "um-2"
    return jl.summarise(run, "fixed").drop_dims("r").assign(section.data_vars)


def end_section(run: xr.Dataset) -> xr.Dataset:
    return end_state(run).drop_dims(["y", "x"])


def mosaic_tile(run: xr.Dataset) -> xr.Dataset:
    """Cross-sections are left out: they are quick to take from the density."""
    kept = jl.summarise(run, "fixed").drop_dims("r")
    return kept.drop_vars("active_density") if run.attrs["kind"] == "agents" else kept


def zones(run: xr.Dataset) -> xr.Dataset:
    """Who is where: the rim is within one width of the peak, the interior within half a radius."""
    total, active = jl.density(run).to_numpy(), jl.density(run, "active").to_numpy()
    ring, distance = measures(run), np.abs(offsets(jl.density(run)))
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


def at_shares(run: xr.Dataset, shares: tuple[float, ...]) -> xr.DataArray:
    """The snapshots nearest to some shares of the run's length, along `slice`."""
    times = np.multiply(shares, run.attrs["t_end"])
    return run["density"].sel(time=times, method="nearest").rename(time="slice")


def pde_history(run: xr.Dataset) -> xr.Dataset:
    """The end state, whole and by heading; five pictures; and the ring at every snapshot."""
    snapshots = [run.isel(time=[index]) for index in range(run.sizes["time"])]
    history = xr.concat([end_section(snapshot) for snapshot in snapshots], run["time"])
    kept = xr.merge([end_state(run), zones(run), _by_heading(run)], compat="no_conflicts")
    for name in ("section", "radius", "contrast", "active_fraction"):
        kept[f"{name}_history"] = history[name]
    kept["distance_from_end"] = ("time", [jl.l1_distance(each, run) for each in snapshots])
    kept["mass"] = mass(run)["mass"]
    kept["slices"] = at_shares(run, PICTURED)
    return kept.assign_attrs(run.attrs)


def _by_heading(run: xr.Dataset) -> xr.Dataset:
    state, place, ring = run["state"], offsets(jl.density(run)), measures(run)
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


def swarm(run: xr.Dataset) -> xr.Dataset:
    """The whole of an agent run, with its measures."""
    return run.assign(measures(run).data_vars).assign(zones(run).data_vars)


def film(run: xr.Dataset) -> xr.Dataset:
    """The density and the active share at every snapshot."""
    share = run["active_density"].sum(["y", "x"]) / run["density"].sum(["y", "x"])
    return run[["density"]].assign(active_fraction=share)


def mass(run: xr.Dataset) -> xr.Dataset:
    """The total mass at every snapshot."""
    total = run["density"].sum(["y", "x"]) * cell_size(run["density"]) ** 2
    return xr.Dataset({"mass": total}, attrs=run.attrs)
