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
# # What is the true annulus?

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import warnings

import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import figures, findings, keep
from janus_book.chapter import say, show, table
from janus_book.stored.results import Results
from janus_lib.plots import ACTIVE

results = Results(scale, recompute=recompute)


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def round_grids(model, nx=(64, 128, 256, 512), ntheta=30):
    ring = {"initial": jl.solve_radial(model), "ntheta": ntheta, "t_end": 4000, "times": 1}
    return jl.sweep("pde", {"nx": nx}, model, **ring, reduce=keep.end_section)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def round_swarms(model, n=5000, seeds=8, bins=256):
    ring = {"initial": jl.solve_radial(model), "n": n, "dt": 1, "t_end": 4000, "bins": bins}
    return jl.sweep("agents", {"seed": range(seeds)}, model, **ring, reduce=keep.end_section)


# %% tags=["remove-input"]
ring, finest = findings.true_ring(results), findings.grid_series(results).isel(nx=-1)
say(f"""
**The equation's own ring has a radius of {ring["radius"].value:.1f} µm.** The paper's scheme falls short on every grid that we ran: on {finest["nx"]:d}² cells it gives {finest["radius"]:.1f} µm. *This page is our own work, and not the paper's.*
""")
show(figures.true_ring(results))

# %% tags=["remove-input"]
methods = {
    "round solver": lambda name: ring[name],
    "the paper's scheme, extrapolated": lambda name: findings.extrapolated_grid(results, name),
    f"{round_swarms.attrs['n']:,} agents": lambda name: findings.largest_crowd(results, name),
}
table(
    ["method", "radius, µm", "width, µm", "contrast"],
    [
        (label, f"{get('radius'):.1f}", f"{get('width'):.1f}", f"{get('contrast'):.2f}")
        for label, get in methods.items()
    ],
)
say(f"""
Upwinding adds more diffusion than the physics has, and that shrinks the ring. Extrapolated to cells of no size, it meets the round solver, which the next section describes. A ± is the change with the grid for the first two rows, and the standard error over seeds for the agents. Figure 2C's ring is smaller still, at {results["pde"]["radius"]:.1f} µm, because its random start strands mass in the corners.
""")

# %% [markdown]
# ## Two variables in place of three
#
# Finer square grids soon become too slow, but a round ring lets us drop a dimension. Its density depends only on the distance $r$ from the centre, and on the heading $\psi$ from outward. With diffusion in space put back, [the equation of a round group](10a-why-a-ring.ipynb#the-equation-of-a-round-group) is
#
# $$
# \begin{aligned}
# \partial_t\rho = &-\frac1r\,\partial_r\Big[r\big(S v_0\cos\psi\,\rho - D_x\,\partial_r\rho\big)\Big] \\
# &+ \partial_\psi\Big[\frac{S v_0}{r}\sin\psi\,\rho\Big] \\
# &+ \Big(D_\theta + \frac{D_x}{r^2}\Big)\,\partial_\psi^2\rho.
# \end{aligned}
# $$
#
# The term in $D_x/r^2$ appears because a sideways step changes which way is outward.
#
# The *round solver*, `jl.solve_radial`, goes straight to the steady state of this equation. If we know who swims, the equation for $\rho$ is linear, and can be solved in one go. That density says anew who swims, and a few such rounds make the two agree. The solver cuts the group into thin rings, or *shells*, which crowd around the rim. It takes the flow between two shells from the exact solution for a steady drift and diffusion (Scharfetter and Gummel's method). Unlike upwinding, that adds almost no false diffusion once the shells are thin.

# %%
steady = jl.solve_radial(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0), nr=200, npsi=32)
print(jl.annulus(steady))

figure, axes = plt.subplots(figsize=(7.85, 3.2), layout="constrained")
axes.plot(steady["r"], 1e4 * steady["density"], color="black", label="all")
axes.plot(steady["r"], 1e4 * steady["active_density"], color=ACTIVE, label="active")
axes.set(xlabel="r (µm)", ylabel="density (10⁻⁴ µm⁻²)")
axes.legend()
show(figure, "The round steady state: an active disc, and a peak at its rim.")

# %% [markdown]
# ## Converging it
#
# Each row halves both spacings. The last column is the L1 distance from the row above.


# %% tags=["run"]
def round_state(model, nr):
    return keep.round_state(jl.solve_radial(model, nr, npsi=nr * 4 // 25))


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def radial_convergence(model, nr=(50, 100, 200, 400, 800)):
    return jl.ensemble(round_state, {"nr": nr}, model=model)


# %% tags=["remove-input"]
series, changes = findings.radial_series(results), findings.profile_changes(results)
table(
    ["cells in r × ψ", "radius, µm", "width, µm", "contrast", "change"],
    [
        (
            f"{nr} × {int(series['npsi'].sel(nr=nr))}",
            *(f"{float(series[name].sel(nr=nr)):.2f}" for name in findings.RING),
            f"{float(changes.sel(nr=nr)):.4f}" if nr in changes["nr"] else "",
        )
        for nr in series["nr"].data
    ],
)
say(f"The profile converges at a measured order of {findings.convergence_order(results):.1f}.")

# %% [markdown]
# ## What sets the size?
#
# **The size is a compromise between how far a particle can see a crowd, and how far it swims before it turns.**


# %% tags=["run"]
lines = {
    "threshold_ratio": np.arange(10, 33) / 20,
    "alpha": np.arange(2, 21) * np.pi / 24,
    "rotational_diffusion": 1 / np.array([30, 40, 55, 80, 110, 150, 220, 300]),
}


def ring_with(model, change, nr, npsi):
    steady = jl.solve_radial(model.replace(**change), nr, npsi)
    return jl.measure(steady).assign(change)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def radial_trends(model, every=1, nr=400, npsi=48):
    changes = [{name: value} for name in lines for value in lines[name][::every]]
    rings = jl.ensemble(
        ring_with, {"change": dict(enumerate(changes))}, model=model, nr=nr, npsi=npsi
    )
    return keep.by_parameter(rings).assign_attrs(vars(model), nr=nr, npsi=npsi)


# %% tags=["run"]
def theory_with(model, change):
    with warnings.catch_warnings(action="ignore"):  # that it is poor under a narrow cone
        ring = jl.ring_theory(model.replace(side=2 * model.side, **change))
    return jl.measure(ring).assign(change)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def theory_trends(model, every=1):
    changes = [{name: value} for name in lines for value in lines[name][::every]]
    rings = jl.ensemble(theory_with, {"change": dict(enumerate(changes))}, model=model)
    return keep.by_parameter(rings)


# %% tags=["remove-input"]
show(figures.trends(results))

# %% [markdown]
# A higher threshold stops a swimmer sooner. A wider cone takes in longer lines of sight, sideways and back across the group, so the swimmer goes further. And a longer persistence length $\ell$ carries it further before the [pressure has drained](10a-why-a-ring.ipynb#the-profile).

# %% [markdown]
# ## Things to try
#
# 1. Double the speed and both diffusions together. What happens to the ring?
#
#    <details><summary>Answer</summary>
#
#    Nothing. That only runs the clock twice as fast, and a steady state has no clock.
#
#    </details>
#
# 2. `jl.solve_radial(jl.Model(alpha=np.pi / 12))` finds a ring, but the phase diagram shows a polygon. Which is right?
#
#    <details><summary>Answer</summary>
#
#    Both solve the equation. The radial solver cannot leave the round states, so it also finds unstable ones.
#
#    </details>
