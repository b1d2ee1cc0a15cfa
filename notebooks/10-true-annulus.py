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
#
# > **This chapter is our own work.** Its question and its answer are not the paper's.
#
# The ring's radius was [still growing](05-convergence.ipynb) on the paper's finest grid, where upwinding adds more diffusion than the physics has. Finer square grids soon become too slow. But the ring is round, and that lets us drop a dimension.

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
from janus_lib.plots import ACTIVE

results = Results(scale, recompute=recompute)

# %% [markdown]
# ## Two variables in place of three
#
# Put the origin at the group's centre, with polar coordinates $(r, \varphi)$. Turning a round state turns positions and headings together, so $\rho$ can depend on the two angles only through $\psi = \theta - \varphi$, the heading relative to outward.
#
# A swimmer has $\dot r = v_0\cos\psi$. Its heading stays put while the outward direction turns under it, so $\dot\psi = -\dot\varphi = -(v_0/r)\sin\psi$. At fixed $\theta$, $\partial_\varphi = -\partial_\psi$, so the Laplacian's angular part joins the rotational diffusion. The [PDE](02-methods.ipynb#the-density) becomes
#
# $$
# \begin{aligned}
# \partial_t\rho = &-\frac1r\,\partial_r\Big[r\big(S v_0\cos\psi\,\rho - D_x\,\partial_r\rho\big)\Big] \\
# &+ \partial_\psi\Big[\frac{S v_0}{r}\sin\psi\,\rho\Big] \\
# &+ \Big(D_\theta + \frac{D_x}{r^2}\Big)\,\partial_\psi^2\rho.
# \end{aligned}
# $$
#
# Perception simplifies too. In polar coordinates about the viewer, the weight cancels the area element, and what is left is the density summed along every ray of the cone:
#
# $$
# \begin{aligned}
# V(r, \psi) &= \frac{1}{2\pi}\int_{\psi-\alpha}^{\psi+\alpha}\!\int_0^\infty \bar\rho(r')\,\mathrm{d}s\,\mathrm{d}\beta, \\
# r' &= \sqrt{r^2 + s^2 + 2rs\cos\beta}.
# \end{aligned}
# $$
#
# `jl.solve_radial` goes straight to the steady state. For a given $S$, the equation for $\rho$ is linear, and one banded solve gives $\rho$. That gives a new $S$, and a handful of rounds settle it. Its shells crowd around the rim, and its fluxes are of the Scharfetter–Gummel kind, which adds no false diffusion once a cell is thin enough.

# %%
steady = jl.solve_radial(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0), nr=200, npsi=32)
print(jl.annulus(steady))

figure, axes = plt.subplots(figsize=(5.4, 3.2), layout="constrained")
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

# %% tags=["remove-input"]
ring = findings.true_ring(results)
worst = max(each.error / each.value for each in ring.values())
say(f"""
**The true annulus has radius {ring["radius"]:.1f} µm, width {ring["width"]:.2f} µm and contrast {ring["contrast"]:.2f}.** Each error is the larger change over the last two refinements, and the worst is {worst:.1%}. The profile converges at a measured order of {findings.convergence_order(results):.1f}. Figure 2C's radius, {results["pde"]["radius"]:.1f} µm, falls short. With its stranded mass allowed for, as below, it is {findings.with_all_the_mass(results, results["pde"], "radius"):.1f} µm.
""")

# %% [markdown]
# ## Do the other methods agree?
#
# The radial solver puts all the mass in the group, while a run of 10,000 s leaves some stranded in the corners. A group with a share $m$ of the mass is the whole mass at a threshold $1/m$ times higher, so we can correct for this. Then we extrapolate the square grids to zero cell size, at first order. The agents are the sweep `crowds` of [Figure 6](05-convergence.ipynb).


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def even_grids(model, nx=(256, 128, 64, 32), ntheta=60):
    even = {"ntheta": ntheta, "initial": "uniform", "times": 1}
    return jl.sweep("pde", {"nx": nx}, model, **even, reduce=keep.end_section)


# %%
show(figures.true_ring(results))

# %% tags=["remove-input"]
methods = {
    "radial solver": lambda name: ring[name],
    "square grids, extrapolated": lambda name: findings.extrapolated_grid(results, name),
    f"{int(results['crowds']['n'][-1])} agents": lambda name: findings.largest_crowd(results, name),
}
table(
    ["method", "radius, µm", "width, µm", "contrast"],
    [
        (label, f"{get('radius'):.1f}", f"{get('width'):.1f}", f"{get('contrast'):.2f}")
        for label, get in methods.items()
    ],
)

# %% tags=["remove-input"]
gap = findings.largest_crowd(results, "radius").value / ring["radius"].value - 1
say(f"""
The extrapolated grid agrees with the radial solver on all three. The grid's error is the change from extrapolating one step coarser. The agents' is the standard error over seeds, and leaves out the blur of a finite swarm, which widens the ring and lowers its contrast. Their radius is {"larger" if gap > 0 else "smaller"} by {abs(gap):.0%}.
""")

# %% [markdown]
# ## What sets the size?
#
# Here is a rough argument. Particles on the rim were swimming outward when they stopped, and a swimmer keeps its heading for one persistence length $\ell$. So take the group to be a uniform disc of radius $R$, whose rim is its outer layer of depth $\ell$. A particle that enters this layer heading outward must perceive just $P^*$.
#
# For a narrow cone, the sum along rays gives its perception as $(\alpha/\pi)\,\ell\,n/(\pi R^2)$. Setting that equal to $P^*$,
#
# $$
# R = \sqrt{\frac{\ell R_0}{P^*/P_c}}, \qquad \text{ring radius} \approx R - \frac{\ell}{2}.
# $$
#
# A wider cone takes in slanting rays, which run further inside the disc, so the disc can be thinner and larger. The dashed lines keep those rays. They have no fitted constant.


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


# %%
show(figures.trends(results))

# %% tags=["remove-input"]
misses = [
    abs(findings.radius_estimates(results, name) / radial_trends[f"radius_{name}"] - 1).max()
    for name in ("threshold_ratio", "alpha", "rotational_diffusion")
]
low, high = findings.local_exponents(radial_trends["radius_threshold_ratio"])
short, long = findings.local_exponents(
    radial_trends["radius_rotational_diffusion"].sortby("rotational_diffusion", ascending=False)
)
say(f"""
These are not power laws. On logarithmic axes, the slope against the threshold goes from {low:.2f} to {high:.2f} across the range, and that against the persistence length from {-short:.2f} to {-long:.2f}. The estimate has the direction of all three trends, and is never off by more than {max(misses):.0%}. The group's size is a compromise between two lengths: how far a particle can see a crowd, and how far it swims before it turns.
""")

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
