"""From measures to a verdict: the regime, and the ring or the reason that there is none."""

import dataclasses
import math

import numpy as np
import xarray as xr

from janus_lib.analysis.fixed_frame import WALL_STRIP
from janus_lib.analysis.measures import measure
from janus_lib.analysis.profiles import Source

REGIMES = ("annulus", "polygon", "disc", "wall-bound", "no group")
WALL_BOUND_MASS, TOUCHING_MASS = 0.2, 0.13
LEAST_ACTIVE = 0.05
LEAST_CONTRAST = 1.2
LEAST_EXCESS = math.log(LEAST_CONTRAST)
MOST_ANISOTROPY = 0.1
# These were set on seeded ensembles. benchmarks/detector.py measures their rates on other seeds.
LEAST_SIGHTINGS = 40
LEAST_SIGNIFICANCE = 3.8
LEAST_CLOSURE, MOST_LUMPINESS = 0.2, 0.45
MOST_RIVAL = 0.5
EVEN_SPREAD = 0.88
SMOOTH = 0.01  # noise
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
        regime: As from `classify`. It is "undecided" if there is too little data to tell.
        reason: Why no ring is found; empty where one is.
        radius_error: One standard error, by the bootstrap. It is zero for the PDE.
        contrast_error: Likewise.
        width_error: Likewise.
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

    @classmethod
    def of(cls, measures: xr.Dataset) -> "Annulus":
        """From `measure`'s result, or from one cell of a sweep."""
        regime = classify(measures).item()
        reason = _reason(measures, regime)
        ring = {
            name: math.nan if reason else float(measures.get(name, 0))
            for name in (*RING, *(f"{name}_error" for name in RING))
        }
        active = float(measures["active_fraction"])
        return cls(active_fraction=active, regime=regime, reason=reason, **ring)

    @property
    def found(self) -> bool:
        return not self.reason

    def __bool__(self) -> bool:
        return self.found

    def __str__(self) -> str:
        active = "" if math.isnan(self.active_fraction) else f"; {self.active_fraction:.0%} active"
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


def annulus(run: Source) -> Annulus:
    """Measure the ring at the end of a PDE run, or over the second half of an agent run.

    A ring is one group, with a rim that goes round it and stands clear of the noise. The group
    is followed as it moves, and mass stranded outside it does not move its centre.
    """
    return Annulus.of(measure(run))


def _is_whole(measures: xr.Dataset) -> xr.DataArray:
    return (measures["closure"] >= LEAST_CLOSURE) & (measures["lumpiness"] <= MOST_LUMPINESS)


def _is_clear(measures: xr.Dataset) -> xr.DataArray:
    needed = LEAST_SIGNIFICANCE * measures["excess_error"]
    return (measures["excess"] > needed) | (needed == 0)


def _is_scant(measures: xr.Dataset) -> xr.DataArray:
    return measures["noise"] > LEAST_SIGHTINGS**-0.5


def has_rim(measures: xr.Dataset) -> xr.DataArray:
    """Whether a rim goes round, stands clear of the middle, and falls away on both sides."""
    contrast, falls = measures["contrast"], measures["width"].notnull()
    if "closure" not in measures:  # fixed-frame measures know only the profile
        return falls & (contrast >= np.maximum(LEAST_CONTRAST, 1 + 14 * measures["noise"]))
    peaked = falls & ((contrast >= LEAST_CONTRAST) | (measures["excess"] >= LEAST_EXCESS))
    return peaked & _is_clear(measures) & _is_whole(measures) & ~_is_scant(measures)


def _rules(measures: xr.Dataset) -> list[tuple[str, xr.DataArray]]:
    noise, rim = measures["noise"], has_rim(measures)
    still = measures["active_fraction"] < LEAST_ACTIVE
    at_walls = xr.where(measures["width"].notnull(), WALL_BOUND_MASS, TOUCHING_MASS)
    failed = ("failed", measures["wall_mass"].isnull())
    chance = np.maximum(4 * noise, 2.5 * measures.get("anisotropy_error", noise))
    shapes = [("polygon", measures["anisotropy"] > MOST_ANISOTROPY + chance), ("annulus", rim)]
    if "closure" not in measures:
        return [
            failed,
            ("no group", still),
            ("wall-bound", measures["wall_mass"] > at_walls),
            *shapes,
        ]
    even = 1 - (1 - 2 * WALL_STRIP) ** 2
    by_chance = even + 2.5 * math.sqrt(even * (1 - even)) * noise
    could_be = measures["excess"] + 2 * measures["excess_error"] >= LEAST_EXCESS
    hidden = (
        could_be
        & ~_is_clear(measures)
        & (noise > SMOOTH)
        & (measures["lumpiness"] <= MOST_LUMPINESS)
    )
    fills_the_arena = (noise < SMOOTH) & (measures["active_fraction"] > 0.5)  # as one wide group
    return [
        failed,
        ("no group", still & (measures["activity_seen"] > 0)),
        ("wall-bound", measures["wall_mass"] > np.maximum(at_walls, by_chance)),
        ("several groups", measures["rival_mass"] > MOST_RIVAL),
        ("no group", (measures["spread"] > EVEN_SPREAD) & ~rim & ~fills_the_arena),
        *shapes,
        ("undecided", _is_scant(measures) | hidden | (measures["followed"] == 0)),
    ]


def classify(measures: xr.Dataset) -> xr.DataArray:
    """The regime of one set of measures or of a whole sweep: the first rule that fits.

    1. "no group" if under 5% is active.
    2. "wall-bound" if over 20% of the mass is along the walls, or over 13% with no fall in
       density before them.
    3. "several groups" if a second one has over half the mass of the first.
    4. "no group" if the mass is spread about evenly.
    5. "polygon" if the anisotropy is over 0.1.
    6. "annulus" if the contrast is 1.2 or more, and the rim goes round.
    7. "undecided" if noise, or a moving group's blur, could hide such a rim.
    8. Otherwise "disc".

    For particles the bars rise with the noise. Fixed-frame measures, and those of sweeps saved
    without `closure`, skip rules 3, 4 and 7, and cannot show whether the rim goes round.
    """
    names, rules = zip(*_rules(measures), strict=True)
    regime = np.select([rule.to_numpy() for rule in rules], names, "disc")
    return xr.DataArray(regime, measures["wall_mass"].coords, measures["wall_mass"].dims, "regime")


def _reason(measures: xr.Dataset, regime: str) -> str:
    if regime == "no group":
        seen = "activity_seen" not in measures or measures["activity_seen"]
        if seen and measures["active_fraction"] < LEAST_ACTIVE:
            return "almost nothing swims, so no group holds together"
        return "the mass is spread over the arena, with no group"
    if regime == "undecided" and not measures["followed"]:
        return (
            f"{TOO_LITTLE}: the group may have moved, and too few snapshots were kept to follow it"
        )
    if regime == "undecided":
        sightings = float(measures["noise"]) ** -2
        return f"{TOO_LITTLE} a ring from a disc, with about {sightings:.0f} independent sightings"
    if regime == "wall-bound":
        return f"{float(measures['wall_mass']):.0%} of the mass lies along the walls"
    if regime in ("failed", "several groups"):
        return "the run failed" if regime == "failed" else "the mass is in several groups"
    if has_rim(measures):
        return ""
    peaked = "closure" in measures and measures["contrast"] >= LEAST_CONTRAST
    return "the rim does not go round" if peaked and not _is_whole(measures) else NO_RIM
