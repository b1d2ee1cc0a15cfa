"""The numbers that describe a group: its ring, its shape and its noise."""

import math

import numpy as np
import xarray as xr

from janus_lib import _record
from janus_lib.analysis._drift import UNKNOWN
from janus_lib.analysis.chamber import of_edge, wall_mass_of
from janus_lib.analysis.fixed_frame import Values, in_arena
from janus_lib.analysis.own_frame import of_density, of_frames
from janus_lib.analysis.profiles import Source, cell_size, density
from janus_lib.dataset import (
    activity_was_seen,
    histogram_is_richer,
    in_order,
    is_tracks,
    kind_of,
    late_frames,
)
from janus_lib.grid import regrid_density

# Raise this when a change alters a measure: it retires the cells in sweeps' stores.
MEASURES_VERSION = 2


def measure(run: Source, frame: str = "group") -> xr.Dataset:
    """The raw measures behind `annulus`, taken whether or not there is a ring.

    Agents are measured from their snapshots. Only a run that kept too few of them is measured
    from its histogram, which is blurred if the group moves.

    Args:
        run: A run, or a (y, x) density. To choose a stretch of time, pass it through `during`.
        frame: "group" follows the group's own centre. "fixed" is the paper's method, and gives
            only the first row below: the time average in the arena, about its centre of mass.

    Returns:
        One dataset, which holds these.

        - `radius`, `contrast`, `width` and `active_fraction`, as in `Annulus`; `group_mass`, the
          share within 1.3 radii; `wall_mass`, the share within 3.2% of the side from a wall;
          `gyration`, the root-mean-square distance from the centre of mass; `anisotropy`, the
          largest of `shape_modes`; `deformation`, the same of the group's whole density;
          `concentration`, the group's mean density over the arena's; `noise`, one over the root
          of the independent sightings.
        - `clumping`, the density that the densest tenth of the mass reaches, over the arena's.
        - `excess`, the log of the density of the rim's band over the middle's;
          `closure`, the rim's least height over its median; `lumpiness`, its strongest angular
          mode; `growth` and `influx`, the shares by which the group's size and mass changed over
          the second half, or NaN if too few snapshots were kept; and standard errors, as
          `radius_error`, of radius, contrast, width, both shapes, excess, growth and influx.
        - `rival_mass`, a second group's mass over the first's; `spread`, the gyration over an
          even spread's; `activity_seen`, 0 if activity is unknown or was inferred from a model;
          `followed`, 0 if the measures are of a histogram.
        - Only for tracks that end abruptly, at an outline which is not the arena's:
          `edge_sharpness`, the density at that outline over the most further in; `edge_mass`
          and `edge_spread`, which are `wall_mass` and `spread` if it is a wall; `edge_span`,
          its extent over the side; `edge_rest`, how much nearer to it the inactive lie than the
          active, in standard errors.

    Example:
        >>> round(float(jl.measure(jl.solve_radial())["active_fraction"]), 1)
        0.7
    """
    if frame not in ("group", "fixed"):
        raise ValueError(f"frame must be 'group' or 'fixed', not {frame!r}")
    values = _values(run, frame)
    made = _record.plain({"frame": frame, _record.WITNESS: values["radius"]})
    return xr.Dataset(values, attrs=_record.passed_on(run, **made))


def _values(run: Source, frame: str) -> Values:
    kind = "density" if isinstance(run, xr.DataArray) else kind_of(run, "pde", "agents", "radial")
    if kind == "radial" and isinstance(run, xr.Dataset):
        run = in_order(run)
    if isinstance(run, xr.Dataset) and is_tracks(run):
        return _of_tracks(run, frame)
    if frame == "fixed":
        return in_arena(run, kind) | (_of_round_body(run) if kind == "radial" else _of_body(run))
    if kind == "radial":
        return as_round(_values(run, "fixed"), run.attrs["side"])
    by_frame = kind == "agents" and isinstance(run, xr.Dataset) and not histogram_is_richer(run)
    if by_frame and isinstance(run, xr.Dataset):
        values = of_frames(late_frames(run))
    else:
        values = in_arena(run, kind)
        # As frames show for such swarms.
        values["anisotropy_error"] = values["deformation_error"] = 2 * values["noise"]
        values |= of_density(density(run), values["gyration"], kind, run)
    seen = isinstance(run, xr.Dataset) and activity_was_seen(run)
    return values | {"activity_seen": float(seen), "followed": float(by_frame or kind != "agents")}


