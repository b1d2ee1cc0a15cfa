"""What is loaded is what was saved, in its values and in their types."""

import h5py
import numpy as np
import pytest
import xarray as xr

import janus_lib as jl

WAITS = np.array([1, 120, "NaT"], "m8[s]").astype("m8[ns]")
VARIABLES = {
    "durations": ("k", WAITS),
    "dates": ("k", np.datetime64("2026-01-01", "ns") + WAITS),
    "one duration": WAITS[0],
    "scaled": ((), 10.0, {"scale_factor": 0.1, "add_offset": 3.0}),
    "with a missing value": ("k", [1, -9], {"missing_value": -9}),
    "numbers in time's units": ("k", [1.0, 2.0], {"units": "seconds since 2026-01-01"}),
    "words and None": ("k", np.array([None, "flat", 2], object)),
    "flags": ("k", [True, False]),
}
ATTRIBUTES = [
    [3],
    {1: (2,)},
    [],
    (1, 2),
    [1, 2.5],
    ["a"],
    np.eye(2),
    np.ones(1),
    np.array([True, False]),
    2**70,
]


def round_trip(run, tmp_path):
    jl.save(run, tmp_path / "a.nc")
    return jl.load(tmp_path / "a.nc")


@pytest.mark.parametrize("name", VARIABLES)
def test_a_variable(tmp_path, name):
    run = xr.Dataset({"v": VARIABLES[name]})
    xr.testing.assert_identical(back := round_trip(run, tmp_path), run)
    assert back["v"].dtype == run["v"].dtype


@pytest.mark.parametrize("name", ["dates", "words and None"])
def test_a_coordinate(tmp_path, name):
    run = xr.Dataset({"v": ("k", [1, 2, 3])}, {"k": VARIABLES[name]})
    xr.testing.assert_identical(round_trip(run, tmp_path), run)


@pytest.mark.parametrize("value", ATTRIBUTES, ids=repr)
def test_an_attribute(tmp_path, value):
    back = round_trip(xr.Dataset({"v": ((), 1, {"a": value})}, attrs={"a": value}), tmp_path)
    assert repr(back.attrs["a"]) == repr(back["v"].attrs["a"]) == repr(value)
    with h5py.File(tmp_path / "a.nc") as file:  # NetCDF's own tools open no other
        assert np.ndim(file.attrs["a"]) < 2


def test_a_word_from_numpy_is_a_word(tmp_path):
    assert round_trip(xr.Dataset(attrs={"a": np.str_("upwind")}), tmp_path).attrs == {"a": "upwind"}


@pytest.mark.parametrize("name", ["P/P*", 3])
def test_a_name_that_cannot_be_held_is_refused(tmp_path, name):
    with pytest.raises(ValueError, match="cannot hold the name"):
        jl.save(xr.Dataset({name: 1}), tmp_path / "a.nc")
