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
# # Why does the experiment's diagram differ?

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import numpy as np

import janus_lib as jl
from janus_book import borders, figures, keep, starts
from janus_book.chapter import say, show
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)


# %% tags=["run"]
changes = {
    "75 particles": {},
    "with R0 = 106 µm": {"r0": 106},
    "from a disc": {"start": "disc"},
    "of real size": {"diameter": 4.28},
    "with no wall": {"side": 2000},
    "with all four": {"r0": 106, "start": "disc", "diameter": 4.28, "side": 2000},
}


def outcome(model, change, t_end, seed, **setting):
    start = change.pop("start", None)
    model = model.replace(**change, **setting)
    start = start or starts.swarm("random", model.side, 75, seed)  # over the paper's square
    return keep.fate(jl.simulate_agents(model, 75, t_end, 2, seed, initial=start, times=81, bins=1))


@results.run(jl.Model())
def conditions(model, cones=range(6, 13), seeds=12, t_end=20_000):
    rows = {"threshold_ratio": [1, 0.4], "alpha": np.array(cones) * np.pi / 12}
    axes = {"change": changes, **rows, "seed": range(seeds)}
    return jl.ensemble(outcome, axes, model=model, t_end=t_end)


# %% tags=["run"]
@results.run(jl.Model())
def pde_conditions(model, cones=range(6, 13), seeds=6, nx=64, ntheta=30):
    grid = {
        "threshold_ratio": [1, 0.4],
        "alpha": np.array(cones) * np.pi / 12,
        "seed": range(seeds),
    }
    paper = {"nx": nx, "ntheta": ntheta, "tolerance": 1e-3, "times": 1}
    return jl.sweep("pde", grid, model, **paper, reduce=jl.measure)


# %% [markdown]
# **The paper's phase diagram differs from the experiment's in two places. Its walls explain one, and nothing that we tried explains the other.** *This chapter is our own work, and not the paper's.*

# %% tags=["remove-input"]
show(figures.conditions(results))

# %% [markdown]
# The experiment is that of [Lavergne et al. (2019)](https://doi.org/10.1126/science.aau5347), and the paper notes both differences. At a high threshold, the experiment's groups stop forming at a narrower cone. At a low one, they are lost in only a narrow region, while the paper's whole corner goes to the walls.
#
# We know the experiment only at second hand, and so compare in words. It had 75 beads of real size, which began as an even disc of radius 106 µm. That radius was also its $R_0$, and we found no sign of a wall. We make these changes one at a time, and find the widest cone that still gives a group: a quarter of it must swim, with under a fifth along the walls.


# %% tags=["remove-input"]
def edge(change, row, watched=1):
    runs = conditions.isel(change=change, threshold_ratio=row, watched=watched)
    return borders.widest_cone(runs).value


pde = borders.widest_cone(pde_conditions.isel(threshold_ratio=0)).value
soon, late = conditions["watched"].data[[0, -1]]
say(f"""
**At the low threshold, take the wall away and the group holds** up to {edge(4, 1):.0f}°, in place of {edge(0, 1):.0f}°. The paper's groups there are only too large for their box. What is left is a narrow strip near all-round vision, which fits the paper's account of the experiment.

**At the high threshold, the experiment's conditions widen the last cone that gives a group, where the experiment found a narrower one.** The paper says only that the experiment's border is at a slightly narrower cone than the PDE's. Others' summaries put it near 90°, which we could not check. The PDE's lies at {pde:.0f}°, and that of 75 particles at {edge(0, 0):.0f}°. Size and walls move it little. The smaller $R_0$ raises the threshold, and alone would bring the border in to {edge(1, 0):.0f}°. But the disc is a denser start, which more than makes up for it: all four together give {edge(5, 0):.0f}°. How long we watch does not mend this, for it is {edge(5, 0, 0):.0f}° at {soon:,.0f} s and {edge(5, 0, -1):.0f}° at {late:,.0f} s. The experimenters may have asked more of a group than we do, or their beads may differ from the model in some other way.
""")

# %% [markdown]
# ## How long to film


# %% tags=["run"]
def film(model, alpha, seed, minutes):
    lengths, formed = 60 * np.array(minutes), 3600
    frames = np.arange(formed, formed + lengths.max() + 1, 30)
    beads = {"n": 75, "dt": 1, "seed": seed, "initial": "disc", "times": frames, "bins": 1}
    run = jl.simulate_agents(model.replace(alpha=alpha), t_end=frames[-1], **beads)
    return keep.verdicts(run, formed, lengths)


