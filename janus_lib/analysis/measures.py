"""The numbers that describe a group: its ring, its shape and its noise."""

import dataclasses
import math

import numpy as np
import xarray as xr

from janus_lib.analysis.groups import REACH, Group, find_group, made_round, places_of
from janus_lib.analysis.profiles import Source, cell_size, density, offsets, radial_profile, sample
from janus_lib.analysis.rim import MOST_LUMPS, SECTORS, Polar, peak_of
from janus_lib.dataset import (
    has_histogram,
    histogram_is_richer,
    in_order,
    kind_of,
    knows_activity,
    late_frames,
    looks,
)
from janus_lib.model import Array

# Raise this when a change alters a measure: it retires the cells in sweeps' stores.
MEASURES_VERSION = 2
WALL_STRIP = 0.032  # of the side: 8 µm. An even spread puts 12% of the mass there.
MODES = np.arange(2, 9)
SHELLS, STRETCHES = 251, 8
Values = dict[str, float]


def measure(run: Source, frame: str = "group") -> xr.Dataset:
    """The raw measures behind `annulus`, taken whether or not there is a ring.

    Agents are measured from their snapshots. Only a run that kept too few of them is measured
    from its histogram, which is blurred if the group moves.

    Args:
        run: A run, or a (y, x) density.
        frame: "group" follows the group's own centre. "fixed" is the paper's method, and gives
            only the first row below: the time average in the arena, about its centre of mass.

    Returns:
        These, as one dataset:

        - `radius`, `contrast`, `width` and `active_fraction`, as in `Annulus`; `group_mass`, the
          share within 1.3 radii; `wall_mass`, the share within 3.2% of the side from a wall;
          `gyration`, the root-mean-square distance from the centre of mass; `anisotropy`, the
          largest of `shape_modes`; `noise`, one over the root of the independent sightings.
        - `excess`, the log of the density of the rim's band over the middle's;
          `closure`, the rim's least height over its median; `lumpiness`, its strongest angular
          mode; and standard errors, as `radius_error`, of radius, contrast, width, anisotropy
          and excess.
        - `rival_mass`, a second group's mass over the first's; `spread`, the gyration over an
          even spread's; `activity_seen`, 0 if activity is unknown or was inferred from a model;
          `followed`, 0 if the measures are of a histogram.
    """
    if frame not in ("group", "fixed"):
        raise ValueError(f"frame must be 'group' or 'fixed', not {frame!r}")
    kind = "density" if isinstance(run, xr.DataArray) else kind_of(run, "pde", "agents", "radial")
    if kind == "radial" and isinstance(run, xr.Dataset):
        run = in_order(run)
    if frame == "fixed":
        return xr.Dataset(_in_arena(run, kind))
    if kind == "radial":
        return xr.Dataset(as_round(_in_arena(run, kind), run.attrs["side"]))
    by_frame = kind == "agents" and isinstance(run, xr.Dataset) and not histogram_is_richer(run)
    if by_frame and isinstance(run, xr.Dataset):
        values = _of_frames(late_frames(run))
    else:
        values = _in_arena(run, kind)
        values["anisotropy_error"] = 2 * values["noise"]  # as frames show for such swarms
        values |= _of_density(density(run), values["gyration"], exact=kind == "pde")
    seen = kind != "density" and run.attrs.get("active_from") in (None, "file")
    return xr.Dataset(
        values | {"activity_seen": float(seen), "followed": float(by_frame or kind != "agents")}
    )


def _in_arena(run: Source, kind: str) -> Values:
    profile = radial_profile(run)
    values = peak_of(profile["r"].to_numpy(), profile.to_numpy())
    if kind == "radial":
        mass, distance = (run["density"] * run["area"]).to_numpy(), run["r"].to_numpy()
        wall = np.sqrt(run["area"].to_numpy().sum() / np.pi) - WALL_STRIP * run.attrs["side"]
        anisotropy, wall_mass = 0.0, float(mass[distance > wall].sum())
        active = float((run["active_density"] * run["area"]).sum())
    else:
        field = density(run)
        mass, distance = field.to_numpy() / field.to_numpy().sum(), np.abs(offsets(field))
        rows, columns = (_inland(cells) for cells in mass.shape)
        anisotropy = float(np.abs(shape_modes(run).to_numpy()).max())
        wall_mass, active = max(0.0, 1 - float(rows @ mass @ columns)), math.nan
        if isinstance(run, xr.Dataset) and knows_activity(run):
            active = float(density(run, "active").to_numpy().sum() / field.to_numpy().sum())
    group_mass = float(mass[distance <= 1.3 * values["radius"]].sum())
    sightings = (
        _expected_sightings(run) if isinstance(run, xr.Dataset) and kind == "agents" else math.inf
    )
    return values | {
        "active_fraction": active,
        "group_mass": group_mass,
        "wall_mass": wall_mass,
        "gyration": float(np.sqrt((mass * distance**2).sum())),
        "anisotropy": anisotropy,
        "noise": (sightings * max(group_mass, 1e-9)) ** -0.5,
    }


