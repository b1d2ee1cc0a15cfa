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
# # Who lives on the rim
#
# **The ring is a queue.** Particles swim until the crowd ahead runs out, and stop there until they happen to turn round. The PDE shows this one heading at a time.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import authors, figures, keep
from janus_book.chapter import say, show, table
from janus_book.needs import no_ring
from janus_book.stored.results import Results
from janus_lib.analysis.regimes import LEAST_CONTRAST
from janus_lib.plots import ACTIVE, INACTIVE

results = Results(scale, recompute=recompute)


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def pde(model, nx=512, ntheta=60):
    times = [*range(200, 2001, 200), *range(3000, 10_001, 1000)]
    run = jl.solve_pde(model, nx, ntheta, t_end=10_000, seed=0, times=times)
    return keep.pde_history(run)


# %% tags=["remove-input"]
show(figures.figure_3(results))

# %% tags=["remove-input"]
say(
    f"""
Follow the particles that head right, in the first panel. Anywhere in the disc's body there is a crowd ahead, so they swim. Near the right-hand edge they cross the white line and stop, and those behind pile up on them. Each heading has such an arc, on the side that it points to. Laid on top of each other, the arcs are the ring.

A parked particle waits until it has turned far enough to see the group again. Then it swims back in, wanders, and parks somewhere else. On the ring's crest, the part above half height, {pde["rim_outward"]:.0%} of the mass looks outward and {pde["rim_inactive"]:.0%} is inactive. The two differ because a particle that looks out at a slant still sees a good stretch of the rim.
""",
    unless=no_ring(pde=pde),
)

# %% [markdown]
# ## Beside the authors' own numbers
#
# **Our white lines lie within a few micrometres of the authors' own.** We could not compare the pictures, since we had only the paper's text. But the authors' [repository](https://github.com/nathanstouffer/janus-particles) holds the coordinates of those lines, from a run at 256² × 60. Lengths are from the centre of mass, and ranges are over headings. A wall can cut a region short.


# %% tags=["remove-input"]
def span(ends):
    return " to ".join(dict.fromkeys(f"{end:.{int(end < 20)}f}" for end in ends))


ours = authors.figure_3(pde)
rows = [(name, span(theirs), span(ours[name])) for name, theirs in authors.FIGURE_3.items()]
table(["µm", "Smith et al.", "this book"], rows)
flags = authors.recorded_flags()
agree = " and ".join(f"{swarm['1/(2πd)']:.1%}" for swarm in flags)
say(f"""
The authors also saved snapshots of swarms of {flags[0]["n"]}, in which each particle is marked as active or not. We applied our rule to the positions and headings in two of them, and it agrees with {agree} of those marks. It cannot agree with all, since each mark was made one step before the position was saved.
""")

# %% [markdown]
# ## Active and inactive


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def agents_1000(model, n=1000):
    run = jl.simulate_agents(model, n, t_end=10_000, seed=0)
    return keep.swarm(run, times=[200, 1000, 2000, 5000, 10_000])


# %% tags=["remove-input"]
show(figures.figure_4(results))

# %% tags=["remove-input"]
swimmers = jl.measure(jl.density(pde, "active"))
say(
    f"""
**The active particles fill the disc, and the inactive ones supply most of the ring.** The swimmers do have a low rim of their own. Taken alone, they have a contrast of {swimmers["contrast"]:.2f} in the PDE, where {LEAST_CONTRAST:g} is enough for us to call it a ring. With the inactive ones it is {pde["contrast"]:.2f}.

Within half a radius of the centre, {pde["interior_active"]:.1%} of the PDE's mass is active. Of the inactive mass, {pde["inactive_in_rim"]:.0%} is within one ring-width of the peak in the PDE, and {agents_1000["inactive_in_rim"]:.0%} among the agents.

Most of the rest is stranded far out. From a corner the group is too distant to reach the threshold, whichever way a particle looks, so it can only diffuse until it happens to come within range. Squares a tenth of the side across, in the four corners, hold {pde["corner_mass"]:.1%} of the PDE's mass and {agents_1000["corner_mass"]:.1%} of the agents.
""",
    unless=no_ring(pde=pde, agents_1000=agents_1000),
)

# %% [markdown]
# `jl.density` gives either part of any run, so the split is easy to draw as profiles.

# %%
figure, axes = plt.subplots(figsize=(7.85, 3.2), layout="constrained")
for part, colour in (("active", ACTIVE), ("inactive", INACTIVE)):
    profile = jl.radial_profile(jl.density(pde, part), centre=jl.group_centre(pde))
    axes.plot(profile["r"], 1e4 * profile, color=colour, label=part)
axes.set(xlabel="r (µm)", ylabel="density (10⁻⁴ µm⁻²)")
axes.legend()
show(figure, "The active density is flat but for a low rim. The inactive one is a peak at the rim.")

# %% [markdown]
# ## Things to try
#
# 1. From how far away does the group wake a particle that looks straight at it? Treat the group as a point.
#
#    <details><summary>Answer</summary>
#
#    The perception is $n/(2\pi d)$. At the nominal setting $P^* = n/(2\pi R_0)$, so the range is $R_0$: half the side. The middles of the walls are just in range, and the corners are not.
#
#    </details>
#
# 2. Predict what faster turning does to the ring. Then run `jl.annulus(jl.solve_pde(jl.Model(rotational_diffusion=0.03)))`.
#
#    <details><summary>Answer</summary>
#
#    The wait on the rim is shorter, and swimmers turn back sooner, so the rim holds less. The group is smaller and its ring is fainter.
#
#    </details>
