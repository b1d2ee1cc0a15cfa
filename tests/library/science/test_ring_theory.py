"""The closure, against the round solver and against what it must do by construction."""

import warnings

import numpy as np
import pytest

import janus_lib as jl
from janus_lib import _closure, plots


def numbers(run):
    ring = jl.annulus(run)
    return np.array([ring.radius, run["density"][0], ring.width, ring.contrast])


@pytest.mark.parametrize(
    "model",
    [
        jl.Model(),
        jl.Model(np.radians(60), 0.6),
        jl.Model(np.radians(60), 2),
        jl.Model(np.radians(120), 1.4),
        jl.Model(np.radians(150), 0.8, rotational_diffusion=1 / 55),
        jl.Model(rotational_diffusion=1 / 220),
        jl.Model(weight="power=0.75"),
        jl.Model(vision_range=80),
    ],
)
def test_it_is_close_to_the_round_solver(model):
    with warnings.catch_warnings(action="error"):
        theory = jl.ring_theory(model)
    misses = abs(numbers(theory) / numbers(jl.solve_radial(model)) - 1)
    assert (misses < [0.05, 0.05, 0.1, 0.1]).all(), misses


def test_its_moments_have_their_limits_and_a_trials_values():
    np.testing.assert_allclose(_closure.moments(0), [0, 1, 0, 0, 0], atol=1e-9)
    at_30 = _closure.moments(np.pi / 6)[:4]
    np.testing.assert_allclose(at_30, [0.496, 1.74, 0.810, -0.632], atol=1e-3)
    assert _closure.moments(np.pi / 2 - 0.02)[0] == pytest.approx(1 / 0.02, rel=0.01)


def test_with_no_diffusion_nothing_flows_and_the_middle_is_flat():
    ring = jl.ring_theory(jl.Model(diffusion=0))
    assert float(ring["density"] @ ring["area"]) == pytest.approx(1)
    middle = ring["density"][ring["parking_angle"] == 0]
    assert len(middle) > 20 and np.ptp(middle.data) < 1e-9 * middle[0]
    swimming = ring["state"].where(ring["psi"] > ring["parking_angle"] - np.pi / 64, 0)
    flow = (swimming * np.cos(ring["psi"])).mean("psi") / ring["state"].mean("psi")
    assert abs(flow[ring["parking_angle"] < 1]).max() < 0.05


def test_only_the_ratios_of_its_lengths_count():
    doubled = jl.Model(speed=0.4, diffusion=0.08, side=500, r0=250)
    scaled = numbers(jl.ring_theory(doubled)) / [2, 1 / 4, 2, 1]
    np.testing.assert_allclose(scaled, numbers(jl.ring_theory()), rtol=1e-6)
    far_walls = jl.ring_theory(jl.Model(side=600))
    np.testing.assert_allclose(numbers(far_walls), numbers(jl.ring_theory()), rtol=0.02)


def test_it_is_a_run_like_any_other(tmp_path):
    jl.save(jl.ring_theory(jl.Model(1.3)), tmp_path / "ring.nc")
    ring = jl.load(tmp_path / "ring.nc")
    assert jl.model_of(ring) == jl.Model(1.3) and jl.record_of(ring)["method"] == "theory"
    assert "ring of radius" in plots.plot(ring).get_suptitle()
    assert 1e-3 < jl.l1_distance(jl.solve_radial(jl.Model(1.3), initial=ring), ring) < 0.1
    assert jl.annulus(jl.solve_pde(jl.Model(1.3), 64, 16, 0, ring))


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (jl.Model(np.pi / 6), "cone is outside"),
        (jl.Model(threshold_ratio=1.4, speed=0.4), "persistence length"),
        (jl.Model(diffusion=0.2), "diffusion is strong"),
        (jl.Model(np.radians(150), 1.4), "leaks"),
    ],
)
def test_it_warns_where_it_is_poor(model, cause):
    with pytest.warns(UserWarning, match=cause):
        assert cause in jl.ring_theory(model).attrs["warnings"]


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (jl.Model(response="hill=8"), "response"),
        (jl.Model(diameter=4), "diameter"),
        (jl.Model(misalignment=0.2), "misalignment"),
        (jl.Model(speed=0), "speed"),
        (jl.Model(rotational_diffusion=0), "rotational_diffusion"),
        (jl.Model(threshold_ratio=0), "threshold_ratio"),
        (jl.Model(threshold_ratio=0.2), "walls"),
        (jl.Model(vision_range=30), "middle sees too little|does not settle"),
        ("wide", "model must be"),
    ],
)
def test_what_it_cannot_treat_is_named(model, cause):
    with pytest.raises((ValueError, TypeError, jl.SolverError), match=cause):
        jl.ring_theory(model)