@results.run(jl.Model(threshold_ratio=1.0, r0=106, diameter=4.28, side=500))
def videos(model, cones=(12,), minutes=(15, 30, 60, 120, 180, 240), seeds=40):
    axes = {"alpha": np.array(cones) * np.pi / 24, "seed": range(seeds)}
    return jl.ensemble(film, axes, model=model, minutes=minutes)


# %% tags=["remove-input"]
found = videos["found"].isel(alpha=-1).mean("seed")
enough = videos["length"].where(found >= 0.95).min() / 60
say(
    f"""
**{enough:.0f} minutes of video should reveal the rim.** In our model of the experiment, `jl.annulus` finds it in {found.sel(length=60 * enough, method="nearest"):.0%} of such videos, from the positions alone. Each begins an hour after the start, when the group has formed, and has a frame every 30 s. A shorter one may well show it too, but its failing to would mean little. [Your own particles](../book/manual/tracking.md) goes from a tracker's table to this verdict.
""",
    unless={"no length of video shows the ring 19 times in 20": enough.isnull()},
)
show(figures.videos(results))

# %% [markdown]
# ## The rule shows sooner than the rim


# %% tags=["run"]
def fitted(model, minutes, seed):
    frames = np.arange(3600, 3600 + 60 * minutes + 1, 2)
    run = jl.simulate_agents(model, 75, frames[-1], seed=seed, initial="disc", times=frames, bins=1)
    fit = jl.fit(keep.filmed(jl.during(run, frames[0]), seed, noise=0.15, lost=0.1))
    return {"accepted": bool(fit), "cone": fit.model.alpha, "ratio": fit.model.threshold_ratio}


@results.run(jl.Model(np.pi / 2, threshold_ratio=1.0, r0=106, diameter=4.28, side=500))
def fitted_videos(model, minutes=(5, 10, 20), seeds=40):
    fits = jl.ensemble(fitted, {"minutes": minutes, "seed": range(seeds)}, model=model)
    return fits.assign_attrs(true_cone=model.alpha, true_ratio=model.threshold_ratio)


# %% tags=["remove-input"]
fits = fitted_videos
is_close = abs(fits["cone"] - fits.true_cone) < np.radians(5)
is_close &= abs(fits["ratio"] / fits.true_ratio - 1) < 0.05
revealed = (is_close & (fits["accepted"] > 0)).mean("seed")
needed = fits["minutes"].where(revealed >= 0.95).min()
say(
    f"""
**{needed:.0f} minutes of video should reveal the rule, against {enough:.0f} for the rim.** The rim is a slight excess of beads at one distance, and they take minutes to move to new places. But every step of every bead tests the rule: it swam or it did not, and the others' places say what it could see. [`jl.fit`](../book/manual/fitting.md) finds the cone and the threshold that best explain those steps.
""",
    unless={"no length of video reveals both 19 times in 20": needed.isnull() | enough.isnull()},
)
show(figures.fitted_videos(results))

# %% tags=["remove-input"]
counts = [
    f"{share * fits.sizes['seed']:.0f} at {length:g} minutes"
    for length, share in revealed.to_series().items()
]
say(f"""
We count the rule as revealed if the fit accepts it, with the cone within 5° and the threshold within 5%. Out of {fits.sizes["seed"]} videos, that happens in {", ".join(counts)}. These are the same beads as above, but they must be filmed faster: every 2 s. We blur each position by 0.15 µm, lose a tenth of them, and give the fit no headings.
""")

# %% [markdown]
# ## Things to try
#
# 1. Start from the disc with all-round vision, just above and just below a threshold of 1: `jl.solve_pde(jl.Model(np.pi, ratio), 129, 4, t_end=0, initial="disc")["active_density"]`, with the ratios 1.02 and 0.98. Who swims?
#
#    <details><summary>Answer</summary>
#
#    At 1.02 nobody, and at 0.98 a patch in the middle. The centre of this disc perceives just $P_c$, which is how $P_c$ is defined.
#
#    </details>
#
# 2. How large is a group at a low threshold, with no wall near? Try `jl.annulus(jl.solve_radial(jl.Model(3 * np.pi / 4, 0.4, side=600)))`.
#
#    <details><summary>Answer</summary>
#
#    Its radius is more than the 125 µm that the paper's arena has room for.
#
#    </details>
