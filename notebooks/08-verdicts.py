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
#
# Here is each claim of the paper that a computation can check, in our words. The claims are mostly qualitative, so the criteria are ours, and a miss may say more about our bound than about the paper. [Skip to the verdicts](#the-verdicts), or read first how they were reached.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import numpy as np

import janus_lib as jl
from janus_book import keep
from janus_book.chapter import say, table
from janus_book.claims import verdicts
from janus_book.criteria import tally
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)
size = results.size

# %% [markdown]
# ## The runs
#
# Every claim that depends on the start is judged on seeds 0 to 7. A claim about the model gets the [second-order scheme](speed.ipynb#which-scheme), on two grids. A claim about the paper's own grids gets the paper's scheme.

# %% tags=["run"]
nominal = jl.Model(alpha=np.pi / 2, threshold_ratio=1.0)
seeds, shared = {"seed": range(size(8, quick=2))}, {"independent": False}
sharp = {"scheme": "muscl", "ntheta": size(60, quick=12)}


@results.run(nominal)
def pde_starts(model):
    grid = seeds | {"nx": size([96, 192], quick=[24, 32])}
    return jl.sweep("pde", grid, model, **sharp, **shared, times=[2000], reduce=keep.pde_evidence)


@results.run(nominal)
def swarm_starts(model):
    grid = seeds | {"n": size([200, 1000], quick=[100, 200])}
    return jl.sweep("agents", grid, model, **shared, reduce=keep.swarm_evidence)


@results.run(nominal)
def grid_starts(model):
    grid = seeds | {"nx": size([64, 256], quick=[24, 48])}
    return jl.sweep("pde", grid, model, ntheta=30, **shared, times=1, reduce=keep.measures)


@results.run(nominal)
def heading_starts(model):
    grid, nx = seeds | {"ntheta": size([4, 30, 60, 120], quick=[4, 30])}, size(128, quick=32)
    return jl.sweep("pde", grid, model, nx=nx, **shared, times=1, reduce=keep.outline)


# %% [markdown]
# For Figure 7, each start is run on the blocks of the diagram that the claims name, and on a lattice across all of it. The lattice is repeated on a sharper grid, and with agents.


# %% tags=["run"]
def cells(alphas, ratios):
    return {"alpha": np.array(alphas) * np.pi / 24, "threshold_ratio": np.array(ratios) / 20}


lattice = size(cells(range(2, 23, 5), range(4, 25, 5)), quick=cells([2, 12, 22], [4, 19, 24]))
blocks = [
    cells([12], range(1, 25)),
    cells([1, 2, 3], range(10, 25)),
    cells(range(12, 25), range(1, 5)),
    cells(range(18, 25), range(21, 25)),
]


def both_diagrams(kind, planes, model, reduce, **case):
    """Each seed gives a scatter for formation, and that scatter's nominal ring for cohesion."""

    def from_one_start(ring):
        common = {"seed": ring.attrs["seed"], "workers": 1, "progress": False, **case, **shared}
        diagrams = {
            name: [jl.sweep(kind, p, model, initial=start, reduce=reduce, **common) for p in planes]
            for name, start in (("formation", "random"), ("cohesion", ring))
        }
        return keep.stacked({k: keep.patchwork(parts) for k, parts in diagrams.items()}, "diagram")

    return jl.sweep(kind, seeds, model, **case, **shared, reduce=from_one_start)


@results.run(nominal)
def diagram_starts(model):
    planes, case = size([lattice, *blocks], quick=[lattice]), {"nx": size(64, quick=24), "times": 1}
    return both_diagrams("pde", planes, model, keep.outline, ntheta=size(30, quick=12), **case)


@results.run(nominal)
def sharp_starts(model):
    case = {"nx": size(96, quick=16), "times": 1}
    return jl.sweep("pde", seeds | lattice, model, **sharp, **shared, **case, reduce=keep.outline)


@results.run(nominal)
def agent_starts(model):
    swarm = {"n": size(500, quick=75), "dt": size(1, quick=4), "times": 41}
    return both_diagrams("agents", [lattice], model, keep.measures, **swarm)


