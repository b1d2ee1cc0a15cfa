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
# # Short sight
#
# **Let a ring form, and then let nothing be seen beyond 40 µm. The group *breathes*: a hole opens in its middle and closes again, over and over.** That goes on for hours, until the group has stretched out of shape. *This page is our own work, and not the paper's.*

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import warnings
from functools import partial

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book import figures, findings, keep, starts
from janus_book.chapter import say, show, table
from janus_book.figures.breathing import histories, last_breath, late
from janus_book.plate import counted, used
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)


# %% tags=["run"]
def breathe(model, case, seed, ring, t_end):
    return keep.pulse(case(model, initial=ring, seed=seed, t_end=t_end, times=t_end // 40 + 1))


grids, swarms = [(96, 30), (128, 60)], [250, 1000, 4000, 16_000]


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0, vision_range=40))
def breathing(model, grids=grids, swarms=swarms, seeds=4, t_end=10_000):
    sharp = partial(jl.solve_pde, scheme="muscl", tolerance=1e-3)
    cases = {f"PDE, {nx}² × {k}": partial(sharp, nx=nx, ntheta=k) for nx, k in grids}
    cases |= {f"{n} agents": partial(jl.simulate_agents, n=n, dt=2) for n in swarms}
    return jl.ensemble(
        breathe,
        {"case": cases, "seed": range(seeds)},
        skip=lambda case, seed: "PDE" in case and seed > 0,
        model=model,
        ring=jl.solve_radial(model.replace(vision_range=np.inf)),
        t_end=t_end,
    )


# %% tags=["remove-input"]
show(figures.breathing(results))
pdes, sizes = histories(results)
periods = " and ".join(
    f"{findings.rhythm(late(run['active_fraction']))[0]:.0f} s" for run in pdes.values()
)
small, large = (
    [findings.rhythm(late(line))[0] for line in sizes[n]["active_fraction"]]
    for n in (min(sizes), max(sizes))
)
say(f"""
With less in view, the same threshold asks for a denser crowd. So the ring first shrinks, and then the breaths begin. One breath takes {periods} on the PDE's {counted(len(pdes), "grid")}. In swarms of {max(sizes):,} it takes {min(large):.0f} to {max(large):.0f} s, according to the seed. Small swarms have no steady period: with {min(sizes):,} agents, the strongest rhythm may take anything from {min(small):,.0f} to {max(small):,.0f} s.
""")

# %% [markdown]
# To watch the breathing on a grid as fine as these, use the [Jupyter explorer](09-explorer.ipynb#finer-grids-in-jupyter). It breathes only if the ring has formed first. Choose the *fine* resolution and the second-order scheme, *muscl*, and let that run end. Then set the start to *from the current state*, and only then cut the range to 40 µm.

# %% [markdown]
# ## Small swarms swim less

# %% tags=["remove-input"]
near = list(pdes.values())[-1]["near_threshold"]
say(f"""
**A small swarm swims less than the PDE, because of its own noise.** Here {near:.0%} of the mass perceives within a fifth of the threshold. A swimmer in a small swarm has few neighbours in range, so its perception flickers, and dips below the threshold. With more agents the gap closes.
""")
show(figures.shot_noise(results))

# %% [markdown]
# ## Why it breathes
#
# **Under this cone, the breathing starts at the range where the group's own middle can no longer see enough to swim.** We follow the [round steady state](10-true-annulus.ipynb) down from a range of 60 µm. At each range we ask [whether a small disturbance grows](12-polygons.ipynb#the-equation-of-a-dent). The one that matters here is *mode 0*, which keeps the group round, and only moves mass in or out.


