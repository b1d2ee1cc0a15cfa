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
# Here is each claim of the paper that a computation can check, in our words. The paper's claims are mostly qualitative, so the criteria are ours. Their bounds were fixed before the full-size runs were made, and the verdicts are computed from them.
#
# A claim is **replicated** if it meets all its criteria, **partly** replicated if it meets some, and **not replicated** if it meets none.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
from collections import Counter

import numpy as np

import janus_lib as jl
from janus_book import keep
from janus_book.chapter import say, table
from janus_book.claims import verdicts
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)

# %% [markdown]
# The criteria read the runs that chapters 3 to 6 define, as those chapters were last saved. Conservation of mass needs one more, by the plain engine in double precision.


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def plain_pde(model):
    return keep.mass(jl.solve_pde(model, nx=16, ntheta=8, t_end=2000, method="RK45"))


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
tally = Counter(claim.verdict for claim in claims)
say(f"""
That is {tally["replicated"]} replicated, {tally["partly"]} partly, and {tally["not replicated"]} not.
""")

# %% [markdown]
# ## The evidence

# %% tags=["remove-input"]
table(
    ["Claim", "Measure", "Found", "Needed", "Met"],
    [
        (
            number,
            c.measure,
            f"{float(c.value):{c.style}}",
            f"{c.comparison} {c.bound:{c.style}}",
            "yes" if c.met else "**no**",
        )
        for number, claim in enumerate(claims, 1)
        for c in claim.criteria
    ],
)

# %% [markdown]
# ## Reading the misses
#
# None of the misses touches the paper's main result. The annulus is in both models, for the reason that the paper gives.
#
# - **Stationary after 2,000 s.** The shape is nearly settled by then, but the group [still swells and drifts](03-annulus.ipynb). The L1 distance is harsh on a thin ring that has moved.
# - **The rim is inactive.** The rim's *excess* is inactive. It sits on top of the active disc, so the crest as a whole is about half and half.
# - **Inactive particles are almost all on the rim.** The mass [stranded far outside](04-rim.ipynb) is a small share of the whole, but a larger share of the inactive part.
# - **Rotational symmetry.** The ring is round. Its cross-sections differ mostly because [the centre of mass is not its centre](05-convergence.ipynb).
# - **Agents give the same diagram.** They do for where groups form. With 200 of them, the [shape of a group](06-phase-diagram.ipynb) is too noisy to match cell by cell.
# - **64² is enough.** It is enough to tell the regimes apart. The ring's radius and contrast come out low, and [polygons take the grid's shape](12-polygons.ipynb).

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
