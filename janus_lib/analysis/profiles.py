"""Densities, centres of mass and cross-sections of any run."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from janus_lib import checks
from janus_lib.dataset import (
    has_histogram,
    in_order,
    is_tracks,
    kind_of,
    knows_activity,
    labelled,
    late_frames,
    model_of,
)
from janus_lib.grid import Grid
from janus_lib.model import Array
from janus_lib.muscl import integrated_kernel
from janus_lib.pde import Perception, grid_threshold, vision_kernel

Source = xr.Dataset | xr.DataArray
PARTS = ("total", "active", "inactive")


def density(source: Source, part: str = "total") -> xr.DataArray:
    """The density that sums up a run.

    For the PDE it is the last snapshot. For agents it is the time-averaged histogram, in the
    arena's frame; for a particle file or a sliced run, a smoothed histogram of the second half of
    its frames. `during` chooses another stretch of time.

    Args:
        source: A run of any kind. A (y, x) density is returned as it is.
        part: "total", "active" or "inactive".

    Returns:
        The share of all the particles per µm², as (y, x).

    Example:
        >>> run = jl.solve_pde(nx=32, ntheta=16, initial="uniform")
        >>> round(float(jl.density(run).mean()) * 250**2, 3)  # the whole mass
        1.0
    """
    if part not in PARTS:
        raise ValueError(f"part must be one of {', '.join(PARTS)}, not {part!r}")
    if isinstance(source, xr.DataArray):
        if set(source.dims) != {"y", "x"} or part != "total":
            raise ValueError(f"expected a run, or one (y, x) density; got dimensions {source.dims}")
        return _checked_field(source)
    kind = kind_of(source, "pde", "agents", "radial")
    if part != "total" and not knows_activity(source):
        raise ValueError(f"there is no {part} density: who is active is unknown without headings")
    if kind == "radial":
        total, active = (_revolved(source, name) for name in ("density", "active_density"))
    elif "density" in source:
        last = in_order(source).isel(time=-1, missing_dims="ignore")
        if "measured_from" in source.attrs and "time" in source.dims:
            last = source[["density", "active_density"]].mean("time")
        total, active = last["density"], last["active_density"]
    elif has_histogram(source):
        total, active = source["histogram"], source["active_histogram"]
    else:
        total, active = _smoothed_frames(source)
    chosen = total if part == "total" else active if part == "active" else total - active
    field = _checked_field(chosen.astype(float).drop_attrs(deep=False))
    if not np.allclose(np.multiply(field.shape, cell_size(field)), source.attrs["side"], rtol=0.05):
        raise ValueError(
            "the run is cropped in x or y; pass its bare density, to measure just that part"
        )
    return field.assign_attrs(units="um-2").rename("density")


def _checked_field(field: xr.DataArray) -> xr.DataArray:
    if set(field.dims) != {"y", "x"} or not field.size:
        raise ValueError(f"expected one (y, x) density, not one of sizes {dict(field.sizes)}")
    steps = np.concatenate([np.diff(_along(field, name)) for name in ("y", "x")])
    if not (steps >= 0).all():
        field = field.sortby([name for name in ("y", "x") if name in field.indexes])
        steps = np.concatenate([np.diff(_along(field, name)) for name in ("y", "x")])
    if len(steps) and not np.ptp(steps) <= 0.05 * steps.min():
        raise ValueError("a density's cells must be evenly spaced squares; interpolate it first")
    return field.transpose("y", "x")


def _along(field: xr.DataArray, name: str) -> Array:
    """`field[name]` as an array, without the cost of labelling it."""
    labels = field.coords.variables.get(name)
    return np.arange(field.sizes[name]) if labels is None else labels.to_numpy()


def _revolved(run: xr.Dataset, name: str) -> xr.DataArray:
    run = in_order(run)
    centres = Grid(256, 1, run.attrs["side"]).centres
    offsets = centres - run.attrs["side"] / 2
    values = np.interp(np.hypot(offsets, offsets[:, None]), run["r"], run[name], right=0)
    return xr.DataArray(values, {"y": centres, "x": centres}, ("y", "x"))


def _smoothed_frames(run: xr.Dataset) -> list[xr.DataArray]:
    from scipy.ndimage import gaussian_filter

    side, late = run.attrs["side"], late_frames(run).transpose("time", "agent", ...)
    points = late["position"].to_numpy().reshape(-1, 2)
    present = np.isfinite(points).all(axis=1)
    points, active = points[present], late["active"].to_numpy().ravel()[present]
    size, cells = np.sqrt(points.var(axis=0).mean()), 128
    while is_tracks(run) and cells < 1024 and side / cells > size / 8:  # a small part of the arena
        cells *= 2
    grid = Grid(cells, 1, side)
    # The usual n^(−1/5) bandwidth: a ring's profile is a one-dimensional estimate.
    blur = 0.25 * size * len(points) ** -0.2 / grid.h
    edges = np.linspace(0, grid.side, grid.nx + 1)
    # A particle whose activity is unknown counts at the average of the others.
    known = active[np.isfinite(active)]
    active = np.where(np.isfinite(active), active, known.mean() if len(known) else 0)
    fields = []
    for weights in (np.ones(len(points)), active.astype(float)):
        counts = np.histogram2d(points[:, 1], points[:, 0], edges, weights=weights)[0]
        values = gaussian_filter(counts, blur) / (len(points) * grid.h**2)
        fields.append(xr.DataArray(values, {"y": grid.centres, "x": grid.centres}, ("y", "x")))
    return fields


def cell_size(field: xr.DataArray) -> float:
    """The side of one cell of a density, µm."""
    x = _along(field, "x")
    return float(x[1] - x[0] if len(x) > 1 else 2 * x[0])


def centre_of_mass(source: Source) -> tuple[float, float]:
    """The centre of all the mass, the stranded part included.

    Args:
        source: A run of any kind, or a (y, x) density.

    Returns:
        (x, y), µm.

    Example:
        >>> np.round(jl.centre_of_mass(jl.solve_radial())).tolist()
        [125.0, 125.0]
    """
    field = density(source)
    values = field.to_numpy()
    if not values.sum() > 0:
        raise ValueError("the density holds no mass, or holds NaN, so it has no centre")
    x, y = values.sum(axis=0) @ _along(field, "x"), values.sum(axis=1) @ _along(field, "y")
    return float(x / values.sum()), float(y / values.sum())


def offsets(field: xr.DataArray, centre: tuple[float, float] | None = None) -> Array:
    """Each cell's place relative to `centre`, or else to the centre of mass, as x + iy."""
    x, y = centre or centre_of_mass(field)
    return (_along(field, "x") - x) + 1j * (_along(field, "y")[:, None] - y)


