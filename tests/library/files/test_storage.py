import errno
import os
from concurrent.futures import ThreadPoolExecutor

import h5py
import loky
import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib import dataset
from janus_lib.checks import machine
from janus_lib.files import _hdf5, netcdf
from tests import DATA


def test_runs_come_back_identical(tmp_path, nominal, swarm):
    for index, run in enumerate([nominal, swarm, jl.solve_radial(nr=30, npsi=8)]):
        jl.save(run, tmp_path / f"{index}.nc")
        xr.testing.assert_identical(jl.load(tmp_path / f"{index}.nc"), run)


def test_format_version_1_still_opens_whole():
    pde, agents, radial, sweep, read = (
        jl.load(DATA / f"format-1-{kind}.nc")
        for kind in ("pde", "agents", "radial", "sweep", "particles")
    )
    assert pde["state"].shape == (8, 16, 16)
    np.testing.assert_allclose(pde["density"].mean(["y", "x"]) * 250**2, 1, rtol=1e-5)
    assert jl.solve_pde(jl.model_of(pde), 16, 8, 10, pde)["time"][-1] == 10
    assert agents["position"].shape == read["position"].shape == (3, 20, 2)
    assert agents["active"].dtype == bool
    assert float(agents["histogram"].mean()) * 250**2 == pytest.approx(1)
    assert jl.annulus(radial).radius == pytest.approx(58, abs=2)
    assert (
        sweep["regime"].data.tolist()
        == jl.classify(sweep).data.tolist()
        == ["wall-bound", "no group"]
    )


def test_the_direct_reader_gives_what_h5netcdf_does(tmp_path, monkeypatch):
    odd = xr.Dataset(
        {"flag": ("k", [True, False]), "word": "µm", "none": ("j", []), "n": np.int32(3)},
        {"k": ["a", "bc"], "aside": ("k", [1.5, np.nan])},
        {"pair": [1, 2], "empty": ""},
    )
    unusual = odd.assign(z=1j).assign_attrs(words=["a", "b"])
    for name, each in {"odd": odd, "unusual": unusual, "bare": xr.Dataset()}.items():
        jl.save(each, tmp_path / f"{name}.nc")
    paths = [*tmp_path.iterdir(), *DATA.glob("format-2-*")]
    direct = [jl.load(path) for path in paths]
    assert _hdf5.read_directly(tmp_path / "odd.nc")["word"] == "µm"
    monkeypatch.setattr(netcdf, "_is_as_we_wrote_it", lambda _: False)
    for path, found in zip(paths, direct, strict=True):
        xr.testing.assert_identical(found, general := jl.load(path))
        assert repr(found) == repr(general)  # the types and the order too


def test_nothing_is_overwritten_unasked(tmp_path, swarm):
    path = tmp_path / "run.nc"
    path.write_text("precious")
    with pytest.raises(FileExistsError):
        jl.save(swarm, path)
    assert path.read_text() == "precious"
    jl.save(swarm, path, overwrite=True)
    assert jl.load(path).sizes["agent"] == 30


def test_a_full_disk_leaves_the_old_file_and_no_debris(tmp_path, swarm, nominal, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    jl.save(swarm, tmp_path / "run.nc")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"cannot write .*No space left"):
        jl.save(nominal, tmp_path / "run.nc", overwrite=True)
    assert [path.name for path in tmp_path.iterdir()] == ["run.nc"]
    xr.testing.assert_identical(jl.load(tmp_path / "run.nc"), swarm)


def test_damaged_foreign_and_newer_files_are_named_as_such(tmp_path, nominal):
    path = tmp_path / "run.nc"
    jl.save(nominal, path)
    whole = path.read_bytes()
    middle = len(whole) // 2
    for content, cause in [
        (whole[:middle], "damaged or cut short"),
        (whole[:middle] + bytes(64) + whole[middle + 64 :], "damaged or cut short"),
        (b"", "not a NetCDF4 file"),
        (b"x,y\n1,2\n", "not a NetCDF4 file"),
        (bytes(xr.Dataset({"a": 1}).to_netcdf(engine="h5netcdf")), "janus_lib did not write it"),
    ]:
        path.write_bytes(content)
        with pytest.raises(ValueError, match=cause):
            jl.load(path)
    path.write_bytes(whole)
    with h5py.File(path, "r+") as file:
        file.attrs["janus_format_version"] = 3
    with pytest.raises(ValueError, match=r"format version 3.*upgrade"):
        jl.load(path)


