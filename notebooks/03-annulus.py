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
# # The annulus appears
#
# **Scatter the particles and wait, and they gather into a disc with a dense rim.** This is the paper's main result, and we find it in both of its models.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import explorers, figures, keep
from janus_book.chapter import say, show, table
from janus_book.needs import no_ring
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def agents_200(model):
    run = jl.simulate_agents(model, n=200, t_end=10_000, seed=0)
    return keep.swarm(run, times=[200, 1000, 2000, 5000, 10_000])


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def agents_1000(model, n=1000):
    run = jl.simulate_agents(model, n, t_end=10_000, seed=0)
    return keep.swarm(run, times=[200, 1000, 2000, 5000, 10_000])


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def pde(model, nx=512, ntheta=60):
    times = [*range(200, 2001, 200), *range(3000, 10_001, 1000)]
    run = jl.solve_pde(model, nx, ntheta, t_end=10_000, seed=0, times=times)
    return keep.pde_history(run)


# %% tags=["remove-input"]
show(figures.figure_2(results))

# %% [markdown]
# Follow one swarm through its snapshots. Early on, only particles that look across the square see enough to swim, and they swim towards the middle. That makes the middle more worth seeing, which wakes more particles. Soon there is one group.
#
# In a single snapshot of the small swarm the rim is lost in the noise. Count where the agents were at every step of the second half, and there it is. More agents sharpen it, and the PDE, which stands for infinitely many, draws it cleanly.

# %% [markdown]
# ## Measuring the ring
#
# We average the density around circles about the group's centre. The ring's *radius* is where that profile peaks. Its *contrast* is the peak over the mean density within 0.4 radius of the centre, so a plain disc has contrast 1. [`jl.annulus`](../book/manual/rings.md) takes these measures.

# %%
figure, axes = plt.subplots(figsize=(7.85, 3.2), layout="constrained")
for run in (agents_200, agents_1000, pde):
    label = f"{run.attrs['n']} agents" if "agent" in run.sizes else "PDE"
    print(f"{label:13}{jl.Annulus.of(run)}")
    profile = jl.radial_profile(run, centre=jl.group_centre(run))
    axes.plot(profile["r"], 1e4 * profile, label=label)
axes.set(xlabel="r (µm)", ylabel="density (10⁻⁴ µm⁻²)")
axes.legend()
show(figure, "Three radial profiles, each level in the middle and peaked at the rim.")


# %% [markdown]
# ## Watching it form
#
# This is the same random start on a coarser grid. Drag the slider, or let it play. You can also [run it live](09-explorer.ipynb#start=random&seed=0), and change the rule as it goes.


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def movie(model, nx=128):
    times = [*range(0, 2000, 50), *range(2000, 5001, 250)]
    return keep.film(jl.solve_pde(model, nx, ntheta=30, t_end=5000, seed=0, times=times))


# %% tags=["remove-input"]
explorers.pde_movie(results)

# %% tags=["remove-input"]
pictured = pde.drop_duplicates("slice")
times = pictured["slice"].data.tolist()
moments = [pictured.sel(time=time, slice=time) for time in times[1:] or times]
ringed = [bool(jl.annulus(moment["slices"])) for moment in moments]
table(
    ["time, s", "radius, µm", "contrast", "active"],
    [
        (
            f"{moment['time']:,.0f}",
            f"{moment['radius_history']:.1f}" if has_ring else "no ring",
            f"{moment['contrast_history']:.2f}" if has_ring else "no ring",
            f"{moment['active_fraction_history']:.0%}",
        )
        for moment, has_ring in zip(moments, ringed, strict=True)
    ],
)

# %% tags=["remove-input"]
early = moments[len(moments) // 2 - 1]
shift = np.subtract(jl.centre_of_mass(moments[-1]["slices"]), jl.centre_of_mass(early["slices"]))
formed = len(moments) > 1 and ringed[len(moments) // 2 - 1]
say(
    f"""
The table follows the run in Figure 2C. By {early["time"]:,.0f} s the ring is there, with radius {early["radius_history"]:.0f} µm. It is not quite at rest, though. It swells as stragglers join, and the centre of mass creeps another {np.hypot(*shift):.0f} µm.
""",
    unless=no_ring(pde=pde) | {"the table has no early time with a ring": not formed},
)

# %% [markdown]
# ## Things to try
#
# 1. Run 75 agents, as in the experiment, and measure only the last snapshot: `jl.annulus(jl.simulate_agents(initial=jl.simulate_agents(n=75, seed=seed), t_end=0))`, for a few seeds.
#
#    <details><summary>Answer</summary>
#
#    For most seeds it says that there is too little data to tell. The rim must stand clear of the noise, and 75 points are very noisy.
#
#    </details>
#
# 2. With `scale = "quick"`, set `threshold_ratio=1.2` in the PDE's cell. Is the ring larger or smaller?
#
#    <details><summary>Answer</summary>
#
#    Smaller. Each particle needs a more crowded view to keep swimming, so it stops sooner on its way out. More of them also stay stranded in the corners.
#
#    </details>
