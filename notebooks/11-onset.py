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
# # When can a group form?
#
# **Above a threshold that we can calculate, an even crowd never stirs. A real swarm still gathers there, but it has to wait for a lucky clump.** *This chapter is our own work, and not the paper's.*

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import numpy as np

import janus_lib as jl
from janus_book import figures, findings, keep
from janus_book.chapter import say, show
from janus_book.stored.results import Results
from janus_lib.checks.angles import format_angle
from janus_lib.theory import onset_ratio

results = Results(scale, recompute=recompute)


# %% tags=["run"]
def has_formed(time, frame):
    return frame["active"].mean() >= 0.35


def wait(model, n, excess, seed, patience):
    model = model.replace(threshold_ratio=excess * onset_ratio(model))
    often = np.arange(0, patience, 100)
    run = jl.simulate_agents(model, n, patience, dt=2, seed=seed, times=often, on_frame=has_formed)
    return keep.waits(run, patience)


excess = np.arange(9, 16) / 10


@results.run(jl.Model(alpha=np.pi / 2))
def waiting(model, n=(75, 150, 300), excess=excess, seeds=16, patience=144_000):
    axes = {"n": n, "excess": excess, "seed": range(seeds)}
    return jl.ensemble(wait, axes, model=model, patience=patience)


# %% tags=["remove-input"]
show(figures.waiting(results))

# %% tags=["remove-input"]
hours = findings.waits(results).sel(quantile=0.5) / 3600
at, above = (hours.sel(excess=value, method="nearest") for value in (1, 1.3))
few, many = int(hours["n"].min()), int(hours["n"].max())
say(
    f"""
We call that threshold the *onset*. In panel A the groups reach past it, because the paper's start is 75 point masses, and a chance clump is a better view than any even one. A finite swarm keeps making such clumps as it diffuses.

Panel B times it: we count a group as formed once a quarter of the swarm swims. At the onset, {few} particles take {at.sel(n=few):.1f} hours, and at {above["excess"]:g} times the onset they take {above.sel(n=few):.1f}. A swarm of {many} is smoother, and there takes {above.sel(n=many):.1f}. **So a swarm has no sharp onset.** Where formation seems to end depends on how long you watch.
""",
    unless={"most runs of some swarm form no group": not np.isfinite([at, above]).all()},
)

# %% [markdown]
# ## An exact answer, for an even start
#
# An even density in which nobody swims is a steady state, since diffusion leaves it alone. So a group can start only if some particle, somewhere, facing some way, perceives more than $P^*$.

# %% tags=["remove-input"]
show(figures.sketches.rays_to_the_walls())

# %% [markdown]
# In an evenly filled square of side $L$, each [ray of the cone](10-true-annulus.ipynb#two-variables-in-place-of-three) contributes its length $\lambda(\beta)$ as far as the wall, times the density $n/L^2$, over $2\pi$. Divide by $P_c = \alpha n/(\pi^2R_0)$, with $R_0 = L/2$, and the highest threshold at which anything stirs is
#
# $$
# \frac{P^*}{P_c} = \frac{\pi}{4\alpha L}\,\max_{\mathbf{x},\,\theta}\int_{\theta-\alpha}^{\theta+\alpha}\lambda(\beta)\,\mathrm{d}\beta.
# $$
#
# With all-round vision the best place is the centre. Each of the eight half-walls gives $\int_0^{\pi/4}(L/2)\sec\beta\,\mathrm{d}\beta$, and the onset is $\ln(1 + \sqrt2)$. As the cone narrows, the best place moves back to a wall and then into a corner, where the view is longest. `onset_ratio` searches for it.

# %%
for alpha in np.pi * np.array([1 / 4, 1 / 2, 3 / 4, 1]):
    print(f"α = {format_angle(alpha):5} onset {onset_ratio(jl.Model(alpha=alpha)):.3f}")
print(f"ln(1 + √2) =    {np.log(1 + np.sqrt(2)):.3f}")

# %% [markdown]
# From an even start at α = 3π/4, watch a threshold [below the onset](09-explorer.ipynb#alpha=135deg&threshold_ratio=0.9&start=uniform) and one [above](09-explorer.ipynb#alpha=135deg&threshold_ratio=1&start=uniform). For cones up to π/2 the onset is above the top of the paper's diagram, so something stirs all over its left half.
#
# Stirring is not always enough. With all-round vision the heading makes no difference to the view, so swimming carries nobody inward, and no group forms on either side of the line.

# %% [markdown]
# ## Things to try
#
# 1. Run `jl.solve_pde(jl.Model(3 * np.pi / 4, ratio), initial="uniform")` with the ratios 1, 0.96 and 0.93. The onset lies between the first two.
#
#    <details><summary>Answer</summary>
#
#    At 1 the density never changes. At 0.93 a few cells wake, carry mass inward and wake others, and a ring forms. At 0.96 it should stir, but this coarse grid perceives a little too little, and stays still.
#
#    </details>
#
# 2. What does the onset tend to as $\alpha \to 0$?
#
#    <details><summary>Answer</summary>
#
#    The longest ray is the diagonal, $\sqrt2 L$, so the formula gives $\pi/\sqrt2$.
#
#    </details>
