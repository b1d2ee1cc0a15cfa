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
# > **This chapter is our own work.** Its question and its answer are not the paper's.
#
# At narrow cones the PDE's group has corners, and when it starts from the ring it ends as a rectangle that lines up with the grid. The paper puts the alignment down to the numerics. Agents have no grid, so they can tell us how much is physics. You can [watch both at α = π/12](09-explorer.ipynb#alpha=15deg&start=ring).

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # "quick" computes small versions live
recompute = False  # True ignores the stored results, and computes everything

# %% tags=["remove-cell"]
import itertools

import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_book import figures, findings, keep, starts
from janus_book.chapter import say, show, table
from janus_book.stored.results import Results

results = Results(scale, recompute=recompute)
size = results.size

# %% [markdown]
# ## One start, and a turned copy
#
# We take the nominal ring, dent it by 3% in each of the modes 2 to 5, and give it to both models. Then we turn the start by 20° and repeat. The model has no favourite direction, so whatever stays put is the grid's doing.


# %% tags=["run"]
cones = {"alpha": np.array(size([2, 4, 5, 6, 7, 8, 12], quick=[2, 6, 12])) * np.pi / 24}
brief = {"t_end": 1000, "times": 11, "threads": 1, "progress": False}


@results.run(jl.Model(threshold_ratio=1.0))
def dents(model):
    def line(side, nx, ntheta):
        def respond(ring):
            cone = jl.model_of(ring)
            pair = [starts.dented_state(ring, by, nx, ntheta) for by in (0.003, -0.003)]
            runs = [
                jl.solve_pde(cone, nx, ntheta, initial=s, scheme="muscl", **brief) for s in pair
            ]
            return keep.response(*runs)

        return jl.sweep("radial", cones, model, side=side, reduce=respond)

    # The finest grid; then wider cells, and with those, more headings and far walls.
    grids = [(200, 256, 60), (200, 128, 60), (200, 128, 120), (400, 256, 60)]
    grids = size(grids, quick=[(200, 48, 24), (200, 32, 24), (200, 32, 36), (300, 48, 24)])
    return keep.stacked({f"{g[1]}² × {g[2]} in {g[0]} µm": line(*g) for g in grids}, "grid")


@results.run(jl.Model(threshold_ratio=1.0))
def swarm_dents(model):
    n, seeds = size(50_000, quick=1000), range(size(8, quick=2))

    def respond(ring):
        cone, each = jl.model_of(ring), {}
        for seed in seeds:
            pair = [starts.swarm(ring, cone.side, n, seed, dent) for dent in (0.01, -0.01)]
            runs = [
                jl.simulate_agents(cone, dt=4, seed=100 + seed, initial=s, **brief) for s in pair
            ]
            each[seed] = keep.response(*runs)
        return keep.stacked(each, "seed").assign_attrs(n=n)

    some = {"alpha": np.array(size([2, 4, 6, 8], quick=[2])) * np.pi / 24}
    return jl.sweep("radial", some, model, reduce=respond)


# %% tags=["run"]
@results.run(jl.Model(alpha=np.pi / 2, threshold_ratio=1.0))
def census(model):
    n, cell, t_end = size(20_000, quick=300), size(2.5, quick=12.5), size(40_000, quick=4000)
    narrow, lines = {"alpha": [np.pi / 12, np.pi / 6]}, {}
    long = {"t_end": t_end, "times": np.arange(1, 5) * t_end / 4, "reduce": keep.shapes}
    origins = {"ring": jl.solve_radial(model), "random": "random"}
    for start, side, seed in itertools.product(origins, [250, 400], range(size(4, quick=1))):
        arena = model.replace(side=side)
        rows = starts.swarm(origins[start], side, n, seed=side + seed)
        agents = jl.sweep("agents", narrow, arena, dt=4, seed=seed, initial=rows, **long)
        grid = {"nx": round(side / cell), "ntheta": size(60, quick=24), "scheme": "muscl"}
        pde = jl.sweep(
            "pde", narrow, arena, **grid, initial=starts.as_run(rows[:75], arena), **long
        )
        lines[start, side, seed] = keep.stacked({f"{n:,} agents": agents, "PDE": pde}, "case")
    return keep.stacked(lines, "start", "side", "seed")


# %%
show(figures.polygon_shapes(results))

# %% [markdown]
# To put a number on a shape, we take angular Fourier modes of the active mass about its centre,
#
# $$
# a_m = \frac{\langle r^2 e^{im\varphi}\rangle}{\langle r^2\rangle}.
# $$
#
# The size of $a_m$ says how $m$-cornered the group is, and its phase says where the corners point. `jl.shape_modes` takes them from any run, such as this small one.

# %%
modes = jl.shape_modes(
    jl.solve_pde(jl.Model(alpha=np.pi / 12), nx=32, ntheta=16, initial="uniform")
)

figure, axes = plt.subplots(figsize=(5.4, 2.6), layout="constrained")
axes.bar(modes["mode"], abs(modes), color="grey")
axes.set(xlabel="mode m", ylabel="$|a_m|$")
show(figure, "The size of modes 2 to 8. The fourfold mode is the largest.")

