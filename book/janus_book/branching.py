"""Branches of round states: what is kept of them, their folds, and their critical nuclei."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.findings import Estimate
from janus_book.keep.frames import settings_of
from janus_lib.theory import onset_ratio

_STEPS = 80  # so that branches of any length stack
_FORMED = 0.25  # the share that swims


def kept(branch: xr.Dataset) -> xr.Dataset:
    """`rarity` is ∫ρ̄ ln(ρ̄/ρ_even): n particles take up a profile with a chance of exp(−n × it)."""
    from scipy.special import xlogy

    density = 2 * np.pi * branch["state"].mean("psi")
    rarity = (xlogy(density, density * branch.attrs["side"] ** 2) * branch["area"]).sum("shell")
    line = branch[["radius", "haze", "stable", "fold"]].astype(float)
    line = line.assign(ratio=branch["threshold_ratio"], rarity=rarity)
    settings = {k: v for k, v in settings_of(branch).items() if k not in ("end", "warnings")}
    line = line.reindex(step=range(max(_STEPS, line.sizes["step"])))
    return line.drop_attrs(deep=False).assign_attrs(settings)


def fold_of(branches: xr.Dataset) -> xr.DataArray:
    """Each one's highest threshold at a fold; NaN if it has none."""
    return branches["ratio"].where(branches["fold"] == 1).max("step")


def fold(grids: xr.Dataset, degrees: float) -> Estimate:
    """On the finest grid; and the most that the others differ."""
    each = fold_of(grids.sel(degrees=degrees).sortby("nr")).data
    return Estimate(each[-1], np.abs(each - each[-1]).max() if len(each) > 1 else np.nan)


def group_mass(run: xr.Dataset, beyond: float = 60) -> xr.Dataset:
    """The mass above the haze at each snapshot of the PDE. The haze lies `beyond` so many µm."""
    side = run.attrs["side"]
    outside = np.hypot(run["x"] - side / 2, run["y"] - side / 2) > beyond
    haze = run["density"].where(outside).mean(["x", "y"]) * side**2
    return xr.Dataset({"mass": 1 - haze}, attrs=settings_of(run))


def hourly_share(run: xr.Dataset) -> xr.Dataset:
    """The share of a swarm that swims, and its `peak`, in each hour."""
    share = run["active"].isel(time=slice(-1)).mean("agent")
    hourly = share.groupby((share["time"] // 3600).astype(int).rename("hour"))
    found = xr.Dataset({"active_fraction": hourly.mean(), "peak": hourly.max()})
    return found.assign(ratio=run.attrs["threshold_ratio"]).assign_attrs(settings_of(run))


def once_formed(runs: xr.Dataset) -> xr.DataArray:
    """The mean share that swims from the hour in which a group formed; NaN if none did."""
    return runs["active_fraction"].where((runs["peak"] >= _FORMED).cumsum("hour") > 0).mean("hour")


def nuclei(branch: xr.Dataset, waiting: xr.Dataset) -> xr.Dataset:
    """The returning branch at each threshold of the waiting times; NaN where it does not reach."""
    back = branch.where(branch["fold"].cumsum("step") == 1).dropna("step", subset=["ratio"])
    onset = onset_ratio(jl.model_of(waiting, threshold_ratio=1))
    back = back.assign_coords(excess=back["ratio"] / onset).swap_dims(step="excess")
    return back.sortby("excess").interp(excess=waiting["excess"])
