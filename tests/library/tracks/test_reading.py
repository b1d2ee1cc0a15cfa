import gsd.hoomd
import numpy as np
import pytest

import janus_lib as jl

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # test_trackers.py checks the notes

CLEAN = "x,y,heading\n10.5,20.25,0.5\n100.125,200.5,3.125\n50,60,6.1\n"
POSITION, HEADING = [[10.5, 20.25], [100.125, 200.5], [50, 60]], [0.5, 3.125, 6.1]
WITH_UNITS = CLEAN.replace("x,y,heading", "X (µm),Y [µm],Theta (rad)")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "particles.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return jl.read_agents(path, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        *(
            WITH_UNITS.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850")
        ),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "# " + CLEAN.replace(",", "   "),
        "Run 4, Tuesday\n\n" + CLEAN.replace("\n", "\n,,\n"),
        CLEAN.replace("heading\n", "heading\nµm,µm,rad\n"),
        CLEAN.replace("x,y,heading", "POSITION_X,y_um,Orientation / rad"),
        'note,phi,y,x\n"a, b",0.5,20.25,10.5\n,3.125,200.5,100.125\nc,6.1,60,50\n',
        'x,y,heading\n"10,5","20,25","0,5"\n"100,125","200,5","3,125"\n50,60,"6,1"\n',
        "x;y (nm);heading\n10.500,0;20.250;0,5\n100.125;200.500;3,125\n50.000;60.000;6,1\n",
    ],
)
def test_files_as_people_save_them(read, content):
    run = read(content)
    np.testing.assert_allclose(run["position"][0], POSITION)
    np.testing.assert_allclose(run["heading"][0], HEADING)


def test_random_dress_never_changes_the_values(read):
    rng = np.random.default_rng(0)
    for _ in range(150):
        values = (rng.random((6, 3)) * [250, 250, 360]).round(rng.integers(0, 5))
        separator, order = rng.choice([",", ";", "\t", "|"]), rng.permutation(4)
        mark = "." if separator == "," else rng.choice([".", ","])
        rows = [[rng.choice(["x", "X (µm)"]), "y", rng.choice(["Angle (°)", "θ_deg"]), "area"]]
        rows += [[*(str(value).replace(".", mark) for value in row), "7"] for row in values]
        lines = [
            separator.join(row[i] for i in order) + rng.choice(["\n", "\r\n\r\n"]) for row in rows
        ]
        run = read(
            ("Title\n" * rng.integers(2) + "".join(lines)).encode(rng.choice(["utf-8", "utf-16"]))
        )
        np.testing.assert_allclose(run["position"][0], values[:, :2])
        np.testing.assert_allclose(run["heading"][0], np.radians(values[:, 2]) % (2 * np.pi))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "5,5,270\n", "line 5: heading 270 may be degrees"),
        (CLEAN + "5,,1\n", "line 5: y is missing"),
        (CLEAN + "5,6\n", "line 5: heading is missing"),
        (CLEAN + "#DIV/0!,6,1\n", "line 5: x is '#DIV/0!'"),
        (CLEAN + "\n5,251,1\n", r"line 6: the point \(5, 251\) µm is outside"),
        (CLEAN + "5,5,6,5,1,5\n", "line 5: 6 values under 3"),
        ("x;y;heading\n1,5;2;1\n1.5;2;1\n", "line 3: decimal points and decimal commas"),
        ("x;y;heading\n1,500;2;1\n", "line 2: the comma in '1,500'"),
        ("x,theta,size\n1,2,3\n", "line 1: no column is y"),
        ("x,y,angle,theta\n1,2,3,3\n", "line 1: 'angle' and 'theta' could each be heading"),
        ("x (px),y (px),theta\n1,2,3\n", "line 1: x is in pixels"),
        ("x (furlong),y,theta\n1,2,3\n", "line 1: the unit 'furlong'"),
        ("x,y,theta\n" + "0.1,0.2,3\n" * 5, "set the length unit"),
        (
            "id,x,y,theta\n1,5,5,1\n1,6,6,1\n",
            "line 3: particle 1 is already in this frame, on line 2",
        ),
        ("x,y,theta,active\n5,5,1,maybe\n", "line 2: active is 'maybe'"),
        ("x,y,theta\n", "no particles"),
        ("", "is empty"),
        (b"PK\x03\x04", "save the table as CSV"),
    ],
)
def test_doubt_is_an_error_that_names_the_line_and_the_cause(read, content, message):
    with pytest.raises(jl.ParticleFileError, match=message):
        read(content)


