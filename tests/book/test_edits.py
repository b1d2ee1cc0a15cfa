"""A chapter follows an edit to a run's size, or stops with one plain sentence about it."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.legend import Legend

import janus_lib as jl
from janus_book import chapter, findings, keep
from janus_book.needs import need, pick
from janus_book.retired.findings import wall_effect
from janus_book.stored.cells import SCRIPTS
from tests.book.editing import edited

CENSUS = {"census": "n=20, cell=25, t_end=40, seeds=1", "fewer_agents": "n=10, t_end=40, seeds=1"}
DENTS = {"dents": "cones=[2], grids=[(48, 24, 200)]", "swarm_dents": "cones=[2], n=50, seeds=1"}


@pytest.fixture
def read(tmp_path, monkeypatch, capsys):
    """Runs a chapter from one heading to the next, and returns its words, the figures' too.

    The scale is the paper's, where a run that is not edited costs nothing.
    """

    def show(plate, alt=None):
        figure = getattr(plate, "figure", plate)
        words = [axes.get_title("left") for axes in figure.axes if axes.get_visible()]
        words += [text.get_text() for key in figure.findobj(Legend) for text in key.get_texts()]
        print("|".join(filter(None, words)), getattr(plate, "caption", ""))
        plt.close(figure)

    def read(number, section, edits):
        (script,) = SCRIPTS.glob(f"{number}-*.py")
        text = edited(script.read_text(encoding="utf-8"), edits)
        (copy := tmp_path / script.name).write_text(text, encoding="utf-8")
        names, inside = {"__name__": "chapter"}, not section
        for cell in re.finditer(r"^# %%(.*)\n(?s:.*?)(?=^# %%|\Z)", text, re.MULTILINE):
            if section and re.search(r"\n# ##? ", cell[0]):
                if inside:
                    break
                inside = f"# {section}" in cell[0]
            if inside or re.search('"(run|remove-cell)"', cell[1]):
                lines = "\n" * text.count("\n", 0, cell.start())
                exec(compile(lines + cell[0], copy, "exec"), names)
        return capsys.readouterr().out

    monkeypatch.delenv("JANUS_RESULTS", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("CPU_LIMIT", "1")
    monkeypatch.setattr(chapter, "show", show)
    monkeypatch.setattr(chapter, "display", lambda shown: print(shown.data))
    return read


FOLLOWED = {
    "a longer swarm, and one snapshot of the PDE": (
        "03",
        "",
        {"pde": "nx=32, ntheta=12, times=1", "agents_200": "n=20, t_end=15_000"},
        ["1,050 s|", "7,500–15,000 s", "| 10,000 |", "no early time with a ring"],
    ),
    "a table with no ring in it": (
        "03",
        "",
        {"pde": "nx=8, ntheta=12", "agents_200": "n=20"},
        ["| 10,000 | no ring | no ring |"],
    ),
    "four headings": (
        "04",
        "",
        {"pde": "nx=32, ntheta=4"},
        ["θ = 0|θ = π/2|θ = π|θ = 3π/2 **"],
    ),
    "a grid too coarse for a ring": (
        "04",
        "",
        {"pde": "nx=8, ntheta=12"},
        ["left out, because `pde` shows no ring"],
    ),
    "one seed, sizes out of order, and shorter grids": (
        "05",
        "Agents, time",
        {
            "crowds": "n=[30, 10], seed=[4]",
            "grids": "nx=[9]",
            "grids: sweep": "t_end=100",
        },
        ["n = 10|n = 30", "± unknown", "but for 512² at 100 s"],
    ),
    "grids that do not divide": (
        "06",
        "Three corners",
        {"details": "grids=[15, 9]", "on_each_grid: solve_pde": "t_end=100"},
        ["100 s, 15² × 60", "| 9² |"],
    ),
    "a short collapse with one snapshot": (
        "06",
        "A slow collapse",
        {
            "collapse": "nx=[16, 12]",
            "widen_the_cone": "t_end=100, times=1, ring=jl.solve_pde(model, nx, ntheta, 3000)",
        },
        ["(G)$ 100 s|12²|16²", "of the finest grid", "The nominal run's state at 3,000 s"],
    ),
    "readings that share their reference radius": (
        "07",
        "",
        {"readings": "r0=125"},
        ["With $R_0$ = 125 µm"],
    ),
    "one seed, and a shorter run": (
        "08",
        "",
        {"pde_starts": "seeds=1, nx=[24, 16]", "pde_starts: sweep": "t_end=3000"},
        ["L1 distance, 2,000 s to 3,000 s"],
    ),
    "two grids": ("10", "", {"round_grids": "nx=[21, 16]"}, ["± unknown"]),
    "one grid and one seed of dents": (
        "12",
        "Why the ring",
        DENTS,
        ["µm. Points", "from one seed"],
    ),
    "a census at other times": (
        "12",
        "How many",
        CENSUS | {"end_shapes": "long={'t_end': t_end, 'times': [0, 8]}"},
        ["their count after 8 s"],
    ),
    "three grids of speckle, and one seed of its agents": (
        "12",
        "The speckle",
        {"speckle": "grids=[32, 20, 24], ntheta=6, n=100, seeds=1"},
        ["± unknown", "PDE 20², upwind|PDE 24², upwind|PDE 32², upwind|PDE 32², muscl", "even"],
    ),
    "one size and one seed of discs": (
        "13",
        "",
        {
            "": "counts=[20]",
            "sized_agents": "seeds=1, t_end=20, times=1",
            "stiff_discs": "counts=[20], seeds=1, t_end=20, times=1",
            "sized_pde": "nx=12",
            "small_swarms": "seeds=1, t_end=5100, n=5",
        },
        ["from one seed", "no n tried"],
    ),
    "two seeds, and one length for both models": (
        "14",
        "How fast",
        {
            "turning": "turns=[0, 6, 12], nx=16, ntheta=30, n=30, seeds=2",
            "turn: case": "t_end=200",
        },
        ["The PDE at 200 s; agents over 100–200 s", "over 2 seeds"],
    ),
    "a length for the agents alone": (
        "14",
        "How fast",
        {
            "turning": "turns=[0, 6, 12], nx=16, ntheta=30, n=30, seeds=1",
            "turning: both_models": "t_end=200",
        },
        ["Each run lasts as long as the cell sets"],
    ),
}
STOPPED = [
    (
        "08",
        "",
        {"pde_starts": "seed=[11], nx=[12]"},
        "have no seed in common",
    ),
    ("03", "", {"agents_200": "n=20, t_end=3000"}, "lie past t_end = 3000 s: 5000, 10000"),
    (
        "08",
        "",
        {"pde_starts": "seeds=1, nx=[12], times=[500]"},
        "claim 1 needs times that begin at 2,000 s .* begin at 500 s",
    ),
    (
        "08",
        "",
        {"heading_starts": "seeds=1, nx=12, ntheta=[5, 31]"},
        "claim 7 needs ntheta = 4, but the run has ntheta = 5, 31",
    ),
    ("08", "", {"heading_starts": "seeds=1, nx=12, ntheta=[4]"}, "claim 8 needs ntheta ≥ 30"),
    (
        "08",
        "",
        {"widen_the_cone": "t_end=100", "collapse_starts": "seeds=1, nx=12"},
        "claim 18 needs time = 10000, but the run has time = 0, 1, 2, …, 100",
    ),
    (
        "10",
        "Converging",
        {"radial_convergence": "nr=[50]"},
        "needs 2 values of nr, but the run has nr = 50",
    ),
    (
        "12",
        "The speckle",
        {"speckle": "grids=[16], ntheta=6, n=100, seeds=1"},
        "needs two grids, but the run has only 16²",
    ),
    (
        "12",
        "Why the ring",
        DENTS | {"": "t_end=200"},
        "growth rate needs time ≥ 300",
    ),
    (
        "14",
        "How fast",
        {"turning": "turns=[6], nx=16, ntheta=8, n=30, seeds=1"},
        "needs 2 values of misalignment",
    ),
]


@pytest.mark.parametrize("edit", FOLLOWED)
def test_the_chapter_follows(read, edit):
    *case, phrases = FOLLOWED[edit]
    text = read(*case)
    assert not re.search(r"\bnan\b|numbers undefined|out of range", text)
    for phrase in phrases:
        assert phrase in text


@pytest.mark.parametrize(("number", "section", "edits", "sentence"), STOPPED)
def test_the_chapter_says_what_it_needs(read, number, section, edits, sentence):
    with pytest.raises(ValueError, match=sentence):
        read(number, section, edits)


def test_an_edit_finds_its_place_however_the_cell_is_written_and_fails_if_there_is_none():
    head = '# %% tags=["run"]\n'
    for cell in ("def f(m, n=2, t=3):\n  return n", "def f(\n m, t=5,  # s\n n=4\n):\n  return n"):
        exec(edited(head + cell, {"f": "n=7"}), names := {})
        assert names["f"](0) == 7
        with pytest.raises(AssertionError, match="the chapter has no"):
            edited(head + cell, {"f": "nx=7"})


def test_a_swarm_that_outlasts_the_kept_times_is_still_drawn_from_its_histogram():
    run = jl.simulate_agents(n=20, t_end=200)
    kept = keep.swarm(run, times=[51, 10, 10])
    assert kept["time"].data.tolist() == [10, 52, 200]
    np.testing.assert_array_equal(jl.density(kept), run["histogram"])


def test_grids_need_not_double():
    nr, nx = np.array([50, 70, 200, 260]), np.array([50, 20, 30])
    r = np.linspace(0, 1, 5)
    results = {
        "radial_convergence": xr.Dataset(
            {"profile": (("nr", "r"), np.outer(nr**-2.0, r))}, {"nr": nr, "r": r}
        ),
        "round_grids": xr.Dataset({"radius": ("nx", 60 - 200 / nx)}, {"nx": nx}),
    }
    assert findings.convergence_order(results) == pytest.approx(2, abs=0.05)
    assert findings.extrapolated_grid(results, "radius") == pytest.approx((60, 0), abs=1e-9)


def test_only_grids_that_differ_in_nothing_else_show_the_walls_effect():
    grids = ["32² × 24 in 200 µm", "48² × 24 in 200 µm", "48² × 24 in 300 µm"]
    rates = xr.DataArray([1.0, 5.0, 1.25], {"grid": grids})
    assert wall_effect(rates) == 0.25 and np.isnan(wall_effect(rates[1:]))


def test_what_a_run_has_is_given_back():
    line = xr.DataArray([1, 2, 3], {"time": [0.3, 0.1 + 0.2 + 0.4, 0.1]})
    assert pick(line, "", time=0.7) == 2 and need(line, "", time=3) is line
    assert pick(line, "", time=slice(0.2, None)).data.tolist() == [1, 2]


def test_only_a_paragraph_with_an_undefined_number_is_left_out(read, capsys):
    chapter.say(f"A nanometre is finite.\n\nIt is {np.nan:.0%}.", unless={"it is long": False})
    kept, blank = capsys.readouterr().out.split("\n\n")
    assert kept == "A nanometre is finite." and "left out" in blank
