"""Files as they come: compressed, one for each frame, restarted, or with no header."""

import bz2
import gzip
import io
import json
import lzma
import zipfile

import gsd.hoomd
import numpy as np
import pytest

import janus_lib as jl
from janus_lib.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TABLE = "t,id,x,y\n0,a,12,34\n0,b,56,78\n4,b,57,78\n4,a,13,34\n"


def dump(step, x, before=""):
    return (
        f"{before}ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS ff ff pp\n"
        f"0 90\n0 90\n-1 1\nITEM: ATOMS id x y\n1 {x} 20\n2 60 70\n"
    )


def zipped(*members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, member in enumerate(members):
            archive.writestr(f"folder/{number}.csv", member)
    return buffer.getvalue()


@pytest.fixture
def write(tmp_path):
    def write(files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name if len(files) == 1 else tmp_path

    return write


def first_track(path, **options):
    run = jl.read_agents(path, **options)
    return dict(zip(run["time"].data.tolist(), run["position"].data[:, 0, 0], strict=True))


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_a_compressed_file(write, pack):
    for text in (TABLE, dump(0, 12) + dump(4, 13)):
        assert first_track(write({"a": pack(text.encode("utf-16"))})) == {0: 12, 4: 13}
    with pytest.raises(jl.ParticleFileError, match="cannot be unpacked"):
        jl.read_agents(write({"a": pack(TABLE.encode())[:-12]}))


def test_an_archive_of_several_files_is_refused(write):
    with pytest.raises(jl.ParticleFileError, match="an archive; unpack it"):
        jl.read_agents(write({"a.zip": zipped(TABLE, TABLE)}))


@pytest.mark.parametrize(
    ("pattern", "content"),
    [
        ("run2.*.dump", dump),
        ("*.dump.bz2", lambda step, x: bz2.compress(dump(step, x).encode())),
        ("cam1_*.csv", lambda step, x: f"id,x,y\nb{step},9,9\na,{x},20\n"),
        ("*.csv", lambda step, x: f"t,x,y\n{step},{x},20\n"),
    ],
)
def test_a_file_for_each_frame(write, pattern, content):
    track = {5: 11, 20: 12, 100: 13}
    files = {pattern.replace("*", str(step)): content(step, x) for step, x in track.items()}
    folder = write(files | {"log.lammps": "", "notes 2.txt": "", "._1": "", "._2": ""})
    assert first_track(folder) == first_track(folder / pattern) == track


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a1.csv": TABLE, "a2.csv": TABLE}, "a2.csv, line 2: a1.csv, line 2 is at the same time"),
        ({"a1.csv": "x,y\n5,5\n", "a2.csv": "x,y\n5,5\n5,999\n"}, "a2.csv, line 3: the point"),
        ({"a1.csv": "x,y\n5,5\n", "a2.csv": "x (nm),y\n5,5\n"}, "not those of"),
        (dict.fromkeys(["a1", "a2", "b1", "b2"], TABLE), r"holds a\* and b\*; name one"),
        (dict.fromkeys(["0.5.csv", "0.25.csv"], "x,y\n5,5\n"), "whether a dot is decimal"),
        ({"a.csv": TABLE, "b.csv": TABLE}, "no numbered files"),
    ],
)
def test_files_that_are_not_one_run_are_refused(write, files, cause):
    with pytest.raises(jl.ParticleFileError, match=cause):
        jl.read_agents(write(files))


def write_gsd(path, frames):
    with gsd.hoomd.open(path, "w") as file:
        for step, x in frames:
            frame = gsd.hoomd.Frame()
            frame.configuration.step, frame.configuration.box = step, [90, 90, 0, 0, 0, 0]
            frame.particles.N, frame.particles.position = 1, [[x - 45, 0, 0]]
            file.append(frame)
    return path


