"""Finds the group in each frame, so that neither drift nor stranded mass moves its centre."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from janus_lib.analysis.profiles import Source, centre_of_mass, density, offsets
from janus_lib.dataset import in_order, kind_of
from janus_lib.model import Array

REACH = 2.0  # of the mean distance from the centre: a third past the edge of an even disc
CORE = 0.49  # the search starts from this share of the mass
LEAST_RIVAL_DENSITY = 0.25  # of the group's own; anything thinner is a haze
LEAST_PART = 0.2  # of the group's mass; anything less is stranded
APART = 1.6  # between two centres, in the sum of their sizes; touching discs are 1.5 apart
HOLLOW = 0.22  # the distances' scatter over their mean; an even disc has 0.35


class Group(NamedTuple):
    """One row a frame. Places are x + iy."""

    centre: Array
    size: Array  # its members' mean distance from the centre
    members: Array  # each place's mass if it belongs, and else zero

    @property
    def mass(self) -> Array:
        return self.members.sum(axis=1, keepdims=True)


def _mean(values: Array, weights: Array) -> Array:
    total = weights.sum(axis=1, keepdims=True)
    return (values * weights).sum(axis=1, keepdims=True) / np.where(total > 0, total, 1)


def _core(distance: Array, mass: Array) -> Array:
    """The nearest share of the mass. Equal distances go in or out together, to keep symmetry."""
    order = np.argsort(distance, axis=1)
    within = np.cumsum(np.take_along_axis(mass, order, 1), axis=1)
    last = np.take_along_axis(order, (within >= CORE * within[:, -1:]).argmax(1)[:, None], 1)
    return mass * (distance <= np.take_along_axis(distance, last, 1) * (1 + 1e-6))


def _grown(places: Array, mass: Array, members: Array) -> Group:
    """Take in all that is within reach of the members' centre, until that changes nothing."""
    # An arc of a thin ring is only just within its own reach, so the first steps reach further.
    for reach in [1.25 * REACH] * 3 + [REACH] * 30:
        centre = _mean(places, members)
        distance = np.abs(places - centre)
        size = _mean(distance, members)
        before, members = members, mass * (distance <= reach * size * (1 + 1e-6))
        if reach == REACH and np.abs(members - before).sum() <= 1e-4 * mass.sum():
            break
    return Group(_mean(places, members), size, members)


def _densest(places: Array, mass: Array) -> Group:
    """It starts to one side along the long axis, or it would stay between two equal groups."""
    middle = _mean(places, mass)
    aside = np.sqrt(_mean((places - middle) ** 2, mass))
    distances = [np.abs(places - middle - sign * aside) for sign in (1, -1)]
    cores = [_core(distance, mass) for distance in distances]
    members = np.where(_mean(distances[0], cores[0]) <= _mean(distances[1], cores[1]), *cores)
    for _ in range(2):
        members = _core(np.abs(places - _mean(places, members)), mass)
    return _grown(places, mass, members)


def _on_its_circle(places: Array, group: Group) -> Group:
    """A hollow group's circle fixes its centre far better than its centre of mass does."""
    centre = group.centre
    for _ in range(4):
        distance = np.abs(places - centre)
        size = _mean(distance, group.members)
        if np.median(_mean((distance - size) ** 2, group.members) - (HOLLOW * size) ** 2) >= 0:
            return group
        outward = (places - centre) / np.maximum(distance, 1e-12)
        centre = centre + 2 * _mean((distance - size) * outward, group.members)
    return Group(centre, size, group.members)


def find_group(places: Array, mass: Array) -> tuple[Group, float]:
    """The main group, and a second one's mass over its own, as the median over frames."""
    group, rivals = _densest(places, mass), np.zeros(len(mass))
    split = mass.sum(axis=1) > (1 + LEAST_PART) * group.mass[:, 0]  # the frames with much outside
    if split.any():
        main, there = Group(*(each[split] for each in group)), (places[split], mass[split])
        rest = _densest(there[0], there[1] - main.members)
        dense = rest.mass * main.size**2 >= LEAST_RIVAL_DENSITY * main.mass * rest.size**2
        apart = np.abs(rest.centre - main.centre) > APART * (rest.size + main.size)
        rivals[split] = (dense * apart * rest.mass / main.mass)[:, 0]
        joins = dense & ~apart & (rest.mass > LEAST_PART * main.mass)  # as a ring's other half
        if joins.any():
            for whole, part in zip(
                group, _grown(*there, main.members + joins * rest.members), strict=True
            ):
                whole[split] = part
    return _on_its_circle(places, group), float(np.median(rivals))


def made_round(about: Array, members: Array) -> Array:
    """Places about the centre, with each frame's stretch into an ellipse undone. Areas are kept."""
    stretch = _mean(about**2, members) / np.maximum(_mean(np.abs(about) ** 2, members), 1e-30)
    stretch /= np.maximum(np.abs(stretch) / 0.6, 1)  # past that it is no ellipse
    shear = stretch / (1 + np.sqrt(1 - np.abs(stretch) ** 2))
    return (about - shear * about.conj()) / np.sqrt(1 - np.abs(shear) ** 2)


def places_of(run: xr.Dataset) -> tuple[Array, Array]:
    """An agent run's places by frame and agent, and a mass of 1 for those present."""
    x, y = run["position"].transpose("axis", "time", "agent").to_numpy()
    present = np.isfinite(x) & np.isfinite(y)
    return np.where(present, x + 1j * y, 0), present.astype(float)


def sightings_of(run: xr.Dataset) -> tuple[Array, Array, Array]:
    """The frame, the particle's id and the place of each sighting, frame by frame."""
    places, mass = places_of(run)
    frame, slot = np.nonzero(mass)
    who = run["id"].transpose("time", "agent").to_numpy()[frame, slot] if "id" in run else slot
    return frame, who, places[frame, slot]


def group_in(field: xr.DataArray) -> tuple[Array, Group]:
    """A density's cells as one frame of places about its centre of mass, and their main group."""
    places = offsets(field).reshape(1, -1)
    return places, find_group(places, field.to_numpy().clip(0).reshape(1, -1))[0]


def group_centre(source: Source) -> tuple[float, float]:
    """The centre of the group in a run's `density`. Mass stranded outside does not move it.

    Args:
        source: A run of any kind, or a (y, x) density.

    Returns:
        (x, y), µm.

    Example:
        >>> np.round(jl.group_centre(jl.solve_radial())).tolist()
        [125.0, 125.0]
    """
    field = density(source)
    centre = complex(*centre_of_mass(field)) + group_in(field)[1].centre.item()
    return centre.real, centre.imag


def comoving(run: xr.Dataset) -> xr.Dataset:
    """An agent run in its group's own frame: the group's centre stays at the arena's.

    The histograms, which are counted in the arena's frame, are left out.

    Args:
        run: A run of agents, or tracks from `read_agents`.

    Returns:
        The run, with each snapshot's `position` shifted, µm.

    Example:
        >>> swarm = jl.simulate_agents(n=50, t_end=100)
        >>> jl.comoving(swarm)["position"].shape == swarm["position"].shape
        True
    """
    kind_of(run, "agents")
    frames = in_order(run).drop_dims(["y", "x"], errors="ignore")
    centre = find_group(*places_of(frames))[0].centre
    shift = run.attrs["side"] / 2 - np.hstack([centre.real, centre.imag])
    moved = frames["position"] + xr.Variable(("time", "axis"), shift)
    return frames.assign(position=moved.assign_attrs(frames["position"].attrs))
