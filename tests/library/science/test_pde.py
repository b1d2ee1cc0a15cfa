import itertools
import tracemalloc

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib.grid import Grid
from janus_lib.pde import Perception
from janus_lib.running.starts import regrid

METHODS = ["RK45", "fast"]


def mass(run):
    return run["density"].mean(["y", "x"]).data * run.attrs["side"] ** 2


@pytest.mark.parametrize("alpha", [0.4, np.pi / 4, np.pi / 2, 2.5, np.pi])
def test_fft_perception_matches_a_direct_sum(alpha):
    grid, rho = Grid(7, 8, 250.0), np.random.default_rng(0).random((7, 7))
    direct = np.zeros(grid.shape)
    for k, row, column, y, x in itertools.product(range(8), *[range(7)] * 4):
        offset = complex(x - column, y - row) * grid.h
        bearing = abs(np.angle(offset * np.exp(-1j * grid.headings[k])))
        on_edge = abs(bearing - alpha) < 1e-9
        share = 1 if alpha == np.pi else 0.5 if on_edge else bearing < alpha
        if offset:
            direct[k, row, column] += share * rho[y, x] * grid.h**2 / (2 * np.pi * abs(offset))
    np.testing.assert_allclose(Perception(jl.Model(alpha=alpha), grid)(rho), direct, atol=1e-10)


def test_the_cone_looks_along_the_heading():
    rho = np.zeros((9, 9))
    rho[7, 4] = 1  # above the middle
    seen = Perception(jl.Model(alpha=0.3), Grid(9, 4, 250.0))(rho)[:, 4, 4]
    assert (seen > 1e-9).tolist() == [False, True, False, False]


def test_the_centre_of_a_uniform_disc_perceives_the_reference_threshold():
    model, grid = jl.Model(alpha=1.1), Grid(301, 3, 250.0)
    disc = np.hypot(*np.meshgrid(*[grid.centres - 125] * 2)) < model.r0
    seen = Perception(model, grid)(disc / (disc.sum() * grid.h**2))[:, 150, 150]
    np.testing.assert_allclose(seen, model.reference_perception(), rtol=0.01)


@pytest.mark.lengthy
def test_mass_in_float64():
    np.testing.assert_allclose(
        mass(jl.solve_pde(nx=16, ntheta=8, method="RK45")), 1, rtol=0, atol=1e-12
    )


@pytest.mark.lengthy
def test_mass_and_positivity_on_the_fast_path_at_512():
    run = jl.solve_pde(nx=512, ntheta=8, t_end=300, initial="uniform", times=4)
    np.testing.assert_allclose(mass(run), 1, rtol=0, atol=1e-5)
    assert abs(run.attrs["mass_restored"]) < 2e-7 * run.attrs["steps"]  # rounding, and no leak
    assert run["state"].min() >= 0


def heat_mode_error(method, nx, ntheta, tolerance):
    model = jl.Model(speed=0, diffusion=5.0, rotational_diffusion=0.002)
    grid, t_end = Grid(nx, ntheta, 250.0), 200
    wave = np.pi / 250 * grid.centres
    mode = np.cos(grid.headings - 1)[:, None, None] * np.outer(np.cos(wave), np.cos(2 * wave))
    run = jl.solve_pde(
        model, nx, ntheta, t_end, 1 + mode, method=method, tolerance=tolerance, times=1
    )
    decay = np.exp(-t_end * (5 * 5.0 * (np.pi / 250) ** 2 + 0.002))
    return np.abs(run["state"].data * 2 * np.pi * 250**2 - (1 + decay * mode)).max()


@pytest.mark.parametrize(("method", "tolerance"), [("RK45", 1e-9), ("fast", 1e-6)])
def test_heat_modes_decay_exactly_to_second_order(method, tolerance):
    coarse, fine = (heat_mode_error(method, n, n, tolerance) for n in (12, 24))
    assert fine < 2.5e-3
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize("method", METHODS)
def test_advection_carries_a_bump_at_the_swimming_speed_to_first_order(method):
    model = jl.Model(alpha=np.pi, threshold_ratio=0, diffusion=0, rotational_diffusion=0)
    errors = []
    for nx in (48, 96):
        x = Grid(nx, 8, 250.0).centres

        def bump(at, x=x):
            profile = np.exp(-(((x - at) / 25) ** 2) / 2)
            return np.outer(profile, profile) / (2 * np.pi * 25**2)

        start = np.zeros((8, nx, nx))
        start[1] = bump(115)
        run = jl.solve_pde(model, nx, 8, 100, start, method=method, times=1, tolerance=1e-6)
        arrives = 115 + 20 / np.sqrt(2)
        assert jl.centre_of_mass(run) == pytest.approx((arrives, arrives), abs=0.01)
        errors.append(np.abs(jl.density(run).data - bump(arrives)).mean())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scheme", ["upwind", "muscl"])
