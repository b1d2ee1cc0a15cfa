"""Measures about the group's own centre, from a density or from frames of particles."""

import dataclasses
import math

import numpy as np
import xarray as xr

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


def of_density(field: xr.DataArray, gyration: float, kind: str) -> Values:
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
    polar = Polar(r, wedges[0][None], wedges[1], reach, "exact" if kind == "pde" else "density")
    # A run's shape is its active mass's. A bare density's is the group's, less what is stranded.
    modes = modes_of(places - centre, group.members) if kind == "density" else None
    return _of_rim(polar, mass, np.abs(places - centre)) | {
        **({} if modes is None else {"anisotropy": float(np.abs(modes).max())}),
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
    shaping = (group.members > 0) & ~resting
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
    modes = np.array([modes_of(about[each], shaping[each]) for each in stretches])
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
