"""One measure of an ensemble: a line along one axis, or a map over two."""

from typing import Any

import numpy as np
import xarray as xr

from janus_lib.analysis.regimes import RING, classify, has_rim
from janus_lib.checks._warning import warn

UNITS = {"radius": "µm", "width": "µm", "gyration": "µm", "angular_velocity": "rad/s"}
UNITS |= {"alpha": "rad", "speed": "µm/s", "diffusion": "µm²/s", "rotational_diffusion": "rad²/s"}
UNITS |= dict.fromkeys(["side", "r0", "vision_range"], "µm")


def with_unit(name: str) -> str:
    return name.replace("_", " ") + (f" ({UNITS[name]})" if name in UNITS else "")


def draw(axes: Any, ensemble: xr.Dataset, measure: str | None, label: str | None) -> None:
    name = _chosen(ensemble, measure)
    values, left_out = _with_a_ring(ensemble, name)
    values = values.squeeze(drop=True)
    values = values.isel(
        {k: np.argsort(v) for k, v in values.indexes.items() if v.dtype.kind in "iuf"}
    )
    seeds = values.sizes.get("seed", 1) if values.ndim > 1 else 1
    mean = values.mean("seed") if seeds > 1 else values
    caption = with_unit(name)
    notes = [f"mean of up to {seeds} seeds"] * (seeds > 1)
    if mean.ndim == 1:
        (along,) = mean.dims
        words = [str(each) for each in mean[along].data]
        is_numeric = mean[along].dtype.kind in "iuf" and along not in ("case", "seed")
        is_numeric = (
            is_numeric and np.isfinite(mean[along].data).all()
        )  # inf has no place on a line
        x = mean[along].data if is_numeric else words
        (line,) = axes.plot(x, mean, "o-" if is_numeric else "o", label=label)
        if seeds > 1:
            axes.vlines(x, values.min("seed"), values.max("seed"), line.get_color())
            notes[0] += ", and their range"
        axes.update_datalim([(each, 0) for each in line.get_xdata(orig=False)], updatey=False)
        axes.autoscale_view()
        axes.set(xlabel=along, ylabel=caption)
    elif mean.ndim == 2:
        if label is not None:
            raise ValueError("label cannot be used with a map")
        image = axes.imshow(mean.T, "cividis", origin="lower", aspect="auto")
        for axis, along in zip((axes.xaxis, axes.yaxis), mean.dims, strict=True):
            shown = range(0, mean.sizes[along], -(-mean.sizes[along] // 7))
            axis.set_ticks(shown, [_written(mean[along].data[index]) for index in shown])
            axis.set_label_text(along)
        axes.figure.colorbar(image, ax=axes, label=caption)
    else:
        raise ValueError(
            f"plot draws one or two axes besides seed, and this has {list(mean.dims)}; "
            "choose among its cases with .sel"
        )
    notes += [f"{left_out} of {values.size} cases have no ring, and are left out"] * bool(left_out)
    axes.set_title("\n".join(notes), fontsize=10, loc="left")


def _chosen(ensemble: xr.Dataset, measure: str | None) -> str:
    axes = set(ensemble["error"].dims if "error" in ensemble else ensemble.dims)
    names = [str(k) for k, v in ensemble.items() if v.dtype.kind in "biuf" and set(v.dims) <= axes]
    measure = measure or ("radius" if "radius" in names or len(names) != 1 else names[0])
    if measure not in names:
        raise ValueError(f"there is no measure {measure!r}; choose one of {', '.join(names)}")
    return measure


def _with_a_ring(ensemble: xr.Dataset, name: str) -> tuple[xr.DataArray, int]:
    """A density peaks somewhere even with no ring, and those numbers would pass for a ring's."""
    values = ensemble[name]
    if name in RING and "found" in ensemble:
        ringed = ensemble["found"] == 1
    elif name in RING and {"wall_mass", "anisotropy", "noise", *RING} <= set(ensemble):
        ringed = classify(ensemble).isin(["annulus", "polygon"]) & has_rim(ensemble)
    elif name in RING and "regime" in ensemble:
        ringed = ensemble["regime"] == "annulus"  # a polygon may have no rim
    else:
        if name in RING:
            warn(f"without the regime, a {name} is drawn even where there is no ring")
        return values, 0
    return values.where(ringed), int((~ringed).sum())


def _written(label: Any) -> str:
    return f"{label:.3g}" if isinstance(label, float | np.floating) else str(label)
