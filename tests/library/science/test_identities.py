"""Exact facts about the model, in every engine. ê is the heading, and S the activation.

Away from walls, whatever the rule:
    d⟨r·ê⟩/dt = v0 ⟨S⟩ − D_θ ⟨r·ê⟩   and   d⟨r²⟩/dt = 2 v0 ⟨S r·ê⟩ + 4 D_x.
"""

import numpy as np
import pytest

import janus_lib as jl
from janus_lib.running._round import steady_of

MODELS = [jl.Model(), jl.Model(1.1, 1.3, 0.3, 0.05, 0.02, response="hill=8")]


def length_of(model):
    return model.speed / model.rotational_diffusion


@pytest.fixture(scope="module", params=MODELS)
def ring(request):
    return jl.solve_radial(request.param)


def outward(run):
    """⟨r·ê⟩ at the end of a PDE run."""
    along = (run["x"] - 125) * np.cos(run["theta"]) + (run["y"] - 125) * np.sin(run["theta"])
    return float(along.weighted(run["state"].astype(float)).mean())


def assert_balanced(state, shells, active, model, within):
    along = (state * np.cos(shells.psi)).mean(axis=1) @ (shells.r * shells.area)
    swims = (state * active).mean(axis=1) @ shells.area
    assert along == pytest.approx(length_of(model) * swims, rel=within)


def test_the_round_solver_and_the_theory_point_outward_by_their_swimming(ring):
    steady = steady_of(ring)
    assert_balanced(steady.state, steady.shells, steady.active, steady.model, 0.003)
    theory = steady_of(jl.ring_theory(steady.model.replace(response=None, diffusion=0)))
    assert_balanced(theory.state, theory.shells, theory.active, theory.model, 0.02)


def test_an_unstable_round_state_does_too():
    branch = jl.follow_branch(jl.Model(threshold_ratio=3.5), "threshold_ratio", 5, 80, 16)
    step = branch.isel(step=-1)
    steady = steady_of(jl.solve_radial(jl.model_of(step), 80, 16, step))
    assert step["haze"] > 0.3 and not step["stable"]
    assert_balanced(steady.state, steady.shells, steady.active, steady.model, 0.02)


def test_in_the_round_state_nothing_flows_and_the_parked_drain_the_pressure(ring):
    steady, cos = steady_of(ring), np.cos(ring["psi"].data)
    model, r, swimmers = steady.model, steady.shells.r, 2 * np.pi * steady.state * steady.active
    flow, pressure, across = ((swimmers * f).mean(axis=1) for f in (cos, cos**2, 1 - cos**2))
    pointing = 2 * np.pi * (steady.state * cos).mean(axis=1)

    def summed(values):
        each = values * np.diff(steady.shells.edges)
        return np.cumsum(each) - each / 2

    # Both are integrated once, as the grid's derivatives would be rough.
    spread = model.diffusion * (steady.density - steady.density[0])
    swum = model.speed * summed(flow)
    assert abs(swum - spread).max() < 0.002 * model.speed * summed(steady.active_density)[-1]
    jiggle = model.diffusion / model.rotational_diffusion * np.gradient(r * pointing, r) / r
    lost = (summed(pointing) - jiggle) / length_of(model) + summed((pressure - across) / r)
    assert abs(pressure - pressure[0] + lost).mean() < 0.005 * pressure[0]


@pytest.mark.parametrize("scheme", ["upwind", "muscl"])
@pytest.mark.parametrize("method", ["fast", "RK45"])
@pytest.mark.parametrize("model", MODELS)
def test_the_pde_points_outward_by_its_swimming(model, method, scheme):
    # The limiter clips the disc's sharp edge, by an amount that falls with the cells' size.
    grid = {"nx": 64, "ntheta": 24, "scheme": scheme, "method": method}
    disc = np.hypot(*np.ogrid[-31.5:32, -31.5:32]) < 12
    run = jl.solve_pde(model, t_end=100, initial=np.tile(1.0 * disc, (24, 1, 1)), times=21, **grid)
    swims = run["active_density"].sum(["x", "y"]) / run["density"].sum(["x", "y"])
    remembered = swims * np.exp(model.rotational_diffusion * (run["time"] - 100))
    assert outward(run) == pytest.approx(
        model.speed * remembered.integrate("time").item(), rel=0.02
    )


def assert_a_swarm_obeys_both(model, dt, place, heading, swims):
    """Arrays are (time, agent), and `place` is x + iy. Tolerances are about 3 standard errors."""
    place, span = place - place[0].mean(), dt * (len(place) - 1)
    along = (place * np.exp(-1j * heading)).real
    swum = model.speed * swims.mean()
    gained = (along[-1] - along[0]).mean() / span + model.rotational_diffusion * along.mean()
    assert gained == pytest.approx(swum, rel=0.2)
    spread = (abs(place[-1]) ** 2 - abs(place[0]) ** 2).mean() / span
    pushed = 2 * model.speed * (swims * along)[:-1].mean() + dt * model.speed * swum
    assert spread - pushed == pytest.approx(4 * model.diffusion, rel=0.4)


@pytest.mark.parametrize("method", ["fast", "numpy"])
@pytest.mark.parametrize("model", MODELS)
def test_a_swarm_obeys_both(model, method):
    model = model.replace(diffusion=0.3, side=500)
    start = np.random.default_rng(0).uniform([220, 220, 0], [280, 280, 2 * np.pi], (200, 3))
    run = jl.simulate_agents(model, t_end=600, dt=1, initial=start, times=601, method=method)
    arrays = run["position"].data @ [1, 1j], run["heading"].data, run["active"].data
    assert_a_swarm_obeys_both(model, 1, *arrays)
