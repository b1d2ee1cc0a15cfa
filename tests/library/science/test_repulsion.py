import functools

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import janus_lib as jl
from janus_lib.fast.contacts import FastContacts, near_pairs
from janus_lib.fast.muscl import FastMuscl
from janus_lib.fast.pde import FastPde
from janus_lib.grid import Grid
from janus_lib.muscl import ReferenceMuscl
from janus_lib.pde import ReferencePde
from janus_lib.repulsion import Contacts, covered_area, crowding

STILL = jl.Model(np.pi, 0, diffusion=0, rotational_diffusion=0, diameter=4.28)


def end_of(model, start, t_end, dt=0.01, method="fast"):
    return jl.simulate_agents(model, None, t_end, dt, 0, method, initial=start)["position"].data[-1]


@pytest.mark.parametrize("method", ["fast", "numpy"])
def test_two_overlapping_particles_part_exponentially_about_their_midpoint(method):
    end = end_of(STILL.replace(speed=0), [[100, 100, 0], [102, 100, 0]], 1, 0.001, method)
    assert 4.28 - pdist(end)[0] == pytest.approx(2.28 * np.exp(-2), rel=3e-3)
    assert end.mean(axis=0) == pytest.approx([101, 100])


def test_head_on_swimmers_stall_at_an_overlap_of_speed_over_stiffness():
    end = end_of(STILL.replace(stiffness=2), [[100, 100, 0], [110, 100, np.pi]], 30)
    assert 4.28 - pdist(end)[0] == pytest.approx(0.2 / 2, rel=0.05)


def test_coincident_particles_part():
    assert pdist(end_of(STILL.replace(speed=0), [[9, 9, 0], [9, 9, 0]], 10))[0] == pytest.approx(
        4.28
    )


def test_a_glancing_collision_costs_the_delay_that_the_pde_term_is_built_on():
    start = [[100, 100, 0], [110, 100 + 4.28 * np.sin(0.5), np.pi]]
    end = end_of(STILL.replace(stiffness=50), start, 100, dt=0.02)
    delay = 4.28 * (np.log(1 / np.tan(0.25)) - np.cos(0.5))
    assert 120 - end[0, 0] == pytest.approx(delay / 2, rel=0.02)


def test_the_neighbour_list_misses_no_contact():
    rng, contacts = np.random.default_rng(0), Contacts(STILL, 0.5)
    position = rng.random((2, 200)) * 80
    for _ in range(50):
        position += rng.normal(0, 0.2, position.shape)
        touching = np.array(np.triu_indices(200, 1)).T[pdist(position.T) < 4.28]
        assert set(map(tuple, touching)) <= set(map(tuple, contacts.neighbours(position).T))


def test_overlap_stays_bounded_in_a_dense_group():
    run = jl.simulate_agents(jl.Model(diameter=4.28), n=300, t_end=3000)
    closest = min(pdist(frame).min() for frame in run["position"].data[1:])
    assert closest > 0.85 * 4.28


@pytest.mark.parametrize(
    ("solve", "settings"),
    [
        (jl.simulate_agents, {}),
        (jl.solve_pde, {"nx": 16}),
        (jl.solve_pde, {"nx": 8, "method": "RK45"}),
    ],
)
def test_it_is_off_by_default_bit_for_bit(solve, settings, monkeypatch):
    sized = solve(jl.Model(diameter=4.28), n=300, t_end=50, **settings)
    for name in ("agents.Contacts", "pde.crowding", "fast.crowding.Crowd"):
        monkeypatch.setattr(f"janus_lib.{name}", None)
    plain, stiff = (solve(jl.Model(stiffness=k), n=300, t_end=50, **settings) for k in (1, 9))
    assert plain.equals(stiff) and not plain.equals(sized)


def test_crowding_slows_a_swimmer_among_resting_discs_by_the_packing_fraction():
    grid, n = Grid(20, 4, 250.0), 1000
    state = np.full(grid.shape, 1 / (2 * np.pi * 250**2))
    active = np.zeros(grid.shape, bool)
    active[0, 10, 10] = True
    rate, _ = crowding(state, active, STILL, grid, n)
    momentum = (rate * grid.centres).sum(axis=(1, 2)) / (state[0, 0, 0] * STILL.speed)
    phi = covered_area(STILL, n) / 250**2
    np.testing.assert_allclose(momentum, [-phi + phi / 4, phi / 4, phi / 4, phi / 4])


