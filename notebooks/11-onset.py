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
# # Why the diagram looks as it does

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import warnings
from contextlib import suppress

import numpy as np

import janus_lib as jl
from janus_book import borders, branching, figures, findings, keep
from janus_book.chapter import say, show, table
from janus_book.stored.results import Results
from janus_lib.checks.angles import format_angle
from janus_lib.theory import onset_ratio

results = Results(scale, recompute=recompute)


# %% tags=["run"]
def follow(model, alpha, ratios, nr, npsi):
    rings = []
    with suppress(jl.SolverError), warnings.catch_warnings(action="ignore"):
        for ratio in ratios:
            step = model.replace(alpha=alpha, threshold_ratio=ratio)
            rings.append(jl.solve_radial(step, nr, npsi, initial=rings[-1] if rings else None))
    return keep.branch(rings, ratios)


cones, ratios = np.arange(1, 25), np.arange(2, 57) / 40


@results.run(jl.Model())
def branches(model, cones=cones, ratios=ratios, nr=100, npsi=16):
    axes = {"alpha": np.array(cones) * np.pi / 24}
    return jl.ensemble(follow, axes, model=model, ratios=ratios, nr=nr, npsi=npsi)


# %% tags=["run"]
def whole_branch(model, degrees, nr, npsi):
    start = model.replace(alpha=np.radians(degrees))
    with warnings.catch_warnings(action="ignore"):  # of a smoothed threshold, or a lost far end
        return branching.kept(jl.follow_branch(start, "threshold_ratio", 10, nr, npsi))


wide = (90, 120, 135, 150, 154, 158, 162, 165, 172)


@results.run(jl.Model(threshold_ratio=0.8))
def folds(model, degrees=wide, nr=100, npsi=32):
    return jl.ensemble(whole_branch, {"degrees": degrees}, model=model, nr=nr, npsi=npsi)


# %% tags=["remove-input"]
scores, gains = borders.scores(results), borders.gains(results)
say(f"""
**Two borders, neither of which needs a run in time, predict {gains["oval"]:.0%} of Figure 7's {scores["miss"].size:,} cells: a ring must fit between the walls, and it must stay round.** Two more say where a perfectly even crowd never stirs, and where a ring evaporates. *This chapter is our own work, and not the paper's.*
""")
show(figures.theory(results))

# %% tags=["remove-input"]
rows = {
    "none": "none: always guess the commonest regime",
    "walls": "white: the ring touches the walls",
    "oval": "and solid black: the ring turns oval",
    "onset": "and blue: an even crowd never stirs",
    "branch ends": "and red: the ring evaporates",
}
table(["borders used", "cells predicted"], [(rows[name], f"{gains[name]:.1%}") for name in rows])

# %% [markdown]
# The blue and red borders hardly change the score, because they lose about as many cells as they gain. Figure 7's runs start from lumps, and not from an even crowd, and they end long before a ring could evaporate. This chapter explains the white, red and blue curves. The three black ones mark where a ring turns into an oval, a triangle or a square, and [the next chapter](12-polygons.ipynb) explains those. You can also [click through the map](06-phase-diagram.ipynb), and run any cell live.

# %% [markdown]
# ## Too large, or too leaky
#
# **At a low threshold the ring outgrows the arena. At a high one it evaporates, and most cones have a sharp last threshold, the *fold*, past which no ring exists.**

# %% tags=["remove-input"]
show(figures.branch_ends(results))

# %% [markdown]
# Each curve follows the [round steady state](10a-why-a-ring.ipynb) of one cone as the threshold changes. Such a family of states is a *branch*, and its picture is a *bifurcation diagram*. The map's white curve is where the ring's radius is half the side, so that its crest touches all four walls.
#
# A higher threshold shrinks the ring, and also shortens the distance from which it can be seen. Particles that diffuse further out than that are past calling back, and join an even *haze*. That leaves a lighter group, which is seen from less far, and so loses more. At the fold the losses win, and the branch turns back. The map's red curve joins the folds. A wide cone folds early, because it sees nearly the same whichever way it points.
#
# `jl.follow_branch` finds each state by Newton's method. It takes its steps along the curve itself, and not along the threshold, which is how it gets round the bend.

# %%
branch = jl.follow_branch(jl.Model(threshold_ratio=3.4), "threshold_ratio", to=5)
print(f"fold at {branch['threshold_ratio'][branch['fold']].item():.1f}")


