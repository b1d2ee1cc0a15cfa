"""The linearised PDE, against what is known without it."""

import json
import warnings

import numpy as np
import pytest
import xarray as xr
from scipy.special import jnp_zeros

import janus_lib as jl
from janus_lib import plots
from janus_lib.analysis.profiles import offsets
from janus_lib.cli import main
from janus_lib.fast.rays import wavy_rays
from janus_lib.perturbations._spectrum import find_dent
from janus_lib.running._linearised import Linearised
from janus_lib.running._stability import verdict

SMALL = {"nr": 60, "npsi": 12}


@pytest.fixture(scope="module")
def narrow():
    return jl.stability(jl.Model(np.pi / 4), [0, 1, 2, 4])


@pytest.mark.parametrize(("mode", "reach"), [(0, np.inf), (1, 45), (5, np.inf)])
def test_a_dent_along_rays_by_brute_force(mode, reach):
    edges, angles, steps = (
        np.linspace(0, 80, 321),
        np.array([0.3, 1.7, 2.9]),
        np.arange(0, 140, 0.01),
    )
    r, place = (edges[1:] + edges[:-1]) / 2, 30 + np.outer(np.exp(1j * angles), steps)
    seen = (
        np.abs(place) * np.exp(1j * mode * np.angle(place)) * (np.abs(place) < 80) * (steps < reach)
    )
    found = wavy_rays(edges, 30.0, angles, mode, reach) @ r
    np.testing.assert_allclose(found, 0.01 * seen.sum(axis=1), rtol=0.005, atol=1)


@pytest.mark.parametrize("model", [jl.Model(), jl.Model(0.6, 1.2), jl.Model(vision_range=60)])
@pytest.mark.lengthy
def test_a_shift_neither_grows_nor_dies(model):
    shift = jl.stability(model, [1]).sel(mode=1)
    assert abs(shift["growth_rate"]) < 3e-5 and shift["frequency"] == 0
    # Its shape is the round state's slope, whose integral from outside is the state itself.
    rise = shift["dent"].sel(wave="cos").mean("psi") * shift["area"] / shift["r"]
    summed, state = np.cumsum(rise.data[::-1])[::-1], shift["state"].mean("psi").data
    assert np.corrcoef(summed, state)[0, 1] > 0.99


@pytest.mark.parametrize("model", [jl.Model(speed=0), jl.Model(threshold_ratio=5)])
def test_with_no_swimming_the_rates_are_diffusion_in_a_disc(model):
    with pytest.warns(UserWarning, match="no group"):
        dents = jl.stability(model, range(5), nr=100, npsi=32)
    waves = np.array([jnp_zeros(mode, 1)[0] for mode in range(5)]) * np.sqrt(np.pi) / model.side
    np.testing.assert_allclose(dents["growth_rate"], -model.diffusion * waves**2, rtol=0.01)
    assert not dents["group"] and verdict(dents).startswith("no group")


def test_mass_along_the_walls_is_no_group():
    with pytest.warns(UserWarning, match="no group.*along the walls"):
        assert not jl.stability(jl.Model(threshold_ratio=0.1), [2], **SMALL)["group"]


@pytest.mark.parametrize(
    ("alpha", "mode", "nx", "ntheta"),
    [(np.pi / 2, 2, 64, 30), pytest.param(np.pi / 6, 3, 224, 48, marks=pytest.mark.lengthy)],
)
def test_a_direct_run_from_its_own_dent_grows_at_its_rate(alpha, mode, nx, ntheta):
    model = jl.Model(alpha, side=160)
    dents = jl.stability(model, [mode], npsi=max(32, ntheta))
    starts = (jl.dented(dents, mode, by, nx, ntheta) for by in (0.02, -0.02))
    one, other = (
        jl.solve_pde(model, nx, ntheta, 600, start, scheme="muscl", times=3) for start in starts
    )
    place = offsets(jl.density(one))
    size = ((one["density"] - other["density"]).data * place**mode).sum(axis=(1, 2)).real
    assert size[0] > 0
    rate, error = dents["growth_rate"].item(), dents["growth_rate_error"].item()
    np.testing.assert_allclose(np.diff(np.log(size)) / 300, rate, rtol=0.04, atol=error)
    assert error < 0.2 * abs(rate)


@pytest.mark.parametrize(("mode", "alpha"), [(0, 0.8), (3, 0.5), (2, 2.0)])
def test_it_is_an_eigenvalue_and_none_that_grows_is_missed(mode, alpha):
    model = jl.Model(alpha)
    local, sight, sums = Linearised(jl.solve_radial(model, 24, 12)).parts(mode)
    every = np.linalg.eigvals((local + sight @ sums).toarray())
    dent = jl.stability(model, [mode], 24, 12).isel(mode=0)
    rate = complex(dent["growth_rate"], dent["frequency"])
    assert np.abs(every - rate).min() < 1e-7
    assert every.real.max() == pytest.approx(max(rate.real, 0), abs=1e-7) or every.real.max() < 0
    assert (rate.real > 0) == (mode == 3)


def test_slow_ripples_outside_do_not_hide_the_groups_rate():
    near, far = (jl.stability(jl.Model(side=side), [2, 3], 120, 20) for side in (200, 500))
    np.testing.assert_allclose(near["growth_rate"], far["growth_rate"], rtol=0.06)
    np.testing.assert_allclose(far["growth_rate"], [-0.68e-3, -2.05e-3], rtol=0.06)