# %% [markdown]
# The table covers the two narrowest cones, each from both starts. It gives the mean threefold amplitude, and the angle by which each run misses lining up with the grid, from the stronger of modes 2 and 4.

# %% tags=["remove-input"]
narrow = polygons["alpha"].data[:2]
rows = []
for case in polygons["case"].data:
    runs = polygons.sel(case=case, alpha=narrow)
    angles = ", ".join(f"{angle:.0f}°" for angle in findings.off_the_grid(runs).ravel())
    rows.append((case, f"{findings.over_seeds(runs['amplitude'].sel(mode=3)):.2f}", angles))
table(["", "threefold mode", "off the grid by"], rows)

# %% tags=["remove-input"]
crowd = polygons["case"].item(-1)
triangle = findings.over_seeds(polygons["amplitude"].sel(case=crowd, mode=3, alpha=narrow))
say(f"""
**The corners are real, and the squares are not.** The agents lose their roundness too, and at the narrowest cone they make triangles: with {crowd}, the threefold mode is {triangle:.2f}. Their shapes point any way. The PDE makes four corners and lines them up with its grid, whichever start it is given. Its sides do bend inward on the finer grid, as the agents' do.

The walls play no part. Perception does not involve them, and at these cones the mass within 8 µm of one is at most {polygons["wall_mass"].sel(alpha=narrow).max():.2%}.
""")

# %% [markdown]
# ## Where roundness is lost

# %%
show(figures.roundness(results))

# %% tags=["remove-input"]
table(
    ["", "α/π below which there are corners"],
    [(case, f"{findings.roundness_lost(results, case):.2f}") for case in polygons["case"].data],
)

# %% tags=["remove-input"]
say(f"""
The table says where a mode with corners, $m \\ge 3$, passes 0.1, once the noise seen at the widest cone is taken off. We leave out the ellipse, which in a finite swarm comes and goes at every cone. **With {crowd}, the ring loses its roundness below α = ({findings.roundness_lost(results, crowd):.2f}) π.** The PDE stays round to narrower cones. Its extra diffusion smooths corners away, and its value rises towards the agents' as the grid is refined. It also has no noise to keep stirring them up, so the agents' value may be a little high for an infinite swarm.
""")

# %% [markdown]
# ## The speckle at α = π
#
# With all-round vision the PDE shows a fine speckle. The same test applies: a real pattern keeps its size as the grid is refined, and appears among the agents.


# %% tags=["run"]
@results.run(jl.Model())
def speckle(model):
    model, lines = model.replace(alpha=np.pi, threshold_ratio=0.8), {}
    coarse, fine = size([64, 128], quick=[24, 32])
    for nx, scheme in ((coarse, "upwind"), (fine, "upwind"), (fine, "muscl")):
        case = {"nx": nx, "ntheta": size(30, quick=8), "initial": "uniform", "times": 1}
        line = jl.sweep("pde", {"seed": [0]}, model, **case, scheme=scheme, reduce=keep.graininess)
        lines[f"PDE {nx}², {scheme}"] = line
    n, seeds = size(2000, quick=300), {"seed": range(size(8, quick=2))}
    line = jl.sweep("agents", seeds, model, n=n, times=41, reduce=keep.graininess)
    return keep.speckle(lines | {f"{n} agents": line})


# %%
show(figures.speckle(results))

# %% tags=["remove-input"]
grids = [case for case in speckle["case"].data if case.startswith("PDE")]
rows = []
for case in grids:
    run, cell = (
        speckle.sel(case=case).isel(seed=0),
        speckle.attrs["side"] / int(case[4:].partition("²")[0]),
    )
    wavelength = float(run["wavelength"])
    rows.append(
        (case, f"{wavelength:.1f}", f"{wavelength / cell:.1f}", f"{float(run['roughness']):.2f}")
    )
table(["", "mean wavelength, µm", "in cells", "roughness"], rows)

# %% tags=["remove-input"]
structure = findings.over_seeds(speckle["structure"].isel(case=-1))
say(f"""
*Roughness* is the standard deviation of the density in the middle of the arena, over its mean. The coarsest grid has no speckle. Where there is one, its wavelength is two cells, whatever their size. The agents show none: at wavelengths of 5 to 20 µm their structure factor is {structure:.2f}, where a random scatter gives 1 and a pattern would give much more.
""")

# %% [markdown]
# **So the speckle is the grid's.** What is physical is the patch that it fills. There the density thins until perception sits right at the threshold, with some particles active and some not. A cell of the PDE must be all one or all the other, and so the cells alternate.

# %% [markdown]
# ## Things to try
#
# 1. At α = π/4 only the ellipse grows, and slowly. Where does it end? Plot `jl.solve_pde(jl.Model(np.pi / 4), 96, t_end=40_000, seed=seed, scheme="muscl")` for a few seeds.
#
#    <details><summary>Answer</summary>
#
#    As a lens with two tips. Looking along the rim towards a tip, a particle sees a long dense stretch and swims there, so a tip collects mass and is pushed further out.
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