# %% tags=["run"]
def near_the_fold(model, degrees, nr, starts):
    return whole_branch(model.replace(threshold_ratio=starts[degrees]), degrees, nr, nr * 4 // 25)


@results.run(jl.Model())
def fold_grids(model, nr=(100, 150, 225)):
    starts = {90: 3.6, 150: 1.26}
    return jl.ensemble(
        near_the_fold, {"degrees": list(starts), "nr": nr}, model=model, starts=starts
    )


# %% tags=["remove-input"]
usual, broad = (branching.fold(fold_grids, degrees) for degrees in (90, 150))
turns = branching.fold_of(folds)
say(f"""
At α = 90° the fold is at a threshold of {usual:.2f}, far above the paper's diagram, and at 150° it is at {broad:.2f}. The ± is the greatest change over {fold_grids.sizes["nr"]} grids. We tried cones from {folds["degrees"].min():.0f}° to {folds["degrees"].max():.0f}°, and find a fold up to {turns.dropna("degrees")["degrees"].max():.0f}°, where the red curve stops. A larger arena holds more haze, so these numbers belong to the paper's arena, which the round solver takes as a disc of the same area.
""")

# %% [markdown]
# ## The smallest ring that can grow
#
# **The dashed, returning side of a branch is a tipping point: a slightly heavier group grows, and a slightly lighter one melts away.** Such a state is called a *critical nucleus*. We test it, and the fold, by running the PDE in the square arena, with the [second-order scheme](speed.ipynb#which-scheme).


# %% tags=["run"]
def tip(case, model, nx, t_end):
    start, ratio, heavier = case
    even = 1 / (2 * np.pi * model.side**2)
    start = start.assign(state=(even + heavier * (start["state"] - even)).clip(min=0))
    sharp = {"scheme": "muscl", "tolerance": 1e-3, "times": 121}
    run = jl.solve_pde(model.replace(threshold_ratio=ratio), nx, 24, t_end, start, **sharp)
    return branching.group_mass(run)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=2.5))
def tipping(model, nx=128, t_end=1_200_000):
    branch = jl.follow_branch(model, "threshold_ratio", to=5, nr=150, npsi=24)
    steps = branch.isel(step=branch["fold"].argmax("step")), branch.isel(step=-1)
    fold, nucleus = (jl.solve_radial(jl.model_of(step), 150, 24, step) for step in steps)
    last, first = fold.attrs["threshold_ratio"], model.threshold_ratio
    cases = {
        "5% below the fold": (fold, 0.95 * last, 1),
        "5% above the fold": (fold, 1.05 * last, 1),
        "15% heavier": (nucleus, first, 1.15),
        "15% lighter": (nucleus, first, 0.85),
    }
    return jl.ensemble(tip, {"case": cases}, model=model, nx=nx, t_end=t_end)


# %% tags=["run"]
def keep_or_lose(model, share, seed, ring, fold, n, t_end):
    model = model.replace(threshold_ratio=share * fold)
    run = jl.simulate_agents(model, n, t_end, 2, seed, initial=ring, times=t_end // 600 + 1)
    return branching.hourly_share(run)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=3.4))
def either_side(model, n=300, seeds=3, t_end=216_000):
    fold = jl.follow_branch(model, "threshold_ratio", to=5)["threshold_ratio"].max().item()
    given = {"ring": jl.solve_radial(model), "fold": fold, "n": n, "t_end": t_end}
    axes = {"share": (0.8, 1.2), "seed": range(seeds)}
    return jl.ensemble(keep_or_lose, axes, model=model, **given)


# %% tags=["remove-input"]
show(figures.tipping(results))
past = tipping["mass"].sel(case="5% above the fold")
halved = past["time"].where(past < past[0] / 2).min() / 3600
say(
    f"""
Within 5% of the fold the PDE changes very slowly. In panel A, the group below it slowly gains mass. The one above it drains for over {np.floor(halved.item() / 100) * 100:.0f} hours, and then collapses.
""",
    unless={"the group above the fold has not collapsed": halved.isnull().item()},
)
below, above = either_side["active_fraction"].isel(hour=slice(-5, None)).mean("hour")
say(f"""
Swarms agree. We started {either_side.sizes["seed"]} swarms of {either_side.attrs["n"]} as rings on each side of the fold, further from it, and waited {either_side["hour"].max() + 1:d} hours. At {below["share"]:g} times the fold's threshold, at least {below.min():.0%} of each still swims. At {above["share"]:g} times it, {"nothing does" if above.max() == 0 else f"under {np.ceil(100 * above.max()):.0f}% does"}. {results.source("either_side")}
""")

