"""The paper's checkable claims, each with our criteria and a verdict computed from the runs.

A claim is replicated if it meets all of its criteria, partly if it meets some, and otherwise not.
"""

import dataclasses
import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.plate import resolution
from janus_book.stored.results import Results
from janus_lib.analysis.profiles import folded

COMPARISONS = {
    "≥": operator.ge,
    "≤": operator.le,
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}
EPSILON = 1e-9


@dataclasses.dataclass(frozen=True)
class Criterion:
    measure: str
    value: Any
    comparison: str
    bound: float
    style: str = ".2f"

    @property
    def met(self) -> bool:
        return bool(COMPARISONS[self.comparison](float(self.value), self.bound))


@dataclasses.dataclass(frozen=True)
class Claim:
    text: str
    figure: str
    criteria: tuple[Criterion, ...]

    @property
    def verdict(self) -> str:
        met = [criterion.met for criterion in self.criteria]
        return "replicated" if all(met) else "partly" if any(met) else "not replicated"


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


def both_models(results: Results) -> dict[str, xr.Dataset]:
    agents = results["agents_1000"]
    return {"PDE": results["pde"], f"{agents.attrs['n']} agents": agents}


def regimes(plane: xr.Dataset, alpha: tuple[float, float], ratio: tuple[float, float]) -> Any:
    """The regimes in a block of the phase diagram; `alpha` is in units of π."""
    return jl.classify(block(plane, alpha, ratio))


def block(plane: xr.Dataset, alpha: tuple[float, float], ratio: tuple[float, float]) -> xr.Dataset:
    return plane.sel(
        alpha=slice(alpha[0] * np.pi - EPSILON, alpha[1] * np.pi + EPSILON),
        threshold_ratio=slice(ratio[0] - EPSILON, ratio[1] + EPSILON),
    )


def distance_from_pde(results: Results) -> xr.DataArray:
    """For each n and seed, Σ|agents − PDE| / Σ PDE along the mean cross-section."""
    pde = folded(results["pde"]["section"])
    return abs(folded(results["crowds"]["section"]) - pde).sum("s") / pde.sum("s")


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
    """The regime with the three shapes of group merged."""
    regime = jl.classify(plane)
    return regime.where(regime.isin(["wall-bound", "no group"]), "group")


@claim("The group forms by 2,000 s, and is stationary from then on.", "2, 6B")
def _forms(results: Results) -> Criteria:
    pde = results["pde"]
    early = pde.sel(time=2000)
    yield Criterion("contrast at 2,000 s", early["contrast_history"], "≥", 1.2)
    gap = abs(early["radius_history"] / pde["radius"] - 1)
    yield Criterion("radius at 2,000 s, off its final value by", gap, "≤", 0.1, ".1%")
    yield Criterion("L1 distance, 2,000 s to 10,000 s", early["distance_from_end"], "≤", 0.1)


@claim("The annulus appears in both models.", "2")
def _annulus(results: Results) -> Criteria:
    few = results["agents_200"]
    for name, run in (both_models(results) | {f"{few.attrs['n']} agents": few}).items():
        yield Criterion(f"contrast, {name}", run["contrast"], "≥", 1.2)


@claim("Particles on the rim mostly look outward and are inactive.", "3")
def _rim(results: Results) -> Criteria:
    pde = results["pde"]
    yield Criterion("share of the crest that looks outward", pde["rim_outward"], ">", 0.5, ".0%")
    yield Criterion("share of the crest that is inactive", pde["rim_inactive"], ">", 0.5, ".0%")


@claim("Each heading's centre of mass is shifted the way it looks.", "3")
def _shift(results: Results) -> Criteria:
    pde = results["pde"]
    x, y = (pde["heading_centre"].data - jl.centre_of_mass(pde)).T
    error = np.abs(np.angle((x + 1j * y) * np.exp(-1j * pde["theta"].data), deg=True))
    yield Criterion("largest angle between shift and heading, degrees", error.max(), "≤", 10, ".1f")


@claim("The interior is active, and inactive particles sit almost only on the rim.", "4")
def _interior(results: Results) -> Criteria:
    for name, run in both_models(results).items():
        yield Criterion(
            f"active share of the interior, {name}", run["interior_active"], "≥", 0.95, ".1%"
        )
        yield Criterion(
            f"inactive mass on the rim, {name}", run["inactive_in_rim"], "≥", 0.9, ".1%"
        )


@claim("A little mass sticks in the corners.", "4")
def _corners(results: Results) -> Criteria:
    for name, run in both_models(results).items():
        yield Criterion(f"mass in the corners, {name}", run["corner_mass"], ">", 0.0005, ".2%")
    most = max(run["corner_mass"] for run in both_models(results).values())
    yield Criterion("the larger of the two", most, "≤", 0.03, ".2%")


@claim("Four headings give four clusters.", "5")
def _four(results: Results) -> Criteria:
    from scipy.ndimage import label

    field = results["headings"]["density"].sel(ntheta=4)
    yield Criterion("patches above half the peak", label(field > field.max() / 2)[1], "=", 4, ".0f")
    yield Criterion("fourfold mode", abs(jl.shape_modes(field).sel(mode=4)), "≥", 0.3)


