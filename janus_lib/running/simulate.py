"""The two ways to run the model. Each checks its request, picks an engine and drives it."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib.agents import ReferenceAgents
from janus_lib.checks._warning import warn
from janus_lib.checks.machine import require_memory, usable_cores
from janus_lib.files.atomic import PathLike
from janus_lib.grid import Grid
from janus_lib.model import Array, Model, _checked_model
from janus_lib.muscl import ReferenceMuscl
from janus_lib.pde import RTOL, ReferencePde, sampling_error
from janus_lib.running import _previous, continuing, cost
from janus_lib.running._round import solve_radial
from janus_lib.running.driver import Driver, FrameObserver, Frames, _Saver
from janus_lib.running.progress import announce
from janus_lib.running.resuming import WORK_FOLDER
from janus_lib.running.starts import (
    Initial,
    agent_start,
    as_start,
    pde_start,
    starts_at_random,
    swarm_size,
)

Times = int | Sequence[float] | Array
PDE_METHODS = ("fast", "RK45", "RK23", "DOP853")
SCHEMES = ("upwind", "muscl")
AGENT_METHODS = ("fast", "numpy")
IDLE_N = "n has no effect on the PDE unless the model has a diameter"
IDLE_SEED = "seed has no effect on the PDE unless its start is random"


@_previous.keeps_a_record
def solve_pde(
    model: Model | None = None,
    nx: int = 64,
    ntheta: int = 30,
    t_end: float = 10_000,
    initial: Initial = "random",
    seed: int = 0,
    method: str = "fast",
    *,
    scheme: str = "upwind",
    times: Times = 11,
    tolerance: float = RTOL,
    n: int | None = None,
    threads: int | None = None,
    progress: bool = True,
    checkpoint: PathLike | None = None,
    on_frame: FrameObserver | None = None,
) -> xr.Dataset:
    """Solve the PDE for the density of particles by position and heading.

    Args:
        model: The parameters; the paper's by default.
        nx: Cells along each side.
        ntheta: Number of headings.
        t_end: Length of the run, s.
        initial: "random" (75 point masses), "uniform", "disc" (even, of radius r0, in the
            middle), a (theta, y, x) array of any total mass, an earlier run of either model, or
            a DataFrame of particles. It is regridded if need be.
        seed: Seed of the random start.
        method: "fast", or an explicit solve_ivp method: "RK45" (the paper's), "RK23", "DOP853".
        scheme: "upwind", the paper's, or "muscl", which is second order and reaches the same
            accuracy on a much coarser grid. Each takes any method.
        times: The snapshot times, s, or how many to spread evenly. t_end is always one of them.
        tolerance: The one accuracy setting; smaller is more accurate and slower. It is
            solve_ivp's rtol, and the fast method's steps go as its square root.
        n: Number of particles, needed only if the model gives them a diameter.
        threads: Threads for the fast method; by default, every usable core. The result does not
            depend on it.
        progress: Show a progress bar if the run takes more than a few seconds.
        checkpoint: A file to save progress in. The same call resumes from it, and it is removed
            when the run ends.
        on_frame: Called with the time and the arrays of each snapshot as it is made. If it
            returns True, the run ends there.

    Returns:
        A run with `density` and `active_density` (time, y, x) per µm², and `state`
        (theta, y, x) at t_end per µm² per rad. Density and state integrate to 1.

    Example:
        >>> run = jl.solve_pde(nx=32, ntheta=16, initial="uniform")
        >>> run["density"].dims, jl.annulus(run).regime
        (('time', 'y', 'x'), 'annulus')
    """
    if model is None:
        _previous.warn_of_fallback(initial, Model())
    model = _checked_model(model)
    initial = as_start(initial, model)
    grid = Grid(checks.whole("nx", nx), checks.whole("ntheta", ntheta), model.side)
    t_end, seed = checks.real("t_end", t_end), _checked_seed(seed)
    tolerance = checks.real("tolerance", tolerance, positive=True)
    if not 1e-12 <= tolerance <= 0.1:
        raise ValueError(f"tolerance must be between 1e-12 and 0.1, not {tolerance:g}")
    if method in ("BDF", "Radau", "LSODA"):
        raise ValueError(f"method {method} needs a Jacobian, and the threshold has none; use RK45")
    _check_method(method, PDE_METHODS, threads)
    if scheme not in SCHEMES:
        raise ValueError(f"scheme must be one of {', '.join(SCHEMES)}, not {scheme!r}")
    if model.diameter and n is None:
        raise ValueError("particles with a diameter crowd by their number: give n")
    if n is not None and not model.diameter:
        warn(IDLE_N)
    if seed and not starts_at_random(initial):
        warn(IDLE_SEED)
    if scheme == "upwind" and model.vision_range < grid.h:
        raise ValueError(
            f"vision_range is under one cell, {grid.h:.3g} µm, so nothing would be seen; "
            "raise nx, or use scheme='muscl'"
        )
    n = 1 if n is None else checks.whole("n", n)
    threads = _checked_threads(threads)
    request = f"The PDE at {grid.nx}² × {grid.ntheta}"
    engine_like, count = "muscl" if model.response else scheme, _count(times)
    saved = 8.0 * grid.nx**2 * (2 * count + 2 * grid.ntheta)
    needed = cost.pde_bytes(grid, count, method, engine_like, model.diameter > 0)
    _require_memory(needed, saved, checkpoint, request)
    if scheme == "upwind" and model.weight:
        _warn_of_coarse_cells(model, grid)
    snapshots = _snapshot_times(times, t_end)
    state = pde_start(initial, grid, np.random.default_rng(seed), model.r0)
    given = None if isinstance(initial, str) else state
    attrs = dataset.describe(
        "pde",
        model,
        nx=grid.nx,
        ntheta=grid.ntheta,
        t_end=t_end,
        seed=seed,
        method=method,
        scheme=scheme,
        initial=initial if given is None else "initial_state",
        tolerance=tolerance,
        **({"n": n} if model.diameter else {}),
    )
    saver = _checkpoint(checkpoint, model, attrs, [snapshots, given])
    attrs |= _previous.record(initial, model)
    if progress:
        announce(request, cost.pde_seconds(model, grid, t_end, method, tolerance, threads, scheme))
    engine: Any
    if method == "fast":
        from janus_lib.fast.muscl import FastMuscl, FastShares  # numba is slow to import
        from janus_lib.fast.pde import FastPde

        compiled = FastMuscl if scheme == "muscl" else FastShares if model.response else FastPde
        engine = compiled(model, grid, state, tolerance, threads, n)
    else:
        plain = ReferenceMuscl if scheme == "muscl" else ReferencePde
        engine = plain(model, grid, state, method, tolerance, n)
    del state

    def assemble(frames: Frames) -> xr.Dataset:
        run = dataset.pde_run(frames, engine.state, grid, attrs | engine.effort())
        if model.diameter and engine.time:
            _warn_of_overpacking(run)
        if given is not None:
            run["initial_state"] = run["state"].copy(data=given)
        return run

    return Driver(engine, snapshots, assemble, progress, saver, on_frame).run()


@_previous.keeps_a_record
def simulate_agents(
    model: Model | None = None,
    n: int | None = None,
    t_end: float = 10_000,
    dt: float = 0.5,
    seed: int = 0,
    method: str = "fast",
    *,
    initial: Initial = "random",
    times: Times = 101,
    bins: int = 128,
    average_from: float | None = None,
    threads: int | None = None,
    progress: bool = True,
    checkpoint: PathLike | None = None,
    on_frame: FrameObserver | None = None,
) -> xr.Dataset:
    """Simulate n particles by the paper's Algorithm 1.

    Args:
        model: The parameters; the paper's by default.
        n: Number of agents: by default 1000, or as many as `initial` holds.
        t_end: Length of the run, s: a whole number of steps.
        dt: Time step, s.
        seed: Seed of the start and of the noise. A run that continues another mixes it with the
            state that it starts from, and so gets new noise.
        method: "fast" or "numpy".
        initial: "random", "disc" (at random within r0 of the middle), an (n, 3) array of x, y
            and heading, a DataFrame (by column name), an agent run (its last frame), or a PDE
            run (sampled from its state).
        times: The snapshot times, s, or how many to spread evenly. Each is rounded to a step.
        bins: Bins along each side of the histograms.
        average_from: The histograms count every step from this time on; t_end/2 by default.
        threads: As in `solve_pde`.
        progress: As in `solve_pde`.
        checkpoint: As in `solve_pde`.
        on_frame: As in `solve_pde`.

    Returns:
        A run with `position` (time, agent, axis), `heading` and `active` (time, agent), and the
        time-averaged `histogram`, `active_histogram` and `inactive_histogram` (y, x) per µm².

    Example:
        >>> jl.simulate_agents(n=50, t_end=100, times=3)["position"].shape
        (3, 50, 2)
    """
    if model is None:
        _previous.warn_of_fallback(initial, Model())
    model = _checked_model(model)
    initial = as_start(initial, model)
    n, bins = None if n is None else checks.whole("n", n), checks.whole("bins", bins)
    t_end, dt = checks.real("t_end", t_end), checks.real("dt", dt, positive=True)
    steps, seed = round(t_end / dt), _checked_seed(seed)
    if not math.isclose(steps * dt, t_end):
        raise ValueError(f"t_end = {t_end:g} s is not a whole number of steps of dt = {dt:g} s")
    start = t_end / 2 if average_from is None else checks.real("average_from", average_from)
    if start >= t_end > 0:
        raise ValueError(f"average_from = {start:g} s must come before t_end = {t_end:g} s")
    _check_method(method, AGENT_METHODS, threads)
    threads = _checked_threads(threads)
    n = n or swarm_size(initial)
    request = f"A run of {n:,} agents"
    count = min(_count(times), steps + 1)
    saved = n * (32.0 * count + 24) + 16.0 * bins**2
    _require_memory(cost.agent_bytes(n, count, bins), saved, checkpoint, request)
    stream = continuing.noise_seed(initial, seed)
    rng = np.random.default_rng(stream)
    swarm = agent_start(initial, n, model, rng)
    given = None if isinstance(initial, str) else swarm.T.copy()
    if given is not None:  # so that the recorded start and the seed repeat the run
        rng = np.random.default_rng([stream, 1])
        continuing.warn_of_replay(swarm, stream)
    snapshots = np.unique(np.rint(_snapshot_times(times, t_end) / dt)) * dt
    attrs = dataset.describe(
        "agents",
        model,
        n=n,
        t_end=t_end,
        dt=dt,
        seed=seed,
        method=method,
        bins=bins,
        initial=initial if given is None else "initial_swarm",
        average_from=start,
    )
    noise = {} if stream == seed else {"seed": seed, "noise_seed": stream}
    saver = _checkpoint(checkpoint, model, attrs, [snapshots, given], noise)
    attrs |= noise | _previous.record(initial, model)
    if progress:
        announce(request, cost.agent_seconds(n, steps, method, threads, model))
    count_from = min(round(start / dt), steps - 1)
    if method == "fast":
        from janus_lib.fast.agents import FastAgents  # numba is slow to import

        engine: ReferenceAgents = FastAgents(model, swarm, rng, dt, bins, count_from, threads)
    else:
        engine = ReferenceAgents(model, swarm, rng, dt, bins, count_from)

    def assemble(frames: Frames) -> xr.Dataset:
        run = dataset.agent_run(frames, engine.counts, attrs)
        if given is not None:
            run["initial_swarm"] = (("agent", "x_y_heading"), given, noise)
            if model.diffusion or model.rotational_diffusion:
                continuing.remember_end(given.T, engine.swarm, stream)
        return run

    return Driver(engine, snapshots, assemble, progress, saver, on_frame).run()


SOLVERS: dict[str, Callable[..., xr.Dataset]] = {
    "pde": solve_pde,
    "agents": simulate_agents,
    "radial": solve_radial,
}


def _require_memory(run: float, saved: float, checkpoint: PathLike | None, request: str) -> None:
    """A checkpoint's file is built in memory, which takes about twice the bytes that it saves."""
    if checkpoint is None and WORK_FOLDER.get() is None:
        require_memory(run, request)
    else:
        require_memory(run + 2 * saved, f"{request}, with its checkpoints,")


def _warn_of_overpacking(run: xr.Dataset) -> None:
    covered = (
        float(run["density"][-1].max()) * run.attrs["n"] * np.pi * run.attrs["diameter"] ** 2 / 4
    )
    if covered > 1:
        warn(
            f"the particles would cover {covered:.0%} of the area where they are densest, but "
            "with a diameter the PDE holds only at low density; use fewer, or simulate agents"
        )


def _checkpoint(
    path: PathLike | None,
    model: Model,
    attrs: dict[str, Any],
    arrays: list[Any],
    noise: dict[str, Any] | None = None,
) -> _Saver | None:
    if path is None and WORK_FOLDER.get() is None:
        return None
    from janus_lib._cache.checkpoints import Checkpoint
    from janus_lib._cache.keys import as_first_released

    new, old = ([as_first_released(each), *arrays] for each in (attrs | (noise or {}), attrs))
    return Checkpoint.wanted(path, new, model, retired=old if noise else None)


def _warn_of_coarse_cells(model: Model, grid: Grid) -> None:
    error, papers = (sampling_error(m, grid) for m in (model, model.replace(weight=None)))
    if abs(error) > max(0.02, 1.5 * abs(papers)):
        warn(
            f"this weight changes too fast for the upwind scheme's cells of {grid.h:.3g} µm, so "
            f"perception is off by {error:+.0%}; use scheme='muscl', or raise nx"
        )


def _checked_seed(seed: object) -> int:
    number = checks.whole("seed", seed, least=0)
    if number >= 2**63:  # a file could not record it
        raise ValueError(f"seed must be below 2**63, not {number}")
    return number


def _checked_threads(threads: int | None) -> int:
    return usable_cores() if threads is None else checks.whole("threads", threads)


def _check_method(method: str, known: tuple[str, ...], threads: int | None) -> None:
    if method not in known:
        raise ValueError(f"method must be one of {', '.join(known)}, not {method!r}")
    if method != "fast" and threads not in (None, 1):
        warn(f"threads has no effect: method {method} uses one")
    if method == "fast":
        import numba  # slow to import, and the plain engines never need it

        if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
            raise RuntimeError(
                "the fast method cannot run with NUMBA_DISABLE_JIT set; unset it, or use "
                f"method='{known[1]}' (--method {known[1]})"
            )


def _count(times: Times) -> int:
    return int(np.size(times)) + 1 if np.ndim(times) else checks.whole("times", times)


def _snapshot_times(times: Times, t_end: float) -> Array:
    if not np.ndim(times):
        return np.unique(np.append(np.linspace(0, t_end, _count(times))[:-1], t_end))
    wanted = np.asarray(times, dtype=float)
    if not np.all((wanted >= 0) & (wanted <= t_end)):
        raise ValueError(f"times must lie between 0 and t_end = {t_end:g} s")
    return np.unique(np.append(wanted, t_end))
