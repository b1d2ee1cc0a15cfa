import numpy as np
import pytest
from scipy.spatial.distance import pdist

import janus_lib as jl
from janus_lib.grid import Grid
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
    for name in ("agents.Contacts", "pde.crowding", "fast.pde.crowding"):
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
