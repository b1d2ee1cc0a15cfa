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
# A sharp ring on a square grid should make you suspicious. This chapter reproduces the paper's Figures 5 and 6, which vary the headings, the cells, the time and the number of agents, to see what survives.

# %% tags=["parameters"]
scale = "paper"  # "quick" computes small versions live

# %% tags=["hide-input"]
import numpy as np
from janus_lib.chapter import quote, show, table
from janus_lib.paper import claims, figures
from janus_lib.results import Results

import janus_lib as jl

# %% [markdown]
# ## Headings

# %%
results = Results(scale, jl.Model())
show(figures.figure_5(results))

# %% tags=["remove-cell"]
sixty = results["headings"].sel(ntheta=60)
ring_centre = jl.centre_of_mass(sixty["active_density"])
recentred = jl.cross_sections(sixty["density"], centre=ring_centre).sel(s=slice(-90, 90))
band = (
    np.ptp(np.percentile(recentred, [5, 95], axis=0), axis=0).max() / recentred.mean("angle").max()
)
quote(
    band=f"{float(claims.band_width(sixty)):.0%}",
    off_centre=f"{np.hypot(*np.subtract(ring_centre, jl.centre_of_mass(sixty['density']))):.1f} µm",
    recentred_band=f"{float(band):.0%}",
)

# %% [markdown]
# With four headings a particle can swim only along the axes, and the group becomes a square with a cluster at each corner. With eight it is a star. From 30 on, the eye sees a circle.
#
# The blue band shows how much the cross-sections differ with their angle, and it does not close entirely. At 60 headings its widest gap, on the rim's steep flank, is {glue:text}`band` of the peak. Much of that is not the ring's fault. A random start strands unequal masses in the corners, which puts the centre of mass {glue:text}`off_centre` from the centre of the ring. About the ring's own centre, the gap is {glue:text}`recentred_band`.
#
# ## Agents, time and cells

# %%
show(figures.figure_6(results))

# %% [markdown]
# Panel A is the test that matters most, since the agents have no grid at all. The table gives the area between their mean cross-section and the PDE's, as a share of the area under the PDE's, with the standard error over seeds.

# %% tags=["hide-input"]
crowds = results["crowds"]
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

# %% tags=["hide-input"]
pde = results["pde"]
grids = results["grids"].sel(ntheta=pde.attrs["ntheta"])
rows = [*((nx, grids.sel(nx=nx)) for nx in grids["nx"].data), (pde.attrs["nx"], pde)]
table(
    ["cells", "radius, µm", "contrast"],
    [
        (f"{nx}²", f"{float(run['radius']):.1f}", f"{float(run['contrast']):.2f}")
        for nx, run in rows
    ],
)

# %% [markdown]
# The ring is on every grid, so it is no artefact. But its radius is still growing on the finest one, by steps that only halve each time, as a first-order scheme's do. [The last part of the book](10-true-annulus.ipynb) finds the limit.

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
# 2. Compare `jl.annulus` of `jl.solve_pde(initial="uniform")` with that of a random start. Which has the higher contrast?
#
#    <details><summary>Answer</summary>
#
#    The even start, a little. Its stranded mass is symmetric, so the circles of the average are centred on the ring and do not blur it.
#
#    </details>
