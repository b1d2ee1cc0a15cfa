"""Starts: the disc, which defines P_c, and round states that a user has edited."""

import numpy as np
import pytest

import janus_lib as jl
from janus_lib.cli import main

MODEL = jl.Model(alpha=1.0, r0=106, side=300)


def test_the_pdes_disc_is_even_and_its_centre_perceives_the_reference():
    run = jl.solve_pde(MODEL, 129, 8, t_end=0, initial="disc")
    assert run["density"].max() == pytest.approx(1 / (np.pi * 106**2), rel=1e-3)
    assert jl.measure(run)["gyration"] == pytest.approx(106 / np.sqrt(2), rel=1e-3)
    np.testing.assert_allclose(jl.perception_field(run).isel(x=64, y=64), 1, atol=0.02)


def test_the_agents_disc_is_even_in_place_and_heading():
    first = jl.simulate_agents(MODEL, 4000, t_end=0, initial="disc").isel(time=0)
    place = first["position"].data @ [1, 1j] - (150 + 150j)
    assert 105 < np.abs(place).max() <= 106
    assert np.mean(np.abs(place) < 53) == pytest.approx(0.25, abs=0.02)
    for angle in (np.angle(place), first["heading"].data, first["heading"].data - np.angle(place)):
        assert abs(np.exp(1j * angle).mean()) < 0.04


def test_a_disc_under_one_cell_fills_the_middle():
    run = jl.solve_pde(jl.Model(r0=1), 8, 4, t_end=0, initial="disc")
    assert (run["density"] > 1e-12).sum() == 4


@pytest.mark.parametrize("solve", [jl.solve_pde, jl.simulate_agents])
def test_a_disc_that_does_not_fit_is_refused(solve):
    with pytest.raises(ValueError, match="r0 = 125 µm does not fit a side of 200"):
        solve(jl.Model(side=200), initial="disc")


def test_the_command_line_takes_it(tmp_path):
    flags = ["--initial", "disc", "--n", "20", "--t-end", "10", "-o", str(tmp_path / "run.nc")]
    assert main(["run", "agents", *flags]) == 0
    assert jl.load(tmp_path / "run.nc").attrs["initial"] == "disc"


@pytest.fixture(scope="module")
def ring():
    return jl.solve_radial(nr=60, npsi=12)


@pytest.mark.parametrize("solve", [jl.solve_pde, jl.simulate_agents, jl.solve_radial, jl.stability])
@pytest.mark.filterwarnings("ignore:the settings have changed")
def test_an_edited_round_start_is_checked_like_any_other(ring, solve):
    state = ring["state"]
    edits = {
        "negative": state - 0.1 * state.max(),
        "NaN": state.where(ring["r"] < 100),
        "no mass": 0 * state,
    }
    for cause, edited in edits.items():
        with pytest.raises(ValueError, match=cause):
            solve(jl.Model(), initial=ring.assign(state=edited))


def test_a_round_start_that_barely_undershoots_keeps_a_mass_of_one(ring):
    start = ring.assign(state=ring["state"] - 5e-4 * ring["state"].max())
    run = jl.solve_pde(jl.Model(), 32, 12, 10, start, times=1)
    assert run["state"].min() >= 0
    assert run["density"].mean() * run.attrs["side"] ** 2 == pytest.approx(1, abs=1e-5)
