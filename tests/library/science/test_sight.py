"""Turned cones and short sight, in every engine."""

import json

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_book.keep.sight import largest_patch
from janus_lib import muscl
from janus_lib.cli import main
from janus_lib.grid import Grid
from janus_lib.pde import Perception
from janus_lib.radial import Shells, round_perception
from janus_lib.theory import estimated_radius, onset_ratio
from janus_lib.tracks import _layout as layout
from janus_lib.widget.explorer import Explorer

SIGHTS = [
    jl.Model(1.1, misalignment=0.7),
    jl.Model(0.3, vision_range=70),
    jl.Model(2.5, misalignment=-2.9, vision_range=45),
]
ENGINES = [(scheme, method) for scheme in ("upwind", "muscl") for method in ("RK45", "fast")]


def weight(offset, heading, model):
    bearing = np.abs(np.angle(offset * np.exp(-1j * (heading + model.misalignment))))
    seen = (offset != 0) & (bearing <= model.alpha) & (np.abs(offset) <= model.vision_range)
    return seen / (2 * np.pi * np.where(seen, np.abs(offset), 1))


def disc_of_agents(n, seed):
    radius, angle, heading = np.random.default_rng(seed).random((3, n))
    place = 125 + 125j + 55 * np.sqrt(radius) * np.exp(2j * np.pi * angle)
    return np.column_stack([place.real, place.imag, 2 * np.pi * heading])


@pytest.mark.parametrize("model", SIGHTS)
@pytest.mark.parametrize("n", [200, 4000])
def test_agents_see_the_direct_sum(model, n, monkeypatch):
    rows = disc_of_agents(n, 0)
    place, heading = rows[:, 0] + 1j * rows[:, 1], rows[:, 2]
    direct = weight(place - place[:200, None], heading[:200, None], model).sum(axis=1)
    np.testing.assert_allclose(jl.perception(*rows.T, model)[:200], direct)
    model = model.replace(threshold_ratio=np.median(direct) / model.reference_perception(n))
    swims = direct > model.threshold(n)
    np.testing.assert_array_equal(
        jl.simulate_agents(model, t_end=0, initial=rows)["active"][0, :200], swims
    )
    monkeypatch.setattr(layout, "COMPILED_FROM", 0)
    np.testing.assert_array_equal(layout.activity(rows[None], model)[0, :200], swims)


@pytest.mark.parametrize("model", SIGHTS)
def test_both_kernels_give_the_direct_sum(model):
    grid, rho = Grid(9, 5, 250.0), np.random.default_rng(0).random((9, 9))

    def direct(parts):
        fine = Grid(9 * parts, 1, 250.0).centres - grid.centres[3]
        offsets, mass = fine + 1j * fine[:, None], np.kron(rho, np.ones((parts, parts)))
        return [(weight(offsets, at, model) * mass).mean() * 250**2 for at in grid.headings]

    np.testing.assert_allclose(Perception(model, grid)(rho)[:, 3, 3], direct(1), atol=1e-10)
    integrated = Perception(model, grid, kernel=muscl.integrated_kernel)(rho)
    np.testing.assert_allclose(integrated[:, 3, 3], direct(100), rtol=0.02)


@pytest.mark.parametrize("method", ["numpy", "fast"])
@pytest.mark.parametrize(("apart", "seen"), [(59.99, True), (60, True), (60.01, False)])
def test_a_pair_on_either_side_of_the_range(method, apart, seen):
    model, rows = jl.Model(threshold_ratio=0.1, vision_range=60), [[9, 9, 0], [9 + apart, 9, 3]]
    assert (jl.simulate_agents(model, t_end=0, initial=rows, method=method)["active"] == seen).all()


def test_the_cone_turns_anticlockwise_and_swimming_keeps_to_the_heading():
    model = jl.Model(0.3, 0.1, diffusion=0, rotational_diffusion=0, misalignment=np.pi / 2)
    run = jl.simulate_agents(model, t_end=5, initial=[[100, 100, 0], [100, 130, 0]])
    np.testing.assert_allclose(run["position"][-1], [[101, 100], [100, 130]])


