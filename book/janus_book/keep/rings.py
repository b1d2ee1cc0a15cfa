"""What is kept of one run, for the paper's figures."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep import rim
from janus_book.keep.forms import resampled
from janus_book.keep.frames import in_both_frames, measures, settings_of, snapshots_of
from janus_lib.analysis.profiles import cell_size, offsets
from janus_lib.analysis.summary import end_densities

PICTURED = (0.02, 0.1, 0.2, 0.5, 1)  # the shares of a run at which Figure 2C shows it


def end_section(run: xr.Dataset) -> xr.Dataset:
    """The measures, and the mean cross-section with its band."""
    return measures(run).assign(in_both_frames(rim.section, run).data_vars)


def end_state(run: xr.Dataset) -> xr.Dataset:
    """`end_section`, and both end densities."""
    return end_section(run).assign(end_densities(run))


def mosaic_tile(run: xr.Dataset) -> xr.Dataset:
    """Cross-sections are left out: they are quick to take from the density."""
    kept = jl.measure(run).assign(end_densities(run))
    return kept.drop_vars("active_density") if run.attrs["kind"] == "agents" else kept


def at_shares(run: xr.Dataset, shares: tuple[float, ...]) -> xr.DataArray:
    """The snapshots nearest to some shares of the run's length, along `slice`."""
    times = np.multiply(shares, run.attrs["t_end"])
    return run["density"].sel(time=times, method="nearest").rename(time="slice")


def pde_history(run: xr.Dataset) -> xr.Dataset:
    """The end state, whole and by heading; five pictures; and the ring at every snapshot."""
    snapshots = snapshots_of(run)
    history = xr.concat(
        [jl.measure(each).assign(rim.section(each, "group")) for each in snapshots], run["time"]
    )
    shown = run.isel(theta=np.arange(6) * run.sizes["theta"] // 6)
    kept = in_both_frames(rim.zones_and_crest, run).assign(  # type: ignore[arg-type]
        **in_both_frames(rim.section, run),  # type: ignore[arg-type]
        **end_densities(run),  # type: ignore[arg-type]
        by_heading=shown["state"].rename(theta="shown"),
        perception=jl.perception_field(run, shown["theta"].data).rename(theta="shown"),
        heading_centre=rim.heading_centres(run),
        mass=mass(run)["mass"],
        slices=at_shares(run, PICTURED),
    )
    for name in ("section", "radius", "contrast", "active_fraction"):
        kept[f"{name}_history"] = history[name]
    kept["distance_from_end"] = ("time", [rim.distance_between(s, run, "group") for s in snapshots])
    return kept.assign_attrs(run.attrs)


def swarm(run: xr.Dataset, times: Sequence[float] | None = None) -> xr.Dataset:
    """An agent run, with the measures of the whole.

    Given `times`, only the snapshots nearest to them are kept, and the last: the histograms
    belong to it.
    """
    kept = run.assign(rim.swarm_evidence(run).data_vars)
    if times is None:
        return kept
    t_end = run.attrs["t_end"]
    if late := ", ".join(f"{time:g}" for time in times if time > t_end):
        raise ValueError(f"some of the times to keep lie past t_end = {t_end:g} s: {late}")
    if min(times, default=0) < 0:
        raise ValueError(f"the times to keep begin at {min(times):g} s, before the run does")
    kept = kept.sel(time=sorted([*times, t_end]), method="nearest").drop_duplicates("time")
    # Or the few snapshots would pass for a slice, and be measured in place of the histogram.
    return kept.assign(histogram=run["histogram"].assign_attrs(snapshots=kept.sizes["time"]))


def _active_share(run: xr.Dataset) -> xr.DataArray:
    return run["active_density"].sum(["y", "x"]) / run["density"].sum(["y", "x"])


def activity(run: xr.Dataset) -> xr.Dataset:
    """The active share and the gyration radius."""
    return jl.measure(run)[["active_fraction", "gyration"]].assign_attrs(settings_of(run))


def film(run: xr.Dataset) -> xr.Dataset:
    """The density and the active share at every snapshot."""
    return run[["density"]].assign(active_fraction=_active_share(run))


def mass(run: xr.Dataset) -> xr.Dataset:
    """The total mass at every snapshot."""
    total = run["density"].sum(["y", "x"]) * cell_size(run["density"]) ** 2
    return xr.Dataset({"mass": total}, attrs=run.attrs)


def lifetime(ring: xr.Dataset, run: xr.Dataset) -> xr.Dataset:
    """How a ring fares in the run that starts from it. Its group is within 1.3 of its radius."""
    inside = np.abs(offsets(jl.density(ring), jl.group_centre(ring)))
    inside = inside <= 1.3 * float(jl.measure(ring)["radius"])
    group = mass(run.assign(density=run["density"] * inside))["mass"]
    kept = {"group_mass": group, "active_fraction": _active_share(run), "even_share": inside.mean()}
    return xr.Dataset(kept, attrs=settings_of(run))


def fading(ring: xr.Dataset, run: xr.Dataset) -> xr.Dataset:
    """The `lifetime`, and four pictures whose pixels are the same on any grid."""
    slices = resampled(at_shares(run, (0, 0.1, 0.5, 1)), run.attrs["side"], 128)
    return lifetime(ring, run).assign(slices=slices)


def round_state(run: xr.Dataset) -> xr.Dataset:
    """A radial solution in brief, with its state at points that are the same on any grid."""
    kept, psi = jl.summarise(run), (np.arange(64) + 0.5) * np.pi / 64
    state = run["state"].interp(r=kept["r"], psi=psi, kwargs={"fill_value": "extrapolate"})
    return kept.assign(state=state.astype(np.float32), npsi=run.attrs["npsi"]).assign_attrs(
        settings_of(run)
    )
