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
# # Why the diagram looks as it does

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import warnings
from contextlib import suppress

import numpy as np

import janus_lib as jl
from janus_book import borders, figures, findings, keep
from janus_book.chapter import say, show, table
from janus_book.stored.results import Results
from janus_lib.checks.angles import format_angle
from janus_lib.theory import onset_ratio

results = Results(scale, recompute=recompute)


# %% tags=["run"]
def follow(model, alpha, ratios, nr, npsi):
    rings = []
    with suppress(jl.SolverError), warnings.catch_warnings(action="ignore"):
        for ratio in ratios:
            step = model.replace(alpha=alpha, threshold_ratio=ratio)
            rings.append(jl.solve_radial(step, nr, npsi, initial=rings[-1] if rings else None))
    return keep.branch(rings, ratios)


cones, ratios = np.arange(1, 25), np.arange(2, 57) / 40


@results.run(jl.Model())
def branches(model, cones=cones, ratios=ratios, nr=100, npsi=16):
    axes = {"alpha": np.array(cones) * np.pi / 24}
    return jl.ensemble(follow, axes, model=model, ratios=ratios, nr=nr, npsi=npsi)


# %% tags=["remove-input"]
scores = borders.scores(results)
say(f"""
**Four borders, none of which needs a run in time, predict {(scores["miss"] == "").mean():.0%} of Figure 7's {scores["miss"].size:,} cells.** A ring must fit between the walls, keep its shape, and not evaporate; and to form at all, it needs something to stir. *This chapter is our own work, and not the paper's.*
""")
show(figures.theory(results))

# %% [markdown]
# Three of them come from the [round steady state](10-true-annulus.ipynb). For each cone we start at a low threshold and raise it in small steps, and each ring is the first guess for the next. Such a family of states is a *branch*. The black curves, where a ring grows corners, have [the next chapter](12-polygons.ipynb) to themselves. You can also [click through the map](06-phase-diagram.ipynb), and run any cell live.

# %% [markdown]
# ## Too large, or too leaky
#
# **At a low threshold the ring outgrows the arena. At a high one, under a wide cone, it evaporates.**

# %% tags=["remove-input"]
show(figures.branch_ends(results))

# %% [markdown]
# The map's white curve is where the ring's radius is half the side, so that its crest touches all four walls.
#
# Its red curve is where the branch ends. A wide cone sees nearly the same whichever way it points, so a particle only a little way outside the rim is past calling back. Those that diffuse so far join an even haze. That leaves a lighter group, which is seen from less far, and so loses more. Past the red curve the solver finds no balance between the two. That places it to a step or so in the threshold, and just past it a group drains too slowly for our runs to see the end. The arena's size sets how much haze it can hold, so this curve belongs to the paper's arena.

# %% [markdown]
# ## When can a group form?
#
# **Above the map's blue curve, the *onset*, an even crowd never stirs.** An even density in which nobody swims is a steady state, since diffusion leaves it alone. So a group can start only if some particle, somewhere, facing some way, perceives more than $P^*$. Between the blue curve and the red one, the ring and the even crowd are both steady. That is why the paper can keep groups there that it cannot form.

# %% tags=["remove-input"]
show(figures.sketches.rays_to_the_walls())

# %% [markdown]
# In an evenly filled square of side $L$, each [ray of the cone](10-true-annulus.ipynb#two-variables-in-place-of-three) contributes its length $\lambda(\beta)$ as far as the wall, times the density $n/L^2$, over $2\pi$. Divide by $P_c = \alpha n/(\pi^2R_0)$, with $R_0 = L/2$, and the highest threshold at which anything stirs is
#
# $$
# \frac{P^*}{P_c} = \frac{\pi}{4\alpha L}\,\max_{\mathbf{x},\,\theta}\int_{\theta-\alpha}^{\theta+\alpha}\lambda(\beta)\,\mathrm{d}\beta.
# $$
#
# With all-round vision the best place is the centre. Each of the eight half-walls gives $\int_0^{\pi/4}(L/2)\sec\beta\,\mathrm{d}\beta$, and the onset is $\ln(1 + \sqrt2)$. As the cone narrows, the best place moves back to a wall and then into a corner, where the view is longest. `onset_ratio` searches for it.

# %%
for alpha in np.pi * np.array([1 / 4, 1 / 2, 3 / 4, 1]):
    print(f"α = {format_angle(alpha):5} onset {onset_ratio(jl.Model(alpha=alpha)):.3f}")
print(f"ln(1 + √2) =    {np.log(1 + np.sqrt(2)):.3f}")

# %% [markdown]
# From an even start at α = 3π/4, watch a threshold [below the onset](09-explorer.ipynb#alpha=135deg&threshold_ratio=0.9&start=uniform) and one [above](09-explorer.ipynb#alpha=135deg&threshold_ratio=1&start=uniform). For cones up to π/2 the onset is above the top of the paper's diagram, so something stirs all over its left half.
#
# Stirring is not always enough. With all-round vision the heading makes no difference to the view, so swimming carries nobody inward, and no group forms on either side of the line.