def test_options_convert_an_image_trackers_table(read):
    run = read(
        "frame,track,u,v,dir\n2,b,-10,20,90\n0,b,0,0,0\n2,a,30,-40,180\n",
        columns={"x": "u", "y": "v", "heading": "dir"},
        scale=0.5,
        angle_unit="deg",
        frame_interval=0.25,
        origin="centre",
        flip_y=True,
    )
    assert run["time"].data.tolist() == [0, 0.5]
    np.testing.assert_allclose(run["position"][1], [[140, 145], [120, 115]])
    np.testing.assert_allclose(run["heading"][1], [np.pi, 1.5 * np.pi])
    assert run["heading"].sel(time=0, agent="a").isnull()
    assert jl.simulate_agents(initial=run, t_end=1).sizes["agent"] == 2
    assert jl.centre_of_mass(jl.solve_pde(initial=run, t_end=0)) == pytest.approx((130, 130), abs=2)
    with pytest.raises(jl.ParticleFileError, match="in rad here, but deg"):
        read(WITH_UNITS, angle_unit="deg")


@pytest.mark.parametrize(("key", "flag"), [("ALPHA", "1"), ("FOV", "true")])
def test_a_simulator_folder_is_converted_to_micrometres_and_seconds(tmp_path, key, flag):
    threshold = 0.5 * 1.0 * 2 / (np.pi**2 * 0.5)  # ratio × αn/(π² R0), with lengths in sides
    (tmp_path / ".config").write_text(
        f"POS_STDV=0.004\nANG_STDV=0.2\nNUM_AGENTS=2\n{key}=1.0\nVELOCITY=0.002\n"
        f"PERCEIVED_WEIGHT={2 * np.pi}\nTHRESHOLD={threshold}\n"
    )
    for step in (900, 1000):
        (tmp_path / f"{step}.csv").write_text(
            f"{step},1.5\n1,0.5,0.1,3.0,{flag}\n2,1.0,0.2,1.0,0\n"
        )
    run = jl.read_agents(tmp_path)
    assert vars(jl.model_of(run)) == pytest.approx(vars(jl.Model(1.0, 0.5, 0.5, 0.5, 0.02)))
    assert run["time"].data.tolist() == [900, 1000]
    assert run["position"].data[1].tolist() == [[125, 25], [250, 50]]
    assert run["active"].data[1].tolist() == [True, False]
    (tmp_path / "1000.csv").write_text("1000,1.5\n1,0.5,0.1,3.0,1\n")
    with pytest.raises(jl.ParticleFileError, match="1 agents, but NUM_AGENTS is 2"):
        jl.read_agents(tmp_path / "1000.csv")


def test_the_authors_nominal_snapshot(authors_runs):
    run = jl.read_agents(authors_runs / "nominal" / "10000.csv")
    position = run["position"].data[0]
    assert np.median(np.hypot(*(position - position.mean(axis=0)).T)) == pytest.approx(
        48.5, abs=0.05
    )
    assert jl.annulus(run).active_fraction == pytest.approx(0.625)
    assert vars(jl.model_of(run)) == pytest.approx(vars(jl.Model()), rel=1e-3)


def test_csv_export_reads_back_exactly(tmp_path, swarm):
    jl.export_agents(swarm, tmp_path / "run.csv")
    back = jl.read_agents(tmp_path / "run.csv")
    for name in ("position", "heading", "active"):
        assert back[name].equals(swarm[name])


def test_activity_comes_from_the_model_where_the_file_has_none(read, swarm):
    rows = np.column_stack([swarm["position"][-1], swarm["heading"][-1]])
    run = read("x,y,theta\n" + "\n".join(",".join(map(str, row)) for row in rows))
    assert run["active"].data[0].tolist() == swarm["active"].data[-1].tolist()


def test_gsd_export(tmp_path, swarm):
    jl.export_agents(swarm, tmp_path / "run.gsd")
    with gsd.hoomd.open(tmp_path / "run.gsd") as frames:
        assert [frame.configuration.step for frame in frames] == [0, 20, 40]
        last = frames[-1].particles
    np.testing.assert_allclose(last.position[:, :2] + 125, swarm["position"][-1], atol=1e-4)
    turned = 2 * np.arctan2(last.orientation[:, 3], last.orientation[:, 0])
    np.testing.assert_allclose(turned, swarm["heading"][-1], atol=1e-5)
    assert [last.types[i] == "active" for i in last.typeid] == swarm["active"].data[-1].tolist()
