"""The numbers that describe a group: its ring, its shape and its regime."""

import dataclasses
import math

import numpy as np
import xarray as xr

from janus_lib.analysis.profiles import Source, cell_size, density, offsets, radial_profile

REGIMES = ("annulus", "polygon", "disc", "wall-bound", "no group")
WALL_STRIP = 0.032  # of the side: 8 µm. An even spread puts 12% of the mass there.
WALL_BOUND_MASS, TOUCHING_MASS = 0.2, 0.13
LEAST_ACTIVE = 0.05
LEAST_CONTRAST = 1.2
MOST_ANISOTROPY = 0.1
NO_RIM = "no rim stands clear of the middle, the outside and the noise"
MODES = np.arange(2, 9)


@dataclasses.dataclass(frozen=True)
class Annulus:
    """A run's ring. It is false where there is none, and then its three measures are NaN.

    Attributes:
        radius: Where the angle-averaged density about the centre of mass peaks, µm.
        contrast: That peak over the mean density within 0.4 radius.
        width: The peak's full width, halfway between that inner density and its top, µm.
        active_fraction: The share of the mass that is active; NaN for a bare density.
        regime: One of annulus, polygon, disc, wall-bound and no group.
        reason: Why there is no ring; empty where there is one.
    """

    radius: float
    contrast: float
    width: float
    active_fraction: float
    regime: str
    reason: str

    @classmethod
    def of(cls, measures: xr.Dataset) -> "Annulus":
        """From `measure`'s result, or from one cell of a sweep."""
        regime = classify(measures).item()
        reason = {
            "failed": "the run failed",
            "no group": "almost nothing swims, so no group holds together",
            "wall-bound": f"{float(measures['wall_mass']):.0%} of the mass lies along the walls",
        }.get(regime, "" if has_rim(measures) else NO_RIM)
        ring = [math.nan if reason else float(measures[k]) for k in ("radius", "contrast", "width")]
        return cls(ring[0], ring[1], ring[2], float(measures["active_fraction"]), regime, reason)

    @property
    def found(self) -> bool:
        return not self.reason

    def __bool__(self) -> bool:
        return self.found

    def __str__(self) -> str:
        active = "" if math.isnan(self.active_fraction) else f"; {self.active_fraction:.0%} active"
        if not self:
            return f"no ring: {self.reason}{active}"
        shape = "ring" if self.regime == "annulus" else "polygonal ring"
        return (
            f"{shape} of radius {self.radius:.1f} µm and width {self.width:.1f} µm, "
            f"contrast {self.contrast:.2f}{active}"
        )


def annulus(run: Source) -> Annulus:
    """Measure the ring at the end of a PDE run, or over the second half of an agent run."""
    return Annulus.of(measure(run))


def measure(run: Source) -> xr.Dataset:
    """The raw measures behind `annulus`, taken whether or not there is a ring.

    Besides radius, contrast, width and active_fraction: `wall_mass`, the share of the mass
    within 3.2% of the side from a wall; `group_mass`, the share within 1.3 radii of the centre;
    `gyration`, the root-mean-square distance from the centre; `anisotropy`, the largest of
    `shape_modes`; and `noise`, one over the root of the group's independent sightings of
    particles, which is zero for the PDE.
    """
    values = _peak(radial_profile(run))
    if isinstance(run, xr.Dataset) and run.attrs["kind"] == "radial":
        mass, distance = (run["density"] * run["area"]).to_numpy(), run["r"].to_numpy()
        wall = np.sqrt(run["area"].to_numpy().sum() / np.pi) - WALL_STRIP * run.attrs["side"]
        anisotropy, wall_mass = 0.0, float(mass[distance > wall].sum())
    else:
        field = density(run)
        mass, distance = field.to_numpy() / field.to_numpy().sum(), np.abs(offsets(field))
        edges = np.arange(len(mass) + 1) / len(mass)
        inland = np.diff(np.clip(edges, WALL_STRIP, 1 - WALL_STRIP)) * len(mass)
        anisotropy = float(np.abs(shape_modes(run).to_numpy()).max())
        wall_mass = max(0.0, 1 - float(inland @ mass @ inland))
    group_mass = float(mass[distance <= 1.3 * values["radius"]].sum())
    return xr.Dataset(
        {
            **values,
            "active_fraction": _active_fraction(run),
            "group_mass": group_mass,
            "wall_mass": wall_mass,
            "gyration": float(np.sqrt((mass * distance**2).sum())),
            "anisotropy": anisotropy,
            "noise": (_sightings(run) * max(group_mass, 1e-9)) ** -0.5,
        }
    )


