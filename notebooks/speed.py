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
# # Speed and accuracy
#
# Choose a solver by what you want to know:
#
# | You want | Use |
# |---|---|
# | A round steady state | `jl.solve_radial`. It has no square grid, and takes about a second. |
# | Whether it keeps its shape | `jl.stability` |
# | What the equation does: any shape, or any history | `jl.solve_pde(scheme="muscl")`, on 96² grid cells or more |
# | The paper's figures, or a quick map of regimes | `jl.solve_pde`, whose default is the paper's upwind scheme |
# | Noise, a small swarm, or a check with no grid at all | `jl.simulate_agents` |
# | To read the code, or to check a fast engine | `method="RK45"` or `method="numpy"` |
#
# The rest of this page gives the measurements behind that advice, from `make bench`. Wherever two times are compared, both were taken in the same run of the benchmark.
#
# A grid of "64² × 30" has 64 × 64 cells and 30 headings. The *nominal setting* is the default `jl.Model()`, with α = π/2 and a threshold ratio of 1. The *L1 distance* between two densities is ∫|ρ₁ − ρ₂|: 0 if they are equal, and 2 if they do not overlap.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # this page reads the benchmark's record at either scale

# %% tags=["remove-cell"]
import json
from pathlib import Path

import numpy as np

from janus_book.chapter import say, show, table
from janus_book.plate import Plate
from janus_book.screens import DESKTOP
from janus_lib import plots
from janus_lib.checks.angles import format_angle

bench = json.loads(Path("results/benchmark.json").read_text())

# %% tags=["remove-input"]
machine = "{cores} cores of {processor} at {gigahertz:.2f} GHz, Python {python}, numpy {numpy}, numba {numba}"
say(
    f"The machine: {machine.format(**bench['machine'])}. It is shared, and its speed varies twofold."
)

# %% [markdown]
# ## Which scheme
#
# `scheme="muscl"` makes three changes to [the paper's scheme](02-methods.ipynb#the-density). It integrates the vision kernel over each grid cell, including the cell that the viewer is in. It lets a face between two cells be partly active, where the paper's scheme makes each cell wholly active or wholly inactive. And it estimates the density on a face from the density's slope, with Koren's limiter. Both schemes conserve mass and stay positive, and only upwind has the [speckle at α = π](12-polygons.ipynb).

# %% tags=["remove-input"]
schemes = bench["schemes"]
series = {
    name: [row for row in schemes["series"] if row["scheme"] == name]
    for name in ("upwind", "muscl")
}
figure, axes = plots.panels(1, 1, DESKTOP, 3.8)
for (name, rows), colour in zip(series.items(), ("black", plots.GREEN), strict=True):
    points = [(row["seconds"], 100 * abs(row["radius"])) for row in rows]
    axes.loglog(*zip(*points, strict=True), "o-", color=colour, label=name)
    for row, point in zip(rows, points, strict=True):
        offset = (5, 4) if name == "upwind" else (-25, -11)
        axes.annotate(f"{row['nx']}²", point, offset, textcoords="offset points", color=colour)
axes.set_yticks([0.5, 1, 2, 5, 10], ["0.5", "1", "2", "5", "10"])
axes.set_yticks([], minor=True)
axes.set(xlabel="time on one core (s)", ylabel="error in the ring's radius (%)")
axes.margins(0.14)
axes.legend(frameon=False)
caption = (
    f"**Not in the paper.** The nominal setting with 30 headings, from a disc, at {schemes['t_end']:,} s, "
    "against `jl.solve_radial` at 400 × 64."
)
show(Plate(figure, "Error against time. The muscl scheme's line lies far to the left.", caption))

# %% tags=["remove-input"]
finest = series["upwind"][-1]
match = next(row for row in series["muscl"] if abs(row["radius"]) <= abs(finest["radius"]))


def orders(scheme, name):
    errors = [abs(row[name]) for row in schemes["refined"] if row["scheme"] == scheme]
    return ", ".join(f"{order:.1f}" for order in -np.diff(np.log2(errors)))


