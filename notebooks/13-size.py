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
# # Does the ring survive real particle size?

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import figures, findings, keep
from janus_book.chapter import say, show, table
from janus_book.plate import used
from janus_book.stored.results import Results
from janus_lib.analysis.regimes import LEAST_CONTRAST
from janus_lib.plots import ACTIVE, INACTIVE

results = Results(scale, recompute=recompute)


# %% tags=["run"]
counts = [75, 150, 225, 300, 400, 450, 500, 550, 600]


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def sized_agents(model, counts=counts, seeds=8, t_end=10_000):
    grid = {"diameter": [0, 4.28], "n": counts, "seed": range(seeds)}
    return jl.sweep("agents", grid, model, t_end=t_end, times=401, reduce=keep.crowded_ring)


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def sized_pde(model, counts=counts, nx=64, ntheta=16):
    grid = {"diameter": [0, 4.28], "n": counts}
    even = {"nx": nx, "ntheta": ntheta, "t_end": 5000, "initial": "uniform", "times": 1}
    return jl.sweep("pde", grid, model, **even, reduce=keep.crowded_ring)


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def small_swarms(model, seeds=8, t_end=60_000):
    grid = {"diameter": [0, 4.28], "seed": range(seeds)}
    long = {"n": 75, "t_end": t_end, "average_from": 5000, "times": 601}
    return jl.sweep("agents", grid, model, **long, reduce=jl.measure)


# %% tags=["remove-input"]
sized = sized_agents.isel(diameter=-1)
full = np.round(findings.fades_at(sized["contrast"]).value, -2)
say(
    f"""
**Yes, in a swarm as small as the experiment's. At the nominal threshold, about {full:.0f} beads fill the group up, and the ring fades.**
""",
    unless={"the ring does not fade between two of these numbers of discs": np.isnan(full)},
)
say(f"""
The model's particles are points, which can pile up without limit, but the real beads are $a$ = {sized["diameter"]:g} µm across. *This chapter is our own work, and not the paper's.*
""")
show(figures.particle_size(results))

# %% tags=["remove-input"]
rings = (jl.classify(small_swarms) == "annulus").sum("seed")
points, discs = small_swarms["contrast"].mean("seed")
say(f"""
As $n$ grows, point particles show their ring ever more clearly, because their noise falls. Discs do the opposite: the rim cannot pack much tighter, and the middle fills up to meet it. The *packing fraction* in panel A is the share of the points' ring that $n$ discs would cover.

The experiment's 75 are so noisy that they need long runs. Over {used(small_swarms, "t_end"):,.0f} s we find a ring in {rings[0]:d} of {small_swarms.sizes["seed"]} runs with points, and in {rings[1]:d} with discs. Their contrasts are {points:.1f} and {discs:.1f}. So at that size the paper is right to expect little change.
""")

# %% [markdown]
# ## Where it fades
#
# **Hard discs lose the ring a little sooner than soft ones,** whose rim can hold more. Two of our discs that overlap each back away, at a speed that is the overlap times a *stiffness* $\kappa$. We raise that until they hardly overlap.


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def stiff_discs(model, stiffness=(4, 16), counts=(400, 450, 500, 550), seeds=8, t_end=10_000):
    grid = {"stiffness": stiffness, "n": counts, "seed": range(seeds)}
    long = {"diameter": 4.28, "t_end": t_end, "times": 401}
    return jl.sweep("agents", grid, model, **long, reduce=keep.crowded_ring)


# %% tags=["remove-input"]
show(figures.stiffness(results))
lines = {f"agents, κ = {k:g}/s": runs for k, runs in findings.by_stiffness(results).items()}
lines["the PDE of the last section"] = sized_pde.isel(diameter=-1)
fades = {name: findings.fades_at(runs["contrast"]) for name, runs in lines.items()}
table(
    ["model", "the ring fades at n"],
    [(name, f"{n:.0f}" if n.value > 0 else "no n tried") for name, n in fades.items()],
)
say("The ± is half our step in $n$, or the standard error over seeds if that is larger.")

# %% [markdown]
# ## A lower threshold makes room


# %% tags=["run"]
def has_a_ring(run):
    return jl.measure(run)[["radius", "contrast"]].assign(ring=bool(jl.annulus(run)))


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=0.7, diameter=4.28))
def roomier_discs(model, counts=(600, 700, 800), seeds=6, t_end=10_000):
    grid = {"n": counts, "seed": range(seeds)}
    return jl.sweep("agents", grid, model, t_end=t_end, times=401, reduce=has_a_ring)


# %% tags=["remove-input"]
roomy = roomier_discs.sortby("n").isel(n=0)
tight = sized_agents.isel(diameter=-1).sortby("n").sel(n=roomy["n"], method="nearest")
say(
    f"""
**The number at which the ring fades depends on the threshold.** A lower one gives a larger group, with room for more beads. Lower the threshold ratio from {tight.attrs["threshold_ratio"]:g} to {roomy.attrs["threshold_ratio"]:g}, and the radius of {roomy["n"]:d} beads grows from {tight["radius"].mean():.0f} to {roomy["radius"].mean():.0f} µm. Their contrast rises from {findings.over_seeds(tight["contrast"]):.2f} to {findings.over_seeds(roomy["contrast"]):.2f}, where a ring needs {LEAST_CONTRAST:g}. Here ± is the standard error over seeds. The table shows that this group too fills up, with more beads.
""",
    unless={"the two thresholds were run with different numbers": tight["n"] != roomy["n"]},
)
table(
    [f"beads, at a ratio of {roomy.attrs['threshold_ratio']:g}", "contrast", "runs with a ring"],
    [
        (
            n,
            f"{findings.over_seeds(runs['contrast']):.2f}",
            f"{runs['ring'].sum():d} of {runs['ring'].size}",
        )
        for n, runs in roomier_discs.groupby("n")
    ],
)

