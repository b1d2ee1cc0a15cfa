"""From measures to a verdict: the regime, and the ring or the reason that there is none."""

import dataclasses
import math
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import _record
from janus_lib.analysis._doubts import doubts_of
from janus_lib.analysis.fixed_frame import WALL_STRIP
from janus_lib.analysis.measures import measure
from janus_lib.analysis.profiles import Source
from janus_lib.checks._warning import warn

REGIMES = ("annulus", "polygon", "disc", "wall-bound", "no group")
WALL_BOUND_MASS, TOUCHING_MASS = 0.2, 0.13
LEAST_ACTIVE = 0.05
_DENSE = 3  # times the arena's mean density
LEAST_CONTRAST = 1.2
LEAST_EXCESS = math.log(LEAST_CONTRAST)
MOST_ANISOTROPY = 0.1
# These were set on seeded ensembles. benchmarks/detector.py measures their rates on other seeds.
LEAST_SIGHTINGS = 40
LEAST_SIGNIFICANCE = 3.8
LEAST_CLOSURE, MOST_LUMPINESS = 0.2, 0.45
MOST_RIVAL = 0.5
EVEN_SPREAD = 0.88
_STRETCHED = 0.5  # the deformation halfway from a disc to a needle
SMOOTH, ROUGH = 0.01, 0.1  # noise
EVEN_WALL_MASS = 1 - (1 - 2 * WALL_STRIP) ** 2
PILED_SHARPNESS, HEAVY_PILE, LEAST_REST, WALL_TO_WALL = 0.85, 0.25, 3, 0.95
NO_RIM = "no rim stands clear of the middle, the outside and the noise"
TOO_LITTLE = "too little data to tell"
RING = ("radius", "contrast", "width")


@dataclasses.dataclass(frozen=True)
class Annulus:
    """A run's ring. It is false where none is found, and then its three measures are NaN.

    Attributes:
        radius: Where the angle-averaged density about the group's centre peaks, µm.
        contrast: That peak over the mean density within 0.4 radius.
        width: The peak's full width, halfway between that inner density and its top, µm.
        active_fraction: The share of the mass that is active; NaN where that is unknown.
        regime: As from `classify`. It is "undecided" if the data cannot tell.
        reason: Why no ring is found; empty where one is.
        radius_error: One standard error, by the bootstrap. It is zero for the PDE.
        contrast_error: Likewise.
        width_error: Likewise.
        doubts: Sentences that say if the verdict is too close to call, or the group still drifts.
        attrs: Holds the record of how the run was made, which `record_of` and `model_of` read.
    """

    radius: float
    contrast: float
    width: float
    active_fraction: float
    regime: str
    reason: str
    radius_error: float = 0.0
    contrast_error: float = 0.0
    width_error: float = 0.0
    doubts: tuple[str, ...] = ()
    attrs: dict[str, str] = dataclasses.field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def of(cls, measures: xr.Dataset) -> "Annulus":
        """From `measure`'s result, or from one cell of a sweep."""
        if "reason" in measures and "wall_mass" not in measures:  # the case returned an Annulus
            names = (field.name for field in dataclasses.fields(cls) if field.name in measures)
            kept: Any = {name: measures[name].item() for name in names}
            kept["doubts"] = tuple(filter(None, kept.get("doubts", "").split("; ")))
            return cls(**kept, attrs=_record.passed_on(measures))
        regime = classify(measures).item()
        reason = _reason(values := _as_arrays(measures), regime)
        ring: dict[str, Any] = {
            name: math.nan if reason else float(measures.get(name, 0))
            for name in (*RING, *(f"{name}_error" for name in RING))
        }
        active = float(measures["active_fraction"])
        doubts = () if regime in ("undecided", "failed") else doubts_of(values, _in_words)
        doubts += _unexplained(values, regime)
        said: Any = {"reason": reason, "doubts": doubts, "attrs": _record.passed_on(measures)}
        return cls(active_fraction=active, regime=regime, **said, **ring)

    @property
    def found(self) -> bool:
        return not self.reason

    def __bool__(self) -> bool:
        return self.found

    def __str__(self) -> str:
        active = f"; {self.active_fraction:.0%} active{_how_inferred(self)}"
        active = "" if math.isnan(self.active_fraction) else active
        active += "".join(f"; {doubt}" for doubt in self.doubts)
        if not self:
            return f"{'' if self.regime == 'undecided' else 'no ring: '}{self.reason}{active}"
        shape = "ring" if self.regime == "annulus" else "polygonal ring"
        errors = ""
        if round(self.radius_error, 1) or round(self.contrast_error, 2):
            errors = (
                f" (standard errors {self.radius_error:.1f} µm, {self.width_error:.1f} µm "
                f"and {self.contrast_error:.2f})"
            )
        return (
            f"{shape} of radius {self.radius:.1f} µm and width {self.width:.1f} µm, "
            f"contrast {self.contrast:.2f}{errors}{active}"
        )


