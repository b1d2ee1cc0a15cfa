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

import janus_lib as jl
from janus_book import borders, branching, explorers, findings
from janus_book.chapter import say
from janus_book.claims import verdicts
from janus_book.front import Finding, cards, curves, picture, regimes
from janus_book.stored.results import Results

# The findings are those of the full-size runs, and this page defines no run of its own.
results = Results(scale if recompute else "paper", recompute=recompute)

# %% tags=["remove-input"]
explorers.live_swarm(results)

# %% [markdown]
# A particle that faces the crowd swims towards it, so the crowd gathers. It swims on through the middle until the view ahead thins out at the far edge, and there it stops. It waits until chance turns it round, and all the waiting particles together make the ring: the *annulus*.
#
# This is the model of *A PDE Model for Janus Particle Swarming* by [Smith et al. (2025)](https://arxiv.org/abs/2504.16243). Our book is an independent replication, in which its authors had no part. We rebuilt [its seven figures](08b-figures.ipynb) from the text and captions, with our own code.
#
# ## What we found

# %% tags=["remove-input"]
claims = verdicts(results)
replicated = sum(claim.verdict == "replicated" for claim in claims)
theory, scores = jl.ring_theory(), borders.gains(results)
ring, true = jl.annulus(theory), findings.true_ring(results)["radius"].value
cards(
    Finding(
        f"The annulus is real, in both models. Of the paper's {len(claims)} claims, {replicated} replicate in full, though we chose some tests after seeing results.",
        "08-verdicts.ipynb",
        picture(results["pde"]["density"], zoom=1.4),
        "A disc with a bright rim.",
    ),
    Finding(
        f"We can say why there is a ring. A theory with nothing fitted gives its whole profile, and a radius of {ring.radius:.1f}\u00a0µm for the true {true:.1f}.",
        "10a-why-a-ring.ipynb",
        curves(
            each.sel(r=slice(0, 90))
            for each in (findings.radial_series(results)["profile"][-1], theory["density"])
        ),
        "Two radial profiles that lie on one another, and peak at the rim.",
    ),
    Finding(
        "The printed equation needs a factor of 2π, or no ring forms and the crowd spreads to the walls.",
        "07-differences.ipynb",
        picture(results["readings"]["density"].isel(case=1)),
        "Mass along the walls of a square.",
    ),
    Finding(
        f"A ring must fit between the walls, and stay round. Those two conditions predict {scores['oval']:.0%} of the paper's phase diagram.",
        "11-onset.ipynb",
        regimes(results["formation"], borders.curves(results)["formation"]),
        "A map of regimes, with curves along its borders.",
    ),
)

# %% tags=["remove-input"]
cone, fold = borders.critical_cone(results).value, branching.fold(results["fold_grids"], 90).value
stiffest = list(findings.by_stiffness(results).values())[-1]
fades = findings.fades_at(stiffest["contrast"]).value
say(f"""
The later chapters go further past the paper. Unless they say otherwise, these findings are at its usual cone and threshold.

- Narrow the cone's half-angle below about {cone:.0f}°, and [the ring grows corners](12-polygons.ipynb). Just above that angle, the PDE can keep [either a ring or a pointed lens](12-polygons.ipynb#a-ring-or-a-lens-at-the-same-cone).
- Raise the threshold about {fold:.1f}-fold, and [the ring evaporates](11-onset.ipynb#too-large-or-too-leaky). Long before that, a scattered swarm has to [wait for a chance clump](11-onset.ipynb#a-swarm-only-has-to-wait) to get started.
- Beads of real size keep the ring in a swarm like the experiment's, but [it fades at about {np.round(fades, -2):.0f} beads](13-size.ipynb).
- Turn the cone to one side, and [the group turns that way](14-turning.ipynb).
- Cut a ring's sight to {results["breathing"].attrs["vision_range"]:g} µm, and [it breathes for hours](14b-short-sight.ipynb), until it has stretched out of shape.
- The ring needs [a steep enough response](15-rule.ipynb), but neither a sharp threshold nor the paper's weight.
""")

# %% [markdown]
# ## How to read this book
#
# Start with [the model](01-model.ipynb) and go on in order, or first [solve the PDE in your browser](09-explorer.ipynb). It assumes some calculus and a little Python, and nothing about active matter; a [glossary](../book/glossary.md) collects its words. For a class there is a [one-hour lab](09b-lab.ipynb), which needs no install. Every chapter is a notebook that you can [change and rerun](../book/manual/rerunning.md). To ask your own questions, [install the library](../book/manual/library.md).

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
