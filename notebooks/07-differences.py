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
# # Where we differ from the text
#
# **Read literally, the paper's first equation gives no ring: it needs a factor of 2π.** That is the one difference that matters. The others are small, and are listed below.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import numpy as np

import janus_lib as jl
from janus_book import authors, figures, keep
from janus_book.chapter import say, show
from janus_book.needs import no_ring
from janus_book.plate import used
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)


# %% tags=["run"]
def end_state(case):
    return keep.end_state(jl.solve_pde(case, nx=64, ntheta=30, times=1)).assign(alpha=case.alpha)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def readings(model):
    models = {
        "1/(2πd)": model,
        # A weight 2π times larger is a threshold 2π times smaller.
        "1/d": model.replace(threshold_ratio=model.threshold_ratio / (2 * np.pi)),
        "R0 = 106 µm": model.replace(r0=106),
    }
    return jl.ensemble(end_state, {"case": models})


# %% tags=["remove-input"]
show(figures.readings(results))

# %% tags=["remove-input"]
ours, literal, small = (readings.isel(case=index) for index in range(3))
flags = " and ".join(f"{swarm['1/d']:.0%}" for swarm in authors.recorded_flags())
say(
    f"""
The paper's equation 1 weights a neighbour by $1/d$. Everything then looks $2\\pi$ times more crowded, {literal["active_fraction"]:.0%} of the mass swims, and {literal["wall_mass"]:.0%} ends within 8 µm of a wall.

The weight must be $1/(2\\pi d)$, for three reasons. Only then is the paper's $P_c$ [the view from the centre of a disc](01-model.ipynb#a-natural-unit-for-the-threshold). It is the weight in the authors' [code](https://github.com/nathanstouffer/janus-particles), and it says correctly [who is active in their snapshots](04-rim.ipynb#beside-the-authors-own-numbers) for nearly every particle, where $1/d$ is right for only {flags}. And it is the experiment's own, by others' accounts: we have not read Lavergne et al. itself.

The third panel is milder. The text gives $R_0$ = 106 µm, which by those accounts is the radius of the disc that the experiment starts from. The authors' runs use half the square's side. With $R_0$ = {used(small, "r0"):g} µm the ring's radius goes from {ours["radius"]:.0f} µm to {small["radius"]:.0f} µm.
""",
    unless=no_ring(**{run["case"].item(): run for run in (ours, small)}),
)

# %% [markdown]
# ## The full list
#
# The facts about the authors' runs come from their public code and data. We use none of that code.
#
# | Setting | The text | The authors' runs | This book |
# |---|---|---|---|
# | Weight | $1/d$ | $1/(2\pi d)$ | $1/(2\pi d)$ |
# | $R_0$ | 106 µm | 125 µm | 125 µm, as `r0` |
# | Agents' time step | 0.5 s | 1 s | 0.5 s, as `dt` |
# | Agents' update | all at once | one after another | all at once |
# | Ratios in Figure 7 | from 0.5 in the body, from 0.05 in the caption | | 0.05, 0.10 … 1.20 |
# | The PDE's random start | not described | 75 cells of equal mass | the same |
# | Solver tolerances | not given | relative $10^{-4}$; absolute $10^{-5}$ on masses that sum to 75 | the same, for `solve_ivp` |
# | Headings in Figure 5 | from 4 to "30–60" | 4, 8, 15, 30, 60, 120 on 128² cells | the same |
# | Times in Figure 6B | not given | every 200 s to 2,000 s, then every 1,000 s | the same |
#
# Four more choices are ours alone.
#
# - A cell whose centre lies exactly on the cone's edge counts half. At $\alpha = \pi/2$ whole rows do, and rounding would otherwise pick a side and break the mirror symmetry.
# - Since we did not see the paper's pictures, the times in Figure 2, the headings in Figure 3, the 60 headings in Figure 6C, and the points and grid of Figure 7C–E are our reading of its text.
# - The figures come from the fast engine, not from RK45. The [speed page](speed.ipynb) measures the difference.
# - Where a random start or a seed is needed, it is ours, so no panel can match the paper's point for point.

# %% [markdown]
# ## Things to try
#
# 1. Which `threshold_ratio` makes the literal weight $1/d$ give our ring?
#
#    <details><summary>Answer</summary>
#
#    $2\pi$. Scaling the weight and scaling the threshold are the same change, which is how the middle panel was made.
#
#    </details>
#
# 2. Which `threshold_ratio` at `r0=125` matches `r0=106` at ratio 1?
#
#    <details><summary>Answer</summary>
#
#    125/106, since $P_c \propto 1/R_0$. That is near the top of the phase diagram, and explains the extra stranded mass.
#
#    </details>