def test_both_pde_engines_agree_with_crowding():
    fast, slow = (
        jl.solve_pde(jl.Model(diameter=4.28), 20, 8, 3000, "uniform", method=name, n=400, times=1)
        for name in ("fast", "RK45")
    )
    assert (
        jl.l1_distance(fast, slow)
        < 0.05
        < jl.l1_distance(fast, jl.solve_pde(None, 20, 8, 3000, "uniform"))
    )


def lumpy(grid):
    """Unlike itself under any turn or mirror, and jammed in places."""
    rng = np.random.default_rng(grid.nx)
    state = rng.random(grid.shape) * rng.random(grid.shape[1:]) ** 2
    return state / (state.sum() * grid.cell_volume)


@pytest.mark.parametrize("engines", [(FastPde, ReferencePde), (FastMuscl, ReferenceMuscl)])
@pytest.mark.parametrize(("nx", "ntheta"), [(13, 7), (16, 8), (1, 3)])
def test_a_compiled_crowded_step_is_the_plain_right_hand_side(engines, nx, ntheta):
    model, grid = jl.Model(1.2, 0.6, diameter=4.28, rotational_diffusion=0), Grid(nx, ntheta, 250.0)
    state, n, dt = lumpy(grid), 1500, 0.25
    fast = engines[0](model, grid, state, 1e-4, 1, n)
    fast._crowded_steps(dt, np.inf)
    rate = engines[1](model, grid, state, "RK45", 1e-4, n).right_hand_side(0, state.ravel())
    assert fast.steps == 1
    np.testing.assert_allclose(
        fast.state.ravel(), state.ravel() + dt * rate, atol=3e-7 * state.max()
    )
    free = engines[1](model.replace(diameter=0), grid, state, "RK45", 1e-4)
    effect = dt * np.abs(rate - free.right_hand_side(0, state.ravel())).max()
    assert nx == 1 or effect > 1e-4 * state.max()


@pytest.mark.parametrize("scheme", ["upwind", "muscl"])
def test_crowded_steps_do_not_depend_on_threads_or_on_a_restart(scheme, monkeypatch, tmp_path):
    monkeypatch.setattr("janus_lib.fast.pde.THREADED_FROM", 0)
    monkeypatch.setattr("janus_lib.running.driver.CHECKPOINT_SECONDS", 0)
    solve = functools.partial(
        jl.solve_pde, jl.Model(diameter=4.28), 21, 6, 300, scheme=scheme, n=400
    )
    with pytest.raises(ZeroDivisionError):
        solve(threads=3, checkpoint=tmp_path / "saved", on_frame=lambda now, _: 1 / (now - 150))
    assert solve(threads=3, checkpoint=tmp_path / "saved").equals(solve(threads=1))


@pytest.mark.parametrize(("n", "reach"), [(1, 5), (40, 0.5), (300, 6.4), (120, 70), (60, 500)])
def test_the_compiled_neighbours_are_those_of_brute_force(n, reach):
    position = np.random.default_rng(n).uniform(-20, 120, (2, n)).clip(0, 100)
    pairs = np.array(np.triu_indices(n, 1))[:, pdist(position.T) <= reach]
    np.testing.assert_array_equal(near_pairs(position, reach, 100.0), pairs.T[np.lexsort(pairs)])


def test_compiled_contacts_give_the_plain_ones_bits():
    model, rng = STILL.replace(side=60), np.random.default_rng(0)
    plain, fast = Contacts(model, 0.5), FastContacts(model, 0.5, 150)
    one = np.zeros((2, 150))
    for _ in range(60):
        one = (one + rng.normal(0.3, 1.5, one.shape)).clip(0, 60)
        before, other = one.copy(), one.copy()
        plain.separate(one)
        fast.separate(other)
        assert np.array_equal(one, other) and not np.array_equal(one, before)