say(f"""
Even on {finest["nx"]}² cells, the upwind scheme's ring is {-finest["radius"]:.1%} too small in radius. `muscl` is more accurate on only {match["nx"]}² cells, and that run is **{finest["seconds"] / match["seconds"]:.0f} times as fast**.

A scheme's *order* says how fast its error falls as the grid is refined. Halving the spacing halves the error at order 1, and quarters it at order 2. On a smooth exact solution `muscl` has order 2, but the ring is not smooth: it has a sharp edge where particles stop. To measure the order on the ring, we started from 32² × 16 and doubled the resolution in x, y and heading three times. Each doubling gives one estimate, listed here from coarse to fine:

- For the error in the radius, `muscl` has orders {orders("muscl", "radius")}. Upwind has {orders("upwind", "radius")}.
- For the L1 error in the density, `muscl` has orders {orders("muscl", "l1")}. Upwind has {orders("upwind", "l1")}.

The table gives `muscl`'s errors at 128² × 30. Some error comes just from measuring a sharp ring on a grid. The figure in brackets shows how much: it is the error that the exact ring has, once it is averaged into the same cells and measured in the same way.
""")
table(
    ["α, threshold ratio", "error in radius", "in width", "in contrast"],
    [
        (
            f"{format_angle(row['alpha'])}, {row['threshold_ratio']:g}",
            *(f"{row[name]:+.1%} ({row['cells'][name]:+.1%})" for name in row["cells"]),
        )
        for row in schemes["settings"]
    ],
)

# %% [markdown]
# ## Whether a ring is stable
#
# There are two ways to find how fast a perturbation of the ring grows. `jl.stability` solves an eigenvalue problem. The direct way is to perturb the ring, and simulate it. The table compares the two for modes 2 to 6, which have two to six bumps.

# %% tags=["remove-input"]
dents = bench["stability"]
eigen, finest = dents["eigenvalues"], dents["direct"][-1]
rows = {"`jl.stability`": eigen} | {
    "a pair of `muscl` runs, {}² × {}".format(*row["grid"]): row for row in dents["direct"]
}
table(
    ["method", "time for all five modes, s", "worst error in a growth rate, per 1,000 s"],
    [(name, f"{row['seconds']:.1f}", f"{row['error']:.2f}") for name, row in rows.items()],
)
say(f"""
`jl.stability` is **{finest["seconds"] / eigen["seconds"]:.0f} times as fast** as the finest direct runs. One mode, with the estimate of its error, takes {eigen["seconds"] / dents["modes"] / dents["radial"]:.1f} times as long as `jl.solve_radial`. This is on one core, at α = π/12 and π/6. The errors are measured against `jl.stability` itself on a finer grid, of {dents["finest"][0]} radii and {dents["finest"][1]} headings. The direct runs simulate 1,000 s.
""")

# %% [markdown]
# ## Which method
#
# The fast PDE engine solves the same discrete equations as `method="RK45"`, but steps through time differently.
#
# - Turning is stepped implicitly, so it does not limit the step. Runs of Euler steps are blended into second-order ones. Steady states are unchanged.
# - Perception is recomputed, or *refreshed*, only as often as cells switch between active and inactive.
# - Opposite headings share one complex FFT, which skips the padding.
# - The kernels use float32, eight cells to an instruction. Large grids take several steps on each band of rows while it is in cache, on all cores.
#
# These times are for 10,000 s of the nominal setting, with the paper's scheme. Each row compares the fast engine with another implementation, the baseline. The JAX baselines are compiled whole, in float32, and take Euler steps at the limit of stability.

# %% tags=["remove-input"]
small, large, agents = (bench[name] for name in ("small_pde", "large_pde", "agents"))
comparisons = [
    ("PDE 64² × 30", "RK45", small["rk45"], small["fast"]),
    ("PDE 64² × 30", "JAX", small["jax"], small["fast"]),
    ("PDE 512² × 60", "RK45", large["rk45"], large["fast"]),
    ("5,000 agents", "numpy", agents["numpy"], agents["fast"]),
    ("5,000 agents", "JAX", agents["jax"], agents["fast"]),
]
table(
    ["run", "baseline", "baseline's time, s", "fast engine's time, s", "times as fast"],
    [
        (work, name, f"{slow:,.1f}", f"{fast:,.2f}", f"{slow / fast:,.0f}")
        for work, name, slow, fast in comparisons
    ],
)

