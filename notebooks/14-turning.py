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
# # Can the ring turn?
#
# > **This chapter is our own work.** Its question and its answer are not the paper's.
#
# Turn the cone by an angle $\gamma$ from the heading, and left no longer equals right. [Saavedra, Gompper and Ripoll (2024)](https://arxiv.org/abs/2404.10608) did this, with agents that also repel and see only so far, and found that clusters swirl. We try it on point particles, and on the PDE, which has no noise. We compare with their abstract, and not with their numbers.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
from functools import partial

import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import figures, findings, keep
from janus_book.chapter import say, show, table
from janus_book.figures.sight import draw_cases
from janus_book.needs import need, one_case
from janus_book.stored.results import Results
from janus_lib.checks.angles import format_angle

results = Results(scale, recompute=recompute)

# %% [markdown]
# ## Which way, and how fast
#
# Take two particles on the edge of a group, each with its cone turned left. The one that heads anticlockwise has the crowd on its left, and swims. The one that heads clockwise looks away, and waits.

# %%
show(figures.why_it_turns(jl.Model(misalignment=np.pi / 4)))

# %% [markdown]
# We measure the turning as $\Omega = \sum \mathbf{r} \times S v_0 \hat{\boldsymbol\theta} \big/ \sum r^2$ about the centre of mass, with `jl.angular_velocity`.
#
# Here is an estimate. Swimming leaves a particle's $\mathbf{r} \times \hat{\boldsymbol\theta}$ unchanged, and turning wears it away, so in a steady state it sums to zero. The swimmers therefore carry the opposite of what the parked particles hold. Those are a share $f$ of the mass, at the ring's radius $R$. Let their cones point evenly over the outward half-turn, with a mean outward part of $2/\pi$. Their headings lie $\gamma$ clockwise of that, and so
#
# $$
# \Omega \approx \frac{2}{\pi}\,\frac{f v_0 R}{R_g^2}\,\sin\gamma,
# $$
#
# where $R_g$ is the gyration radius. We take $f$, $R$ and $R_g$ from the ring at $\gamma = 0$, and fit nothing. The PDE here uses the [second-order scheme](speed.ipynb#which-scheme), and the steps of both models were [chosen by a convergence test](../book/manual/sizes.md).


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


# %%
pde = one_case(need(turning, "the estimate", misalignment=2), "PDE").isel(seed=0, drop=True)
ring = pde.isel(misalignment=0, drop=True)
parked = (1 - ring["active_fraction"]) * ring["radius"] / ring["gyration"] ** 2
estimate = 2 / np.pi * turning.attrs["speed"] * parked * np.sin(pde["misalignment"])
show(figures.turning(results, estimate))

# %% tags=["remove-input"]
fastest = pde.isel(misalignment=int(pde["angular_velocity"].argmax("misalignment")))
swarms = one_case(turning, turning["case"].item(-1))
rates = swarms["angular_velocity"].sel(misalignment=fastest["misalignment"])
modest = abs(estimate / pde["angular_velocity"] - 1).sel(misalignment=slice(0.01, 0.79)).max()
regimes = jl.classify(turning).where(turning["wall_mass"].notnull())


def last_turn(wanted):
    """By model, the greatest γ up to which every run is in one of these regimes."""
    holds = (regimes.isin(wanted) | regimes.isnull()).all("seed").cumprod("misalignment")
    turns = turning["misalignment"].where(holds > 0).max("misalignment").data
    return [format_angle(turn) if turn >= 0 else "none" for turn in turns]


ringed, grouped = last_turn(["annulus"]), last_turn(["annulus", "disc", "polygon", "undecided"])
say(
    f"""
**The group turns, the way that the cone is turned.** The PDE is fastest at γ = {format_angle(float(fastest["misalignment"]))}, with Ω = {1e4 * fastest["angular_velocity"]:.1f} × 10⁻⁴ rad/s, or one turn in {2 * np.pi / fastest["angular_velocity"] / 3600:.1f} hours. The agents give {findings.over_seeds(1e4 * rates):.1f} there (the standard error over seeds). Up to γ = π/4 the estimate is off by {modest:.0%} at most.

Beyond that the group spreads. A swimmer that looks at the crowd heads $\\gamma$ wide of it, and at $\\pi/2$ it comes no nearer at all. In our steps of {format_angle(float(turning["misalignment"][1]))}, the PDE keeps a ring up to γ = {ringed[0]}, and a group up to {grouped[0]}. Every seed of the agents keeps a ring up to {ringed[1]}, and a group up to {grouped[1]}. The walls are near by then, so a larger arena could move that last limit. Watch it [turn](09-explorer.ipynb#misalignment=45deg&start=ring), and [come apart](09-explorer.ipynb#misalignment=90deg&start=ring).
""",
    unless={"the PDE's group does not turn with its cone": fastest["angular_velocity"] <= 0},
)