# %% [markdown]
# ## When can a group form?
#
# **Above the map's blue curve, the *onset*, an even crowd never stirs.** An even density in which nobody swims is a steady state, since diffusion leaves it alone. So a group can start only if some particle, somewhere, facing some way, perceives more than $P^*$. Between the blue curve and the red one, the ring and the even crowd are both steady. That is why the paper can keep groups there that it cannot form.

# %% tags=["remove-input"]
show(figures.sketches.rays_to_the_walls())

# %% [markdown]
# In an evenly filled square of side $L$, each [ray of the cone](10a-why-a-ring.ipynb#who-is-parked) contributes its length $\lambda(\beta)$ as far as the wall, times the density $n/L^2$, over $2\pi$. Divide by $P_c = \alpha n/(\pi^2R_0)$, with $R_0 = L/2$, and the highest threshold at which anything stirs is
#
# $$
# \frac{P^*}{P_c} = \frac{\pi}{4\alpha L}\,\max_{\mathbf{x},\,\theta}\int_{\theta-\alpha}^{\theta+\alpha}\lambda(\beta)\,\mathrm{d}\beta.
# $$
#
# With all-round vision the best place is the centre. Each of the eight half-walls gives $\int_0^{\pi/4}(L/2)\sec\beta\,\mathrm{d}\beta$, and the onset is $\ln(1 + \sqrt2)$. As the cone narrows, the best place moves back to a wall and then into a corner, where the view is longest. `onset_ratio` searches for it.

# %%
for alpha in np.pi * np.array([1 / 4, 1 / 2, 3 / 4, 1]):
    print(f"α = {format_angle(alpha):5} onset {onset_ratio(jl.Model(alpha=alpha)):.3f}")
print(f"ln(1 + √2) =    {np.log(1 + np.sqrt(2)):.3f}")

# %% [markdown]
# From an even start at α = 3π/4, watch a threshold [below the onset](09-explorer.ipynb#alpha=135deg&threshold_ratio=0.9&start=uniform) and one [above](09-explorer.ipynb#alpha=135deg&threshold_ratio=1&start=uniform). For cones up to π/2 the onset is above the top of the paper's diagram, so something stirs all over its left half.
#
# Stirring is not always enough. With all-round vision the heading makes no difference to the view, so swimming carries nobody inward, and no group forms on either side of the line.

# %% [markdown]
# ## A swarm only has to wait
#
# **A real swarm still gathers above the onset, once chance makes a clump. That needs a threshold well below the fold.**


# %% tags=["run"]
def has_formed(time, frame):
    return frame["active"].mean() >= 0.35


def wait(model, n, excess, seed, patience):
    model = model.replace(threshold_ratio=excess * onset_ratio(model))
    often = np.arange(0, patience, 100)
    run = jl.simulate_agents(model, n, patience, dt=2, seed=seed, times=often, on_frame=has_formed)
    return keep.waits(run, patience)


excess = np.arange(9, 16) / 10


@results.run(jl.Model(alpha=np.pi / 2))
def waiting(model, n=(75, 150, 300), excess=excess, seeds=16, patience=144_000):
    axes = {"n": n, "excess": excess, "seed": range(seeds)}
    return jl.ensemble(wait, axes, model=model, patience=patience)


# %% tags=["remove-input"]
show(figures.waiting(results))

# %% tags=["remove-input"]
hours = findings.waits(results).sel(quantile=0.5) / 3600
at, above = (hours.sel(excess=value, method="nearest") for value in (1, 1.3))
few, many = int(hours["n"].min()), int(hours["n"].max())
say(
    f"""
We count a group as formed once a quarter of the swarm swims. The run goes on a little longer, until 35% swim, which is the 0.35 in its code. These runs have α = 90°. At the onset, {few} particles take {at.sel(n=few):.1f} hours, and at {above["excess"]:g} times the onset they take {above.sel(n=few):.1f}. A swarm of {many} is smoother, and there takes {above.sel(n=many):.1f}. **So a swarm has no sharp onset.** Where formation seems to end depends on how long you watch.
""",
    unless={"most runs of some swarm form no group": not np.isfinite([at, above]).all()},
)

