"""The phase diagram's borders from theory, and how well they predict its cells."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.branching import fold_of
from janus_book.findings import Estimate, falls_to
from janus_book.needs import need, pick
from janus_book.stored.results import Results
from janus_lib.analysis.regimes import MOST_ANISOTROPY, WALL_BOUND_MASS
from janus_lib.model import Array
from janus_lib.theory import onset_ratio

FORMED = 0.25  # the share that swims in a group, as in the waiting times
SHAPES = {2: "oval", 3: "triangle", 4: "square"}
_REGIME_PAST = {
    "walls": "wall-bound",
    "oval": "polygon",
    "onset": "no group",
    "branch ends": "no group",
}


class Curve(NamedTuple):
    alpha: Array
    ratio: Array


def _known(alpha: Any, ratio: Any) -> Curve:
    kept = np.isfinite(alpha) & np.isfinite(ratio)
    return Curve(np.asarray(alpha)[kept], np.asarray(ratio)[kept])


def _branches(results: Results) -> xr.Dataset:
    return results["branches"].sortby("alpha").transpose("alpha", "threshold_ratio")


def onset(results: Results) -> Curve:
    model = jl.model_of(results["branches"], alpha=1, threshold_ratio=1)
    cones = np.arange(10, 25) * np.pi / 24
    return Curve(cones, np.array([onset_ratio(model.replace(alpha=alpha)) for alpha in cones]))


def walls(results: Results) -> Curve:
    """Where the ring's crest lies half a side from the centre."""
    runs = _branches(results)
    touches = [falls_to(runs.side / 2, line["threshold_ratio"], line) for line in runs["radius"]]
    return _known(runs["alpha"], np.array(touches))


def ends(results: Results) -> Curve:
    """The folds."""
    turns = fold_of(results["folds"].sortby("degrees"))
    return _known(np.radians(turns["degrees"]), turns)


def turns_unstable(rates: xr.Dataset, mode: int) -> float:
    """The half-angle below which a mode grows, along one line of cones."""
    line = pick(rates, "a critical cone", mode=mode).sortby("alpha")
    return falls_to(0, line["alpha"], line["growth_rate"].where(line["group"] > 0))


def unstable(results: Results, mode: int) -> Curve:
    plane = results["dent_plane"].sortby("threshold_ratio")
    ratios = plane["threshold_ratio"].data
    return _known(
        np.array([turns_unstable(plane.sel(threshold_ratio=r), mode) for r in ratios]), ratios
    )


def critical_cone(results: Results) -> Estimate:
    """In degrees, on the finest grid; and the most that the others differ."""
    grids = results["oval_rates"].sortby("nr")
    each = np.degrees([turns_unstable(grids.sel(nr=nr), 2) for nr in grids["nr"].data])
    return Estimate(each[-1], np.abs(each - each[-1]).max() if len(each) > 1 else np.nan)


def curves(results: Results) -> dict[str, dict[str, Curve]]:
    """By diagram and name. One whose model is not the theory's, after an edit, gets none."""

    def rest(name: str) -> jl.Model:
        return jl.model_of(results[name], alpha=1, threshold_ratio=1)

    both = {"walls": walls(results)} | {name: unstable(results, m) for m, name in SHAPES.items()}
    own = {"formation": {"onset": onset(results)}, "cohesion": {"branch ends": ends(results)}}
    theory = {rest(name) for name in ("branches", "folds", "dent_plane")}
    return {name: both | last if theory == {rest(name)} else {} for name, last in own.items()}


def _sides(lines: dict[str, Curve], plane: xr.Dataset) -> dict[str, xr.DataArray]:
    """For each curve, the cells that lie past it, seen from the nominal setting."""
    alpha, ratio = xr.broadcast(plane["alpha"], plane["threshold_ratio"])
    past = {}
    for name, curve in lines.items():
        if not len(curve.alpha):
            found = np.zeros(alpha.shape, bool)
        elif name in SHAPES.values():
            found = alpha.data < np.interp(ratio, curve.ratio, curve.alpha)
        elif name == "walls":
            found = ratio.data < np.interp(alpha, *curve)
        else:
            found = ratio.data > np.interp(alpha + 1e-9, *curve, left=np.inf)
        past[name] = alpha.copy(data=found)
    return past