# %% tags=["remove-input"]
start = bench["start_up"]
say(f"""
- **Extrapolation.** RK45's time at 512² is scaled up from {large["stretch"]} s of simulation, starting at the ring. The times of the numpy and JAX agents are scaled up from {agents["numpy_steps"]} and {agents["jax_steps"]} steps. The fast engines' times are for whole runs.
- **Errors.** At 64² the fast engine's L1 distance from RK45 is {small["fast_l1"]:.4f}, and JAX's is {small["jax_l1"]:.4f}. At 512² the fast engine's is {large["fast_l1"]:.4f} over the timed stretch. Of {agents["decisions"]:,} decisions on whether an agent swims, {agents["fast_wrong"]} of the fast agents' and {agents["jax_wrong"]} of JAX's differ from numpy's.
- **Compiling** is not in the table. A first process that imports, compiles and does a small run takes {start["pde_first"]:.1f} s for the PDE and {start["agents_first"]:.1f} s for agents. The next process reuses the compiled code, and takes {start["pde_second"]:.1f} s and {start["agents_second"]:.1f} s.
""")

# %% [markdown]
# ## Which tolerance
#
# `tolerance` is the one accuracy setting, and its default is 10⁻⁴. At the nominal setting on 64² × 30:

# %% tags=["remove-input"]
table(
    ["tolerance", "steps", "refreshes", "L1 from RK45 at 1,000 s", "at 10,000 s"],
    [
        (
            f"{row['tolerance']:.0e}",
            row["steps"],
            row["evaluations"],
            f"{row['early']:.4f}",
            f"{row['l1']:.4f}",
        )
        for row in bench["accuracy"]["tightening"]
    ],
)

# %% tags=["remove-input"]
cases = bench["accuracy"]["cases"]
early, late = (np.median([case[name] for case in cases]) for name in ("early", "l1"))
far = [case for case in cases if not case["met"]]
say(f"""
We ran both engines from one random start in {len(cases)} cases, over cones, thresholds, rates and grids. At the default tolerance the median L1 distance is {early:.4f} at 1,000 s and {late:.4f} at 10,000 s; for α ≤ π/8 it is taken after smoothing over two cells. In {len(far)} cases it ends above 0.05, or the active fraction is off by over 0.005. The table lists those cases, and also gives the distance from RK45 of RK23, another of `solve_ivp`'s methods. Where RK23 is about as far off, the setting is too sensitive for any two solvers to agree in every grid cell.
""")
describe = (
    "{nx}² × {ntheta}, threshold ratio {threshold_ratio:g}, speed {speed:g}, Dx {diffusion:g}, "
    "Dθ {rotational_diffusion:.2g}"
)
table(
    ["case", "fast: L1 from RK45", "fast: error in active fraction", "RK23: L1 from RK45"],
    [
        (
            f"α = {format_angle(c['alpha'])}, {describe.format(**c)}",
            f"{c['l1']:.3f}",
            f"{c['active']:.4f}",
            f"{c['rk23_l1']:.3f}",
        )
        for c in far
    ],
)

# %% [markdown]
# ## A rule of your own

# %% tags=["remove-input"]
own = bench["rules"]
upwind, muscl = (own[name]["own"] / own[name]["paper"] for name in ("upwind", "muscl"))
say(f"""
With the weight `exp=120` and the response `hill=8`, the PDE at 128² × 30 takes {upwind:.1f} times as long as with the paper's rule, and {muscl:.1f} times as long under `muscl`. A soft response switches less mass, so it needs fewer steps. A step of 2,000 fast agents takes {1e3 * own["agents"]["fast"]:.1f} ms, which is {own["agents"]["numpy"] / own["agents"]["fast"]:.0f} times as fast as with `method="numpy"`. All are on one core.
""")

# %% [markdown]
# ## How many agents
#
# An agent needs to know only whether its perception is above the threshold. The others are sorted into a tree, whose nodes bound what they add to a view, and a node is opened only while the answer is in doubt. So activations are exact, but for ties within float32 rounding. These runs start from the ring, each in a fresh process.

# %% tags=["remove-input"]
swarms = {row["n"]: row for row in bench["swarms"]}
each = {
    n: [1e9 * row[threads] / (n * row["steps"]) for threads in ("one", "two")]
    for n, row in swarms.items()
}
table(
    ["agents", "ns for each agent and step, one core", "two cores", "peak memory, MB"],
    [
        (f"{n:,}", *(f"{cost:.0f}" for cost in each[n]), f"{row['megabytes']:.0f}")
        for n, row in swarms.items()
    ],
)
one, two = np.divide(each[200_000], each[5000])
say(f"""
From 5,000 agents to 200,000, the cost of moving one agent by one step becomes {one:.1f} times as large on one core, and {two:.1f} times as large on two. At these rates 10,000 s of a million agents would take {each[10**6][1] * 2e10 / 3.6e12:.1f} hours on two cores.
""")