# %% [markdown]
# ## A swarm only has to wait
#
# **A real swarm still gathers above the onset, once chance makes a clump.**


# %% tags=["run"]
def has_formed(time, frame):
    return frame["active"].mean() >= 0.35


def wait(model, n, excess, seed, patience):
    model = model.replace(threshold_ratio=excess * onset_ratio(model))
    often = np.arange(0, patience, 100)
    run = jl.simulate_agents(model, n, patience, dt=2, seed=seed, times=often, on_frame=has_formed)
    return keep.waits(run, patience)


excess = np.arange(9, 16) / 10


@results.run(jl.Model(alpha=np.pi / 2))
def waiting(model, n=(75, 150, 300), excess=excess, seeds=16, patience=144_000):
    axes = {"n": n, "excess": excess, "seed": range(seeds)}
    return jl.ensemble(wait, axes, model=model, patience=patience)


# %% tags=["remove-input"]
show(figures.waiting(results))

# %% tags=["remove-input"]
hours = findings.waits(results).sel(quantile=0.5) / 3600
at, above = (hours.sel(excess=value, method="nearest") for value in (1, 1.3))
few, many = int(hours["n"].min()), int(hours["n"].max())
say(
    f"""
We count a group as formed once a quarter of the swarm swims. At the onset, {few} particles take {at.sel(n=few):.1f} hours, and at {above["excess"]:g} times the onset they take {above.sel(n=few):.1f}. A swarm of {many} is smoother, and there takes {above.sel(n=many):.1f}. **So a swarm has no sharp onset.** Where formation seems to end depends on how long you watch.
""",
    unless={"most runs of some swarm form no group": not np.isfinite([at, above]).all()},
)

# %% [markdown]
# ## The misses
#
# **Most misses are runs that had not finished, or that began from lumps.** The theory is of the state that lasts, and Figure 7 shows one start at 10,000 s.


# %% tags=["run"]
misfits = {
    "from a random start": ({"alpha": 7 * np.pi / 24, "threshold_ratio": 0.6}, "random"),
    "from the ring": ({"alpha": 5 * np.pi / 24, "threshold_ratio": 0.85}, "ring"),
}


def look_again(model, case, seed, nx, t_end):
    setting, start = case
    given = {"initial": jl.solve_radial(model)} if start == "ring" else {"seed": seed}
    sharp = {"scheme": "muscl", "tolerance": 1e-3, "times": 1}
    return jl.measure(jl.solve_pde(model.replace(**setting), nx, 30, t_end, **given, **sharp))


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def second_looks(model, seeds=4, nx=96, t_end=40_000):
    return jl.ensemble(
        look_again,
        {"case": misfits, "seed": range(seeds)},
        skip=lambda case, seed: "ring" in case and seed > 0,
        model=model,
        nx=nx,
        t_end=t_end,
    )


# %% tags=["remove-input"]
ends = jl.classify(second_looks)
rounded, cornered = ends.isel(case=0) == "annulus", ends.isel(case=1, seed=0).item()
why = {
    "corners that should die": f"Near the black curves a dent takes hours to die, and a random start has large ones. We ran one such cell for longer, with the second-order scheme: {rounded.sum():d} of {rounded.size} starts ended as rings.",
    "a group past the onset": "The paper's start is 75 point masses, and a chance clump is a better view than any even one.",
    "at the walls": "The crest's touching the walls is not quite the classifier's rule, which counts the mass along them. These cells lie along the white curve.",
    "a ring that should have corners": f"A round start has hardly a dent to grow, and the paper's coarse grid damps it. Run for longer with the second-order scheme, one such cell ends as: {cornered}.",
    "a ring taken for a polygon": "Our classifier is at fault. The ring lies in a haze with no clear gap between them, so the haze in the arena's corners is counted as the group's. The swimmers alone are round.",
    "a group past the end": "It is [still draining](06-phase-diagram.ipynb#a-slow-collapse), which takes many hours.",
    "other": "Under all-round vision, stirring gathers nobody.",
}
table(
    ["the run shows", "cells", "why"],
    [(miss, int(count), why[miss]) for miss in why if (count := (scores["miss"] == miss).sum())],
)

# %% [markdown]
# ## Things to try
#
# 1. Run `jl.solve_pde(jl.Model(3 * np.pi / 4, ratio), initial="uniform")` with the ratios 1, 0.96 and 0.93. The onset lies between the first two.
#
#    <details><summary>Answer</summary>
#
#    At 1 the density never changes. At 0.93 a few cells wake, carry mass inward and wake others, and a ring forms. At 0.96 it should stir, but this coarse grid perceives a little too little, and stays still.
#
#    </details>
#
# 2. What does the onset tend to as $\alpha \to 0$?
#
#    <details><summary>Answer</summary>
#
#    The longest ray is the diagonal, $\sqrt2 L$, so the formula gives $\pi/\sqrt2$.
#
#    </details>
