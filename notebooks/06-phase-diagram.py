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
# So far the cone and the threshold have been fixed. This chapter varies both, as the paper's Figure 7 does, and asks two questions at every point. *Formation*: does a group arise from a random start? *Cohesion*: does the nominal ring survive if we switch to this setting?
#
# Try it first. Move the sliders, or click the map.

# %% tags=["parameters"]
scale = "paper"  # "quick" computes small versions live

# %% tags=["hide-input"]
from janus_lib.chapter import quote, show
from janus_lib.paper import claims, figures
from janus_lib.results import Results

import janus_lib as jl
from janus_lib import explore

# %%
results = Results(scale, jl.Model())
explore.phase_explorer(results)

# %% [markdown]
# ## Every end state

# %%
show(figures.mosaic(results, "formation"))

# %%
show(figures.mosaic(results, "cohesion"))

# %% [markdown]
# ## The regimes
#
# To read hundreds of tiles at a glance, we give each the name of the first rule that it fits.
#
# | Regime | Rule |
# |---|---|
# | no group | Under 5% of the mass is active. |
# | wall-bound | Over 20% of the mass is within 8 µm of a wall; or over 13%, if the profile does not fall again before the wall. |
# | polygon | The active mass has an angular mode above 0.1. A filled square has about 0.3. |
# | annulus | The contrast is at least 1.2, and the profile falls on both sides of its peak. |
# | disc | None of these. |
#
# For agents the bars for a polygon and an annulus rise with the noise; `jl.classify` has the details.

# %%
show(figures.maps(results))

# %% tags=["remove-cell"]
formation, cohesion = (claims.outcome(results[name]) for name in ("formation", "cohesion"))
quote(
    rings=f"{float((jl.classify(results['formation']) == 'annulus').mean()):.0%}",
    kept=int(((formation == "no group") & (cohesion == "group")).sum()),
)

# %% [markdown]
# The annulus needs no fine tuning: it fills {glue:text}`rings` of the formation diagram. The two diagrams differ mainly at the top right, where {glue:text}`kept` settings can keep a group but not make one. A compact group offers a crowded view, and an even scatter does not.
#
# ## A row and a column

# %%
show(figures.cuts(results))

# %% [markdown]
# A higher threshold stops outward swimmers sooner, so the ring shrinks. A lower one lets it swell until it meets the walls. A wider cone also swells it, because a particle near the edge then sees more of the group beside and behind it.
#
# ## Three corners, close up

# %%
show(figures.details(results))

# %% [markdown]
# With a narrow cone (C) a particle swims only when it points at something dense. Clusters are such things, so they trade particles along straight jets. With a wide cone and a high threshold (D) hardly anything swims, and the starting points just blur. With a low threshold (E) nearly everything swims until a wall stops it, and only the corners hold anything inactive.
#
# ## A slow collapse

# %%
show(figures.collapse(results))

# %% tags=["remove-cell"]
runs = results["collapse"]
ended = runs["time"].where(runs["active_fraction"] < 0.01).min("time")
quote(
    lifetimes=", ".join(
        f"{time:,.0f} s on {nx}² cells" if time == time else f"never on {nx}² cells"
        for nx, time in zip(runs["nx"].data, ended.data, strict=True)
    )
)

# %% [markdown]
# Under a nearly full cone, only a thin layer at the edge can tell inward from outward. A particle that diffuses through that layer is lost, and each loss weakens the pull on the rest. The group's active share falls below 1% at {glue:text}`lifetimes`. So the collapse is real, but when it happens depends on the grid.
#
# ## The same, with agents
#
# The paper reports that agents give the same diagram, and does not show it. Here it is.

# %%
show(figures.agent_mosaic(results))

# %% tags=["remove-cell"]
agents = results["agent_formation"]
quote(
    same_outcome=f"{float((claims.outcome(agents) == formation).mean()):.0%}",
    same_regime=f"{float((jl.classify(agents) == jl.classify(results['formation'])).mean()):.0%}",
)

# %% [markdown]
# On whether there is a group, a crowd at the walls or neither, the models agree in {glue:text}`same_outcome` of the cells. On the regime, shape included, they agree in {glue:text}`same_regime`. A small group wanders and changes shape, so its time average is often too blurred to count as a ring, or too lopsided.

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
