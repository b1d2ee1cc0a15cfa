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
# :::{note}
# This chapter is our own work. Its question and its answer are not the paper's.
# :::
#
# The experiment's beads are $\sigma$ = 4.28 µm across. The model's are points, which can pile up without limit, and the ring is exactly such a pile. The paper expects size to change little. We add it and look.

# %% tags=["parameters"]
scale = "paper"  # "quick" computes small versions live

# %% tags=["hide-input"]
import numpy as np
from janus_lib.beyond import figures, findings
from janus_lib.chapter import quote, show, table
from janus_lib.results import Results

import janus_lib as jl

results = Results(scale, jl.Model())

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
# ## The matching term in the PDE
#
# Let $\phi = n\bar\rho\,\pi\sigma^2/4$ be the local *packing fraction*. Consider two discs with relative velocity $\mathbf{w}$, which first touch at an angle $\gamma_0$ from head on. They slide around each other, with $\dot\gamma = (w/\sigma)\sin\gamma$, until $\gamma = \pi/2$. That takes a time $(\sigma/w)\ln\cot(\gamma_0/2)$, in which they advance only $\sigma\cos\gamma_0$. So they fall behind their free paths by
#
# $$
# \delta = \sigma\,[\ln\cot(\gamma_0/2) - \cos\gamma_0].
# $$
#
# Sideways shifts cancel between left and right. Summed over the impact parameter $b = \sigma\sin\gamma_0$, the delay is $\int\delta\,\mathrm{d}b = \pi\sigma^2/2$, and each disc bears half. A particle with velocity $\mathbf{u} = Sv_0\hat{\boldsymbol\theta}$ meets others at a rate proportional to $w$, so it loses $\phi\,(\mathbf{u} - \bar{\mathbf{u}})$, where $\bar{\mathbf{u}}$ is the local mean velocity. Swimmers are slowed, and parked particles are shoved along.
#
# Brownian discs also have a pressure. We take it from scaled-particle theory, as $Z = 1/(1-\phi)^2$ times that of points. The velocity in {eq}`pde` becomes
#
# $$
# (1-\phi)\,\mathbf{u} + \phi\,\bar{\mathbf{u}} - \frac{D_x}{\phi}\nabla\big[\phi\,(Z-1)\big].
# $$
#
# Nothing here is fitted. The derivation counts only pairs, so it should hold at low $\phi$. Past $\phi = 0.8$ we continue the pressure as a straight line.
#
# ## The ring, as the group fills up
#
# Without size, the ring's radius does not depend on $n$. So we measure crowding by the share of that ring's area that $n$ discs would cover.

# %%
show(figures.particle_size(results))

# %% tags=["hide-input"]
agents, pde = results["sized_agents"], results["sized_pde"]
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

# %% tags=["remove-cell"]
fades = findings.ring_fades(results)
packing = findings.Estimate(
    *(findings.packing_fraction(results, value) for value in fades["agents"])
)
quote(
    fades=f"{fades['agents']:.0f}",
    fades_packing=f"{packing:.2f}",
    pde_fades=f"{fades['PDE']:.0f}",
    overlap=f"{1 - float(agents['closest'].isel(diameter=-1).min() / agents['diameter'][-1]):.0%}",
)

# %% [markdown]
# At the experiment's $n = 75$, size makes no difference that we can measure. The paper's expectation holds there. As $n$ grows, point particles show their ring ever more clearly, because their noise falls. Discs do the opposite. The rim cannot pack much past 0.8, and the middle fills up to meet it.
#
# **The ring fades, to a contrast of 1.2, at n = {glue:text}`fades`, a packing fraction of {glue:text}`fades_packing`.** The PDE puts that at {glue:text}`pde_fades`, which is closer than a pairwise theory deserves. At small $n$ its contrast is far above the agents', since it has no noise to blur the rim. The deepest overlap between two agents, in any saved frame, is {glue:text}`overlap` of a diameter.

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