# %% [markdown]
# ## Agents that touch
#
# Two agents closer than $a$ each back away at a speed $\kappa\,(a - d)$. With the default $\kappa$ = 1/s, two swimmers that meet head on stall at an overlap of $v_0/\kappa$, a twentieth of a diameter. In a crowd they are squeezed much further. Contacts exert no torque.

# %%
start = [[100, 125, 0], [120, 125, np.pi]]
always_on = jl.Model(np.pi, 0, diffusion=0, rotational_diffusion=0, diameter=4.28)
end = jl.simulate_agents(always_on, initial=start, t_end=100, dt=0.01)["position"][-1]
print(f"two swimmers stall {float(end[1, 0] - end[0, 0]):.2f} µm apart")

# %%
beads = jl.Model(alpha=np.pi / 2, threshold_ratio=1.0, diameter=4.28)
last = jl.simulate_agents(beads, n=225, t_end=3000, seed=0).isel(time=-1)

figure, axes = plt.subplots(figsize=(4.2, 4), layout="constrained")
for place, swims in zip(last["position"].data, last["active"].data, strict=True):
    axes.add_patch(plt.Circle(place, beads.diameter / 2, fc=ACTIVE if swims else INACTIVE))
axes.set(xlim=(0, beads.side), ylim=(0, beads.side), xlabel="x (µm)", ylabel="y (µm)", aspect=1)
show(figure, "A group of discs. The active ones, in orange, are inside, and the blue ones outside.")

# %% [markdown]
# ## The matching term in the PDE
#
# Collisions slow the swimmers and shove the parked particles along. To find by how much, follow one collision between hard discs with relative velocity $\mathbf{w}$.

# %% tags=["remove-input"]
show(figures.sketches.collision())

# %% [markdown]
# They first touch at an angle $\chi_0$ from head on. Contact cancels the part of $\mathbf{w}$ along the line between them, so they slide round each other with $\dot\chi = (w/a)\sin\chi$, until $\chi = \pi/2$. That takes a time $(a/w)\ln\cot(\chi_0/2)$, in which they advance only $a\cos\chi_0$. So they fall behind the free path by
#
# $$
# \Lambda = a\,[\ln\cot(\chi_0/2) - \cos\chi_0].
# $$
#
# In an even density, sideways shifts cancel between left and right. Sum the delay over the offset $y = a\sin\chi_0$, on both sides, taking the logarithm by parts:
#
# $$
# \int_{-a}^{a}\Lambda\,\mathrm{d}y = 2a^2\Big(\frac\pi2 - \frac\pi4\Big) = \frac{\pi a^2}{2}.
# $$
#
# Among $n\bar\rho$ discs per unit area, a disc meets $n\bar\rho\,w\,\mathrm{d}y$ a second at each offset, and bears half of each delay. So it loses a velocity $\Phi\,\mathbf{w}$, where $\Phi = n\bar\rho\,\pi a^2/4$ is the local packing fraction. Its own velocity is $\mathbf{u} = Sv_0\hat{\boldsymbol\theta}$, and that of its partners is $\bar{\mathbf{u}}$ on average, so the mean loss is $\Phi\,(\mathbf{u} - \bar{\mathbf{u}})$.
#
# Brownian discs also have a pressure. We take it from the scaled-particle theory of hard discs, by [Helfand, Frisch and Lebowitz (1961)](../book/references.md), as $Z = 1/(1-\Phi)^2$ times that of points. The velocity in the [PDE](02-methods.ipynb#the-density) becomes
#
# $$
# (1-\Phi)\,\mathbf{u} + \Phi\,\bar{\mathbf{u}} - \frac{D_x}{\Phi}\nabla\big[\Phi\,(Z-1)\big].
# $$
#
# Nothing here is fitted. It is a rough model even at low $\Phi$: it counts only pairs, and where the density varies it leaves out the sideways shifts, which are of the same order in $\Phi$. Past $\Phi = 0.8$ we continue the pressure as a straight line.

# %% [markdown]
# ## Things to try
#
# 1. How many discs of 4.28 µm would fit in the point particles' ring at close packing?
#
#    <details><summary>Answer</summary>
#
#    Close packing covers about 0.91 of an area. Scale panel A's packing fraction to that. The paper's runs with 1,000 agents or more could not be done with real beads.
#
#    </details>
#
# 2. Why must `jl.solve_pde` be told `n` once the model has a diameter?
#
#    <details><summary>Answer</summary>
#
#    Perception and the threshold both scale with $n$, so it cancels. The packing fraction has nothing to cancel against.
#
#    </details>
