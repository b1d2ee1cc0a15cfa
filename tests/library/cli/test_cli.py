import json
import shlex

import numpy as np
import pytest
from PIL import Image

import janus_lib as jl
from janus_lib.cli import main
from janus_lib.running import simulate


@pytest.fixture
def janus(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def janus(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
        return (status, *capsys.readouterr())

    return janus


def test_run_then_analyze(janus):
    status, out, _ = janus(
        "run pde --alpha 90deg --nx 32 --ntheta 12 --times 4 -o a.nc --plot a.png --movie a.gif"
    )
    run = jl.load("a.nc")
    assert (status, out.strip()) == (0, str(jl.annulus(run)))
    assert run.attrs["alpha"] == np.pi / 2
    with Image.open("a.gif") as movie, Image.open("a.png") as picture:
        assert movie.n_frames == 4 and picture.width > 500
    assert json.loads(janus("analyze a.nc --json")[1])["radius"] == jl.annulus(run).radius
    assert janus("analyze a.nc")[1].startswith(out)


def test_particles_go_out_come_back_and_start_a_run(janus):
    for line in (
        "run agents --n 25 --t-end 10 -o a.nc",
        "export a.nc -o a.csv",
        "analyze a.csv --plot a.pdf",
        "run agents --initial a.csv --t-end 5 -o b.nc",
    ):
        assert janus(line)[0] == 0
    np.testing.assert_array_equal(jl.load("b.nc")["position"][0], jl.load("a.nc")["position"][-1])


def test_a_sweep_takes_lists_and_ranges(janus):
    assert janus("sweep pde --alpha pi/4:pi:4 --nx 8,12 --t-end 50 --workers 1 -o s.nc")[0] == 0
    np.testing.assert_allclose(jl.load("s.nc")["alpha"], np.arange(1, 5) * np.pi / 4)
    assert len(json.loads(janus("analyze s.nc --json")[1])) == 8


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("run pde --alpha 90", "radians"),
        ("run pde --alpha 'print(1)'", "not an angle"),
        ("run pde --nx many", "--nx: 'many' is not a number"),
        ("run pde --nx 100000", "GB"),
        ("run agents --nx 64", "unrecognized"),
        ("run pde -o taken", "pass --overwrite"),
        ("run pde -o taken/run.nc", "cannot write"),
        ("run pde -o .", "is a folder"),
        ("run pde --movie a.avi", "must end in .gif"),
        ("run pde --initial nowhere.nc", "nowhere.nc: No such file"),
        ("analyze taken", "no header row"),
        ("sweep pde -o s.nc", "nothing varies"),
        ("sweep pde --alpha 1:2 -o s.nc", "first:last:count"),
        ("sweep pde --t-end 10,000 -o s.nc", "one number or a list"),
        ("figure 8 -o out", "invalid choice"),
        ("figure 1 -o taken", "cannot write"),
        ("reproduce nonsense -o out", "no result 'nonsense'"),
        ("reproduce --part all -o out", "part must be paper, verdicts or ours"),
    ],
)
def test_a_mistake_gets_one_line_before_any_work(janus, tmp_path, monkeypatch, line, cause):
    monkeypatch.setattr(simulate, "Driver", lambda *_: pytest.fail("the run started"))
    (tmp_path / "taken").write_text("precious")
    status, _, error = janus(line)
    assert status in (1, 2)
    assert cause in error and error.count("\n") == 1
    assert (tmp_path / "taken").read_text() == "precious"


def test_help_and_version(janus):
    assert janus("--version")[1].strip() == f"janus_lib {jl.__version__}"
    for verb in ("", "run pde", "run agents", "sweep radial", "figure", "analyze", "export"):
        status, out, _ = janus(f"{verb} --help")
        assert status == 0 and out.startswith(f"usage: janus {verb}")


def test_a_range_of_angles_can_be_selected_as_typed(janus):
    assert janus("sweep radial --alpha pi/4:3pi/4:3 --nr 30 --npsi 8 --workers 1 -o s.nc")[0] == 0
    assert jl.load("s.nc")["alpha"].data.tolist() == [np.pi / 4, np.pi / 2, 3 * np.pi / 4]


def test_a_flag_is_used_or_refused(janus):
    assert janus("run agents --n 25 --side 120 --t-end 10 -o a.nc")[0] == 0
    for line, flag in (
        ("analyze a.nc --alpha pi", "--alpha"),
        ("analyze a.nc --scale 2 --flip-y", "--scale and --flip-y"),
        ("export a.nc --side 99 -o b.csv", "--side"),
        ("run pde --scale 2", "--scale"),
    ):
        status, _, error = janus(line)
        assert status == 1 and f"{flag} cannot be used" in error
    assert janus("export a.nc -o a.gsd")[0] == 0
    assert janus("analyze a.gsd")[1].splitlines()[0] == janus("analyze a.nc")[1].splitlines()[0]
    assert (
        "read as two values"
        in janus("sweep pde --speed 0,2 --nx 8 --t-end 1 --workers 1 -o s.nc")[2]
    )


def test_analyze_leaves_out_a_turning_rate_that_a_file_cannot_show(tmp_path, capsys, swarm):
    for name, run, is_shown in (("tracks", swarm, True), ("frame", swarm.isel(time=[-1]), False)):
        jl.export_agents(run, tmp_path / f"{name}.csv")
        assert main(["analyze", str(tmp_path / f"{name}.csv")]) == 0
        said = capsys.readouterr()
        assert ("angular_velocity" in said.out) == is_shown and "speed" not in said.err
