"""Measures about the group's own centre, from a density or from frames of particles."""

import dataclasses
import math

import numpy as np
import xarray as xr

from janus_lib.analysis._drift import UNKNOWN, drift_of, trend
from janus_lib.analysis.fixed_frame import WALL_STRIP, Values
from janus_lib.analysis.groups import REACH, Group, find_group, made_round, places_of
from janus_lib.analysis.profiles import cell_size, sample
from janus_lib.analysis.rim import MOST_LUMPS, SECTORS, Polar
from janus_lib.analysis.shapes import modes_of
from janus_lib.dataset import activity_was_seen
from janus_lib.model import Array

SHELLS, STRETCHES = 251, 8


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


def _as_one_frame(field: xr.DataArray) -> tuple[Array, Array]:
    places = field["x"].to_numpy() + 1j * field["y"].to_numpy()[:, None]
    return places.reshape(1, -1), field.to_numpy().clip(0).reshape(1, -1)


def _body(polar: Polar, about: Array, members: Array) -> Array:
    """The group's mass, less any haze around it, which would take the arena's shape."""
    body = members * (np.abs(about) <= polar._gap)
    return body if body.any() else members


def _concentration(polar: Polar, even: float) -> float:
    """The profile where the group's mass lies, over `even`, an even spread's."""
    mass = polar.total.sum(axis=0) * (polar.r <= min(polar._gap, polar.reach))
    return float(polar.profile @ mass / (mass.sum() or 1) / even)


def _clumping(places: Array, mass: Array, side: float, cells: int, are_points: bool) -> float:
    """How dense the densest tenth of the mass is, over an even spread, wherever it lies."""
    x, y = (
        (each / side * cells).astype(int).clip(0, cells - 1) for each in (places.real, places.imag)
    )
    cell = (np.arange(len(mass))[:, None] * cells + y) * cells + x
    held = np.bincount(cell.ravel(), mass.ravel())[cell] - are_points  # less the particle itself
    local = held * cells**2 / mass.sum(axis=1, keepdims=True)
    return float(np.quantile(local.clip(0), 0.9, weights=mass, method="inverted_cdf"))


def of_density(field: xr.DataArray, gyration: float, kind: str, run: object = None) -> Values:
    """The drift is known only from the `run` that the field is of."""
    h, (places, mass) = cell_size(field), _as_one_frame(field)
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
    polar = Polar(r, wedges[0][None], wedges[1], reach, "exact" if kind == "pde" else "density")
    about = places - centre
    body = _body(polar, about, group.members)
    shape = float(np.abs(modes_of(about - np.average(about, weights=body), body)).max())
    span = min(polar._gap, reach)
    return _of_rim(polar, mass, np.abs(about)) | {
        **(drift_of(run, group.centre, span) if isinstance(run, xr.Dataset) else UNKNOWN),
        "concentration": _concentration(polar, mass.mean()),
        "clumping": _clumping(places, mass, h * max(field.shape), min(field.shape), False),
        "deformation": shape,
        **({"anisotropy": shape} if kind == "density" else {}),  # nothing in it is known to swim
        "rival_mass": rival,
        "spread": gyration * math.sqrt(12) / (h * math.hypot(*field.shape)),
    }


def of_frames(late: xr.Dataset) -> Values:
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
    resting = (active < 0.5) & activity_was_seen(late)
    shaping, body = (group.members > 0) & ~resting, _body(polar, about, group.members)
    edge = np.maximum(abs(places.real / side - 0.5), abs(places.imag / side - 0.5))
    middle = places.sum(axis=1, keepdims=True) / mass.sum(axis=1, keepdims=True)
    gyration = float(np.sqrt((np.abs(places - middle)[present] ** 2).mean()))
    return _of_rim(polar, mass, np.abs(about)) | {
        "active_fraction": float(known.mean()) if len(known) else math.nan,
        "wall_mass": float((edge[present] > 0.5 - WALL_STRIP).mean()),
        "gyration": gyration,
        **_shape("anisotropy", about, shaping),
        **_shape("deformation", about, body > 0),
        **trend(late["time"].to_numpy(), places, mass, group.centre, min(polar._gap, reach)),
        "concentration": _concentration(
            polar, mass.sum() / side**2 * 2 * r[0] * 2 * np.pi / SECTORS
        ),
        # Cells that an even spread would put two particles in, so that chance makes no clump.
        "clumping": _clumping(
            places, mass, side, math.isqrt(int(mass.sum(1).mean() / 2)) or 1, True
        ),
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


def _shape(name: str, about: Array, shaping: Array) -> Values:
    """A small group's shape comes and goes, so the error is taken over stretches of time."""
    about = about - (about[shaping].mean() if shaping.any() else 0)
    stretches = np.array_split(np.arange(len(about)), min(STRETCHES, len(about)))
    modes = np.array([modes_of(about[each], shaping[each]) for each in stretches])
    top = np.abs(modes.mean(axis=0)).argmax()
    error = modes[:, top].std() / math.sqrt(max(len(modes) - 1, 1))
    return {name: float(abs(modes[:, top].mean())), f"{name}_error": float(error)}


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
