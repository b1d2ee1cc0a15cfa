"""A chapter's cell is its run's definition: stored while unchanged, and computed once edited."""

import re
import sys

import jupytext
import nbformat
import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from book.tools import chapters
from book.tools import results as committing
from janus_book import keep
from janus_book.stored import _published, cells, index, quick
from janus_book.stored.index import COMMITTED
from janus_book.stored.results import Results
from janus_lib import _edition
from tests.book.editing import edited

CELL = """
import janus_lib as jl
from janus_book import keep

END = 20


def thinned(run, every=1):
    return run.isel(time=slice(None, None, every))


@results.run(jl.Model(alpha=1.5))
def tiny(model):
    return keep.swarm(thinned(jl.simulate_agents(model, n=20, t_end=END, times=3)))
"""


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.delenv("JANUS_RESULTS", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    before = {path: path.stat().st_mtime_ns for path in COMMITTED.iterdir()}
    yield tmp_path / "cache" / "janus_lib"
    assert {path: path.stat().st_mtime_ns for path in COMMITTED.iterdir()} == before


@pytest.fixture
def define(tmp_path, capsys):
    """Runs a cell as a new kernel would, and returns its result and what it said."""

    def define(code, **settings):
        script = tmp_path / f"cell{len(list(tmp_path.iterdir()))}.py"
        script.write_text(code)
        names = {"__name__": "cell", "results": Results(**settings)}
        exec(compile(code, script, "exec"), names)
        return names["tiny"], capsys.readouterr().out

    return define


@pytest.mark.parametrize(
    ("old", "new", "noticed"),
    [
        ("n=20", "n=21", True),
        ("alpha=1.5", "alpha=1.4", True),
        ("END = 20", "END = 30", True),
        ("every=1", "every=2", True),
        ("slice(None, None", "slice(1, None", True),
        ("keep.swarm(", "jl.summarise(", True),
        ("times=3)))", "times=3))).drop_vars('noise')", True),
        ("    return keep", '    """Words."""\n    # More words.\n    return keep', False),
        ("n=20, ", "\n        n=20,\n", False),
        ("END = 20", "END = 20\nUNUSED = 1", False),
    ],
)
def test_an_edit_is_noticed_if_it_could_change_the_result(define, cache, old, new, noticed):
    first, said = define(CELL)
    assert "computed now" in said and len(list(cache.glob("tiny-*.nc"))) == 1
    second, said = define(CELL.replace(old, new))
    assert ("computed now" if noticed else "loaded your earlier result") in said
    assert first.equals(second) != noticed


def test_an_edit_to_what_the_book_keeps_is_noticed(monkeypatch):
    before = Results().path("agents_200")
    monkeypatch.setattr(keep.rim, "CORNER", 0.2)
    assert before.exists() and not Results().path("agents_200").exists()


def test_a_module_edited_since_its_import_is_not_trusted(define, tmp_path, monkeypatch, cache):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "my_reducer", raising=False)
    (tmp_path / "my_reducer.py").write_text("def swarm(run):\n    return run\n")
    code = CELL.replace("from janus_book import keep", "import my_reducer as keep")
    define(code)
    (tmp_path / "my_reducer.py").write_text("def swarm(run):\n    return run.isel(time=0)\n")
    assert "my_reducer.py has changed since it was imported" in define(code)[1]
    assert len(list(cache.glob("*.nc"))) == 1


def test_what_cannot_be_keyed_is_computed_every_time(define, cache):
    code = CELL.replace("END = 20", "import numpy\nrng = numpy.random.default_rng()")
    _, said = define(code.replace("t_end=END", "t_end=int(rng.integers(5, 9))"))
    assert "cannot be stored" in said and "Generator" in said and not cache.exists()


@pytest.mark.parametrize("settings", [{"recompute": True}, {"scale": "quick"}])
def test_one_setting_ignores_the_store(define, cache, settings):
    define(CELL)
    (kept,) = cache.iterdir()
    written = kept.stat().st_mtime_ns
    assert "ignores the store" in define(CELL, **settings)[1]
    assert list(cache.iterdir()) == [kept] and kept.stat().st_mtime_ns == written


