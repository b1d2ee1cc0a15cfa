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
# The explorer below runs the real solvers, so it needs a Python kernel. Open this chapter in Jupyter, or in Binder if the page has a launch button, and run all its cells. Without a kernel, try the [live swarm](index.ipynb) or the [phase explorer](06-phase-diagram.ipynb), which work on the page.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # this chapter stores nothing, so it is the same at either scale

# %% tags=["remove-cell"]
import janus_lib as jl
from janus_book.chapter import show
from janus_book.plate import Plate, resolution, setting, start
from janus_lib import plots
from janus_lib.widget.explorer import Explorer

# %%
explorer = Explorer(jl.Model())
explorer

# %% [markdown]
# Each move cancels the run in hand and starts another, and the picture follows it to 10,000 s.
#
# | Control | What it does |
# |---|---|
# | solver | The PDE, the agents, or the [round steady state](10-true-annulus.ipynb), which is instant. |
# | resolution | The grid, or the number of agents. |
# | start | *Afresh* is a random scatter. *From the current state* carries on from where the last run got to, in either model. |
#
# Under the picture is the code that repeats what you see, and `explorer.session.run` is the latest run. For the explorer's first view, the code comes to this:

# %%
run = jl.solve_pde(jl.Model(), nx=64, ntheta=30, t_end=10000, times=101)
figure = plots.plot(run)

# %% tags=["remove-input"]
caption = f"**Not in the paper.** {setting(run)} at {resolution(run)}, from {start(run)}. Computed just now."
show(Plate(figure, "A ring, and its cross-section with two peaks.", caption))

# %% [markdown]
# ## Things to try
#
# 1. Let the ring form. Choose *from the current state*, raise the threshold to 1.4, and then choose *afresh*.
#
#    <details><summary>Answer</summary>
#
#    The ring shrinks and survives, but it does not form again from a scatter. This is the gap between cohesion and formation.
#
#    </details>
#
# 2. Choose the round solver, and set $D_x$ to zero.
#
#    <details><summary>Answer</summary>
#
#    The explorer shows an error. Without diffusion a particle out of range never moves, so there are many steady states and the solver declines to pick one.
#
#    </details>
#
# 3. Choose agents at fine resolution, and α = π/12.
#
#    <details><summary>Answer</summary>
#
#    Look for corners. [A later chapter](12-polygons.ipynb) counts them.
#
#    </details>
