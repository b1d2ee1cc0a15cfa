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
# # The lab in Python
#
# **The ring's radius falls more slowly than one over the threshold.** This notebook repeats [the lab](09b-lab.ipynb) with the library, so make your prediction there first. Each of its runs takes about a second.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # this chapter stores nothing, so it is the same at either scale

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import janus_lib as jl
from janus_book.chapter import show


# %%
def radii(model):
    run = jl.solve_pde(model, 64, 16, 3000, initial=jl.solve_radial(model), scheme="muscl")
    theory = jl.ring_theory(model)
    return {"pde_radius_um": jl.annulus(run).radius, "theory_radius_um": jl.annulus(theory).radius}


ratios = [0.6, 0.8, 1.0, 1.2, 1.4]
rings = pd.DataFrame({"threshold_ratio": t, **radii(jl.Model(threshold_ratio=t))} for t in ratios)

# %% tags=["remove-input"]
ratio, pde, theory = (rings[k] for k in ("threshold_ratio", "pde_radius_um", "theory_radius_um"))
figure, axes = plt.subplots(figsize=(7.85, 3.2), layout="constrained")
axes.loglog(ratio, pde, "o", label="PDE")
axes.loglog(ratio.sort_values(), theory[ratio.sort_values().index], "k", label="theory")
axes.loglog(ratio, (pde * ratio).median() / ratio, ":", color="grey", label="a slope of −1")
axes.set(xlabel="threshold ratio", ylabel="radius (µm)", xticks=ratio.unique())
for axis in (axes.xaxis, axes.yaxis):
    axis.set(major_formatter="{x:g}", minor_formatter="{x:g}")
axes.legend()
show(figure, "The radius against the threshold: both fall less steeply than a slope of −1.")

# %% [markdown]
# On these logarithmic axes a power law is a straight line, and its exponent is the slope. Each run starts from the round steady state, which saves waiting for a ring to form. Here is the slope by least squares.

# %%
for column in ("pde_radius_um", "theory_radius_um"):
    slope, _ = np.polyfit(np.log(rings["threshold_ratio"]), np.log(rings[column]), 1)
    print(f"{column:18} slope {slope:.2f}")

# %% [markdown]
# The table that the lab's page downloads has the same column names. To test your own records, set `rings = pd.read_csv("rings.csv")`, and run the last two cells again.

# %% [markdown]
# ## Things to try
#
# 1. Is it really a power law? Find the slope between each pair of neighbours, with `np.diff(np.log(rings["theory_radius_um"])) / np.diff(np.log(rings["threshold_ratio"]))`.
#
#    <details><summary>Answer</summary>
#
#    Nearly, but not quite. The slope steepens a little at each step, as the ring shrinks.
#
#    </details>
#
# 2. The PDE's points all lie a little under the theory. Is the theory wrong, or the grid? Compare both with `jl.annulus(jl.solve_radial(jl.Model(threshold_ratio=1.4))).radius`, which has no square cells.
#
#    <details><summary>Answer</summary>
#
#    Mostly the grid. That radius is nearer to the theory's than to the PDE's on 64² cells.
#
#    </details>
