"""A store may miss, but never lies: it says when the code or the files behind an entry changed."""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib import _edition
from janus_lib._cache import cases

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LIMIT = 1


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def kept(value):
    return xr.Dataset({"v": value})


def values(function, **axes):
    return jl.ensemble(function, axes or {"k": [1]}, "cases", workers=1)["v"].data.tolist()


def written():
    return {path: path.stat().st_mtime_ns for path in Path("cases").iterdir()}


def test_entries_of_other_library_code_are_served_and_said_once(monkeypatch):
    for _ in ("computed", "served"):
        assert values(kept, value=[1, 2]) == [1, 2]
    before = written()
    monkeypatch.setattr(_edition, "EDITION", "another")
    with pytest.warns(UserWarning, match="made by other janus_lib code") as said:
        assert values(kept, value=[1, 2]) == [1, 2]
    assert len(said) == 1 and written() == before


def test_the_edition_follows_the_physics_but_not_the_pictures_or_line_ends(tmp_path, monkeypatch):
    def edition(**sources):
        for name, text in sources.items():
            Path(f"{name}.py").write_bytes(text)
        return _edition._digest()

    monkeypatch.setattr(_edition, "_HOME", tmp_path)
    first = edition(agents=b"x += v\n", plots=b"red")
    assert edition(agents=b"x += v\r\n", plots=b"blue") == first != edition(agents=b"x -= v\n")


def write_spots(path, x):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(f"x (um),y (um)\n{x},100\n")


def farthest(path):
    with warnings.catch_warnings(action="ignore"):
        return kept(float(jl.read_agents(path)["position"].sel(axis="x").max()))


def within_another(path):
    return kept(jl.ensemble(farthest, {"path": [path]}, "inner", workers=1)["v"].item())


@pytest.mark.parametrize(
    ("function", "path", "changed"),
    [
        (farthest, "d/0.csv", "d/0.csv"),
        (farthest, "d", "d/1.csv"),
        (farthest, "d/*.csv", "d/1.csv"),
        (lambda path: kept(40 * len(list(Path(path).iterdir()))), "d", "d/1.csv"),
        (lambda path: kept(40 + 40 * len(list(Path("d").glob(path)))), "1*", "d/1.csv"),
        (lambda path: kept(int(bytes(np.memmap(path)[14:16]))), "d/0.csv", "d/0.csv"),
        (within_another, "d/0.csv", "d/0.csv"),
        (lambda path: kept(pd.read_csv(path).iloc[0, 0]), "d/0.csv", "d/0.csv"),
    ],
)
def test_a_case_is_computed_again_once_its_file_has_changed(function, path, changed):
    write_spots("d/0.csv", 40)
    assert values(function, path=[path]) == [40]
    before = written()
    write_spots("d/0.csv", 40)
    assert values(function, path=[path]) == [40] and written() == before
    write_spots(changed, 80)
    with pytest.warns(UserWarning, match="has changed, so what was stored"):
        assert values(function, path=[path]) == [80]
    assert values(function, path=[path]) == [80]


def test_a_case_whose_file_is_gone_is_served_and_says_so():
    write_spots("0.csv", 40)
    jl.Store("cases").fetch("a", 1, lambda: farthest("0.csv"))
    Path("0.csv").unlink()
    with pytest.warns(UserWarning, match="0.csv, which is not here to check"):
        assert jl.Store("cases").fetch("a", 1, None)["v"] == 40


def test_a_file_that_a_case_writes_for_itself_is_no_input():
    def through_a_file(k):
        jl.save(kept(k), "scratch.nc", overwrite=True)
        return jl.load("scratch.nc")

    assert values(through_a_file, k=[1, 2]) == [1, 2]
    before = written()
    assert values(through_a_file, k=[1, 2]) == [1, 2] and written() == before


def doubtful(k):
    warnings.warn(f"case {k} is doubtful", RuntimeWarning, stacklevel=1)
    return kept(k)


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.lengthy)])
def test_a_cases_warnings_arrive_from_a_worker_and_from_a_store(workers):
    for _ in ("computed", "served"):
        with pytest.warns(RuntimeWarning) as said:
            made = jl.ensemble(doubtful, {"k": [1, 2]}, "cases", workers)
        assert {str(each.message) for each in said} == {"case 1 is doubtful", "case 2 is doubtful"}
        assert not any("origin" in name for name in [*made.attrs, *made.variables])


@pytest.mark.parametrize(
    "function",
    [
        lambda k: kept(globals()["LIMIT"]),
        lambda k: kept(eval("LIMIT")),
        lambda k: kept(int(os.getenv("MY_LIMIT"))),
    ],
)
def test_what_is_looked_up_by_name_is_never_stored(monkeypatch, function):
    for limit in (1, 2):
        monkeypatch.setitem(globals(), "LIMIT", limit)
        monkeypatch.setenv("MY_LIMIT", str(limit))
        with pytest.warns(UserWarning, match="the store is not used.*looks values up with"):
            assert values(function) == [limit]


def test_a_name_in_a_query_is_followed(monkeypatch):
    def count(k):
        return kept(len(pd.DataFrame({"q": range(4)}).query("q < @LIMIT")))

    for limit in (1, 2):
        monkeypatch.setitem(globals(), "LIMIT", limit)
        assert values(count) == [limit]


def test_inputs_that_look_alike_each_get_their_own():
    tables = [np.array([(1.0, 2.0)], [(name, "f8") for name in order]) for order in ("xy", "yx")]
    inputs = [{"k": 1}, {"k": "1"}, 2, "2", Path("2"), {2}, np.True_, *tables]
    for compute in (kept, None):
        for index, each in enumerate(inputs):
            assert jl.Store("cases").fetch("a", each, lambda i=index, f=compute: f(i))["v"] == index
    assert values(lambda a: kept(a["x"][0]), a=dict(enumerate(tables))) == [1, 2]
    assert jl.Store("cases").get("a", {"k": 1.0})["v"] == 0


def test_durations_and_scaled_values_are_served_as_they_were_computed():
    def case(k):
        wait = np.timedelta64(k, "s").astype("m8[ns]")
        return xr.Dataset({"wait": wait, "v": ((), 10.0 * k, {"scale_factor": 0.1})})

    jl.ensemble(case, {"k": [1, 120]}, "cases", workers=1)
    fresh, served = (jl.ensemble(case, {"k": [1, 120, 5]}, s, workers=1) for s in (None, "cases"))
    xr.testing.assert_identical(served, fresh)


def test_what_would_come_back_changed_is_not_stored():
    odd = xr.Dataset({"v": ((), 7, {"dtype": "bool"})})  # which is how a file marks a flag
    with pytest.warns(UserWarning, match="could not be stored.*would not come back"):
        assert jl.Store("cases").fetch("a", 1, lambda: odd).identical(odd)
    assert not written()


def test_a_full_store_need_not_be_writable(monkeypatch):
    def read_only(*_, **__):
        raise OSError("cannot write")

    values(kept, value=[1, 2])
    monkeypatch.setattr(cases, "check_writable", read_only)
    assert values(kept, value=[1, 2]) == [1, 2]
    with pytest.raises(OSError, match="cannot write"):
        values(kept, value=[1, 2, 3])
