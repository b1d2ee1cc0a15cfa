"""The paper's checkable claims, each with our criteria, judged on the runs of chapter 8."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.criteria import Claim, Criterion, over_starts
from janus_book.keep.rim import EARLY
from janus_book.needs import need, pick
from janus_book.plate import end, resolution, used
from janus_book.stored.results import Results
from janus_lib.analysis.profiles import folded

EPSILON = 1e-9
PLANE = ("alpha", "threshold_ratio")
NARROW = (0, 1 / 8), (0.5, 1.2)
CONCAVE = 0.9  # the solidity below which a shape counts as concave

Criteria = Iterator[Criterion]
Judge = Callable[[Results], Criteria]
JUDGES: list[tuple[str, str, Judge]] = []


def claim(text: str, figure: str) -> Callable[[Judge], Judge]:
    def register(judge: Judge) -> Judge:
        JUDGES.append((text, figure, judge))
        return judge

    return register


def verdicts(results: Results) -> list[Claim]:
    return [Claim(text, figure, tuple(judge(results))) for text, figure, judge in JUDGES]


def block(plane: xr.Dataset, alpha: tuple[float, float], ratio: tuple[float, float]) -> xr.Dataset:
    return plane.sel(
        alpha=slice(alpha[0] * np.pi - EPSILON, alpha[1] * np.pi + EPSILON),
        threshold_ratio=slice(ratio[0] - EPSILON, ratio[1] + EPSILON),
    )


def distance_from_pde(results: Results) -> xr.DataArray:
    """For each n and seed, Σ|agents − PDE| / Σ PDE along the mean cross-section."""
    return _distance(results["crowds"], results["pde"])


def _distance(crowds: xr.Dataset, pde: xr.Dataset) -> xr.DataArray:
    section = folded(pde["section"])
    return abs(folded(crowds["section"]) - section).sum("s") / section.sum("s")


def mean_and_error(values: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    """The mean over seeds, and its standard error."""
    return values.mean("seed"), values.std("seed", ddof=1) / np.sqrt(values.sizes["seed"])


def band_width(ends: xr.Dataset) -> xr.DataArray:
    """The widest gap of the 5–95% band, over the mean cross-section's peak."""
    return (ends["high"] - ends["low"]).max("s") / ends["section"].max("s")


def off_the_axes(mode: Any, m: int) -> Any:
    """Degrees from the nearest grid axis for mode 2; from an axis or a diagonal for mode 4."""
    return np.abs(np.angle(mode**2, deg=True)) / (2 * m)


def outcome(plane: xr.Dataset) -> xr.DataArray:
    """The regime with all the kinds of group merged."""
    regime = jl.classify(plane)
    return regime.where(regime.isin(["wall-bound", "no group"]), "group")


def _share(hits: xr.DataArray, plane: xr.Dataset) -> xr.DataArray:
    """For each start, over the cells that were run."""
    return hits.where(plane["wall_mass"].notnull()).mean(PLANE)


def _share_of(regime: str) -> Callable[[xr.Dataset], xr.DataArray]:
    return lambda plane: _share(jl.classify(plane) == regime, plane)


def _models(results: Results) -> dict[str, xr.Dataset]:
    """The PDE, and the swarms from the largest down."""
    swarms = results["swarm_starts"]
    by_size = {f"{n} agents": swarms.sel(n=n) for n in np.sort(swarms["n"])[::-1]}
    return {"PDE": results["pde_starts"], **by_size}


def _diagrams(results: Results, *names: str) -> Iterator[tuple[str, xr.Dataset]]:
    """Of "formation", "cohesion" and "second-order scheme", which is formation again."""
    for name in names:
        sharp = name == "second-order scheme"
        yield (
            name,
            results["sharp_starts"] if sharp else results["diagram_starts"].sel(diagram=name),
        )


def _gap(name: str) -> Callable[[xr.Dataset, xr.Dataset], xr.DataArray]:
    return lambda coarse, fine: abs(coarse[name] / fine[name] - 1)


def _fourfold(runs: xr.Dataset) -> xr.DataArray:
    return runs["fourfold_cosine"] + 1j * runs["fourfold_sine"]


