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
#
# :::{note}
# This chapter is our own work. Its question and its answer are not the paper's.
# :::
#
# At narrow cones the PDE's group has corners, and when it starts from the ring it ends as a rectangle that lines up with the grid. The paper puts the alignment down to the numerics. Agents have no grid, so they can tell us how much is physics.

# %% tags=["parameters"]
scale = "paper"  # "quick" computes small versions live

# %% tags=["hide-input"]
from janus_lib.beyond import figures, findings
from janus_lib.chapter import quote, show, table
from janus_lib.results import Results

import janus_lib as jl

results = Results(scale, jl.Model())

# %% [markdown]
# ## One start, and a turned copy
#
# We take the nominal ring, dent it by 3% in each of the modes 2 to 5, and give it to both models. Then we turn the start by 20° and repeat. The model has no favourite direction, so whatever stays put is the grid's doing.

# %%
show(figures.polygon_shapes(results))

# %% [markdown]
# To put a number on a shape, we take angular Fourier modes of the active mass about its centre,
#
# $$
# a_m = \frac{\langle r^2 e^{im\varphi}\rangle}{\langle r^2\rangle}.
# $$
#
# The size of $a_m$ says how $m$-cornered the group is, and its phase says where the corners point. The table covers the two narrowest cones, each from both starts. It gives the mean threefold amplitude, and the angle by which each run misses lining up with the grid, from the stronger of modes 2 and 4.

# %% tags=["hide-input"]
shapes = results["polygons"]
narrow = shapes["alpha"].data[:2]
rows = []
for case in shapes["case"].data:
    runs = shapes.sel(case=case, alpha=narrow)
    angles = ", ".join(f"{angle:.0f}°" for angle in findings.off_the_grid(runs).ravel())
    rows.append((case, f"{findings.over_seeds(runs['amplitude'].sel(mode=3)):.2f}", angles))
table(["", "threefold mode", "off the grid by"], rows)

# %% tags=["remove-cell"]
crowd = str(shapes["case"].data[-1])
quote(
    at_walls=f"{float(shapes['wall_mass'].sel(alpha=narrow).max()):.2%}",
    crowd=crowd,
    triangle=f"{findings.over_seeds(shapes['amplitude'].sel(case=crowd, mode=3, alpha=narrow)):.2f}",
    lost=f"({findings.roundness_lost(results, crowd):.2f}) π",
)

# %% [markdown]
# **The corners are real, and the squares are not.** The agents lose their roundness too, and at the narrowest cone they make triangles: with {glue:text}`crowd`, the threefold mode is {glue:text}`triangle`. Their shapes point any way. The PDE makes four corners and lines them up with its grid, whichever start it is given. Its sides do bend inward on the finer grid, as the agents' do.
#
# The walls play no part. Perception does not involve them, and at these cones the mass within 8 µm of one is at most {glue:text}`at_walls`.
#
# ## Where roundness is lost

# %%
show(figures.roundness(results))

# %% tags=["hide-input"]
table(
    ["", "α/π below which there are corners"],
    [(case, f"{findings.roundness_lost(results, case):.2f}") for case in shapes["case"].data],
)

# %% [markdown]
# The table says where a mode with corners, $m \ge 3$, passes 0.1, once the noise seen at $\alpha = \pi/2$ is taken off. We leave out the ellipse, which in a finite swarm comes and goes at every cone. **With {glue:text}`crowd`, the ring loses its roundness below α = {glue:text}`lost`.** The PDE stays round to narrower cones. Its extra diffusion smooths corners away, and its value rises towards the agents' as the grid is refined. It also has no noise to keep stirring them up, so the agents' value may be a little high for an infinite swarm.
#
# ## The speckle at α = π
#
# With all-round vision the PDE shows a fine speckle. The same test applies: a real pattern keeps its size as the grid is refined, and appears among the agents.

# %%
show(figures.speckle(results))

# %% tags=["hide-input"]
runs = results["speckle"]
grids = [case for case in runs["case"].data if case.startswith("PDE")]
rows = []
for case in grids:
    run, cell = runs.sel(case=case, seed=0), results.model.side / int(case[4:].partition("²")[0])
    wavelength = float(run["wavelength"])
    rows.append(
        (case, f"{wavelength:.1f}", f"{wavelength / cell:.1f}", f"{float(run['roughness']):.2f}")
    )
table(["", "mean wavelength, µm", "in cells", "roughness"], rows)

# %% tags=["remove-cell"]
quote(structure=f"{findings.over_seeds(runs['structure'].isel(case=-1)):.2f}")

# %% [markdown]
# *Roughness* is the standard deviation of the density in the middle of the arena, over its mean. The coarsest grid has no speckle. Where there is one, its wavelength is two cells, whatever their size. The agents show none: at wavelengths of 5 to 20 µm their structure factor is {glue:text}`structure`, where a random scatter gives 1 and a pattern would give much more.
#
# **So the speckle is the grid's.** What is physical is the patch that it fills. There the density thins until perception sits right at the threshold, with some particles active and some not. A cell of the PDE must be all one or all the other, and so the cells alternate.

# %% [markdown]
# ## Things to try
#
# 1. Run `jl.simulate_agents(jl.Model(alpha=np.pi / 12), n=500, average_from=9000)` for a few seeds, and plot each.
#
#    <details><summary>Answer</summary>
#
#    Mostly triangles, or shapes on their way to one, pointing anywhere. Nothing in the model prefers a direction.
#
#    </details>
#
# 2. Why does a narrow cone favour corners?
#
#    <details><summary>Answer</summary>
#
#    Looking along an edge towards a corner, a particle sees a long stretch of dense rim, and swims there. So corners collect mass, and that makes them still more worth swimming to. A wide cone averages such bright spots away.
#
#    </details>
