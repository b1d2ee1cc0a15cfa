"""Files in the shapes that trackers and simulators write. All the values are made up."""

import tracemalloc
import warnings

import gsd.hoomd
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import janus_lib as jl
from benchmarks.reading import experiment
from janus_lib.tracks import _layout as layout
from janus_lib.tracks import _tables as tables

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
POSITION = np.array([[[20.5, 30], [100, 60.25], [70, 200]], [[23.5, 34], [96, 63.25], [70, 195]]])
MOTION = np.arctan2([4, 3, -5], [3, -4, 0]) % (2 * np.pi)


def table(header, row, separator=","):
    """`row` is a format of frame f, track i, row number k, x, y, and heading a."""
    cells = [
        row.format(f=f, i=i, k=3 * f + i, x=x, y=y, a=MOTION[i])
        for f, frame in enumerate(POSITION)
        for i, (x, y) in enumerate(frame)
    ]
    return "\n".join([header, *cells, ""]).replace(",", separator)


def dump(names, row, bounds="ff ff pp\n0 250\n0 250"):
    head = "ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ATOMS\n3\nITEM: BOX BOUNDS " + bounds + "\n-1 1\n"
    return "".join(
        f"{head.format(10 * f)}ITEM: ATOMS {names}\n"
        + "".join(" ".join(map(str, row(i, *POSITION[f, i]))) + "\n" for i in (2, 0, 1))
        for f in range(2)
    )


@pytest.fixture
def read(tmp_path):
    def read(text, *model, **options):
        (tmp_path / "tracks.txt").write_text(text, encoding="utf-8")
        return jl.read_agents(tmp_path / "tracks.txt", *model, **options)

    return read


TRACKMATE = (
    "LABEL,ID,TRACK_ID,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME\n"
    "Label,Spot ID,Track ID,X,Y,Z,T,Frame\n,,,(micron),(micron),(micron),({}),"
)
SHAPES = {
    "trackpy": table("frame,y,x,mass,frame,particle", "{f},{y},{x},250.5,{f},{i}"),
    "TrackMate": table(TRACKMATE.format("sec"), "ID{k},{k},{i},{x},{y},0.0,{f}.0,{f}"),
    "TrackMate, in frames": table(TRACKMATE.format("frame"), "ID{k},{k},{i},{x},{y},0.0,{f}.0,{f}"),
    "ImageJ": table(" ,Area,XM,YM,Slice", "{k},12,{x},{y},{f}"),
    "Manual Tracking": table("Track n°,Slice n°,X,Y,Distance", "{i},{f},{x},{y},-1", "\t"),
    "MTrackJ": table("Nr,TID,PID,x [µm],y [µm],t [sec],Len [µm]", "{k},{i},{f},{x},{y},{f},NA"),
    "MOSAIC": table(" ,Trajectory,Frame,x,y,z,m0", "{k},{i},{f},{x},{y},0,1.5"),
    "FastTrack": table(
        "xHead,yHead,xBody,yBody,tBody,imageNumber,id", "1,1,{x},{y},{a},{f},{i}", "\t"
    ),
    "TRex": table("frame,time,X#wcentroid (µm),Y#wcentroid (µm),missing", "{f},{f},{x},{y},0"),
    "a clock with no known name": table("Bild,x,y,area", "{f},{x},{y},{k}"),
    "a clock of file names": table("file,x,y", "img_00{f}.tif,{x},{y}"),
    "an unknown clock, by track": table("id,x,y,when", "{i},{x},{y},{f}"),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_trackers_table_opens_as_it_is(read, name):
    run = read(SHAPES[name])
    np.testing.assert_array_equal(run["position"], POSITION)
    assert run["time"].data.tolist() == [0, 1]


def test_positions_alone_give_the_ring_with_activity_unknown(tmp_path):
    with pytest.warns(UserWarning, match="arena's centre.*headings and activity are unknown"):
        run = jl.read_agents(experiment(40).drop(columns="theta"))
    ring = jl.annulus(run)
    assert ring.radius == pytest.approx(50, abs=1.5) and np.isnan(ring.active_fraction)
    assert run["heading"].isnull().all() and run["active"].isnull().all()
    assert float(jl.density(run).mean()) * 250**2 == pytest.approx(1)
    with pytest.raises(ValueError, match="who is active is unknown"):
        jl.density(run, "active")
    with pytest.warns(UserWarning, match="drawn at random"):
        assert jl.simulate_agents(initial=run, t_end=1)["heading"].notnull().all()
    for name in ("out.csv", "out.gsd"):
        jl.export_agents(run, tmp_path / name)
        assert str(jl.annulus(jl.read_agents(tmp_path / name))) == str(ring)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (SHAPES["trackpy"], {"heading": "motion"}),
        (table("frame,x,y,dir_x,dir_y", "{f},{x},{y},U{i},V{i}"), {}),
        (table("frame,x,y,theta,vx,vy", "{f},{x},{y},0,U{i},V{i}"), {"heading": "velocity"}),
        (
            table("frame,x,y,p,q", "{f},{x},{y},U{i},V{i}"),
            {"columns": {"heading_x": "p", "heading_y": "q"}},
        ),
    ],
)
@pytest.mark.parametrize("flip_y", [False, True])
def test_headings_from_a_vector_or_the_motion(read, text, options, flip_y):
    for i, (u, v) in enumerate(POSITION[1] - POSITION[0]):
        text = text.replace(f"U{i}", str(u)).replace(f"V{i}", str(v))
    run = read(text, flip_y=flip_y, **options)
    expected = (-MOTION if flip_y else MOTION) % (2 * np.pi)
    np.testing.assert_allclose(run["heading"], [expected] * 2)
    assert run["active"].dtype == bool


