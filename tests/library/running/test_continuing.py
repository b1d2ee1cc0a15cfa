"""A run that continues another gets new noise, and says what changed under it."""

import functools
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib.cli import main
from janus_lib.running import continuing, driver
from janus_lib.widget.session import Request, Session

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
STILL = jl.Model(speed=0)
MIDDLE = np.full((300, 3), [125.0, 125.0, 1.0])


def rows(run):
    return np.column_stack([run["position"][-1], run["heading"][-1]])


def kicks(run):
    return (run["position"][-1] - run["position"][0]).data.ravel()


def correlation(one, other):
    return abs(np.corrcoef(kicks(one), kicks(other))[0, 1])


def through(ending, read=jl.read_agents):
    def carry(run, folder):
        write = jl.save if ending == "nc" else jl.export_agents
        write(run, folder / f"leg.{ending}", overwrite=True)
        return read(folder / f"leg.{ending}")

    return carry


CARRIERS = {
    "run": lambda run, _: run,
    "last frame": lambda run, _: run.isel(time=-1),
    "saved": through("nc", jl.load),
    "csv": through("csv"),
    "gsd": through("gsd"),
    "table": through("csv", pd.read_csv),
}


@pytest.mark.parametrize("method", ["fast", "numpy"])
@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.lengthy
def test_a_chain_of_legs_diffuses_as_one_run(tmp_path, carrier, method):
    start = MIDDLE
    for _ in range(6):
        run = jl.simulate_agents(STILL, t_end=10, dt=5, initial=start, times=2, method=method)
        start = CARRIERS[carrier](run, tmp_path)
    spread = ((rows(run)[:, :2] - 125) ** 2).sum(axis=1).mean()
    assert spread == pytest.approx(4 * STILL.diffusion * 60, rel=0.2)  # 3.5 standard errors


@pytest.mark.lengthy
def test_short_legs_form_the_ring():
    legs = [jl.simulate_agents(n=600, t_end=40, dt=2, times=1)]
    for _ in range(150):
        legs.append(jl.simulate_agents(t_end=40, dt=2, times=1, initial=legs[-1]))
    ends = [leg[["position", "heading", "active"]] for leg in legs]  # one frame is too few
    joined = xr.concat(ends, "time").assign_coords(time=40.0 * np.arange(1, 152))
    assert jl.annulus(joined).radius == pytest.approx(55, abs=4)


def test_the_same_call_or_the_recorded_start_repeats_a_continued_run(swarm):
    again = functools.partial(jl.simulate_agents, t_end=10, times=2)
    run = again(initial=swarm, seed=3)
    xr.testing.assert_identical(again(initial=swarm, seed=3), run)
    assert run.attrs["seed"] == 3 and not np.allclose(rows(again(initial=swarm)), rows(run))
    start = run["initial_swarm"]
    for initial, seed in ((start, 3), (start.data, run.attrs["noise_seed"])):
        np.testing.assert_array_equal(rows(again(initial=initial, seed=seed)), rows(run))


def test_arrays_and_plain_tables_keep_their_seeds_noise():
    noise = np.random.default_rng([4, 1]).standard_normal((3, 300))[:2].T.ravel()
    for start in (MIDDLE, MIDDLE + 1, pd.DataFrame(MIDDLE, columns=["x", "y", "heading"])):
        run = jl.simulate_agents(STILL, t_end=1, dt=1, seed=4, initial=start, method="numpy")
        np.testing.assert_allclose(kicks(run), np.sqrt(2 * STILL.diffusion) * noise)


def test_a_chain_of_arrays_is_told_that_it_replays():
    first = jl.simulate_agents(t_end=5, initial=MIDDLE)
    jl.simulate_agents(t_end=5, initial=rows(first), seed=1)
    with pytest.warns(UserWarning, match="would replay it; pass the run itself"):
        jl.simulate_agents(t_end=5, initial=rows(first))
    with pytest.warns(UserWarning, match="would replay it"):
        table = pd.DataFrame(rows(first).round(1), columns=["x", "y", "heading"])
        jl.simulate_agents(t_end=5, initial=table)
    for _ in range(2):
        jl.simulate_agents(t_end=1e-4, dt=1e-4, initial=MIDDLE)


def test_legs_with_the_pde_between_them_get_new_noise():
    legs = [jl.simulate_agents(STILL, t_end=5, initial=MIDDLE)]
    for _ in range(2):
        between = jl.solve_pde(STILL, 16, 4, t_end=5, initial=legs[-1])
        legs.append(jl.simulate_agents(STILL, 300, t_end=5, initial=between))
    assert correlation(*legs[1:]) < 0.15


def test_the_command_line_continues_with_new_noise(tmp_path):
    paths = [tmp_path / f"{leg}.nc" for leg in range(3)]
    for path, start in zip(paths, ["random", *paths], strict=False):
        flags = ["--speed", "0", "--t-end", "5", "--initial", str(start), "-o", str(path)]
        assert main(["run", "agents", *flags]) == 0
    assert correlation(*map(jl.load, paths[1:])) < 0.15


