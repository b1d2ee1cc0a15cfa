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
# # The phase diagram
#
# **The ring needs no fine tuning.** It forms over a wide range of cones and thresholds. As in the paper's Figure 7, we ask two questions at each setting. *Formation*: does a group arise from a random start? *Cohesion*: does the nominal ring survive if we switch to this setting?
#
# The map colours each run by [how it ends](06b-regimes.ipynb): as a ring (*annulus*), a plain *disc*, a *polygon*, spread along the walls (*wall-bound*), or with *no group*. Move the sliders, or click the map.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import numpy as np

import janus_lib as jl
from janus_book import borders, claims, explorers, figures, keep, polygons
from janus_book.chapter import say, show, table
from janus_book.keep.outlines import solidity
from janus_book.plate import counted
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)

# %% tags=["remove-input"]
explorers.phase_explorer(results, borders.curves(results))

# %% [markdown]
# The map's curves come from [our theory of the borders](11-onset.ipynb). Left of a black one, a round ring grows corners. Below the white one it would not fit between the walls. Above the blue one an even crowd never stirs, and above the red one a ring evaporates.
#
# ## Every end state

# %% tags=["run"]
plane = {"threshold_ratio": np.arange(1, 25) / 20, "alpha": np.arange(1, 25) * np.pi / 24}


@results.run(jl.Model())
def formation(model, plane=plane, nx=64, ntheta=30):
    return jl.sweep("pde", plane, model, nx=nx, ntheta=ntheta, times=1, reduce=keep.mosaic_tile)


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def cohesion(model, plane=plane, nx=64, ntheta=30):
    grid = {"nx": nx, "ntheta": ntheta, "times": 1}
    ring = jl.solve_pde(model, **grid)
    return jl.sweep("pde", plane, model, **grid, initial=ring, reduce=keep.mosaic_tile)


# %% tags=["run"]
# The settings that get a closer look.
close_ups = {
    "C": {"alpha": 3 * np.pi / 24, "threshold_ratio": 1.15},
    "D": {"alpha": 20 * np.pi / 24, "threshold_ratio": 1.2},
    "E": {"alpha": 18 * np.pi / 24, "threshold_ratio": 0.35},
}
wide = {"alpha": 23 * np.pi / 24, "threshold_ratio": 1.15}


# %% tags=["remove-input"]
show(figures.mosaic(results, "formation", close_ups))
show(figures.mosaic(results, "cohesion", {"F, G": wide}))
kept = ((claims.outcome(formation) == "no group") & (claims.outcome(cohesion) == "group")).sum()
say(f"""
Rings fill {(jl.classify(formation) == "annulus").mean():.0%} of the formation diagram. The two diagrams differ mainly at the top right, where {kept:d} settings can [keep a group but not make one](09-explorer.ipynb#alpha=150deg&threshold_ratio=1.2&start=ring). A compact group offers a crowded view, and an even scatter does not.
""")

# %% [markdown]
# ## Why the first column stands upright


# %% tags=["run"]
def tilt(model, nx, ntheta, seed):
    """The angle between the group's long axis and the y axis, in degrees."""
    oval = jl.shape_modes(jl.solve_pde(model, nx, ntheta, seed=seed, times=1)).sel(mode=2).item()
    return {"tilt": abs(np.angle(-oval, deg=True)) / 2, "oval": abs(oval)}


@results.run(jl.Model(alpha=np.pi / 24, threshold_ratio=0.8))
def tilts(model, nx=64, ntheta=(30, 32, 60), seeds=8):
    return jl.ensemble(tilt, {"ntheta": ntheta, "seed": range(seeds)}, model=model, nx=nx)


# %% tags=["remove-input"]
usual, *others = tilts["tilt"]
means = " and ".join(f"{each.mean():.0f}° with {each['ntheta']:d} headings" for each in others)
say(
    f"""
**The shapes in the formation diagram's first column stand upright because of the PDE's {usual["ntheta"]:d} headings, and not because of the rule.** Those headings include left and right, but not straight up and down, so they treat the two axes differently. That matters in a cone that is hardly wider than the gap between two headings. It need not always be the vertical that wins.

We ran one tile of that column from {counted(tilts.sizes["seed"], "random start")}, and measured the angle between each shape's long axis and the vertical. With {usual["ntheta"]:d} headings it is never more than {np.ceil(usual.max()):.0f}°. From the same starts it averages {means}. Shapes that point anywhere would average 45°.
""",
    unless={"the first number of headings leaves a shape aslant": usual.max() > 30},
)

# %% [markdown]
# ## A row and a column

# %% tags=["remove-input"]
show(figures.cuts(results))

# %% [markdown]
# A higher threshold stops outward swimmers sooner, so the ring shrinks. A lower one lets it swell until it meets the walls. A wider cone swells it at first, because a particle near the edge then sees more of the group beside it. In this row that ends soon after π/2. Past there the size is erratic, since it hangs on how much of the scatter wakes up and joins.

# %% [markdown]
# ## Three corners, close up
#
# These use a more accurate scheme than the paper's. It lets the density slope within each cell, so halving the cells quarters its error. That makes it [second order](speed.ipynb#which-scheme), and captions give it its usual name, *muscl*.


