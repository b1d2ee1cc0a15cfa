"""A weight and a response of one's own: as data, and in every engine."""

import math
import pickle
import warnings

import h5netcdf
import numba
import numpy as np
import pytest
import xarray as xr
from scipy.integrate import quad
from scipy.interpolate import interp1d

import janus_lib as jl
from janus_lib.cli import main
from janus_lib.grid import Grid
from janus_lib.muscl import integrated_kernel
from janus_lib.radial import Shells, round_perception
from janus_lib.theory import estimated_radius, onset_ratio

PAPERS = jl.Model(weight=lambda d: 7 / d, response=lambda p: p > 1)
OWN = jl.Model(1.3, 0.9, weight=lambda d: np.exp(-d / 60), response=lambda p: p**8 / (1 + p**8))
BAND = jl.Model(threshold_ratio=0.4, response="band=1..2", vision_range=90, misalignment=0.3)
STEPPED = jl.Model(threshold_ratio=0.7, weight=lambda d: (d > 10) & (d < 70))


@pytest.mark.parametrize(
    "weight",
    [lambda d: np.exp(-d / 60), lambda d: 1 / (d**2 + 100), lambda d: 1, lambda d: d**-1.5],
)
def test_a_weight_is_kept_to_a_thousandth_and_sets_the_reference(weight):
    model, d = jl.Model(0.7, weight=weight), np.random.default_rng(0).uniform(0.1, 350, 2000)
    np.testing.assert_allclose(model.weigh(d), weight(d), rtol=1.1e-3, atol=1e-6 * weight(1.0))
    disc = 2 * 0.7 * 75 * quad(lambda d: weight(d) * d, 0, 125)[0] / (np.pi * 125**2)
    assert model.reference_perception(75) == pytest.approx(disc, rel=2e-3)


