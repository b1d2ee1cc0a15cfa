"""Who is who: ids survive reading and exporting, and text stays text."""

import csv
import warnings

import gsd.hoomd
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib.tracks import _tables as tables

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ALTERED = ["=2*3", "+a", "-b", "@c", "\t=d", " e", "f ", "0042", "42", "1e3", "3-4", "12:30", "#g"]
ALTERED += ["'h", "''i", "'j'", "=k'", '="l"', "NA", "TRUE", "Sept2", "x²", "＝m", "1.10", "=n\no"]
PLAIN = ["fish 1", "a,b", 'say "c"', "d'", "Zoë", "e\nf"]


def swarm_of(ids):
    return jl.simulate_agents(n=len(ids), t_end=2, times=2, method="numpy").assign_coords(agent=ids)


def assert_same_particles(back, run):
    assert back["agent"].data.tolist() == sorted(run["agent"].data.tolist())
    np.testing.assert_allclose(back["position"].sel(agent=run["agent"]), run["position"], atol=1e-4)


def test_an_absent_particles_activity_is_unknown(tmp_path):
    rows = pd.DataFrame({"t": [0, 0, 3], "id": [4, 8, 8], "x": [9, 70, 71], "y": 50, "theta": 1})
    for table in (rows.assign(active=True), rows):
        for layout in ("ids", "packed"):
            run = jl.read_agents(table, jl.Model(threshold_ratio=0), layout=layout)
            assert run["active"].isnull().equals(run["heading"].isnull())
    run = jl.read_agents(rows.assign(active=True))
    assert run["active"].mean("agent").data.tolist() == [1, 1]
    jl.export_agents(run, tmp_path / "a.gsd")
    with gsd.hoomd.open(tmp_path / "a.gsd") as frames:
        assert frames[1].particles.types == ["inactive", "active"]


@pytest.mark.parametrize(
    ("cells", "ids"),
    [
        (["0042", "=2*3", "b"], ["0042", "=2*3", "b"]),
        (["'=2*3", "'b'", "'t Hart"], ["=2*3", "b", "'t Hart"]),
        (["042", "42", "7"], ["042", "42", "7"]),
        (["'001", "'002", "'003"], ["001", "002", "003"]),
        (["001", "002", "003"], [1, 2, 3]),
        (["-3", "4.0", "1.000000000000000000e+01"], [-3, 4, 10]),
        (["1.1", "1.10", "2"], ["1.1", "1.10", "2"]),
    ],
)
@pytest.mark.parametrize("comment", ["", "# read line by line\n"])
def test_ids_are_read_as_written(tmp_path, monkeypatch, cells, ids, comment):
    monkeypatch.setattr(tables, "BLOCK", 5)  # so that no block shows what the others hold
    rows = "".join(f"{comment}{cell},{10 + i},20\n" for i, cell in enumerate(cells))
    (tmp_path / "a.csv").write_text(f"id,x,y\n{rows}")
    run = jl.read_agents(tmp_path / "a.csv")
    assert run["position"].sel(agent=ids).data[0, :, 0].tolist() == [10, 11, 12]


@pytest.mark.parametrize(("name", "encoding"), [("Рыба", "cp1251"), ("Zoë", "cp1252")])
def test_ids_that_a_guessed_encoding_may_have_garbled_are_named(tmp_path, name, encoding):
    (tmp_path / "a.csv").write_text(f"id,x,y\n{name},10,20\n", encoding=encoding)
    guessed, told = (jl.read_agents(tmp_path / "a.csv", encoding=e) for e in (None, encoding))
    assert ("set encoding" in guessed.attrs["notes"]) == (guessed["agent"].item() != name)
    assert told["agent"].item() == name and "set encoding" not in told.attrs["notes"]


@pytest.mark.parametrize(
    "ids", [ALTERED + PLAIN, ALTERED[:-1], ["007", "008"], [-4, -1, 6], [2**62 + 1, 2**62 + 2]]
)
def test_ids_read_back_unchanged_from_csv(tmp_path, ids):
    run = swarm_of(ids)
    jl.export_agents(run, tmp_path / "a.csv")
    assert_same_particles(jl.read_agents(tmp_path / "a.csv"), run)


def test_only_what_a_spreadsheet_would_alter_is_guarded(tmp_path):
    for number, (ids, is_guarded) in enumerate(
        [(ALTERED, True), (PLAIN, False), ([-4, 6], False), ([10**17 + 1], True)]
    ):
        jl.export_agents(swarm_of(ids), tmp_path / f"{number}.csv")
        with (tmp_path / f"{number}.csv").open(newline="", encoding="utf-8-sig") as file:
            assert {row["id"][0] == "'" for row in csv.DictReader(file)} == {is_guarded}
    assert (tmp_path / "1.csv").read_bytes().startswith(b"\xef\xbb\xbfframe")
    assert (tmp_path / "2.csv").read_bytes().startswith(b"frame")


@pytest.mark.parametrize("ids", [[-2, 30, 4], [2**62 + 1, 2**62 + 2], np.array([9, 3], np.uint32)])
def test_whole_numbers_are_kept_in_gsd(tmp_path, ids):
    run = swarm_of(ids)
    with warnings.catch_warnings(action="error"):
        jl.export_agents(run, tmp_path / "a.gsd")
    assert_same_particles(jl.read_agents(tmp_path / "a.gsd"), run)


def test_renumbering_is_announced_and_spares_whole_numbers(tmp_path):
    run = swarm_of(["30", "b", "030", "-2", "9" * 20])
    with pytest.warns(UserWarning, match="3 are renumbered.*'030' is 31"):
        jl.export_agents(run, tmp_path / "a.gsd")
    renumbered = run.assign_coords(agent=[30, 33, 31, -2, 32])
    assert_same_particles(jl.read_agents(tmp_path / "a.gsd"), renumbered)


@pytest.mark.parametrize("name", ["a.csv", "a.gsd"])
def test_a_packed_run_keeps_an_id_of_minus_one(tmp_path, name):
    rows = pd.DataFrame({"t": [0, 0, 1], "id": [-1, 6, 6], "x": [9, 70, 71], "y": 50})
    packed = jl.read_agents(rows, layout="packed")
    assert (packed["id"] == -1).sum() == 1
    jl.export_agents(packed, tmp_path / name)
    back = jl.read_agents(tmp_path / name)
    xr.testing.assert_allclose(back["position"], jl.read_agents(rows)["position"])
