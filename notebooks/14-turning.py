# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Turned cones
#
# **Turn each particle's cone to one side of its heading, and the whole group turns that way.** *This chapter is our own work, and not the paper's.*

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
from functools import partial

import numpy as np

import janus_lib as jl
from janus_book import figures, keep
from janus_book.chapter import say, show
from janus_book.needs import need, one_case
from janus_book.stored.results import Results
from janus_lib.checks.angles import format_angle

results = Results(scale, recompute=recompute)

# %% tags=["remove-input"]
show(figures.why_it_turns(jl.Model(misalignment=np.pi / 4)))

# %% [markdown]
# Both of these particles have the cone turned left, by an angle $\gamma$. The one that heads anticlockwise has the crowd on its left, and swims. The one that heads clockwise looks away, and waits. So the group turns the way that the cone is turned. [Saavedra, Gompper and Ripoll (2024)](https://arxiv.org/abs/2404.10608) report such swirls in agents that also repel. We have only their abstract, so we compare no numbers.

# %% [markdown]
# ## How fast it turns
#
# **The group turns faster as the cone is turned further, until it begins to come apart.** We measure its angular velocity about the centre of mass, as $\Omega = \sum \mathbf{r} \times S v_0 \hat{\boldsymbol\theta} \big/ \sum r^2$. The sums are over particles, and $S$ is 1 for one that swims and 0 for one that waits. The dashed line is an estimate by hand, which [the next section](#an-estimate-by-hand) derives. The *gyration radius* is the root mean square of the particles' distances from the centre.


# %% tags=["run"]
def both_models(nx, ntheta, n, **averaging):
    pde = {"nx": nx, "ntheta": ntheta, "scheme": "muscl", "tolerance": 1e-3, "times": 1}
    swarm = {"n": n, "dt": 2, "bins": nx, **averaging}
    return {
        "PDE": partial(jl.solve_pde, **pde),
        f"{n} agents": partial(jl.simulate_agents, **swarm),
    }


def is_repeat(case, seed):
    """From a given start the PDE has nothing random."""
    return case == "PDE" and seed > 0


def turn(model, case, misalignment, seed, ring):
    return keep.turn(case(model.replace(misalignment=misalignment), initial=ring, seed=seed))


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def turning(model, turns=range(13), nx=96, ntheta=30, n=1000, seeds=8):
    cases = both_models(nx, ntheta, n)
    axes = {"case": cases, "misalignment": np.array(turns) * np.pi / 24, "seed": range(seeds)}
    return jl.ensemble(turn, axes, skip=is_repeat, model=model, ring=jl.solve_radial(model))


# %% tags=["remove-input"]
pde = one_case(need(turning, "the estimate", misalignment=2), "PDE").isel(seed=0, drop=True)
ring = pde.isel(misalignment=0, drop=True)
parked = (1 - ring["active_fraction"]) * ring["radius"] / ring["gyration"] ** 2
estimate = 2 / np.pi * turning.attrs["speed"] * parked * np.sin(pde["misalignment"])
show(figures.turning(results, estimate))

# %% tags=["remove-input"]
fastest = pde.isel(misalignment=int(pde["angular_velocity"].argmax("misalignment")))
regimes = jl.classify(turning).where(turning["wall_mass"].notnull())


def last_turn(wanted):
    """By model, the greatest γ up to which every run is in one of these regimes."""
    holds = (regimes.isin(wanted) | regimes.isnull()).all("seed").cumprod("misalignment")
    turns = turning["misalignment"].where(holds > 0).max("misalignment").data
    return [format_angle(turn) if turn >= 0 else "none" for turn in turns]


