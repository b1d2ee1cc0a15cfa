"""The verdict comes from the density, says how sure it is, and is of the time asked for."""

import re

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib.cli import main
from janus_lib.dataset import agent_run, describe, pde_run
from janus_lib.grid import Grid

GRID = Grid(96, 1, 250)
PLACE = (GRID.centres - 125) + 1j * (GRID.centres[:, None] - 125)


def ring(radius=50, rim=1.0, oval=0.0):
    r = np.abs(PLACE) / (1 + oval * np.cos(2 * np.angle(PLACE)))
    return (1 - np.tanh((r - 1.15 * radius) / 2)) / 2 + rim * np.exp(-(((r - radius) / 5) ** 2))


def drawn(*fields, swims=0.5):
    """A PDE run with these snapshots, 1,000 s apart."""
    total = np.array([field / (field.sum() * GRID.h**2) for field in fields])
    time = 1000.0 * np.arange(len(fields))
    frames = {"time": time, "density": total, "active_density": total * swims}
    return pde_run(frames, total[-1:], GRID, describe("pde", jl.Model(), t_end=time[-1]))


def swarm_of(radii, seed=0, n=300, active=1):
    """Each frame is a new even disc."""
    area, turn, heading = np.random.default_rng(seed).random((3, len(radii), n))
    place = np.array(radii)[:, None] * np.sqrt(area) * np.exp(2j * np.pi * turn)
    frames = {"time": 100.0 * np.arange(len(radii)), "heading": heading}
    frames |= {"position": 125 + np.dstack([place.real, place.imag]), "active": area < active}
    return agent_run(frames, None, describe("agents", jl.Model(), n=n))


@pytest.mark.parametrize("frame", ["group", "fixed"])
@pytest.mark.parametrize("swims", [0, 0.5, PLACE.real**2 > 1600], ids=["none", "half", "two ends"])
def test_who_swims_does_not_change_a_dense_group_s_regime(swims, frame):
    shapes = {"annulus": ring(), "disc": ring(rim=0), "polygon": ring(oval=0.25)}
    for regime, field in shapes.items():
        assert jl.classify(jl.measure(drawn(field, swims=swims), frame)) == regime


@pytest.mark.parametrize("haze", [0, 0.2, 0.5])
def test_a_haze_neither_gives_a_ring_corners_nor_takes_a_square_s(haze):
    def among_haze(field, beyond):
        return jl.annulus(drawn(field + haze * beyond)).regime

    assert among_haze(ring(70), np.abs(PLACE) > 90) == "annulus"
    reach = np.maximum(abs(PLACE.real), abs(PLACE.imag))
    for half in (50, 100):
        assert among_haze((reach < half) * (1 + (reach > half - 8)), reach > half + 10) == "polygon"


def test_a_cluster_of_resting_particles_is_a_group_and_a_resting_scatter_is_not():
    assert jl.annulus(swarm_of([30] * 40, active=0)).regime == "disc"
    for seed in range(5):
        scatter = jl.solve_pde(jl.Model(speed=0, threshold_ratio=50), 32, 4, 2000, seed=seed)
        assert jl.annulus(scatter).regime == "no group"


def test_concentration_is_the_arena_s_area_over_an_even_disc_s():
    found = float(jl.measure(swarm_of([40] * 40))["concentration"])
    assert found == pytest.approx(250**2 / (np.pi * 40**2), rel=0.08)
    exact = jl.measure(drawn(np.abs(PLACE) < 60))
    for name in ("concentration", "clumping"):
        assert float(exact[name]) == pytest.approx(250**2 / (np.pi * 60**2), rel=0.04)


def test_a_round_state_is_as_dense_as_its_picture():
    steady = jl.solve_radial(nr=60, npsi=12)
    for name in ("concentration", "clumping"):
        pictured = jl.measure(jl.density(steady))[name]
        assert float(jl.measure(steady)[name]) == pytest.approx(float(pictured), rel=0.03)


def test_a_wide_hollow_ring_of_resting_particles_is_dense():
    assert (
        jl.annulus(drawn(np.exp(-(((np.abs(PLACE) - 85) / 6) ** 2)), swims=0)).regime == "annulus"
    )


def test_clumps_too_small_to_follow_are_named_and_chance_makes_none():
    spots = sum(np.abs(PLACE - at) < 12 for at in (70, -70 + 60j, -40 - 80j))
    assert "clumps" in str(jl.annulus(drawn(1 + 20 * spots)))
    for n in (10, 50, 400):
        scatters = [jl.simulate_agents(n=n, t_end=0, seed=seed) for seed in range(10)]
        assert max(jl.measure(each)["clumping"] for each in scatters) < 3


@pytest.mark.parametrize("diagonal", [1 + 1j, 1 - 1j])
def test_a_needle_from_corner_to_corner_is_no_even_spread(diagonal):
    turned = PLACE * abs(diagonal) / diagonal
    needle = np.exp(-((turned.imag / 8) ** 2)) * (np.abs(turned.real) < 165)
    measures = jl.measure(drawn(needle, swims=0.45))
    assert measures["spread"] > 0.88
    assert jl.classify(measures) == "polygon"
    assert jl.annulus(drawn(1 + needle, swims=0.45)).regime == "no group"