def test_a_long_run_says_its_cost_first_and_resumes(cache, capsys, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setenv("CPU_LIMIT", "1")
    monkeypatch.setattr("janus_lib.ensembles._ensemble.run_jobs", interrupted)
    with pytest.raises(KeyboardInterrupt):
        Results(model=jl.Model(speed=0.21))["formation"]
    said = capsys.readouterr().err
    assert "formation will take roughly" in said and said.count("will take") == 1
    assert len(list(cache.glob("unfinished-*"))) == 1


def test_an_edit_stays_in_its_chapter(tmp_path, monkeypatch, capsys):
    published = Results()["agents_200"]
    text = edited((cells.SCRIPTS / "03-annulus.py").read_text(), {"agents_200": "n=9"})
    (tmp_path / "03-annulus.py").write_text(text)
    monkeypatch.setattr(cells, "scripts", lambda: [tmp_path / "03-annulus.py"])
    xr.testing.assert_identical(Results()["agents_200"], published)
    assert not capsys.readouterr().out
    assert Results(recompute=True)["agents_200"].sizes["agent"] == 9
    assert "your edited run from 03-annulus" in capsys.readouterr().out


def test_a_result_that_is_changed_in_place_is_whole_again_when_its_cell_is_rerun():
    def tiny(model):
        return xr.Dataset({"v": ("k", [model.speed])})

    results = Results()
    for held in (results.run(jl.Model())(tiny), results["tiny"]):
        held["v"] *= 2
    assert results.run(jl.Model())(tiny)["v"] == results["tiny"]["v"] == jl.Model().speed


def test_a_chapter_says_once_that_the_library_is_not_the_published_one(monkeypatch):
    monkeypatch.setattr(_edition, "EDITION", "edited")
    with pytest.warns(UserWarning, match="janus_lib has been changed since") as said:
        assert all(map((results := Results()).__getitem__, ["readings", "agents_200"]))
    assert len(said) == 1 and "computed" not in results.source("readings")


def test_mistakes_are_named(define):
    with pytest.raises(TypeError, match="takes the run's model"):
        define(CELL.replace("(jl.Model(alpha=1.5))", ""))
    with pytest.raises(TypeError, match="tiny must return an xarray Dataset"):
        define(CELL.replace("return keep", "keep"))
    with pytest.raises(TypeError, match="recompute must be True or False"):
        Results(recompute="no")


def test_cells_of_one_name_in_two_chapters_are_one_run():
    results, shared = Results(), 0
    for script in cells.scripts():
        for name, recipe in cells.execute(script, results._recipe, results.size).items():
            assert recipe.identity == results.inputs(name), f"{name} in {script.name}"
            shared += 1
    assert shared > len(results.recipes)


def test_a_result_stored_under_its_first_key_is_found_in_any_folder(tmp_path, monkeypatch):
    stored = Results().path("readings")
    (tmp_path / stored.name).write_bytes(stored.read_bytes())
    monkeypatch.setattr("janus_lib.running.simulate.Driver", None)
    xr.testing.assert_identical(Results(folder=tmp_path)["readings"], Results()["readings"])


def test_refreshing_keeps_a_file_until_its_values_change(tmp_path, monkeypatch):
    folder = tmp_path / "results"
    folder.mkdir()
    (folder / "index.json").write_text("{}")
    monkeypatch.setattr(cells, "scripts", lambda: [tmp_path / "chapter.py"])
    monkeypatch.setattr(index, "INDEX", folder / "index.json")
    monkeypatch.setattr(committing, "COMMITTED", folder)
    monkeypatch.setattr(_published, "LIBRARY", folder / "library.txt")

    def files(code):
        (tmp_path / "chapter.py").write_text(f'# %% tags=["run"]\n{code}')
        committing.bring_up_to_date(tmp_path / "work")
        assert Results(folder=folder).stored("tiny") is not None
        return list(folder.glob("*.nc"))

    first = files(CELL)
    assert files(CELL.replace("n=20", "n=10 + 10")) == first
    nudged = "times=3))).pipe(lambda kept: kept.assign(noise=kept['noise'] * (1 + 1e-12)))"
    assert files(CELL.replace("times=3)))", nudged)) == first
    (changed,) = files(CELL.replace("n=20", "n=30"))
    assert [changed] != first and jl.load(changed).sizes["agent"] == 30


def test_changing_n_in_chapter_3_computes_that_run_alone_and_the_page_follows(
    tmp_path, cache, monkeypatch
):
    source = (cells.SCRIPTS / "03-annulus.py").read_text()
    assert source.count("n=200,") == 1
    notebook = tmp_path / "chapter.ipynb"
    jupytext.write(jupytext.reads(source.replace("n=200,", "n=400,"), "py:percent"), notebook)
    monkeypatch.setitem(chapters.KERNEL_ENVIRONMENT, "JANUS_PROGRESS", "1")
    chapters.execute(notebook, notebook)
    outputs = [o for cell in nbformat.read(notebook, 4).cells for o in cell.get("outputs", [])]
    text = "\n".join(o.get("text") or o["data"].get("text/markdown", "") for o in outputs)
    assert text.count("computed now") == 1 and "(03-annulus.ipynb#run-pde)" in text
    assert "Simulating" not in text  # the bar goes once it is full
    assert "400 and 1000 agents" in text and "`agents_200` (computed just now" in text
    (kept,) = cache.iterdir()
    contrast = float(jl.measure(jl.simulate_agents(n=400))["contrast"])
    assert float(jl.load(kept)["contrast"]) == pytest.approx(contrast)
    assert re.search(rf"400 agents +ring .* contrast {contrast:.2f}", text)


def test_a_caption_tells_runs_apart_when_their_models_differ():
    from janus_book.figures import figure_4

    results = Results()

    @results.run(jl.Model(alpha=np.pi / 3, speed=0.3))
    def agents_1000(model):
        return keep.swarm(jl.simulate_agents(model, n=30, t_end=100))

    caption = figure_4(results).caption
    assert (
        "α = π/2, P∗/Pc = 1 for `pde`; α = π/3, P∗/Pc = 1, speed = 0.3 for `agents_1000`" in caption
    )
    assert "30 agents over 50–100 s" in caption


def test_each_quick_size_is_an_argument_of_its_run():
    recipes = Results("quick").recipes
    for name, sizes in quick.SIZES.items():
        assert set(recipes[name].inputs) == {"model", *sizes}, name


def test_the_quick_scale_says_which_sizes_it_replaced(define, monkeypatch):
    monkeypatch.setitem(quick.SIZES, "tiny", {"n": 7, "absent": 1})
    code = CELL.replace("tiny(model)", "tiny(model, n=20)").replace("n=20, t", "n=n, t")
    (small, said), (full, _) = define(code, scale="quick"), define(code)
    assert (small.sizes["agent"], full.sizes["agent"]) == (7, 20) and "with n=7." in said