def test_the_range_leaves_the_threshold_alone_and_cuts_every_ray():
    model = jl.Model(1.0, vision_range=20)
    assert model.threshold() == jl.Model(1.0).threshold()
    even = model.alpha * 20 / np.pi  # times the density
    assert onset_ratio(model) == pytest.approx(even / 250**2 / model.threshold(), rel=1e-3)
    shells = Shells(np.linspace(0, 100, 51), 16)
    np.testing.assert_allclose(round_perception(np.ones(50), shells, model)[:40], even)


@pytest.mark.parametrize(("scheme", "method"), ENGINES)
def test_the_mirror_image_turns_the_other_way(scheme, method):
    def mirrored(state):
        return np.roll(state[::-1, ::-1], 1, axis=0)

    start = np.random.default_rng(0).random((8, 15, 15)) ** 8
    model = jl.Model(threshold_ratio=0.6, vision_range=120)
    left, right = (
        jl.solve_pde(model.replace(misalignment=turn), 15, 8, 400, state, 0, method, scheme=scheme)
        for turn, state in ((0.6, start), (-0.6, mirrored(start)))
    )
    np.testing.assert_allclose(
        mirrored(left["state"].data), right["state"], atol=1e-4 * float(left["state"].max())
    )
    assert jl.angular_velocity(left) == pytest.approx(-jl.angular_velocity(right), rel=1e-3)
    assert jl.angular_velocity(left) > 1e-5


@pytest.mark.parametrize("scheme", ["upwind", "muscl"])
def test_the_fast_pde_follows_rk45(scheme):
    model = jl.Model(threshold_ratio=0.6, misalignment=0.5, vision_range=110)
    fast, plain, straight = (
        jl.solve_pde(each, 20, 8, 1500, method=method, scheme=scheme)
        for each, method in ((model, "fast"), (model, "RK45"), (jl.Model(np.pi / 2, 0.6), "fast"))
    )
    assert jl.l1_distance(fast, plain) < 0.02 < 0.2 < jl.l1_distance(straight, plain)


@pytest.mark.parametrize(
    ("changes", "turning", "gyration", "active"),
    [
        ({}, 0, 50.6, 0.68),
        ({"misalignment": np.pi / 8}, 3.0, 51.5, 0.67),
        ({"misalignment": -np.pi / 4}, -5.7, 55.6, 0.64),
        ({"misalignment": np.pi / 2}, 5.0, 94, 0.32),
        ({"vision_range": 40}, 0, 46.5, 0.45),
    ],
)
@pytest.mark.lengthy
def test_agents_match_an_independent_implementation(changes, turning, gyration, active):
    runs = [
        jl.simulate_agents(
            jl.Model(**changes), None, 6000, 1, seed, initial=disc_of_agents(600, seed)
        )
        for seed in range(2)
    ]
    measures = xr.concat(map(jl.measure, runs), "seed").mean()
    assert 1e4 * np.mean([*map(jl.angular_velocity, runs)]) == pytest.approx(turning, abs=0.6)
    assert float(measures["gyration"]) == pytest.approx(gyration, rel=0.04)
    assert float(measures["active_fraction"]) == pytest.approx(active, abs=0.03)


def test_a_known_swirl_has_its_angular_velocity_in_both_models():
    angles = np.arange(12) * np.pi / 6
    rows = np.column_stack(
        [90 + 50 * np.cos(angles), 140 + 50 * np.sin(angles), angles + np.pi / 2]
    )
    always = jl.Model(np.pi, 0)
    agents = jl.simulate_agents(always, t_end=0, initial=rows)
    assert jl.angular_velocity(agents) == pytest.approx(0.2 / 50)
    for scheme in ("upwind", "muscl"):
        pde = jl.solve_pde(always, 125, 12, 0, agents, scheme=scheme)
        assert jl.angular_velocity(pde) == pytest.approx(0.2 / 50, rel=0.02)
    assert jl.angular_velocity(agents.assign(active=~agents["active"])) == 0