# %% tags=["run"]
def shorten(model, nr, ranges):
    ring, steps, grid = None, [], {"nr": nr, "npsi": nr * 4 // 25}
    for reach in ranges:
        short = model.replace(vision_range=reach)
        with warnings.catch_warnings(action="ignore"):  # of a smoothed threshold
            ring = jl.solve_radial(short, **grid, initial=ring)
            dents = jl.stability(short, modes=[0], **grid, initial=ring)
        steps.append(keep.rates(dents).assign(view=keep.view_from_the_middle(ring)))
    return xr.concat(steps, xr.DataArray(list(ranges), dims="vision_range"))


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def short_branch(model, nr=(125, 200), ranges=(60, 55, 50, 48, 47, 46, 45, 44, 43, 42)):
    return jl.ensemble(shorten, {"nr": nr}, model=model, ranges=ranges)


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0, side=180))
def first_breaths(model, ranges=(48, 46, 45, 44, 42, 40), nx=128, ntheta=48, t_end=6000):
    sharp = {"nx": nx, "ntheta": ntheta, "scheme": "muscl", "tolerance": 1e-3}
    long = {"initial": jl.solve_radial(model), "t_end": t_end, "times": t_end // 20 + 1}
    return jl.sweep("pde", {"vision_range": ranges}, model, **sharp, **long, reduce=keep.middle)


# %% tags=["remove-input"]
show(figures.stalling(results))
line = short_branch.isel(nr=-1, mode=0).sortby("vision_range", ascending=False)
calm = line.where((line["growth_rate"] < 0).cumprod("vision_range"), drop=True)
last = calm["vision_range"].min() if calm.sizes["vision_range"] else np.nan
say(
    f"""
Down to {last:g} µm, mode 0 dies away within {-1 / calm["growth_rate"].max() / 60:.0f} minutes. But a particle in the middle sees less and less, and about there its view falls to the threshold. Within a micrometre or two, runs of the full PDE begin to pulse.

Panel C shows a breath. The middle stalls, and thins as those that face the rim, or turn to face it, swim out. Swimmers that arrive from the rim stop at the stalled patch's edge, and pile up there. Once the pile is large enough to be seen, they all rush in, and the crowd disperses until the middle stalls again. So a stall alone is not enough: if the pile never grows large enough, the hole just stays.

The view from the middle says where breathing starts, but not its period. Below that range a whole patch of the steady state sits at the threshold, where the least disturbance switches it. Ripples then grow at rates that change with the grid, so `jl.stability` cannot give a rate that it trusts.
""",
    unless={"mode 0 dies at every range": not last > line["vision_range"].min()},
)

# %% [markdown]
# ## Why it stops
#
# **The breathing stops because the group stretches.** With short sight a slightly oval group grows longer and longer, until it has no wide middle left to stall. So the rounder it starts, the longer it breathes.


# %% tags=["run"]
def stretch_out(model, grid, stretch, ring, t_end):
    sharp = {"scheme": "muscl", "tolerance": 1e-3, "times": t_end // 100 + 1}
    run = jl.solve_pde(model, *grid, t_end, starts.oval(ring, stretch, *grid), **sharp)
    return keep.elongation(run, pictures=14).assign(keep.swimming(run))


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0, vision_range=40))
def stretching(model, grids=((96, 32), (128, 48)), stretches=(0, 0.01, 0.05), t_end=50_400):
    named = {"{}² × {}".format(*grid): grid for grid in grids}
    runs = jl.ensemble(
        stretch_out,
        {"grid": named, "stretch": stretches},
        skip=lambda grid, stretch: stretch == 0 and grid != next(iter(named)),
        model=model,
        ring=jl.solve_radial(model.replace(vision_range=np.inf)),
        t_end=t_end,
    ).isel(slice=[0, 2, 4, 6])
    return runs.assign(density=runs["density"].isel(grid=-1, stretch=-1, drop=True))


# %% tags=["remove-input"]
show(figures.stretching(results))

# %% [markdown]
# We start from the nominal ring, stretched by a small share one way and squeezed by as much the other. *Mode 2* measures how long the group is: 0 for a round one, and 1 for a needle. We take the breathing to have stopped once the share that swims never again changes by 0.02 within 20 minutes. The faint ripple late in panel A is smaller than that.

# %% tags=["remove-input"]
ends = xr.apply_ufunc(
    lambda values: last_breath(stretching["time"].copy(data=values)),
    stretching["active_fraction"],
    input_core_dims=[["time"]],
    vectorize=True,
)
watched = float(stretching["time"][-1]) / 3600


def duration(seconds):
    if np.isnan(seconds):
        return "not run"
    return f"{seconds / 3600:.1f} hours" if seconds < np.inf else f"over {watched:.3g} hours"


table(
    ["stretch at the start", *(f"breathes on {grid} for" for grid in ends["grid"].data)],
    [(f"{row['stretch']:.0%}", *map(duration, row.data)) for row in ends.transpose("stretch", ...)],
)

# %% tags=["remove-input"]
oval, stopped = stretching["amplitude"].sel(mode=2), np.isfinite(ends)
then = oval.sel(time=ends.where(stopped, 0), method="nearest").where(stopped)
say(
    f"""
The times differ, but the shape at which it stops hardly does: mode 2 is then between {then.min():.2f} and {then.max():.2f}. The exactly round start is the check. Its mode 2 stays below {np.ceil(1000 * oval.isel(grid=0, stretch=0).max()) / 1000:g}, and it is still breathing when the run ends.
""",
    unless={
        "no run stops breathing": not stopped.any(),
        "the roundest start stops breathing": stopped.isel(grid=0, stretch=0),
    },
)

# %% [markdown]
# ## Swarms lose their shape too


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0, vision_range=40))
def lobes(model, n=4000, seeds=3, t_end=25_200):
    ring = jl.solve_radial(model.replace(vision_range=np.inf))
    long = {"n": n, "dt": 4, "initial": ring, "t_end": t_end, "times": 43, "bins": 64}
    kept = partial(keep.elongation, cells=64)
    return jl.sweep("agents", {"seed": range(seeds)}, model, **long, reduce=kept)