def test_y_down_with_angles_either_way():
    truth = jl.simulate_agents(jl.Model(threshold_ratio=0), n=20, t_end=100, times=6)
    rows = truth[["heading"]].to_dataframe().rename(columns={"heading": "angle"})
    x, y = truth["position"].data.reshape(-1, 2).T
    rows = rows.assign(x=x, y=250 - y)
    for sign, sense in ((1, "anticlockwise"), (-1, "clockwise"), (-1, None)):
        run = jl.read_agents(
            rows.assign(angle=sign * rows["angle"]), flip_y=True, angle_sense=sense
        )
        np.testing.assert_allclose(run["heading"], truth["heading"])
        assert "the other way" not in run.attrs["notes"]
    assert "turned the other way" in jl.read_agents(rows, flip_y=True).attrs["notes"]


@pytest.mark.parametrize("nothing", ["NaN", "", "inf"])
def test_a_missed_detection_is_skipped_and_counted(read, nothing):
    with pytest.warns(
        UserWarning, match="1 of 6 rows have no position, and are skipped, first on line 7"
    ):
        run = read(SHAPES["MOSAIC"].replace("70.0,195.0", f"{nothing},{nothing}"))
    assert run["position"].notnull().all("axis").sum("agent").data.tolist() == [3, 2]


@pytest.mark.parametrize("none", ["", "None", "-1"])
def test_a_spot_in_no_track_is_still_a_particle(read, none):
    run = read(f"frame,track,x,y\n0,4,1,2\n0,{none},3,4\n0,{none},5,6\n1,4,7,8\n1,{none},9,9\n")
    assert run["position"].notnull().all("axis").sum("agent").data.tolist() == [3, 2]
    assert run["position"].sel(agent=4).data.tolist() == [[1, 2], [7, 8]]
    assert "3 of 5 rows are in no track" in run.attrs["notes"]


def test_the_frame_interval_is_used(read):
    for name in ("TrackMate", "TrackMate, in frames", "ImageJ"):
        assert read(SHAPES[name], frame_interval=0.5)["time"].data.tolist() == [0, 0.5]
    timed = table("t,x,y", "{f},{x},{y}")
    assert read(timed, time_unit="frame", frame_interval=4)["time"].data.tolist() == [0, 4]


