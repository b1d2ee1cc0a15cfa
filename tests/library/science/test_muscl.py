import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib import muscl
from janus_lib.fast.muscl import FastMuscl
from janus_lib.grid import Grid
from janus_lib.pde import Perception
from janus_lib.running.starts import pde_start

METHODS = ["RK45", "fast"]


def solve(*arguments, **settings):
    return jl.solve_pde(*arguments, scheme="muscl", **settings)


def by_rays(model, heading, cells, h, rays=200_000):
    """In polar coordinates 1/d cancels, so each ray adds its length in each cell."""
    angles = heading + model.alpha * np.linspace(-1, 1, 2 * rays + 1)[1::2]
    weights = np.zeros((2 * cells + 1, 2 * cells + 1))
    for row, column in np.ndindex(weights.shape):
        x, y = (np.array([[-0.5], [0.5]]) + at - cells for at in (column, row))
        crossings = np.sort([h * x / np.cos(angles), h * y / np.sin(angles)], axis=1)
        enters, leaves = crossings[:, 0].max(axis=0).clip(0), crossings[:, 1].min(axis=0)
        weights[row, column] = (leaves - enters).clip(0).mean() * model.alpha / np.pi
    return weights


@pytest.mark.parametrize(
    ("alpha", "heading"),
    [(0.05, 0.3), (np.pi / 4, 0), (np.pi / 2, np.pi / 2), (2.5, 4), (np.pi, 0)],
)
def test_the_kernel_is_the_integral_over_each_cell(alpha, heading):
    model, grid = jl.Model(alpha=alpha), Grid(5, 1, 250.0)
    rho = np.random.default_rng(0).random((5, 5))
    seen = Perception(model, grid, [heading], muscl.integrated_kernel)(rho)[0, 2, 2]
    assert seen == pytest.approx((by_rays(model, heading, 2, grid.h, 20_000) * rho).sum(), rel=1e-6)


def test_the_middle_of_an_even_square_sees_the_exact_value_on_any_grid():
    run = solve(jl.Model(alpha=np.pi), 3, 4, 0, "uniform")
    assert float(jl.perception_field(run)[0, 1, 1]) == pytest.approx(np.log(1 + np.sqrt(2)))


def test_a_face_is_active_for_the_share_of_it_above_the_threshold():
    seen = np.array([3, 1.3, 0.9, 0.5]).reshape(1, 4, 1)
    np.testing.assert_allclose(muscl.face_shares(seen).ravel(), [1, 1, 0.75, 0, 0])


@pytest.mark.parametrize("method", METHODS)
def test_advection_and_diffusion_of_a_bump_are_second_order(method):
    model = jl.Model(alpha=np.pi, threshold_ratio=0, rotational_diffusion=0)
    errors = []
    for nx in (48, 96):
        x = Grid(nx, 8, 250.0).centres

        def bump(time, x=x):
            variance = 20**2 + 2 * model.diffusion * time
            profile = np.exp(-((x - 110 - model.speed * time / np.sqrt(2)) ** 2) / (2 * variance))
            return np.outer(profile, profile) / (2 * np.pi * variance)

        start = np.zeros((8, nx, nx))
        start[1] = bump(0)
        run = solve(model, nx, 8, 200, start, method=method, times=1)
        errors.append(np.abs(jl.density(run).data - bump(200)).mean() * 250**2)
    assert errors[1] < 5e-3
    assert np.log2(errors[0] / errors[1]) > 1.9


@pytest.mark.parametrize(("nx", "ntheta"), [(1, 1), (2, 2), (5, 3), (8, 4), (13, 7), (33, 30)])
def test_one_stage_solves_the_reference_equations(nx, ntheta):
    model = jl.Model(alpha=1.1, threshold_ratio=0.7, diffusion=0.5, rotational_diffusion=0)
    grid = Grid(nx, ntheta, 250.0)
    state = pde_start(np.random.default_rng(0).random(grid.shape), grid, None)
    fast = FastMuscl(model, grid, state, 1e-4, 1)
    plain = muscl.ReferenceMuscl(model, grid, state, "RK45", 1e-4)
    dt = fast.longest_step
    fast._pass(1, *fast._per_step(dt))
    expected = state + dt * plain.right_hand_side(0, state).reshape(grid.shape)
    np.testing.assert_allclose(fast.state, expected, rtol=1e-4)


@pytest.mark.parametrize(
    ("changes", "settings"),
    [({}, {}), ({"alpha": np.pi / 6}, {}), ({"diameter": 4.28}, {"n": 200})],
)
@pytest.mark.lengthy
def test_the_engines_agree_and_conserve_mass(changes, settings):
    fast, plain = (
        solve(jl.Model(**changes), 20, 8, 2000, method=name, **settings) for name in METHODS[::-1]
    )
    assert jl.l1_distance(fast, plain) < 0.01
    assert jl.l1_distance(jl.density(fast, "active"), jl.density(plain, "active")) < 0.01
    for run, rounding in ((fast, 1e-5), (plain, 1e-12)):
        np.testing.assert_allclose(
            run["density"].mean(["y", "x"]) * 250**2, 1, atol=rounding, rtol=0
        )


@pytest.mark.parametrize("alpha", [np.pi / 24, np.pi / 2, np.pi])
def test_point_masses_stay_positive_at_the_longest_step_with_no_mass_made_up(alpha):
    # The floor under the density would turn any undershoot into mass.
    model = jl.Model(alpha, 0.5, diffusion=0, rotational_diffusion=0)
    run = solve(model, 32, 8, 2000, tolerance=0.1)
    assert run["state"].min() >= 0
    assert abs(run.attrs["mass_restored"]) < 2e-7 * run.attrs["steps"]


@pytest.mark.lengthy
def test_the_ring_from_a_disc_is_the_round_solvers():
    offsets = Grid(128, 1, 250.0).centres - 125
    disc = (np.hypot(offsets, offsets[:, None]) < 60)[None]
    ring = jl.annulus(solve(nx=128, t_end=6000, initial=disc, times=1))
    true = jl.annulus(jl.solve_radial(nr=400, npsi=64))
    assert ring.radius == pytest.approx(true.radius, rel=0.015)
    assert (ring.width, ring.contrast) == pytest.approx((true.width, true.contrast), rel=0.03)


@pytest.mark.lengthy
def test_neither_threads_nor_bands_change_anything(monkeypatch):
    one, three = (solve(nx=125, t_end=200, times=1, threads=count) for count in (1, 3))
    monkeypatch.setattr("janus_lib.fast.pde.THREADED_FROM", np.inf)
    xr.testing.assert_identical(one, three)
    xr.testing.assert_identical(one, solve(nx=125, t_end=200, times=1))


def test_a_sweep_gives_both_schemes_one_start():
    swept = jl.sweep("pde", {"scheme": ["upwind", "muscl"]}, nx=16, ntheta=8, t_end=500, workers=1)
    assert swept["stream"][0] == swept["stream"][1]
    assert not np.allclose(*swept["density"], atol=0, rtol=0.01)


def test_the_papers_scheme_is_the_default_and_an_unknown_one_is_refused(nominal):
    assert nominal.attrs["scheme"] == "upwind"
    with pytest.raises(ValueError, match="scheme must be one of upwind, muscl, not 'weno'"):
        jl.solve_pde(scheme="weno")