def sample(field: xr.DataArray, centre: tuple[float, float], angles: Array, along: Array) -> Array:
    """Bilinear values at (angle, signed distance) from `centre`; NaN beyond a wall."""
    from scipy.ndimage import map_coordinates

    h = cell_size(field)
    column = (centre[0] - _along(field, "x").item(0) + np.outer(np.cos(angles), along)) / h
    row = (centre[1] - _along(field, "y").item(0) + np.outer(np.sin(angles), along)) / h
    values = map_coordinates(field.to_numpy(), [row, column], order=1, mode="nearest", output=float)
    ny, nx = field.shape
    inside = (np.abs(column - (nx - 1) / 2) <= nx / 2) & (np.abs(row - (ny - 1) / 2) <= ny / 2)
    return np.where(inside, values, np.nan)


def cross_sections(
    source: Source, angles: int | ArrayLike = 20, centre: tuple[float, float] | None = None
) -> xr.DataArray:
    """The density along straight lines through a centre.

    Args:
        source: A run of any kind, or a (y, x) density.
        angles: The lines' angles, rad; or, as an int, how many to spread over half a turn.
        centre: (x, y) in µm; by default, the centre of mass.

    Returns:
        The density per µm², as (angle, s). s is the signed distance from the centre, µm, in
        steps of a 500th of the side. Beyond a wall it is NaN.

    Example:
        >>> jl.cross_sections(jl.solve_radial(), [0, np.pi / 4]).shape
        (2, 501)
    """
    field = density(source)
    if isinstance(angles, int | np.integer):
        angles = np.linspace(0, np.pi, checks.whole("angles", angles), endpoint=False)
    lines = np.atleast_1d(np.asarray(angles, dtype=float))
    along = np.linspace(-0.5, 0.5, 501) * cell_size(field) * field.sizes["x"]
    values = sample(field, centre or centre_of_mass(field), lines, along)
    coords = {"angle": ("angle", lines, {"units": "rad"}), "s": ("s", along, {"units": "um"})}
    return xr.DataArray(values, coords, ("angle", "s"), "density", {"units": "um-2"})


