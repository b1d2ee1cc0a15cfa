"""Values that may not mean what they seem, beside sound files that look much like them."""

import warnings

import gsd.hoomd
import numpy as np
import pandas as pd
import pytest

import janus_lib as jl

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def tracks(heading, frames=5, speed=1.5, noise=0.05, seed=0):
    """Particles that swim along their headings."""
    rng, n = np.random.default_rng(seed), len(heading)
    steps = speed * np.exp(1j * heading) + rng.normal(0, noise, (frames, n, 2)) @ [1, 1j]
    place = (rng.uniform(60, 190, (n, 2)) @ [1, 1j] + steps.cumsum(axis=0)).ravel()
    frame, track = np.indices((frames, n)).reshape(2, -1)
    columns = {"time (s)": frame / 2, "id": track, "x (um)": place.real, "y (um)": place.imag}
    return pd.DataFrame(columns | {"angle": np.tile(heading, frames)})


def around(n):
    return (np.arange(n) + 0.5) * 2 * np.pi / n


def read(table, **options):
    return jl.read_agents(table, jl.Model(), **options)


def notes(table, **options):
    return read(table, **options).attrs.get("notes", "")


@pytest.mark.parametrize("least", [-np.pi / 2, 0, -np.pi])
def test_an_axis_is_pointed_the_way_that_its_particle_moves(least):
    rows = tracks(around(8))
    rows["angle"] = np.degrees((rows["angle"] - least) % np.pi + least)
    with pytest.warns(UserWarning, match="half a turn, so are an axis"):
        run = read(rows, angle_unit="deg")
    np.testing.assert_allclose(run["heading"], [around(8)] * 5)


def test_an_axis_with_no_motion_to_go_by_is_named():
    axes = np.random.default_rng(0).uniform(0, np.pi, 30)
    for rows in (tracks(axes, 1), tracks(axes).drop(columns="id"), tracks(axes, speed=0)):
        assert "half a turn, so may be an axis" in notes(rows)
        np.testing.assert_allclose(read(rows)["heading"][0], axes)


@pytest.mark.parametrize("seed", range(4))
def test_small_and_aligned_swarms_are_sound(seed):
    rng = np.random.default_rng(seed)
    few, aligned, fanned = rng.uniform(0, 3, 5), rng.normal(0, 0.35, 80), rng.uniform(0, 3, 40)
    for heading in (few, aligned):
        for options in ({"frames": 1}, {}, {"speed": 0}, {"speed": -1}):
            assert "half a turn" not in notes(tracks(heading, seed=seed, **options))
    assert not notes(tracks(fanned, seed=seed))


@pytest.mark.parametrize("mark", [0, -1])
def test_a_track_that_leaps_to_a_mark_was_lost(mark):
    rows = tracks(around(4))
    lost = rows.index.isin([1, 6, 10, 19])
    rows.loc[lost, ["x (um)", "y (um)"]] = mark
    with pytest.warns(UserWarning, match=rf"4 of 20 rows are at exactly \({mark}, {mark}\)"):
        run = read(rows)
    assert run["position"].equals(read(rows[~lost])["position"])
    assert "may be lost detections" in notes(rows.drop(columns="id").replace(-1, 0))


def test_a_particle_can_be_at_the_origin():
    rows = tracks(around(4), speed=0, noise=0)
    for path in ([2, 1, 0, 0, 0.5], [0, 0, 0, 0, 1], [0] * 5):
        rows.loc[rows["id"] == 2, ["x (um)", "y (um)"]] = np.transpose([path, path])
        assert not notes(rows) and not notes(rows.drop(columns="id"))


def test_an_export_is_sound_with_particles_in_a_corner_or_in_half_a_turn(tmp_path):
    run = jl.simulate_agents(n=12, t_end=2, times=3, method="numpy")
    run["position"][1, :2], run["heading"][:] = 0, around(12) / 2
    for name in ("a.csv", "a.gsd"):
        jl.export_agents(run, tmp_path / name)
        assert not notes(tmp_path / name)
        np.testing.assert_allclose(read(tmp_path / name)["position"], run["position"], atol=1e-4)


