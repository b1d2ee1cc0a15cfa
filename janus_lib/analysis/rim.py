"""A group's rim: where it peaks, whether it goes round, and how far it stands above the noise."""

import dataclasses
import functools
import math

import numpy as np

from janus_lib.model import Array

SECTORS = 64
MOST_LUMPS = 16
RESAMPLES = 100
# The fine cells' dispersion is known to about this share, and the coarse cells' much less well.
FINE_SCATTER, MARGIN = 0.08, 1.15
# Shares of the group's mass: its middle, and the bands that are tried as its rim.
MIDDLE, BAND, BAND_STARTS = 0.2, 0.35, (0.3, 0.45, 0.6)
CORRELATED = 2.5  # counts to one independent sighting


def peak_of(r: Array, rho: Array) -> dict[str, float]:
    """The radius, contrast and width of a profile's peak. The width is NaN if it does not close."""
    enclosed = np.cumsum(rho * r * np.gradient(r))
    # Few particles make the middle noisy, so the search starts past the first tenth of the mass.
    start = int(np.searchsorted(enclosed, 0.1 * enclosed[-1]))
    top = start + int(np.argmax(rho[start:]))
    radius, peak = float(r[top]), float(rho[top])
    if 0 < top < len(r) - 1 and rho[top - 1] < peak > rho[top + 1]:
        curve, slope, _ = np.polyfit(r[top - 1 : top + 2] - radius, rho[top - 1 : top + 2], 2)
        radius, peak = radius - slope / (2 * curve), peak - slope**2 / (4 * curve)
    inner = _inner_density(r, rho, radius) if radius else peak
    half = (inner + peak) / 2
    low = np.flatnonzero(rho < half)
    before, after = low[low < top], low[low > top]
    width = math.nan
    if len(before) and len(after) and rho[top] > half:
        rising, falling = [before[-1], before[-1] + 1], [after[0], after[0] - 1]
        width = np.interp(half, rho[falling], r[falling]) - np.interp(half, rho[rising], r[rising])
    # An empty middle would make the contrast infinite; it stops at a million.
    contrast = peak / max(inner, 1e-6 * peak) if peak else 1.0
    return {"radius": radius, "contrast": contrast, "width": float(width)}


def _inner_density(r: Array, rho: Array, radius: float) -> float:
    middle = np.linspace(0, 0.4 * radius, 65)[1::2]  # the midpoints of 32 shells
    return float(np.interp(middle, r, rho) @ middle / middle.sum())


def _blurred(values: Array, width: float) -> Array:
    from scipy.ndimage import gaussian_filter1d

    return gaussian_filter1d(values, width, mode="constant") if width > 0.1 else values


def _dispersion(cells: Array) -> float:
    """Variance over mean between neighbouring sectors: the mass of one independent sighting."""
    after = np.roll(cells, 1, axis=0)
    return float(((cells - after) ** 2).sum() / (2 * cells.sum()))


