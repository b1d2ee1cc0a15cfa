"""The numbers of the book's last part, each with its uncertainty."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.claims import mean_and_error
from janus_book.needs import need
from janus_book.plate import used
from janus_book.stored.results import Results
from janus_lib.analysis.regimes import LEAST_CONTRAST
from janus_lib.repulsion import covered_area

RING = ("radius", "width", "contrast")


class Estimate(NamedTuple):
    value: float
    error: float

    def __format__(self, style: str) -> str:
        if np.isnan(self.value):
            return "out of range"
        if np.isnan(self.error):
            return f"{self.value:{style}} ± unknown"
        last_digit = 10.0 ** -int(style.strip(".f"))  # an error is rounded up, never to zero
        error = max(np.ceil(self.error / last_digit), 1) * last_digit
        return f"{self.value:{style}} ± {error:{style}}"


def over_seeds(values: Any) -> Estimate:
    """The mean and its standard error, which one seed leaves unknown."""
    values = np.ravel(values)
    scatter = values.std(ddof=1) if len(values) > 1 else np.nan
    return Estimate(float(values.mean()), float(scatter / np.sqrt(len(values))))


def falls_to(level: float, x: Any, y: Any) -> float:
    """The x at which y first falls through `level`, by linear interpolation; NaN if it does not."""
    x, y = np.asarray(x), np.asarray(y)
    crossings = np.flatnonzero((y[:-1] >= level) & (y[1:] < level))
    if not len(crossings):
        return np.nan
    pair = [crossings[0] + 1, crossings[0]]
    return float(np.interp(level, y[pair], x[pair]))


def half_step(x: Any, at: float) -> float:
    """Half the gap between the two samples of x on either side of `at`."""
    if len(x) < 2:
        return np.nan
    return float(np.diff(x)[np.clip(np.searchsorted(x, at), 1, len(x) - 1) - 1]) / 2


def radial_series(results: Results) -> xr.Dataset:
    """The radial solutions, coarsest first."""
    return need(results["radial_convergence"], "the true ring's error", nr=2).sortby("nr")


def true_ring(results: Results) -> dict[str, Estimate]:
    """The finest radial solution. Its error is the larger change over the last two refinements."""
    series = radial_series(results)
    return {
        name: Estimate(float(series[name][-1]), float(abs(series[name].diff("nr")[-2:]).max()))
        for name in RING
    }


def profile_changes(results: Results) -> xr.DataArray:
    """The L1 distance between each radial solution and the one before."""
    profile = radial_series(results)["profile"]
    return (abs(profile.diff("nr")) * 2 * np.pi * profile["r"]).integrate("r")


def convergence_order(results: Results) -> float:
    """A change counts for the size of its step in nr, so that the steps need not be equal."""
    shells = np.log(need(radial_series(results), "the order of convergence", nr=3)["nr"].data)
    changes = profile_changes(results).data / np.diff(shells)
    return float(-np.polyfit((shells[1:] + shells[:-1]) / 2, np.log(changes), 1)[0])


def grid_series(results: Results) -> xr.Dataset:
    """The square grids, coarsest first. From the round state, no mass is stranded."""
    return results["round_grids"].sortby("nx")


def extrapolated_grid(results: Results, name: str) -> Estimate:
    """First-order extrapolation from the two finest grids. The next pair gives the error."""
    series = need(grid_series(results), "extrapolating to zero cell size", nx=2)
    nx, values = series["nx"].data, series[name].data
    *coarser, limit = np.diff(nx * values) / np.diff(nx)
    return Estimate(limit, abs(limit - coarser[-1]) if coarser else np.nan)


def largest_crowd(results: Results, name: str) -> Estimate:
    return over_seeds(results["round_swarms"][name])


def local_exponents(line: xr.DataArray) -> tuple[float, float]:
    """The slopes of a log-log plot over its first third, and over its last."""
    dim = str(line.dims[0])
    x, y = np.log(need(line, "a slope", **{dim: 2})[dim].data), np.log(line.data)
    span = max(len(x) // 3, 1)
    first, last = ((y[i + span] - y[i]) / (x[i + span] - x[i]) for i in (0, len(x) - 1 - span))
    return float(first), float(last)


def packing_fraction(results: Results, n: Any) -> Any:
    """The share of the point particles' ring that n real discs would cover."""
    sized = jl.Model(diameter=float(results["sized_agents"]["diameter"][-1]))
    return covered_area(sized, n) / (np.pi * true_ring(results)["radius"].value ** 2)


def fades_at(contrast: xr.DataArray) -> Estimate:
    """The n at which the mean contrast falls to the least that counts as a ring.

    Its error is the standard error over seeds, or half the step in n if that is larger.
    """
    contrast = contrast.sortby("n")
    contrast = contrast if "seed" in contrast.dims else contrast.expand_dims("seed")
    n, mean = contrast["n"].data, contrast.mean("seed")
    error = mean_and_error(contrast)[1] if contrast.sizes["seed"] > 1 else 0
    low, middle, high = (falls_to(LEAST_CONTRAST, n, mean + k * error) for k in (-1, 0, 1))
    return Estimate(middle, float(np.fmax((high - low) / 2, half_step(n, middle))))


def ring_fades(results: Results) -> dict[str, Estimate]:
    names = {"agents": "sized_agents", "PDE": "sized_pde"}
    return {k: fades_at(results[name]["contrast"].isel(diameter=-1)) for k, name in names.items()}


def by_stiffness(results: Results) -> dict[float, xr.Dataset]:
    """The discs' runs, softest first, at the sizes that the stiff ones have."""
    usual, stiff = results["sized_agents"].isel(diameter=-1), results["stiff_discs"].sortby("n")
    shared = usual.sortby("n").sel(n=slice(stiff["n"].min(), None))
    lines = {float(usual.attrs["stiffness"]): shared} if shared.sizes["n"] else {}
    lines |= {float(k): stiff.sel(stiffness=k) for k in stiff["stiffness"].data}
    return dict(sorted(lines.items()))


def overlap(discs: xr.Dataset) -> float:
    """The deepest in any saved frame, as a share of the diameter."""
    return max(0, 1 - float(discs["closest"].min()) / used(discs.reset_coords(), "diameter"))


def waits(results: Results, share: float = 0.25) -> xr.DataArray:
    """The quartiles over seeds of the time to that active share, s; infinite if it never came."""
    times = results["waiting"]["wait"].sel(share=share, method="nearest").fillna(np.inf)
    return times.quantile([0.25, 0.5, 0.75], "seed", method="nearest")


def rhythm(history: xr.DataArray) -> tuple[float, float]:
    """The period, s, and the height from trough to crest, of the strongest wave in a history."""
    time, steps = history["time"].data, np.arange(len(history))
    swing = history.data - np.polyval(np.polyfit(steps, history.data, 1), steps)
    periods = np.geomspace(4 * np.diff(time).max(), np.ptp(time) / 3, 1000)
    waves = np.abs(np.exp(2j * np.pi * time / periods[:, None]) @ swing) / len(time)
    return float(periods[waves.argmax()]), float(4 * waves.max())
