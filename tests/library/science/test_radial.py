import warnings

import numpy as np
import pytest

import janus_lib as jl
from janus_lib._cache.cases import Shelf
from janus_lib.radial import Shells, relax, round_perception


@pytest.mark.parametrize("alpha", [0.5, np.pi / 2, np.pi])
def test_perception_in_and_around_a_uniform_disc(alpha):
    shells, model = Shells(np.linspace(0, 100, 51), 400), jl.Model(alpha=alpha)
    seen = round_perception(1.0 * (shells.r < 60), shells, model)
    for i, j in [(0, 0), (20, 130), (29, 399), (40, 350)]:
        rays = shells.psi[j] + alpha * np.linspace(-1, 1, 2001)[1::2]
        steps = np.linspace(0, 200, 4001)[1::2]
        inside = np.abs(shells.r[i] + np.outer(np.exp(1j * rays), steps)) < 60
        assert seen[i, j] == pytest.approx(inside.mean() * 200 * alpha / np.pi, rel=2e-3)


def test_an_even_spread_of_swimmers_has_no_sources_but_the_wall():
    shells = Shells(np.linspace(0, 100, 201), 64)
    ones = np.ones((200, 64))
    after = relax(ones, ones, shells, jl.Model(), dt=5.0)
    np.testing.assert_allclose(after[:150], 1, atol=1e-3)
    assert after.mean(axis=1) @ shells.area == pytest.approx(np.pi * 100**2)
    assert after[-1, 0] > 1.5 > 0.7 > after[-1, -1]  # outward swimmers pile up there


def test_a_bessel_mode_decays_at_its_exact_rate():
    from scipy.special import jnp_zeros, jv

    shells, model, dt = Shells(np.linspace(0, 100, 201), 64), jl.Model(diffusion=30), 50.0
    k = jnp_zeros(1, 1)[0] / 100
    mode = np.outer(jv(1, k * shells.r), np.cos(shells.psi))
    after = relax(mode, 0 * mode, shells, model, dt)
    np.testing.assert_allclose(after, mode / (1 + dt * (30 * k**2 + 1 / 110)), atol=1e-4)


def test_the_ring_is_converged_and_matches_an_independent_implementation():
    coarse, fine = jl.annulus(jl.solve_radial()), jl.annulus(jl.solve_radial(nr=400, npsi=64))
    for name in ("radius", "width", "contrast"):
        assert getattr(coarse, name) == pytest.approx(getattr(fine, name), rel=0.01)
    assert fine.radius == pytest.approx(58.3, abs=1)
    assert fine.active_fraction == pytest.approx(0.69, abs=0.005)


def test_the_round_state_is_nearly_steady_on_the_square_grid():
    start = jl.solve_radial()
    run = jl.solve_pde(nx=192, ntheta=24, t_end=1000, initial=start, times=2)
    assert jl.l1_distance(run["density"][0], run["density"][1]) < 0.15
    assert jl.annulus(run).radius == pytest.approx(jl.annulus(start).radius, rel=0.04)


def test_without_swimming_the_state_is_even():
    run = jl.solve_radial(jl.Model(speed=0), nr=40, npsi=8)
    np.testing.assert_allclose(run["density"], 1 / 250**2, rtol=1e-4)
    assert not jl.annulus(run)


@pytest.mark.filterwarnings("ignore:.*(smoothed|even spread)")
@pytest.mark.parametrize("model", [jl.Model(np.pi, 0.75), jl.Model(np.pi / 24, 0.3)])
@pytest.mark.lengthy
def test_hard_settings_reach_a_steady_state(model):
    run = jl.solve_radial(model)
    assert float(run["density"] @ run["area"]) == pytest.approx(1)
    if model.alpha == np.pi:  # the middle thins until it sees just the threshold
        edges = np.sqrt(np.cumsum(np.append(0, run["area"])) / np.pi)
        seen = round_perception(run["density"].data, Shells(edges, 32), model)
        np.testing.assert_allclose(seen[run["r"] < 60], model.threshold(), rtol=0.01)


