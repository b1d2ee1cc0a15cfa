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
# # The paper's seven figures
#
# **Here is our version of each figure, with what the paper claims of it and our verdict.** We drew them from the paper's text and captions. Each verdict leads to its evidence, and each caption to the run behind the picture.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # with recompute, "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import re

from janus_book.chapter import say, show, table
from janus_book.claims import verdicts
from janus_book.figures import FIGURES
from janus_book.stored.results import Results

# The verdicts are those of the full-size runs, and this page defines no run of its own.
results = Results(scale if recompute else "paper", recompute=recompute)
claims = verdicts(results)


def present(name):
    show(FIGURES[name](results))
    rows = [
        (claim.text, f"[{claim.badge}](08-verdicts.ipynb#claim-{number})")
        for number, claim in enumerate(claims, 1)
        if name[0] in re.findall(r"\d", claim.figure)
    ]
    if rows:
        table(["What the paper claims, in our words", "Our verdict"], rows)
    else:
        say("This figure defines the model, so it has no claim to check.")


# %% [markdown]
# ## Figure 1
#
# A particle swims when it faces the crowd, and waits when it faces away. See [the model](01-model.ipynb).

# %% tags=["remove-input"]
present("1")

# %% [markdown]
# ## Figure 2
#
# Scattered particles gather into a disc with a dense rim. See [the annulus appears](03-annulus.ipynb).

# %% tags=["remove-input"]
present("2")

# %% [markdown]
# ## Figure 3
#
# Particles of each heading pile up on the side that they point to. See [who lives on the rim](04-rim.ipynb).

# %% tags=["remove-input"]
present("3")

# %% [markdown]
# ## Figure 4
#
# The swimmers fill the disc, and those that wait make the rim. See [active and inactive](04-rim.ipynb#active-and-inactive).

# %% tags=["remove-input"]
present("4")

# %% [markdown]
# ## Figure 5
#
# With enough headings, the computed ring is round. See [is it the grid?](05-convergence.ipynb)

# %% tags=["remove-input"]
present("5")

# %% [markdown]
# ## Figure 6
#
# More particles, more time and finer grids all lead to one profile. See [agents, time and cells](05-convergence.ipynb#agents-time-and-cells).

# %% tags=["remove-input"]
present("6")

# %% [markdown]
# ## Figure 7
#
# The end state depends on the cone and the threshold. This is the first of the figure's two diagrams. [The phase diagram](06-phase-diagram.ipynb) has the second, and panels A to G.

# %% tags=["remove-input"]
present("7-formation")

# %% [markdown]
# ## Things to try
#
# 1. Which figure carries the most claims? Count `claim.figure[0]` over `claims`.
#
#    <details><summary>Answer</summary>
#
#    Figure 7. It holds every setting but the nominal one.
#
#    </details>
#
# 2. Draw the second diagram of Figure 7, with `FIGURES["7-cohesion"](results)`. How were its runs started?
#
#    <details><summary>Answer</summary>
#
#    From the nominal ring, as its caption says. So it shows where a group survives, and not where one forms.
#
#    </details>
