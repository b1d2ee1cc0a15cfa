"""The numbers of the book's last part, each with its uncertainty."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.claims import mean_and_error, off_the_axes
from janus_book.stored.results import Results
from janus_lib.analysis.regimes import LEAST_CONTRAST, MOST_ANISOTROPY
from janus_lib.repulsion import covered_area
from janus_lib.theory import estimated_radius

RING = ("radius", "width", "contrast")


class Estimate(NamedTuple):
    value: float
    error: float

    def __format__(self, style: str) -> str:
        if np.isnan(self.value):
            return "out of range"
        last_digit = 10.0 ** -int(style.strip(".f"))  # an error is rounded up, never to zero
        error = max(np.ceil(np.nan_to_num(self.error) / last_digit), 1) * last_digit
        return f"{self.value:{style}} ± {error:{style}}"


def over_seeds(values: Any) -> Estimate:
    """The mean and its standard error."""
    values = np.ravel(values)
    return Estimate(float(values.mean()), float(values.std(ddof=1) / np.sqrt(len(values))))


def falls_to(level: float, x: Any, y: Any) -> float:
    """The x at which y first falls through `level`, by linear interpolation; NaN if it does not."""
    x, y = np.asarray(x), np.asarray(y)
    crossings = np.flatnonzero((y[:-1] >= level) & (y[1:] < level))
    if not len(crossings):
        return np.nan
    pair = [crossings[0] + 1, crossings[0]]
    return float(np.interp(level, y[pair], x[pair]))


def _half_step(x: Any, at: float) -> float:
    """Half the gap between the two samples of x on either side of `at`."""
    return float(np.diff(x)[np.clip(np.searchsorted(x, at), 1, len(x) - 1) - 1]) / 2


def true_ring(results: Results) -> dict[str, Estimate]:
    """The finest radial solution. Its error is the larger change over the last two refinements."""
    series = results["radial_convergence"]
    return {
        name: Estimate(float(series[name][-1]), float(abs(series[name].diff("nr")[-2:]).max()))
        for name in RING
    }


def profile_changes(results: Results) -> xr.DataArray:
    """The L1 distance between each radial solution and the one before."""
    profile = results["radial_convergence"]["profile"]
    return (abs(profile.diff("nr")) * 2 * np.pi * profile["r"]).integrate("r")


def convergence_order(results: Results) -> float:
    changes = profile_changes(results)
    return float(-np.polyfit(np.log(changes["nr"]), np.log(changes), 1)[0])


def with_all_the_mass(results: Results, runs: xr.Dataset, name: str) -> xr.DataArray:
    """A measure, corrected for stranded mass.

    A group with a share m of the mass is the whole mass at a threshold 1/m times higher.
    """
    line, ratio = results["radial_trends"][f"{name}_threshold_ratio"], runs.attrs["threshold_ratio"]
    at_ratio, at_share = (
        np.interp(value, line["threshold_ratio"], line)
        for value in (ratio, ratio / runs["group_mass"])
    )
    return runs[name] * at_ratio / at_share


def grid_series(results: Results) -> xr.Dataset:
    """The square grids, coarsest first. An even start keeps the ring on the centre of mass."""
    return results["even_grids"].sortby("nx")


def extrapolated_grid(results: Results, name: str) -> Estimate:
    """First-order extrapolation from the two finest grids. The next pair gives the error."""
    coarse, middle, fine = with_all_the_mass(results, grid_series(results), name).data[-3:]
    return Estimate(2 * fine - middle, abs((2 * fine - middle) - (2 * middle - coarse)))


def largest_crowd(results: Results, name: str) -> Estimate:
    return over_seeds(with_all_the_mass(results, results["crowds"].isel(n=-1), name))


def radius_estimates(results: Results, name: str) -> xr.DataArray:
    """`estimated_radius` along one of the trends."""
    line = results["radial_trends"][f"radius_{name}"]
    model = jl.model_of(results["radial_trends"])
    models = [model.replace(**{name: value}) for value in line[name].data]
    return line.copy(data=[estimated_radius(model) for model in models])


def exponent(line: xr.DataArray) -> Estimate:
    """The slope of a straight line through a log-log plot."""
    x, y = np.log(line[line.dims[0]].data), np.log(line.data)
    slope, offset = np.polyfit(x, y, 1)
    scatter = np.sum((y - slope * x - offset) ** 2) / max(len(x) - 2, 1)
    return Estimate(float(slope), float(np.sqrt(scatter / np.sum((x - x.mean()) ** 2))))


def measured_onset(results: Results, case: str, alpha: float) -> Estimate:
    """The threshold, in onsets, at which the active share has fallen to half its first value.

    Chance neighbours keep a few agents active at any threshold, so no fixed level would serve.
    The error is the standard error over seeds, or half the step between thresholds if larger.
    """
    line = results["onset"]["active_fraction"].sel(case=case).sel(alpha=alpha, method="nearest")
    line, excess = line.dropna("seed").transpose("seed", "excess"), line["excess"].data
    each = [falls_to(float(row[0]) / 2, excess, row) for row in line]
    middle = falls_to(float(line[:, 0].mean()) / 2, excess, line.mean("seed"))
    scatter = over_seeds(each).error if len(each) > 1 else 0
    return Estimate(middle, float(np.fmax(scatter, _half_step(excess, middle))))


def roundness_lost(results: Results, case: str) -> Estimate:
    """The α, in units of π, below which a mode with corners (m ≥ 3) exceeds the polygon bar.

    The widest cone gives a round ring, so its amplitudes are the noise, and are taken off in
    quadrature. The error is half the step in α, or half the gap between the starts if larger.
    """
    power = results["polygons"]["amplitude"].sel(case=case, mode=slice(3, None)) ** 2
    lines = (power - power.isel(alpha=-1, drop=True)).clip(0).max("mode") ** 0.5
    alphas = lines["alpha"].data / np.pi
    each = [falls_to(MOST_ANISOTROPY, alphas, line) for line in lines.transpose("turn", "alpha")]
    middle = float(np.mean(each))
    return Estimate(middle, max(float(np.ptp(each)) / 2, _half_step(alphas, middle)))


def off_the_grid(shapes: xr.Dataset) -> Any:
    """Degrees by which a shape misses the grid's symmetry, from the stronger of modes 2 and 4.

    A long axis is measured from the nearest grid axis, and a corner from an axis or a diagonal.
    """
    modes = shapes["cosine"] + 1j * shapes["sine"]
    long, square = (modes.sel(mode=m).to_numpy() for m in (2, 4))
    return np.where(np.abs(long) > np.abs(square), off_the_axes(long, 2), off_the_axes(square, 4))


def packing_fraction(results: Results, n: Any) -> Any:
    """The share of the point particles' ring that n real discs would cover."""
    sized = jl.Model(diameter=float(results["sized_agents"]["diameter"][-1]))
    return covered_area(sized, n) / (np.pi * true_ring(results)["radius"].value ** 2)


def ring_fades(results: Results) -> dict[str, Estimate]:
    """The n at which contrast falls to the least that counts as a ring."""
    agents = results["sized_agents"]["contrast"].isel(diameter=-1)
    pde, n = results["sized_pde"]["contrast"].isel(diameter=-1), agents["n"].data
    mean, error = mean_and_error(agents)
    low, middle, high = (falls_to(LEAST_CONTRAST, n, mean + k * error) for k in (-1, 0, 1))
    in_pde = falls_to(LEAST_CONTRAST, n, pde)
    return {
        "agents": Estimate(middle, float(np.fmax((high - low) / 2, _half_step(n, middle)))),
        "PDE": Estimate(in_pde, _half_step(n, in_pde)),
    }
