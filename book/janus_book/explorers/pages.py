"""Self-contained HTML: no kernel and no request, and a picture where scripts do not run."""

import base64
import dataclasses
import html
import json
import zlib
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.figure import Figure

import janus_lib as jl
from janus_book.borders import Curve
from janus_book.figures.borders import STYLES, on_the_plane
from janus_book.figures.mosaics import REGIME_COLOURS, STARTS, draw_regimes, regime_key
from janus_book.plate import resolution, setting, start
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.profiles import mean_around
from janus_lib.checks.angles import format_angle
from janus_lib.model import Array

LIVE_DT = 2.0  # four of the paper's steps, so that a phone shows the ring within seconds
TILE_LEVELS = 64


@dataclasses.dataclass(frozen=True)
class Page:
    """Displays itself in a notebook."""

    html: str = dataclasses.field(repr=False)

    def _repr_html_(self) -> str:
        return self.html


def asset(name: str) -> str:
    return (files("janus_book.explorers") / "web" / name).read_text(encoding="utf-8")


def _bytes(levels: Array) -> Array:
    return levels if levels.dtype == np.uint8 else np.rint(levels).clip(0, 255).astype(np.uint8)


def packed(levels: Array) -> str:
    """Bytes as text. Differences between neighbours are small, and so compress well."""
    changes = np.diff(_bytes(levels).ravel(), prepend=np.uint8(0))
    return "base64," + base64.b64encode(zlib.compress(changes.tobytes())).decode()


def page(name: str, scripts: list[str], data: dict[str, Any], still: Figure, alt: str) -> Page:
    palette = colormaps[plots.DENSITY_MAP](np.arange(256), bytes=True)[:, :3].tolist()
    data |= {"palette": palette, "colours": {"active": plots.ACTIVE, "inactive": plots.INACTIVE}}
    picture = base64.b64encode(plots.png(still, 130)).decode()
    code = "\n".join(asset(f"{script}.js") for script in ("controls", "pictures", *scripts))
    return Page(
        f"<style>{asset('style.css')}</style>\n"
        f'<div class="jx jx-{name} tex2jax_ignore" role="group" aria-label="{html.escape(alt)}">'
        f'<img alt="{html.escape(alt)}" src="data:image/png;base64,{picture}"></div>\n'
        f"<script>(() => {{\n{code}\n"
        f'const root = document.querySelector(".jx-{name}:not([data-mounted])");\n'
        'root.dataset.mounted = "";\n'
        "// The book turns its pages on the arrow keys, and Jupyter has keys of its own.\n"
        'root.addEventListener("keydown", (event) => event.stopPropagation());\n'
        'const still = root.querySelector("img");\n'
        f"const data = {json.dumps(data, separators=(',', ':'))};\n"
        "mount(root, data, () => { still.hidden = true; });\n"
        "})();</script>"
    )


def steps(values: Any, write: Any, start: float) -> dict[str, Any]:
    """A slider's values and labels, and the index nearest to `start`."""
    values = np.asarray(values)
    labels = [write(value) for value in values]
    nearest = abs(values - start).argmin() if start < np.inf else values.argmax()
    return {"values": values.tolist(), "labels": labels, "start": int(nearest)}


def _cone_and_threshold(alphas: Any, ratios: Any, model: jl.Model) -> dict[str, Any]:
    return {
        "alpha": steps(alphas, format_angle, model.alpha),
        "ratio": steps(ratios, "{:.2f}".format, model.threshold_ratio),
    }


def _rounded(values: Any) -> list[float]:
    return [float(f"{value:.3g}") for value in np.ravel(values)]


def live_swarm(results: Results) -> Page:
    """The agent model, running in the reader's browser."""
    run = results["agents_1000"]
    still, (now, average) = plots.panels(1, 2, plots.COLUMN, 3.4)
    plots.draw_agents(now, run.isel(time=-1))
    plots.colour_bar(plots.draw_density(average, run["histogram"]), (now, average), below=True)
    data = {
        "model": dataclasses.asdict(jl.model_of(run)),
        "dt": LIVE_DT,
        "n": steps([75, *range(100, 1501, 100)], str, 700),
        **_cone_and_threshold(
            np.arange(1, 25) / 24 * np.pi, np.arange(1, 31) / 20, jl.model_of(run)
        ),
    }
    alt = "A swarm of particles gathered in a disc, and its time average, which shows a ring."
    return page("swarm", ["swarm-model", "swarm-view"], data, still, alt)