def _inland(cells: int) -> Array:
    """The share of each cell, along one side, that is clear of the walls."""
    return np.diff(np.clip(np.arange(cells + 1) / cells, WALL_STRIP, 1 - WALL_STRIP)) * cells


def _expected_sightings(run: xr.Dataset) -> float:
    """From the model's speed, and not from the data as in the group's frame."""
    late = late_frames(run)
    present = float(places_of(late)[1].sum(axis=1).mean())
    if has_histogram(run):
        return present * looks(run, run.attrs["t_end"] - run.attrs["average_from"])
    return present * min(late.sizes["time"], looks(run, np.ptp(late["time"].to_numpy())))


def as_round(fixed: Values, side: float) -> Values:
    """A radial run's fixed-frame measures, with the rest: it is one round group, free of noise."""
    errors = dict.fromkeys(
        ("radius_error", "contrast_error", "width_error", "excess_error", "anisotropy_error"), 0.0
    )
    whole = {
        "closure": 1.0,
        "lumpiness": 0.0,
        "rival_mass": 0.0,
        "activity_seen": 1.0,
        "followed": 1.0,
    }
    spread = fixed["gyration"] * math.sqrt(2 * math.pi) / side
    return fixed | errors | whole | {"excess": math.nan, "spread": spread}


def _of_rim(polar: Polar, mass: Array, distance: Array) -> Values:
    return {
        **polar.peak,
        **polar.errors(),
        **polar.excess(),
        "group_mass": float(mass[distance <= 1.3 * polar.peak["radius"]].sum() / mass.sum()),
        "noise": polar.sightings**-0.5,
        "closure": polar.closure(),
        "lumpiness": polar.lumpiness(),
    }


def _of_density(field: xr.DataArray, gyration: float, exact: bool) -> Values:
    h, mass = cell_size(field), field.to_numpy().clip(0).reshape(1, -1)
    places = (field["x"].to_numpy() + 1j * field["y"].to_numpy()[:, None]).reshape(1, -1)
    group, rival = find_group(places, mass)
    centre, reach = complex(group.centre.item()), max(REACH * float(group.size.item()), h)
    r = np.linspace(0, min(h * max(field.shape) / 2, 2 * reach), SHELLS)
    rays = SECTORS * max(2, math.ceil(3 * max(field.shape) / SECTORS))
    values = sample(field, (centre.real, centre.imag), np.arange(rays) * 2 * np.pi / rays, r)
    area = np.isfinite(values) * np.maximum(r, r[1] / 8)
    wedges = [
        each.reshape(SECTORS, -1, SHELLS).sum(axis=1)
        for each in (np.nan_to_num(values).clip(0) * area, area)
    ]
    polar = Polar(r, wedges[0][None], wedges[1], reach, "exact" if exact else "density")
    return _of_rim(polar, mass, np.abs(places - centre)) | {
        "rival_mass": rival,
        "spread": gyration * math.sqrt(12) / (h * math.hypot(*field.shape)),
    }


def _of_frames(late: xr.Dataset) -> Values:
    side, (places, mass) = late.attrs["side"], places_of(late)
    (group, rival), present = find_group(places, mass), mass > 0
    about = places - group.centre
    reach = max(REACH * float(np.median(group.size)), 1e-6 * side)
    r = (np.arange(SHELLS) + 0.5) * min(side / 2, 2 * reach) / SHELLS
    polar = Polar(r, _counts(about, present, r), _open_area(group.centre, r, side), reach, "points")

    # A small group keeps changing shape, which would hide its rim in the noise.
    rounded = dataclasses.replace(polar, mass=_counts(made_round(about, group.members), present, r))
    excess = rounded.excess()
    excess["excess"] -= 2 / float(group.mass.mean())  # about what that adds to a flat disc's
    active = late["active"].transpose("time", "agent").to_numpy().astype(float)
    known = active[present & np.isfinite(active)]
    shaping = (group.members > 0) & ((active > 0) | np.isnan(active))
    edge = np.maximum(abs(places.real / side - 0.5), abs(places.imag / side - 0.5))
    middle = places.sum(axis=1, keepdims=True) / mass.sum(axis=1, keepdims=True)
    gyration = float(np.sqrt((np.abs(places - middle)[present] ** 2).mean()))
    return _of_rim(polar, mass, np.abs(about)) | {
        "active_fraction": float(known.mean()) if len(known) else math.nan,
        "wall_mass": float((edge[present] > 0.5 - WALL_STRIP).mean()),
        "gyration": gyration,
        **_anisotropy(about, shaping),
        **excess,
        "lumpiness": max(polar.lumpiness(), _lumpiness_by_frame(about, group)),
        "rival_mass": rival,
        "spread": gyration * math.sqrt(6) / side,
    }