def _alike(label: str, one: xr.Dataset, other: xr.Dataset) -> Criteria:
    """Over the cells that both have. One that is too noisy to name is no mismatch of regime."""

    def same_outcome(one: xr.Dataset, other: xr.Dataset) -> xr.DataArray:
        return (outcome(one) == outcome(other)).mean(PLANE)

    def same_regime(one: xr.Dataset, other: xr.Dataset) -> xr.DataArray:
        regime = jl.classify(one)
        return (regime == jl.classify(other)).where(regime != "undecided").mean(PLANE)

    pair = xr.align(one, other, join="inner")
    yield over_starts(f"cells of the same outcome, {label}", same_outcome, pair, "≥", 0.85, ".0%")
    yield over_starts(f"cells of the same regime, {label}", same_regime, pair, "≥", 0.75, ".0%")


@claim("The group forms by 2,000 s, and is essentially stationary from then on.", "2, 6B")
def _forms(results: Results) -> Criteria:
    def swelling(runs: xr.Dataset) -> xr.DataArray:
        return abs(runs["early_radius"] / runs["radius"] - 1)

    pde = results["pde_starts"]
    early = pde.attrs.get("early", EARLY)
    if early != EARLY or used(pde, "t_end") <= EARLY:
        raise ValueError(
            f"claim 1 needs times that begin at {EARLY:,} s and a later end, "
            f"but the run's begin at {early:,.0f} s and end at {end(pde)}"
        )
    yield over_starts("PDE's contrast at 2,000 s", "early_contrast", pde, "≥", 1.2)
    yield over_starts(
        "how far its radius then is from the final one", swelling, pde, "≤", 0.1, ".1%"
    )
    yield over_starts(f"L1 distance, 2,000 s to {end(pde)}", "early_distance", pde, "≤", 0.1)


@claim("The annulus appears in both models.", "2")
def _annulus(results: Results) -> Criteria:
    for name, runs in _models(results).items():
        yield over_starts(f"contrast, {name}", "contrast", runs, "≥", 1.2)


@claim("Particles on the rim mostly look outward and are inactive.", "3")
def _rim(results: Results) -> Criteria:
    for text, name in (("looks outward", "rim_outward"), ("is inactive", "rim_inactive")):
        measure = f"share of the crest that {text}"
        yield over_starts(measure, name, results["pde_starts"], ">", 0.5, ".1%")


@claim("Each heading's centre of mass is shifted the way it looks.", "3")
def _shift(results: Results) -> Criteria:
    measure = "largest angle between shift and heading, degrees"
    yield over_starts(measure, "shift_astray", results["pde_starts"], "≤", 10, ".1f")


@claim("The interior is active, and inactive particles sit almost only on the rim.", "4")
def _interior(results: Results) -> Criteria:
    for name, runs in list(_models(results).items())[:2]:
        yield over_starts(
            f"interior's active share, {name}", "interior_active", runs, "≥", 0.95, ".1%"
        )
        yield over_starts(
            f"inactive mass on the rim, {name}", "inactive_in_rim", runs, "≥", 0.9, ".1%"
        )


@claim("A little mass sticks in the corners.", "4")
def _corners(results: Results) -> Criteria:
    for name, runs in list(_models(results).items())[:2]:
        for words, bound in (("some mass", (">", 0.0005)), ("only a little", ("≤", 0.03))):
            measure = f"{words} is in the corners, {name}"
            yield over_starts(measure, "corner_mass", runs, *bound, ".2%")


@claim("Four headings give four clusters.", "5")
def _four(results: Results) -> Criteria:
    runs = pick(results["heading_starts"], "claim 7", ntheta=4)
    yield over_starts("patches above half the peak", "patches", runs, "=", 4, ".1f")
    yield over_starts(
        "how strongly fourfold the shape is", lambda runs: abs(_fourfold(runs)), runs, "≥", 0.3
    )


@claim("From 30–60 headings on, the ring is rotationally symmetric.", "5")
def _symmetric(results: Results) -> Criteria:
    many = pick(results["heading_starts"], "claim 8", ntheta=slice(30, None))
    for count in many["ntheta"].data:
        measure = f"spread between cross-sections, over the peak, {count} headings"
        yield over_starts(measure, "band", many.sel(ntheta=count), "≤", 0.1, ".0%")
    sharp = results["sharp_starts"].sel(alpha=np.pi / 2, threshold_ratio=1, method="nearest")
    measure = f"the same, {resolution(sharp)}, ratio {float(sharp['threshold_ratio']):g}"
    yield over_starts(measure, "band", sharp, "≤", 0.1, ".0%", counts=False)
    yield over_starts(
        "how far out of round the worst of these is",
        lambda runs: runs["anisotropy"].max("ntheta"),
        many,
        "≤",
        0.02,
        ".3f",
    )