ringed = last_turn(["annulus"])
say(
    f"""
The PDE is fastest at γ = {format_angle(float(fastest["misalignment"]))}, where it turns once in {2 * np.pi / fastest["angular_velocity"] / 3600:.1f} hours. At large γ the group spreads: a swimmer that looks at the crowd heads $\\gamma$ wide of it, and at $\\pi/2$ it comes no nearer at all. The PDE keeps a ring up to γ = {ringed[0]}, and every swarm up to {ringed[1]}. Watch it [turn](09-explorer.ipynb#misalignment=45deg&start=ring), and [come apart](09-explorer.ipynb#misalignment=90deg&start=ring).
""",
    unless={"the PDE's group does not turn with its cone": fastest["angular_velocity"] <= 0},
)

# %% [markdown]
# ## An estimate by hand
#
# **The rate of turning follows from the ring's size and from the share of it that waits.** The argument rests on a conservation law. Swimming moves a particle along $\hat{\boldsymbol\theta}$, which leaves its $\mathbf{r} \times \hat{\boldsymbol\theta}$ unchanged. Diffusion in space adds nothing on average, and turning wears it away:
#
# $$
# \frac{\mathrm{d}}{\mathrm{d}t}\big\langle\mathbf{r} \times \hat{\boldsymbol\theta}\big\rangle = -D_\theta\,\big\langle\mathbf{r} \times \hat{\boldsymbol\theta}\big\rangle.
# $$
#
# In a steady state, away from the walls, the mean is therefore zero. So the swimmers carry the opposite of what the parked particles hold:
#
# $$
# \big\langle S\,\mathbf{r} \times \hat{\boldsymbol\theta}\big\rangle = -\big\langle(1 - S)\,\mathbf{r} \times \hat{\boldsymbol\theta}\big\rangle.
# $$
#
# The parked are a share $f$ of the mass, at the ring's radius $R$. Let their cones point evenly over the outward half-turn, with a mean outward part of $2/\pi$. Their headings lie $\gamma$ clockwise of that, so the right side is $(2/\pi)fR\sin\gamma$. Multiply by $v_0$, and divide by the squared gyration radius $R_g^2 = \langle r^2\rangle$:
#
# $$
# \Omega \approx \frac{2}{\pi}\,\frac{f v_0 R}{R_g^2}\,\sin\gamma.
# $$
#
# We take $f$, $R$ and $R_g$ from the ring at $\gamma = 0$, and fit nothing.

# %% tags=["remove-input"]
modest = abs(estimate / pde["angular_velocity"] - 1).sel(misalignment=slice(0.01, 0.79)).max()
say(f"""
This is the dashed line in the last figure. Up to γ = π/4 it differs from the PDE by {modest:.0%} at most. Beyond that the group no longer resembles the ring that we took those numbers from.
""")

# %% [markdown]
# ## What carries it


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0, misalignment=np.pi / 4))
def swirl(model, nx=128):
    ring = jl.solve_radial(model.replace(misalignment=0))
    run = jl.solve_pde(model, nx, ntheta=30, t_end=6000, initial=ring, scheme="muscl", times=1)
    return keep.flow(run)


# %% tags=["remove-input"]
show(figures.swirl(results))
crest, flux = swirl["profile"].idxmax(), swirl["flux_around"]
way = "backwards" if flux.sel(r=crest) < 0 else "forwards"
say(f"""
**The turning is carried by a skirt outside the rim.** The flow peaks at {flux.idxmax():.0f} µm, well beyond the crest at {crest:.0f} µm, and the crest itself creeps {way}. The middle is still, since where everyone swims the cone has no say. Our particles never touch, so the skirt cannot drag the body round.
""")

# %% [markdown]
# The [next page](14b-short-sight.ipynb) leaves the cone straight, and cuts its range short.

# %% [markdown]
# ## Things to try
#
# 1. What does `misalignment=np.pi`, a cone that looks backwards, do to the ring?
#
#    <details><summary>Answer</summary>
#
#    It scatters it. Each particle swims while the crowd is behind it, so they flee outward, and then almost all fall still.
#
#    </details>
#
# 2. Set `alpha=np.pi` as well as a misalignment. Does the group turn?
#
#    <details><summary>Answer</summary>
#
#    No faster than without one: the run is the same. A full circle has no axis to turn.
#
#    </details>