def _predicted(past: dict[str, xr.DataArray]) -> Array:
    order = [name for name in ("onset", "branch ends", "walls", "oval") if name in past]
    return np.select([past[name] for name in order], [_REGIME_PAST[k] for k in order], "annulus")


def scores(results: Results) -> xr.Dataset:
    """By diagram and cell: the regime `found`, the one `predicted`, and the kind of any `miss`."""
    each = []
    for name, lines in curves(results).items():
        if not lines:
            raise ValueError(f"the borders need the same model as `{name}`")
        found = jl.classify(results[name]).transpose("alpha", "threshold_ratio")
        past = _sides(lines, results[name])
        lost = past["onset" if name == "formation" else "branch ends"]
        predicted = _predicted(past)
        plane = results[name]  # wide cones leave a haze, which does not swim
        in_a_haze = (plane["alpha"] > np.pi / 2) & (plane["anisotropy"] < MOST_ANISOTROPY)
        misses = {
            "": found == predicted,
            "a group past the onset" if name == "formation" else "a group past the end": lost,
            "at the walls": (found == "wall-bound") | (found == "disc") | past["walls"],
            "a ring that should have corners": (found == "annulus") & past["oval"],
            "a ring taken for a polygon": (found == "polygon") & in_a_haze,
            "corners that should die": found == "polygon",
        }
        miss = np.select(list(misses.values()), list(misses), "other")
        kept = {"predicted": found.copy(data=predicted), "miss": found.copy(data=miss)}
        each.append(xr.Dataset({"found": found, **kept, "squares_grow": past["square"]}))
    return xr.concat(each, xr.DataArray(["formation", "cohesion"], dims="diagram"), join="inner")


def agrees_again(scored: xr.Dataset, runs: xr.Dataset) -> xr.DataArray:
    """For each `cell` that was run again, whether it is now as predicted, and its first `miss`."""
    first, again = xr.align(scored, jl.classify(runs).rename(initial="diagram"))
    agrees = (again == first["predicted"]).assign_coords(miss=first["miss"])
    return agrees.stack(cell=agrees.dims)


def gains(results: Results) -> dict[str, float]:
    """The share of both diagrams' cells that is predicted, as each border joins those before."""
    lines = curves(results)
    planes = [results[name].transpose("alpha", "threshold_ratio", ...) for name in lines]
    found = np.array([jl.classify(plane).transpose("alpha", ...) for plane in planes])
    past = [_sides(each, plane) for each, plane in zip(lines.values(), planes, strict=True)]
    shares = {"none": np.unique(found, return_counts=True)[1].max() / found.size}
    for count in range(1, len(_REGIME_PAST) + 1):
        used = list(_REGIME_PAST)[:count]
        guesses = [_predicted({k: each[k] for k in used if k in each}) for each in past]
        shares[used[-1]] = np.mean(found == guesses)
    return shares


def widest_cone(runs: xr.Dataset) -> Estimate:
    """The half-angle, in degrees, past which the mean over seeds is still, or at the walls.

    Its error is the standard error, by the jackknife.
    """
    runs = need(runs.sortby("alpha"), "the widest cone", alpha=2)
    runs = runs if "seed" in runs.dims else runs.expand_dims("seed")

    def edge(some: xr.Dataset) -> float:
        mean, cones = some[["active_fraction", "wall_mass"]].mean("seed"), np.degrees(some["alpha"])
        stills = falls_to(FORMED, cones, mean["active_fraction"])
        return float(np.fmin(stills, falls_to(-WALL_BOUND_MASS, cones, -mean["wall_mass"])))

    count = runs.sizes["seed"]
    without = [edge(runs.drop_isel(seed=seed)) for seed in range(count)] if count > 1 else [np.nan]
    return Estimate(edge(runs), float(np.std(without) * np.sqrt(count - 1)))