@pytest.mark.lengthy
def test_the_rates_match_an_independent_implementation_within_their_error(narrow):
    gaps = abs(narrow["growth_rate"].sel(mode=[2, 4]) - [0.10e-3, -0.35e-3])
    assert (gaps < narrow["growth_rate_error"] + 0.02e-3).all()
    assert (narrow["growth_rate_error"] < 0.15e-3).all()
    assert verdict(narrow) == "grows: m = 2; dies: m = 0, 4"


@pytest.mark.parametrize(
    ("model", "grid"),
    [
        (jl.Model(2.0, 1.4, speed=0.4), (100, 16)),
        pytest.param(jl.Model(1.99, 1.48, 0.348, 0.0168, 0.00732), (), marks=pytest.mark.lengthy),
    ],
)
def test_a_ripple_of_the_grid_is_not_taken_for_the_rings(model, grid):
    assert find_dent(Linearised(jl.solve_radial(model, *grid)), 0, True).ripple.rate.real > 0
    with warnings.catch_warnings(action="error"):
        assert verdict(jl.stability(model, [0], *grid)) == "dies: m = 0"


@pytest.mark.filterwarnings("ignore:.*smoothed")
def test_ripples_that_no_grid_resolves_leave_the_rate_unknown():
    with pytest.warns(UserWarning, match="rate is unknown for m = 0.*level at the threshold"):
        dents = jl.stability(jl.Model(vision_range=44), [0], 100, 16)
    assert dents["growth_rate"].isnull() and verdict(dents) == "unresolved on this grid: m = 0"
    assert plots.plot(dents).axes


@pytest.mark.parametrize(
    "model",
    [
        jl.Model(2.08, 1.13, 0.136, 0.0375, 0.00433, weight="exp=60"),
        jl.Model(0.47, 0.89, 0.342, 0.0653, 0.0174),
    ],
)
@pytest.mark.lengthy
def test_the_error_is_over_half_the_true_one_where_two_errors_cancel(model):
    coarse, fine = (jl.stability(model, [2], *grid) for grid in ((72, 12), (144, 24)))
    assert abs(coarse["growth_rate"] - fine["growth_rate"]) < 2 * coarse["growth_rate_error"]


@pytest.mark.parametrize("side", "NT")
def test_the_resolvent_inverts_the_operator_of_a_soft_response(side):
    problem = Linearised(jl.solve_radial(jl.Model(response="hill=8"), 24, 12))
    local, sight, sums = problem.parts(2)
    whole = (local + sight @ sums).toarray() - 0.01 * np.eye(local.shape[0])
    values = np.random.default_rng(0).random(len(whole))
    solved = problem.resolvent(2, 0.01)(values, side)
    np.testing.assert_allclose((whole if side == "N" else whole.T) @ solved, values, atol=1e-8)


def test_a_round_dent_adds_no_mass_and_oscillates(narrow):
    dent = narrow.sel(mode=0)
    assert abs(dent["dent"].mean("psi") @ dent["area"]).max() < 1e-8
    assert dent["frequency"] > 1e-3


def test_it_stacks_in_an_ensemble_and_is_saved_and_drawn(tmp_path, narrow):
    def dents(alpha):
        return jl.stability(jl.Model(alpha), [2], **SMALL)

    with warnings.catch_warnings(action="error"):
        both = jl.ensemble(dents, {"alpha": [0.5, 1.5]}, workers=1)
    assert np.sign(both["growth_rate"]).data.tolist() == [[1], [-1]]
    xr.testing.assert_allclose(both["dent"].isel(alpha=1, drop=True), dents(1.5)["dent"])
    jl.save(narrow, tmp_path / "dents.nc")
    xr.testing.assert_identical(jl.load(tmp_path / "dents.nc"), narrow)
    assert "m = 2" in plots.plot(narrow).axes[0].get_title("left")
    assert "m = 4" in plots.plot(narrow.sel(mode=4)).axes[0].get_title("left")


def test_its_own_result_starts_the_next_step(narrow):
    ring = jl.solve_radial(jl.model_of(narrow), initial=narrow)
    assert jl.annulus(ring).radius == pytest.approx(narrow["radius"].item(), rel=0.003)
    assert ring.attrs["iterations"] < 15


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    small = ["--nr", "60", "--npsi", "12"]
    assert main(["run", "radial", *small, "-o", "ring.nc"]) == 0
    flags = ["--alpha", "pi/6", "--modes", "0,3", "--initial", "ring.nc", "--plot", "d.png"]
    assert main(["stability", *small, *flags, "-o", "d.nc"]) == 0
    assert "grows: m = 3; dies: m = 0" in capsys.readouterr().out
    assert main(["analyze", "d.nc", "--json"]) == 0
    assert [row["growth_rate"] > 0 for row in json.loads(capsys.readouterr().out)] == [False, True]
    assert jl.load("d.nc").attrs["previous_alpha"] == np.pi / 2 and (tmp_path / "d.png").exists()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"model": jl.Model(diameter=4)}, "diameter"),
        ({"model": jl.Model(misalignment=0.1)}, "misalignment"),
        ({"model": jl.Model(diffusion=0)}, "diffusion"),
        ({"model": "narrow"}, "model must be"),
        ({"modes": 2}, "list of whole numbers"),
        ({"modes": []}, "at least one"),
        ({"modes": [2, 2]}, "twice"),
        ({"modes": [-1]}, "at least 0"),
        ({"modes": [1.5]}, "whole number"),
        ({"modes": [40]}, "npsi of at least 80"),
        ({"nr": 10}, "nr"),
        ({"initial": "uniform"}, "kind radial"),
    ],
)
def test_what_it_cannot_take_is_named(given, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        jl.stability(**given)