def test_a_response_is_kept_to_a_ten_thousandth_and_a_jump_stays_sharp():
    p = np.random.default_rng(0).uniform(0, 5, 5000)
    np.testing.assert_allclose(OWN.respond(p), p**8 / (1 + p**8), atol=1.1e-4)
    assert BAND.respond(np.array([0.999999, 1.000001, 1.999998, 2.000002])).tolist() == [0, 1, 1, 0]
    assert BAND.respond(np.array(2.0), np.array(4.0)) == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"response": lambda: 1}, "response must take one number"),
        ({"weight": lambda d: d[:3]}, "one real number for each"),
        ({"weight": lambda d: None}, "one real number for each"),
        ({"weight": lambda d: d / d.sum()}, "its own argument alone"),
        ({"weight": lambda d: np.sqrt(50 - d)}, "weight is undefined at d = 50.*as far as 354"),
        ({"weight": lambda d: 1 - d / 100}, "weight is negative at d = 100"),
        ({"weight": lambda d: np.exp(3 * d)}, "weight is infinite"),
        ({"weight": lambda d: 1 / (d - 4.28) ** 2}, "a pole at d = 4.28"),
        ({"weight": lambda d: 1 / abs(d - 30)}, "a pole at d = 30"),
        ({"weight": [(0, 1), (100, 0.5)]}, "undefined at d = 100.*as far as 354"),
        ({"weight": [[0, 50, 100], [1, 0.5, 0]]}, "two numbers in each"),
        ({"response": lambda p: math.sqrt(1 - p)}, "undefined at p = 1"),
        ({"weight": lambda d: 1 / d**2}, "P_c infinite"),
        ({"weight": lambda d: d > 200}, "P_c zero"),
        ({"weight": lambda d: 0}, "P_c zero"),
        ({"response": lambda p: p}, "response is outside 0 to 1 at p = 1"),
        ({"response": lambda p: np.sin(1e4 * p) ** 2}, "wiggles too much"),
        ({"response": "band=2..1"}, "cannot be 'band=2..1'"),
        ({"response": "hill"}, "names are paper, hill"),
        ({"weight": "hill=8"}, "names are paper, flat"),
        ({"weight": "points 2 1 1 1"}, "weight cannot be"),
        ({"weight": 3}, "a function or a rule's name"),
    ],
)
def test_a_bad_rule_is_named(rule, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        jl.Model(**rule)


def ramp(p):
    if p < 0.6:
        return 0
    return 1 if p > 1.4 else (p - 0.6) / 0.8


@pytest.mark.parametrize(
    "response",
    [ramp, np.vectorize(ramp), [(1.4, 1), (0.6, 0)], {0.6: 0, 1.4: 1}, numba.njit(ramp)],
    ids=["if", "vectorized", "rows", "dict", "numba"],
)
def test_a_response_may_be_written_in_any_way(response):
    p = np.array([0, 0.8, 1, 1.2, 2000])
    assert jl.Model(response=response).respond(p) == pytest.approx(
        [0, 0.25, 0.5, 0.75, 1], abs=1e-4
    )


@pytest.mark.parametrize(
    "response",
    [
        lambda p: 1.0 if (p > 1).any() else 0.0,
        lambda p: p**200 / (1 + p**200),
        lambda p: 1 - 1 / (1 + math.exp((p - 1) / 0.01)),
    ],
)
def test_a_switch_may_use_any_or_overflow_once_it_is_level(response):
    shares = jl.Model(response=response).respond(np.array([0.5, 2, 900]))
    assert shares == pytest.approx([0, 1, 1], abs=1e-4)


def test_a_function_of_one_number_has_the_key_of_the_same_on_arrays():
    assert jl.Model(response=lambda p: 1 if p > 1 else 0) == PAPERS.replace(weight=None)


def test_a_weight_need_reach_only_as_far_as_the_model_sees(tmp_path):
    d = np.linspace(0, 400, 21)
    for table in (
        interp1d(d, 1 - d / 500),
        np.column_stack([d, 1 - d / 500]),
        lambda d: 1 - d / 500,
    ):
        model = jl.Model(weight=table)
        assert model.weigh(np.array([20.0, 350])) == pytest.approx([0.96, 0.3], rel=2e-3)
        with pytest.raises(ValueError, match=r"known only as far as 353\.6 µm.*needs it to 707"):
            model.replace(side=500)
    jl.save(jl.simulate_agents(model, 5, 1), tmp_path / "a.nc")
    assert jl.model_of(jl.load(tmp_path / "a.nc")) == model
    assert jl.Model(weight=[(0, 1), (50, 0)]).replace(side=5000).weigh(np.array([900.0])) == 0


@pytest.mark.parametrize("method", ["numpy", "fast"])
@pytest.mark.parametrize(("response", "share"), [(lambda p: p > 0, 0), (lambda p: p == 0, 1)])
def test_an_empty_view_gets_the_response_at_zero(method, response, share):
    back_to_back = [[100, 125, np.pi], [150, 125, 0]]
    run = jl.simulate_agents(
        jl.Model(0.5, response=response), t_end=0, initial=back_to_back, method=method
    )
    assert run["active"][0].data.tolist() == [share, share]


def test_a_weight_too_steep_for_its_table_says_how_much_is_lost():
    with pytest.warns(UserWarning, match="so steep that 22% of P_c"):
        jl.Model(weight="power=1.9")
    with warnings.catch_warnings(action="error"):
        jl.Model(weight="power=1.5")


def test_an_edit_that_the_tuned_engines_would_miss_is_refused(monkeypatch):
    class Soft(jl.Model):
        def respond(self, p, spread=None):
            return p / (1 + p)

    with pytest.raises(ValueError, match="give Model a response"):
        Soft()
    monkeypatch.setattr("janus_lib.model.vision_weight", lambda d, reach: 1 / d)
    with pytest.raises(ValueError, match="give Model a weight"):
        jl.Model()


def test_perception_by_brute_force():
    x, y, heading = np.random.default_rng(1).random((3, 60)) * [[250], [250], [2 * np.pi]]
    place = x + 1j * y - (x + 1j * y)[:, None]
    seen = (np.abs(np.angle(place * np.exp(-1j * heading[:, None]))) < 1.3) & (place != 0)
    wanted = (seen * np.exp(-np.abs(place) / 60)).sum(axis=1)
    np.testing.assert_allclose(jl.perception(x, y, heading, OWN), wanted, rtol=1e-3)


@pytest.mark.parametrize("model", [OWN, BAND, STEPPED, OWN.replace(diameter=4, weight=None)])
def test_fast_agents_follow_numpy(model):
    fast, plain = (
        jl.simulate_agents(model, 400, 2, method=method, times=2, average_from=0, bins=4)
        for method in ("fast", "numpy")
    )
    assert 0.1 < plain["active"].mean() < 0.95
    gaps = abs(fast["position"] - plain["position"]).max("axis")
    assert (gaps > 0.002).mean() < 0.01  # a few stand at a jump
    np.testing.assert_allclose(fast["active_histogram"], plain["active_histogram"], atol=3e-7)
    assert fast["active"].dtype == plain["active"].dtype == (float if model.response else bool)


def test_an_agent_swims_at_its_share_of_the_speed():
    model = jl.Model(diffusion=0, rotational_diffusion=0, response=lambda p: 0.25)
    run = jl.simulate_agents(model, initial=[[50, 50, 0]], t_end=100)
    assert run["position"][-1, 0, 0] == pytest.approx(55)
    assert jl.density(run, "active").sum() / jl.density(run).sum() == pytest.approx(0.25)
    assert jl.density(run.isel(time=[0, 1]), "active").sum() == pytest.approx(
        0.25 * jl.density(run.isel(time=[0, 1])).sum()
    )


@pytest.mark.parametrize("scheme", ["upwind", "muscl"])
@pytest.mark.parametrize("model", [OWN, BAND, STEPPED, OWN.replace(diameter=4)])
def test_the_fast_pde_follows_rk45(model, scheme):
    case = {"nx": 20, "ntheta": 8, "t_end": 400, "initial": "disc", "scheme": scheme, "times": 2}
    case |= {"n": 300} if model.diameter else {}
    fast, plain = (jl.solve_pde(model, method=method, **case) for method in ("fast", "RK45"))
    assert jl.l1_distance(fast, plain) < 0.02 < 0.15 < jl.l1_distance(fast, fast["density"][0])
    np.testing.assert_allclose(fast["active_density"].sum(), plain["active_density"].sum(), 0.02)


@pytest.mark.parametrize("changes", [{}, {"alpha": 0.4, "misalignment": 1.0, "vision_range": 50}])
def test_the_summed_kernel_is_the_exact_one_for_the_papers_weight(changes):
    own, exact = (
        integrated_kernel(m, Grid(16, 8, 250.0), 0.7, 32) / m.reference_perception()
        for m in (PAPERS.replace(**changes), jl.Model(**changes))
    )
    assert np.abs(own - exact).sum() < 2e-3 * exact.sum()


def test_upwind_warns_of_a_weight_that_its_cells_cannot_hold(recwarn):
    for fair in ("exp=60", "flat", "power=1"):
        jl.solve_pde(jl.Model(weight=fair), t_end=0)
    jl.solve_pde(jl.Model(weight="power=1.5"), t_end=0, scheme="muscl")
    assert not recwarn
    for steep in ("power=1.5", "exp=5", lambda d: np.exp(-d / 50) / d):
        with pytest.warns(UserWarning, match="off by -.*muscl"):
            jl.solve_pde(jl.Model(weight=steep), t_end=0)


def test_activity_inferred_from_tracks_is_a_share():
    run = jl.simulate_agents(OWN, 50, 10, times=2)
    table = run["position"].to_dataset("axis").assign(heading=run["heading"]).to_dataframe()
    with warnings.catch_warnings(action="ignore"):
        tracks = jl.read_agents(table.reset_index().rename(columns={"agent": "id"}), OWN)
    np.testing.assert_allclose(tracks["active"], run["active"], atol=2e-3)


def test_the_round_solvers_view_of_a_disc():
    shells = Shells(np.linspace(0, 100, 51), 200)
    seen = round_perception(1.0 * (shells.r < 60), shells, OWN)
    rays, steps = shells.psi[70] + 1.3 * np.linspace(-1, 1, 801)[1::2], np.arange(0.05, 200, 0.1)
    inside = np.abs(shells.r[20] + np.outer(np.exp(1j * rays), steps)) < 60
    wanted = (inside * steps * np.exp(-steps / 60)).mean() * 200 * 2.6
    assert seen[20, 70] == pytest.approx(wanted, rel=3e-3)


def test_the_papers_rule_as_functions_gives_the_papers_results():
    for solve in (
        lambda m: jl.solve_pde(m, 32, 12, 3000, "disc"),
        lambda m: jl.solve_pde(m, 32, 12, 3000, "disc", scheme="muscl"),
        lambda m: jl.solve_radial(m, 60, 12),
    ):
        assert jl.l1_distance(solve(PAPERS), solve(jl.Model())) < 0.01
    own, usual = (jl.stability(m, [2, 3], 60, 12)["growth_rate"] for m in (PAPERS, jl.Model()))
    np.testing.assert_allclose(own, usual, rtol=0.02)
    own, usual = (jl.simulate_agents(m, 100, 20)["active"] for m in (PAPERS, jl.Model()))
    assert (own != usual).mean() < 1e-3
    assert onset_ratio(PAPERS) == pytest.approx(onset_ratio(jl.Model()), rel=1e-5)


@pytest.mark.lengthy
def test_the_solvers_agree_on_another_rule_and_on_its_dent():
    model = OWN.replace(alpha=np.pi / 2, side=160)
    ring, dents = jl.solve_radial(model, 100, 16), jl.stability(model, [1, 2], 100, 16)
    one, other = (
        jl.solve_pde(model, 64, 24, 600, jl.dented(dents, 2, by, 64, 24), scheme="muscl", times=2)
        for by in (0.02, -0.02)
    )
    assert jl.annulus(one).radius == pytest.approx(jl.annulus(ring).radius, rel=0.03)
    size = ((one - other)["density"] * ((one["x"] - 80) ** 2 - (one["y"] - 80) ** 2)).sum(
        ["x", "y"]
    )
    np.testing.assert_allclose(
        dents["growth_rate"], [0, np.log(size[1] / size[0]) / 600], atol=6e-5
    )


def test_the_onset_follows_the_rule():
    assert onset_ratio(jl.Model(response="band=2..3")) == pytest.approx(onset_ratio(jl.Model()) / 2)
    assert onset_ratio(OWN) == np.inf
    # A flat weight sees the whole square from a wall, and so n against P_c's n/2.
    assert onset_ratio(jl.Model(weight="flat")) == pytest.approx(2, rel=0.01)
    with pytest.raises(ValueError, match="paper's weight and response"):
        estimated_radius(OWN)


def test_a_rule_is_data(tmp_path):
    assert pickle.loads(pickle.dumps(OWN)) == OWN != OWN.replace(response="hill=7")
    assert jl.Model(weight="paper") == jl.Model() and len(repr(OWN)) < 400
    for model, version in ((OWN, 2), (BAND, 2), (jl.Model(), 1)):
        run = jl.simulate_agents(model, 5, 1)
        jl.save(run, tmp_path / "run.nc", overwrite=True)
        xr.testing.assert_identical(jl.load(tmp_path / "run.nc"), run)
        assert jl.model_of(jl.load(tmp_path / "run.nc")) == model
        with h5netcdf.File(tmp_path / "run.nc") as file:
            assert file.attrs["janus_format_version"] == version
            assert ("response" in file.attrs) == (version == 2)


def test_rules_are_an_axis_and_key_a_store(tmp_path):
    def share(response):
        run = jl.simulate_agents(jl.Model(response=response), 5, 1)
        return xr.Dataset({"share": run["active"].mean()}, attrs=run.attrs)

    rules = {"a third": lambda p: 1 / 3, "half": lambda p: 0.5}
    both = jl.ensemble(lambda rule: share(rule), {"rule": rules}, workers=1)
    np.testing.assert_allclose(both["share"], [1 / 3, 0.5])
    jl.save(both, tmp_path / "both.nc")
    with h5netcdf.File(tmp_path / "both.nc") as file:
        assert file.attrs["janus_format_version"] == 2
    case = {"t_end": 1, "store": tmp_path / "cells", "workers": 1}
    for rule in (*rules.values(), rules["half"]):
        swept = jl.sweep("agents", {"n": [5]}, response=rule, **case)
        assert swept["active_fraction"] == pytest.approx(rule(1))
    assert len(list((tmp_path / "cells").iterdir())) == 2


def test_a_lost_rule_is_never_silent(tmp_path):
    run = jl.simulate_agents(jl.Model(response="hill=8"), 5, 1)
    with pytest.warns(UserWarning, match="response goes from 'hill=8' to the paper's"):
        assert jl.simulate_agents(initial=run, t_end=1).attrs["previous_response"] == "hill=8"
    with pytest.warns(UserWarning, match="omits the rule.*half speed"):
        jl.export_agents(run, tmp_path / "run.csv")
    np.testing.assert_array_equal(
        jl.read_agents(tmp_path / "run.csv", jl.model_of(run))["active"], run["active"] > 0.5
    )


def test_the_command_line_reaches_the_named_rules(tmp_path, capsys):
    flags = ["--weight", "exp=60", "--response", "paper,hill=1", "--nr", "60", "--npsi", "12"]
    assert main(["sweep", "radial", *flags, "--workers", "1", "-o", str(tmp_path / "s.nc")]) == 0
    swept = jl.load(tmp_path / "s.nc")
    assert (swept["regime"] == "annulus").data.tolist() == [True, False]
    assert swept["radius"][0] < 45 and swept.attrs["weight"] == "exp=60"
    assert main(["run", "radial", "--weight", "cubic"]) == 1
    assert "exp=LENGTH" in capsys.readouterr().err


@pytest.mark.parametrize(
    "steep", [lambda p: 1 / (1 + math.exp(-800 * (p - 1))), lambda p: 1 / (1 + math.pow(p, -80))]
)
def test_a_steep_response_may_overflow_before_it_rises(steep):
    found = jl.Model(response=steep).response([0, 0.5, 1, 2])
    assert found == pytest.approx([0, 0, 0.5, 1], abs=1e-3)