def _how_inferred(result: Any) -> str:
    """Empty if activity was simulated or observed."""
    if (record := _record.common(result)).get("active_from") != "model":
        return ""
    cone, ratio = record.get("alpha"), record.get("threshold_ratio")
    rule = (
        f" with α = {math.degrees(cone):.0f}° and threshold_ratio = {ratio:g}"
        if cone and ratio
        else ""
    )
    return f" (inferred from the model{rule})"


def annulus(run: Source) -> Annulus:
    """Measure the ring at the end of a PDE run, or over the second half of an agent run.

    A ring is one group, with a rim that goes round it and stands clear of the noise. The group
    is followed as it moves, and mass stranded outside it does not move its centre.

    Args:
        run: A run of any kind, or a (y, x) density. `during` chooses another stretch of time.

    Returns:
        An `Annulus`, with lengths in µm. It is false where there is no ring, and says why.

    Example:
        >>> ring = jl.annulus(jl.solve_radial())
        >>> bool(ring), round(ring.radius), round(ring.contrast, 1)
        (True, 59, 2.4)
    """
    return Annulus.of(measure(run))


def _as_arrays(measures: xr.Dataset) -> Any:
    """The rules take these as they do a dataset, and then spend no time on aligning labels."""
    if "wall_mass" not in measures:
        raise KeyError("a regime needs the measures of one run or more, from jl.measure(run)")
    sizes = measures["wall_mass"].sizes
    return {
        name: each.set_dims(sizes).to_numpy() if sizes else each.to_numpy()
        for name, each in measures.variables.items()
        if set(each.dims) <= set(sizes)
    }


def _is_whole(measures: xr.Dataset) -> xr.DataArray:
    return (measures["closure"] >= LEAST_CLOSURE) & (measures["lumpiness"] <= MOST_LUMPINESS)


def _is_clear(measures: xr.Dataset) -> xr.DataArray:
    needed = LEAST_SIGNIFICANCE * measures["excess_error"]
    return (measures["excess"] > needed) | (needed == 0)


def _is_scant(measures: xr.Dataset) -> xr.DataArray:
    return measures["noise"] > LEAST_SIGHTINGS**-0.5


def has_rim(measures: xr.Dataset) -> xr.DataArray:
    """Whether a rim goes round, stands clear of the middle, and falls away on both sides."""
    contrast, falls = measures["contrast"], measures["width"] == measures["width"]  # not NaN
    if "closure" not in measures:  # fixed-frame measures know only the profile
        return falls & (contrast >= np.maximum(LEAST_CONTRAST, 1 + 14 * measures["noise"]))
    peaked = falls & ((contrast >= LEAST_CONTRAST) | (measures["excess"] >= LEAST_EXCESS))
    return peaked & _is_clear(measures) & _is_whole(measures) & ~_is_scant(measures)


def _wall_mass_by_chance(measures: xr.Dataset, errors: float) -> xr.DataArray:
    scatter = math.sqrt(EVEN_WALL_MASS * (1 - EVEN_WALL_MASS))
    return EVEN_WALL_MASS + errors * scatter * measures["noise"]


def _is_polygon(measures: xr.Dataset) -> xr.DataArray:
    def exceeds(name: str) -> Any:
        chance = np.maximum(4 * noise, 2.5 * measures.get(f"{name}_error", noise))
        return measures.get(name, np.nan) > MOST_ANISOTROPY + chance

    noise, is_older = measures["noise"], np.isnan(measures.get("deformation", np.nan))
    return exceeds("deformation") | (is_older & exceeds("anisotropy"))


