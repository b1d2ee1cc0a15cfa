"""The ring's theory beside the solver, and the runs that test a fold and a nucleus."""

import itertools

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

import janus_lib as jl
from janus_book.figures.beyond import OURS
from janus_book.plate import Plate, resolution, setting, used, window
from janus_book.screens import by_screen, flowing, responsive
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.running._round import steady_of

_TOLERANCES = {"radius": 0.05, "inner density": 0.05, "width": 0.1, "contrast": 0.1}
_LITTLE_HAZE = 0.1
_OUTCOMES = {
    "close": "#9FD8C3",
    "off": "#E69F00",
    "refused": "#8C564B",
    "no ring clear of the walls and of haze": "#EEEEEE",
}


def misses_of(
    solve_radial: xr.Dataset | None = None, ring_theory: xr.Dataset | None = None
) -> xr.Dataset:
    """The theory's measures over the solver's, less 1. Either may have given no result."""

    def measures(run: xr.Dataset | None) -> np.ndarray:
        if run is None or not (ring := jl.annulus(run)):
            return np.full(4, np.nan)
        inner = run["density"].where(run["r"] < 0.4 * ring.radius).weighted(run["area"]).mean()
        return np.array([ring.radius, inner, ring.width, ring.contrast])

    true, is_clear = measures(solve_radial), False
    if solve_radial is not None:
        side = solve_radial.attrs["side"]
        haze = solve_radial["density"].item(-1) * side**2
        is_clear = bool(true[0] + true[2] < side / 2 and haze < _LITTLE_HAZE)
    found = {
        "miss": ("measure", measures(ring_theory) / true - 1),
        "radius": true[0],
        "clear": is_clear,
        "warned": ring_theory is not None and "warnings" in ring_theory.attrs,
    }
    return xr.Dataset(found, {"measure": list(_TOLERANCES)})


def is_close(misses: xr.Dataset) -> xr.DataArray:
    bars = xr.DataArray(list(_TOLERANCES.values()), {"measure": list(_TOLERANCES)})
    return (abs(misses["miss"]) <= bars).all("measure")


@responsive
def theory_over_runs(theory: xr.Dataset, solved: xr.Dataset, results: Results) -> Plate:
    figure, (axes,) = flowing(1, across=(1, 1), row=(3.1, 3.2))
    swarms, source = results["round_swarms"], ""
    axes.plot(solved["r"], solved["density"] / plots.PER_AREA, "0.75", lw=5, label="the PDE")
    if jl.model_of(swarms) == jl.model_of(theory):
        line = swarms["section"].mean("seed").sel(s=slice(2, None, 3)) / plots.PER_AREA
        label = f"{used(swarms, 'n'):,} agents"
        axes.plot(line["s"], line, "o", ms=3.5, color=plots.PURPLE, label=label)
        source = f" The agents are {swarms.sizes['seed']} swarms, averaged over {window(swarms)}."
        source += f" {results.source('round_swarms')}"
    axes.plot(theory["r"], theory["density"] / plots.PER_AREA, "black", label="the theory")
    plots.section_axes(axes)
    axes.set_xlim(0, 1.5 * float(theory["density"].idxmax()))
    axes.legend(frameon=False, loc="upper left")
    return Plate(
        figure,
        "Density against distance from the centre: level in the middle, then a peak at the rim, "
        "and a fall to zero. The theory lies on the PDE, and the agents' peak is a little lower.",
        f"{OURS} {setting(theory)}.{source}",
    )


