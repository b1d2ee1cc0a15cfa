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
# # Janus particle swarming
#
# These particles cannot steer, and nothing pulls them together. Each one swims forward only while it sees enough of the others. Watch what they build.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # with recompute, "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import numpy as np

from janus_book import explorers, findings, polygons
from janus_book.chapter import say
from janus_book.claims import verdicts
from janus_book.criteria import tally
from janus_book.stored.results import Results

# The findings are those of the full-size runs, and this page defines no run of its own.
results = Results(scale if recompute else "paper", recompute=recompute)

# %% tags=["remove-input"]
explorers.live_swarm(results)

# %% [markdown]
# A particle that faces the crowd swims towards it, so the crowd gathers. It swims on through the middle until the view ahead thins out at the far edge, and there it stops. It waits there until chance turns it round, and all the waiting particles together make the ring: the *annulus*.
#
# The swarm above runs in your browser, in steps of 2 s. It is the model of *A PDE Model for Janus Particle Swarming* by [Smith et al. (2025)](https://arxiv.org/abs/2504.16243), and this book is an independent replication of that paper. We worked from its text and captions, without seeing its pictures. From those we rebuilt each figure at full resolution with our own code, and checked the claims that we list. The paper's authors had no part in it.
#
# ## What we found

# %% tags=["remove-input"]
claims = verdicts(results)
radius = findings.true_ring(results)["radius"]
onset = findings.measured_onset(results, "75 agents", np.pi / 2)
unstable = polygons.critical_cone(polygons.growth_rates(results["dents"]["dent"]), mode=2)
fades = findings.ring_fades(results)["agents"]
say(f"""
- **The annulus is real.** It appears [in both the particle model and the PDE](03-annulus.ipynb). Of {len(claims)} [claims](08-verdicts.ipynb), judged over several starts, we find {tally(claims)}.
- **The printed equation needs a factor of 2π.** [Without it](07-differences.ipynb), no group forms.

We then went past the paper.

- **The [true radius](10-true-annulus.ipynb) is {radius:.1f} µm** (± is the change with the grid). The paper's scheme, on its finest grid, gives {results["pde"]["radius"]:.1f} µm, or {findings.with_all_the_mass(results, results["pde"], "radius"):.1f} µm once its stranded mass is allowed for.
- **Formation has an [exact onset](11-onset.ipynb)** from an even start. At α = π/2, 75 particles keep half their activity up to {onset:.2f} times that threshold (± is half a sampling step, or the standard error if larger). The shift shrinks to nothing as the cone widens.
- **The [polygons](12-polygons.ipynb) are real.** The ring is unstable below a half-angle of ({unstable:.3f}) π (± is the change with the grid). At the two cones that we followed, it ends with three or four tips, or as a needle.
- **The ring survives [real particle size](13-size.ipynb)** in long runs of a swarm as small as the experiment's. It fades at {fades:.0f} particles (± as for the onset).
- **A turned cone [makes the group turn](14-turning.ipynb),** in both models. The rim carries the rotation.
""")

# %% [markdown]
# ## How to read this book
#
# Start with [the model](01-model.ipynb) and go on in order, or first [solve the PDE in your browser](09-explorer.ipynb). It assumes some calculus and a little Python, and nothing about active matter. Every chapter is a notebook that you can rerun. The cell before a figure is the run behind it: change that cell, and the figure, its caption and the numbers in the prose follow. To ask your own questions, [install the library](../book/manual/library.md).

# %% [markdown]
# ## Things to try
#
# 1. Once the ring has formed, raise the threshold.
#
#    <details><summary>Answer</summary>
#
#    The ring shrinks. Swimmers lose sight of a large enough crowd sooner, and stop nearer the middle.
#
#    </details>
#
# 2. Set the number of particles to 75, as in the experiment, and look only at the left picture.
#
#    <details><summary>Answer</summary>
#
#    You will see a blob, which is how the ring went unnoticed. So small a group also wanders, and blurs the average on the right. It takes [hours of frames](13-size.ipynb), following the group, to find its rim.
#
#    </details>