def has_rim(measures: xr.Dataset) -> xr.DataArray:
    """Whether the peak stands clear of the middle, and falls away on both sides."""
    needed = np.maximum(LEAST_CONTRAST, 1 + 14 * measures["noise"])
    return (measures["contrast"] >= needed) & measures["width"].notnull()


def classify(measures: xr.Dataset) -> xr.DataArray:
    """The regime of one set of measures or of a whole sweep: the first rule that fits.

    No group if under 5% is active. Wall-bound if over 20% of the mass is along the walls, or
    over 13% with no fall in density before them. Polygon if the anisotropy is over 0.1. Annulus
    if the contrast is 1.2 or more. Otherwise a disc. For few particles the last two bars rise, to
    0.1 + 4 × noise and 1 + 14 × noise, so that chance seldom passes them.
    """
    closed = measures["width"].notnull()
    rules = {
        "failed": measures["wall_mass"].isnull(),
        "no group": measures["active_fraction"] < LEAST_ACTIVE,
        "wall-bound": measures["wall_mass"] > xr.where(closed, WALL_BOUND_MASS, TOUCHING_MASS),
        "polygon": measures["anisotropy"] > MOST_ANISOTROPY + 4 * measures["noise"],
        "annulus": has_rim(measures),
    }
    names = np.select([rule.to_numpy() for rule in rules.values()], list(rules), "disc")
    return xr.DataArray(names, measures["wall_mass"].coords, measures["wall_mass"].dims, "regime")


def shape_modes(run: Source) -> xr.DataArray:
    """⟨r² exp(imφ)⟩/⟨r²⟩ about the group's own centre, for m = 2 … 8.

    Its size is 0 for a round group, about 0.3 for a square and 1 for m equal clusters. Its angle
    over m points at a corner. A run's shape is that of its active mass, which fills the group
    and is absent from any haze stranded outside. A bare density is taken whole.
    """
    field = density(run, "total" if isinstance(run, xr.DataArray) else "active")
    modes = np.zeros(len(MODES), complex)
    if field.to_numpy().sum() > 0:
        places = offsets(field).ravel()
        weights = field.to_numpy().ravel() * np.abs(places) ** 2
        modes = np.exp(1j * np.outer(MODES, np.angle(places))) @ weights / (weights.sum() or 1)
    return xr.DataArray(modes, {"mode": MODES}, "mode", "shape_modes")


def _peak(profile: xr.DataArray) -> dict[str, float]:
    r, rho = profile["r"].to_numpy(), profile.to_numpy()
    area = r * np.gradient(r)
    enclosed = np.cumsum(rho * area)
    # Few particles make the middle noisy, so the search starts past the first tenth of the mass.
    start = int(np.searchsorted(enclosed, 0.1 * enclosed[-1]))
    top = start + int(np.argmax(rho[start:]))
    radius, peak = float(r[top]), float(rho[top])
    if 0 < top < len(r) - 1 and rho[top - 1] < peak > rho[top + 1]:
        curve, slope, _ = np.polyfit(r[top - 1 : top + 2] - radius, rho[top - 1 : top + 2], 2)
        radius, peak = radius - slope / (2 * curve), peak - slope**2 / (4 * curve)
    middle = np.linspace(0, 0.4 * radius, 65)[1::2]  # the midpoints of 32 shells
    inner = float(np.interp(middle, r, rho) @ middle / middle.sum()) if radius else peak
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


def _sightings(run: Source) -> float:
    """A particle counts anew after swimming a third of the side, about a group's width."""
    if isinstance(run, xr.DataArray) or run.attrs["kind"] != "agents":
        return math.inf
    time = run["time"].to_numpy()
    late = time >= (time[0] + time[-1]) / 2
    present = float(run["heading"].notnull().sum("agent")[late].mean())
    if "histogram" in run:
        span, most = time[-1] - run.attrs["average_from"], math.inf
    else:
        span, most = np.ptp(time[late]), late.sum()
    return present * min(most, 1 + 3 * span * run.attrs["speed"] / run.attrs["side"])


def _active_fraction(run: Source) -> float:
    if isinstance(run, xr.DataArray):
        return math.nan
    if run.attrs["kind"] == "radial":
        return float((run["active_density"] * run["area"]).sum())
    return float(density(run, "active").to_numpy().sum() / density(run).to_numpy().sum())


def l1_distance(first: Source, second: Source, smooth: float = 0.0) -> float:
    """∫|ρ₁ − ρ₂| between two densities on one grid, after blurring over `smooth` cells."""
    from scipy.ndimage import gaussian_filter

    one, other = density(first), density(second)
    if one.shape != other.shape:
        raise ValueError(f"the densities are on different grids, {one.shape} and {other.shape}")
    difference = gaussian_filter(one.to_numpy() - other.to_numpy(), smooth)
    return float(np.abs(difference).sum() * cell_size(one) ** 2)
