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
# # The annulus appears
#
# Scatter the particles over the square and wait. This chapter reproduces the paper's Figure 2, which makes its main point: the group that forms is not a plain disc. It has a dense rim.

# %% tags=["parameters"]
scale = "paper"  # "quick" computes small versions live

# %% tags=["hide-input"]
import numpy as np
from janus_lib.chapter import quote, show, table
from janus_lib.paper import figures
from janus_lib.results import Results

import janus_lib as jl
from janus_lib import explore

# %%
model = jl.Model(alpha=np.pi / 2, threshold_ratio=1.0)
results = Results(scale, model)
show(figures.figure_2(results))

# %% [markdown]
# `results` hands out runs by name. At the paper's scale they are stored with the book. If you change the model they are computed afresh, with a warning if that will take long, so set `scale = "quick"` first.
#
# Read the top row from the left. Early on, only particles that look across the square see enough to swim, and they swim towards the middle. That makes the middle more worth seeing, which wakes more particles. Soon there is one group.
#
# In a single snapshot of 200 agents the rim is lost in the noise. The last panel counts where the agents were at every step of the second half, and there it is. More agents sharpen it, and the PDE, which stands for infinitely many, draws it cleanly.
#
# ## Measuring the ring
#
# We average the density around circles about the centre of mass. The ring's *radius* is where that profile peaks. Its *contrast* is the peak over the mean density within 0.4 radius of the centre, so a plain disc has contrast 1. `jl.annulus` takes both, or says that there is no ring.

# %%
rings = {name: jl.annulus(results[name]) for name in ("agents_200", "agents_1000", "pde")}
for name, ring in rings.items():
    print(f"{name:12}{ring}")

# %% tags=["remove-cell"]
pde = results["pde"]
shift = np.subtract(*(jl.centre_of_mass(pde["slices"].sel(slice=t)) for t in (10_000, 2000)))
quote(
    radius=f"{rings['pde'].radius:.0f} µm",
    contrast=f"{rings['pde'].contrast:.1f}",
    small_contrast=f"{rings['agents_200'].contrast:.1f}",
    early_radius=f"{float(pde['radius_history'].sel(time=2000)):.0f} µm",
    drift=f"{np.hypot(*shift):.0f} µm",
)

# %% [markdown]
# The PDE's ring has radius {glue:text}`radius` and contrast {glue:text}`contrast`. With 200 agents the contrast is only {glue:text}`small_contrast`, partly because so small a group wanders, and blurs its own histogram.
#
# ## Watching it form
#
# Drag the slider, or let it play. This is the same random start on a coarser grid.

# %%
explore.pde_movie(results)

# %% tags=["hide-input"]
times = [1000, 2000, 5000, 10_000]
history = pde.sel(time=times)
table(
    ["time, s", "radius, µm", "contrast", "active"],
    [
        (f"{t:,}", f"{radius:.1f}", f"{contrast:.2f}", f"{active:.0%}")
        for t, radius, contrast, active in zip(
            times,
            *(
                history[f"{name}_history"].data
                for name in ("radius", "contrast", "active_fraction")
            ),
            strict=True,
        )
    ],
)

# %% [markdown]
# The table follows the run in Figure 2C. By 2,000 s the ring is there, with radius {glue:text}`early_radius`. It is not quite at rest, though. It swells as stragglers join, and the centre of mass creeps another {glue:text}`drift`.

# %% [markdown]
# ## Things to try
#
# 1. Run 75 agents, as in the experiment, and measure only the last snapshot: `jl.annulus(jl.simulate_agents(initial=jl.simulate_agents(n=75), t_end=0))`.
#
#    <details><summary>Answer</summary>
#
#    For most seeds it finds no ring. With few particles, `jl.annulus` asks for a contrast that chance would rarely give, and 75 points seldom reach it.
#
#    </details>
#
# 2. With `scale = "quick"`, set `threshold_ratio=1.2`. Is the ring larger or smaller?
#
#    <details><summary>Answer</summary>
#
#    Smaller. Each particle needs a more crowded view to keep swimming, so it stops sooner on its way out. More of them also stay stranded in the corners.
#
#    </details>