def test_one_frame_is_said_and_a_class_is_no_clock(read):
    for name, options in (("type", {}), ("batch", {"columns": {"frame": None}})):
        run = read(table(f"{name},x,y", "{f},{x},{y}"), **options)
        assert run.sizes["time"] == 1 and "all rows are taken as one frame" in run.attrs["notes"]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("t,x,y\n0,5,5\n", {"frame_interval": 2}, "frame_interval cannot be used with a time"),
        ("x,y\n5,5\n", {"frame_interval": 2}, "no column is frame"),
        ("frame,x,y\n0,5,5\n", {"time_unit": "ms"}, "no column is time"),
        ("x,y\n5,5\n", {"angle_unit": "deg"}, "angle_unit cannot be used"),
        ("x,y\n5,5\n", {"heading": "motion"}, "need ids"),
        ("x,y\n5,5\n", {"heading": "velocity"}, "no column is heading_x"),
        ("x,y\n5,5\n", {"columns": {"id": "who"}}, "no column is who"),
        ("7,1.5\n1,0.5,0.1,3.0,1\n", {"scale": 2}, "scale cannot be used"),
        ("frame,x,y,frame\n0,5,5,0\n1,5,5,2\n", {}, "line 3: the columns named 'frame' differ"),
        ("frame,x,y\n0,5,5\n,6,6\n", {}, "line 3: frame is missing"),
        (
            table("Bild,Nummer,x,y", "{f},{i},{x},{y}"),
            {},
            "'Bild' and 'Nummer' could each be frame",
        ),
        (
            dump("id x y", lambda i, x, y: (i, x, y))[:-14],
            {},
            "line 21: this LAMMPS frame has 2 of",
        ),
    ],
)
def test_what_cannot_be_used_is_refused(read, text, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        dump(
            "id type x y mux muy",
            lambda i, x, y: (i, 1, x, y, np.cos(MOTION[i]), np.sin(MOTION[i])),
        ),
        dump(
            "id type xs ys zs",
            lambda i, x, y: (i, 1, x / 250, y / 250, 0.5),
            "pp pp pp\n-125 125\n-125 125",
        ),
        dump("id xu yu", lambda i, x, y: (i, x + 250 * i, y - 500), "pp pp pp\n0 250\n0 250"),
    ],
)
def test_a_lammps_dump(read, text):
    run = read(text, frame_interval=0.1)
    np.testing.assert_allclose(run["position"], POSITION)
    np.testing.assert_allclose(run["heading"][0], MOTION if "mux" in text else np.nan)
    assert run["time"].data.tolist() == [0, 1] and run.attrs["side"] == 250


def test_another_programs_gsd(tmp_path):
    with gsd.hoomd.open(tmp_path / "a.gsd", "w") as file:
        for step, position in enumerate(POSITION):
            frame = gsd.hoomd.Frame()
            frame.configuration.step, frame.configuration.box = 5 * step, [400, 400, 0, 0, 0, 0]
            frame.particles.N, frame.particles.position = (
                3,
                np.pad(position - 200, ((0, 0), (0, 1))),
            )
            file.append(frame)
    run = jl.read_agents(tmp_path / "a.gsd", scale=0.5)
    np.testing.assert_allclose(run["position"], POSITION / 2)
    assert run.attrs["side"] == 200 and run["time"].data.tolist() == [0, 5]
    assert run["heading"].isnull().all()
    (tmp_path / "b.gsd").write_bytes((tmp_path / "a.gsd").read_bytes()[:300])
    with pytest.raises(jl.ParticleFileError, match="not a whole GSD file"):
        jl.read_agents(tmp_path / "b.gsd")