# %% [markdown]
# Under a wider cone the fold lies closer to the onset. Close to it, fewer swarms form a group, and the group is a weak one.


# %% tags=["run"]
def run_on(model, degrees, n, seed, excess, t_end):
    cone = model.replace(alpha=np.radians(degrees))
    model = cone.replace(threshold_ratio=excess * onset_ratio(cone))
    run = jl.simulate_agents(model, n, t_end, dt=2, seed=seed, times=t_end // 200 + 1)
    return branching.hourly_share(run)


@results.run(jl.Model())
def lasting(model, degrees=(90, 135, 150, 165), n=(75, 150), seeds=8, excess=1.3, t_end=144_000):
    axes = {"degrees": degrees, "n": n, "seed": range(seeds)}
    return jl.ensemble(run_on, axes, model=model, excess=excess, t_end=t_end)


# %% tags=["remove-input"]
def outcome(shares):
    if not (count := shares.count().item()):
        return "none formed"
    span = " to ".join(dict.fromkeys(f"{end:.0%}" for end in (shares.min(), shares.max())))
    return f"{count} formed, in which {span} swim"


table(
    ["cone", "threshold over the fold's", *(f"{n} particles" for n in lasting["n"].data)],
    [
        (
            f"{row['degrees']:d}°",
            f"{lasting['ratio'].sel(degrees=row['degrees']).max() / turns.interp(degrees=row['degrees']):.2f}",
            *map(outcome, row),
        )
        for row in branching.once_formed(lasting).transpose("degrees", "n", "seed")
    ],
)
say(f"""
Each entry is {lasting.sizes["seed"]} swarms at {lasting["ratio"].max() / onset_ratio(jl.Model(np.radians(lasting["degrees"].min().item()))):.1f} times their onset, watched for {lasting["hour"].max() + 1:d} hours. For those that formed a group, it gives the share that swims, averaged over the hours after. {results.source("lasting")}
""")

# %% [markdown]
# ## The nucleus does not set the wait
#
# **If a swarm had to build the critical nucleus by chance, a larger swarm would wait enormously longer. It waits only a few times longer.**
#
# The chance that $n$ particles, scattered evenly at a density $\rho_e$, happen to take up a profile $\bar\rho$ falls as $e^{-nI}$. Here both densities have a total mass of 1, and
#
# $$
# I = \int\bar\rho\,\ln\frac{\bar\rho}{\rho_e}\,\mathrm{d}A.
# $$
#
# So with the nucleus as $\bar\rho$, the wait should grow as $e^{nI}$.

# %% tags=["remove-input"]
nuclei = branching.nuclei(folds.sel(degrees=90, method="nearest"), waiting)
longer = (hours.sel(n=many) / hours.sel(n=few)).where(lambda factor: np.isfinite(factor))
table(
    [
        "threshold over the onset",
        "share of the swarm in the nucleus",
        f"wait of {many} over that of {few}, by the nucleus",
        "measured",
    ],
    [
        (
            f"{each['excess']:g}",
            f"{1 - each['haze']:.0%}",
            f"$10^{{{(many - few) * each['rarity'] / np.log(10):.0f}}}$",
            f"{longer.sel(excess=each['excess']):.1f}",
        )
        for each in (nuclei.isel(excess=at) for at in range(nuclei.sizes["excess"]))
        if np.isfinite(each["haze"] * longer.sel(excess=each["excess"]))
    ],
)

# %% [markdown]
# One reason is that chance does not have to build the nucleus. It need only make something that sets particles swimming, and they do the rest. We try a broad, faint bump near a wall, in the PDE.


# %% tags=["run"]
def nudge(model, mass, nx, t_end):
    x = (np.arange(nx) + 0.5) * model.side / nx
    bump = np.exp(-((x - 50) ** 2 + (x[:, None] - model.side / 2) ** 2) / (2 * 30**2))
    start = 1 - mass + mass * bump / bump.mean()  # over the even density
    sharp = {"scheme": "muscl", "tolerance": 1e-3, "times": 1}
    run = jl.solve_pde(model, nx, 24, t_end, np.tile(start, (24, 1, 1)), **sharp)
    return {"rarity": np.mean(start * np.log(start)), "swims": jl.annulus(run).active_fraction}


@results.run(jl.Model(alpha=np.pi / 2))
def bumps(model, excess=1.1, nx=(64, 96), t_end=60_000):
    model = model.replace(threshold_ratio=excess * onset_ratio(model))
    runs = jl.ensemble(nudge, {"mass": (0.03, 0.1), "nx": nx}, model=model, t_end=t_end)
    return runs.assign(excess=excess)


# %% tags=["remove-input"]
faint, enough = (bumps.isel(mass=end) for end in (0, -1))
nucleus = nuclei["rarity"].sel(excess=bumps["excess"], method="nearest")
say(
    f"""
At {bumps["excess"]:g} times the onset, a bump with {faint["mass"]:.0%} of the mass melts away, and one with {enough["mass"]:.0%} grows into a group. That one has $I$ = {enough["rarity"].max():.3f}, against the nucleus's {nucleus:.3f}, so chance makes it far more often. Even so it would predict a factor of about {np.round(np.exp((many - few) * enough["rarity"].max().item()), -1):,.0f}, well above the measured one. We have not found the easiest route, and have no theory of the wait.
""",
    unless={
        "the two bumps do not part ways": not faint["swims"].max()
        < enough["mass"]
        < enough["swims"].min()
    },
)

# %% [markdown]
# ## The misses
#
# **The commonest miss is an oval or a polygon where the theory expects a ring. The paper's first-order scheme and its 30 headings are partly to blame.** The theory is of a round state that lasts. Figure 7 shows one start, with one scheme, at 10,000 s.


# %% tags=["run"]
band = {"threshold_ratio": np.arange(1, 25) / 20, "alpha": np.arange(5, 9) * np.pi / 24}


def look_again(model, band, t_end, **grid):
    starts = {"formation": "random", "cohesion": jl.solve_pde(model, times=1)}
    given = {"t_end": t_end, "times": 1, "tolerance": 1e-3, "ntheta": 30, **grid}
    return jl.sweep("pde", {"initial": starts, **band}, model, reduce=jl.measure, **given)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def longer_runs(model, band=band, nx=64, t_end=40_000):
    return look_again(model, band, t_end, nx=nx, scheme="upwind")


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def finer_upwind_runs(model, band=band, nx=96, t_end=40_000):
    return look_again(model, band, t_end, nx=nx, scheme="upwind")


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def fourfold_runs(model, band=band, nx=96, ntheta=32, t_end=40_000):
    return look_again(model, band, t_end, nx=nx, ntheta=ntheta, scheme="upwind")


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def second_order_runs(model, band=band, nx=64, t_end=40_000):
    return look_again(model, band, t_end, nx=nx, scheme="muscl")


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def finer_runs(model, band=band, nx=96, t_end=40_000):
    return look_again(model, band, t_end, nx=nx, scheme="muscl")


# %% tags=["remove-input"]
why = {
    "corners that should die": "The paper's scheme freezes dents, and makes small ones of its own. A large one also takes hours to fade, and near the black curves [it may never do so](12-polygons.ipynb#a-ring-or-a-lens-at-the-same-cone).",
    "a ring that should have corners": "The paper's scheme freezes the dent just short of what we call a polygon.",
    "a group past the onset": "The paper's start is 75 point masses, and a chance clump is a better view than any even one.",
    "at the walls": "These cells lie along the white curve. The curve is where the crest touches the walls. The classifier goes by other signs, and may call such a ring a disc. Under the narrowest cones the group really is a polygon.",
    "a ring taken for a polygon": "Our classifier is at fault. The ring lies in a haze with no clear gap between them, so the haze in the arena's corners is counted as the group's. The swimmers alone are nearly round.",
    "a group past the end": "On Figure 7's grid it is [still draining](06-phase-diagram.ipynb#a-slow-collapse), which takes many hours. For cones wider than the red curve reaches, we use its last threshold.",
    "other": "Under all-round vision, swimming neither gathers a group nor holds one.",
}
shows = {name: name for name in why} | {
    "corners that should die": "an oval or a polygon, in place of a ring",
    "a ring that should have corners": "a ring, in place of an oval or a polygon",
    "at the walls": "another regime, near the walls",
    "a group past the end": "a group past the fold",
    "other": "no group, at α = 180°",
    "": "no miss",
}
say(f"""With all four borders, {(scores["miss"] != "").sum():d} cells are missed.""")
table(
    ["Figure 7 shows", "cells", "why"],
    [(shows[miss], int(n), why[miss]) for miss in why if (n := (scores["miss"] == miss).sum())],
)

# %% tags=["remove-input"]
reruns = longer_runs, finer_upwind_runs, fourfold_runs, second_order_runs, finer_runs
agreed = [borders.agrees_again(scores, runs) for runs in reruns]
narrowest, widest = np.degrees(finer_runs["alpha"].data[[0, -1]])
say(f"""
Nearly all the misses in the first two rows have cones from {narrowest:g}° to {widest:g}°. We ran all {agreed[0].size} cells with those cones again, for {finer_runs.attrs["t_end"]:,.0f} s, with two schemes on two grids. **With the paper's scheme and its 30 headings, most of those misses remain, even on the finer grid. Given that longer time, the [second-order scheme](speed.ipynb#which-scheme) mends over half of them, on either grid.** In the first row it mends fewer on the finer grid, so the scheme is not the whole cause.

The number of headings matters too. Thirty [treat the two axes differently](06-phase-diagram.ipynb#why-the-first-column-stands-upright), and {fourfold_runs.attrs["ntheta"]} treat them alike. With those, on the finer grid, the paper's scheme mends about half of the misses, nearly all of them in the first row.

The table counts the cells that now agree with the theory. Its "64² × 30" means a 64 × 64 grid with 30 headings. Each column draws its random starts afresh. That alone mends some cells, and a difference of a few means little. {results.source("longer_runs", "finer_upwind_runs", "fourfold_runs", "second_order_runs", "finer_runs")}
""")
schemes = {"upwind": "paper's scheme", "muscl": "second order"}
table(
    ["Figure 7 shows", "cells"]
    + [
        "{}, {nx}² × {ntheta}".format(schemes[runs.attrs["scheme"]], **runs.attrs)
        for runs in reruns
    ],
    [
        (label, int(among.sum()), *(int(each[among].sum()) for each in agreed))
        for miss, label in shows.items()
        if (among := agreed[0]["miss"] == miss).any()
    ],
)


# %% tags=["run"]
misfits = {
    "from a random start": ({"alpha": 7 * np.pi / 24, "threshold_ratio": 0.6}, "random"),
    "from the ring": ({"alpha": 6 * np.pi / 24, "threshold_ratio": 0.85}, "ring"),
}


def one_misfit(model, case, seed, nx, t_end):
    setting, start = case
    given = {"initial": jl.solve_radial(model)} if start == "ring" else {"seed": seed}
    sharp = {"scheme": "muscl", "tolerance": 1e-3, "times": 1}
    return jl.measure(jl.solve_pde(model.replace(**setting), nx, 30, t_end, **given, **sharp))


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def second_looks(model, seeds=4, nx=96, t_end=40_000):
    return jl.ensemble(
        one_misfit,
        {"case": misfits, "seed": range(seeds)},
        skip=lambda case, seed: "ring" in case and seed > 0,
        model=model,
        nx=nx,
        t_end=t_end,
    )


# %% tags=["remove-input"]
ends = jl.classify(second_looks)
rounded, cornered = ends.isel(case=0) == "annulus", ends.isel(case=1, seed=0).item()
first, second = (
    f"α = {np.degrees(cell['alpha']):g}° and a threshold of {cell['threshold_ratio']:g}"
    for cell, _ in misfits.values()
)
say(f"""
We also tried other starts in one cell from each of those two rows, with the second-order scheme. At {first}, well clear of the black curves, {rounded.sum():d} of {rounded.size} random starts end as rings. At {second}, the theory says that a ring is unstable. Figure 7 starts it slightly uneven, and we started it exactly round. It {"becomes a polygon all the same" if cornered == "polygon" else "stays round: an unstable ring still needs a dent to grow from, and on a grid a very small one can stall"}. {results.source("second_looks")}
""")

# %% [markdown]
# ## Things to try
#
# 1. Run `jl.solve_pde(jl.Model(3 * np.pi / 4, ratio), initial="uniform")` with the ratios 1, 0.96 and 0.93. The onset lies between the first two.
#
#    <details><summary>Answer</summary>
#
#    At 1 the density never changes. At 0.93 a few cells wake, carry mass inward and wake others, and a ring forms. At 0.96 it should stir, but this coarse grid perceives a little too little, and stays still.
#
#    </details>
#
# 2. What does the onset tend to as $\alpha \to 0$?
#
#    <details><summary>Answer</summary>
#
#    The longest ray is the diagonal, $\sqrt2 L$, so the formula gives $\pi/\sqrt2$.
#
#    </details>