# %% tags=["remove-input"]
greater = lobes["amplitude"].max("mode")
early, final = (part.mean("time") for part in (greater[:, 1:7], greater[:, -6:]))
say(f"""
**A swarm needs no stretch to begin with, since its own noise dents it.** The PDE's group lines up with the grid as it stretches, so the grid might be to blame. But agents have no grid, and they too lose their round shape, though they may grow three lobes in place of two. Mode 3 measures three lobes, as mode 2 does two. In these swarms the larger of the two modes is at most {early.max():.2f} at first, and at least {final.min():.2f} at the end. We have not timed the end of their breathing.
""")
show(figures.lobes(results))

# %% [markdown]
# ## Other ranges
#
# **Only a narrow band of ranges sets the ring breathing.**


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def long_looks(model, ranges=(25, 30, 38, 40, 42, 60), nx=96, ntheta=30, t_end=60_000):
    sharp = {"nx": nx, "ntheta": ntheta, "scheme": "muscl", "tolerance": 1e-3}
    long = {"initial": jl.solve_radial(model), "t_end": t_end, "times": t_end // 100 + 1}
    return jl.sweep("pde", {"vision_range": ranges}, model, **sharp, **long, reduce=keep.swimming)


# %% tags=["remove-input"]
show(figures.long_looks(results))

# %% [markdown]
# At 42 µm the breaths hardly move the active share. At 38 µm this start does not breathe, though a group that is already breathing carries on there. At 25 µm the ring [falls still](09-explorer.ipynb#vision_range=25&start=ring).

# %% tags=["remove-input"]
stop = last_breath(long_looks["active_fraction"].sel(vision_range=40, method="nearest"))
say(
    f"""
At 40 µm the breathing stops after {stop / 3600:.0f} hours, although this start is round. That time belongs to the grid. Its {used(long_looks, "ntheta")} headings [treat the two axes differently](06-phase-diagram.ipynb#why-the-first-column-stands-upright), which gives the group a slight stretch. A multiple of four treats them alike.
""",
    unless={
        "the breathing does not stop": not np.isfinite(stop),
        "the headings are a multiple of four": used(long_looks, "ntheta") % 4 == 0,
    },
)

# %% [markdown]
# ## From a random start
#
# **Very short sight breaks the crowd up.** At the nominal threshold, an even scatter offers a short-sighted particle too little to wake it. So we lower the threshold in step with the range, and start at random.


# %% tags=["run"]
def both_models(nx, ntheta, n, **averaging):
    pde = {"nx": nx, "ntheta": ntheta, "scheme": "muscl", "tolerance": 1e-3, "times": 1}
    swarm = {"n": n, "dt": 2, "bins": nx, **averaging}
    return {
        "PDE": partial(jl.solve_pde, **pde),
        f"{n} agents": partial(jl.simulate_agents, **swarm),
    }


def gather(model, vision_range, case, seed):
    model = model.replace(vision_range=vision_range, threshold_ratio=vision_range / model.r0)
    return keep.patches(case(model, seed=seed))


@results.run(jl.Model(alpha=np.pi / 2))
def scattered(model, ranges=(15, 25, 40, 80), nx=96, ntheta=30, n=2000, seeds=3):
    cases = both_models(nx, ntheta, n, average_from=9000, times=1)
    axes = {"vision_range": ranges, "case": cases, "seed": range(seeds)}
    return jl.ensemble(gather, axes, model=model)


# %% tags=["remove-input"]
show(figures.short_sight(results))

# %% [markdown]
# The table gives the share of the swimmers that are in the largest patch, with its range over the seeds.


# %% tags=["remove-input"]
def span(seeds):
    return " to ".join(dict.fromkeys(f"{end:.0%}" for end in (seeds.min(), seeds.max())))


table(
    ["range, µm", *(f"largest patch: {case}" for case in scattered["case"].data)],
    [(f"{row['vision_range']:d}", *map(span, row)) for row in scattered["largest"]],
)

# %% [markdown]
# Those shares are not final, since the patches go on merging. At the shorter ranges the PDE makes [threads and small clusters](09-explorer.ipynb#vision_range=25&threshold_ratio=0.2). Those are only a few cells wide, so trust their presence more than their shape. A swarm of this size shows only a haze there.

# %% [markdown]
# ## Things to try
#
# 1. Does an oval also grow at a range of 60 µm? Start from `start = starts.oval(jl.solve_radial(), 0.05)`, and look at mode 2 in `jl.shape_modes(jl.solve_pde(jl.Model(vision_range=reach), 96, 32, initial=start, scheme="muscl"))`, with `reach` at 60 and then at 40.
#
#    <details><summary>Answer</summary>
#
#    No. At 60 µm the oval rounds off, and the size of mode 2 ends below 0.1. At 40 µm it has grown to about 0.3.
#
#    </details>
#
# 2. Why must the ring form before the range is cut? Try `jl.perception_field(jl.solve_pde(jl.Model(vision_range=40), initial="uniform")).max()`, which is the most that anyone perceives, over the threshold.
#
#    <details><summary>Answer</summary>
#
#    In an even scatter nobody perceives more than about a quarter of the threshold. So nobody swims, and no group forms.
#
#    </details>
