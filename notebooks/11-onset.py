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
# :::{note}
# This chapter is our own work. Its question and its answer are not the paper's.
# :::
#
# At the top right of the formation diagram nothing happens. Where exactly does that region begin?

# %% tags=["parameters"]
scale = "paper"  # "quick" computes small versions live

# %% tags=["hide-input"]
import numpy as np
from janus_lib.angles import format_angle
from janus_lib.beyond import figures, findings
from janus_lib.beyond.theory import onset_ratio
from janus_lib.chapter import quote, show, table
from janus_lib.results import Results

import janus_lib as jl

results = Results(scale, jl.Model())

# %% [markdown]
# ## An exact answer, for an even start
#
# An even density in which nobody swims is a steady state, since diffusion leaves it alone. So a group can start only if some particle, somewhere, facing some way, perceives more than $P^*$.
#
# In an evenly filled square of side $L$, each ray in {eq}`rays` contributes its length $\lambda(\beta)$ as far as the wall. With $R_0 = L/2$, the highest threshold at which anything stirs is
#
# $$
# \frac{P^*}{P_c} = \frac{\pi}{4\alpha L}\,\max_{\mathbf{x},\,\theta}\int_{\theta-\alpha}^{\theta+\alpha}\lambda(\beta)\,\mathrm{d}\beta.
# $$ (onset)
#
# We call this the *onset*. With all-round vision the best place is the centre. Each of the eight half-walls gives $\int_0^{\pi/4}(L/2)\sec\beta\,\mathrm{d}\beta$, and the onset is $\ln(1 + \sqrt2)$. As the cone narrows, the best place moves back to a wall and then into a corner, where the view is longest. `onset_ratio` searches for it.

# %%
for alpha in np.pi * np.array([1 / 4, 1 / 2, 3 / 4, 1]):
    print(f"α = {format_angle(alpha):5} onset {onset_ratio(jl.Model(alpha=alpha)):.3f}")
print(f"ln(1 + √2) =    {np.log(1 + np.sqrt(2)):.3f}")

# %% [markdown]
# For cones up to $\pi/2$ the onset is above the top of the paper's diagram. That is why its left half always forms a group.
#
# ## Lumpy starts

# %%
show(figures.onset(results))

# %% [markdown]
# In panel A the groups reach past the curve. The paper's start is not even: it is 75 point masses, and a chance clump is a better view than any even one. A finite swarm is lumpy in the same way.
#
# Panel B follows the active share across the onset. We place each case's own onset where that share has fallen to half its value at the left of the plot. The table gives it as a multiple of {eq}`onset`. Each error is the standard error over seeds or half the step between thresholds, whichever is larger.

# %% tags=["hide-input"]
runs = results["onset"]
table(
    ["start", *(f"α = {format_angle(alpha)}" for alpha in runs["alpha"].data)],
    [
        (
            case,
            *(
                f"{findings.measured_onset(results, case, alpha):.2f}"
                for alpha in runs["alpha"].data
            ),
        )
        for case in runs["case"].data
    ],
)

# %% tags=["remove-cell"]
quote(
    even=f"{findings.measured_onset(results, 'PDE, even', np.pi / 2):.2f}",
    experiment=f"{findings.measured_onset(results, '75 agents', np.pi / 2):.2f}",
)

# %% [markdown]
# From an even start, activity dies at the predicted line. It thins out as the line nears, so its halfway point comes a little early, at {glue:text}`even` for $\alpha = \pi/2$. **With the experiment's 75 particles, that point moves up to {glue:text}`experiment` times the onset.** Larger swarms, and the PDE from its 75 point masses, move it less. Lumps also soften the edge: whether a group forms there is a matter of luck, which is why the border in panel A is ragged.
#
# With all-round vision the active share is tiny on both sides of the line. The onset says when something can stir, and that is not enough for a group. If the heading makes no difference to the view, swimming does not carry anyone inward.

# %% [markdown]
# ## Things to try
#
# 1. Start from `initial="uniform"` at α = 3π/4, just below and just above its onset.
#
#    <details><summary>Answer</summary>
#
#    Above it the density never changes. Below it, a few cells wake, carry mass inward, and so wake others.
#
#    </details>
#
# 2. What does the onset tend to as $\alpha \to 0$?
#
#    <details><summary>Answer</summary>
#
#    The longest ray is the diagonal, $\sqrt2 L$, so {eq}`onset` gives $\pi/\sqrt2$.
#
#    </details>