def _of_body(run: Source) -> Values:
    """How dense the group is, and how far from round, whoever in it swims."""
    found = of_density(density(run), 0, "pde")
    return {name: found[name] for name in ("concentration", "clumping", "deformation")}


def _of_round_body(run: Source) -> Values:
    """The same from a round state's own shells, haze and all."""
    relative = run["density"].to_numpy().clip(0) * run.attrs["side"] ** 2
    mass = relative * run["area"].to_numpy()
    return {
        "concentration": float(np.average(relative, weights=mass)),
        "clumping": float(np.quantile(relative, 0.9, weights=mass, method="inverted_cdf")),
        "deformation": 0.0,
    }


def _of_tracks(run: xr.Dataset, frame: str) -> Values:
    """The model did not make them, so neither its speed nor its arena's shape is relied on."""
    late = late_frames(run)
    own, seen = of_frames(late), {"activity_seen": float(activity_was_seen(run))}
    if frame == "fixed":
        values = in_arena(run, "agents") | _of_body(run) | {"noise": own["noise"]} | seen
    else:
        values = own | seen | {"followed": 1.0}
    return values | {"wall_mass": wall_mass_of(late)} | of_edge(run, own["gyration"], own["noise"])


def as_round(fixed: Values, side: float) -> Values:
    """A radial run's fixed-frame measures, with the rest: it is one round group, free of noise."""
    exact = ("radius", "contrast", "width", "excess", "anisotropy", "deformation")
    errors = {f"{name}_error": 0.0 for name in exact}
    whole = {
        **{name: fixed.get(name, math.nan) for name in ("concentration", "clumping")},
        "deformation": 0.0,
        **dict.fromkeys(UNKNOWN, 0.0),
        "closure": 1.0,
        "lumpiness": 0.0,
        "rival_mass": 0.0,
        "activity_seen": 1.0,
        "followed": 1.0,
    }
    spread = fixed["gyration"] * math.sqrt(2 * math.pi) / side
    return fixed | errors | whole | {"excess": math.nan, "spread": spread}


def l1_distance(first: Source, second: Source, smooth: float = 0.0) -> float:
    """∫|ρ₁ − ρ₂| between two densities of one arena.

    If their grids differ, the finer is first averaged onto the coarser, which keeps its mass.

    Args:
        first: A run of any kind, or a (y, x) density.
        second: Another.
        smooth: Blur both first, over this many cells.

    Returns:
        0 for equal densities, and 2 for ones that do not overlap.

    Example:
        >>> ring = jl.solve_radial()
        >>> jl.l1_distance(ring, ring)
        0.0
    """
    from scipy.ndimage import gaussian_filter

    one, other = density(first), density(second)
    if one.shape != other.shape or not np.isclose(cell_size(one), cell_size(other)):
        bounds = _bounds(one), _bounds(other)
        if not np.allclose(*bounds, rtol=0, atol=1e-4 * np.ptp(bounds[0])):
            spans = ("x {:.5g} to {:.5g}, y {:.5g} to {:.5g} µm".format(*each) for each in bounds)
            raise ValueError(f"the densities are of different arenas: {'; and '.join(spans)}")
        one, fine = sorted((one, other), key=np.size)
        other = one.copy(data=regrid_density(fine.to_numpy(), one.shape))
    difference = gaussian_filter(one.to_numpy() - other.to_numpy(), smooth)
    return float(np.abs(difference).sum() * cell_size(one) ** 2)


def _bounds(field: xr.DataArray) -> list[float]:
    half = cell_size(field) / 2
    return [field[axis].item(end) + out for axis in "xy" for end, out in ((0, -half), (-1, half))]
