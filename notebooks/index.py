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

from janus_book import borders, explorers, findings
from janus_book.claims import verdicts
from janus_book.figures.breathing import histories, late
from janus_book.front import Finding, cards, curves, picture, regimes
from janus_book.stored.results import Results

# The findings are those of the full-size runs, and this page defines no run of its own.
results = Results(scale if recompute else "paper", recompute=recompute)

# %% tags=["remove-input"]
explorers.live_swarm(results)

# %% [markdown]
# A particle that faces the crowd swims towards it, so the crowd gathers. It swims on through the middle until the view ahead thins out at the far edge, and there it stops. It waits until chance turns it round, and all the waiting particles together make the ring: the *annulus*.
#
# This is the model of *A PDE Model for Janus Particle Swarming* by [Smith et al. (2025)](https://arxiv.org/abs/2504.16243). Our book is an independent replication, in which its authors had no part. We rebuilt each figure from the text and captions, with our own code.
#
# ## What we found

# %% tags=["remove-input"]
claims = verdicts(results)
replicated = sum(claim.verdict == "replicated" for claim in claims)
cards(
    Finding(
        f"The annulus is real, in both models, and {replicated} of the paper's {len(claims)} claims replicate in full.",
        "08-verdicts.ipynb",
        picture(results["pde"]["density"], zoom=1.4),
        "A disc with a bright rim.",
    ),
    Finding(
        "The printed equation needs a factor of 2π, or no ring forms and the crowd spreads to the walls.",
        "07-differences.ipynb",
        picture(results["readings"]["density"].isel(case=1)),
        "Mass along the walls of a square.",
    ),
)

# %% [markdown]
# We then went past the paper.

# %% tags=["remove-input"]
radius = findings.true_ring(results)["radius"].value
cone, scores = borders.critical_cone(results).value, borders.scores(results)
stiffest = list(findings.by_stiffness(results).values())[-1]
fades = findings.fades_at(stiffest["contrast"]).value
breath = list(histories(results)[0].values())[-1]
minutes = findings.rhythm(late(breath["active_fraction"]))[0] / 60
polygon = results["census"]["density"].isel(start=0, side=-1, seed=0, case=0, alpha=0, time=0)
cards(
    Finding(
        f"The true ring has a radius of about {radius:.0f}\u00a0µm, more than on the paper's grids.",
        "10-true-annulus.ipynb",
        curves([findings.radial_series(results)["profile"][-1].sel(r=slice(0, 90))]),
        "A radial profile that peaks at the rim.",
    ),
    Finding(
        f"Four borders from theory predict {(scores['miss'] == '').mean():.0%} of the paper's phase diagram.",
        "11-onset.ipynb",
        regimes(results["formation"], borders.curves(results)["formation"]),
        "A map of regimes, with curves along its borders.",
    ),
    Finding(
        "Raise the threshold until an even crowd cannot stir, and a real swarm still gathers, after a longer and longer wait.",
        "11-onset.ipynb#a-swarm-only-has-to-wait",
        curves(np.log(findings.waits(results).sel(quantile=0.5))),
        "Three curves of waiting time that climb with the threshold.",
    ),
    Finding(
        f"Narrow the cone's half-angle below about {cone:.0f}° and the ring is unstable, and grows corners.",
        "12-polygons.ipynb",
        picture(polygon, zoom=2),
        "A group with corners.",
    ),
    Finding(
        f"Beads of real size keep the ring in a swarm like the experiment's, but it fades at about {np.round(fades, -2):.0f} beads.",
        "13-size.ipynb",
        curves(results["sized_agents"]["contrast"].mean("seed")),
        "Contrast against number: it rises for points, and falls for beads.",
    ),
    Finding(
        "Turn the cone to one side, and the group turns that way.",
        "14-turning.ipynb",
        picture(abs(results["swirl"]["stream_function"]), zoom=1.2),
        "The circular flow of a turning group.",
    ),
    Finding(
        f"Once a large group has formed, cut its sight to {results['breathing'].attrs['vision_range']:g}\u00a0µm, and its middle stalls: for some hours it breathes, about every {minutes:.0f} minutes.",
        "14-turning.ipynb#a-group-that-breathes",
        picture(breath["profile"].isel(time=slice(-70, None), r=slice(None, 12)).T),
        "Density against radius and time, with a hole that opens again and again.",
    ),
    Finding(
        "The ring needs a steep enough response, but neither a sharp threshold nor the paper's weight.",
        "15-rule.ipynb",
        curves(
            results["responses"]["profile"].sel(k=[64, 4, 2], method="nearest").sel(r=slice(90))
        ),
        "Three radial profiles, whose rims are lower and lower.",
    ),
)

# %% [markdown]
# ## How to read this book
#
# Start with [the model](01-model.ipynb) and go on in order, or first [solve the PDE in your browser](09-explorer.ipynb). It assumes some calculus and a little Python, and nothing about active matter. Every chapter is a notebook that you can [change and rerun](../book/manual/rerunning.md). To ask your own questions, [install the library](../book/manual/library.md).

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
