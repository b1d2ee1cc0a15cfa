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
# # Are the polygons real?

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import figures, findings, keep, polygons, starts
from janus_book.chapter import say, show
from janus_book.figures.polygons import MODE_COLOURS
from janus_book.needs import need, one_case
from janus_book.stored.results import Results
from janus_lib.checks.angles import format_angle

results = Results(scale, recompute=recompute)


# %% tags=["run"]
def end_shapes(model, start, side, seed, case, alpha, n, cell, ntheta, t_end):
    model = model.replace(alpha=alpha, side=side)
    rows = starts.swarm(start, side, n, seed=side + seed)
    times = np.array([1, 2, 4, 6, 8]) * t_end / 8
    long = {"t_end": t_end, "times": times // 8 * 8}  # whole steps, so that both models share them
    if case == "PDE":
        grid = {"nx": round(side / cell), "ntheta": ntheta, "scheme": "muscl", "tolerance": 1e-3}
        run = jl.solve_pde(model, initial=starts.as_run(rows[:75], model), **grid, **long)
    else:
        run = jl.simulate_agents(model, initial=rows, dt=8, seed=seed, **long)
    return keep.shapes(run)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def census(model, n=20_000, cell=3.125, ntheta=40, t_end=40_000, seeds=4):
    axes = {
        "start": {"ring": jl.solve_radial(model), "random": "random"},
        "side": [250, 400],
        "seed": range(seeds),
        "case": [f"{n:,} agents", "PDE"],
        "alpha": [np.pi / 12, np.pi / 6],
    }
    return jl.ensemble(end_shapes, axes, model=model, n=n, cell=cell, ntheta=ntheta, t_end=t_end)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def fewer_agents(model, n=2500, t_end=40_000, seeds=4):
    origins = {"ring": jl.solve_radial(model), "random": "random"}
    axes = {"start": origins, "side": [250, 400], "seed": range(seeds), "alpha": [np.pi / 12]}
    no_grid = {"case": "agents", "cell": None, "ntheta": None}
    return jl.ensemble(end_shapes, axes, model=model, n=n, t_end=t_end, **no_grid)


# %% [markdown]
# **Yes. Narrow the cone to a half-angle below about 50°, and the ring grows corners.** Near that angle it only turns oval. The corners appear with no grid at all. Only their lining up with the grid is numerical, as the paper suspects. [Watch both models at α = π/12](09-explorer.ipynb#alpha=15deg&start=ring). *This chapter is our own work, and not the paper's.*

# %% tags=["remove-input"]
show(figures.final_shapes(results))

# %% [markdown]
# ## How many corners?
#
# **There is no fixed number: corners merge as time goes on.** A *corner* is a tip of the outline, within 8 µm of which it turns by 45° or more. Two within 32 µm count as one.

# %% tags=["remove-input"]
counts, fewer = (polygons.corners_of_each(runs["density"]) for runs in (census, fewer_agents))
show(figures.tips(results, counts, fewer))
changes = need(counts, "comparing the shapes", time=2).diff("time")
before, t_end = census["time"].data[-2:]
many, few = ((each.isel(alpha=0) >= 4) for each in (counts.isel(case=0), fewer))
say(f"""
We followed each run for {t_end:,.0f} s, four times as long as the paper does. Between snapshots the count fell {(changes < 0).sum():d} times, and rose {(changes > 0).sum():d} times. Of the {changes.isel(time=-1).size} runs, {(changes.isel(time=-1) != 0).sum():d} still changed their count after {before:,.0f} s, so the last pictures need not be final.

Noise hastens the merging. At the narrower cone, the share of large swarms with four corners or more goes from {many.isel(time=0).mean():.0%} to {many.isel(time=-1).mean():.0%}, and that of small ones from {few.isel(time=0).mean():.0%} to {few.isel(time=-1).mean():.0%}. The PDE starts from 75 point masses, as a smoother start would leave the grid to choose, so its count says as much about that lumpy start as about the model.
""")

# %% [markdown]
# ## When does a dent grow?
#
# We give the ring $m$ slight bumps, and see whether they grow.


# %% tags=["run"]
brief = {"t_end": 1000, "times": 11}
# Cells, headings and side. After the finest come wider cells, more headings, and far walls.
grids = [(256, 60, 200), (128, 60, 200), (128, 120, 200), (256, 60, 400)]


def dent_the_pde(model, grid, alpha):
    nx, ntheta, side = grid
    model = model.replace(alpha=alpha, side=side)
    ring = jl.solve_radial(model)
    pair = [starts.dented_state(ring, by, nx, ntheta) for by in (0.003, -0.003)]
    runs = [jl.solve_pde(model, nx, ntheta, initial=s, scheme="muscl", **brief) for s in pair]
    return keep.response(*runs)


@results.run(jl.Model(threshold_ratio=1.0))
def dents(model, cones=(2, 4, 5, 6, 7, 8, 12), grids=grids):
    named = {"{}² × {} in {} µm".format(*grid): grid for grid in grids}
    axes = {"grid": named, "alpha": np.array(cones) * np.pi / 24}
    return jl.ensemble(dent_the_pde, axes, model=model)


# %% tags=["run"]
def dent_a_swarm(alpha, seed, rings, n):
    model = jl.model_of(rings[alpha])
    pair = [starts.swarm(rings[alpha], model.side, n, seed, by) for by in (0.01, -0.01)]
    runs = [jl.simulate_agents(model, dt=4, seed=100 + seed, initial=s, **brief) for s in pair]
    return keep.response(*runs)


@results.run(jl.Model(threshold_ratio=1.0))
def swarm_dents(model, cones=(2, 4, 6, 8), n=50_000, seeds=8):
    rings = {a: jl.solve_radial(model.replace(alpha=a)) for a in np.array(cones) * np.pi / 24}
    return jl.ensemble(dent_a_swarm, {"alpha": list(rings), "seed": range(seeds)}, rings=rings, n=n)


# %% tags=["remove-input"]
show(figures.growth(results))

# %% tags=["remove-input"]
rates = polygons.growth_rates(dents["dent"])
ellipse, triangle, square = (180 * polygons.critical_cone(rates, m).value for m in (2, 3, 4))
say(
    f"""
The ellipse, $m = 2$, is the first to grow, below α = {ellipse:.0f}°. Triangles follow at {triangle:.0f}°, and squares at {square:.0f}°. In a much narrower cone the higher modes outrun the ellipse, so several corners sprout at once. The agents' rates follow the PDE's, though at the narrowest cones their higher modes grow faster.

These angles are for this threshold alone, and for a dent's first {dents["time"][-1]:,.0f} s. That window still holds a transient, and a slow dent can look level in it, so trust them to a few degrees.
""",
    unless={
        "on the first grid, modes 2 to 4 do not all turn from growth to decay": np.isnan(
            ellipse + triangle + square
        )
    },
)

# %% [markdown]
# To put a number on a shape, we take angular Fourier modes of the active mass about its centre,
#
# $$
# a_m = \frac{\langle r^2 e^{im\varphi}\rangle}{\langle r^2\rangle}.
# $$
#
# The size of $a_m$ says how $m$-cornered the group is, and its phase says where the corners point. We dent each cone's [round state](10-true-annulus.ipynb) slightly, in every mode, and run it beside a copy with the opposite dents. Half their difference is the dent's own history, since whatever the grid adds to both cancels. Its rate of growth, from 300 s to 1,000 s, is what we plot. A straight line here is exponential growth or decay.

# %%
history = dents["dent"].isel(grid=0).sel(alpha=np.pi / 4, method="nearest")
figure, axes = plt.subplots(figsize=(7.85, 2.8), layout="constrained")
for line in history.sel(mode=[2, 3, 4, 5]).transpose("mode", "time"):
    axes.semilogy(
        line["time"], line, color=MODE_COLOURS[int(line["mode"])], label=f"m = {line['mode']:d}"
    )
axes.set(xlabel="time (s)", ylabel=f"dent at α = {format_angle(float(history['alpha']))}")
axes.legend()
show(figure, "Four dents against time. Modes 2 and 3 hold nearly level, and modes 4 and 5 decay.")

# %% [markdown]
# ## The speckle at α = π
#
# **The fine speckle that the PDE shows with all-round vision is not real.** A real pattern keeps its size as the grid is refined, and appears among the agents.


# %% tags=["run"]
def grain(model, case, seed):
    solve = jl.simulate_agents if "n" in case else jl.solve_pde
    return keep.graininess(solve(model, seed=seed, **case))


@results.run(jl.Model())
def speckle(model, grids=(64, 128), ntheta=30, n=2000, seeds=8):
    even = {"ntheta": ntheta, "initial": "uniform", "times": 1}
    cases = {f"PDE {nx}², upwind": even | {"nx": nx} for nx in sorted(grids)}
    cases[f"PDE {max(grids)}², muscl"] = even | {"nx": max(grids), "scheme": "muscl"}
    cases[f"{n} agents"] = {"n": n, "dt": 2, "times": 41}
    return jl.ensemble(
        grain,
        {"case": cases, "seed": range(seeds)},
        skip=lambda case, seed: "PDE" in case and seed > 0,
        model=model.replace(alpha=np.pi, threshold_ratio=0.8),
    )


# %% tags=["remove-input"]
show(figures.speckle(results))

# %% tags=["remove-input"]
*grids, swarm = (one_case(speckle, case) for case in speckle["case"].data)
nxs = [int(run["case"].item()[4:].partition("²")[0]) for run in grids]
if nxs[0] == nxs[-1]:
    raise ValueError(f"the speckle needs two grids, but the run has only {nxs[0]}²")
coarse, fine, sharp = (grids[index].isel(seed=0) for index in (0, -2, -1))
in_cells = [
    run["wavelength"] * nx / speckle.attrs["side"]
    for run, nx in ((coarse, nxs[0]), (fine, nxs[-1]))
]
structure = findings.over_seeds(swarm["structure"])
say(
    f"""
Its wavelength is {in_cells[0]:.1f} cells on the coarser grid and {in_cells[1]:.1f} on the finer. In the middle of the arena the density scatters by {fine["roughness"]:.0%} of its mean, and by {sharp["roughness"]:.0%} under the second-order scheme. At wavelengths of 5 to 20 µm the agents' structure factor is {structure:.2f} (± is the standard error over seeds), where a random scatter gives 1 and a pattern would give much more.

What is physical is the patch that it fills. There the density thins until perception sits right at the threshold, with some particles active and some not. An upwind cell must be all one or all the other, and so the cells alternate.
""",
    unless={
        "a grid or the swarm is too small to show any pattern in the arena's middle": not np.isfinite(
            [*in_cells, structure.value]
        ).all()
    },
)

# %% [markdown]
# ## Things to try
#
# 1. At α = π/4 the ring is barely unstable. Where does it end? Plot `jl.solve_pde(jl.Model(np.pi / 4), 96, t_end=40_000, seed=seed, scheme="muscl")` for a few seeds.
#
#    <details><summary>Answer</summary>
#
#    As a lens with two tips, about as long as the arena is wide. It is densest at a tip.
#
#    </details>
#
# 2. Which modes does the paper's scheme choose? Try `jl.shape_modes(jl.solve_pde(jl.Model(np.pi / 12), initial=jl.solve_radial()))`.
#
#    <details><summary>Answer</summary>
#
#    Only even ones, with no imaginary part: a rectangle that lines up with the grid. A round start has no dent but the one that the grid gives it.
#
#    </details>