def test_an_inverse_response_makes_a_round_group():
    rule = {"weight": "gauss=85", "response": lambda p: 1 / (1 + np.exp((p - 1) / 0.1))}
    grid = {"nx": 48, "ntheta": 16, "scheme": "muscl", "tolerance": 1e-3}
    run = jl.solve_pde(jl.Model(np.pi, 0.6, **rule), t_end=6000, initial="disc", times=1, **grid)
    assert jl.annulus(run).regime == "annulus"


def test_measures_from_before_the_deformation_keep_their_verdict():
    oval = jl.measure(drawn(ring(oval=0.25)))
    for older in (oval.drop_vars("deformation"), oval.assign(deformation=np.nan)):
        assert jl.classify(older) == "polygon"


def test_drift_is_the_change_in_size_over_the_second_half():
    growing = drawn(*map(ring, (20, 30, 45, 47, 50)))
    assert float(jl.measure(growing)["growth"]) == pytest.approx(0.1, abs=0.01)
    assert re.search("still drifting, since the group widened by (9|10)%", str(jl.annulus(growing)))
    assert "still drifting" in str(jl.annulus(drawn(*map(ring, (50, 50, 50, 45, 50)))))
    assert not jl.annulus(drawn(*map(ring, (20, 30, 50, 50, 50)))).doubts
    assert np.isnan(jl.measure(drawn(ring()))["growth"])
    assert "shrank" in str(jl.annulus(swarm_of(np.linspace(60, 40, 80))))


def test_a_ring_that_still_gathers_its_haze_says_so_though_its_size_stands_still():
    run = drawn(*(ring(30) + haze * (np.abs(PLACE) > 50) for haze in (0.1, 0.1, 0.1, 0.09, 0.08)))
    shares = run["density"].where(np.abs(PLACE) < 50).sum(["y", "x"]).data
    measures = jl.measure(run)
    assert float(measures["influx"]) == pytest.approx(1 - shares[2] / shares[4], rel=0.02)
    assert abs(measures["growth"]) < 0.002 and "still drifting" in str(jl.annulus(run))


def test_a_gaussian_weight_is_still_drifting_when_the_paper_s_ring_has_settled(nominal):
    slow = jl.Model(weight=lambda d: np.exp(-(d**2) / 7200))
    assert "gained" in str(jl.annulus(jl.solve_pde(slow, t_end=6000, initial="disc")))
    assert "gained" in str(jl.annulus(jl.simulate_agents(slow, 300, 6000, dt=4, initial="disc")))
    assert not jl.annulus(nominal).doubts


def test_a_swarm_of_one_size_is_seldom_said_to_drift():
    rings = [jl.annulus(swarm_of([40] * 20, seed, n=40)) for seed in range(40)]
    assert sum("drifting" in str(each) for each in rings) <= 1


@pytest.mark.parametrize("name", ["rim", "oval"])
def test_a_verdict_is_too_close_to_call_on_both_sides_of_a_bar_and_only_there(name):
    def found(value):
        return jl.annulus(drawn(ring(**{name: value})))

    ends = low, high = 0.02, 0.6
    for _ in range(9):
        middle = (low + high) / 2
        low, high = (middle, high) if found(middle).regime == found(low).regime else (low, middle)
    assert found(low).regime != found(high).regime
    assert all("too close to call" in str(found(value)) for value in (low, high))
    assert not any(found(value).doubts for value in ends)


def test_the_chosen_stretch_is_measured_whole(tmp_path, capsys):
    pde = drawn(*map(ring, (30, 30, 50, 50, 70)))
    assert jl.annulus(jl.during(pde, 2000, 3000)).radius == pytest.approx(50, abs=1)
    assert jl.annulus(jl.during(pde, 0, 0)).radius == pytest.approx(30, abs=1)
    mean = pde["density"].isel(time=[1, 2]).mean("time")
    xr.testing.assert_allclose(jl.density(jl.during(pde, 500, 2500)), mean)
    early = jl.during(swarm_of([20] * 10 + [40] * 10 + [60] * 30), 0, 1900)
    jl.export_agents(early, tmp_path / "early.csv")
    for same in (early, jl.read_agents(tmp_path / "early.csv", jl.Model())):
        assert float(jl.measure(same)["gyration"]) == pytest.approx(500**0.5, rel=0.02)
    assert jl.record_of(jl.measure(early))["measured_from"] == 0
    with pytest.raises(ValueError, match="no snapshot from 1100 to 1200 s; the run has 5"):
        jl.during(pde, 1100, 1200)
    jl.save(pde, tmp_path / "pde.nc")
    assert main(["analyze", str(tmp_path / "pde.nc"), "--during", "0", "1000"]) == 0
    assert capsys.readouterr().out.startswith(str(jl.annulus(jl.during(pde, 0, 1000))))


@pytest.mark.parametrize("judge", [jl.classify, jl.Annulus.of])
def test_what_was_not_measured_is_refused_with_the_remedy(judge):
    with pytest.raises(KeyError, match=r"jl\.measure"):
        judge(jl.ring_theory())