# %% [markdown]
# ## How fine a grid
#
# Each series changes one argument, starting from 64² × 30 with the paper's scheme, each in a fresh process. The `nx` series runs for 1,000 s.

# %% tags=["remove-input"]
table(
    ["solver", "size", "time, s", "peak memory, MB"],
    [
        (
            name * (row is rows[0]),
            f"{row['size']:,}",
            f"{row['seconds']:.1f}",
            f"{row['megabytes']:.0f}",
        )
        for name, rows in bench["scaling"].items()
        for row in rows
    ],
)

# %% tags=["remove-input"]
kernels = "; ".join(
    f"at {row['nx']}² × {row['ntheta']} a step takes {row['step'] / row['copy']:.1f} times as long as copying "
    f"the density array, and a refresh of the perception {row['look'] / row['scipy_fft']:.2f} times as long as bare `scipy.fft` calls"
    for row in bench["hardware"]["pde"]
)
say(f"The 512² × 60 process peaks at {large['megabytes']:.0f} MB. On one core, {kernels}.")

# %% [markdown]
# ## Many runs

# %% tags=["remove-input"]
sweep, paper = bench["sweep"], bench["paper"]
then, now = (sum(row[when] * row["times"] for row in paper["parts"]) for when in ("then", "now"))
say(f"""
A sweep of {sweep["runs"]} runs goes {sweep["one"] / sweep["two"]:.2f} times as fast on two workers as on one, with the same result. At the sizes that the library's first release used, the paper's figures need **{now / 60:.0f} minutes of one core**. That release, timed alongside, needs {then / 60:.0f} minutes. The phase diagrams' times are scaled up from one case in each row and column, and the swarms' from one seed. The book's own runs are larger, and [take longer](../book/manual/stored-results.md).
""")
table(
    ["runs", "minutes of one core", "times faster than the first release"],
    [
        (row["part"], f"{row['now'] * row['times'] / 60:.1f}", f"{row['then'] / row['now']:.1f}")
        for row in paper["parts"]
    ],
)

# %% [markdown]
# ## In the browser
#
# The [live explorer](09-explorer.ipynb) has the fast engine's steps in plain JavaScript, at a tolerance of 3 × 10⁻⁴. Here both run the paper's scheme on 64² × 30 for 10,000 s, from one random start and on one thread.

# %% tags=["remove-input"]
table(
    [
        "α, threshold ratio",
        f"Chromium {bench['browser']['version'].split('.')[0]}, s",
        "fast engine, s",
        "browser's time ÷ engine's",
        "L1 from RK45",
    ],
    [
        (
            f"{format_angle(c['alpha'])}, {c['threshold_ratio']:g}",
            f"{c['page']:.1f}",
            f"{c['compiled']:.2f}",
            f"{c['page'] / c['compiled']:.1f}",
            f"{c['l1']:.4f}",
        )
        for c in bench["browser"]["cases"]
    ],
)

# %% tags=["remove-input"]
live = bench["browser"]
where = (
    "the same machine" if live["machine"] == bench["machine"] else machine.format(**live["machine"])
)
say(f"""
These were timed on {where}. Opened from disk, with the second-order scheme, the explorer shows its first ring after {live["first_ring"]:.1f} s. Over {live["moves"]} slider moves, the picture answered after a median of {live["usual_wait"]:.0f} ms, and {live["worst_wait"]:.0f} ms at worst. With the processor slowed {live["front"]["slower"]} times, to stand for a cheap phone, the front page's swarm shows its rim {min(live["front"]["seconds"]):.1f} to {max(live["front"]["seconds"]):.1f} s after the page is opened, in {len(live["front"]["seconds"])} tries.
""")

# %% [markdown]
# ## Things to try
#
# 1. Time `jl.solve_pde(nx=128)` against `nx=129`.
#
#    <details><summary>Answer</summary>
#
#    The second is much slower. Its FFTs are padded to the next power of two.
#
#    </details>
#
# 2. Compare `run.attrs["evaluations"]` for runs to 10,000 s and to 100,000 s.
#
#    <details><summary>Answer</summary>
#
#    It grows far less than tenfold. Once few cells switch, perception is refreshed rarely.
#
#    </details>
