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
# # Regimes, in both models
#
# **Give each end state a name, and the phase diagram becomes a map.** A swarm of 500 draws nearly the same map as the PDE.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import numpy as np

import janus_lib as jl
from janus_book import claims, figures, keep
from janus_book.chapter import say, show
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)

# %% tags=["remove-input"]
show(figures.maps(results))

# %% [markdown]
# Each tile takes the name of the first rule that it fits.
#
# | Regime | Rule |
# |---|---|
# | no group | The mass is spread about evenly; or under 5% is active, and no cluster is three times as dense as an even spread. |
# | wall-bound | Over 20% of the mass is within 8 µm of a wall; or over 13%, if the profile does not fall again before the wall. |
# | several groups | A second group has over half the mass of the first. |
# | polygon | The group is out of round by more than 0.1, on a scale where a disc is 0, a filled square about 0.3, and a needle 1. That is the size of its largest [mode](12-polygons.ipynb): the part of its shape that repeats two, three or more times around. |
# | annulus | The contrast is at least 1.2, and the rim goes all the way round. |
# | disc | None of these; or *undecided*, if noise could hide a rim. |
#
# A swarm is lumpy by chance, so it must pass these limits by more than its own noise could. [Finding the ring](../book/manual/rings.md) has the details.

# %% [markdown]
# ## With agents
#
# The paper reports that agents give the same diagrams, and does not show them. Here they are.

# %% tags=["run"]
plane = {"threshold_ratio": np.arange(1, 25) / 20, "alpha": np.arange(1, 25) * np.pi / 24}


@results.run(jl.Model())
def agent_formation(model, plane=plane, n=500, dt=2, bins=64):
    swarm = {"n": n, "dt": dt, "bins": bins, "times": 41}
    return jl.sweep("agents", plane, model, **swarm, reduce=keep.mosaic_tile)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def agent_cohesion(model, plane=plane, n=500, dt=2, bins=64):
    swarm = {"n": n, "dt": dt, "bins": bins, "times": 41}
    ring = jl.simulate_agents(model, **swarm, seed=0)
    return jl.sweep("agents", plane, model, **swarm, initial=ring, reduce=keep.mosaic_tile)


# %% tags=["remove-input"]
show(figures.agent_mosaic(results, "formation"))
show(figures.agent_mosaic(results, "cohesion"))

# %% tags=["remove-input"]
pairs = ((agent_formation, results["formation"]), (agent_cohesion, results["cohesion"]))
outcomes = [(claims.outcome(agents) == claims.outcome(pde)).mean() for agents, pde in pairs]
regimes = [(jl.classify(agents) == jl.classify(pde)).mean() for agents, pde in pairs]
lively = sum(
    ((jl.classify(agents) == "no group") & (agents["active_fraction"] > 0.5)).sum()
    for agents, _ in pairs
)
say(f"""
On whether there is a group, a crowd at the walls or neither, the models agree in {outcomes[0]:.0%} of the cells for formation, and {outcomes[1]:.0%} for cohesion. On the regime, shape included, they agree in {regimes[0]:.0%} and {regimes[1]:.0%}. Some misses are our rule's: in {lively:d} of the agents' "no group" cells most particles swim, in a crowd so wide that it passes for an even spread.
""")

# %% [markdown]
# ## Things to try
#
# 1. A sweep is an xarray dataset. Pick a tile with `results["formation"].sel(alpha=np.pi / 4, threshold_ratio=0.8, method="nearest")`, and give it to `jl.Annulus.of`.
#
#    <details><summary>Answer</summary>
#
#    It names the regime, and gives the ring's radius, width and contrast.
#
#    </details>
#
# 2. Count the settings at which a swarm's regime is `"undecided"`, and those at which the PDE's is.
#
#    <details><summary>Answer</summary>
#
#    The PDE has none, since it has no noise that could hide a rim.
#
#    </details>