@claim("From 30–60 headings on, the ring is rotationally symmetric.", "5")
def _symmetric(results: Results) -> Criteria:
    for ntheta in (30, 60, 120):
        ends = results["headings"].sel(ntheta=ntheta)
        yield Criterion(
            f"widest band over the peak, {ntheta} headings", band_width(ends), "≤", 0.1, ".0%"
        )
    anisotropy = results["headings"]["anisotropy"].sel(ntheta=slice(30, None)).max()
    yield Criterion("largest anisotropy of the three", anisotropy, "≤", 0.02, ".3f")


@claim("The agents approach the PDE as n grows.", "6A")
def _approach(results: Results) -> Criteria:
    mean, error = (values.data for values in mean_and_error(distance_from_pde(results)))
    yield Criterion(
        "steps up in n that increase the distance", (np.diff(mean) > 0).sum(), "=", 0, ".0f"
    )
    fall = (mean[0] - mean[-1]) / np.hypot(error[0], error[-1])
    yield Criterion("fall from least to greatest n, in standard errors", fall, "≥", 2, ".1f")
    yield Criterion("distance at the greatest n", mean[-1], "≤", 0.1, ".1%")


def _against_finest(results: Results, nx: int) -> Criteria:
    coarse, finest = results["grids"].sel(nx=nx, ntheta=30, method="nearest"), results["pde"]
    for name in ("radius", "contrast"):
        gap = abs(coarse[name] / finest[name] - 1)
        yield Criterion(f"{name}, off the finest grid's by", gap, "≤", 0.05, ".1%")


@claim("256² × 30 is fine enough.", "6C, 6D")
def _fine_enough(results: Results) -> Criteria:
    return _against_finest(results, 256)


@claim("64² × 30 makes no noticeable difference.", "6C")
def _coarse_enough(results: Results) -> Criteria:
    return _against_finest(results, 64)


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
    column = results["formation"].sel(alpha=np.pi / 2, method="nearest")
    radii = column["radius"].data[jl.classify(column).data == "annulus"]
    falling = np.mean(np.diff(radii) < 0) if len(radii) > 1 else 0
    yield Criterion("steps up in threshold that shrink the ring", falling, "≥", 0.9, ".0%")


@claim("Narrow cones give polygons.", "7A, 7C")
def _polygons(results: Results) -> Criteria:
    for name in ("formation", "cohesion"):
        share = (regimes(results[name], (0, 1 / 8), (0.5, 1.2)) == "polygon").mean()
        yield Criterion(f"polygons at α ≤ π/8, ratio ≥ 0.5, {name}", share, "≥", 0.8, ".0%")


@claim("Started from the ring, those polygons are rectangles that line up with the grid.", "7")
def _aligned(results: Results) -> Criteria:
    tiles = block(results["cohesion"], (0, 1 / 8), (0.8, 1.2))["density"]
    modes = np.array([jl.shape_modes(tile).sel(mode=4) for row in tiles for tile in row])
    share = np.mean((off_the_axes(modes, 4) <= 5) & (np.abs(modes) > 0.1))
    yield Criterion(
        "fourfold and within 5° of the grid, α ≤ π/8, ratio ≥ 0.8", share, "≥", 0.8, ".0%"
    )


@claim("Wide cones with high thresholds form no group, yet can keep one.", "7D")
def _keeps(results: Results) -> Criteria:
    corner = regimes(results["formation"], (22 / 24, 1), (1.1, 1.2))
    yield Criterion(
        "no group at α ≥ 22π/24, ratio ≥ 1.1", (corner == "no group").mean(), "≥", 0.8, ".0%"
    )
    kept = (outcome(results["formation"]) == "no group") & (outcome(results["cohesion"]) == "group")
    yield Criterion("cells that form no group but keep one", kept.sum(), "≥", 3, ".0f")


@claim("Low thresholds end at the walls.", "7B, 7E")
def _walls(results: Results) -> Criteria:
    for name in ("formation", "cohesion"):
        share = (regimes(results[name], (1 / 2, 1), (0, 0.2)) == "wall-bound").mean()
        yield Criterion(f"wall-bound at α ≥ π/2, ratio ≤ 0.2, {name}", share, "≥", 0.8, ".0%")


@claim("The wide-cone group lasts a while, and collapses in the long run.", "7F, 7G")
def _collapses(results: Results) -> Criteria:
    finest = results["collapse"].isel(nx=-1)
    early, late = finest.sel(time=10_000), finest.sel(time=100_000)
    yield Criterion("group's mass at 10,000 s", early["group_mass"], "≥", 0.5, ".0%")
    yield Criterion("active share at 100,000 s", late["active_fraction"], "≤", 0.01, ".1%")
    excess = late["group_mass"] - late["even_share"]
    yield Criterion("group's mass then, above an even spread", excess, "≤", 0.1, ".0%")


@claim("Agents give the same phase diagram.", "7, not shown")
def _same_diagram(results: Results) -> Criteria:
    pde, agents = results["formation"], results["agent_formation"]
    same = (outcome(pde) == outcome(agents)).mean()
    yield Criterion("cells alike as group, wall-bound or no group", same, "≥", 0.85, ".0%")
    same = (jl.classify(pde) == jl.classify(agents)).mean()
    yield Criterion("cells of the same regime, shape included", same, "≥", 0.75, ".0%")