def test_a_point_just_outside_is_moved_to_the_wall():
    rows = pd.DataFrame({"x": [-0.2, 80, 30], "y": [9, 250.4, 250]})
    for table in (rows, rows - 125):
        with pytest.warns(UserWarning, match="2 of 3 rows are up to 0.4 µm outside"):
            np.testing.assert_allclose(read(table)["position"][0], [[0, 9], [80, 250], [30, 250]])
    with pytest.raises(jl.ParticleFileError, match="outside the arena"):
        read(rows.assign(x=-3))


def write_dump(path, names, frames, walls="pp pp pp"):
    head = f"ITEM: NUMBER OF ATOMS\n{len(frames[0])}\nITEM: BOX BOUNDS {walls}\n0 80\n0 80\n0 40\n"
    path.write_text(
        "".join(
            f"ITEM: TIMESTEP\n{step}\n{head}ITEM: ATOMS id {names}\n"
            + "".join(f"{i} {' '.join(map(str, row))}\n" for i, row in enumerate(frame))
            for step, frame in enumerate(frames)
        )
    )
    return path


def write_gsd(path, frames):
    with gsd.hoomd.open(path, "w") as file:
        for step, places in enumerate(frames):
            frame = gsd.hoomd.Frame()
            frame.configuration.step, frame.configuration.box = step, [80, 80, 80, 0, 0, 0]
            frame.particles.N, frame.particles.position = len(places), np.subtract(places, 40)
            file.append(frame)
    return path


@pytest.mark.parametrize(("depth", "is_deep"), [(30, True), (0.4, False), (0, False)])
def test_a_third_dimension_is_named_unless_it_is_one_layer(tmp_path, depth, is_deep):
    places = np.array([[10, 20, 5], [10, 20, 5 + depth], [70, 60, 5]])
    for source in (
        pd.DataFrame(places, columns=["x", "y", "z"]),
        pd.DataFrame(places * [1, 1, 1000], columns=["POSITION_X", "POSITION_Y", "Pos Z (nm)"]),
        write_dump(tmp_path / "a.dump", "x y z", [places]),
        write_dump(tmp_path / "b.dump", "xs ys zs", [places / [80, 80, 40]]),
        write_gsd(tmp_path / "c.gsd", [places]),
    ):
        assert (f"z spans {depth} µm and is dropped" in notes(source)) == is_deep


@pytest.mark.parametrize("flip_y", [False, True])
def test_motion_goes_on_across_a_periodic_edge(tmp_path, flip_y):
    places = np.array([[[76 + 3 * k, 4 - 3 * k, 0]] for k in range(4)])
    leaps = places * [15, 15, 0]
    for source, is_unwrapped in (
        (write_dump(tmp_path / "a.dump", "xu yu zu", places), True),
        (write_dump(tmp_path / "b.dump", "xsu ysu zsu", leaps / 80), True),
        (write_dump(tmp_path / "c.dump", "x y z", places % 80), False),
        (write_gsd(tmp_path / "d.gsd", places % 80), False),
    ):
        run = jl.read_agents(source, heading="motion", scale=2, flip_y=flip_y)
        np.testing.assert_allclose(np.degrees(run["heading"]), 45 if flip_y else 315)
        assert ("wrapped into it" in run.attrs["notes"]) == is_unwrapped
    walled = write_dump(tmp_path / "e.dump", "x y", [[[75, 9]], [[5, 9]]], "ff ff pp")
    np.testing.assert_allclose(read(walled, heading="motion")["heading"], np.pi)


@pytest.mark.parametrize("solve", [jl.simulate_agents, jl.solve_pde])
def test_a_start_that_may_be_in_degrees_is_named(solve):
    start = pd.DataFrame({"x": [0, 0, 90], "y": [0, 0, 30], "theta": [45, 0, -120]})
    with pytest.warns(UserWarning, match="may be degrees"):
        solve(initial=start, t_end=0)
    with warnings.catch_warnings(action="error"):
        solve(initial=start.rename(columns={"theta": "theta (rad)"}), t_end=0)
        stated = solve(initial=start.rename(columns={"theta": "theta (deg)"}), t_end=0)
        assert stated.equals(solve(initial=start.assign(theta=np.radians(start["theta"])), t_end=0))