def _is_still(measures: xr.Dataset) -> Any:
    """Lumps that only lie where they began are no group, but a dense cluster is one."""
    seen, dense = measures.get("activity_seen", 1) > 0, measures.get("concentration", 0) >= _DENSE
    return (measures["active_fraction"] < LEAST_ACTIVE) & seen & np.logical_not(dense)


def _edge_rules(measures: xr.Dataset) -> list[tuple[str, Any]]:
    """Whether tracks line or fill their own outline. It is a wall if it spans the arena."""
    if "edge_mass" not in measures:
        return []
    # A long, even chamber can pass for two groups, but true ones lie far out towards its ends.
    rival = measures.get("rival_mass", 0)
    single = (measures["edge_spread"] < 1 / EVEN_SPREAD) | (rival <= MOST_RIVAL)
    piled = measures["edge_mass"] > np.maximum(TOUCHING_MASS, _wall_mass_by_chance(measures, 4))
    lined = single & piled & (measures["edge_sharpness"] >= PILED_SHARPNESS)
    filled = single & ~lined & ~has_rim(measures) & (measures["edge_spread"] > EVEN_SPREAD)
    is_wall = measures["edge_span"] >= WALL_TO_WALL
    has_shape = _is_polygon(measures) | (measures["noise"] < ROUGH)
    # Swimmers that stop at the edge need no wall, but a heavy pile of them may be stuck to one.
    needs_a_wall = (measures["edge_rest"] < LEAST_REST) | (measures["edge_mass"] > HEAVY_PILE)
    return [
        ("wall-bound", lined & (is_wall | (measures["wall_mass"] > WALL_BOUND_MASS))),
        ("no group", filled & (is_wall | (measures.get("spread", 0) > EVEN_SPREAD))),
        ("undecided", (lined | (filled & has_shape)) & needs_a_wall),
    ]


def _doubt_of_edge(measures: xr.Dataset, regime: Any) -> str:
    """Why there is no verdict, if that is because the tracks' outline may be a wall."""
    doubted = dict(_edge_rules(measures)).get("undecided", False)
    if not np.any(doubted & (regime == "undecided")):
        return ""
    return (
        "the tracks end abruptly at an outline that is not the square arena's, and cannot tell a "
        "group's rim from a chamber's wall; if it is a wall, they only fill or line the chamber"
    )


def _rules(measures: xr.Dataset) -> list[tuple[str, Any]]:
    noise, rim = measures["noise"], has_rim(measures)
    seen = measures.get("activity_seen", 1) > 0
    still = ("no group", _is_still(measures))
    at_walls = np.where(~np.isnan(measures["width"]), WALL_BOUND_MASS, TOUCHING_MASS)
    failed = ("failed", np.isnan(measures["wall_mass"]))
    first = [failed, still, *_edge_rules(measures)]
    shapes = [("polygon", _is_polygon(measures)), ("annulus", rim)]
    if "closure" not in measures:
        return [*first, ("wall-bound", measures["wall_mass"] > at_walls), *shapes]
    by_chance = _wall_mass_by_chance(measures, 2.5)
    could_be = measures["excess"] + 2 * measures["excess_error"] >= LEAST_EXCESS
    hidden = (
        could_be
        & ~_is_clear(measures)
        & (noise > SMOOTH)
        & (measures["lumpiness"] <= MOST_LUMPINESS)
    )
    swims = seen & (measures["active_fraction"] > 0.5)
    fills_the_arena = (noise < SMOOTH) & swims  # as one wide group
    # A needle from corner to corner reaches as far out as an even spread does.
    dense = measures.get("clumping", 0) >= _DENSE
    needle = _is_polygon(measures) & dense & (measures.get("deformation", 0) > _STRETCHED)
    return [
        *first,
        ("wall-bound", measures["wall_mass"] > np.maximum(at_walls, by_chance)),
        ("several groups", measures["rival_mass"] > MOST_RIVAL),
        ("no group", (measures["spread"] > EVEN_SPREAD) & ~(rim | fills_the_arena | needle)),
        *shapes,
        ("undecided", _is_scant(measures) | hidden | (measures["followed"] == 0)),
    ]


