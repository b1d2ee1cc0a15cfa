import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib import pde
from janus_lib.cli import main
from janus_lib.running import driver, progress
from tests import DATA

SMALL = {"nx": 16, "ntheta": 8, "t_end": 3000}
OWN_RULE = jl.Model(weight="exp=90", response="hill=8")


def interrupt_at(moment):
    def on_frame(now, _frame):
        if now >= moment:
            raise KeyboardInterrupt

    return on_frame


@pytest.fixture(autouse=True)
def checkpoint_at_every_chance(monkeypatch):
    monkeypatch.setattr(driver, "CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr(driver, "CHECKPOINT_SHARE", np.inf)


@pytest.mark.parametrize(
    ("solve", "settings"),
    [
        (jl.solve_pde, SMALL | {"t_end": 200}),
        (jl.solve_pde, SMALL | {"method": "RK45", "times": 6}),
        (jl.solve_pde, SMALL | {"t_end": 200, "scheme": "muscl"}),
        (jl.simulate_agents, {"n": 80, "t_end": 100, "times": 6}),
        (jl.simulate_agents, {"n": 80, "t_end": 100, "times": 6, "method": "numpy"}),
        (jl.simulate_agents, {"n": 300, "t_end": 100, "times": 6, "model": jl.Model(diameter=8)}),
        (jl.simulate_agents, {"n": 80, "t_end": 100, "times": 6, "model": OWN_RULE}),
        (jl.solve_pde, SMALL | {"t_end": 200, "model": OWN_RULE}),
    ],
)
@pytest.mark.lengthy
def test_a_resumed_run_equals_an_unbroken_one(tmp_path, solve, settings):
    saved, times = tmp_path / "checkpoint", []
    with pytest.raises(KeyboardInterrupt):
        solve(**settings, checkpoint=saved, on_frame=interrupt_at(0.7 * settings["t_end"]))
    resumed = solve(**settings, checkpoint=saved, on_frame=lambda now, _: times.append(now))
    xr.testing.assert_identical(resumed, solve(**settings))
    assert times[0] >= 0.6 * settings["t_end"]
    assert not saved.exists()


def test_another_runs_checkpoint_is_neither_used_nor_lost(tmp_path):
    saved = tmp_path / "checkpoint"
    with pytest.raises(KeyboardInterrupt):
        jl.solve_pde(**SMALL, times=101, checkpoint=saved, on_frame=interrupt_at(1))
    before = saved.read_bytes()
    with pytest.raises(ValueError, match="not a checkpoint of this run"):
        jl.solve_pde(**SMALL, times=101, seed=1, checkpoint=saved)
    assert saved.read_bytes() == before


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.lengthy
def test_the_same_command_resumes_after_a_signal(tmp_path, stop):
    output = tmp_path / "run.nc"
    launch = (
        "import signal, sys; from janus_lib import cli, driver; driver.CHECKPOINT_SECONDS = 0.2;"
        "signal.signal(signal.SIGINT, signal.default_int_handler); sys.exit(cli.main())"
    )
    command = [sys.executable, "-c", launch, "run", "agents", "--n", "400", "-o", output]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while not list(tmp_path.glob("*.checkpoint")) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(stop)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode in (130, -signal.SIGKILL) and not output.exists()
    subprocess.run(command, check=True)
    xr.testing.assert_identical(jl.load(output), jl.simulate_agents(n=400))


def test_a_failure_keeps_the_last_good_state(tmp_path, monkeypatch, capsys):
    honest = pde.ReferencePde.right_hand_side
    monkeypatch.setattr(
        pde.ReferencePde,
        "right_hand_side",
        lambda self, now, flat: honest(self, now, flat) * (np.nan if now > 1000 else 1),
    )
    output = tmp_path / "run.nc"
    arguments = ["run", "pde", "--nx", "16", "--ntheta", "8", "--t-end", "3000", "--method", "RK45"]
    assert main([*arguments, "-o", str(output)]) == 1
    assert "RK45 failed" in capsys.readouterr().err
    kept = jl.load(tmp_path / "run.last-good.nc")
    assert kept["time"][-1] == kept.attrs["t_end"] == 900
    assert float(kept["state"].mean()) * 2 * np.pi * 250**2 == pytest.approx(1)
    assert not output.exists()


def test_hours_of_work_are_announced_before_they_start(monkeypatch, capsys):
    assert (
        jl.solve_pde(nx=128, method="RK45", t_end=1e6, on_frame=lambda *_: True).attrs["t_end"] == 0
    )
    assert "hours" in capsys.readouterr().err
    jl.solve_pde(**SMALL)
    assert not capsys.readouterr().err
    monkeypatch.delenv("JANUS_PROGRESS")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    jl.solve_pde(**SMALL)
    assert "Simulating" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("kind", "solve", "settings"),
    [
        ("pde", jl.solve_pde, {"nx": 8, "ntheta": 4, "t_end": 1000}),
        ("agents", jl.simulate_agents, {"n": 20, "t_end": 1000, "times": 11, "bins": 4}),
    ],
)
def test_a_checkpoint_of_the_first_release_resumes(tmp_path, monkeypatch, kind, solve, settings):
    monkeypatch.setattr(driver, "CHECKPOINT_SECONDS", np.inf)
    saved = shutil.copy(DATA / f"format-1-{kind}.checkpoint", tmp_path)
    times = []
    resumed = solve(**settings, checkpoint=saved, on_frame=lambda now, _: times.append(now))
    assert times[0] == 500
    assert jl.l1_distance(resumed, solve(**settings)) < 0.01


@pytest.mark.parametrize(
    ("kind", "engine"), [("agents", "agents.ReferenceAgents"), ("pde", "pde.ReferencePde")]
)
def test_a_run_whose_save_fails_is_kept_whole(tmp_path, monkeypatch, capsys, kind, engine):
    output, save = tmp_path / "late.nc", jl.save
    size = ["--n", "9", "--method", "numpy"] if kind == "agents" else ["--method", "RK45"]
    command = ["run", kind, *size, "--t-end", "20", "-o"]
    monkeypatch.setattr(driver, "CHECKPOINT_SECONDS", np.inf)
    assert main([*command, str(tmp_path / "sound.nc")]) == 0
    with monkeypatch.context() as patch:
        patch.setattr(jl, "save", lambda *given, **how: (output.touch(), save(*given, **how)))
        assert main([*command, str(output)]) == 1
    assert "The run is kept in" in capsys.readouterr().err
    monkeypatch.delattr(f"janus_lib.{engine}.advance")
    assert main([*command, str(output), "--overwrite"]) == 0
    xr.testing.assert_identical(jl.load(output), jl.load(tmp_path / "sound.nc"))
    assert not list(tmp_path.glob("*.checkpoint"))
