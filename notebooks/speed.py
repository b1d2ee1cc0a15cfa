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
# The plain engines would take days over the paper's runs. This page says how the fast ones differ, and what that gains and costs. Its numbers are from `make bench`, and the two sides of a ratio are from the same run.

# %% tags=["parameters", "remove-cell"]
scale = "paper"  # this page reads the benchmark's record at either scale

# %% tags=["remove-cell"]
import json
from pathlib import Path

from matplotlib.ticker import NullFormatter

from janus_book.chapter import say, show, table
from janus_book.plate import Plate
from janus_lib import plots
from janus_lib.checks.angles import format_angle

bench = json.loads(Path("results/benchmark.json").read_text())

# %% tags=["remove-input"]
machine = "{cores} cores of {processor} at {gigahertz:.2f} GHz, Python {python}, numpy {numpy}, numba {numba}"
say(f"The machine: {machine.format(**bench['machine'])}.")

# %% [markdown]
# ## How the fast engines work
#
# **The PDE** has the same discrete equations, and a different way through time.
#
# - Turning is stepped implicitly, so that it no longer limits the step. Steady states are unchanged, and the density stays positive.
# - Perception is refreshed only as often as the switching of cells demands, from the density extrapolated to the middle of each interval.
# - Opposite headings share one complex FFT, which skips the padding.
# - The kernels use float32, eight cells to an instruction. Large grids take several steps on each band of rows while it is in cache, on all cores.
#
# **The agents** need only know whether perception is above the threshold. They are sorted into tiles. Tiles outside the cone are skipped, and distant ones inside it are bounded, so pairs are summed only where that could change the answer.
#
# ## Against the baselines
#
# All times are for 10,000 s of the nominal setting. The JAX versions are jitted whole, in float32, with Euler at its stable step.

# %% tags=["remove-input"]
small, large, agents, sweep = (
    bench[name] for name in ("small_pde", "large_pde", "agents", "sweep")
)
comparisons = [
    ("PDE 64² × 30", "RK45", small["rk45"], small["fast"], 150),
    ("PDE 64² × 30", "JAX", small["jax"], small["fast"], 10),
    ("PDE 512² × 60", "RK45", large["rk45"], large["fast"], 600),
    ("5,000 agents", "numpy", agents["numpy"], agents["fast"], 100),
    ("5,000 agents", "JAX", agents["jax"], agents["fast"], 3),
    (f"{sweep['runs']} runs, two workers", "one worker", sweep["one"], sweep["two"], 1.8),
]
table(
    ["work", "baseline", "its time, s", "ours, s", "speed-up", "aim"],
    [
        (
            work,
            name,
            f"{slow:,.1f}",
            f"{fast:,.2f}",
            f"{slow / fast:.3g}",
            f"{aim}{'' if slow / fast >= aim else ', **missed**'}",
        )
        for work, name, slow, fast, aim in comparisons
    ],
)

# %% tags=["remove-input"]
start = bench["start_up"]
say(f"""
- **Extrapolation.** RK45 at 512² is scaled up from {large["stretch"]} s ({large["stretch_evaluations"]} evaluations), starting at the ring. The numpy and JAX agents are scaled up from {agents["numpy_steps"]} and {agents["jax_steps"]} steps. Ours are whole runs.
- **Errors.** At 64² the L1 distance from RK45 is {small["fast_l1"]:.4f} for ours and {small["jax_l1"]:.4f} for JAX. At 512² ours is {large["fast_l1"]:.4f} over the timed stretch. Of the agents' activations, {agents["fast_wrong"]} of ours and {agents["jax_wrong"]} of JAX's differ from numpy's, out of {agents["decisions"]:,}.
- **Memory.** The 512² × 60 process peaks at {large["megabytes"]:.0f} MB.
- **Compiling** is not in the table. A first process that imports, compiles and does a small run takes {start["pde_first"]:.1f} s for the PDE and {start["agents_first"]:.1f} s for agents. The next takes {start["pde_second"]:.1f} s and {start["agents_second"]:.1f} s. JAX compiles for {small["jax_compile"]:.1f} s and {agents["jax_compile"]:.1f} s.
""")

# %% [markdown]
# ## Accuracy
#
# Each case runs both engines from one random start to 10,000 s. The aim is an L1 distance of 0.02 at the nominal setting and 0.05 elsewhere, and an active fraction within 0.005. For α ≤ π/8 the distance is taken after smoothing over two cells.

# %% tags=["remove-input"]
cases = bench["accuracy"]["cases"]
groups = {
    name: [case for case in cases if case["group"] == name]
    for name in dict.fromkeys(c["group"] for c in cases)
}
table(
    ["cases", "within the aim", "their worst L1", "their worst active fraction"],
    [
        (
            name,
            f"{len(met)} of {len(group)}",
            *(f"{max(case[key] for case in met):.4f}" for key in ("l1", "active")),
        )
        for name, group in groups.items()
        if (met := [case for case in group if case["met"]])
    ],
)

