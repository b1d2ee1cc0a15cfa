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
# # Who lives on the rim
#
# Why should a group be densest at its edge? The PDE knows every heading's density, so we can ask it. This chapter reproduces the paper's Figures 3 and 4.

# %% tags=["parameters"]
scale = "paper"  # "quick" computes small versions live

# %% tags=["hide-input"]
import numpy as np
from janus_lib.chapter import quote, show
from janus_lib.paper import figures
from janus_lib.results import Results

import janus_lib as jl

# %% [markdown]
# ## One heading at a time

# %%
results = Results(scale, jl.Model())
show(figures.figure_3(results))

# %% tags=["remove-cell"]
pde, agents = results["pde"], results["agents_1000"]
offset = np.hypot(*(pde["heading_centre"].data - jl.centre_of_mass(pde)).T).mean()
quote(
    offset=f"{offset:.0f} µm",
    outward=f"{float(pde['rim_outward']):.0%}",
    resting=f"{float(pde['rim_inactive']):.0%}",
)

# %% [markdown]
# Follow the particles that head right, in the first panel. Anywhere in the disc's body there is a crowd ahead, so they swim. Near the right-hand edge the crowd ahead runs out. They cross the white line and stop, and those behind pile up on them. Each heading has such an arc, on the side that it points to, which pulls its centre of mass {glue:text}`offset` that way. Laid on top of each other, the arcs are the ring.
#
# A parked particle waits until rotational diffusion turns it far enough to see the group again. Then it swims back in, wanders, and parks somewhere else. The ring is a queue, and its members keep changing.
#
# On the ring's crest, the part above half height, {glue:text}`outward` of the mass looks outward and {glue:text}`resting` is inactive. The two differ because a particle that looks out at a slant still sees a good stretch of the rim.
#
# ## Active and inactive

# %%
show(figures.figure_4(results))

# %% tags=["remove-cell"]
quote(
    interior=f"{float(pde['interior_active']):.1%}",
    on_rim=f"{float(pde['inactive_in_rim']):.0%}",
    agents_on_rim=f"{float(agents['inactive_in_rim']):.0%}",
    corners=f"{float(pde['corner_mass']):.1%}",
    agents_corners=f"{float(agents['corner_mass']):.1%}",
)

# %% [markdown]
# The split is clean, and the two models agree on it. Within half a radius of the centre, {glue:text}`interior` of the PDE's mass is active. The active particles alone make a nearly flat disc, and the inactive ones supply the ring. Of the inactive mass, {glue:text}`on_rim` is within one ring-width of the peak in the PDE, and {glue:text}`agents_on_rim` among the agents.
#
# Most of the rest is stranded far out. From a corner the group is too distant to reach the threshold, whichever way a particle looks, so it can only diffuse until it happens to come within range. Squares a tenth of the side across, in the four corners, hold {glue:text}`corners` of the PDE's mass and {glue:text}`agents_corners` of the agents.

# %% [markdown]
# ## Things to try
#
# 1. From how far away does the group wake a particle that looks straight at it? Treat the group as a point.
#
#    <details><summary>Answer</summary>
#
#    The perception is $n/(2\pi d)$. At the nominal setting $P^* = n/(2\pi R_0)$, so the range is $R_0$: half the side. The middles of the walls are just in range, and the corners are not.
#
#    </details>
#
# 2. Predict what faster turning does to the ring. Then run `jl.annulus(jl.solve_pde(jl.Model(rotational_diffusion=0.03)))`.
#
#    <details><summary>Answer</summary>
#
#    The wait on the rim is shorter, and swimmers turn back sooner, so the rim holds less. The group is smaller and its ring is fainter.
#
#    </details>
