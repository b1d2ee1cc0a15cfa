"""`fit` against videos whose truth is known. benchmarks/fitting.py measures it over many."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal

import janus_lib as jl
from benchmarks.videos import impostor, swarm
from janus_book.keep import filmed
from janus_lib.cli import main
from janus_lib.tracks._likelihood import ANGLES, _Filter, log_likelihood
from janus_lib.tracks._video import video_of

TRUE = jl.Model(1.2, 1.1, r0=106, diameter=4.28)
MOTION = {"speed": 0.2, "diffusion": 0.02, "rotational_diffusion": 1 / 110, "noise": 0.15}
NOMINAL = jl.Model()


def trial(model, **changes):
    values = {
        name: getattr(model, name) for name in ("alpha", "threshold_ratio", *list(MOTION)[:3])
    }
    values |= {"noise": 0.15**2, "heading_noise": 0, "softness": 1e-4, "blur": 0} | changes
    return {name: np.array([value], float) for name, value in values.items()}


def holds(found, model, names):
    return all(
        found.interval[k][0] <= getattr(model, k, 0.15) <= found.interval[k][1] for k in names
    )


@pytest.fixture(scope="module")
def beads():
    return swarm(TRUE, 0, minutes=6)


@pytest.fixture(scope="module")
def snapshot():
    return jl.simulate_agents(jl.Model(1.0), 200, 2000, initial="disc", times=1).isel(time=[-1])


def read(table, **options):
    with warnings.catch_warnings(action="ignore"):
        return jl.read_agents(table, TRUE, **options)


def as_table(run):
    rows = run["position"].to_dataset("axis").assign(heading=run["heading"]).to_dataframe()
    return rows.reset_index().rename(columns={"agent": "id"}).dropna(subset="x")


def test_without_swimming_the_likelihood_is_that_of_a_noisy_random_walk():
    run = filmed(impostor("Brownian", 0, minutes=1), 0, lost=0)
    video, model = video_of(run, NOMINAL), jl.Model(speed=0)
    ours = log_likelihood(video, model, trial(model), range(len(video.rows)))[0]
    steps = video.step.reshape(-1, 75)[:-1].T
    whole = np.isfinite(steps).all(axis=1)
    apart = abs(np.subtract.outer(*[np.arange(30)] * 2))
    walk = multivariate_normal(cov=(0.08 + 2 * 0.15**2) * (apart == 0) - 0.15**2 * (apart == 1))
    exact = walk.logpdf(steps[whole].real) + walk.logpdf(steps[whole].imag)
    assert whole.sum() > 30
    np.testing.assert_allclose(ours[whole], exact, atol=0.02)


@pytest.mark.parametrize("changes", [{}, {"misalignment": 0.5, "weight": "exp=40"}])
def test_its_perception_is_the_engines(snapshot, changes):
    model = jl.Model(2.0, 1.2, vision_range=70, **changes)
    forward = _Filter(video := video_of(snapshot, model), model, trial(model), blind=False)
    forward.take_up(video.rows[0])
    exact = jl.perception(*snapshot["position"].data[0].T, np.full(200, ANGLES[5]), model)
    assert np.median(abs(forward.look()[0][0, :, 10] - exact / model.threshold(200))) < 0.02


def test_a_lost_particle_is_still_seen_even_if_its_track_breaks(beads):
    whole, gappy = (filmed(beads, 0, noise=0, lost=lost) for lost in (0, 0.1))
    is_lost = gappy["position"].isnull().any("axis")
    broken = gappy.assign(id=1000 * is_lost.cumsum("time") + gappy["agent"])
    for run in (gappy, broken):
        ours, exact = (video_of(each, TRUE) for each in (run, whole))
        for rows, true_rows in list(zip(ours.rows, exact.rows, strict=True))[5:-5]:
            assert ours.views[rows].sum() == pytest.approx(exact.views[true_rows].sum(), rel=0.01)
        assert np.isfinite(ours.step).sum() < 0.9 * np.isfinite(exact.step).sum()


def test_a_track_that_jumps_to_another_particle_is_put_right(beads):
    run = filmed(beads, 0, lost=0)
    place, order = run["position"].data.copy(), np.r_[3, 0, 1, 2, 4:75]
    place[90:] = place[90:, order]
    ours, exact = (
        video_of(each, TRUE) for each in (run.assign(position=(run["position"].dims, place)), run)
    )
    assert np.nanmax(abs(ours.step)) <= np.nanmax(abs(exact.step)) < 2
    assert (ours.before[ours.rows[90]] == exact.before[exact.rows[90]][order]).all()


def test_beads_that_are_stuck_give_no_steps(beads):
    stuck = beads.assign(position=beads["position"].where(beads["agent"] > 3, beads["position"][0]))
    video = video_of(filmed(stuck, 0, lost=0), TRUE)
    assert list(video.left_out.values()) == ["4 never move"]
    assert np.isnan(video.step.reshape(-1, 75)[:, :4]).all()


def test_headings_that_are_not_the_way_they_swim_are_left_out(beads):
    run, true = filmed(beads, 0), beads["heading"]
    for wrong in (true + np.pi, true % np.pi, -true):
        video = video_of(run.assign(heading=wrong), TRUE)
        assert np.isnan(video.heading).all() and "swim along" in video.left_out["headings"]
    rough = true + np.random.default_rng(0).normal(0, 0.5, true.shape)
    assert not video_of(run.assign(heading=rough), TRUE).left_out


@pytest.mark.lengthy
def test_a_wrong_held_value_is_named_and_the_map_stays_whole(snapshot):
    found = jl.fit(snapshot, fixed={"alpha": 0.5, "speed": 7})
    assert not found and len(found.problems) == 1 and "alpha held at 0.5" in found.problems[0]
    assert min(found.plot().axes[1].collections[0].get_array().shape) > 10


@pytest.mark.lengthy
def test_a_trackers_table_of_beads_gives_the_rule_in_one_command(beads, tmp_path, capsys):
    rng = np.random.default_rng(0)
    table = as_table(filmed(beads, 0).isel(time=rng.random(beads.sizes["time"]) < 0.9))
    table["id"] += 100 * (table["time"] // 100)
    table.drop(columns="heading").to_csv(tmp_path / "tracks.csv", index=False)
    flags = ["--r0", "106", "--json", "--plot", str(tmp_path / "fit.png")]
    assert main(["fit", str(tmp_path / "tracks.csv"), *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    for name, true in (MOTION | {"alpha": TRUE.alpha, "threshold_ratio": 1.1}).items():
        width = found[name]["high"] - found[name]["low"]
        assert abs(found[name]["value"] - true) < 0.75 * width < 0.4 * true
    assert found["fits"] and (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_a_lower_summit_on_the_ridge_of_cones_is_not_taken():
    model = jl.Model(r0=106, diameter=4.28, side=500)
    found = jl.fit(filmed(swarm(model, 5, minutes=20), 5))
    assert found and holds(found, model, ["alpha", "threshold_ratio"])


@pytest.mark.lengthy
def test_headings_and_activity_sharpen_it_and_what_is_held_stays(beads):
    short, held = beads.isel(time=slice(50)), MOTION | {"speed": 0.201, "noise": 0}
    bare, full = jl.fit(filmed(short, 0, 0, 0)), jl.fit(short, fixed=held)
    assert "Film for longer" in str(bare) and not bare
    assert full and holds(full, TRUE, ["alpha", "threshold_ratio"])
    assert np.ptp(full.interval["alpha"]) < 0.7 * np.ptp(bare.interval["alpha"])
    assert full.model.speed == 0.201 and full.interval["speed"] == (0.201, 0.201)
    assert "µm/s (held)" in str(full) and full.model.r0 == 106
    assert jl.annulus(jl.ring_theory(full.model.replace(diameter=0)))
    (measured,) = full.plot().axes[0].containers
    p, speed = measured.lines[0].get_data()
    assert abs(speed[p < 0.7]).max() < 0.06 and abs(speed[-1] - 0.2) < 0.03


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("Brownian", "None is seen to swim"),
        ("always swimming", "ignore one another"),
        pytest.param("rule and steering", "they steer", marks=pytest.mark.slow),
    ],
)
def test_other_particles_are_refused_with_the_reason(kind, words):
    found = jl.fit(filmed(impostor(kind, 0, minutes=10 if "steer" in kind else 1.7), 0))
    assert not found and words in str(found)


def test_a_snapshot_gives_the_cone_and_says_what_it_cannot(snapshot):
    found = jl.fit(snapshot, jl.Model(speed=0.3))
    assert found and holds(found, jl.Model(1.0), ["alpha", "threshold_ratio"])
    assert found.interval["speed"] == (0, np.inf) and found.model.speed == 0.3
    assert np.isnan(found.noise) and str(found).count("unknown") == 4


@pytest.mark.lengthy
def test_shuffled_activity_or_a_turned_cone_is_refused(snapshot):
    flags = np.random.default_rng(0).permuted(snapshot["active"], axis=1)
    assert not jl.fit(snapshot.assign(active=(("time", "agent"), flags)))
    turned = jl.simulate_agents(jl.Model(misalignment=0.6), 200, 1500, initial="disc", times=4)
    assert "turned" in str(jl.fit(turned, NOMINAL)) and jl.fit(turned)


@pytest.mark.lengthy
def test_a_weight_of_ones_own_is_used():
    model = jl.Model(1.0, weight=lambda d: 1 / (1 + d**2 / 900))
    run = jl.simulate_agents(model, 150, 1500, initial="disc", times=3)
    own, papers = jl.fit(run), jl.fit(run, NOMINAL)
    assert (
        own and holds(own, model, ["alpha", "threshold_ratio"]) and own.model.weight == model.weight
    )
    assert own.log_likelihood > papers.log_likelihood + 20


@pytest.mark.lengthy
@pytest.mark.parametrize("name", ["nominal", "narrow-cone"])
def test_the_authors_snapshots_hold_their_settings(authors_runs, name):
    tracks = jl.read_agents(authors_runs / name)
    found = jl.fit(tracks, NOMINAL)
    assert found and holds(found, jl.model_of(tracks), ["alpha", "threshold_ratio"])


def test_frames_too_far_apart_are_named(tmp_path, capsys):
    found = jl.fit(run := filmed(swarm(NOMINAL, 0, minutes=10, every=60), 0))
    assert not found and "too far apart" in found.problems[0] and "Film faster" in str(found)
    jl.save(run, tmp_path / "run.nc")
    assert main(["fit", str(tmp_path / "run.nc"), "--speed", "0.3"]) == 3
    assert "0.3  µm/s (held)" in capsys.readouterr().out


@pytest.mark.parametrize("how", ["motion", "velocity", "axis", "a column of step directions"])
def test_nothing_that_was_inferred_is_used_even_after_an_export(beads, tmp_path, how):
    table = as_table(beads)
    ahead = -table.groupby("id")[["x", "y"]].diff(-1)
    direction, options = np.arctan2(ahead["y"], ahead["x"]), {"heading": how}
    if how == "velocity":
        table = table.assign(vx=ahead["x"] + 0.1, vy=ahead["y"])
    elif how != "motion":
        table, options = table.assign(heading=direction % np.pi if how == "axis" else direction), {}
    tracks = read(table, **options)
    jl.export_agents(tracks, tmp_path / "out.csv")
    for each in (tracks, read(tmp_path / "out.csv")):
        video = video_of(each, TRUE)
        assert np.isnan([video.heading, video.active]).all() and np.isfinite(video.step).any()
        assert video.left_out.keys() == {"headings", "activities"}
    measured = video_of(read(as_table(beads)), TRUE)
    assert np.isfinite(measured.heading).all() and measured.left_out.keys() == {"activities"}


def test_rows_with_no_ids_are_not_taken_for_tracks(beads):
    found = jl.fit(read(as_table(beads)[["time", "x", "y"]]), TRUE)
    assert not found and "no ids" in found.problems[0]


@pytest.mark.parametrize(
    ("settings", "error", "words"),
    [
        ({"fixed": ["cone"]}, ValueError, "not 'cone'"),
        ({"fixed": "noise"}, ValueError, "give its value"),
        ({"fixed": {"speed": -1}}, ValueError, "speed must be"),
        ({"fixed": {"alpha": 90}}, ValueError, "radians"),
        ({"model": {"alpha": 1}}, TypeError, "Model"),
    ],
)
def test_bad_settings_are_named(snapshot, settings, error, words):
    with pytest.raises(error, match=words):
        jl.fit(snapshot, **settings)


def test_what_is_not_tracks_is_refused(snapshot):
    with pytest.raises(TypeError, match="agents"):
        jl.fit(pd.DataFrame({"x": [1.0]}))
    with pytest.raises(ValueError, match="three particles"):
        jl.fit(snapshot.isel(agent=[0, 1]))