def mean_cross_section(
    source: Source, angles: int | ArrayLike = 20, centre: tuple[float, float] | None = None
) -> xr.Dataset:
    """The mean and the spread of the `cross_sections`, as in the paper's figures.

    Args:
        source: A run of any kind, or a (y, x) density.
        angles: The lines' angles, rad; or, as an int, how many to spread over half a turn.
        centre: (x, y) in µm; by default, the centre of mass.

    Returns:
        `mean`, and the 5–95% band from `low` to `high`, per µm², against s in µm.

    Example:
        >>> section = jl.mean_cross_section(jl.solve_radial())
        >>> round(abs(float(section["mean"].idxmax())), -1)  # the rim, µm
        60.0
    """
    sections = cross_sections(source, angles, centre)
    ordered = np.sort(sections.to_numpy(), axis=0)  # NaN sorts last
    count = np.isfinite(ordered).sum(axis=0)
    summary = {"mean": ("s", np.nansum(ordered, axis=0) / np.where(count, count, np.nan))}
    for name, share in (("low", 0.05), ("high", 0.95)):
        rank, columns = share * np.maximum(count - 1, 0), np.arange(len(count))
        below, above = (ordered[end(rank).astype(int), columns] for end in (np.floor, np.ceil))
        summary[name] = ("s", below + (rank % 1) * (above - below))
    return xr.Dataset(summary, {"s": sections["s"]}, {"units": "um-2"})


def folded(section: xr.DataArray) -> xr.DataArray:
    """A cross-section averaged with its mirror image, so that no direction is favoured."""
    return (section + section.isel(s=slice(None, None, -1)).assign_coords(s=section["s"])) / 2


def mean_around(field: xr.DataArray, centre: tuple[float, float], r: Array, rays: int) -> Array:
    """The mean on circles of radius r about `centre`, leaving out what lies beyond a wall."""
    values = sample(field, centre, np.linspace(0, 2 * np.pi, rays, endpoint=False), r)
    return np.nansum(values, axis=0) / np.maximum(np.isfinite(values).sum(axis=0), 1)


def radial_profile(source: Source, centre: tuple[float, float] | None = None) -> xr.DataArray:
    """The density averaged around circles.

    Args:
        source: A run of any kind, or a (y, x) density.
        centre: (x, y) in µm; by default, the centre of mass.

    Returns:
        The density per µm², against the distance r from the centre, µm.

    Example:
        >>> round(float(jl.radial_profile(jl.solve_radial()).idxmax()))
        59
    """
    if isinstance(source, xr.Dataset) and source.attrs.get("kind") == "radial":
        if centre is not None:
            raise ValueError("a radial run has only its own centre")
        return in_order(source)["density"]
    field = density(source)
    r = np.linspace(0, 0.5, 251) * cell_size(field) * field.sizes["x"]
    rays = max(120, 3 * field.sizes["x"] // 4 * 4)
    mean = mean_around(field, centre or centre_of_mass(field), r, rays)
    return labelled({"density": ("r", mean)}, {"r": r}, {})["density"]


def perception_field(run: xr.Dataset, headings: ArrayLike | None = None) -> xr.DataArray:
    """What each heading perceives at each place, at the end of a PDE run.

    Args:
        run: A PDE run.
        headings: In rad; by default, the run's own.

    Returns:
        V/P* as (theta, y, x). Above 1 is active.

    Example:
        >>> run = jl.solve_pde(nx=32, ntheta=16, initial="uniform")
        >>> seen = jl.perception_field(run, [0]).sel(y=125, x=[125, 225], method="nearest")
        >>> (seen > 1).data.tolist()  # in the middle, and looking out from beyond the rim
        [[True, False]]
    """
    kind_of(run, "pde")
    model, total = model_of(run), density(run)
    grid = Grid(total.sizes["x"], run.attrs["ntheta"], model.side)
    angles = np.atleast_1d(grid.headings if headings is None else np.asarray(headings, float))
    # One heading at a time: on a fine grid, all the kernels together take half a gigabyte.
    kernel = integrated_kernel if run.attrs.get("scheme") == "muscl" else vision_kernel
    views = (Perception(model, grid, one, kernel) for one in angles[:, None])
    seen = np.array([view(total.to_numpy())[0] for view in views])
    coords = {"theta": angles, "y": total["y"].variable, "x": total["x"].variable}
    return xr.DataArray(seen / grid_threshold(model), coords, tuple(coords), "perception")
