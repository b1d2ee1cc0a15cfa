"""Who is where in a ring, and how soon it settles."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.frames import centre, in_both_frames
from janus_lib.analysis.groups import places_of
from janus_lib.analysis.profiles import cell_size, offsets
from janus_lib.dataset import late_frames

CORNER = 0.1  # a corner is a square of this share of the side
EARLY = 2000  # s: when the paper says that the group has formed


def zones(run: xr.Dataset, frame: str = "group") -> xr.Dataset:
    """The measures, and shares of the rim (one width about the peak) and the inner half radius."""
    field, ring = jl.density(run), jl.measure(run, frame)
    if frame == "group" and "agent" in run.sizes:
        held = jl.comoving(late_frames(run))
        places, total = places_of(held)
        distance = np.abs(places - (1 + 1j) * run.attrs["side"] / 2)
        active = held["active"].transpose("time", "agent").to_numpy()
    else:
        distance = np.abs(offsets(field, centre(field, frame)))
        total, active = field.to_numpy(), jl.density(run, "active").to_numpy()
    rim = np.abs(distance - float(ring["radius"])) <= float(ring["width"])
    interior, inactive = distance <= float(ring["radius"]) / 2, total - active
    edge = np.abs(np.linspace(-1, 1, 2 * len(field) + 1)[1::2]) > 1 - 2 * CORNER
    with np.errstate(invalid="ignore"):
        return ring.assign(
            interior_active=active[interior].sum() / total[interior].sum(),
            inactive_in_rim=inactive[rim].sum() / inactive.sum(),
            corner_mass=field.data[np.outer(edge, edge)].sum() / field.data.sum(),
        )


def zones_and_crest(run: xr.Dataset, frame: str) -> xr.Dataset:
    """For the PDE. The crest is within half a width of the peak."""
    ring, state = zones(run, frame), run["state"]
    place = offsets(jl.density(run), centre(run, frame))
    crest = np.abs(np.abs(place) - float(ring["radius"])) <= float(ring["width"]) / 2
    outward = sum(
        float(rho[crest & ((place * np.exp(-1j * theta)).real > 0)].sum())
        for theta, rho in zip(state["theta"].data, state.data, strict=True)
    )
    total, inactive = (jl.density(run, part).data[crest].sum() for part in ("total", "inactive"))
    with np.errstate(invalid="ignore"):
        return ring.assign(
            rim_outward=outward * 2 * np.pi / run.sizes["theta"] / total,
            rim_inactive=inactive / total,
        )


def heading_centres(run: xr.Dataset) -> xr.DataArray:
    centres = [jl.centre_of_mass(rho) for rho in run["state"]]
    coords = {"theta": run["theta"], "axis": ["x", "y"]}
    return xr.DataArray(centres, coords, ("theta", "axis"), attrs={"units": "um"})


def section(run: xr.Dataset, frame: str) -> xr.Dataset:
    """The mean cross-section with its band."""
    cut = jl.mean_cross_section(run, centre=centre(run, frame)).rename(mean="section")
    cut["s"] = np.linspace(-0.5, 0.5, cut.sizes["s"]) * run.attrs["side"]  # the same on any grid
    return cut.map(lambda line: line.astype(np.float32).assign_attrs(units="um-2"))


def distance_between(early: xr.Dataset, late: xr.Dataset, frame: str) -> float:
    """The L1 distance. In the group's frame, the earlier group is first slid onto the later."""
    from scipy.ndimage import shift

    field = jl.density(early)
    if frame == "group":
        x, y = np.subtract(centre(late, frame), centre(field, frame)) / cell_size(field)
        field = field.copy(data=shift(field.data, (y, x), mode="grid-wrap"))
    return jl.l1_distance(field, late)


def _settling(run: xr.Dataset, frame: str) -> xr.Dataset:
    early = run.isel(time=[0])
    then = jl.measure(early, frame)
    return zones_and_crest(run, frame).assign(
        section=section(run, frame)["section"],
        early_radius=then["radius"],
        early_contrast=then["contrast"],
        early_distance=distance_between(early, run, frame),
    )


def pde_evidence(run: xr.Dataset) -> xr.Dataset:
    """What the claims ask of a nominal PDE run. "Early" is its first snapshot.

    If that is not at `EARLY`, the attribute `early` gives its time.
    """
    x, y = (heading_centres(run).data - jl.centre_of_mass(run)).T
    astray = np.abs(np.angle((x + 1j * y) * np.exp(-1j * run["theta"].data), deg=True))
    kept, early = in_both_frames(_settling, run), float(run["time"][0])
    return kept.assign(shift_astray=astray.max()).assign_attrs(
        {} if early == EARLY else {"early": early}
    )


def swarm_evidence(run: xr.Dataset) -> xr.Dataset:
    return in_both_frames(zones, run)
