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
# # What does the annulus need?
#
# **It needs a response that is steep enough, but neither a sharp threshold nor the weight 1/d.** *This chapter is our own work, and not the paper's.*

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import numpy as np

import janus_lib as jl
from janus_book import figures, findings, keep
from janus_book.chapter import say, show
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.regimes import LEAST_CONTRAST

results = Results(scale, recompute=recompute)


# %% tags=["run"]
def softened(model, k):
    return model.replace(response=lambda p: p**k / (1 + p**k))


def reweighted(model, k):
    return model.replace(weight=lambda d: d**-k)


def round_ring(model, change, k, nr):
    changed, npsi = change(model, k), nr * 4 // 25
    oval = jl.stability(changed, [2], nr, npsi)["growth_rate"].item()
    return keep.round_state(jl.solve_radial(changed, nr, npsi)).assign(oval=oval)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def responses(model, k=(1, 2, 2.5, 3, 3.5, 4, 6, 8, 16, 64), nr=125):
    return jl.ensemble(round_ring, {"k": k}, model=model, change=softened, nr=nr)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def weights(model, k=(0, 0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5), nr=125):
    return jl.ensemble(round_ring, {"k": k}, model=model, change=reweighted, nr=nr)


# %% tags=["run"]
def run_from_a_disc(model, change, k, case, seed, nx, n):
    start = {"initial": "disc", "t_end": 6000}
    if case == "PDE":
        run = jl.solve_pde(change(model, k), nx, scheme="muscl", tolerance=1e-3, times=1, **start)
    else:
        run = jl.simulate_agents(change(model, k), n, dt=2, seed=seed, **start)
    return jl.measure(run)


def check(model, change, k, nx, n, seeds):
    axes = {"k": k, "case": ["PDE", f"{n:,} agents"], "seed": range(seeds)}
    fixed = {"model": model, "change": change, "nx": nx, "n": n}
    return jl.ensemble(
        run_from_a_disc, axes, skip=lambda case, seed: case == "PDE" and seed > 0, **fixed
    )


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def response_runs(model, k=(2, 4, 8), nx=96, n=1000, seeds=4):
    return check(model, softened, k, nx, n, seeds)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def weight_runs(model, k=(0.5, 1.25), nx=96, n=1000, seeds=4):
    return check(model, reweighted, k, nx, n, seeds)


# %% tags=["remove-input"]
show(figures.other_rules(results))

# %% [markdown]
# The paper's rule has two parts. The *weight* says how much a neighbour at a distance $d$ counts, and the *response* says how fast to swim at a perception $p = P/P^*$. The paper keeps both fixed, and we change each in turn. You can [draw your own](09-explorer.ipynb) beside the live solver.

# %% tags=["remove-input"]
line = responses.sortby("k")
least = findings.falls_to(-LEAST_CONTRAST, line["k"], -line["contrast"])
say(
    f"""
**Soften the response, and the rim fades smoothly.** We swap the step for $p^k/(1 + p^k)$, which is the step again at large $k$. At the paper's settings the contrast falls to {LEAST_CONTRAST:g}, the least that we call a ring, at $k$ = {least:.1f}. There the speed climbs from a tenth to nine tenths of $v_0$ as the perception grows {81 ** (1 / least):.1f}-fold. A somewhat softer response still gathers a group, but its swimmers slow down all the way out, and no longer park in one place. How steep is steep enough depends on the cone, the speed and the weight.
""",
    unless={"the contrast does not pass the least that counts": np.isnan(least)},
)

# %% tags=["remove-input"]
line = weights.sortby("k")
ringed = line.where(jl.classify(line) == "annulus", drop=True)
say(
    f"""
**Change the weight, and the ring mostly changes its size.** We try weights $d^{{-\\nu}}$, where the paper's has $\\nu$ = 1. At this threshold the round solver finds a ring from $\\nu$ = {ringed["k"].data.min(initial=np.inf):g} to {ringed["k"].data.max(initial=0):g}, and its radius goes from {ringed["radius"].data.min(initial=np.inf):.0f} to {ringed["radius"].data.max(initial=0):.0f} µm.
""",
    unless={"no weight gives a ring": not ringed.sizes["k"]},
)
ovals = np.append(responses["oval"], weights["oval"])
stable = "All" if (ovals < 0).all() else f"{(ovals < 0).sum()} of the"
say(
    f"{stable} {len(ovals)} round states that we tried are [stable](12-polygons.ipynb): stretched slightly into an oval, they round off again. In the runs' code, `k` stands for either exponent."
)

# %% [markdown]
# A flat weight only counts heads. At this threshold a swimmer needs half of everyone ahead of it, so it stops as it passes the centre, and the group shrinks to a knot. Ask for fewer, and even that weight makes a ring.

# %%
print(jl.annulus(jl.solve_radial(jl.Model(weight=lambda d: 1, threshold_ratio=0.5))))

# %% [markdown]
# The agents' rim is fainter than the PDE's, [as it is under the paper's rule](05-convergence.ipynb), and under the steeper weight their ring is smaller too. Whatever the weight, $P_c$ stays the view from the centre of an even disc of radius $R_0$, so the weight's scale drops out. Under a soft response, a particle counts as *active* by the share of $v_0$ that it swims at.

# %% [markdown]
# ## Your own rule
#
# A rule is two plain functions, and every solver obeys them. Change these three lines.

# %%
mine = jl.Model(weight=lambda d: np.exp(-d / 60), response=lambda p: np.clip(2 * p - 1.5, 0, 1))
ring = jl.solve_radial(mine)
show(
    plots.plot(ring, narrow=True),
    "The round steady state of this rule: a smaller ring than the paper's.",
)

# %% [markdown]
# ## Things to try
#
# 1. Let a particle stop when it sees too much, as well as too little: `jl.annulus(jl.solve_radial(jl.Model(response=lambda p: (p > 1) & (p < 20))))`. Why does nothing change?
#
#    <details><summary>Answer</summary>
#
#    Nobody in the ring perceives as much as that. Only the part of a response that the group explores can matter.
#
#    </details>
#
# 2. Try `jl.Model(weight=lambda d: 1 / d**2)`, which is how the light from a lamp falls off.
#
#    <details><summary>Answer</summary>
#
#    It is refused. In an even crowd every doubling of distance then adds the same amount, so the nearest neighbours add up without limit, and $P_c$ is infinite.
#
#    </details>