# %% [markdown]
# They span α from π/24 to 23π/24, ratios from 0.1 to 1.2, and every regime. The cases that miss are below. The last column repeats each with `solve_ivp`'s own RK23. Where that is as far from RK45, the setting is too sensitive for any solver to match cell by cell.

# %% tags=["remove-input"]
describe = (
    "{nx}² × {ntheta}, ratio {threshold_ratio:g}, speed {speed:g}, Dθ {rotational_diffusion:.2g}"
)
table(
    ["case", "L1, ours", "active fraction", "L1, RK23"],
    [
        (
            f"α = {format_angle(c['alpha'])}, {describe.format(**c)}",
            f"{c['l1']:.3f}",
            f"{c['active']:.4f}",
            f"{c['rk23_l1']:.3f}",
        )
        for c in cases
        if not c["met"]
    ],
)

# %% [markdown]
# `tolerance` is the one accuracy setting, and its default is 10⁻⁴. At the nominal setting:

# %% tags=["remove-input"]
table(
    ["tolerance", "steps", "refreshes", "L1 from RK45"],
    [
        (f"{row['tolerance']:.0e}", row["steps"], row["evaluations"], f"{row['l1']:.4f}")
        for row in bench["accuracy"]["tightening"]
    ],
)

# %% [markdown]
# ## In the browser
#
# The [live explorer](09-explorer.ipynb) has the fast engine's steps in plain JavaScript, at a tolerance of 3 × 10⁻⁴. Both run 64² × 30 for 10,000 s, from one random start and on one thread.

# %% tags=["remove-input"]
table(
    [
        "α, ratio",
        f"Chromium {bench['browser']['version'].split('.')[0]}, s",
        "compiled, s",
        "ratio",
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
say(f"""
These were timed on {machine.format(**live["machine"])}. Opened from disk, the explorer shows its first ring after {live["first_ring"]:.1f} s. Over {live["moves"]} slider moves, the picture answered after a median of {live["usual_wait"]:.0f} ms, and {live["worst_wait"]:.0f} ms at worst.
""")

# %% [markdown]
# ## Distance to the hardware
#
# These are on one core. A step reads and writes the field once, as a copy does. A refresh is set against bare float32 `scipy.fft.irfft2` calls of the padded size, one for each heading and one more.

# %% tags=["remove-input"]
hardware = bench["hardware"]
table(
    ["grid", "step, GB/s", "copy, GB/s", "refresh, ms", "scipy.fft, ms"],
    [
        (
            f"{row['nx']}² × {row['ntheta']}",
            *(f"{row['bytes'] / row[name] / 1e9:.0f}" for name in ("step", "copy")),
            *(f"{row[name] * 1e3:.2f}" for name in ("look", "scipy_fft")),
        )
        for row in hardware["pde"]
    ],
)

# %% tags=["remove-input"]
pairs = hardware["agents"]
per_cycle = {
    name: pairs["pairs"] / pairs[name] / bench["machine"]["gigahertz"] / 1e9
    for name in ("every_pair", "tiled")
}
vectors = ", ".join(f"{name} {share:.0%}" for name, share in hardware["vector_share"].items())
say(f"""
The agents' pair loop does {per_cycle["every_pair"]:.1f} pairs in each nominal clock cycle, and with tiles it settles {per_cycle["tiled"]:.1f}. In the compiled kernels, the share of float32 arithmetic instructions that act on whole vectors is: {vectors}.
""")

# %% [markdown]
# ## Growth

# %% tags=["remove-input"]
figure, axes = plots.panels(len(bench["scaling"]), 2, plots.COLUMN, 9, sharex="row", sharey="col")
for (time, memory), (name, rows) in zip(axes, bench["scaling"].items(), strict=True):
    sizes = [row["size"] for row in rows]
    time.loglog(sizes, [row["seconds"] for row in rows], "o-", color="black")
    memory.semilogx(sizes, [row["megabytes"] for row in rows], "o-", color=plots.GREEN)
    memory.set_xticks([sizes[0], sizes[-1]], [f"{sizes[0]:,}", f"{sizes[-1]:,}"])
    memory.xaxis.set_minor_formatter(NullFormatter())
    time.set(xlabel=name, ylabel="time (s)")
    memory.set(xlabel=name, ylabel="peak memory (MB)")
    time.tick_params(labelbottom=True)
    memory.margins(x=0.2)
memory.set_ylim(bottom=0)
caption = (
    "**Not in the paper.** One size at a time, each in a fresh process, from 64² × 30 or 200 agents. "
    "The nx and n series run for 1,000 s. Data: `benchmark.json`."
)
show(
    Plate(
        figure,
        "Time rises with every size. Memory rises with the grid, and stays level as a run lengthens.",
        caption,
    )
)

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