@pytest.mark.parametrize("ending", ["csv", "gsd"])
@pytest.mark.parametrize(
    ("model", "settings"),
    [(jl.Model(), {}), (jl.Model(side=120), {}), (jl.Model(1.2, 0.9), {"average_from": 2500})],
)
def test_an_export_reads_back_to_the_same_verdict(tmp_path, ending, model, settings):
    run = jl.simulate_agents(model, 150, 3000, times=31, **settings)
    with warnings.catch_warnings(action="error"):
        jl.export_agents(run, tmp_path / f"run.{ending}")
        back = jl.read_agents(tmp_path / f"run.{ending}")
    assert jl.model_of(back) == model and str(jl.annulus(back)) == str(jl.annulus(run))
    if ending == "csv":
        plain = np.loadtxt(tmp_path / "run.csv", delimiter=",", skiprows=1)
        assert len(plain) == 31 * 150 and (plain.shape[1] == 7) == (model == jl.Model())


def test_an_export_with_no_model_says_that_the_papers_is_assumed(tmp_path):
    jl.export_agents(jl.simulate_agents(jl.Model(side=120), 50, 100), tmp_path / "run.csv")
    with pytest.warns(UserWarning, match="the paper's model is assumed"):
        jl.read_agents(pd.read_csv(tmp_path / "run.csv").iloc[:, :7])


def test_gsd_logs_the_ids_of_particles_that_come_and_go(read, tmp_path):
    run = read("frame,id,x,y,theta\n0,1,10,10,0\n0,2,140,10,0\n1,2,140,10,0\n1,3,10,90,0\n")
    with pytest.warns(UserWarning, match="come and go"):
        jl.export_agents(run, tmp_path / "run.gsd")
    xr.testing.assert_allclose(jl.read_agents(tmp_path / "run.gsd")["position"], run["position"])


def test_a_dataframe_start_goes_by_name_or_else_by_order():
    rows = np.column_stack([POSITION[0], [1, 2, 9]])
    named = pd.DataFrame(rows, columns=["x", "y", "theta"])[["theta", "y", "x"]]
    unknown = [pd.DataFrame(rows, columns=list(names)) for names in ("abc", "xyh")]
    for start in (named, pd.DataFrame(rows), *unknown):
        run = jl.simulate_agents(initial=start, t_end=0)
        np.testing.assert_array_equal(run["position"][0], POSITION[0])
        np.testing.assert_allclose(run["heading"][0], rows[:, 2] % (2 * np.pi))
    centre = jl.centre_of_mass(jl.solve_pde(initial=named, t_end=0))
    assert centre == pytest.approx(POSITION[0].mean(axis=0), abs=2)


def test_memory_goes_with_the_rows_when_ids_keep_changing(tmp_path):
    rows = experiment(3000)
    rows.to_csv(tmp_path / "long.csv", index=False)
    jl.read_agents(rows[:100])
    tracemalloc.start()
    run = jl.read_agents(tmp_path / "long.csv", heading="none")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert run.sizes["agent"] == 75 and peak < 400 * len(rows) and "packed" in run.attrs["notes"]
    one = rows[rows["particle"] == 4000]
    np.testing.assert_array_equal(
        run["position"].data[run["id"].data == 4000][:, 0], one["x"] + 125
    )


def test_both_layouts_and_both_ways_to_activity_agree(monkeypatch):
    rows = experiment(30)
    by_id = jl.read_agents(rows)
    monkeypatch.setattr(layout, "COMPILED_FROM", 0)
    assert jl.read_agents(rows)["active"].equals(by_id["active"])
    xr.testing.assert_allclose(jl.measure(jl.read_agents(rows, layout="packed")), jl.measure(by_id))


@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}, {"sep": " "}])
def test_blocks_make_no_difference_and_a_late_mistake_has_its_line(read, monkeypatch, style):
    text = experiment(12).to_csv(index=False, **style)
    whole = read(text)
    xr.testing.assert_equal(whole, jl.read_agents(experiment(12)))
    lines = text.splitlines()
    lines[300:300] = ["", "# a pause", lines[0]]
    monkeypatch.setattr(tables, "BLOCK", 3000)
    xr.testing.assert_equal(read("\n".join(lines)), whole)
    lines[700] += "x"
    with pytest.raises(jl.ParticleFileError, match=r"line 701: heading is '.*x'"):
        read("\n".join(lines))
