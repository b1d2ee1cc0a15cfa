import html
import re
import threading

import pytest
import xarray as xr

import janus_lib as jl
from janus_lib.widget.explorer import Explorer
from janus_lib.widget.session import Request, Session

SMALL = {"nx": 16, "ntheta": 8}


def replay(code):
    names = {"jl": jl}
    exec(code, names)
    return names["run"]


def shown_code(explorer):
    return html.unescape(re.sub("<[^>]*>", "", explorer.code.value))


@pytest.mark.parametrize(("kind", "size"), [("pde", SMALL), ("agents", {"n": 40})])
def test_a_move_cancels_the_run_and_the_printed_code_repeats_what_is_shown(kind, size):
    shown, moved, failures = [], threading.Event(), []

    def show(run, code, finished):
        shown.append((run, code, finished))
        moved.wait(60)

    session = Session(show, failures.append)
    session.submit(Request(kind, {"alpha": 1.0}, size))
    while not shown:
        assert not failures
        moved.wait(0.01)
    second = session.submit(Request(kind, {"threshold_ratio": 0.8}, size, carry_on=True))
    moved.set()
    second.result()
    run, code, _ = shown[-1]
    assert [finished for *_, finished in shown].count(True) == 1
    assert "t_end=0," in code.splitlines()[0] and "initial=run" in code.splitlines()[1]
    xr.testing.assert_identical(replay(code), run)


def test_the_widget_waits_for_a_viewer_solves_and_shows_errors():
    explorer = Explorer()
    assert explorer.session.run is None and not explorer.status.value
    explorer.kind.value = "radial"
    explorer.solve().result()
    assert explorer.status.value.startswith("Done, steady state: ring of radius 5")
    assert "jl.solve_radial" in explorer.code.value and "image/png" in explorer.picture.value
    explorer.sliders["diffusion"].value = 0
    explorer.solve().result()
    assert "needs diffusion above 0" in explorer.status.value
    assert explorer.picture.value == explorer.code.value == ""


def test_the_widget_changes_the_rule_keeps_a_models_own_and_goes_back_to_the_papers():
    explorer = Explorer(jl.Model(weight="gauss=80"))
    explorer.kind.value, explorer.size.value = "radial", "coarse"

    def solved(**labels):
        for name, label in labels.items():
            explorer.curves[name].label = label
        explorer.solve().result()
        xr.testing.assert_identical(replay(shown_code(explorer)), explorer.session.run)
        return jl.model_of(explorer.session.run)

    assert solved(response="hill=8") == jl.Model(weight="gauss=80", response="hill=8")
    assert solved(weight="flat") == jl.Model(weight="flat", response="hill=8")
    assert solved(weight="the paper's, 1/(2πd)", response="step") == jl.Model()