def test_quarter_turn_and_mirror_symmetry(method, scheme):
    def solve(state):
        run = jl.solve_pde(nx=15, ntheta=8, t_end=400, initial=state, method=method, scheme=scheme)
        return run["state"].data

    def turned(state):
        return np.roll(np.rot90(state, -1, (1, 2)), 2, axis=0)

    def mirrored(state):
        return np.roll(state[::-1, ::-1], 1, axis=0)

    start = np.random.default_rng(0).random((8, 15, 15)) ** 8
    end = solve(start)
    for symmetry in (turned, mirrored):
        np.testing.assert_allclose(solve(symmetry(start)), symmetry(end), atol=1e-4 * end.max())


def test_the_nominal_ring_is_the_one_an_independent_implementation_found(nominal):
    ring = jl.annulus(nominal)
    assert ring.radius == pytest.approx(53.0, abs=250 / 64 / 2)
    assert ring.contrast == pytest.approx(2.20, abs=0.05)
    assert ring.active_fraction == pytest.approx(0.612, abs=0.003)


def test_the_literal_weight_forms_no_ring():
    ring = jl.annulus(jl.solve_pde(jl.Model(threshold_ratio=1 / (2 * np.pi)), initial="uniform"))
    assert not ring
    assert ring.active_fraction == pytest.approx(0.94, abs=0.01)
    assert str(ring).startswith("no ring: 31% of the mass lies along the walls")


def test_runs_are_labelled_and_normalised(nominal):
    assert nominal["density"].dims == nominal["active_density"].dims == ("time", "y", "x")
    assert nominal["state"].dims == ("theta", "y", "x")
    assert float(nominal["state"].mean()) * 2 * np.pi * 250**2 == pytest.approx(1, abs=1e-5)
    assert all("units" in variable.attrs for variable in nominal.variables.values())


def test_a_run_records_all_that_is_needed_to_repeat_it(nominal):
    run = jl.solve_pde(jl.Model(alpha=1), 20, 6, 100, nominal, tolerance=1e-3, times=[30])
    settings = {name: run.attrs[name] for name in ("nx", "ntheta", "t_end", "method", "tolerance")}
    again = jl.solve_pde(
        jl.model_of(run), initial=run["initial_state"], times=run["time"], **settings
    )
    xr.testing.assert_allclose(run, again, atol=0, rtol=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.lengthy
def test_memory_does_not_grow_with_the_length_of_the_run(method):
    def peak(t_end):
        tracemalloc.start()
        jl.solve_pde(nx=24, ntheta=8, t_end=t_end, method=method, times=2)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(10)
    assert peak(2000) < 1.3 * peak(500)


def test_regridding_keeps_mass_place_and_heading():
    state = np.zeros((6, 10, 10))
    state[0, 2, 7] = 1
    finer = regrid(state, Grid(30, 18, 250.0))
    assert finer.mean() == pytest.approx(state.mean())
    assert [sorted(set(axis)) for axis in np.nonzero(finer > 1e-9)] == [
        [0, 1, 17],
        [6, 7, 8],
        [21, 22, 23],
    ]
    np.testing.assert_allclose(regrid(finer, Grid(10, 6, 250.0)), state, atol=1e-12)


def test_each_model_starts_from_the_other(nominal):
    agents = jl.simulate_agents(n=20_000, t_end=0, initial=nominal)
    back = jl.solve_pde(t_end=0, initial=agents)
    assert jl.annulus(back).radius == pytest.approx(jl.annulus(nominal).radius, abs=2)
    assert jl.annulus(back).active_fraction == pytest.approx(
        jl.annulus(nominal).active_fraction, abs=0.03
    )
