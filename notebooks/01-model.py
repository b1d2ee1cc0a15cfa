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
# # The model
#
# **A particle swims while it sees a crowd ahead, and waits while it does not.** That is the whole rule. Nothing attracts it, and nothing turns it.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # this chapter stores nothing, so it is the same at either scale

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import figures
from janus_book.chapter import say, show

# %%
model = jl.Model(alpha=np.pi / 2, threshold_ratio=1.0)
show(figures.figure_1(model))

# %% [markdown]
# Panels B and C hold the mechanism. At the edge of a group, a particle that faces out sees almost nobody and rests. One that faces in sees almost everybody and swims.
#
# A Janus particle is a bead with two unlike faces. Light it, and it swims with one face forward. Leave it dark, and it only jiggles. [Lavergne et al. (2019)](https://doi.org/10.1126/science.aau5347) tracked such beads with a camera, worked out what each would see if it had eyes, and lit only the ones that saw a crowd. The beads gathered. We state their rule as [Smith et al. (2025)](https://arxiv.org/abs/2504.16243) use it. In all our code, `jl` is the library `janus_lib`, `np` is numpy and `plt` is matplotlib's pyplot.
#
# ## What a particle sees
#
# Particle $p$ has a position $\mathbf{x}_p$ and a heading $\theta_p$, measured anticlockwise from the $x$ axis. Its *vision cone* $C_p$ opens by an angle $\alpha$ to either side of the heading, and has no end. Every other particle in the cone adds to the *perception*, and a near one adds more than a far one:
#
# $$
# P_p = \sum_{q \in C_p} \frac{1}{2\pi\,|\mathbf{x}_q - \mathbf{x}_p|}.
# $$
#
# The paper prints this weight without the $2\pi$. [A later chapter](07-differences.ipynb) shows why it must be there.
#
# The particle is *active*, $S_p = 1$, while $P_p$ is above a threshold $P^*$. Otherwise it is *inactive*, $S_p = 0$. Seeing is not mutual: you may be in my cone while I am behind you.

# %% [markdown]
# ## How a particle moves
#
# Every particle diffuses, in position and in heading. An active one also swims along its heading at speed $v_0$:
#
# $$
# \begin{aligned}
# \mathrm{d}\mathbf{x}_p &= S_p v_0 \hat{\boldsymbol\theta}_p\,\mathrm{d}t + \sqrt{2D_x}\,\mathrm{d}\mathbf{W}_p, \\
# \mathrm{d}\theta_p &= \sqrt{2D_\theta}\,\mathrm{d}B_p.
# \end{aligned}
# $$
#
# Here $\hat{\boldsymbol\theta} = (\cos\theta, \sin\theta)$, and $\mathbf{W}$ and $B$ are independent Brownian motions. The heading's equation mentions no other particle. A particle cannot steer. It can only go or wait.
#
# A `Model` holds the parameters, in micrometres, seconds and radians. The arena is a square with solid walls.

# %%
for name in ("speed", "diffusion", "rotational_diffusion", "side", "r0"):
    print(f"{name:22}{getattr(model, name):.4g}")

# %% tags=["remove-input"]
memory = 1 / model.rotational_diffusion
say(f"""
Two scales follow from these. A particle forgets its heading in about $1/D_\\theta$ = {memory:.0f} s. In that time a swimmer covers the *persistence length* $\\ell = v_0/D_\\theta$ = {model.speed * memory:.0f} µm, while diffusion alone moves a particle about {np.sqrt(4 * model.diffusion * memory):.0f} µm. So an inactive particle is, near enough, parked.
""")

# %% [markdown]
# ## A natural unit for the threshold
#
# More particles, or a wider cone, mean more to see. To compare cases, we measure the threshold against a standard view: the one from the centre of a disc of radius $R_0$ that is evenly filled with all $n$ particles. The area element $r\,\mathrm{d}r\,\mathrm{d}\varphi$ cancels the $1/r$ in the perception, and so
#
# $$
# P_c = \frac{n}{\pi R_0^2} \cdot \frac{2\alpha R_0}{2\pi} = \frac{\alpha n}{\pi^2 R_0}.
# $$
#
# The two numbers that the book varies are $\alpha$ and the ratio $P^*/P_c$. The *nominal* setting is $\alpha = \pi/2$ with ratio 1. Here is a check of this formula, with one viewer in the middle of an even spiral of particles.

# %%
n = 4000
index = np.arange(n) + 0.5
disc = np.append(0, model.r0 * np.sqrt(index / n) * np.exp(2.399963j * index))
seen = jl.perception(disc.real, disc.imag, np.zeros(n + 1), model)[0]
print(f"perception {seen:.2f} per µm, against P_c = {model.reference_perception(n):.2f}")

# %% [markdown]
# A viewer off the centre sees more one way than the other. Here one particle near the rim of a sparser spiral turns full circle.

# %%
crowd = disc[::20]
viewer, turns = -10, np.linspace(-np.pi, np.pi, 73)
outward = np.angle(crowd[viewer])
views = [
    jl.perception(crowd.real, crowd.imag, np.full(len(crowd), outward + t), model) for t in turns
]

figure, axes = plt.subplots(figsize=(7.85, 3), layout="constrained")
axes.plot(turns / np.pi, np.array(views)[:, viewer] / model.reference_perception(len(crowd)))
axes.set(xlabel="heading / π, from outward", ylabel="$P/P_c$")
show(figure, "Perception against heading: least when the viewer looks outward.")

# %% [markdown]
# ## Things to try
#
# 1. Set `alpha=np.pi` and draw Figure 1 again. What happens to panels B and C?
#
#    <details><summary>Answer</summary>
#
#    They show the same perception. With all-round vision the heading no longer matters, so nothing tells inward from outward, and a particle that leaves the group is not sent back.
#
#    </details>
#
# 2. Shrink the spiral to half its radius. What does the viewer perceive?
#
#    <details><summary>Answer</summary>
#
#    Twice as much. Every distance halves, and perception goes as one over distance. This is why a higher threshold will give a smaller group.
#
#    </details>
