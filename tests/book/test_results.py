"""The stored results are whole, current, and what today's code computes."""

import re

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_book import keep
from janus_book.findings import Estimate, falls_to
from janus_book.stored import _published, reproduce
from janus_book.stored.index import COMMITTED, read_index
from janus_book.stored.recipe import compressible
from janus_book.stored.reproduce import TOLERANCE, difference, worst_difference
from janus_book.stored.results import Results
from janus_lib import _edition
from janus_lib.cli import main
from janus_lib.theory import estimated_radius, onset_ratio


@pytest.fixture(scope="module")
def stored():
    return Results("paper")


def test_the_results_have_been_accepted_for_this_library():
    mend = "if your change to janus_lib moves no result, run `make refresh CHAPTERS=index`"
    assert _published.accepted() == _edition.EDITION, mend


def test_every_result_is_stored_and_none_is_stale(stored):
    files = set(stored.store.folder.glob("*.nc"))
    assert files == {stored.path(name) for name in stored.recipes}
    assert sum(path.stat().st_size for path in files) < 30e6


@pytest.mark.parametrize("name", ["agents_200", "readings", "movie"])
def test_small_results_recompute(stored, tmp_path, name):
    assert worst_difference(stored[name], Results("paper", folder=tmp_path)[name])[0] <= TOLERANCE


@pytest.mark.parametrize(
    ("name", "column", "row"),
    [
        ("formation", 11, 19),
        ("formation", 19, 3),
        ("cohesion", 19, 23),
        ("agent_formation", 11, 15),
    ],
)
def test_cells_of_the_phase_diagrams_recompute(stored, name, column, row):
    cell = stored[name].isel(alpha=column, threshold_ratio=row)
    model = jl.Model(float(cell["alpha"]), float(cell["threshold_ratio"]))
    settings = {"seed": int(cell["stream"]), "times": 1}
    if name == "agent_formation":
        run = jl.simulate_agents(model, 500, dt=2, bins=64, **settings | {"times": 41})
    else:
        start = jl.solve_pde(times=1) if name == "cohesion" else "random"
        run = jl.solve_pde(model, initial=start, **settings)
    for label, fresh in keep.mosaic_tile(run).items():
        assert difference(cell[label], fresh) <= TOLERANCE, label


def test_the_radial_result_recomputes(stored):
    fresh = jl.summarise(jl.solve_radial(nr=200, npsi=32))["profile"]
    np.testing.assert_allclose(
        stored["radial_convergence"]["profile"].sel(nr=200), fresh, atol=1e-8
    )


