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
# # Two methods
#
# **We can move every particle, or follow the density of infinitely many.** The first is closer to the experiment. The second has no noise, so a faint structure stands out. Either way a step has two parts: look, and then move.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # this chapter stores nothing, so it is the same at either scale

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book.chapter import listing, say, show
from janus_book.figures import sketches
from janus_lib import agents, pde

# %% tags=["remove-input"]
show(sketches.kernel_and_stencil(jl.Model()))

# %% [markdown]
# `janus_lib` has a plain engine for each method, written to be read, and a compiled twin for large runs. This chapter shows the plain ones, and checks the twins against them.

# %% [markdown]
# ## Agents
#
# First, every agent sums its [perception](01-model.ipynb#what-a-particle-sees) over the others, all from the same old positions. `cone_depth` is positive for an offset inside the cone, and `model.weigh` is $1/(2\pi d)$. The pairs are taken a block of viewers at a time, so memory grows as $n$ although the work grows as $n^2$.

# %% tags=["remove-input"]
listing(agents.perception)

# %% [markdown]
# Then every agent takes one Euler–Maruyama step of the [equations of motion](01-model.ipynb#how-a-particle-moves), with unit normal numbers $\boldsymbol\eta$ and $\xi$:
#
# $$
# \begin{aligned}
# \mathbf{x} &\leftarrow \mathbf{x} + S v_0 \hat{\boldsymbol\theta}\,\Delta t + \sqrt{2D_x\Delta t}\,\boldsymbol\eta, \\
# \theta &\leftarrow \theta + \sqrt{2D_\theta\Delta t}\,\xi.
# \end{aligned}
# $$
#
# An agent that would cross a wall is put on it. This is the paper's Algorithm 1, with $\Delta t = 0.5$ s.

# %% tags=["remove-input"]
listing(agents.move)

# %% [markdown]
# The two engines draw the same random numbers. So they should follow the same path, unless rounding tips an agent that sits right on the threshold.

# %%
model = jl.Model(alpha=np.pi / 2, threshold_ratio=1.0)
plain = jl.simulate_agents(model, n=100, t_end=3000, method="numpy")
fast = jl.simulate_agents(model, n=100, t_end=3000, method="fast")
print(f"activations that agree: {float((plain['active'] == fast['active']).mean()):.0%}")

# %% [markdown]
# ## The density
#
# Let $\rho(\theta, \mathbf{x}, t)$ be the share of particles per unit area and per radian, and let $\bar\rho = \int\rho\,\mathrm{d}\theta$. The perception's sum becomes a convolution with a kernel $K_\theta$, which is panel A above, turned back to front:
#
# $$
# V_\theta = K_\theta * \bar\rho, \qquad S = \begin{cases} 1 & V_\theta > P^*, \\ 0 & \text{otherwise.} \end{cases}
# $$
#
# Both $V$ and $P^*$ are proportional to $n$, so $n$ drops out. The Fokker–Planck equation of the particles' motion is then
#
# $$
# \partial_t\rho = D_x\nabla^2\rho - \nabla\cdot(S v_0 \hat{\boldsymbol\theta}\rho) + D_\theta\,\partial_\theta^2\rho.
# $$
#
# It would be linear but for $S$. We cut the square into $N_x^2$ cells of side $h$ and the circle into $N_\theta$ headings, and write such a grid as $N_x^2 \times N_\theta$. The convolution is a product of FFTs, padded with zeros so that nobody sees through a wall to the other side.

# %% tags=["remove-input"]
listing(pde.vision_kernel, pde.Perception.__call__)

# %% [markdown]
# The rest of the PDE is a flux through each face between two cells, as in panel B. With $u$ the part of the swimming velocity that crosses the face,
#
# $$
# F = u\,(S\rho)_\text{upwind} - D_x\,\frac{\rho_{i+1} - \rho_i}{h}.
# $$
#
# What leaves one cell enters the next, so mass is conserved. Taking the *upwind* cell, the one that the flow comes from, keeps the density positive.

# %% tags=["remove-input"]
listing(pde.transport, pde.add_flux)

# %% [markdown]
# That is a large system of ordinary differential equations. The paper gives it to MATLAB's `ode45`. We give it to the same Runge–Kutta pair in `scipy.integrate.solve_ivp`, on a grid small enough to run as you read.

# %%
case = {"nx": 32, "ntheta": 12, "t_end": 3000, "initial": "uniform"}
plain = jl.solve_pde(model, **case, method="RK45")
fast = jl.solve_pde(model, **case, method="fast")
distance = jl.l1_distance(plain, fast)
print(f"L1 distance between the end densities: under {np.ceil(100 * distance) / 100}")

# %%
figure, panels = plt.subplots(1, 2, figsize=(7.85, 3.4), sharey=True, layout="constrained")
for axes, run in zip(panels, (plain, fast), strict=True):
    density = 1e4 * jl.density(run)
    image = axes.pcolormesh(run["x"], run["y"], density, vmin=0, vmax=1e4 * jl.density(plain).max())
    axes.set(title=run.attrs["method"], xlabel="x (µm)", aspect="equal")
panels[0].set_ylabel("y (µm)")
figure.colorbar(image, ax=panels, label="density (10⁻⁴ µm⁻²)")
show(figure, "Two coarse rings that look the same.")

# %% [markdown]
# The *L1 distance* is $\int|\bar\rho_1 - \bar\rho_2|$. It is 0 for equal densities and 2 for ones that do not overlap. The [speed page](speed.ipynb) says how the twins work, and repeats this check on the paper's grid.

# %% tags=["remove-input"]
smear = {nx: model.speed * model.side / nx / 2 / model.diffusion for nx in (64, 512)}
say(f"""
Upwinding has a price. It smears a moving density as if by an extra diffusion of up to $v_0h/2$. That is {smear[64]:.0f} times $D_x$ on 64² cells, and still {smear[512]:.1f} times on 512². We keep the paper's scheme, and [later](10-true-annulus.ipynb) find out what it costs.
""")

# %% [markdown]
# ## Things to try
#
# 1. Pass `tolerance=1e-6` to the fast run. Does it come closer to RK45? Print `distance` to see.
#
#    <details><summary>Answer</summary>
#
#    Yes, until the difference is as small as RK45's own error. `tolerance` is the one accuracy setting of both engines.
#
#    </details>
#
# 2. Check that mass is conserved: sum `plain["density"]` over `x` and `y`, and multiply by the area of a cell.
#
#    <details><summary>Answer</summary>
#
#    It is 1 at every time, to rounding. The flux form guarantees this whatever the time step.
#
#    </details>
