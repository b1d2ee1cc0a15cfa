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
# # Solve it yourself
#
# **The PDE is being solved in your browser,** with a swarm beside it under the same rule. Move a slider and both change course at once. Drag on either picture to add to the crowd.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # this chapter stores nothing, so it is the same at either scale

# %% tags=["remove-cell"]
import functools

import numpy as np

import janus_lib as jl
from janus_book import explorers
from janus_book.chapter import say, show
from janus_book.plate import Plate, resolution, setting, start
from janus_lib import plots
from janus_lib.widget.explorer import Explorer

# %% tags=["remove-input"]
explorers.live_explorer()

# %% [markdown]
# *Heading* shows the particles that face one way, and the white line within which they swim, as in [Figure 3](04-rim.ipynb). The brush moves mass and does not make it: the total stays 1, so what you add in one place is taken from everywhere.
#
# The page's address holds the settings and the seed, so a link starts the same run. It does not hold earlier moves or painting, and nor does the copied call. From a random start that call begins in the same state as here, though its swarm gets other noise.
#
# ## Change the rule
#
# Open *Change the rule*, under the pictures, to see the rule as two curves. The **weight** is how much a neighbour counts at each distance. Only its shape matters, since $P_c$ is measured with the same weight. The paper's runs off the top of the plot below 10 µm. The **response** is the share of the full speed at each perception.
#
# Drag a point, draw across a plot, or pick a preset, and both models change course. On a keyboard, left and right pick a point, and up and down move it. A drawn curve is straight between its points, and level after the last. The address and the copied call hold both curves.
#
# The *Soft* response, $p^8/(1+p^8)$ at $p = P/P^*$, still makes a ring. *Too soft*, $p^2/(1+p^2)$, does not. With such a response, the active share is the mean share of the full speed. A particle is drawn as active above half speed, and the white line marks $P = P^*$. [A later chapter](15-rule.ipynb) asks which rules make a ring.
#
# ## What to distrust
#
# The page has the paper's scheme on its coarse grid, 64² × 30. Here is that grid's ring beside the [round solution](10-true-annulus.ipynb), which has no square cells.

# %%
model = jl.Model(alpha=np.pi / 2, threshold_ratio=1.0)
run = jl.solve_pde(model, nx=64, ntheta=30, t_end=10_000, seed=0)
coarse, true = jl.annulus(run), jl.annulus(jl.solve_radial(model))
figure = plots.plot(run)
figure.set_size_inches(7.85, 3.4)

# %% tags=["remove-input"]
caption = f"**Not in the paper.** {setting(run)} at {resolution(run)}, from {start(run)}."
narrow = functools.partial(plots.plot, run, narrow=True)
show(Plate(figure, "A ring, and its cross-section with two peaks.", caption, narrow=narrow))
found = f"**The ring is too small and too faint.** Its radius is {coarse.radius:.0f} µm against {true.radius:.0f}, and its contrast {coarse.contrast:.1f} against {true.contrast:.1f}. That is the grid's smearing, and the mass still stranded in the corners."
say(f"""
- {found if coarse else f"This run gives {coarse}."}
- **Corners tend to line up with the grid,** and the speckle near α = π is [the scheme's own](12-polygons.ipynb).
- **The page's measures are a quick guide.** They can miss a ring that is faint or touches the walls, and take a polygon for one. The swarm's are averaged over the last 600 s or so, in steps of 2 s, and take no account of noise. [`jl.annulus`](../book/manual/rings.md) does.
""")

# %% [markdown]
# ## Finer grids, in Jupyter
#
# This second explorer runs the library's own solvers, so it needs a kernel: open the chapter in Jupyter or Binder, and run all its cells.

# %%
explorer = Explorer(jl.Model())
explorer

# %% [markdown]
# Each move cancels the run in hand and starts another, and the picture follows it to 10,000 s.
#
# | Control | What it does |
# |---|---|
# | weight | How much a neighbour counts at each distance. |
# | softness | The response: the paper's step, or `hill=n`, which is $p^n/(1+p^n)$. A smaller $n$ is softer. |
# | solver | The PDE, the agents, or the [round steady state](10-true-annulus.ipynb), which is instant. |
# | PDE scheme | The paper's, or the [second-order one](speed.ipynb#which-scheme). |
# | resolution | The grid, or the number of agents. |
# | start | *Afresh* is a random scatter. *From the current state* carries on from where the last run got to, in either model. |
#
# Under the picture is the code that repeats what you see, and `explorer.session.run` is the latest run.

# %% [markdown]
# ## Things to try
#
# 1. Choose *Keeps a group that it cannot form*, and then change the start to *random*.
#
#    <details><summary>Answer</summary>
#
#    The PDE's ring survives, but it does not form from that scatter. This is the gap between cohesion and formation.
#
#    </details>
#
# 2. Let the nominal ring form, and erase a stretch of its rim.
#
#    <details><summary>Answer</summary>
#
#    The gap closes. The rim is a queue that swimmers keep joining, so it is rebuilt from within.
#
#    </details>
#
# 3. In Jupyter, choose the round solver, and set $D_x$ to zero.
#
#    <details><summary>Answer</summary>
#
#    The explorer shows an error. Without diffusion a particle out of range never moves, so there are many steady states and the solver declines to pick one.
#
#    </details>
