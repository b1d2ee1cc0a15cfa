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
#
# > **This chapter is our own work.** Its question and its answer are not the paper's.
#
# The experiment's beads are $\sigma$ = 4.28 µm across. The model's are points, which can pile up without limit, and the ring is exactly such a pile. The paper expects size to change little. We add it and look.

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
from janus_lib.plots import ACTIVE, INACTIVE

results = Results(scale, recompute=recompute)

# %% [markdown]
# ## Agents that touch
#
# Two agents closer than $\sigma$ each back away at a speed $k(\sigma - d)$. With the default $k$ = 1/s, two swimmers that meet head on stall at an overlap of $v_0/k$, a twentieth of a diameter, so the discs are nearly hard. Contacts exert no torque. A neighbour list keeps the cost linear in $n$.

# %%
start = [[100, 125, 0], [120, 125, np.pi]]
always_on = jl.Model(np.pi, 0, diffusion=0, rotational_diffusion=0, diameter=4.28)
end = jl.simulate_agents(always_on, initial=start, t_end=100, dt=0.01)["position"][-1]
print(f"two swimmers stall {float(end[1, 0] - end[0, 0]):.2f} µm apart")

# %% [markdown]
# Here is a whole swarm of them, drawn to scale.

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
# Let $\phi = n\bar\rho\,\pi\sigma^2/4$ be the local *packing fraction*. Consider two discs with relative velocity $\mathbf{w}$, which first touch at an angle $\gamma_0$ from head on. They slide around each other, with $\dot\gamma = (w/\sigma)\sin\gamma$, until $\gamma = \pi/2$. That takes a time $(\sigma/w)\ln\cot(\gamma_0/2)$, in which they advance only $\sigma\cos\gamma_0$. So they fall behind their free paths by
#
# $$
# \delta = \sigma\,[\ln\cot(\gamma_0/2) - \cos\gamma_0].
# $$
#
# In an even density, sideways shifts cancel between left and right. Summed over the impact parameter $b = \sigma\sin\gamma_0$, the delay is $\int\delta\,\mathrm{d}b = \pi\sigma^2/2$, and each disc bears half. A particle with velocity $\mathbf{u} = Sv_0\hat{\boldsymbol\theta}$ meets others at a rate proportional to $w$, so it loses $\phi\,(\mathbf{u} - \bar{\mathbf{u}})$, where $\bar{\mathbf{u}}$ is the local mean velocity. Swimmers are slowed, and parked particles are shoved along.
#
# Brownian discs also have a pressure. We take it from scaled-particle theory, as $Z = 1/(1-\phi)^2$ times that of points. The velocity in the [PDE](02-methods.ipynb#the-density) becomes
#
# $$
# (1-\phi)\,\mathbf{u} + \phi\,\bar{\mathbf{u}} - \frac{D_x}{\phi}\nabla\big[\phi\,(Z-1)\big].
# $$
#
# Nothing here is fitted. It is a rough model even at low $\phi$: it counts only pairs, and where the density varies it leaves out the sideways shifts, which are of the same order in $\phi$. Past $\phi = 0.8$ we continue the pressure as a straight line.
#
# ## The ring, as the group fills up
#
# Without size, the PDE's ring does not depend on $n$. So we measure crowding by the share of that ring's area that $n$ discs would cover.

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


# %%
show(figures.particle_size(results))

# %% tags=["remove-input"]
agents, pde = sized_agents, sized_pde.reindex(n=sized_agents["n"])
table(
    ["n", "packing", "contrast: points", "discs", "PDE: points", "discs"],
    [
        (
            n,
            f"{findings.packing_fraction(results, n):.2f}",
            *(f"{findings.over_seeds(line):.2f}" for line in agents["contrast"].sel(n=n)),
            *(f"{value:.2f}" for value in pde["contrast"].sel(n=n).data),
        )
        for n in agents["n"].data
    ],
)

# %% [markdown]
# The experiment's 75 particles are so noisy that they need longer runs.


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def small_swarms(model, seeds=8, t_end=60_000):
    grid = {"diameter": [0, 4.28], "seed": range(seeds)}
    long = {"n": 75, "t_end": t_end, "average_from": 5000, "times": 601}
    return jl.sweep("agents", grid, model, **long, reduce=jl.measure)


# %% tags=["remove-input"]
rings = (jl.classify(small_swarms) == "annulus").sum("seed")
points, beads = (findings.over_seeds(line) for line in small_swarms["contrast"])
fades = findings.ring_fades(results)
packing = findings.Estimate(*(findings.packing_fraction(results, n) for n in fades["agents"]))
overlap = (1 - agents["closest"].isel(diameter=-1).min() / agents["diameter"][-1]).clip(0)
in_agents = f"**The ring fades, to a contrast of 1.2, at n = {fades['agents']:.0f}, a packing fraction of {packing:.2f}.**"
if np.isnan(fades["agents"].value):
    in_agents = "The discs' contrast does not fall through 1.2 between the sizes tried."
in_pde = (
    "shows no such fall" if np.isnan(fades["PDE"].value) else f"puts that at {fades['PDE']:.0f}"
)
say(f"""
In the table and here, a contrast's ± is the standard error over seeds. Over {used(small_swarms, "t_end"):,.0f} s, `jl.classify` finds a ring in {rings[0]:d} of {small_swarms.sizes["seed"]} runs with points, and in {rings[1]:d} with discs. Their contrasts are {points:.2f} and {beads:.2f}. So at the experiment's size the paper's expectation holds. As $n$ grows, point particles show their ring ever more clearly, because their noise falls. Discs do the opposite. The rim cannot pack much past 0.8, and the middle fills up to meet it.

{in_agents} The PDE, a pairwise theory on a coarse grid, {in_pde}. Each ± here is half our step in $n$, or the standard error if that is larger. The deepest overlap between two agents, in any saved frame, is {overlap:.0%} of a diameter.
""")

# %% [markdown]
# ## Things to try
#
# 1. How many discs of 4.28 µm would fit in the point particles' ring at close packing?
#
#    <details><summary>Answer</summary>
#
#    Close packing covers about 0.91 of an area. Scale any row of the table to that. The paper's runs with 1,000 agents or more could not be done with real beads.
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
