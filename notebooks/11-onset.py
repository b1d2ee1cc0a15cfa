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
# > **This chapter is our own work.** Its question and its answer are not the paper's.
#
# At the top right of the formation diagram nothing happens. Where exactly does that region begin?

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import figures, findings, keep
from janus_book.chapter import say, show, table
from janus_book.stored.results import Results
from janus_lib.checks.angles import format_angle
from janus_lib.theory import onset_ratio

results = Results(scale, recompute=recompute)

# %% [markdown]
# ## An exact answer, for an even start
#
# An even density in which nobody swims is a steady state, since diffusion leaves it alone. So a group can start only if some particle, somewhere, facing some way, perceives more than $P^*$.
#
# In an evenly filled square of side $L$, each [ray of the cone](10-true-annulus.ipynb#two-variables-in-place-of-three) contributes its length $\lambda(\beta)$ as far as the wall. With $R_0 = L/2$, the highest threshold at which anything stirs is
#
# $$
# \frac{P^*}{P_c} = \frac{\pi}{4\alpha L}\,\max_{\mathbf{x},\,\theta}\int_{\theta-\alpha}^{\theta+\alpha}\lambda(\beta)\,\mathrm{d}\beta.
# $$
#
# We call this the *onset*. With all-round vision the best place is the centre. Each of the eight half-walls gives $\int_0^{\pi/4}(L/2)\sec\beta\,\mathrm{d}\beta$, and the onset is $\ln(1 + \sqrt2)$. As the cone narrows, the best place moves back to a wall and then into a corner, where the view is longest. `onset_ratio` searches for it.

# %%
for alpha in np.pi * np.array([1 / 4, 1 / 2, 3 / 4, 1]):
    print(f"α = {format_angle(alpha):5} onset {onset_ratio(jl.Model(alpha=alpha)):.3f}")
print(f"ln(1 + √2) =    {np.log(1 + np.sqrt(2)):.3f}")

# %%
cones = np.arange(1, 25) / 24
figure, axes = plt.subplots(figsize=(5.4, 3.2), layout="constrained")
axes.plot(cones, [onset_ratio(jl.Model(alpha=cone * np.pi)) for cone in cones], "o-")
axes.axhspan(0, 1.2, color="0.9", label="the paper's diagram")
axes.set(xlabel="half-angle α/π", ylabel="onset, $P^*/P_c$", ylim=(0, None))
axes.legend()
show(figure, "The onset falls as the cone widens, and enters the paper's diagram past π/2.")

# %% [markdown]
# For cones up to $\pi/2$ the onset is above the top of the paper's diagram, so something stirs all over its left half. At $\pi/2$ itself the margin is so thin that a grid's error can close it.
#
# ## Lumpy starts
#
# We cross the onset at three cones, from an even start, a random one, and with agents. Panel A is the sweep `formation` of [Figure 7](06-phase-diagram.ipynb).


# %% tags=["run"]
def activity(model, alpha, case, excess, seed):
    cone = model.replace(alpha=alpha)
    cone = cone.replace(threshold_ratio=excess * onset_ratio(cone))
    solve = jl.simulate_agents if "n" in case else jl.solve_pde
    return keep.activity(solve(cone, seed=seed, times=1, **case))


excess = np.array([*range(90, 126, 5), 140, 170]) / 100


@results.run(jl.Model())
def onset(model, cones=(12, 18, 24), excess=excess, swarms=(75, 400), seeds=8, nx=64, ntheta=30):
    grid = {"nx": nx, "ntheta": ntheta, "tolerance": 1e-3}
    cases = {"PDE, even": grid | {"initial": "uniform"}, "PDE, random": grid}
    cases |= {f"{n} agents": {"n": n, "dt": 2} for n in swarms}
    return jl.ensemble(
        activity,
        {
            "alpha": np.array(cones) * np.pi / 24,
            "case": cases,
            "excess": excess,
            "seed": range(seeds),
        },
        skip=lambda case, seed: case == "PDE, even" and seed > 0,
        model=model,
    )


# %%
show(figures.onset(results))

# %% [markdown]
# In panel A the groups reach past the curve. The paper's start is not even: it is 75 point masses, and a chance clump is a better view than any even one. A finite swarm is lumpy in the same way.
#
# Panel B follows the active share across the onset. We place each case's own onset where that share has fallen to half its value at the left of the plot. The table gives it as a multiple of the exact onset. Each error is the standard error over seeds or half the step between thresholds, whichever is larger.

# %% tags=["remove-input"]
table(
    ["start", *(f"α = {format_angle(alpha)}" for alpha in onset["alpha"].data)],
    [
        (
            case,
            *(
                f"{findings.measured_onset(results, case, alpha):.2f}"
                for alpha in onset["alpha"].data
            ),
        )
        for case in onset["case"].data
    ],
)

# %% tags=["remove-input"]
swarms = [case for case in onset["case"].data if "agents" in case]
alpha = onset["alpha"].item(0)
fewest = min(swarms, key=lambda case: int(case.split()[0]), default="PDE, random")
even, lumpy = (findings.measured_onset(results, case, alpha) for case in ("PDE, even", fewest))
say(
    f"""
From an even start, activity dies at the predicted line: at α = 3π/4, watch a threshold [below it](09-explorer.ipynb#alpha=135deg&threshold_ratio=0.9&start=uniform) and one [above](09-explorer.ipynb#alpha=135deg&threshold_ratio=1&start=uniform). It thins out as the line nears, so its halfway point comes a little early, at {even:.2f} for α = {format_angle(alpha)}. **With {fewest}, that point moves to {lumpy:.2f} times the onset.** The experiment had 75. The shift is smaller at 3π/4 and gone at π, and the differences between the swarms' sizes are within the errors. Lumps also soften the edge: whether a group forms there is a matter of luck, which is why the border in panel A is ragged.
""",
    unless={
        "there is no swarm": not swarms,
        "the activity does not halve in every case": np.isnan(even.value + lumpy.value),
    },
)

# %% [markdown]
# With all-round vision the active share is tiny on both sides of the line. The onset says when something can stir, and that is not enough for a group. If the heading makes no difference to the view, swimming does not carry anyone inward.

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