def test_the_store_serves_only_the_same_inputs_and_numerics(tmp_path, monkeypatch):
    store = jl.Store(tmp_path)
    store.put("run", [jl.Model(), 1000], xr.Dataset({"answer": 1}))
    assert store.get("run", [jl.Model(), 1e3])["answer"] == 1
    assert store.get("run", [jl.Model(speed=0.2000001), 1000]) is None
    monkeypatch.setattr(dataset, "NUMERICS_VERSION", dataset.NUMERICS_VERSION + 1)
    assert store.get("run", [jl.Model(), 1000]) is None


def test_a_damaged_or_misfiled_result_is_computed_again(tmp_path):
    store = jl.Store(tmp_path)
    store.put("run", 1, xr.Dataset({"answer": 1}))
    store.path("run", 2).write_bytes(store.path("run", 1).read_bytes())
    store.path("run", 3).write_bytes(store.path("run", 1).read_bytes()[:500])
    for inputs in (2, 3):
        with pytest.warns(UserWarning, match="computed again"):
            assert store.fetch("run", inputs, lambda: xr.Dataset({"answer": 7}))["answer"] == 7
        assert store.get("run", inputs)["answer"] == 7


@pytest.mark.lengthy
def test_two_processes_can_write_one_store(tmp_path):
    def hammer(value):
        store = jl.Store(tmp_path)
        seen = []
        for _ in range(25):
            store.put("run", 0, xr.Dataset({"values": ("i", np.full(50_000, value))}))
            seen.append(len(set(store.get("run", 0)["values"].data)))
        return seen

    with loky.ProcessPoolExecutor(1) as process, ThreadPoolExecutor(1) as here:
        process.submit(jl.Model).result()
        jobs = [process.submit(hammer, 1), here.submit(hammer, 2)]
        assert [job.result() for job in jobs] == [[1] * 25] * 2
    assert len(list(tmp_path.iterdir())) == 1


def test_a_request_too_large_is_refused_with_its_estimate():
    with pytest.raises(MemoryError, match=r"100000² × 60 needs about [\d,.]+ GB"):
        jl.solve_pde(nx=100_000, ntheta=60)
    with pytest.raises(MemoryError, match="agents needs about"):
        jl.simulate_agents(n=10**12)


def test_a_containers_limits_are_respected(tmp_path, monkeypatch):
    (tmp_path / "memory.max").write_text("300000000\n")
    (tmp_path / "cpu.max").write_text("100000 100000\n")
    monkeypatch.setattr(machine, "CGROUP", tmp_path)
    assert machine.usable_cores() == 1
    with pytest.raises(MemoryError, match="512² × 60"):
        jl.solve_pde(nx=512, ntheta=60)
    (tmp_path / "memory.max").write_text("max\n")
    assert machine.usable_memory() > 3e8
    monkeypatch.setenv("MEM_LIMIT", "300000000")
    assert machine.usable_memory() < 3e8


def test_attributes_that_netcdf_lacks_come_back(tmp_path):
    attrs = {"on": True, "off": np.False_, "none": None, "flags": [True, False], "nest": {"a": [1]}}
    jl.save(xr.Dataset({"v": ((), 1, attrs)}, attrs=attrs), tmp_path / "a.nc")
    back = jl.load(tmp_path / "a.nc")
    assert back.attrs == back["v"].attrs == attrs and back.attrs["on"] is True


def test_a_flipped_bit_is_found_in_a_scalar_a_text_or_an_attribute(tmp_path):
    path = tmp_path / "cell.nc"
    jl.save(xr.Dataset({"radius": 43.7, "regime": "annulus"}, attrs={"gain": 1.2345}), path)
    whole = path.read_bytes()
    for value in (np.float64(43.7).tobytes(), b"annulus", np.float64(1.2345).tobytes()):
        damaged = bytearray(whole)
        damaged[whole.index(value) + 6] ^= 0x10
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match="damaged"):
            jl.load(path)


def test_a_file_edited_by_another_program_is_not_called_damaged(tmp_path):
    jl.save(xr.Dataset({"radius": 43.7}), tmp_path / "a.nc")
    (xr.load_dataset(tmp_path / "a.nc") * 2).to_netcdf(tmp_path / "b.nc")
    with h5py.File(tmp_path / "a.nc", "r+") as file:
        file["radius"][()] = 87.4
    assert jl.load(tmp_path / "a.nc")["radius"] == jl.load(tmp_path / "b.nc")["radius"] == 87.4


def test_a_result_that_cannot_be_stored_is_still_returned(tmp_path):
    result = xr.Dataset({"answer": 7}, attrs={"unsavable": object()})
    with pytest.warns(UserWarning, match="could not be stored"):
        assert jl.Store(tmp_path).fetch("run", 1, lambda: result) is result
