"""What a careful JAX user would write: float32, one jit around the whole loop, Euler steps."""

import math
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from janus_lib import pde
from janus_lib.grid import Grid
from janus_lib.model import Array, Model


def pde_solver(model: Model, grid: Grid, t_end: float) -> Callable[[Array], Any]:
    """Euler at its stable step, with perception by FFT at every step."""
    steps = math.ceil(t_end * (pde.spatial_rate(model, grid) + pde.turning_rate(model, grid)))
    perception, dt, nx = pde.Perception(model, grid), t_end / steps, grid.nx
    spectra, padded = jnp.asarray(np.array(perception.spectra)), (perception.size,) * 2
    vx, vy = (model.speed / grid.h * f(grid.headings)[:, None, None] for f in (np.cos, np.sin))
    hop, turn = model.diffusion / grid.h**2, pde.turning_rate(model, grid) / 2

    def step(_: int, rho: Any) -> Any:
        spectrum = jnp.fft.rfft2(rho.sum(axis=0) * grid.dtheta, padded)
        on = rho * (jnp.fft.irfft2(spectra * spectrum, padded)[:, :nx, :nx] > model.threshold())
        fx = vx * jnp.where(vx > 0, on[:, :, :-1], on[:, :, 1:]) - hop * jnp.diff(rho, axis=2)
        fy = vy * jnp.where(vy > 0, on[:, :-1], on[:, 1:]) - hop * jnp.diff(rho, axis=1)
        outflow = jnp.diff(jnp.pad(fx, ((0, 0), (0, 0), (1, 1))), axis=2)
        outflow += jnp.diff(jnp.pad(fy, ((0, 0), (1, 1), (0, 0))), axis=1)
        return rho + dt * (turn * (jnp.roll(rho, 1, 0) + jnp.roll(rho, -1, 0) - 2 * rho) - outflow)

    return jax.jit(lambda rho: jax.lax.fori_loop(0, steps, step, rho))


def activation(swarm: Any, model: Model) -> Any:
    """All pairs in one expression, which XLA fuses into the sum."""
    x, y, heading = swarm
    dx, dy = x - x[:, None], y - y[:, None]
    squared = dx * dx + dy * dy
    weight = jnp.where(squared > 0, jax.lax.rsqrt(squared), 0)
    ahead = (dx * jnp.cos(heading)[:, None] + dy * jnp.sin(heading)[:, None]) * weight
    seen = jnp.where(ahead >= math.cos(model.alpha), weight, 0).sum(axis=1)
    return seen > 2 * math.pi * model.threshold(len(x))


def agent_solver(model: Model, dt: float, steps: int) -> Callable[[Array], Any]:
    spreads = np.sqrt(2 * dt * np.array([[model.diffusion]] * 2 + [[model.rotational_diffusion]]))

    def step(index: int, swarm: Any) -> Any:
        noise = spreads * jax.random.normal(jax.random.key(index), swarm.shape)
        swim = activation(swarm, model) * model.speed * dt
        moved = swarm[:2] + noise[:2] + swim * jnp.array([jnp.cos(swarm[2]), jnp.sin(swarm[2])])
        return jnp.vstack([jnp.clip(moved, 0, model.side), (swarm[2] + noise[2]) % (2 * math.pi)])

    return jax.jit(lambda swarm: jax.lax.fori_loop(0, steps, step, swarm))