def pde_movie(results: Results) -> Page:
    """The stored PDE run, with a time slider."""
    run = results["movie"]
    end = run["density"].isel(time=-1)
    unit = 1.1 * plots.peak(end) / 255
    still, axes = plots.panels(1, 1, plots.COLUMN, 3.6)
    plots.colour_bar(plots.draw_density(axes, end), axes)
    data = {
        "frames": packed(run["density"].to_numpy() / unit),
        "times": run["time"].data.tolist(),
        "active": _rounded(run["active_fraction"]),
        "size": run.sizes["x"],
        "side": run.attrs["side"],
        "unit": _rounded(unit)[0],
        "label": f"{setting(run)}, on {resolution(run)} cells, from {start(run)}.",
    }
    return page("movie", ["movie"], data, still, "The PDE's density gathering into a ring.")


def _drawn_curves(plane: xr.Dataset, curves: Mapping[str, Curve]) -> list[dict[str, Any]]:
    drawn = []
    for name, curve in curves.items():
        points, (colour, dashes) = np.transpose(on_the_plane(plane, curve))[::4], STYLES[name]
        cells = points[np.isfinite(points).all(axis=1)].round(1).tolist()
        drawn.append({"name": name, "colour": colour, "dashes": dashes, "cells": cells})
    return drawn


def phase_explorer(
    results: Results, curves: Mapping[str, Mapping[str, Curve]] | None = None
) -> Page:
    """Every stored end state of both phase diagrams, under any of `borders.curves`."""
    tiles, units, profiles, rings = [], [], [], []
    for name in STARTS:
        plane = results[name].transpose("threshold_ratio", "alpha", ...)
        # Labelling each case's pictures would take longer than measuring them.
        measures, like = plane.drop_dims(["y", "x"]), plane["density"][0, 0].reset_coords(drop=True)
        pictures = plane["density"].to_numpy(), plane["active_density"].to_numpy()
        for row, column in np.ndindex(plane.sizes["threshold_ratio"], plane.sizes["alpha"]):
            total, active = (each[row, column] for each in pictures)
            layers = np.stack([total, active, np.maximum(total - active, 0)])
            units.append(total.max() / TILE_LEVELS)
            tiles.append(_bytes(layers[1:] / units[-1]))  # at once: as floats they take 100 MB
            profiles.append(_profiles(like, layers, plane.attrs["side"]))
            rings.append(jl.Annulus.of(measures.isel(threshold_ratio=row, alpha=column)))
    tops = np.array([profile.max() for profile in profiles])
    still, axes = plots.panels(1, 2, plots.COLUMN, 3.6)
    for panel, name in zip(axes, STARTS, strict=True):
        draw_regimes(panel, results[name])
        plots.title(panel, name)
    regime_key(still)
    data = {
        **_cone_and_threshold(plane["alpha"], plane["threshold_ratio"], results.model),
        "tiles": packed(np.array(tiles)),
        "profiles": packed(255 * np.array(profiles) / tops[:, None, None]),
        "units": _rounded(units),
        "profileTops": _rounded(tops),
        "regimes": [ring.regime for ring in rings],
        "rings": [str(ring) for ring in rings],
        "curves": [_drawn_curves(results[name], (curves or {}).get(name, {})) for name in STARTS],
        "seeds": _seeds(results["formation"]),
        "regimeColours": REGIME_COLOURS,
        "levels": TILE_LEVELS,
        "shells": profiles[0].shape[1],
        "size": plane.sizes["x"],
        "side": plane.attrs["side"],
    }
    alt = "Maps of the regime over cone angle and threshold, for formation and for cohesion."
    return page("phase", ["phase"], data, still, alt)


def _seeds(plane: xr.Dataset) -> list[int]:
    """The seed that repeats each case's random start."""
    seeds = plane.get("stream", xr.DataArray(plane.attrs.get("seed", 0)))
    seeds = seeds.broadcast_like(plane["radius"]).transpose("threshold_ratio", "alpha")
    return seeds.to_numpy().astype(int).ravel().tolist()


def _profiles(like: xr.DataArray, layers: Array, side: float) -> Array:
    """The total, active and inactive profiles, about the group's centre, at 64 radii."""
    fields = [like.copy(deep=False, data=layer) for layer in layers]
    centre, r = jl.group_centre(fields[0]), np.linspace(0, side / 2, 64)
    return np.array([mean_around(field, centre, r, 72) for field in fields])
