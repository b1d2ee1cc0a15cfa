"""Videos whose truth is known: of the rule, and of particles that do not obey it."""

from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib import agents, dataset

BEADS, FORMED = 75, 3600  # and the seconds before filming starts
IMPOSTORS = ("Brownian", "always swimming", "resting at random", "steering", "rule and steering")


def swarm(model: jl.Model, seed: int, minutes: float = 30, every: float = 2) -> xr.Dataset:
    times = np.arange(FORMED, FORMED + 60 * minutes + every / 2, every)
    settings: dict[str, Any] = {"seed": seed, "initial": "disc", "times": times, "bins": 1}
    return jl.during(jl.simulate_agents(model, BEADS, times[-1], **settings), FORMED)


def impostor(kind: str, seed: int, minutes: float = 30) -> xr.Dataset:
    """One of IMPOSTORS. Steering is towards those in the cone."""
    model, rng, frames = jl.Model(), np.random.default_rng(seed), []
    place = 60 * np.sqrt(rng.random(BEADS)) * np.exp(2j * np.pi * rng.random(BEADS))
    state = np.array([125 + place.real, 125 + place.imag, 2 * np.pi * rng.random(BEADS)])
    swims = np.full(BEADS, kind != "Brownian")
    for second in range(-300, round(60 * minutes) + 1):
        x, y, heading = state
        if second >= 0 and second % 2 == 0:
            frames.append(state.copy())
        offset = (x - x[:, None] + 1j * (y - y[:, None])) * np.exp(-1j * heading[:, None])
        seen = model.weigh(abs(offset)) * (offset.real > 0)
        if kind == "resting at random":
            swims ^= rng.random(BEADS) < 1 / 60
        if kind == "rule and steering":
            swims = seen.sum(axis=1) > model.threshold(BEADS)
        if "steering" in kind:
            heading += 0.04 * (seen * np.sin(np.angle(offset))).sum(1) / (seen.sum(1) + 1e-9)
        agents.move(state, swims, rng.standard_normal(state.shape), model, 1)
    rows = np.transpose(frames, (0, 2, 1))
    held = {"time": 2.0 * np.arange(len(rows)), "position": rows[..., :2], "heading": rows[..., 2]}
    attrs = dataset.describe("agents", model, n=BEADS)
    return dataset.agent_run(held | {"active": rows[..., 2] * np.nan}, None, attrs)
