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
# **The PDE is being solved in your browser,** with a swarm beside it under the same rule. Move a slider, and both change course. Drag on a picture to add to the crowd.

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
# *Follow a particle* slows the clock, and draws one particle's cone and trail. Watch it cross the group, stop near the rim, wait, and turn back. Click near another to follow that one. *Record* adds the present measures to a table that you can download, and [the lab](09b-lab.ipynb) puts that to use.
#
# The dashed profile is that of [our theory](10a-why-a-ring.ipynb), wherever it applies. Under *Other views*, *heading* shows the particles that face one way, and the white line within which they swim, as in [Figure 3](04-rim.ipynb). The brush moves mass and does not make it: the total stays 1, so what you add in one place is taken from everywhere. With a finger, tap or draw sideways, since moving up or down scrolls the page.
#
# *More settings* has the other parameters, the scheme, and five starts:
#
# | Start | What it is |
# |---|---|
# | disc | An evenly filled disc that just fits the arena |
# | random | The paper's: 75 scattered lumps for the PDE |
# | even | The whole arena, evenly filled |
# | ring | The nominal ring, perfectly round |
# | formed | What the random start becomes in 10,000 s at the nominal setting. The paper's cohesion runs begin here. |
#
# The page's address holds the settings and the seed, so a link starts the same run. It does not hold earlier moves or painting, and nor does the copied call. That call starts the PDE in the same way, though its swarm gets other noise. *Undo* takes back a change of settings.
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
# **The page's ring is within a few per cent of the true one.** It uses the [second-order scheme](speed.ipynb#which-scheme), on 64² cells and 16 headings. Here is the same run in Python, which we compare with the [round solution](10-true-annulus.ipynb), since that has no square cells.

# %%
model = jl.Model(alpha=np.pi / 2, threshold_ratio=1.0)
run = jl.solve_pde(model, nx=64, ntheta=16, scheme="muscl", initial="disc")
papers = jl.annulus(jl.solve_pde(model, nx=64, ntheta=30, seed=0))
ours, true = jl.annulus(run), jl.annulus(jl.solve_radial(model))
figure = plots.plot(run)
figure.set_size_inches(7.85, 3.4)

# %% tags=["remove-input"]
caption = f"**Not in the paper.** {setting(run)} at {resolution(run)}, from {start(run)}."
narrow = functools.partial(plots.plot, run, narrow=True)
show(Plate(figure, "A ring, and its cross-section with two peaks.", caption, narrow=narrow))
found = f"**The grid smears the rim a little.** Its radius is {ours.radius:.0f} µm against the true {true.radius:.0f}, and its contrast {ours.contrast:.1f} against {true.contrast:.1f}. You can choose the paper's scheme, on its 64² × 30 grid, which from the paper's random start gives {papers.radius:.0f} µm. Links to cases of the phase diagram choose it for you."
say(f"""
- {found if ours and papers else f"This run gives {ours}."}
- **Narrow cones need more headings.** Corners tend to line up with the grid, and the speckle near α = π is [the paper's scheme's own](12-polygons.ipynb).
- **The page's measures are a quick guide.** They can miss a ring that is faint or touches the walls, and take a polygon for one. The particles' are averaged over 600 s, once the group has stopped changing size, and take no account of noise. [`jl.annulus`](../book/manual/rings.md) does.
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
# | softness | The response: the paper's step, or `hill=k`, which is $p^k/(1+p^k)$. A smaller $k$ is softer. |
# | solver | The PDE, the agents, or the [round steady state](10-true-annulus.ipynb), which is instant. |
# | PDE scheme | The paper's, or the [second-order one](speed.ipynb#which-scheme). |
# | resolution | The grid, or the number of agents. |
# | start | *Afresh* is a random scatter. *From the current state* carries on from where the last run got to, in either model. |
#
# Under the picture is the code that repeats what you see, and `explorer.session.run` is the latest run.

# %% [markdown]
# ## Things to try
#
# 1. Under *Cases to try*, choose *Keeps a group that it cannot form*. Then change the start to *random*.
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
