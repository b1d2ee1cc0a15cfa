"""The measures behind our own findings, on cases whose answers are known."""

import json

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from book.tools.page_order import runs_last
from janus_book import authors, findings, keep
from janus_book.figures.breathing import histories, last_breath, late
from janus_book.stored.results import Results

TIME = np.arange(0, 7001, 40.0)


def history(values):
    return xr.DataArray(values, {"time": TIME})


def test_a_rhythm_is_found_through_a_drift_and_noise():
    noise = np.random.default_rng(0).normal(0, 0.01, len(TIME))
    period, height = findings.rhythm(history(0.04 * np.sin(TIME / 130) + 1e-5 * TIME + noise))
    assert period == pytest.approx(2 * np.pi * 130, rel=0.01)
    assert height == pytest.approx(0.08, rel=0.1) and findings.rhythm(history(noise))[1] < 0.015


def test_the_short_sighted_group_breathes_and_the_nominal_one_does_not():
    ring = jl.solve_radial(nr=60, npsi=12)
    still = keep.pulse(jl.solve_pde(nx=48, ntheta=16, initial=ring, scheme="muscl", times=101))
    assert findings.rhythm(late(still["active_fraction"]))[1] < 0.002
    grids, swarms = histories(Results())
    lines = [run["active_fraction"] for run in grids.values()] + list(
        swarms[16_000]["active_fraction"]
    )
    assert min(findings.rhythm(late(line))[1] for line in lines) > 0.04


def test_the_breathing_ends_and_depends_on_the_range():
    hours = Results()["long_looks"]["active_fraction"]

    def swing(reach, start, end):
        line = hours.sel(vision_range=reach, time=slice(3600 * start, 3600 * end))
        return findings.rhythm(line)[1]

    assert swing(40, 2, 4) > 0.05 and swing(40, 10, 11) > 0.02 and swing(40, 13, 16) < 0.005
    assert swing(38, 2, 4) < 0.005 and swing(42, 2, 4) < 0.02
    assert hours.sel(vision_range=25)[-1] < 0.001


def test_the_last_breath_is_found_through_a_drift():
    wave, drift = 0.04 * np.sin(TIME / 130), -5e-6 * TIME
    assert last_breath(history(wave * (TIME < 4000) + drift)) == pytest.approx(4000, abs=150)
    assert last_breath(history(wave)) == np.inf and np.isnan(last_breath(history(drift)))


@pytest.mark.parametrize("swing", [0.015, 0.02, 0.03])
def test_the_breathing_stops_once_the_group_is_long_and_not_while_it_is_round(swing):
    runs = Results()["stretching"].sel(mode=2)
    for grid in runs["grid"].data:
        slight, more = (runs.sel(grid=grid, stretch=by) for by in (0.01, 0.05))
        ends = [last_breath(run["active_fraction"], swing) for run in (slight, more)]
        assert ends[0] > ends[1] + 7200
        for run, end in zip((slight, more), ends, strict=True):
            assert 0.5 < run["amplitude"].sel(time=end) < 0.75
    exact = runs.isel(grid=0).sel(stretch=0)
    assert last_breath(exact["active_fraction"], swing) == np.inf
    assert exact["amplitude"].max() < 0.01


def test_short_sighted_swarms_grow_lobes_and_others_stay_round():
    lobes = Results()["lobes"]["amplitude"].max("mode")[:, -6:].mean("time")
    usual = jl.simulate_agents(n=4000, t_end=4000, dt=4, initial=jl.solve_radial(), times=11)
    assert keep.elongation(usual)["amplitude"].max() < 0.1 and lobes.min() > 0.2


def test_600_beads_keep_their_ring_at_a_lower_threshold_only():
    nominal = Results()["sized_agents"]["contrast"].isel(diameter=-1).sel(n=600)
    lower = Results()["roomier_discs"]
    assert nominal.mean() < 1.2 and lower["ring"].sel(n=600).all()
    assert lower["ring"].sel(n=800).mean() < 0.5


def test_the_swimmers_have_a_low_rim_of_their_own():
    pde = Results()["pde"]
    assert 1.2 < jl.measure(jl.density(pde, "active"))["contrast"] < 1.4 < 2 < pde["contrast"]


def test_a_breathing_group_carries_on_at_a_range_where_the_ring_is_quiet():
    sharp = {"nx": 96, "ntheta": 30, "scheme": "muscl", "tolerance": 1e-3}
    start = jl.solve_pde(jl.Model(vision_range=40), t_end=3000, initial=jl.solve_radial(), **sharp)
    run = jl.solve_pde(jl.Model(vision_range=38), t_end=7000, initial=start, times=71, **sharp)
    assert findings.rhythm(late(keep.swimming(run)["active_fraction"]))[1] > 0.05


def test_only_large_swarms_keep_time():
    swarms = histories(Results())[1]
    spreads = {
        n: np.ptp([findings.rhythm(late(line))[0] for line in runs["active_fraction"]])
        for n, runs in swarms.items()
    }
    assert spreads[16_000] < 100 and min(spreads[250], spreads[1000]) > 300


def test_a_pulse_has_an_even_discs_density_in_both_models():
    rng, always = np.random.default_rng(0), jl.Model(threshold_ratio=0)
    place = 50 * np.sqrt(rng.random(20_000)) * np.exp(2j * np.pi * rng.random(20_000)) + 100 + 140j
    rows = np.column_stack([place.real, place.imag, np.zeros(len(place))])
    swarm = jl.simulate_agents(always, initial=rows, t_end=0)
    for run in (swarm, jl.solve_pde(always, 128, 4, t_end=0, initial=swarm)):
        profile = keep.pulse(run)["profile"] * np.pi * 50**2
        np.testing.assert_allclose(profile.sel(r=slice(9, 45)), 1, atol=0.15)
        assert profile.sel(r=slice(55, None)).max() < 0.01


def test_a_wait_is_the_first_time_that_a_share_swims_or_else_endless():
    active = np.arange(10) < np.array([0, 2, 1, 3, 2])[:, None]
    run = xr.Dataset({"active": (("time", "agent"), active)}, {"time": [0, 1, 2, 3, 4.0]})
    kept = keep.waits(run, 4)
    np.testing.assert_array_equal(kept["wait"], [1, 3, np.nan])
    assert np.isinf(findings.waits({"waiting": kept.expand_dims(seed=3)}, 0.35)).all()


def test_our_figure_3_is_within_a_few_micrometres_of_the_authors():
    ours = authors.figure_3(Results()["pde"])
    np.testing.assert_allclose(list(ours.values()), list(authors.FIGURE_3.values()), rtol=0.06)


def test_the_record_of_the_authors_flags_is_current(authors_runs):
    fresh = [authors.matching_flags(authors_runs / name) for name in ("nominal", "narrow-cone")]
    assert fresh == authors.recorded_flags()


def test_a_page_puts_each_sections_runs_last():
    def cell(name):
        kind, tags = ("markdown", []) if "#" in name else ("code", ["run"] * name.startswith("run"))
        source = f"@results.run(m)\ndef {name}(model):" if tags else name
        return {"cell_type": kind, "id": name, "metadata": {"tags": tags}, "source": [source]}

    names = ["# A", "run1", "figure", "## B", "run2", "table"]
    cells = json.loads(runs_last(json.dumps({"cells": list(map(cell, names))})))["cells"]
    order = ["# A", "figure", "run1-label", "run1", "## B", "table", "run2-label", "run2"]
    assert [each["id"] for each in cells] == order and 'id="run-run1"' in cells[2]["source"]
