"""Seeded sweeps of the parameter space, its degenerate corners included."""

import numpy as np
import pytest

import janus_lib as jl

pytestmark = pytest.mark.filterwarnings("ignore:.* has no effect")  # arguments are drawn at random


def random_model(rng):
    return jl.Model(
        alpha=rng.choice([1e-3, 0.3, np.pi / 2, 2.9, np.pi]),
        threshold_ratio=rng.choice([0, 0.2, 1, 30]),
        speed=rng.choice([0, 0.2, 2]),
        diffusion=rng.choice([0, 0.02, 3]),
        rotational_diffusion=rng.choice([0, 1 / 110, 0.3]),
        side=rng.choice([40, 250, 3000]),
        diameter=rng.choice([0, 0, 0, 4.28]),
    )


@pytest.mark.parametrize("seed", range(80))
def test_the_pde_keeps_its_mass_and_stays_positive_and_finite(seed):
    rng = np.random.default_rng(seed)
    model, method = random_model(rng), "RK45" if seed % 4 == 0 else "fast"
    nx, ntheta = rng.choice([1, 2, 3, 7, 8, 17]), rng.choice([1, 2, 3, 4, 9])
    start = str(rng.choice(["random", "uniform"]))
    run = jl.solve_pde(model, nx, ntheta, 40, start, seed, method, times=3, n=20)
    np.testing.assert_allclose(run["density"].mean(["y", "x"]) * model.side**2, 1, atol=1e-5)
    undershoot = 0 if method == "fast" else 1e-4 * float(run["state"].max())
    assert run["state"].min() >= -undershoot
    assert (run["active_density"] <= run["density"] + 7 * undershoot).all()
    assert -1e-3 <= jl.annulus(run).active_fraction <= 1 + 1e-3


@pytest.mark.parametrize("seed", range(40))
def test_agents_stay_in_the_arena_and_the_engines_agree(seed):
    rng = np.random.default_rng(seed)
    model, n = random_model(rng), rng.choice([1, 2, 31, 32, 33, 70])
    fast, slow = (
        jl.simulate_agents(model, n, 10, 0.5, seed, name, bins=7) for name in ("fast", "numpy")
    )
    assert 0 <= fast["position"].min() <= fast["position"].max() <= model.side
    assert 0 <= fast["heading"].min() <= fast["heading"].max() <= 2 * np.pi
    np.testing.assert_allclose(fast["position"], slow["position"], atol=1e-6)
    assert float(fast["histogram"].mean()) * model.side**2 == pytest.approx(1)
    assert 0 <= jl.annulus(fast).active_fraction <= 1


@pytest.mark.parametrize(
    ("solve", "arguments", "cause"),
    [
        (jl.solve_pde, {"nx": 0}, "nx must be at least 1"),
        (jl.solve_pde, {"ntheta": 2.5}, "ntheta must be a whole number"),
        (jl.solve_pde, {"t_end": -1}, "t_end must be zero or positive"),
        (jl.solve_pde, {"seed": -1}, "seed must be at least 0"),
        (jl.solve_pde, {"method": "euler"}, "method must be one of"),
        (jl.solve_pde, {"method": "BDF"}, "needs a Jacobian"),
        (jl.solve_pde, {"tolerance": 1}, "tolerance must be between"),
        (jl.solve_pde, {"times": [2e4]}, "times must lie between"),
        (jl.solve_pde, {"initial": "ring"}, "initial must be 'random'"),
        (jl.solve_pde, {"initial": np.ones((4, 4))}, r"\(theta, y, x\)"),
        (jl.solve_pde, {"initial": np.zeros((2, 2, 2))}, "no mass"),
        (jl.solve_pde, {"initial": np.array([[[1, -1.0]]])}, "negative"),
        (jl.solve_pde, {"initial": np.full((2, 2, 2), np.nan)}, "NaN"),
        (jl.solve_pde, {"model": 1.57}, "must be a janus_lib.Model"),
        (jl.solve_pde, {"model": jl.Model(diameter=4)}, "give n"),
        (jl.simulate_agents, {"n": 0}, "n must be at least 1"),
        (jl.simulate_agents, {"dt": 0}, "dt must be positive"),
        (jl.simulate_agents, {"t_end": 1, "dt": 0.3}, "whole number of steps"),
        (jl.simulate_agents, {"initial": [[300, 1, 0]]}, "in the arena"),
        (jl.simulate_agents, {"initial": [[3, 1, 0]], "n": 5}, "holds 1 agents"),
        (jl.simulate_agents, {"average_from": 2e4}, "must come before"),
        (jl.solve_radial, {"model": jl.Model(diffusion=0)}, "needs diffusion above 0"),
    ],
)
def test_bad_requests_name_their_cause(solve, arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        solve(**arguments)
