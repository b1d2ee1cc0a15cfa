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
# # Verdicts

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import numpy as np

import janus_lib as jl
from janus_book import figures, keep
from janus_book.chapter import say, show, table
from janus_book.claims import verdicts
from janus_book.criteria import tally
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)

# %% tags=["run", "hide-input"]
nominal = jl.Model(alpha=np.pi / 2, threshold_ratio=1.0)
common = {"independent": False, "tolerance": 1e-3}


@results.run(nominal)
def pde_starts(model, seeds=8, nx=(96, 192), ntheta=60):
    grid, sharp = {"seed": range(seeds), "nx": nx}, {"ntheta": ntheta, "scheme": "muscl"}
    return jl.sweep("pde", grid, model, **sharp, **common, times=[2000], reduce=keep.pde_evidence)


@results.run(nominal)
def swarm_starts(model, seeds=8, n=(200, 1000)):
    grid = {"seed": range(seeds), "n": n}
    return jl.sweep("agents", grid, model, independent=False, reduce=keep.swarm_evidence)


# %% tags=["run", "hide-input"]
@results.run(nominal)
def grid_starts(model, seeds=8, nx=(64, 256)):
    grid = {"seed": range(seeds), "nx": nx}
    return jl.sweep("pde", grid, model, ntheta=30, **common, times=1, reduce=keep.measures)


@results.run(nominal)
def heading_starts(model, seeds=8, nx=128, ntheta=(4, 30, 60, 120)):
    grid = {"seed": range(seeds), "ntheta": ntheta}
    return jl.sweep("pde", grid, model, nx=nx, **common, times=1, reduce=keep.outline)


# %% tags=["run", "hide-input"]
# Figure 7: a lattice across the diagram, and the blocks that the claims name.
def plane(cones, ratios):
    return {"alpha": np.array(cones) * np.pi / 24, "threshold_ratio": np.array(ratios) / 20}


lattice = plane(range(2, 23, 5), range(4, 25, 5))
blocks = [
    plane([12], range(1, 25)),
    plane([1, 2, 3], range(10, 25)),
    plane(range(12, 25), range(1, 5)),
    plane(range(18, 25), range(21, 25)),
]
diagrams = ["formation", "cohesion"]


def pde_cell(model, seed, diagram, alpha, threshold_ratio, rings, grid):
    model = model.replace(alpha=alpha, threshold_ratio=threshold_ratio)
    start = {"initial": rings[seed]} if diagram == "cohesion" else {"seed": seed}
    return keep.outline(jl.solve_pde(model, **start, **grid))


@results.run(nominal)
def diagram_starts(model, seeds=8, lattice=lattice, blocks=blocks, nx=64, ntheta=30):
    grid = {"nx": nx, "ntheta": ntheta, "times": 1, "tolerance": 1e-3}
    rings = [jl.solve_pde(model, seed=seed, **grid) for seed in range(seeds)]
    named = {(a, r) for p in [lattice, *blocks] for a in p["alpha"] for r in p["threshold_ratio"]}
    cones, ratios = map(np.unique, np.transpose(list(named)))
    runs = jl.ensemble(
        pde_cell,
        {"seed": range(seeds), "diagram": diagrams, "alpha": cones, "threshold_ratio": ratios},
        skip=lambda alpha, threshold_ratio: (alpha, threshold_ratio) not in named,
        model=model,
        rings=rings,
        grid=grid,
    )
    return runs.assign(stream=runs["seed"])  # as in a sweep, the seed that repeats a case


# %% tags=["run", "hide-input"]
@results.run(nominal)
def sharp_starts(model, seeds=8, lattice=lattice, nx=64, ntheta=60):
    grid, sharp = {"seed": range(seeds)} | lattice, {"nx": nx, "ntheta": ntheta, "scheme": "muscl"}
    return jl.sweep("pde", grid, model, **sharp, **common, times=1, reduce=keep.outline)


# %% tags=["run", "hide-input"]
def swarm_cell(model, seed, diagram, alpha, threshold_ratio, rings, swarm):
    model = model.replace(alpha=alpha, threshold_ratio=threshold_ratio)
    start = rings[seed] if diagram == "cohesion" else "random"
    return keep.measures(jl.simulate_agents(model, initial=start, seed=seed, **swarm))


@results.run(nominal)
def agent_starts(model, seeds=8, lattice=lattice, n=500, dt=2):
    swarm = {"n": n, "dt": dt, "times": 41}
    rings = [jl.simulate_agents(model, seed=seed, **swarm) for seed in range(seeds)]
    axes = {"seed": range(seeds), "diagram": diagrams} | lattice
    runs = jl.ensemble(swarm_cell, axes, model=model, rings=rings, swarm=swarm)
    return runs.assign(stream=runs["seed"])


# %% tags=["run", "hide-input"]
def widen_the_cone(model, seed, scheme, nx, ntheta):
    method = {"scheme": scheme, "tolerance": 1e-3}
    ring = jl.solve_pde(model, nx, ntheta, seed=seed, times=1, **method)
    wider = model.replace(alpha=23 * np.pi / 24, threshold_ratio=1.15)
    run = jl.solve_pde(wider, nx, ntheta, t_end=1e5, initial=ring, times=101, **method)
    return keep.lifetime(ring, run)