def _regime(measures: Any) -> Any:
    names, rules = zip(*_rules(measures), strict=True)
    return np.select(rules, names, "disc")


def _unexplained(measures: Any, regime: str) -> tuple[str, ...]:
    """What stands out in the measures, though the regime leaves it out."""
    clumping = measures.get("clumping", 0)
    if regime == "no group" and clumping >= _DENSE and not _is_still(measures):
        return (
            f"yet there are clumps {clumping:.0f} times as dense as an even spread, with too "
            "little of the mass to be followed as one group",
        )
    least = measures.get("deformation", 0) - 5 * measures.get("deformation_error", np.inf)
    if regime in ("annulus", "disc") and least > MOST_ANISOTROPY:
        return ("it keeps a shape that is not round, which so few sightings could give by chance",)
    return ()


def _in_words(measures: Any) -> Any:
    regime = _regime(measures)
    words = {"annulus": "a ring", "disc": "a disc", "polygon": "a polygon with no ring"}
    ringed = (regime == "polygon") & has_rim(measures)
    return np.where(ringed, "a polygonal ring", [words.get(each, each) for each in regime.tolist()])


def classify(measures: xr.Dataset) -> xr.DataArray:
    """The regime of one set of measures or of a whole sweep: the first rule that fits.

    1. "no group" if under 5% is active, and no group is 3 times as dense as the arena's mean.
    2. "wall-bound" if over 20% of the mass is along the walls, or over 13% with no fall in
       density before them.
    3. "several groups" if a second one has over half the mass of the first.
    4. "no group" if the mass is spread about evenly.
    5. "polygon" if the deformation is over 0.1. Measures that lack it go by the anisotropy.
    6. "annulus" if the contrast is 1.2 or more, and the rim goes round.
    7. "undecided" if noise, or a moving group's blur, could hide such a rim.
    8. Otherwise "disc".

    For particles the bars rise with the noise. Fixed-frame measures, and those of sweeps saved
    without `closure`, skip rules 3, 4 and 7, and cannot show whether the rim goes round.

    Tracks may come from a chamber of any shape. If they line or fill a sharp outline of their
    own, they are "wall-bound" or "no group" where it spans the arena. A smaller one could be a
    wall or a group's edge, so they are "undecided", with a warning.

    Args:
        measures: From `measure` or `summarise`, or a sweep of them.

    Returns:
        The regime's name, with the dimensions of the sweep if there is one.

    Example:
        >>> jl.classify(jl.measure(jl.solve_radial())).item()
        'annulus'
    """
    regime = _regime(values := _as_arrays(measures))
    found = xr.DataArray(regime, measures["wall_mass"].coords, measures["wall_mass"].dims, "regime")
    if doubt := _doubt_of_edge(values, regime):
        remedy = "For a wall, set side to the chamber's width; for a rim, measure jl.density(run)"
        warn(f"{doubt}. {remedy}")
    return found


def _reason(measures: xr.Dataset, regime: str) -> str:
    if regime == "no group":
        if _is_still(measures):
            return "almost nothing swims, so no group holds together"
        return "the mass is spread over the arena, with no group"
    if doubt := _doubt_of_edge(measures, regime):
        return doubt
    if regime == "undecided" and not measures["followed"]:
        return (
            f"{TOO_LITTLE}: the group may have moved, and too few snapshots were kept to follow it"
        )
    if regime == "undecided":
        sightings = float(measures["noise"]) ** -2
        return f"{TOO_LITTLE} a ring from a disc, with about {sightings:.0f} independent sightings"
    if regime == "wall-bound":
        share = np.fmax(measures["wall_mass"], measures.get("edge_mass", 0))
        return f"{float(share):.0%} of the mass lies along the walls"
    if regime in ("failed", "several groups"):
        return "the run failed" if regime == "failed" else "the mass is in several groups"
    if has_rim(measures):
        return ""
    peaked = "closure" in measures and measures["contrast"] >= LEAST_CONTRAST
    return "the rim does not go round" if peaked and not _is_whole(measures) else NO_RIM
