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

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import figures, keep
from janus_book.chapter import say, show
from janus_book.needs import no_ring
from janus_book.stored.results import Results
from janus_lib.plots import ACTIVE, INACTIVE

results = Results(scale, recompute=recompute)

# %% [markdown]
# ## One heading at a time
#
# Both figures look again at the runs of [Figure 2](03-annulus.ipynb). Equal cells share one stored result.


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def pde(model, nx=512, ntheta=60):
    times = [*range(200, 2001, 200), *range(3000, 10_001, 1000)]
    run = jl.solve_pde(model, nx, ntheta, t_end=10_000, seed=0, times=times)
    return keep.pde_history(run)


# %%
show(figures.figure_3(results))

# %% tags=["remove-input"]
offset = np.hypot(*(pde["heading_centre"].data - jl.centre_of_mass(pde)).T).mean()
say(
    f"""
Follow the particles that head right, in the first panel. Anywhere in the disc's body there is a crowd ahead, so they swim. Near the right-hand edge the crowd ahead runs out. They cross the white line and stop, and those behind pile up on them. Each heading has such an arc, on the side that it points to, which pulls its centre of mass {offset:.0f} µm that way. Laid on top of each other, the arcs are the ring.

A parked particle waits until rotational diffusion turns it far enough to see the group again. Then it swims back in, wanders, and parks somewhere else. The ring is a queue, and its members keep changing.

On the ring's crest, the part above half height, {pde["rim_outward"]:.0%} of the mass looks outward and {pde["rim_inactive"]:.0%} is inactive. The two differ because a particle that looks out at a slant still sees a good stretch of the rim.
""",
    unless=no_ring(pde=pde),
)

# %% [markdown]
# ## Active and inactive


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def agents_1000(model, n=1000):
    run = jl.simulate_agents(model, n, t_end=10_000, seed=0)
    return keep.swarm(run, times=[200, 1000, 2000, 5000, 10_000])


# %%
show(figures.figure_4(results))

# %% tags=["remove-input"]
say(
    f"""
The split is clean, and the two models agree on it. Within half a radius of the centre, {pde["interior_active"]:.1%} of the PDE's mass is active. The active particles alone make a nearly flat disc, and the inactive ones supply the ring. Of the inactive mass, {pde["inactive_in_rim"]:.0%} is within one ring-width of the peak in the PDE, and {agents_1000["inactive_in_rim"]:.0%} among the agents.

Most of the rest is stranded far out. From a corner the group is too distant to reach the threshold, whichever way a particle looks, so it can only diffuse until it happens to come within range. Squares a tenth of the side across, in the four corners, hold {pde["corner_mass"]:.1%} of the PDE's mass and {agents_1000["corner_mass"]:.1%} of the agents. These shares depend on the start, and [the verdicts](08-verdicts.ipynb) give their spread.
""",
    unless=no_ring(pde=pde, agents_1000=agents_1000),
)

# %% [markdown]
# `jl.density` gives either part of any run, so the split is easy to draw as profiles.

# %%
figure, axes = plt.subplots(figsize=(5.4, 3.2), layout="constrained")
for part, colour in (("active", ACTIVE), ("inactive", INACTIVE)):
    profile = jl.radial_profile(jl.density(pde, part), centre=jl.group_centre(pde))
    axes.plot(profile["r"], 1e4 * profile, color=colour, label=part)
axes.set(xlabel="r (µm)", ylabel="density (10⁻⁴ µm⁻²)")
axes.legend()
show(figure, "The active density fills the disc. The inactive one is a single peak at the rim.")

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
