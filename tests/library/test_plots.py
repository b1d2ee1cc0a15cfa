"""Pictures of ensembles, runs on one's own axes, and movies."""

import json
import shutil
import subprocess

import numpy as np
import PIL.Image
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib import plots
from janus_lib.cli import main


def made_up(axes):
    return jl.ensemble(lambda a, seed, b=0, c=0: 10 * a + b + seed, axes, workers=1)


def test_a_line_is_the_mean_over_seeds_in_order_with_their_range():
    (axes,) = plots.plot(made_up({"a": [2, 1], "seed": [0, 1, 5]})).axes
    assert axes.lines[0].get_xydata().tolist() == [[1, 12], [2, 22]]
    assert np.array(axes.collections[0].get_segments())[..., 1].tolist() == [[10, 15], [20, 25]]


def test_a_map_has_its_first_axis_across():
    axes = plots.plot(made_up({"a": {"low": 1, "high": 2}, "b": [0, 1, 2], "seed": [0, 2]})).axes[0]
    assert axes.images[0].get_array().tolist() == [[11, 21], [12, 22], [13, 23]]
    assert [text.get_text() for text in axes.get_xticklabels()] == ["low", "high"]


def test_cases_with_no_ring_are_left_out_of_a_rings_measures_alone():
    swept = jl.sweep("radial", {"threshold_ratio": [0.1, 1]}, nr=30, npsi=8, workers=1)
    (axes,), (others,) = (plots.plot(swept, measure=m).axes for m in (None, "active_fraction"))
    assert swept["radius"].notnull().all() and np.isfinite(others.lines[0].get_ydata()).all()
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), [np.nan, swept["radius"][1]])
    assert "1 of 2 cases have no ring" in axes.get_title("left") and axes.get_xlim()[0] < 0.1


def test_runs_are_overlaid_and_all_fit(nominal, swarm):
    figure, axes = plots.panels(1, 1, 5, 4)
    for name, run in {"agents": swarm, "PDE": nominal}.items():
        assert plots.plot(run, ax=axes, label=name) is figure
    section = jl.mean_cross_section(nominal)["mean"] / plots.PER_AREA
    np.testing.assert_array_equal(axes.lines[1].get_ydata(), section)
    assert axes.get_ylim()[1] > section.max() and len(axes.get_legend().get_texts()) == 2


def test_what_cannot_be_drawn_is_refused(nominal):
    with pytest.raises(ValueError, match=r"this has \['a', 'b', 'c'\]"):
        plots.plot(made_up({"a": [1, 2], "b": [1, 2], "c": [1, 2], "seed": [0]}))
    with pytest.raises(ValueError, match="no measure 'width'; choose one of value"):
        plots.plot(made_up({"a": [1, 2], "seed": [0]}), measure="width")
    with pytest.raises(ValueError, match="this is not one"):
        plots.plot(nominal, measure="radius")


def test_a_gif_has_its_size_and_its_rate(tmp_path, swarm):
    plots.save_movie(swarm, tmp_path / "a.gif", size=(301, 200), fps=4)
    with PIL.Image.open(tmp_path / "a.gif") as movie:
        assert (movie.size, movie.n_frames, movie.info["duration"]) == ((301, 200), 3, 250)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
def test_an_mp4_has_its_size_and_its_rate(tmp_path):
    path, flags = tmp_path / "a.mp4", "--n 5 --t-end 2 --times 3 --size 320x240 --fps 5"
    assert main(["run", "agents", *flags.split(), "--movie", str(path)]) == 0
    probe = ["ffprobe", "-v", "error", "-show_streams", "-of", "json", path]
    (video,) = json.loads(subprocess.check_output(probe))["streams"]
    found = [video[name] for name in ("width", "height", "r_frame_rate", "nb_frames")]
    assert found == [320, 240, "5/1", "3"]


def test_a_movie_that_cannot_be_made_is_refused_before_the_run(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(plots.FFMpegWriter, "isAvailable", lambda: False)
    monkeypatch.setattr("janus_lib.running.simulate.Driver", None)
    for flags, cause in [
        ("--movie a.mp4", "needs the program"),
        ("--fps 5", "there is no --movie"),
    ]:
        monkeypatch.chdir(tmp_path)
        assert main(["run", "agents", *flags.split()]) == 1 and cause in capsys.readouterr().err


def test_the_command_line_draws_a_sweep(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = "sweep radial --threshold-ratio 0.8,1 --nr 24 --npsi 8 --workers 1 -o a.nc --plot a.png"
    assert (
        main(line.split()) == main(["analyze", "a.nc", "--plot=b.png", "--measure=contrast"]) == 0
    )
    assert (tmp_path / "a.png").read_bytes() != (tmp_path / "b.png").read_bytes()


def test_no_case_is_dropped_or_passed_off_as_a_ring_in_silence():
    rings = xr.Dataset(
        {"radius": ("k", [40.0, 140, 50]), "regime": ("k", ["annulus", "no group", "annulus"])},
        {"k": [1, 2, np.inf]},
        {"kind": "sweep"},
    )
    (line,) = plots.plot(rings).axes[0].lines
    np.testing.assert_array_equal(line.get_xydata(), [[0, 40], [1, np.nan], [2, 50]])
    with pytest.warns(UserWarning, match="even where there is no ring"):
        plots.plot(rings[["radius"]])
