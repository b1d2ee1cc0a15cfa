"""Seeded cases for the ring detector. In none of `NO_RING` is there a ring."""

from collections.abc import Callable

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib import dataset
from janus_lib.model import Array

Case = Callable[[int], xr.Dataset | xr.DataArray]
MIDDLE = 125 + 125j


def as_run(places: Array, seconds: float = 1.0) -> xr.Dataset:
    """From x + iy by frame and particle, with headings and activity unknown."""
    unknown = np.full(places.shape, np.nan)
    position = np.stack([places.real, places.imag], axis=-1).clip(0, 250)
    frames = {"time": seconds * np.arange(len(places)), "position": position}
    attrs = dataset.describe("agents", jl.Model(), n=places.shape[1], active_from="unknown")
    return dataset.agent_run(frames | {"heading": unknown, "active": unknown}, None, attrs)


def as_density(places: Array, cells: int = 64) -> xr.DataArray:
    edges = np.linspace(0, 250, cells + 1)
    counts = np.histogram2d(places.imag.ravel(), places.real.ravel(), edges)[0]
    centres = (edges[1:] + edges[:-1]) / 2
    return xr.DataArray(counts, {"y": centres, "x": centres}, ("y", "x"))


def in_disc(rng: np.random.Generator, radius: float, *shape: int) -> Array:
    return radius * np.sqrt(rng.random(shape)) * np.exp(2j * np.pi * rng.random(shape))


def _count(rng: np.random.Generator) -> int:
    return int(rng.choice([20, 40, 75, 75, 200, 1000]))


def _flat(seed: int, frames: int) -> Array:
    rng = np.random.default_rng(seed)
    return MIDDLE + in_disc(rng, rng.uniform(30, 80), frames, _count(rng))


def scatter(seed: int) -> xr.Dataset:
    return jl.simulate_agents(n=_count(np.random.default_rng(seed)), t_end=10, seed=seed)


def pde_scatter(seed: int) -> xr.Dataset:
    return jl.solve_pde(t_end=(0, 10, 100)[seed % 3], seed=seed, times=1)


def frozen(seed: int) -> xr.Dataset:
    """All active but unable to swim, from a scatter or a disc. Half of them still diffuse."""
    rng, disc = np.random.default_rng(seed), _flat(seed, 1)[0]
    rows = np.column_stack([disc.real, disc.imag, 2 * np.pi * rng.random(len(disc))])
    model = jl.Model(threshold_ratio=0, speed=0, diffusion=0.02 * (seed // 2 % 2))
    start = rows if seed % 3 else "random"
    return jl.simulate_agents(model, len(rows), 2000, dt=20, seed=seed, initial=start)


def flat_disc(seed: int) -> xr.Dataset:
    return as_run(_flat(seed, (1, 2, 10, 101)[seed % 4]))


def flat_density(seed: int) -> xr.DataArray:
    return as_density(_flat(seed, (1, 2, 10, 101)[seed % 4]), (64, 128)[seed // 4 % 2])


def stirred_disc(seed: int) -> xr.Dataset:
    """Swimmers that turn back at the edge of a drifting disc, which keeps it exactly flat."""
    rng = np.random.default_rng(seed)
    n, step = _count(rng), rng.choice([0.5, 2, 10])
    place, heading = in_disc(rng, 55, n), 2 * np.pi * rng.random(n)
    frames = []
    for _ in range(400):
        heading = heading + rng.normal(0, np.sqrt(2 * step / 22), n)
        ahead = place + step * np.exp(1j * heading)
        outside = np.abs(ahead) > 55
        place, heading = np.where(outside, place, ahead), heading + np.pi * outside
        frames.append(place)
    return as_run(np.array(frames) + np.linspace(90 + 100j, 160 + 140j, 400)[:, None])


def _blobs(seed: int) -> Array:
    """Two to eight, scattered or evenly round a circle, with clear gaps between them."""
    rng = np.random.default_rng(seed)
    count, frames = int(rng.integers(2, 9)), int(rng.choice([1, 1, 10, 101]))
    centres = rng.uniform(35, 80) * np.exp(2j * np.pi * (np.arange(count) / count + rng.random()))
    if seed % 2:
        centres = in_disc(rng, 95, count)
    gap = np.abs(centres - centres[:, None])[np.triu_indices(count, 1)].min()
    size = np.clip(gap / rng.uniform(6, 12), 1.5, 14)
    home = centres[np.arange(_count(rng)) % count]
    return MIDDLE + home + size * (rng.normal(size=(frames, len(home), 2)) @ [1, 1j])


def blobs(seed: int) -> xr.Dataset:
    return as_run(_blobs(seed))


def blob_density(seed: int) -> xr.DataArray:
    return as_density(_blobs(seed))


def experiment(seed: int) -> xr.Dataset:
    return jl.simulate_agents(n=75, t_end=60_000, seed=seed, progress=False)


NO_RING: dict[str, Case] = {
    "Agents just scattered": scatter,
    "The PDE in its first 100 s": pde_scatter,
    "Frozen swarms": frozen,
    "Flat discs, 1 to 101 frames": flat_disc,
    "Flat discs, as a histogram": flat_density,
    "Flat discs, stirred and drifting": stirred_disc,
    "Several blobs": blobs,
    "Several blobs, as a histogram": blob_density,
}