def test_reproduce_notices_drift(stored, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("JANUS_RESULTS", str(tmp_path / "stored"))
    drifted = stored["agents_200"].assign(histogram=stored["agents_200"]["histogram"] * 1.2)
    for result, agrees in ((stored["agents_200"], True), (drifted, False)):
        Results().store.put("agents_200", stored.inputs("agents_200"), result)
        assert reproduce.recompute(tmp_path / "fresh", ["agents_200"]) is agrees
    assert "kept  DIFFERS" in capsys.readouterr().out


def test_another_model_is_never_served_the_stored_results(stored):
    other = Results("paper", jl.Model(speed=0.21))
    assert not any(other.path(name).exists() for name in other.recipes)


def test_rounding_for_storage_is_finer_than_a_colour_step():
    pictures = np.random.default_rng(0).random((2, 30, 30)) * [[[1]], [[1e-6]]]
    error = np.abs(compressible(pictures) - pictures) / pictures.max(axis=(1, 2), keepdims=True)
    assert 0 < error.max() < 1 / 256


def test_the_onset_has_its_exact_values():
    assert onset_ratio(jl.Model(np.pi)) == pytest.approx(np.log(1 + np.sqrt(2)), rel=1e-4)
    from_a_wall = np.arcsinh(0.5) + np.arcsinh(2) / 2  # the far wall, and the two side walls
    assert onset_ratio(jl.Model()) == pytest.approx(from_a_wall, rel=1e-3)


@pytest.mark.parametrize("alpha", [1.0, 2.0, 3.0])
def test_an_even_start_stirs_only_below_the_onset(alpha):
    onset = onset_ratio(jl.Model(alpha))
    below, above = (
        jl.solve_pde(jl.Model(alpha, onset * factor), 128, 24, 0, "uniform")["active_density"].max()
        for factor in (0.97, 1.01)
    )
    assert below > 0 == above


def test_the_radius_estimate_has_its_narrow_cone_limit():
    assert estimated_radius(jl.Model(0.01)) == pytest.approx(np.sqrt(22 * 125) - 11, rel=1e-3)


def test_crossings_and_error_bars():
    assert falls_to(1.5, [0, 10, 20], [3, 2, 1]) == 15
    assert np.isnan(falls_to(0.5, [0, 10, 20], [3, 2, 1]))
    assert f"{Estimate(58.64, 0.003):.1f}" == "58.6 ± 0.1"


@pytest.mark.parametrize("name", ["agents_200", "agents_1000"])
def test_a_stored_swarms_density_is_its_histogram(stored, name):
    np.testing.assert_array_equal(jl.density(stored[name]), stored[name]["histogram"])


def test_a_run_cell_keeps_signs_counts_and_what_stands_beside_infinity():
    pictures = {"change": [[-3.0, 2.0]], "count": [[1001, 7]], "ratio": [[np.inf, -0.5]]}
    made = xr.Dataset({name: (("y", "x"), values) for name, values in pictures.items()})
    xr.testing.assert_equal(Results("quick").run(jl.Model())(lambda _: made), made)


@pytest.mark.parametrize("value", [0.25, 0.0, "too noisy"])
def test_a_readers_variables_may_have_a_sweeps_names(value):
    made = xr.Dataset({"error": value, "stream": 2.0})
    xr.testing.assert_equal(Results("quick").run(jl.Model())(lambda _: made), made)
    assert keep.stacked({"a": made}, "case").isel(case=0, drop=True).equals(made)


@pytest.mark.filterwarnings("ignore:1 of 2 runs failed")
def test_a_run_cell_whose_sweep_has_a_failed_run_stops():
    with pytest.raises(RuntimeError, match=r"1 runs failed.*nx"):
        Results("quick").run(jl.Model())(
            lambda _: jl.sweep("pde", {"nx": [0, 8]}, t_end=1, workers=1)
        )


def test_a_run_cell_whose_save_fails_still_gives_its_result(tmp_path):
    def odd(_model):
        return jl.simulate_agents(n=5, t_end=1).assign_attrs(unsavable=object())

    with pytest.warns(UserWarning, match="could not be stored"):
        assert Results(folder=tmp_path).run(jl.Model())(odd).sizes["agent"] == 5


def test_a_later_cell_does_not_change_what_an_earlier_run_computes(tmp_path, monkeypatch):
    cell = '# %% tags=["run"]\n'
    helper = "gain = 1\ndef helper():\n    return xr.Dataset({'gain': gain})\n"
    run = "@results.run(jl.Model())\ndef early(model):\n    return helper()\n"
    imports = "import xarray as xr\nimport janus_lib as jl\n"
    (tmp_path / "chapter.py").write_text(f"{imports}{cell}{helper}{run}{cell}gain = 2\n")
    monkeypatch.setattr("janus_book.stored.cells.scripts", lambda: [tmp_path / "chapter.py"])
    assert Results("quick")["early"]["gain"] == 1


def test_the_parts_share_out_the_results_and_the_readme_gives_their_times(stored):
    parts = {part: reproduce.results_of(part) for part in ("paper", "verdicts", "ours")}
    assert sorted(name for names in parts.values() for name in names) == sorted(stored.recipes)
    readme, index = (COMMITTED.parents[1] / "README.md").read_text(), read_index()
    for part, names in parts.items():
        told = re.search(rf"`PART={part}`[^`]* (\d+) to (\d+) min", readme).groups()
        minutes = sum(index[name]["seconds"] for name in names) / 120
        assert [int(each) for each in told] == [round(minutes), round(1.7 * minutes)]


def test_one_part_is_reproduced_alone(tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(reproduce, "recompute", lambda _, names, __: asked.extend(names) or True)
    assert main(["reproduce", "--part", "paper", "-o", str(tmp_path)]) == 0
    assert {"pde", "crowds", "formation", "collapse"} <= set(asked)
    assert not {"readings", "diagram_starts", "census", "polygons"} & set(asked)
