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
# # Why the ring grows corners

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import warnings
from functools import partial

import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import borders, figures, findings, keep, polygons, starts
from janus_book.chapter import say, show, table
from janus_book.needs import need, one_case
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)


# %% tags=["run"]
def predict(model, modes, nr, **setting):
    with warnings.catch_warnings(action="ignore"):  # `group` says where there is none
        return keep.rates(jl.stability(model.replace(**setting), modes, nr, npsi=nr * 4 // 25))


@results.run(jl.Model(threshold_ratio=1.0))
def dent_rates(model, cones=(2, 3, 4, 5, 6, 7, 8, 10, 12), nr=200):
    axes = {"alpha": np.array(cones) * np.pi / 24}
    return jl.ensemble(predict, axes, model=model, modes=range(1, 7), nr=nr)


@results.run(jl.Model(threshold_ratio=1.0))
def oval_rates(model, degrees=(48, 51, 54), nr=(200, 300, 400)):
    return jl.ensemble(predict, {"nr": nr, "alpha": np.radians(degrees)}, model=model, modes=[2])


# %% tags=["run"]
thresholds = [0.25, 0.4, 0.6, 0.8, 1, 1.2]


@results.run(jl.Model())
def dent_plane(model, cones=(4, 5, 6, 7, 8, 12, 16, 20), ratios=thresholds, nr=175):
    axes = {"threshold_ratio": ratios, "alpha": np.array(cones) * np.pi / 24}
    return jl.ensemble(predict, axes, model=model, modes=[0, 2, 3, 4], nr=nr)


# %% tags=["run"]
brief = {"t_end": 1000, "times": 11}


def dent_the_pde(model, grid, alpha):
    nx, ntheta, side = grid
    model = model.replace(alpha=alpha, side=side)
    own = jl.stability(model, modes=[2, 3, 4, 5, 6])
    pair = [
        sum(jl.dented(own, m, by, nx, ntheta) for m in own["mode"].data) for by in (0.05, -0.05)
    ]
    runs = [jl.solve_pde(model, nx, ntheta, initial=s, scheme="muscl", **brief) for s in pair]
    return keep.response(*runs, turned=False)


# The finest grid; then wider cells, and with those, more headings and far walls.
dent_grids = ((256, 60, 200), (128, 60, 200), (128, 120, 200), (256, 60, 400))


@results.run(jl.Model(threshold_ratio=1.0))
def dents(model, cones=(2, 4, 5, 6, 7, 8, 12), grids=dent_grids):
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
cone = borders.critical_cone(results)
say(f"""
**At the nominal threshold, narrow the cone to a half-angle below about {cone.value:.0f}°, and the round ring is unstable: the slightest perturbation, or *dent*, grows.** The polygons are real, and appear with no grid at all. Only their lining up with the grid is numerical, as the paper suspects. [Watch both models at α = π/12](09-explorer.ipynb#alpha=15deg&start=ring). *This chapter is our own work, and not the paper's.*
""")
show(figures.growth(results))

# %% tags=["remove-input"]
triangle, square = (np.degrees(borders.turns_unstable(dent_rates, mode)) for mode in (3, 4))
ovals = borders.unstable(results, mode=2)
low, high = (np.degrees(ovals.alpha[end]) if len(ovals.alpha) else np.nan for end in (0, -1))
say(
    f"""
A dent with $m$ bumps is *mode* $m$. The oval, $m = 2$, is the first to grow, at {cone:.0f}° (± is the change with the grid). Triangles follow at about {triangle:.0f}°, and squares at about {square:.0f}°. In a much narrower cone the higher modes outrun the oval, and [the fastest](#which-dent-grows-fastest) may lie beyond those drawn here. In a slightly wider one a small dent dies, but [a large one may not](#a-ring-or-a-lens-at-the-same-cone).

Those angles change with the threshold. Over [the diagram](11-onset.ipynb), the oval's runs from roughly {low:.0f}° where the ring nears the walls to {high:.0f}° at the top. A large ring's rates are hardly larger than their errors, so trust the low end only to several degrees.
""",
    unless={
        "modes 2 to 4 do not all turn from growth to decay": np.isnan(
            cone.value + triangle + square
        )
    },
)

# %% [markdown]
# ## The equation of a dent
#
# **One eigenvalue problem gives each mode's rate, in about a second.** Add a small dent $\rho_1$ to the [round state](10-true-annulus.ipynb#two-variables-in-place-of-three) $\rho_0$:
#
# $$
# \rho = \rho_0(r, \psi) + \rho_1(r, \psi)\,e^{im\varphi + \sigma t}.
# $$
#
# The real part of $\sigma$ is its rate of growth, and the imaginary part its frequency. These are the dents that the equation picks.

# %%
narrow = jl.stability(jl.Model(alpha=np.pi / 6), modes=[2, 3, 4], nr=100, npsi=16)
show(figures.dent_shapes(narrow))

# %% [markdown]
# To find them, put $\rho$ into the PDE and drop every product of two small things. Three changes to the round equation follow.
#
# **The dent is seen.** It adds $V_1$ to the perception: the same sum along rays, of $\bar\rho_1 e^{im\varphi}$. That moves the line where particles stop, so the activation changes by $S_1 = \delta(V_0 - P^*)\,V_1$. Here $\delta$ is Dirac's delta function, the derivative of a step: only particles right at the threshold switch. The swimming mass $S\rho$ therefore changes by
#
# $$
# M = S_0\,\rho_1 + S_1\,\rho_0.
# $$
#
# **Swimmers carry it round.** At a fixed heading, $\partial_\varphi$ was $-\partial_\psi$, and is now $im - \partial_\psi$. The sideways speed is $v_0\sin\psi$, so the flux gains a term $-(im\,v_0/r)\sin\psi\,M$.
#
# **It diffuses round.** In the Laplacian, $\partial_\psi^2$ likewise becomes $(im - \partial_\psi)^2$. Together,
#
# $$
# \begin{aligned}
# \sigma\rho_1 = &-\frac1r\,\partial_r\Big[r\big(v_0\cos\psi\,M - D_x\,\partial_r\rho_1\big)\Big] \\
# &- \frac{v_0}{r}\,(im - \partial_\psi)\big[\sin\psi\,M\big] \\
# &+ \frac{D_x}{r^2}\,(im - \partial_\psi)^2\rho_1 + D_\theta\,\partial_\psi^2\rho_1.
# \end{aligned}
# $$
#
# Only $S_1$ can make a dent grow: without it, particles that ignore each other relax to the one steady state. So the corners are made by looking. Roughly, a corner is dense, so a swimmer that points at it sees more, and swims further into it. That is so on both sides of the critical cone, and only the whole calculation says when it wins.

# %% tags=["remove-input"]
shift = 1e3 * abs(dent_rates["growth_rate"].sel(mode=1)).max()
say(f"""
We check it in two ways. Mode 1 only shifts the group, so its rate must be zero, and it is within {shift:.2f} per 1,000 s at every cone. And the first figure's squares and points are direct runs. Each is half the difference between a dented ring and one with the opposite dents, so that whatever the grid or the noise adds to both cancels. We measure mode $m$ as $\\langle r^2 e^{{im\\varphi}}\\rangle/\\langle r^2\\rangle$ over the swimmers, and take its rate from 300 s on. The PDE starts from the dents above. The agents start from a ring that is simply stretched. That is a mixture of the growing dent and others that die away, so their measured rates are less exact.
""")
oval = polygons.growth_rates(dents["dent"]).sel(mode=2)
others = oval.isel(grid=slice(1, None))
say(
    f"""
The squares are from the finest grid. On the others ({", ".join(others["grid"].data)}), the oval's rate differs by at most {abs(others - oval.isel(grid=0)).to_numpy().max(initial=0):.2f} per 1,000 s.
""",
    unless={"there is only one grid": not others.size},
)

# %% [markdown]
# ## Which dent grows fastest?


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 12, threshold_ratio=1.0))
def high_modes(model, modes=range(2, 13), nr=(150, 200)):
    return jl.ensemble(predict, {"nr": nr}, model=model, modes=modes)


