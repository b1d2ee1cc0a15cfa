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
# # Is it the grid?
#
# **No: the ring is on every grid, and among agents, which have none.** Too few headings do change its shape, and the grid makes it a little too small.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import claims, figures, keep
from janus_book.chapter import say, show, table
from janus_book.figures.convergence import grid_series
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def headings(model, nx=128):
    grid = {"ntheta": [4, 8, 15, 30, 60, 120]}
    return jl.sweep("pde", grid, model, nx=nx, independent=False, times=1, reduce=keep.end_state)


# %% tags=["remove-input"]
show(figures.figure_5(results))

# %% tags=["remove-input"]
fine = headings.sortby("ntheta").sel(ntheta=60, method="nearest")
say(f"""
With four headings a particle can swim only along the axes, and the group becomes a square with a cluster at each corner. With eight it is a star. From 30 on, the eye sees a circle. The blue band shows how much the cross-sections differ with their angle, and it does not close entirely: at {fine["ntheta"]:d} headings its widest gap, on the rim's steep flank, is {claims.band_width(fine):.0%} of the peak.
""")

# %% [markdown]
# To see where a band comes from, cut the first state along an axis and along a diagonal.

# %%
figure, axes = plt.subplots(figsize=(7.85, 3.2), layout="constrained")
for section in jl.cross_sections(headings["density"].isel(ntheta=0), angles=[0, np.pi / 4]):
    axes.plot(section["s"], 1e4 * section, label=f"{np.degrees(section['angle']):.0f}°")
axes.set(xlabel="distance from the centre (µm)", ylabel="density (10⁻⁴ µm⁻²)")
axes.legend()
show(figure, "Two cross-sections of the square state, with very different peaks.")

# %% [markdown]
# ## Agents, time and cells


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def crowds(model, n=(500, 1000, 2000, 5000), seeds=8, bins=512):
    grid = {"n": n, "seed": range(seeds)}
    return jl.sweep("agents", grid, model, bins=bins, reduce=keep.end_section)


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def grids(model, nx=(16, 32, 64, 128, 256)):
    grid = {"nx": nx, "ntheta": [30, 60]}
    return jl.sweep("pde", grid, model, independent=False, times=1, reduce=keep.end_section)


# %% tags=["remove-input"]
show(figures.figure_6(results))

# %% [markdown]
# Panel A is the test that matters most, since the agents have no grid at all. The table gives the area between their mean cross-section and the PDE's, as a share of the area under the PDE's, with ± the standard error over the seeds.

# %% tags=["remove-input"]
columns = [
    (100 * claims.distance_from_pde(results), ".1f"),
    (crowds["radius"], ".1f"),
    (crowds["contrast"], ".2f"),
]
summaries = [(*claims.mean_and_error(values), style) for values, style in columns]
table(
    ["agents", "distance from the PDE, %", "radius, µm", "contrast"],
    [
        [
            n,
            *(
                f"{mean.data[i]:{style}} ± {error.data[i]:{style}}"
                for mean, error, style in summaries
            ),
        ]
        for i, n in enumerate(crowds["n"].data)
    ],
)

# %% [markdown]
# The distance cannot go to zero, because the PDE run has errors of its own. Panel C shows them, and so does its radius:

# %% tags=["remove-input"]
table(
    ["cells", "radius, µm", "contrast"],
    [
        (f"{nx}²", f"{float(run['radius']):.1f}", f"{float(run['contrast']):.2f}")
        for nx, run in grid_series(results).items()
    ],
)

# %% [markdown]
# The ring is on every grid, so it is no artefact. But its radius is still growing on the finest one, by steps that only about halve each time, as a first-order scheme's do. [The last part of the book](10-true-annulus.ipynb) finds the limit.

# %% [markdown]
# ## Things to try
#
# 1. Run `jl.solve_pde(ntheta=3)` and draw it with `janus_lib.plots.plot`. What shape do you expect?
#
#    <details><summary>Answer</summary>
#
#    A triangle. Each heading parks along one straight front, so a few headings give a polygon with that many sides.
#
#    </details>
#
# 2. Which is higher, `jl.measure(run)["contrast"]` or `jl.measure(run, "fixed")["contrast"]`? Take the run `jl.solve_pde()`.
#
#    <details><summary>Answer</summary>
#
#    The first. The second averages around the centre of all the mass, which the stranded part has pulled off the ring's centre, and that blurs the rim.
#
#    </details>
