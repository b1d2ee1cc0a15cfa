"""LAMMPS dumps, as LAMMPS's manual describes them. All the values are made up."""

import numpy as np
import pytest

import janus_lib as jl

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PLACES = np.random.default_rng(0).uniform(20, 230, (8, 2))


def frame(step, atoms, per_micrometre=1.0, shift=0):
    places = (PLACES + shift) * per_micrometre
    return (
        f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{len(atoms)}\nITEM: BOX BOUNDS ff ff pp\n"
        + f"0 {250 * per_micrometre}\n" * 2
        + "-1 1\nITEM: ATOMS id x y\n"
        + "".join(f"{atom + 1} {places[atom, 0]} {places[atom, 1]}\n" for atom in atoms)
    )


@pytest.mark.parametrize(
    ("style", "per_micrometre"),
    {
        "micro": 1,
        "nano": 1e3,
        "si": 1e-6,
        "cgs": 1e-4,
        "real": 1e4,
        "electron": 18897.26,
        "lj": 1,
    }.items(),
)
def test_the_style_of_units_sets_the_lengths_unless_a_scale_is_given(
    tmp_path, style, per_micrometre
):
    (dump := tmp_path / "a.dump").write_text(
        f"ITEM: UNITS\n{style}\n" + frame(0, range(8), per_micrometre)
    )
    np.testing.assert_allclose(jl.read_agents(dump)["position"][0], PLACES, rtol=1e-6)
    assert jl.read_agents(dump, scale=2 / per_micrometre).attrs["side"] == pytest.approx(500)


def test_processors_files_are_joined_and_a_restart_still_replaces(tmp_path):
    for restart, steps in enumerate([(0, 100), (100, 200)]):
        for rank, atoms in enumerate([range(3), range(3, 8)]):
            text = "".join(frame(step, atoms, shift=restart) for step in steps)
            (tmp_path / f"dump.{restart}.{rank}.lammpstrj").write_text(text)
    np.testing.assert_allclose(
        jl.read_agents(tmp_path)["position"], [PLACES, PLACES + 1, PLACES + 1]
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "is empty"), ("\n \n", "is empty"), ("time,x,y\n0,9,9\ninf,9,9\n", "infinite")],
)
def test_an_empty_file_and_an_infinite_time_are_called_so(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        jl.read_agents(tmp_path / "a.csv")