# %% tags=["remove-input"]
by_grid = high_modes["growth_rate"].sortby("nr")
rates, peaks = by_grid.isel(nr=-1), by_grid.idxmax("mode")
close = rates["mode"][rates > 0.9 * rates.max()]
say(
    f"""
**At α = {np.degrees(high_modes.attrs["alpha"]):.0f}°, the dent that grows fastest has about {peaks[-1]:.0f} bumps.** It grows {rates.max() / rates[0]:.0f} times as fast as mode {rates["mode"][0]:d}. But the peak is broad: modes {close.min():d} to {close.max():d} are all within a tenth of its rate, so the dents that a ring happens to start with decide among them.
""",
    unless={"the fastest mode is the highest that was tried": peaks[-1] == rates["mode"].max()},
)

# %%
figure, axes = plt.subplots(figsize=(7.85, 3), layout="constrained")
for line in high_modes["growth_rate"]:
    axes.plot(line["mode"], 1e3 * line, "o-", label=f"{line['nr']:d} shells in r")
axes.set(xlabel="mode m", ylabel="growth rate (per 1,000 s)", ylim=(0, None))
axes.legend(frameon=False)
show(figure, "On each grid, the growth rate rises with the mode to a broad peak, and falls again.")

# %% [markdown]
# ## How many corners?
#
# **There is no fixed number: corners merge as time goes on.** The eigenvalues say only how they begin, so here we need long runs.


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
    axes = {"start": origins, "side": [400], "seed": range(seeds), "alpha": [np.pi / 12]}
    no_grid = {"case": "agents", "cell": None, "ntheta": None}
    return jl.ensemble(end_shapes, axes, model=model, n=n, t_end=t_end, **no_grid)


