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
# # Turned cones and short sight
#
# **Turn the cone to one side, and the group turns. Cut its range short, and the group can breathe for hours.** *This chapter is our own work, and not the paper's.*

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import warnings
from functools import partial

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book import figures, findings, keep
from janus_book.chapter import say, show, table
from janus_book.figures.breathing import histories, late
from janus_book.needs import need, one_case
from janus_book.plate import counted
from janus_book.stored.results import Results
from janus_lib.checks.angles import format_angle

results = Results(scale, recompute=recompute)

# %% tags=["remove-input"]
show(figures.why_it_turns(jl.Model(misalignment=np.pi / 4)))

# %% [markdown]
# Both of these particles have the cone turned left, by an angle $\gamma$. The one that heads anticlockwise has the crowd on its left, and swims. The one that heads clockwise looks away, and waits. So the group turns the way that the cone is turned. [Saavedra, Gompper and Ripoll (2024)](https://arxiv.org/abs/2404.10608) report such swirls in agents that also repel. We have only their abstract, so we compare no numbers.

# %% [markdown]
# ## How fast it turns
#
# We measure the turning as $\Omega = \sum \mathbf{r} \times S v_0 \hat{\boldsymbol\theta} \big/ \sum r^2$, about the centre of mass.


# %% tags=["run"]
def both_models(nx, ntheta, n, **averaging):
    pde = {"nx": nx, "ntheta": ntheta, "scheme": "muscl", "tolerance": 1e-3, "times": 1}
    swarm = {"n": n, "dt": 2, "bins": nx, **averaging}
    return {
        "PDE": partial(jl.solve_pde, **pde),
        f"{n} agents": partial(jl.simulate_agents, **swarm),
    }


def is_repeat(case, seed):
    """From a given start the PDE has nothing random."""
    return case == "PDE" and seed > 0


def turn(model, case, misalignment, seed, ring):
    return keep.turn(case(model.replace(misalignment=misalignment), initial=ring, seed=seed))


@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def turning(model, turns=range(13), nx=96, ntheta=30, n=1000, seeds=8):
    cases = both_models(nx, ntheta, n)
    axes = {"case": cases, "misalignment": np.array(turns) * np.pi / 24, "seed": range(seeds)}
    return jl.ensemble(turn, axes, skip=is_repeat, model=model, ring=jl.solve_radial(model))


# %% tags=["remove-input"]
pde = one_case(need(turning, "the estimate", misalignment=2), "PDE").isel(seed=0, drop=True)
ring = pde.isel(misalignment=0, drop=True)
parked = (1 - ring["active_fraction"]) * ring["radius"] / ring["gyration"] ** 2
estimate = 2 / np.pi * turning.attrs["speed"] * parked * np.sin(pde["misalignment"])
show(figures.turning(results, estimate))

# %% tags=["remove-input"]
fastest = pde.isel(misalignment=int(pde["angular_velocity"].argmax("misalignment")))
modest = abs(estimate / pde["angular_velocity"] - 1).sel(misalignment=slice(0.01, 0.79)).max()
regimes = jl.classify(turning).where(turning["wall_mass"].notnull())


def last_turn(wanted):
    """By model, the greatest γ up to which every run is in one of these regimes."""
    holds = (regimes.isin(wanted) | regimes.isnull()).all("seed").cumprod("misalignment")
    turns = turning["misalignment"].where(holds > 0).max("misalignment").data
    return [format_angle(turn) if turn >= 0 else "none" for turn in turns]


ringed = last_turn(["annulus"])
say(
    f"""
The PDE is fastest at γ = {format_angle(float(fastest["misalignment"]))}, where it turns once in {2 * np.pi / fastest["angular_velocity"] / 3600:.1f} hours. Up to γ = π/4 the estimate is off by {modest:.0%} at most. Beyond that the group spreads: a swimmer that looks at the crowd heads $\\gamma$ wide of it, and at $\\pi/2$ it comes no nearer at all. The PDE keeps a ring up to γ = {ringed[0]}, and every swarm up to {ringed[1]}. Watch it [turn](09-explorer.ipynb#misalignment=45deg&start=ring), and [come apart](09-explorer.ipynb#misalignment=90deg&start=ring).
""",
    unless={"the PDE's group does not turn with its cone": fastest["angular_velocity"] <= 0},
)

# %% [markdown]
# The estimate rests on a conservation law. Swimming moves a particle along $\hat{\boldsymbol\theta}$, which leaves its $\mathbf{r} \times \hat{\boldsymbol\theta}$ unchanged. Diffusion in space adds nothing on average, and turning wears it away:
#
# $$
# \frac{\mathrm{d}}{\mathrm{d}t}\big\langle\mathbf{r} \times \hat{\boldsymbol\theta}\big\rangle = -D_\theta\,\big\langle\mathbf{r} \times \hat{\boldsymbol\theta}\big\rangle.
# $$
#
# In a steady state, away from the walls, the mean is therefore zero. So the swimmers carry the opposite of what the parked particles hold:
#
# $$
# \big\langle S\,\mathbf{r} \times \hat{\boldsymbol\theta}\big\rangle = -\big\langle(1 - S)\,\mathbf{r} \times \hat{\boldsymbol\theta}\big\rangle.
# $$
#
# The parked are a share $f$ of the mass, at the ring's radius $R$. Let their cones point evenly over the outward half-turn, with a mean outward part of $2/\pi$. Their headings lie $\gamma$ clockwise of that, so the right side is $(2/\pi)fR\sin\gamma$. Multiply by $v_0$, and divide by the squared gyration radius $R_g^2 = \langle r^2\rangle$:
#
# $$
# \Omega \approx \frac{2}{\pi}\,\frac{f v_0 R}{R_g^2}\,\sin\gamma.
# $$
#
# We take $f$, $R$ and $R_g$ from the ring at $\gamma = 0$, and fit nothing.