def _lumpiness_by_frame(about: Array, group: Group) -> float:
    """Clusters that circle their centre would pass for a ring in the average over time."""
    outer = (group.members > 0) & (np.abs(about) > group.size / 2)
    direction = np.where(outer, about / np.maximum(np.abs(about), 1e-300), 0)
    count = outer.sum(axis=1)
    wave, strongest = direction.copy(), 0.0
    for _ in range(MOST_LUMPS):
        # Less each particle's pairing with itself, which is all that chance would give.
        pairs = (np.abs(wave.sum(axis=1)) ** 2 - count).sum()
        strongest = max(strongest, pairs / max((count * (count - 1)).sum(), 1))
        wave *= direction
    return math.sqrt(strongest)


def _anisotropy(about: Array, shaping: Array) -> Values:
    """A small group's shape comes and goes, so the error is taken over stretches of time."""
    about = about - (about[shaping].mean() if shaping.any() else 0)
    stretches = np.array_split(np.arange(len(about)), min(STRETCHES, len(about)))
    modes = np.array([_modes(about[each], shaping[each]) for each in stretches])
    top = np.abs(modes.mean(axis=0)).argmax()
    error = modes[:, top].std() / math.sqrt(max(len(modes) - 1, 1))
    return {"anisotropy": float(abs(modes[:, top].mean())), "anisotropy_error": float(error)}


def _counts(about: Array, present: Array, r: Array) -> Array:
    """Particles by stretch of time, sector and shell."""
    stretches = min(STRETCHES, len(about))
    stretch = np.nonzero(present)[0] * stretches // len(about)
    sector = (np.angle(about[present]) / (2 * np.pi) % 1 * SECTORS).astype(int) % SECTORS
    shell = (np.abs(about[present]) / (r[1] - r[0])).astype(int)
    cell = ((stretch * SECTORS + sector) * SHELLS + shell)[shell < SHELLS]
    counts = np.bincount(cell, minlength=stretches * SECTORS * SHELLS)
    return counts.reshape(stretches, SECTORS, SHELLS).astype(float)


def _open_area(centres: Array, r: Array, side: float) -> Array:
    """Each cell's area by sector and shell, less the share of the time that it is in a wall."""
    cells = r * np.exp(2j * np.pi * (np.arange(SECTORS)[:, None] + 0.5) / SECTORS)
    places = centres[:: math.ceil(len(centres) / 32), :, None] + cells - (1 + 1j) * side / 2
    return r * (np.maximum(abs(places.real), abs(places.imag)) <= side / 2).mean(axis=0)


def shape_modes(run: Source) -> xr.DataArray:
    """⟨r² exp(imφ)⟩/⟨r²⟩ about the group's own centre, for m = 2 … 8.

    Its size is 0 for a round group, about 0.3 for a square and 1 for m equal clusters. Its angle
    over m points at a corner. A run's shape is that of its active mass, which fills the group
    and is absent from any haze stranded outside. A bare density is taken whole, and so is a run
    whose activity is unknown.
    """
    known = isinstance(run, xr.Dataset) and knows_activity(run)
    field = density(run, "active" if known else "total")
    mass = field.to_numpy()
    modes = _modes(offsets(field), mass) if mass.sum() > 0 else np.zeros(len(MODES), complex)
    return xr.DataArray(modes, {"mode": MODES}, "mode", "shape_modes")


def _modes(places: Array, mass: Array) -> Array:
    weights = mass.ravel() * np.abs(places.ravel()) ** 2
    return np.exp(1j * np.outer(MODES, np.angle(places.ravel()))) @ weights / (weights.sum() or 1)


def l1_distance(first: Source, second: Source, smooth: float = 0.0) -> float:
    """∫|ρ₁ − ρ₂| between two densities on one grid, after blurring over `smooth` cells."""
    from scipy.ndimage import gaussian_filter

    one, other = density(first), density(second)
    if one.shape != other.shape or not np.isclose(cell_size(one), cell_size(other)):
        grids = (f"{each.shape} cells of {cell_size(each):.4g} µm" for each in (one, other))
        raise ValueError(f"the densities are on different grids: {' and '.join(grids)}")
    difference = gaussian_filter(one.to_numpy() - other.to_numpy(), smooth)
    return float(np.abs(difference).sum() * cell_size(one) ** 2)