@responsive
def rise_and_fall(solved: xr.Dataset) -> Plate:
    figure, (axes,) = flowing(1, across=(1, 1), row=(3.1, 3.2))
    steady = steady_of(solved)
    pressure = (steady.state * steady.active * np.cos(steady.shells.psi) ** 2).mean(axis=1)
    pressure, density = pressure / pressure[0], steady.density / steady.density[0]
    pile_up = density / np.where(pressure > 1e-3, pressure, np.nan)
    axes.plot(steady.shells.r, pile_up, "--", color=plots.INACTIVE, label="pile-up")
    axes.plot(steady.shells.r, pressure, "-.", color=plots.ACTIVE, label="swim pressure")
    axes.plot(steady.shells.r, density, color="black", label="density: their product")
    axes.set(xlabel="distance from the centre (µm)", ylabel="over its value at the centre")
    axes.set(xlim=(0, 1.5 * float(solved["density"].idxmax())), ylim=(0, 1.6 * density.max()))
    axes.legend(frameon=False, loc="upper left")
    return Plate(
        figure,
        "Going outward, the pile-up starts to climb while the swim pressure has hardly fallen. "
        "Their product, the density, rises to a peak before it follows the pressure down.",
        f"{OURS} {setting(solved)}. These curves are measured in the PDE's own solution, and owe "
        "nothing to the assumption.",
    )


@responsive
def theory_map(results: Results) -> Plate:
    runs = results["theory_misses"].transpose("length", "threshold_ratio", "degrees", ...)
    figure, axes = flowing(runs.sizes["length"], (3, 1), row=(2.7, 2.4), rest=0.7, sharey=True)
    rules = [runs["clear"] == 0, runs["miss"].isnull().all("measure"), ~is_close(runs)]
    outcomes, colours = np.select(rules, [3, 2, 1], 0), ListedColormap(list(_OUTCOMES.values()))
    for panel, letter, length, outcome in zip(
        axes, "ABCDEF", runs["length"], outcomes, strict=False
    ):
        cells = np.arange(outcome.shape[1]), np.arange(outcome.shape[0])
        panel.pcolormesh(*cells, outcome, cmap=colours, vmin=0, vmax=3, ec="white", lw=0.5)
        panel.plot(*np.nonzero(runs["warned"].sel(length=length).data.T), "kx", ms=4)
        panel.set_xticks(cells[0], runs["degrees"].data, rotation=by_screen(90, 0))
        panel.set_yticks(cells[1], [f"{ratio:g}" for ratio in runs["threshold_ratio"].data])
        panel.set_xlabel("half-angle α (°)")
        panel.set_ylabel("threshold $P^*/P_c$" * by_screen(panel is axes[0], True))
        plots.title(panel, f"ℓ = {length:g} µm", letter)
    keys = [Patch(color=colour, label=name) for name, colour in _OUTCOMES.items()]
    warns = Line2D([], [], color="black", marker="x", ms=4, lw=0, label="it warns")
    look = {"loc": "outside lower center", "ncols": by_screen(3, 2), "frameon": False}
    figure.legend(handles=[*keys, warns], **look)
    return Plate(
        figure,
        "Maps over cone and threshold, for three persistence lengths. The theory is close over "
        "most of each, and off under narrow cones and for small rings.",
        f"{OURS} The theory against `jl.solve_radial`. “Close” is within 5% on the radius and the "
        "middle's density, and 10% on the rim's width and contrast. A ring is left out if over a "
        f"tenth of the mass is scattered outside it, as a haze. {results.source('theory_misses')}",
    )


@responsive
def tipping(results: Results) -> Plate:
    runs = results["tipping"]
    figure, axes = flowing(2, across=(2, 1), row=(3, 2.8), sharex=True)
    colours = itertools.cycle((plots.GREEN, plots.PURPLE))
    ratio = jl.model_of(runs.isel(case=-1)).threshold_ratio
    for line, colour in zip(runs["mass"].transpose("case", "time"), colours, strict=False):
        panel = axes[int("fold" not in (case := line["case"].item()))]
        panel.plot(line["time"] / 3600, line, color=colour, label=case)
    for panel, letter, start in zip(axes, "AB", ("fold's state", "nucleus"), strict=True):
        panel.set(xlabel="time (hours)", ylabel="share of the mass in the group")
        panel.legend(frameon=False)
        plots.title(panel, f"from the {start}", letter)
    return Plate(
        figure,
        "The group's mass against time. Just below the fold it rises. Just above, it falls slowly "
        "and then collapses. A heavier nucleus grows, and a lighter one melts away.",
        f"{OURS} {setting(runs)}, on {resolution(runs)}. The group's mass is what stands above the "
        f"haze. The nucleus is that of a threshold of {ratio:g}. {results.source('tipping')}",
    )