@claim("The agents approach the PDE as n grows.", "6A")
def _approach(results: Results) -> Criteria:
    def rises(*pair: xr.Dataset) -> xr.DataArray:
        return (_distance(*pair).mean("seed").diff("n") > 0).sum("n")

    def fall(*pair: xr.Dataset) -> xr.DataArray:
        mean, error = mean_and_error(_distance(*pair).isel(n=[0, -1]))
        return (mean[0] - mean[1]) / np.hypot(*error.data)

    crowds = need(results["crowds"], "claim 9", n=2, seed=2).sortby("n")
    # The two sweeps' seeds need not match, so each swarm is set against the next start in turn.
    pde = results["pde_starts"].sortby("nx")
    turns = np.arange(crowds.sizes["seed"]) % pde.sizes["seed"]
    pde = pde.isel(seed=turns).assign_coords(seed=crowds["seed"])
    finest = crowds, pde.isel(nx=-1)
    measure = "times that the distance from the PDE rises as n is raised"
    yield over_starts(measure, rises, finest, "=", 0, ".0f")
    measure = "fall in that distance from the least n to the greatest, in standard errors"
    yield over_starts(measure, fall, finest, "≥", 2, ".1f")
    measure = "distance from the second-order scheme at the greatest n"
    yield over_starts(measure, _distance, (crowds.isel(n=-1), pde), "≤", 0.1, ".1%")


def _against_finer(results: Results, index: int, counts: bool) -> Criteria:
    """Against the second-order scheme, and for one start against the paper's own finest grid."""
    coarse = results["grid_starts"].sortby("nx").isel(nx=index, drop=True)
    pde = results["pde"]
    references = {
        "the second-order scheme's": ((coarse, results["pde_starts"]), counts),
        f"{resolution(pde)}, seed {pde.attrs['seed']},": ((coarse.isel(seed=0), pde), False),
    }
    for label, (pair, counted) in references.items():
        for name in ("radius", "contrast"):
            yield over_starts(
                f"{name}, off {label} by", _gap(name), pair, "≤", 0.05, ".1%", counts=counted
            )


@claim("The ring changes little with resolution, and 256² × 30 is fine enough.", "6C, 6D")
def _fine_enough(results: Results) -> Criteria:
    return _against_finer(results, -1, counts=True)


@claim("In the phase diagram, 64² × 30 makes no noticeable difference.", "7")
def _coarse_enough(results: Results) -> Criteria:
    sharp, coarse = dict(_diagrams(results, "second-order scheme", "formation")).values()
    yield from _alike("against the second-order scheme", coarse, sharp)
    yield from _against_finer(results, 0, counts=False)


@claim("Mass is conserved to rounding.", "text")
def _mass(results: Results) -> Criteria:
    run = results["plain_pde"]
    drift = abs(run["mass"] - 1).max()
    # Any drift is rounding that differs between processors, so show it only past a floor.
    yield Criterion(
        f"drift in float64, {resolution(run)}, at most", max(float(drift), 1e-13), "≤", 1e-12, ".0e"
    )
    yield Criterion(
        "drift in float32, finest grid", abs(results["pde"]["mass"] - 1).max(), "≤", 1e-5, ".0e"
    )


@claim("A higher threshold gives a tighter group.", "7B")
def _tighter(results: Results) -> Criteria:
    def shrinking(plane: xr.Dataset) -> xr.DataArray:
        column = plane.sel(alpha=np.pi / 2, method="nearest")
        radii = column["radius"].where(jl.classify(column) == "annulus").transpose("seed", ...)
        steps = [np.diff(row[np.isfinite(row)]) for row in radii.data]
        return xr.DataArray([np.mean(row < 0) if len(row) else 0 for row in steps], dims="seed")

    for name, plane in _diagrams(results, "formation", "second-order scheme"):
        yield over_starts(
            f"rises in threshold that shrink the ring, {name}", shrinking, plane, "≥", 0.9, ".0%"
        )


@claim("Narrow cones give polygons.", "7A, 7C")
def _polygons(results: Results) -> Criteria:
    for name, plane in _diagrams(results, "formation", "cohesion", "second-order scheme"):
        measure = f"polygons at α ≤ π/8, ratio ≥ 0.5, {name}"
        yield over_starts(measure, _share_of("polygon"), block(plane, *NARROW), "≥", 0.8, ".0%")