# %% [markdown]
# Last come the slow collapse under both schemes, and a run in double precision for the mass.


# %% tags=["run"]
@results.run(nominal)
def collapse_starts(model):
    wide = model.replace(alpha=23 * np.pi / 24, threshold_ratio=1.15)
    case = {"nx": size(64, quick=12), "ntheta": size(30, quick=8), "times": 101}

    def widen_the_cone(ring):
        later = {"t_end": 1e5, "scheme": ring.attrs["scheme"], "threads": 1, "progress": False}
        return keep.lifetime(ring, jl.solve_pde(wide, **case, initial=ring, **later))

    grid = seeds | {"scheme": ["muscl", "upwind"]}
    return jl.sweep("pde", grid, model, **case, **shared, reduce=widen_the_cone)


@results.run(nominal)
def plain_pde(model):
    return keep.mass(jl.solve_pde(model, nx=16, ntheta=8, t_end=2000, method="RK45"))


# %% [markdown]
# ## The verdicts
#
# A criterion is judged on its mean over the starts. It is **too close to call** if that lies within its own error of the bound. A claim is **replicated** if it meets all its criteria, **partly** if it meets some and misses some, and **not replicated** if it misses all. Any other claim is too close to call.
#
# The bounds were set before the runs that they judge, but the measures were not all chosen blind. The shape modes, the regime rules, the folding of cross-sections, the ring's own centre, the regimes as the test of claim 11, and the 500 agents of claim 19 were all chosen after we had seen results. So was claim 8's row in italics.

# %%
claims = verdicts(results)

# %% tags=["remove-input"]
table(
    ["", "Claim", "Figure", "Verdict"],
    [
        (number, claim.text, claim.figure, f"**{claim.verdict}**")
        for number, claim in enumerate(claims, 1)
    ],
)

# %% tags=["remove-input"]
say(f"""
That is {tally(claims)}.
""")

# %% [markdown]
# Three more claims cannot be checked here. Two compare the phase diagrams with those of Lavergne et al., whose data we do not have: that formation ends at a slightly wider cone, and that the region without cohesion differs. The third is that the simulations run faster than real time, which depends on the authors' code and computer. The [speed page](speed.ipynb) times ours.
#
# ## The evidence
#
# Each ± is two standard errors over the starts, plus the change between the two grids where there are two. *Fixed frame* is the same measure about the centre of all the mass, with no allowance for drift, and is blank where that gives the same value. A row in italics is for comparison, and does not count.

# %% tags=["remove-input", "full-width"]
table(
    ["Claim", "Measure", "Found", "By start", "Fixed frame", "Needed", "Met"],
    [
        (number, c.measure if c.counts else f"*{c.measure}*", *c.cells(), c.outcome)
        for number, claim in enumerate(claims, 1)
        for c in claim.criteria
    ],
)

# %% [markdown]
# ## Reading the misses
#
# None of the misses touches the paper's main result. The annulus is in both models, for the reason that the paper gives.
#
# - **1: stationary after 2,000 s.** The ring is there by then, and near its final radius. But it [still swells](03-annulus.ipynb) as stragglers join, and the L1 distance is harsh on a thin ring.
# - **5: inactive particles are almost all on the rim.** Most are. The mass [stranded far outside](04-rim.ipynb) is a small share of the whole, but a larger share of the inactive part.
# - **8: rotational symmetry.** The ring is round to about 1%. On the paper's grid its steep flank still leaves a band wider than our bound. The sharper scheme, at a nearby threshold, meets it.
# - **15: rectangles on the grid.** About four in five are, which is just where we had put the bound.
# - **18: the slow collapse.** The group does collapse, and by the paper's scheme it meets every bound. By the sharper one it lasts longer, so at 100,000 s its remains have not yet spread evenly.
#
# Two passes need a word. Claim 3 is only just met, because the rim's inactive excess sits on top of the active disc. Claim 11 holds for the regimes, which is where the paper makes it; the ring's radius and contrast on that grid come out about a tenth low.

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
