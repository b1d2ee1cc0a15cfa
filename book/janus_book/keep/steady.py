"""What is kept of round steady states and of their dents."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.frames import settings_of
from janus_lib.dataset import shells_of
from janus_lib.radial import round_perception

RATES = ["growth_rate", "growth_rate_error", "frequency", "frequency_error", "group"]


def branch(rings: Sequence[xr.Dataset], ratios: Sequence[float]) -> xr.Dataset:
    """Rings at the first few of `ratios`. The rest lie past the branch's end, and hold NaN."""
    each = [
        jl.measure(ring)[["radius", "active_fraction"]].assign(
            haze=float(ring["density"][-1] * ring["area"].sum())
        )
        for ring in rings
    ]
    line = xr.concat(each, "threshold_ratio").assign_coords(threshold_ratio=ratios[: len(rings)])
    settings = {k: v for k, v in settings_of(rings[0]).items() if k != "threshold_ratio"}
    return line.reindex(threshold_ratio=ratios).drop_attrs(deep=False).assign_attrs(settings)


def rates(dents: xr.Dataset) -> xr.Dataset:
    kept = dents[RATES].drop_attrs()
    return kept.assign_attrs(
        vars(jl.model_of(dents)), nr=dents.attrs["nr"], npsi=dents.attrs["npsi"]
    )


def view_from_the_middle(ring: xr.Dataset) -> float:
    """What a particle at the group's centre perceives, over the threshold."""
    model = jl.model_of(ring)
    seen = round_perception(ring["density"].data, shells_of(ring), model)
    return float(seen[0].mean() / model.threshold())


def middle(run: xr.Dataset, within: float = 6) -> xr.Dataset:
    """The PDE's density within so many µm of the arena's centre, at every snapshot."""
    r = np.hypot(run["x"] - run.attrs["side"] / 2, run["y"] - run.attrs["side"] / 2)
    near = run["density"].where(r <= max(within, r.min())).mean(["x", "y"])
    return xr.Dataset({"middle": near}, attrs=settings_of(run))