def shuffled(rows):
    return rows.sample(frac=1, random_state=0).sort_values("time (s)", kind="stable")


@pytest.mark.parametrize("name", ["Individual", "track no.", "BeadID", "Nummer"])
@pytest.mark.parametrize("prefix", [None, "fish "])
def test_ids_under_other_names(name, prefix):
    rows = shuffled(tracks(around(6))).iloc[:-1]
    rows["id"] = prefix + rows["id"].astype(str) if prefix else rows["id"]
    run = read(rows.rename(columns={"id": name}))
    assert run.equals(read(rows)) and "not read" not in run.attrs.get("notes", "")


def test_a_column_that_only_may_be_the_id_is_named_and_others_are_not():
    rows = shuffled(tracks(around(6))).rename(columns={"id": "a"})
    assert "numbered by row in each frame, though 'a' or 'b'" in notes(rows.assign(b=-rows["a"]))
    assert notes(rows, columns={"id": None}) == "columns not read: a"
    by_row = np.arange(len(rows))
    for other in (by_row, by_row % 6 + 1, rows["a"] % 2, rows["a"] + 0.5, [[1, 2]] * len(rows)):
        assert notes(rows.assign(a=other)) == "columns not read: a"


@pytest.mark.parametrize(
    ("spread", "columns"),
    [(1e-5, ["id"]), (0.15, ["id"]), (0.45, ["id", "frame"]), (0.45, ["frame"])],
)
def test_rows_stamped_one_by_one_are_gathered_into_frames(spread, columns):
    rows = tracks(around(6)).drop(index=[8, 15]).assign(frame=lambda t: 2 * t["time (s)"])
    rows = rows[["time (s)", "x (um)", "y (um)", "angle", *columns]]
    stamped = rows.assign(**{"time (s)": rows["time (s)"] + rows.index % 6 * spread / 5})
    assert read(stamped).equals(read(rows)) and "differ in time" in notes(stamped)


def test_stamps_that_cannot_be_gathered_are_named():
    rows = tracks(around(6))
    for table, lag in ((rows, 0.08), (rows.drop(columns="id"), 1e-5), (rows[:6], 1e-5)):
        stamped = table.assign(**{"time (s)": table["time (s)"] + table.index % 6 * lag})
        assert "each row has its own timestamp" in notes(stamped)


def test_uneven_times_and_other_counters_are_sound():
    times = [0, 0.001, 5, 5.001, 90]
    for n in (1, 4):
        rows = tracks(around(4)[:n]).assign(**{"time (s)": np.repeat(times, n)})
        for table in (rows, rows.assign(step=1), rows.assign(step=np.arange(len(rows)))):
            run = read(table)
            assert run["time"].data.tolist() == times and "notes" not in run.attrs


def test_times_too_coarse_for_the_frames_give_way_to_them():
    rows = tracks(around(4)).drop(columns="id").assign(frame=lambda t: 2 * t["time (s)"])
    rows["time (s)"] //= 1
    assert read(rows).sizes["time"] == 5 and "from the frame numbers" in notes(rows)


@pytest.mark.parametrize(
    "header", ["x_1,y_1,x_2,y_2", "A.X,A.Y,B.X,B.Y", "PosX0 (mm),PosY0 (mm),PosX1 (mm),PosY1 (mm)"]
)
def test_a_wide_table_is_named(tmp_path, header):
    for text in (f"{header}\n5,6,7,8\n", f"t,{header}\n0,5,6,7,8\n", "x,y,x,y\n5,6,7,8\n"):
        (tmp_path / "a.csv").write_text(text)
        with pytest.raises(jl.ParticleFileError, match=r"is wide.*wide_to_long"):
            read(tmp_path / "a.csv")
    assert "is wide" in notes(pd.read_csv(tmp_path / "a.csv"))
    assert "is wide" not in notes(pd.DataFrame([[5, 6, 7, 8]], columns=["x", "y", "vx", "vy"]))