@dataclasses.dataclass(frozen=True)
class Polar:
    """Mass about a group's centre.

    Attributes:
        r: Evenly spaced radii.
        mass: By stretch of time, sector and radius.
        area: By sector and radius; zero beyond a wall.
        reach: The radius at which the group ends.
        source: "points" if the mass is a count, "density" if it may be noisy, or "exact".
    """

    r: Array
    mass: Array
    area: Array
    reach: float
    source: str

    @functools.cached_property
    def total(self) -> Array:
        return self.mass.sum(axis=0)

    @functools.cached_property
    def enclosed(self) -> Array:
        """The share of the group's mass within each radius."""
        inside = np.cumsum(self.total.sum(axis=0) * (self.r <= self.reach))
        return inside / inside[-1]

    @functools.cached_property
    def group_mass(self) -> float:
        return float(self.total[:, self.r <= self.reach].sum())

    def _cells(self, sectors: int, shells: int) -> Array:
        """The group's mass by sector, and by shells that hold equal shares of it."""
        shell = np.minimum(self.enclosed * shells, shells - 1).astype(int)
        belongs = (shell[:, None] == np.arange(shells)) & (self.r <= self.reach)[:, None]
        return (self.total @ belongs).reshape(sectors, -1, shells).sum(axis=1)

    @functools.cached_property
    def sightings(self) -> float:
        """How many independent particles would be as noisy.

        It is read from the data, so a still swarm counts once however many frames show it.
        """
        if self.source == "exact":
            return math.inf
        fine, coarse = _dispersion(self._cells(SECTORS, 12)), _dispersion(self._cells(16, 4))
        # Coarse cells catch the noise of long tracks, but also a shape, which fine ones do not.
        alone = float(self.source == "points")  # what independent particles would give
        shared = max(fine - alone * (1 + FINE_SCATTER), 0)
        each = alone + MARGIN * float(np.clip(coarse - alone, shared, 8 * shared))
        return self.group_mass / each if each else math.inf

    def _profile(self, mass: Array, area: Array, sightings: float) -> Array:
        # The usual n^(−1/5) bandwidth: a profile is a one-dimensional estimate.
        width = 0.1 * self.reach * sightings**-0.2 / (self.r[1] - self.r[0])
        mass, area = (_blurred(each, width * (self.source == "points")) for each in (mass, area))
        return mass / np.where(area > 0, area, np.inf)

    @functools.cached_property
    def profile(self) -> Array:
        return self._profile(self.total.sum(axis=0), self.area.sum(axis=0), self.sightings)

    @functools.cached_property
    def peak(self) -> dict[str, float]:
        return peak_of(self.r, self.profile)

    @functools.cached_property
    def _wedges(self) -> list[Array]:
        """The mass and the area by radius, in sixteen wide sectors."""
        return [each.reshape(16, -1, len(self.r)).sum(axis=1) for each in (self.total, self.area)]

    def _resampled(self) -> list[tuple[Array, Array]]:
        """Bootstraps of the mass and the area by radius: one over sectors, and one over time."""
        rng = np.random.default_rng(0)
        stretches = [self.mass.sum(axis=1), np.tile(self.area.mean(axis=0), (len(self.mass), 1))]
        drawn = []
        for mass, area in (self._wedges, stretches)[: 1 + (len(self.mass) > 3)]:
            counts = rng.multinomial(len(mass), np.ones(len(mass)) / len(mass), RESAMPLES)
            drawn.append((counts @ mass, counts @ area))
        return drawn

    def errors(self) -> dict[str, float]:
        """One standard error of the peak's measures: the larger of the two bootstraps'."""
        errors = dict.fromkeys(self.peak, 0.0)
        for mass, area in [] if self.source == "exact" else self._resampled():
            peaks = [peak_of(self.r, each) for each in self._profile(mass, area, self.sightings)]
            for name in errors:
                values = [peak[name] for peak in peaks if not math.isnan(peak[name])]
                errors[name] = max(errors[name], float(np.std(values)) if values else math.inf)
        return {f"{name}_error": value for name, value in errors.items()}

    def excess(self) -> dict[str, float]:
        """The log of the densest band's density over the middle's, and its standard error.

        Unlike the peak's contrast, this is barely raised by chance.
        """
        # A haze around the group would spread the bands out, so they stop where it begins.
        typical = np.average(self.profile, weights=np.diff(self.enclosed, prepend=0))
        edge = np.flatnonzero((self.profile >= typical / 2) & (self.r <= self.reach))[-1]
        enclosed, inside = self.enclosed / self.enclosed[edge], np.cumsum(self.area.sum(axis=0))
        sightings = self.sightings * self.enclosed[edge]

        def area_within(share: float) -> float:
            return float(np.interp(share, enclosed, inside))

        start = min(BAND_STARTS, key=lambda start: area_within(start + BAND) - area_within(start))
        band = max(area_within(start + BAND) - area_within(start), 1e-9 * inside[-1])
        error = math.sqrt((1 / MIDDLE + 1 / BAND) / sightings)
        if len(self.mass) > 3 and self.group_mass > CORRELATED * self.sightings:
            error = max(error, self._scatter_in_time(enclosed, [0, MIDDLE, start, start + BAND]))
        ratio = (BAND / band) / (MIDDLE / area_within(MIDDLE))
        return {"excess": math.log(ratio), "excess_error": error}

    def _scatter_in_time(self, enclosed: Array, shares: list[float]) -> float:
        """Slow mixing makes noise that shows between stretches of time, and not between cells."""
        within = [
            np.interp(shares, np.append(0, enclosed), np.append(0, np.cumsum(stretch)))
            for stretch in self.mass.sum(axis=1)
        ]
        middle, _, rim = np.diff(within).T
        return float(np.std(rim / rim.mean() - middle / middle.mean(), ddof=1) / len(rim) ** 0.5)

    def closure(self) -> float:
        """The rim's height above the middle where it is lowest, over its median height.

        Each stretch of the rim is given the benefit of its noise.
        """
        radius = self.peak["radius"]
        inner = _inner_density(self.r, self.profile, radius) if radius else self.profile[0]
        near = (self.r >= 0.5 * radius) & (self.r <= max(2 * radius, self.r[1]))
        narrowest = min(max(math.ceil(10 * SECTORS / self.sightings), 1), SECTORS // 4)
        closures = []
        for span in {narrowest, max(narrowest, SECTORS // 8)}:
            mass, area = (
                sum(np.roll(each, -step, axis=0) for step in range(span))
                for each in (self.total, self.area)
            )
            sightings = self.sightings * span / SECTORS
            crests = self._profile(np.asarray(mass), np.asarray(area), sightings)[:, near].max(
                axis=1
            )
            typical = float(np.median(crests))
            lowest = crests.min() * (1 + 4 / math.sqrt(sightings))
            closures.append((lowest - inner) / (typical - inner) if typical > inner else 0.0)
        return float(np.clip(min(closures), 0, 1))

    @functools.cached_property
    def _gap(self) -> float:
        """The radius outside the peak at which the density is thinnest all the way round.

        A dip counts for more than a low tail. It is infinite if, at every radius, some direction
        is as dense as the mean further in.
        """
        mass, area = self._wedges
        seen = (self.r <= self.reach) & area.any(axis=0)
        densest = self._profile(mass, area, self.sightings / len(mass)).max(axis=0)[seen]
        inner = (np.cumsum(mass.sum(axis=0)) / np.cumsum(area.sum(axis=0)))[seen]
        is_gap = (self.r[seen] >= self.peak["radius"]) & (densest < inner)
        dip = np.maximum.accumulate(densest[::-1])[::-1] - densest
        score = np.where(is_gap, dip - 0.1 * densest, -np.inf)
        return float(self.r[seen][score.argmax()]) if is_gap.any() else math.inf

    def lumpiness(self) -> float:
        """The strongest angular mode outside the middle: 1 for point-like clusters."""
        around = self.total[:, (self.enclosed >= MIDDLE) & (self.r <= self.reach)].sum(axis=1)
        return float(np.abs(np.fft.rfft(around)[1 : MOST_LUMPS + 1]).max() / around.sum())
