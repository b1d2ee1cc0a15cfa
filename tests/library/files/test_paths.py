"""Paths as people write them, and what a killed writer leaves behind."""

import os

import pytest
import xarray as xr

import janus_lib as jl
from janus_lib import plots
from janus_lib.cli import main
from janus_lib.files import atomic


def test_a_tilde_is_the_home_folder_everywhere(tmp_path, monkeypatch, swarm):
    (here := tmp_path / "here").mkdir()
    monkeypatch.chdir(here)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    jl.save(swarm, "~/a.nc")
    jl.export_agents(jl.load("~/a.nc"), "~/a.csv")
    assert jl.read_agents("~/a.csv").sizes["agent"] == 30
    plots.save_figure(plots.new_figure(1, 1), "~/a.png")
    jl.ensemble(lambda k: xr.Dataset({"v": k}), {"k": [1]}, "~/cases", workers=1)
    jl.simulate_agents(n=5, t_end=1, checkpoint="~/a.checkpoint")
    assert main(["run", "agents", "--initial=~/a.nc", "--t-end=1", "--output=~/b.nc"]) == 0
    made = {path.name for path in (tmp_path / "home").iterdir()}
    assert made == {"a.nc", "a.csv", "a.png", "cases", "b.nc"} and not list(here.iterdir())
    jl.save(swarm, "~no such user.nc")
    assert (here / "~no such user.nc").exists()


@pytest.mark.parametrize(
    ("machine", "process", "stays"),
    [
        (atomic._MACHINE, 2**22 + 1, False),
        (atomic._MACHINE, os.getppid(), True),
        ("far", 2**22 + 1, True),
    ],
    ids=["killed", "still writing", "on another machine"],
)
def test_only_a_dead_writers_draft_is_removed(tmp_path, machine, process, stays):
    (draft := tmp_path / f".{machine}-{process}-0a.draft.nc").write_text("half")
    jl.save(xr.Dataset(), tmp_path / "a.nc")
    assert draft.exists() == stays
