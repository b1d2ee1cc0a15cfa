"""What is kept of a run's course in time."""

import warnings
from collections.abc import Sequence

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.frames import settings_of, snapshots_of
from janus_book.keep.rings import film
from janus_lib.analysis.profiles import offsets

SHARES = (0.15, 0.25, 0.35)  # of the swarm, that may count as a group once it swims
WALL = 8  # µm: as in `jl.measure`, for the paper's arena
SHELLS = np.arange(0, 73, 3)  # µm


def waits(run: xr.Dataset, patience: float) -> xr.Dataset:
    """When each of the `SHARES` first swims; NaN if it did not within `patience` seconds."""
    shares = xr.DataArray(list(SHARES), {"share": list(SHARES)})
    first = run["time"].where(run["active"].mean("agent") >= shares).min("time")
    return xr.Dataset({"wait": first, "patience": patience}, attrs=settings_of(run))


def fate(run: xr.Dataset) -> xr.Dataset:
    """The shares that swim and that lie by a wall, in the last quarter of three lengths of run."""
    side, time = run.attrs["side"], run["time"]
    by_a_wall = abs(run["position"] - side / 2).max("axis") > side / 2 - WALL
    shares = xr.Dataset({"active_fraction": run["active"], "wall_mass": by_a_wall}).mean("agent")
    ends = run.attrs["t_end"] / np.array([4, 2, 1])
    each = [shares.where((time > 0.75 * end) & (time <= end)).mean("time") for end in ends]
    return xr.concat(each, "watched").assign_coords(watched=ends).assign_attrs(settings_of(run))


def filmed(run: xr.Dataset, seed: int, noise: float = 0.15, lost: float = 0.1) -> xr.Dataset:
    """As a tracker sees it: noisy places, with some rows lost, and nothing else."""
    rng, place = np.random.default_rng([seed, 1]), run["position"]
    place = place + rng.normal(0, noise, place.shape)
    place = place.where(run["heading"].copy(data=rng.random(place.shape[:2]) >= lost))
    return run.assign(
        position=place, heading=run["heading"] * np.nan, active=run["active"] * np.nan
    )


def verdicts(run: xr.Dataset, after: float, lengths: Sequence[float]) -> xr.Dataset:
    """Whether a tracker's table of so many seconds of a run, from `after` on, shows a ring."""
    places = run["position"].to_dataset("axis").to_dataframe().reset_index()
    places, found = places.rename(columns={"agent": "id"}), []
    for length in lengths:
        with warnings.catch_warnings(action="ignore"):  # that the headings are unknown
            clip = places[places["time"].between(after, after + length)]
            tracks = jl.read_agents(clip, jl.model_of(run), origin="corner")
            found.append(bool(jl.annulus(tracks)))
    return xr.Dataset({"found": ("length", found)}, {"length": list(lengths)}, settings_of(run))


def swimming(run: xr.Dataset) -> xr.Dataset:
    """The PDE's active share at every snapshot."""
    return film(run)[["active_fraction"]].assign_attrs(settings_of(run))


def _about_the_swimmers(frame: xr.Dataset) -> tuple[float, np.ndarray]:
    """The active share, and the density in each shell. A haze outside does not move the centre."""
    if "agent" in frame.sizes:
        place, swims = frame["position"].data[0] @ [1, 1j], frame["active"].data[0].astype(float)
        mass = np.ones(len(place))
    else:
        place = offsets(jl.density(frame)).ravel()
        mass, swims = (jl.density(frame, part).data.ravel() for part in ("total", "active"))
    r = np.abs(
        place - np.average(place, weights=swims if swims.sum() > 0.25 * mass.sum() else mass)
    )
    held, areas = np.histogram(r, SHELLS, weights=mass)[0] / mass.sum(), np.pi * np.diff(SHELLS**2)
    if "agent" not in frame.sizes:  # a shell holds whole cells
        areas = np.histogram(r, SHELLS)[0] * frame.attrs["side"] ** 2 / len(r)
    return swims.sum() / mass.sum(), held / np.where(areas, areas, np.nan)


def pulse(run: xr.Dataset) -> xr.Dataset:
    """The active share and the radial profile at every snapshot.

    For the PDE, `near_threshold` is the share that at the end perceives within a fifth of P*.
    """
    shares, profiles = zip(*map(_about_the_swimmers, snapshots_of(run)), strict=True)
    kept = xr.Dataset(
        {
            "active_fraction": ("time", list(shares)),
            "profile": (("time", "r"), np.float32(profiles)),
        },
        {"time": run["time"], "r": (SHELLS[1:] + SHELLS[:-1]) / 2},
        settings_of(run),
    )
    if "agent" in run.sizes:
        return kept
    near = run["state"].where(abs(jl.perception_field(run) - 1) < 0.2).sum() / run["state"].sum()
    return kept.assign(near_threshold=float(near))