@claim("Started from the ring, those polygons are rectangles that line up with the grid.", "7")
def _aligned(results: Results) -> Criteria:
    def lined_up(tiles: xr.Dataset) -> xr.DataArray:
        mode = _fourfold(tiles)
        return _share((abs(mode) > 0.1) & (off_the_axes(mode.data, 4) <= 5), tiles)

    tiles = block(results["diagram_starts"].sel(diagram="cohesion"), NARROW[0], (0.8, 1.2))
    measure = "fourfold and within 5° of the grid, α ≤ π/8, ratio ≥ 0.8"
    yield over_starts(measure, lined_up, tiles, "≥", 0.8, ".0%")


@claim("Wide cones with high thresholds form no group, yet can keep one.", "7D")
def _keeps(results: Results) -> Criteria:
    def only_kept(both: xr.Dataset) -> xr.DataArray:
        formed, kept = (outcome(both.sel(diagram=name)) for name in ("formation", "cohesion"))
        return ((formed == "no group") & (kept == "group")).sum(PLANE)

    for name, plane in _diagrams(results, "formation", "second-order scheme"):
        measure, corner = (
            f"no group at α ≥ 22π/24, ratio ≥ 1.1, {name}",
            block(plane, (22 / 24, 1), (1.1, 1.2)),
        )
        yield over_starts(measure, _share_of("no group"), corner, "≥", 0.8, ".0%")
    both = block(results["diagram_starts"], (3 / 4, 1), (1.05, 1.2))
    measure = "cells that only keep one, α ≥ 3π/4, ratio ≥ 1.05"
    yield over_starts(measure, only_kept, both, "≥", 3, ".1f")


@claim("Low thresholds end at the walls.", "7B, 7E")
def _walls(results: Results) -> Criteria:
    for name, plane in _diagrams(results, "formation", "cohesion", "second-order scheme"):
        measure, low = (
            f"wall-bound at α ≥ π/2, ratio ≤ 0.2, {name}",
            block(plane, (1 / 2, 1), (0, 0.2)),
        )
        yield over_starts(measure, _share_of("wall-bound"), low, "≥", 0.8, ".0%")


@claim("The wide-cone group lasts a while, and collapses in the long run.", "7F, 7G")
def _collapses(results: Results) -> Criteria:
    def at(time: float, name: str, runs: xr.Dataset) -> xr.DataArray:
        then = pick(runs, "claim 18", time=time)
        return then.assign(excess=then["group_mass"] - then["even_share"])[name]

    needs = {
        "group's mass at 10,000 s": (functools.partial(at, 1e4, "group_mass"), "≥", 0.5),
        "active share at 100,000 s": (functools.partial(at, 1e5, "active_fraction"), "≤", 0.01),
        "group's mass then, above an even spread": (functools.partial(at, 1e5, "excess"), "≤", 0.1),
    }
    sharp, theirs = (results["collapse_starts"].sel(scheme=name) for name in ("muscl", "upwind"))
    for measure, (of, comparison, bound) in needs.items():
        change = abs(float(of(results["collapse"]).sortby("nx").isel(nx=[0, -1]).diff("nx").item()))
        yield over_starts(measure, of, sharp, comparison, bound, ".1%", grid_change=change)
        yield over_starts(
            "the same, by the paper's scheme", of, theirs, comparison, bound, ".1%", counts=False
        )


@claim("Agents give the same phase diagrams.", "7, not shown")
def _same_diagram(results: Results) -> Criteria:
    for name, pde in _diagrams(results, "formation", "cohesion"):
        yield from _alike(name, results["agent_starts"].sel(diagram=name), pde)


@claim("The polygons that form are often concave.", "7A, 7C")
def _concave(results: Results) -> Criteria:
    def concave(tiles: xr.Dataset) -> xr.DataArray:
        return _share(tiles["solidity"] < CONCAVE, tiles)

    for name, plane in _diagrams(results, "formation", "second-order scheme"):
        shapes = f"shapes that fill under {CONCAVE:.0%} of a rubber band round them"
        measure = f"{shapes}, α ≤ π/8, ratio ≥ 0.5, {name}"
        yield over_starts(measure, concave, block(plane, *NARROW), "≥", 1 / 3, ".0%")
