import re

import numba
import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib.fast import fourier, stencil
from janus_lib.fast.pde import FastPde
from janus_lib.grid import Grid
from janus_lib.pde import ReferencePde, transport
from janus_lib.running.starts import pde_start
from tests import DATA


@pytest.mark.parametrize("size", [16, 32, 64, 512])
def test_strip_transform_matches_numpy(size):
    rng = np.random.default_rng(0)
    columns = rng.normal(size=(size, 8)) + 1j * rng.normal(size=(size, 8))
    roots, order = fourier.tables(size)
    strips = fourier.empty_strips(1, size)
    strips[0, order, 0], strips[0, order, 1] = columns.real, columns.imag
    fourier.transform(strips, 0, roots)
    result = strips[0, :size, 0] + 1j * strips[0, :size, 1]
    np.testing.assert_allclose(result, size * np.fft.ifft(columns, axis=0), atol=1e-4)


@pytest.mark.parametrize(("nx", "ntheta"), [(2, 1), (5, 2), (8, 3), (13, 7), (33, 30), (17, 120)])
def test_one_step_solves_the_reference_equations(nx, ntheta):
    model, grid = jl.Model(alpha=1.1, threshold_ratio=0.7, diffusion=0.5), Grid(nx, ntheta, 250.0)
    state = pde_start(np.random.default_rng(0).random(grid.shape), grid, None)
    fast = FastPde(model, grid, state, 1e-4, 1)
    active = stencil.interior(fast.field, grid) > 0
    np.testing.assert_array_equal(
        active, ReferencePde(model, grid, state, "RK45", 1e-4).activation(state)
    )
    dt = fast.longest_step / 2
    coefficients = fast._per_step(dt)
    fast._pass(1, *coefficients)
    new = fast.state.astype(float)
    shift = np.roll(np.eye(ntheta), 1, axis=0)
    turning = (shift + shift.T - 2 * np.eye(ntheta)) * model.rotational_diffusion / grid.dtheta**2
    moving = transport(state, active, model.replace(rotational_diffusion=0), grid)
    implicit = np.eye(ntheta) - dt / coefficients[-1] * turning
    rate = moving + np.tensordot(turning, state, 1)
    expected = state + dt * np.tensordot(np.linalg.inv(implicit), rate, 1)
    np.testing.assert_allclose(new, expected, rtol=1e-5)


# RK45 takes a minute over these, so their ends are stored. `python -m` this module to renew them.
ENDS = DATA / "rk45-small"
CASES = {
    "nominal": (jl.Model(), 32, 12),
    "narrow": (jl.Model(np.pi / 8, 1.2), 24, 12),
    "wide": (jl.Model(23 * np.pi / 24, 0.8), 24, 8),
    "walls": (jl.Model(threshold_ratio=0.15), 21, 7),
    "swift": (jl.Model(speed=0.6), 24, 8),
    "persistent": (jl.Model(diffusion=0.5, rotational_diffusion=0.002), 24, 8),
}
BRIEF = (jl.Model(), 32, 12, 1000)


def by_rk45(name):
    case, tolerance = (BRIEF, 1e-6) if name == "brief" else (CASES[name], 1e-4)
    return jl.solve_pde(*case, method="RK45", times=1, tolerance=tolerance).drop_dims("theta")


@pytest.mark.parametrize(
    "name",
    [n if n == "walls" else pytest.param(n, marks=pytest.mark.slow) for n in [*CASES, "brief"]],
)
@pytest.mark.lengthy
def test_the_stored_ends_are_rk45s(name):
    smooth = 2 * (name == "narrow")
    assert jl.l1_distance(by_rk45(name), jl.load(ENDS / f"{name}.nc"), smooth) < 0.005


@pytest.mark.parametrize("name", CASES)
def test_fast_agrees_with_rk45(name):
    fast, slow = jl.solve_pde(*CASES[name], times=1), jl.load(ENDS / f"{name}.nc")
    limit = 0.02 if name == "nominal" else 0.05
    assert jl.l1_distance(fast, slow, smooth=2 * (name == "narrow")) < limit
    assert abs(jl.annulus(fast).active_fraction - jl.annulus(slow).active_fraction) < 0.005


def test_the_error_falls_as_the_tolerance_tightens():
    exact = jl.load(ENDS / "brief.nc")
    errors = [
        jl.l1_distance(jl.solve_pde(*BRIEF, times=1, tolerance=t), exact)
        for t in (1e-2, 1e-4, 1e-6)
    ]
    assert errors[0] > 3 * errors[1] > 9 * errors[2]


def test_the_steps_are_second_order_in_time():
    model = jl.Model(alpha=np.pi, threshold_ratio=0, rotational_diffusion=0)  # all swim, always
    exact = jl.solve_pde(model, 32, 8, 400, method="RK45", tolerance=1e-9)["state"].data
    grid, errors = Grid(32, 8, 250.0), []
    for dt in (10, 5):
        fast = FastPde(model, grid, pde_start("random", grid, np.random.default_rng(0)), 1e-4, 1)
        for _ in range(100 // dt):
            fast._steps(4 * dt, dt)
        errors.append(np.abs(fast.state - exact).sum())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.15)


def test_the_thread_count_changes_nothing():
    one, three = (jl.solve_pde(nx=125, t_end=300, threads=count) for count in (1, 3))
    xr.testing.assert_identical(one, three)


def test_stepping_band_by_band_changes_nothing(monkeypatch):
    banded = jl.solve_pde(nx=125, t_end=300, times=1)
    monkeypatch.setattr("janus_lib.fast.pde.THREADED_FROM", np.inf)
    xr.testing.assert_identical(banded, jl.solve_pde(nx=125, t_end=300, times=1))


def test_a_leak_is_reported_and_not_restored(monkeypatch):
    honest = stencil.open_faces
    monkeypatch.setattr(stencil, "open_faces", lambda grid: np.ones_like(honest(grid)))
    with pytest.raises(jl.SolverError, match="total mass"):
        jl.solve_pde(jl.Model(threshold_ratio=0.1), 16, 8, initial="uniform")


@pytest.mark.lengthy
def test_the_stencil_compiles_to_vector_arithmetic():
    jl.solve_pde(nx=8, ntheta=4, t_end=1)
    uncached = numba.njit(stencil.step.py_func)  # cached code cannot be inspected
    uncached.compile(stencil.step.signatures[0])
    assert len(re.findall(r"fmul contract <8 x float>", *uncached.inspect_llvm().values())) >= 10


if __name__ == "__main__":
    for name in [*CASES, "brief"]:
        jl.save(by_rk45(name), ENDS / f"{name}.nc", overwrite=True)