# %% tags=["run"]
def on_each_grid(model, case, grids, ntheta):
    model = model.replace(**case)
    runs = [jl.solve_pde(model, nx, ntheta, scheme="muscl", seed=0, times=1) for nx in grids]
    return keep.settling(runs).assign(r0=model.r0)


@results.run(jl.Model())
def details(model, grids=(64, 128, 256), ntheta=60):
    return jl.ensemble(on_each_grid, {"case": close_ups}, model=model, grids=grids, ntheta=ntheta)


# %% tags=["remove-input"]
show(figures.details(results))

# %% tags=["remove-input"]
narrow, low = (details.sel(case=letter) for letter in "CE")
walled = formation["density"].where(jl.classify(formation) == "wall-bound")
say(f"""
With a [narrow cone](09-explorer.ipynb#alpha=22.5deg&threshold_ratio=1.15) (C) a particle swims only when it points at something dense. Clusters are such things, so they trade particles, in streams that the paper calls jets. The sides between the clusters bow inward: the shape fills only {solidity(narrow["density"]):.0%} of the area that a rubber band round it would enclose.

With a [wide cone and a high threshold](09-explorer.ipynb#alpha=150deg&threshold_ratio=1.2) (D) hardly anything swims, and the starting points just blur.

With a [low threshold](09-explorer.ipynb#alpha=135deg&threshold_ratio=0.35) (E) nearly everything swims until a wall stops it. Only {1 - low["active_fraction"]:.1%} of the mass is inactive, and that lies near the corners, as the paper says. But the paper also describes groups there, and **we find a nearly even layer along the walls**. Four squares in the corners, each a tenth of the side across, hold {polygons.share_in_squares(low["density"]):.1%} of the mass. At the middles of the walls, where they touch half as much wall, such squares hold {polygons.share_in_squares(low["density"], at_corners=False):.1%}. The paper does not give its setting, but no tile of ours with its mass at the walls has more than {polygons.share_in_squares(walled).max():.0%} in the corners.
""")

# %% [markdown]
# Each of those links runs its case live, on a coarser grid.
#
# The table repeats each case on finer grids. It gives the share that swims, and the [L1 distance](02-methods.ipynb#the-density) from the density on the next coarser grid. D and E have all but stopped changing. C's active share has too, but the places of its tips have not, so trust its kind of shape and not the shape itself.


# %% tags=["remove-input"]
def by_grid(letter):
    return [details.sel(case=letter, cells=nx) for nx in details["cells"].data]


table(
    ["case", "cells", "share that swims", "L1 distance from the coarser grid"],
    [
        (
            letter,
            f"{nx}²",
            f"{run['swimming']:.1%}",
            f"{run['change']:.3f}" if run["change"].notnull() else "",
        )
        for letter in details["case"].data
        for nx, run in zip(details["cells"].data, by_grid(letter), strict=True)
    ],
)

# %% [markdown]
# ## A slow collapse


# %% tags=["run"]
def widen_the_cone(model, nx, ntheta):
    method = {"scheme": "muscl", "tolerance": 1e-3}
    ring = jl.solve_pde(model, nx, ntheta, seed=0, times=1, **method)
    wider = model.replace(**wide)
    run = jl.solve_pde(wider, nx, ntheta, t_end=1e5, initial=ring, times=101, **method)
    return keep.fading(ring, run)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def collapse(model, nx=(64, 96, 128), ntheta=30):
    return jl.ensemble(widen_the_cone, {"nx": nx}, model=model, ntheta=ntheta)


# %% tags=["remove-input"]
show(figures.collapse(results))

# %% tags=["remove-input"]
ended = collapse["time"].where(collapse["active_fraction"] < 0.01).min("time")
lifetimes = ", ".join(
    f"{time:,.0f} s on {time['nx']:d}² cells"
    if time.notnull()
    else f"no time on {time['nx']:d}² cells"
    for time in ended
)
say(
    f"""
Under a [nearly full cone](09-explorer.ipynb#alpha=172.5deg&threshold_ratio=1.15&start=ring), only a thin layer at the edge can tell inward from outward. A particle that diffuses through that layer is lost, and each loss weakens the pull on the rest. The group's active share falls below 1% at {lifetimes}. So the collapse is real. Its time has not quite stopped changing, and comes a little sooner on each finer grid.
""",
    unless={"the active share stays above 1% to the end of every run": ended.isnull().all()},
)

# %% [markdown]
# ## Things to try
#
# 1. In the explorer, choose α = 5π/6 and threshold 1.20, and switch between formation and cohesion.
#
#    <details><summary>Answer</summary>
#
#    A haze in one and a ring in the other, under the same rule. The outcome depends on history.
#
#    </details>
#
# 2. Find the threshold at which the ring first touches the walls for α = π/2, and then for α = 3π/4.
#
#    <details><summary>Answer</summary>
#
#    It is higher for the wider cone. The edge of the wall-bound region rises across the map, because at one ratio a wider cone gives a larger ring.
#
#    </details>
#
# 3. Make your own row: `jl.sweep("pde", {"speed": [0.1, 0.2, 0.4]})["radius"]`.
#
#    <details><summary>Answer</summary>
#
#    The radius grows with the speed, since the persistence length does.
#
#    </details>