def test_a_straight_cone_does_not_turn_and_a_run_without_headings_is_refused(nominal, swarm):
    assert abs(jl.angular_velocity(nominal)) < 1e-6
    assert jl.angular_velocity(jl.solve_radial(nr=60, npsi=12)) == 0
    for run in (nominal.isel(time=[2]), nominal.drop_dims("theta"), nominal.isel(theta=[0, 1])):
        with pytest.raises(ValueError, match="every heading's state"):
            jl.angular_velocity(run)
    with pytest.raises(ValueError, match="needs headings"):
        jl.angular_velocity(swarm.assign(heading=swarm["heading"] * np.nan))


def test_the_round_solver_takes_a_range_and_refuses_a_turn():
    model = jl.Model(vision_range=100)
    steady = jl.solve_radial(model)
    on_a_grid = jl.solve_pde(model, t_end=2000, initial=steady, scheme="muscl", times=1)
    gyrations = [float(jl.measure(run)["gyration"]) for run in (steady, on_a_grid)]
    assert gyrations[0] == pytest.approx(gyrations[1], rel=0.02)
    with pytest.raises(ValueError, match="misalignment must be 0"):
        jl.solve_radial(jl.Model(misalignment=0.1))
    with pytest.raises(ValueError, match="no vision_range"):
        estimated_radius(model)


def test_a_range_under_one_cell_is_refused_where_nothing_would_be_seen():
    with pytest.raises(ValueError, match="vision_range is under one cell"):
        jl.solve_pde(jl.Model(vision_range=3))


@pytest.mark.parametrize("model", [jl.Model(), SIGHTS[2]])
@pytest.mark.parametrize("name", ["run.nc", "run.csv", "run.gsd"])
def test_files_keep_both(tmp_path, model, name):
    write, read = (jl.save, jl.load) if name == "run.nc" else (jl.export_agents, jl.read_agents)
    write(jl.simulate_agents(model, 20, 10), tmp_path / name)
    assert jl.model_of(read(tmp_path / name)) == model


def test_the_command_line_runs_sweeps_and_reports_them(tmp_path, capsys):
    small = ["--nx", "24", "--ntheta", "12", "--t-end", "2000", "-o"]
    run, swept = str(tmp_path / "run.nc"), str(tmp_path / "sweep.nc")
    assert (
        main(["run", "pde", "--misalignment", "-pi/4", "--vision-range", "200", *small, run]) == 0
    )
    assert jl.model_of(jl.load(run)) == jl.Model(misalignment=-np.pi / 4, vision_range=200)
    assert "angular velocity -" in capsys.readouterr().out
    main(["analyze", run, "--json"])
    assert json.loads(capsys.readouterr().out)["angular_velocity"] < -1e-4
    axes = ["--misalignment", "-pi/4:pi/4:3", "--vision-range", "200,inf", "--workers", "1"]
    assert main(["sweep", "pde", *axes, "--initial", "uniform", *small, swept]) == 0
    turning = jl.load(swept)["angular_velocity"].sel(vision_range=np.inf).data
    np.testing.assert_allclose(turning, turning[2] * np.array([-1, 0, 1]), atol=1e-6)
    assert turning[2] > 1e-4


def test_the_widget_has_both():
    explorer = Explorer(jl.Model(misalignment=0.5, vision_range=200))
    explorer.size.value, explorer.scheme.value = "coarse", "muscl"
    explorer.solve().result()
    assert "misalignment=0.5, vision_range=200.0" in explorer.code.value
    assert explorer.session.run.attrs["scheme"] == "muscl" and "turning at" in explorer.status.value


def test_patches_tell_one_group_from_several_and_from_none(nominal):
    active = jl.density(nominal, "active")
    place = active["x"] + 1j * active["y"] - (125 + 125j)
    blobs = sum(np.exp(-(abs(place - 60 * 1j**k) ** 2) / 200) for k in range(4))
    assert largest_patch(active) == 1
    assert largest_patch(blobs / (blobs.mean() * 250**2)) == pytest.approx(1 / 4)
    assert largest_patch(0 * active) == 0