# %% tags=["remove-input"]
show(figures.final_shapes(results))

# %% tags=["remove-input"]
counts, fewer = (
    polygons.corners_of_each(runs["density"].isel(side=[-1])) for runs in (census, fewer_agents)
)
show(figures.tips(results, counts, fewer))
changes = need(counts, "comparing the shapes", time=2).diff("time")
before, t_end = census["time"].data[-2:]
many, few = ((each.isel(alpha=0) >= 4) for each in (counts.isel(case=0), fewer))
say(f"""
A *corner* is a tip of the outline, within 8 µm of which it turns by 45° or more. Two within 32 µm count as one. We count them in the {census["side"].item(-1)} µm arena, and followed each run for {t_end:,.0f} s, four times as long as the paper does. Between snapshots the count fell {(changes < 0).sum():d} times, and {f"rose {int((changes > 0).sum())} times" if (changes > 0).any() else "never rose"}. Of the {changes.isel(time=-1).size} runs, {(changes.isel(time=-1) != 0).sum():d} still changed their count after {before:,.0f} s, so the last pictures need not be final.

Noise hastens the merging. At the narrower cone, the share of large swarms with four corners or more goes from {many.isel(time=0).mean():.0%} to {many.isel(time=-1).mean():.0%}, and that of small ones from {few.isel(time=0).mean():.0%} to {few.isel(time=-1).mean():.0%}. The PDE starts from 75 point masses, as a smoother start would leave the grid to choose, so its count says as much about that lumpy start as about the model.
""")

# %% [markdown]
# ## A ring or a lens, at the same cone


# %% tags=["run"]
def hold_a_shape(model, case, cone, start, seed, t_end):
    model = model.replace(alpha=np.radians(cone))
    initial = starts.oval(jl.solve_radial(model), 0.05) if start is None else start
    return keep.elongation(case(model, initial=initial, seed=seed, t_end=t_end, times=41))


def is_spared(case, cone, start, seed):
    """The PDE has nothing random, and large swarms are too slow to try everywhere."""
    return seed > 0 if "PDE" in case else cone > {"lens": 55, "ring": 53}[start]


lens_grids, lens_swarms = [(80, 32), (128, 48)], [2000, 16_000]


@results.run(jl.Model(alpha=np.pi / 4, threshold_ratio=1.0))
def lenses(model, cones=(53, 55, 57), grids=lens_grids, swarms=lens_swarms, seeds=3, t_end=40_000):
    sharp = partial(jl.solve_pde, scheme="muscl", tolerance=1e-3)
    lens = sharp(model, *grids[0], 15_000, starts.oval(jl.solve_radial(model), 0.25), times=1)
    cases = {f"PDE, {nx}² × {k}": partial(sharp, nx=nx, ntheta=k) for nx, k in grids}
    cases |= {f"{n:,} agents": partial(jl.simulate_agents, n=n, dt=10) for n in swarms}
    origins = {"lens": lens, "ring": None}
    axes = {"case": cases, "cone": cones, "start": origins, "seed": range(seeds)}
    runs = jl.ensemble(hold_a_shape, axes, skip=is_spared, model=model, t_end=t_end)
    return runs.assign(density=runs["density"].isel(cone=0, seed=0, slice=0, drop=True))