@pytest.mark.filterwarnings("ignore:.*smoothed")
@pytest.mark.lengthy
@pytest.mark.parametrize(("degrees", "ratio"), [(172.5, 0.88), (150, 1.26)])
def test_a_ring_that_the_iteration_cannot_reach_is_found_along_its_branch(degrees, ratio):
    ring = jl.solve_radial(jl.Model(np.radians(degrees), ratio), 100, 16)
    assert jl.measure(ring)["active_fraction"] > 0.2


def test_a_followed_branch_is_the_one_found_afresh():
    ring, model = jl.solve_radial(jl.Model(side=200), 60, 12), jl.Model(1.3, 1.1)
    followed, afresh = jl.solve_radial(model, initial=ring), jl.solve_radial(model)
    assert jl.l1_distance(followed, afresh) < 0.01  # their shells differ
    assert followed.attrs["previous_side"] == 200
    with pytest.warns(UserWarning, match="side goes from 200 to 250"):
        jl.solve_radial(nr=60, npsi=12, initial=ring)
    with pytest.raises(ValueError, match="cropped"):
        jl.solve_radial(model, initial=ring.sel(r=slice(50)))


@pytest.mark.parametrize(("first", "last"), [(0.5, 1.8), (2.5, 0.7)])
def test_a_long_step_stays_on_the_branch(first, last):
    start, model = jl.solve_radial(jl.Model(1.4, first), 60, 12), jl.Model(threshold_ratio=last)
    with warnings.catch_warnings(action="error"):
        followed = jl.solve_radial(model, 60, 12, start)
    assert jl.l1_distance(followed, jl.solve_radial(model, 60, 12)) < 0.03


def test_a_step_past_the_fold_says_where_the_branch_ended():
    start = jl.solve_radial(jl.Model(threshold_ratio=3), 60, 12)
    with pytest.warns(UserWarning, match=r"ends in a fold at threshold_ratio = 3\.[678]"):
        fallen = jl.solve_radial(jl.Model(threshold_ratio=6), 60, 12, start)
    assert not fallen["active_density"].any() and "fold" in fallen.attrs["warnings"]


def test_a_jump_to_another_branch_is_named_and_its_ring_is_resolved():
    soft = jl.Model(weight="gauss=85", response=lambda p: 1 / (1 + np.exp(10 * (1 - p))))
    with warnings.catch_warnings(action="ignore"):
        even = jl.solve_radial(soft.replace(response=None, speed=0), 100, 16)
        even = jl.solve_radial(soft.replace(threshold_ratio=3), 100, 16, even)
    model = soft.replace(threshold_ratio=2)
    with pytest.warns(UserWarning, match="fold"):
        jumped = jl.annulus(jl.solve_radial(model, 100, 16, even))
    afresh = jl.annulus(jl.solve_radial(model, 100, 16))
    assert jumped.contrast == pytest.approx(afresh.contrast, rel=0.03)


def test_the_start_chooses_between_two_steady_states():
    model = jl.Model(5 * np.pi / 6, 1.1)
    even = jl.solve_radial(model.replace(speed=0), 60, 12)
    assert jl.annulus(jl.solve_radial(model, 60, 12))
    assert jl.annulus(jl.solve_radial(model, 60, 12, even)).active_fraction == 0


@pytest.mark.filterwarnings("ignore:.*smoothed")
@pytest.mark.parametrize("reach", [45, 44, 43, 42, 41])
@pytest.mark.lengthy
def test_it_does_not_fall_flat_between_two_rings(reach):
    assert jl.annulus(jl.solve_radial(jl.Model(vision_range=reach), 120, 20)).active_fraction > 0.4


def test_a_store_computes_again_a_flat_state_that_a_release_may_have_fallen_to(tmp_path):
    model = jl.Model(vision_range=50)
    shelf, cell = Shelf(tmp_path, "radial", jl.summarise), {"model": model, "nr": 60, "npsi": 12}
    flat = jl.summarise(jl.solve_radial(model.replace(threshold_ratio=9), 60, 12))
    shelf.store.put("radial", [shelf.recipe, cell], flat)
    assert jl.sweep("radial", {"nr": [60]}, model, npsi=12, store=tmp_path)["regime"] == "annulus"
    other = cell | {"nr": 61}
    shelf.put(other, flat)  # today's flat states are served
    assert shelf.get(other).identical(flat)