# %% [markdown]
# ## What carries it


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0, misalignment=np.pi / 4))
def swirl(model, nx=128):
    ring = jl.solve_radial(model.replace(misalignment=0))
    run = jl.solve_pde(model, nx, ntheta=30, t_end=6000, initial=ring, scheme="muscl", times=1)
    return keep.flow(run)


# %% tags=["remove-input"]
show(figures.swirl(results))
crest, flux = swirl["profile"].idxmax(), swirl["flux_around"]
way = "backwards" if flux.sel(r=crest) < 0 else "forwards"
say(f"""
**The turning is carried by a skirt outside the rim.** The flow peaks at {flux.idxmax():.0f} µm, well beyond the crest at {crest:.0f} µm, and the crest itself creeps {way}. The middle is still, since where everyone swims the cone has no say. Our particles never touch, so the skirt cannot drag the body round.
""")

# %% [markdown]
# ## A group that breathes
#
# Now leave the cone straight, and let nothing be seen beyond 40 µm. The same threshold then asks for a denser crowd, so the ring shrinks. **For hours it does not come to rest: a hole opens in its middle and closes again, over and over.**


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
largest = [findings.rhythm(late(line))[0] for line in sizes[max(sizes)]["active_fraction"]]
say(f"""
The PDE's period is {periods} on its {counted(len(pdes), "grid")}. Swarms of {max(sizes):,} take {min(largest):.0f} to {max(largest):.0f} s, and it needs thousands of agents to keep time. The page's live solver is too coarse to show it, but the [Jupyter explorer](09-explorer.ipynb#finer-grids-in-jupyter) does, with the second-order scheme.
""")

# %% tags=["remove-input"]
near = list(pdes.values())[-1]["near_threshold"]
say(f"""
**A small swarm swims less than the PDE, because of its own noise.** Here {near:.0%} of the mass perceives within a fifth of the threshold. A swimmer in a small swarm has few neighbours in range, so its perception flickers, and dips below the threshold. With more agents the gap closes.
""")
show(figures.shot_noise(results))

# %% [markdown]
# ## Why it breathes
#
# **It breathes once its own middle can no longer see enough to swim.** We follow the round state down from a range of 60 µm, and ask [how fast a round dent grows](12-polygons.ipynb#the-equation-of-a-dent).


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
Down to {last:g} µm, a round dent dies within {-1 / calm["growth_rate"].max() / 60:.0f} minutes. But a particle in the middle sees less and less, and about there its view falls to the threshold. The branch does not end. Instead the solver finds an oscillating dent that grows, and within a micrometre or two the direct runs begin to pulse.

Panel C shows a breath. The middle stalls, and thins as those that face the rim, or turn to face it, swim out. Swimmers that arrive from the rim stop at the stalled patch's edge, and pile up there. Once the pile is large enough to be seen, they all rush in, and the crowd disperses until the middle stalls again.

The view from the middle says where breathing starts, but the eigenvalue does not give its period. Past that range a whole patch sits at the threshold, where the least dent switches it, so the rate and the frequency change wildly with the grid.
""",
    unless={
        "the round dent does not turn from decay to growth": not last > line["vision_range"].min()
    },
)

# %% [markdown]
# ## The breathing does not last


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def long_looks(model, ranges=(25, 30, 38, 40, 42, 60), nx=96, ntheta=30, t_end=60_000):
    sharp = {"nx": nx, "ntheta": ntheta, "scheme": "muscl", "tolerance": 1e-3}
    long = {"initial": jl.solve_radial(model), "t_end": t_end, "times": t_end // 100 + 1}
    return jl.sweep("pde", {"vision_range": ranges}, model, **sharp, **long, reduce=keep.swimming)


# %% tags=["remove-input"]
show(figures.long_looks(results))

# %% [markdown]
# **The breathing is a long transient, and depends on the range and on the start.** At 40 µm it dies away after about twelve hours. At 42 µm it hardly moves the active share. At 38 µm this start does not breathe, though a group that is already breathing carries on there. At 25 µm the ring [falls still](09-explorer.ipynb#vision_range=25&start=ring).

# %% [markdown]
# ## Short sight, from a random start
#
# An even scatter offers a short-sighted particle too little to wake it at that threshold. So we lower the threshold in step with the range, and start at random.


# %% tags=["run"]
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

# %% tags=["remove-input"]
table(
    ["range, µm", *(f"largest patch: {case}" for case in scattered["case"].data)],
    [
        (f"{row['vision_range']:d}", *(f"{seeds.min():.0%} to {seeds.max():.0%}" for seeds in row))
        for row in scattered["largest"]
    ],
)

# %% [markdown]
# **Very short sight breaks the crowd up.** The table gives the largest patch's share of the swimmers, over the seeds. Those shares are not final, since the patches go on merging. At the shorter ranges the PDE makes [threads and small clusters](09-explorer.ipynb#vision_range=25&threshold_ratio=0.2). Those are only a few cells wide, so trust their presence more than their shape. A swarm of this size shows only a haze there.

# %% [markdown]
# ## Things to try
#
# 1. What does `misalignment=np.pi`, a cone that looks backwards, do to the ring?
#
#    <details><summary>Answer</summary>
#
#    It scatters it. Each particle swims while the crowd is behind it, so they flee outward, and then almost all fall still.
#
#    </details>
#
# 2. Set `alpha=np.pi` as well as a misalignment. Does the group turn?
#
#    <details><summary>Answer</summary>
#
#    No faster than without one: the run is the same. A full circle has no axis to turn.
#
#    </details>