# %% tags=["remove-input"]
oval = lenses["amplitude"].sel(mode=2)
lives = polygons.lens_lifetimes(oval.sel(start="lens"), least=0.5)
solved = [case for case in lenses["case"].data if "PDE" in case]
lasts = np.isinf(lives.sel(case=solved, seed=0))
widest = lenses["cone"].where(lasts).max("cone")
no_lens = {"some grid keeps the lens at none of these cones": widest.isnull().any()}
say(
    f"""
**In a cone a little wider than {cone.value:.0f}°, the shape depends on the past.** Below that angle an oval grows into a *lens*, a long shape with two tips. Above it the ring is stable, but in the PDE a lens that has already formed lasts too, up to about {widest[-1]:.0f}°. Such a memory is called *hysteresis*. A swarm has it only for a while, and the larger the swarm, the longer.
""",
    unless=no_lens,
)
show(figures.two_shapes(results))

# %% [markdown]
# We grow a lens at α = 45°, widen the cone, and follow mode 2, which is 0 for a ring and 1 for a needle. For comparison we start a ring at the same cone, stretched by 5%. The table gives the time at which the lens's mode 2 first falls below one half, with its range over the seeds for a swarm.


# %% tags=["remove-input"]
def lifetime(seeds):
    times = np.sort(seeds.dropna("seed"))
    words = [f"{t:,.0f} s" if t < np.inf else f"over {oval['time'][-1]:,.0f} s" for t in times]
    return " to ".join(dict.fromkeys(words[:1] + words[-1:])) or "not run"


table(
    ["the lens lasts", *(f"α = {angle:g}°" for angle in lenses["cone"].data)],
    [(row["case"].item(), *map(lifetime, row)) for row in lives.transpose("case", "cone", "seed")],
)

# %% tags=["remove-input"]
quarter = oval.sel(time=slice(0.75 * oval["time"][-1], None))
held = quarter.sel(case=solved, start="lens", seed=0).where(lasts)
dented = oval.sel(case=solved, start="ring", seed=0)
say(
    f"""
**In the PDE both shapes settle.** Where the lens lasts, its mode 2 changes by at most {(held.max("time") - held.min("time")).max():.3f} in the last quarter of the run. The ring's falls from {dented.isel(time=0).mean():.2f} to under {np.ceil(100 * dented.isel(time=-1).max()) / 100:.2f} at every cone. The widest cone that keeps the lens is {widest[0]:.0f}° on the coarser grid and {widest[-1]:.0f}° on the finer, so we know that limit only to a couple of degrees.
""",
    unless=no_lens,
)
largest, ending = (each.isel(case=-1, cone=0).mean("seed") for each in (oval, quarter))
halfway = largest.sel(start="lens").isel(time=oval.sizes["time"] // 2)
say(
    f"""
**In a swarm, noise wears the lens away.** At {largest["cone"]:g}°, {largest["case"].item()} still remember their start: in the last quarter, mode 2 averages {ending.sel(start="lens").mean():.2f} from a lens and {ending.sel(start="ring").mean():.2f} from a ring. But it was {halfway:.2f} halfway through, so that lens is still slowly shrinking. These runs show a long delay, and not that it would last for good.
""",
    unless={"the largest swarm loses its lens": np.isfinite(lives.isel(case=-1, cone=0)).any()},
)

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
Its wavelength is {in_cells[0]:.1f} cells on the coarser grid and {in_cells[1]:.1f} on the finer. In the middle of the arena the density scatters by {fine["roughness"]:.0%} of its mean, and by {sharp["roughness"]:.0%} under the second-order scheme. For the agents we use the *structure factor*, which is the strength of the density's ripples at a wavelength, over their strength in a random scatter. A pattern would make it much more than 1. At wavelengths of 5 to 20 µm it is {structure:.2f} (± is the standard error over seeds).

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