# %% [markdown]
# ## What carries it


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0, misalignment=np.pi / 4))
def swirl(model, nx=128):
    ring = jl.solve_radial(model.replace(misalignment=0))
    run = jl.solve_pde(model, nx, ntheta=30, t_end=6000, initial=ring, scheme="muscl", times=1)
    return keep.flow(run)


# %%
show(figures.swirl(results))

# %% tags=["remove-input"]
say(f"""
**The rim carries the rotation,** in the wide skirt that it has grown. The body, where over 95% swim, reaches to {swirl["body"]:.0f} µm. It holds {swirl["body_mass"]:.0%} of the mass, and {swirl["body_momentum"]:+.0%} of the angular momentum. Its middle is still, since where everyone swims the cone has no say, and a thin current runs backwards along its edge. This is nearer to the first of the two states that Saavedra et al. describe, a fluid centre within a rotating layer, than to their solid-like rotation. Our particles never touch, so the rim cannot drag the body round.
""")

# %% [markdown]
# ## Short sight
#
# Now leave the cone straight, and let nothing be seen beyond `vision_range`. $P_c$ keeps its definition, so the same threshold asks for a denser crowd. First, can the ring hold on?


# %% tags=["run"]
def hold_on(model, case, vision_range, seed, ring):
    run = case(model.replace(vision_range=vision_range), initial=ring, seed=seed)
    return keep.patches(run).drop_dims(["y", "x"])


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def short_sight(model, ranges=(15, 20, 25, 30, 35, 40, 60, 100), nx=96, ntheta=30, n=1000, seeds=8):
    cases = both_models(nx, ntheta, n, average_from=9000, times=1)
    axes = {"case": cases, "vision_range": ranges, "seed": range(seeds)}
    return jl.ensemble(hold_on, axes, skip=is_repeat, model=model, ring=jl.solve_radial(model))


# %%
figure, axes = plt.subplots(figsize=(5.4, 3), layout="constrained")
draw_cases(axes, short_sight["vision_range"], short_sight["active_fraction"])
axes.set(xlabel="range (µm)", ylabel="active share at the end")
axes.legend()
show(figure, "The active share falls as the range shrinks, and drops to nothing at a short one.")

# %% tags=["remove-input"]
alive = short_sight["active_fraction"].min("seed") >= 0.05
least = short_sight["vision_range"].where(alive).min("vision_range").data
whole = (short_sight["largest"].min("seed") > 0.95).all("case")[::-1].cumprod()
one_from = short_sight["vision_range"].where(whole > 0).min()
gap = abs(short_sight["active_fraction"].mean("seed").diff("case")).squeeze("case")
say(
    f"""
Of the ranges tried, the shortest at which over 5% still swim is {least[0]:g} µm for the PDE, and {least[1]:g} µm for every seed of the agents. Below that, the ring [falls still and diffuses away](09-explorer.ipynb#vision_range=20&start=ring). **It stays whole until it fades:** from {one_from:.0f} µm up, one connected patch holds over 95% of the swimmers in every run. Only the agents' last few swimmers are in pieces. The two models differ most at {gap.idxmax():.0f} µm, by {gap.max():.2f}. We have not found whether that is the grid or the agents' noise.
""",
    unless={
        "at no range tried does every run keep one swimming group": not np.isfinite(
            [*least, one_from]
        ).all()
    },
)

# %% [markdown]
# An even scatter offers a short-sighted particle too little to wake it at that threshold. So for a last case we lower the threshold in step with the range, and start at random.


# %% tags=["run"]
def gather(model, vision_range, case, seed):
    model = model.replace(vision_range=vision_range, threshold_ratio=vision_range / model.r0)
    return keep.patches(case(model, seed=seed))


@results.run(jl.Model(alpha=np.pi / 2))
def scattered(model, ranges=(15, 25, 40, 80), nx=96, ntheta=30, n=2000, seeds=3):
    cases = both_models(nx, ntheta, n, average_from=9000, times=1)
    axes = {"vision_range": ranges, "case": cases, "seed": range(seeds)}
    return jl.ensemble(gather, axes, model=model)


# %%
show(figures.short_sight(results))

# %% tags=["remove-input"]
table(
    ["range, µm", *(f"largest patch: {case}" for case in scattered["case"].data)],
    [
        (f"{row['vision_range']:d}", *(f"{seeds.min():.0%} to {seeds.max():.0%}" for seeds in row))
        for row in scattered["largest"]
    ],
)

# %% [markdown]
# The table gives the largest patch's share of the swimmers, from the least to the greatest over the seeds. **Now short sight does break the crowd up.** The PDE makes one large group at the two longer ranges, at times with small ones beside it. At the shorter two it makes [threads and small clusters](09-explorer.ipynb#vision_range=25&threshold_ratio=0.2) that fill the arena. Those are only a few cells wide, so trust their presence more than their shape. The agents form one group or several at the longer ranges. At the shorter ones a swarm of this size shows only a haze, and its patches are that haze's grain.
#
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