def test_the_explorer_carries_on_with_new_noise(monkeypatch):
    monkeypatch.setattr("janus_lib.widget.session.T_END", 100)
    session, legs = Session(lambda *_: None, pytest.fail), []
    for _ in range(3):
        session.submit(Request("agents", {"speed": 0}, {"n": 300}, carry_on=True)).result()
        legs.append(session.run)
    assert correlation(*legs[1:]) < 0.15


def test_a_checkpoint_with_the_replayed_noise_is_not_resumed(tmp_path, monkeypatch, swarm):
    def interrupt(now, _frame):
        if now > 5:
            raise KeyboardInterrupt

    call = functools.partial(jl.simulate_agents, t_end=10, times=5, initial=swarm)
    with monkeypatch.context() as as_released, pytest.raises(KeyboardInterrupt):
        as_released.setattr(continuing, "continues", lambda _: False)
        as_released.setattr(driver, "CHECKPOINT_SECONDS", 0)
        call(checkpoint=tmp_path / "saved", on_frame=interrupt)
    with pytest.warns(UserWarning, match="the run starts again"):
        xr.testing.assert_identical(call(checkpoint=tmp_path / "saved"), call())


@pytest.mark.parametrize("solve", [jl.simulate_agents, functools.partial(jl.solve_pde, nx=8)])
def test_a_continued_run_records_its_clock_and_the_model_before_it(solve):
    model = jl.Model(alpha=1, speed=0.5)
    first = jl.simulate_agents(model, n=5, t_end=30)
    second = solve(model.replace(alpha=2), t_end=10, times=2, initial=first)
    assert second["time"].data.tolist() == [0, 10] and second.attrs["continued_from"] == 30
    assert second.attrs["previous_alpha"] == 1 and "previous_speed" not in second.attrs
    with pytest.warns(UserWarning, match="alpha goes from 2 to 1.57.*speed goes from 0.5 to 0.2"):
        third = solve(t_end=10, initial=second)
    assert third.attrs["continued_from"] == 40 and jl.model_of(third) == jl.Model()
    assert "continued_from" not in first.attrs


def test_a_sweep_and_the_command_name_only_what_fell_back(tmp_path, capsys):
    first = jl.simulate_agents(jl.Model(alpha=1, speed=0.5), n=5, t_end=5)
    with pytest.warns(UserWarning, match="its state: speed goes from 0.5 to 0.2;"):
        swept = jl.sweep("agents", {"alpha": [1, 2]}, t_end=5, initial=first, workers=1)
    assert (swept.attrs["continued_from"], swept.attrs["previous_alpha"]) == (5, 1)
    jl.save(first, tmp_path / "first.nc")
    flags = ["--alpha", "2", "--t-end", "5", "--initial", str(tmp_path / "first.nc")]
    with warnings.catch_warnings(action="always"):
        assert main(["run", "agents", *flags]) == 0
    assert "its state: speed goes from 0.5 to 0.2;" in capsys.readouterr().err


@pytest.mark.parametrize("shape", [(16, 16, 8), (20, 12, 6), (10, 6, 10), (12, 12, 1)])
def test_a_state_whose_axes_seem_out_of_order_is_questioned(shape):
    with pytest.warns(UserWarning, match=r"in the order \(theta, y, x\)"):
        jl.solve_pde(nx=8, ntheta=4, t_end=0, initial=np.ones(shape))


def test_named_axes_and_sound_shapes_draw_no_warning():
    left = xr.DataArray(np.ones((16, 12, 8)), dims=("x", "y", "theta")).where(lambda a: a.x < 4, 0)
    for start in (left, (np.arange(16) < 4).reshape(1, 1, 16), np.tile(left[:, 0, 0], (5, 16, 1))):
        run = jl.solve_pde(nx=16, ntheta=8, t_end=0, initial=start)
        assert jl.centre_of_mass(run) == pytest.approx((31.25, 125))


@pytest.mark.parametrize("form", [np.array, list, pd.DataFrame])
def test_headings_that_may_be_degrees_are_questioned(form):
    with pytest.warns(UserWarning, match="reach 270, so may be in degrees"):
        jl.simulate_agents(t_end=0, initial=form([[40, 60, 90], [200, 180, -270]]))
    jl.simulate_agents(t_end=0, initial=form([[40, 60, -np.pi], [200, 180, 2 * np.pi]]))


@pytest.mark.parametrize(
    ("form", "end"),
    [(bool, 20), (np.bool_, 20), (np.atleast_1d, 20), (xr.DataArray, 20), (str, 50), (int, 50)],
)
def test_any_true_and_nothing_else_ends_a_run(form, end):
    run = jl.simulate_agents(n=5, t_end=50, times=6, on_frame=lambda now, _: form(now >= 20))
    assert run.attrs["t_end"] == end