@results.run(nominal)
def collapse_starts(model, seeds=8, nx=64, ntheta=30):
    axes = {"seed": range(seeds), "scheme": ["muscl", "upwind"]}
    runs = jl.ensemble(widen_the_cone, axes, model=model, nx=nx, ntheta=ntheta)
    return runs.assign(stream=runs["seed"].broadcast_like(runs["error"]))


# %% tags=["run", "hide-input"]
@results.run(nominal)
def plain_pde(model):
    return keep.mass(jl.solve_pde(model, nx=16, ntheta=8, t_end=2000, method="RK45"))


# %% tags=["remove-input"]
claims = verdicts(results)
say(
    f"**Of the paper's {len(claims)} claims that a computation can check, we find {tally(claims)}.** Another page shows them [beside the seven figures](08b-figures.ipynb)."
)
show(figures.scoreboard(claims))
table(
    ["No.", "Claim, in our words", "Verdict"],
    [
        (number, f'<a href="#claim-{number}">{claim.text}</a>', claim.badge)
        for number, claim in enumerate(claims, 1)
    ],
)

# %% [markdown]
# The claims are mostly qualitative, so the criteria are ours, and a miss may say more about our bound than about the paper. Three more claims cannot be checked here. Two compare the phase diagrams with the experiment's, whose data we do not have, so we [compare only in words](13b-experiment.ipynb). The third, that the simulations outrun real time, depends on the authors' computer.

# %% [markdown]
# ## Reading the misses
#
# None of the misses touches the paper's main result. The annulus is in both models, for the reason that the paper gives.
#
# - **1: stationary after 2,000 s.** The ring is there by then, and near its final radius. But it [still swells](03-annulus.ipynb) as stragglers join, and the L1 distance is harsh on a thin ring.
# - **5: inactive particles are almost all on the rim.** Most are. The mass [stranded far outside](04-rim.ipynb) is a small share of the whole, but a larger share of the inactive part.
# - **8: rotational symmetry.** The ring is round to about 1%. On the paper's grid its steep flank still leaves a band wider than our bound. The second-order scheme, at a nearby threshold, meets it.
# - **15: rectangles on the grid.** About four in five are, which is just where we had put the bound.
# - **18: the slow collapse.** The group does collapse, and by the paper's scheme it meets every bound. By the second-order one it lasts longer, so at 100,000 s its remains have not yet spread evenly.
#
# Three passes need a word. Claim 3 is only just met, because the rim's inactive excess sits on top of the active disc. Claim 11 holds for the regimes, which is where the paper makes it; the ring's radius and contrast on that grid come out about a tenth low. Claim 17 asks only that the mass ends at the walls. The paper also describes groups in the corners, where we find [a nearly even layer](06-phase-diagram.ipynb#three-corners-close-up).

# %% [markdown]
# ## The evidence
#
# Each strip is one criterion. Its title says what is measured, and green is what it needs. Grey dots are the eight starts. The black mark is their mean, and its bar is two standard errors, plus the change between grids where we ran two.

# %% tags=["remove-input"]
for number, claim in enumerate(claims, 1):
    source = "Text" if claim.figure == "text" else f"Figure {claim.figure}"
    say(f'<span id="claim-{number}"></span>**{number}. {claim.text}** {source}: {claim.badge}')
    show(figures.evidence(claim))

# %% [markdown]
# ## How we judged
#
# A criterion is *too close to call* if its bar reaches the bound. A claim is *replicated* if it meets all its criteria, *partly* if it meets some and misses some, and *not replicated* if it misses all. Any other is too close to call. We judge a claim about the model by the [second-order scheme](speed.ipynb#which-scheme), which is more accurate, and one about the paper's own grids by the paper's scheme. The other sizes were [chosen by convergence tests](../book/manual/sizes.md).
#
# The bounds were set before the runs that they judge, but the measures were not all chosen blind. We chose these after we had seen results:
#
# - how to measure a group's shape, and the rules that name its regime;
# - to average the two halves of each cross-section;
# - to measure from the ring's own centre, and not from the centre of all the mass;
# - to test claim 11 by the regimes, and claim 19 with 500 agents;
# - to show the row in italics under claim 8.
#
# The folded table has every number. *Fixed frame* is the same measure about the centre of all the mass, where that differs. A row in italics is for comparison, and does not count.

# %% tags=["remove-input", "hide-output"]
table(
    ["Claim", "Measure", "Found", "By start", "Fixed frame", "Needed", "Met"],
    [
        (number, c.measure if c.counts else f"*{c.measure}*", *c.cells(), c.outcome)
        for number, claim in enumerate(claims, 1)
        for c in claim.criteria
    ],
)

# %% [markdown]
# ## Things to try
#
# 1. Set `scale = "quick"`. Which verdicts should you distrust?
#
#    <details><summary>Answer</summary>
#
#    All those about resolution, and those that count cells of the phase diagram. The quick scale has coarse grids and few cells. It shows that the code runs, not that a claim holds.
#
#    </details>
#
# 2. Pick a criterion that you find unfair. Where would you change it?
#
#    <details><summary>Answer</summary>
#
#    In `book/janus_book/claims.py`, where each claim is a few lines. Decide on the new bound before you look at the number.
#
#    </details>