@pytest.mark.parametrize(
    ("steps", "track", "note"),
    [
        ([0, 10, 20, 10, 20, 30], {0: 1, 5: 4, 10: 5, 15: 6}, "as after a restart"),
        ([7, 7, 7], {0: 1, 0.5: 2, 1: 3}, "counted in order"),
    ],
)
def test_steps_that_repeat(write, tmp_path, steps, track, note):
    frames = [(step, 1 + index) for index, step in enumerate(steps)]
    texts = [dump(*frame) for frame in frames]
    write({"part1": "".join(texts[:2]), "part2": "".join(texts[2:])})
    for path in (write({"a": "".join(texts)}), write_gsd(tmp_path / "b", frames), tmp_path):
        with pytest.warns(UserWarning, match=note):
            assert first_track(path, frame_interval=0.5) == track


def test_a_dumps_own_times(write):
    def timed(times, units=""):
        frames = (dump(40 * i, 1 + i, f"ITEM: TIME\n{time}\n") for i, time in enumerate(times))
        return write({"a": units + "".join(frames)})

    assert first_track(timed([0, 1.5])) == {0: 1, 1.5: 2}
    assert first_track(timed([0, 1.5]), time_unit="min") == {0: 1, 90: 2}
    assert first_track(timed([0, 1.5]), frame_interval=0.25) == {0: 1, 10: 2}
    assert first_track(timed([0, 2e6], "ITEM: UNITS\nmicro\n")) == {0: 1, 2: 2}
    assert first_track(timed([0, 1.5, 0])) == {0: 1, 40: 2, 80: 3}


def test_whole_times_with_no_unit_are_frames_if_an_interval_is_given(write):
    assert first_track(write({"a": TABLE}), frame_interval=0.5) == {0: 12, 2: 13}
    for text in (TABLE.replace("t,", "t (s),"), TABLE.replace("\n4,", "\n4.5,"), TABLE):
        with pytest.raises(jl.ParticleFileError, match="frame_interval cannot be used"):
            jl.read_agents(write({"a": text}), frame_interval=4)


@pytest.mark.parametrize("above", ["", "A title\n\n", "k,who,u,v\n", "0,1,2,3\n"])
@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), (" ", "."), ("\t", ".")])
def test_columns_by_their_places(write, above, separator, mark):
    text = above + "0,a,12.5,34\n0,b,56,78\n4,b,57,78\n4,a,13.5,34\n"
    path = write({"a": text.replace(",", separator).replace(".", mark)})
    assert first_track(path, columns={"time": 0, "id": 1, "x": 2, "y": 3}) == {0: 12.5, 4: 13.5}
    with pytest.raises(jl.ParticleFileError, match="x=0,y=1"):
        jl.read_agents(path)
    with pytest.raises(jl.ParticleFileError, match="columns 2 and 4"):
        jl.read_agents(path, columns={"x": 2, "y": 4})


def test_a_bad_first_row_is_no_header(write):
    with pytest.raises(jl.ParticleFileError, match="line 1: x or y is not a number"):
        jl.read_agents(write({"a": "1.5,2o\n3,4\n"}), columns={"x": 0, "y": 1})


def test_the_command_takes_a_pattern_and_places(write, capsys):
    points = np.random.default_rng(0).uniform(20, 200, (3, 9, 2))
    texts = ["".join(f"{x} {y}\n" for x, y in frame) for frame in points]
    folder = write({f"{i}.txt.gz": gzip.compress(text.encode()) for i, text in enumerate(texts)})
    assert main(["analyze", f"{folder}/*.gz", "--columns", "x=0,y=1", "--json"]) == 0
    measured = json.loads(capsys.readouterr().out)
    assert (measured["frames"], measured["agents"]) == (3, 9)
    with pytest.raises(SystemExit):
        main(["analyze", *map(str, folder.iterdir())])
    assert "pattern in quotes" in capsys.readouterr().err
    with pytest.raises(FileNotFoundError):
        jl.read_agents(folder / "*.csv")
