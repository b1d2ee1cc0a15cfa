"""The runs behind the last part of the book. `work` is as in `janus_lib.paper.runs`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.rings import swept
from janus_lib import dataset
from janus_lib.running.starts import agent_start
from janus_lib.theory import onset_ratio

Sizes = dict[str, dict[str, Any]]
CLOUD = 200_000  # points that stand for a start, enough to bin onto a grid


def _along(name: str, labels: Sequence[Any], parts: Sequence[xr.Dataset]) -> xr.Dataset:
    coordinate = xr.DataArray(list(labels), dims=name)
    return xr.concat(
        parts, coordinate, data_vars="all", join="outer", combine_attrs="drop_conflicts"
    )


def _kind(size: dict[str, Any]) -> str:
    return "pde" if "nx" in size else "agents"


def radial_convergence(model: jl.Model, shells: Sequence[int], work: Path | None) -> xr.Dataset:
    """Both spacings halve together."""
    solved = [jl.solve_radial(model, nr, nr * 4 // 25) for nr in shells]
    kept = _along("nr", shells, [jl.summarise(run) for run in solved])
    finest = solved[-1].interp(r=kept["r"], kwargs={"fill_value": "extrapolate"})
    return kept.assign(
        npsi=("nr", [run.attrs["npsi"] for run in solved]),
        state=finest["state"].astype(np.float32),
    )


def radial_trends(
    model: jl.Model, series: dict[str, Any], nr: int, npsi: int, work: Path | None
) -> xr.Dataset:
    """One parameter at a time: `radius_<name>` against `<name>`."""
    kept = xr.Dataset(attrs=dataset.describe("sweep", model, nr=nr, npsi=npsi))
    for name, values in series.items():
        line = swept(
            "radial",
            {name: values},
            work,
            model=model,
            reduce=jl.measure,
            nr=nr,
            npsi=npsi,
            workers=1,
        )
        kept = kept.assign({f"{k}_{name}": line[k] for k in ("radius", "width", "contrast")})
    return kept


def onset(
    model: jl.Model, alphas: Any, excess: Any, seeds: int, sizes: Sizes, work: Path | None
) -> xr.Dataset:
    """The active fraction, at thresholds that are `excess` times the onset of each cone."""
    by_alpha = []
    for alpha in alphas:
        cone = model.replace(alpha=alpha)
        ratios = np.round(onset_ratio(cone) * np.asarray(excess), 4)
        lines = []
        for size in sizes.values():
            grid = {"threshold_ratio": ratios, "seed": range(1 if "initial" in size else seeds)}
            line = swept(_kind(size), grid, work, model=cone, reduce=jl.measure, times=1, **size)
            lines.append(line[["active_fraction", "gyration"]].rename(threshold_ratio="excess"))
        by_alpha.append(_along("case", list(sizes), lines).assign_coords(excess=excess))
    return _along("alpha", alphas, by_alpha)


def comoving(run: xr.Dataset) -> xr.Dataset:
    """An agent run's frames with the centre of mass held still, since a small group wanders."""
    side, position = run.attrs["side"], run["position"]
    centred = (position - position.mean("agent") + side / 2).clip(0, side)
    return run.drop_dims(["y", "x"], errors="ignore").assign(position=centred)


def dented_ring(model: jl.Model, turn: float, count: int) -> np.ndarray:
    """Rows (x, y, heading) from the round state, dented by 3% in modes 2 to 5, and then turned."""
    round_state = jl.solve_radial(model, 100, 16)
    x, y, heading = agent_start(round_state, CLOUD, model, np.random.default_rng(0))[:, :count]
    place = complex(-model.side / 2, -model.side / 2) + x + 1j * y
    place *= np.exp(1j * turn) * (
        1 + 0.03 * sum(np.cos(m * (np.angle(place) - m)) for m in range(2, 6))
    )
    centred = np.clip(np.array([place.real, place.imag]) + model.side / 2, 0, model.side)
    return np.column_stack([*centred, heading + turn])


def _late_frames(run: xr.Dataset) -> list[xr.Dataset]:
    frames = comoving(run) if "agent" in run.sizes else run
    return [frames.isel(time=[i]) for i in range(run.sizes["time"] // 2, run.sizes["time"])]


def _picture(run: xr.Dataset, cells: int) -> xr.DataArray:
    field = jl.density(run).reset_coords(drop=True)
    centres = (np.arange(cells) + 0.5) * run.attrs["side"] / cells
    return field.sel(x=centres, y=centres, method="nearest").assign_coords(x=centres, y=centres)


def shape_history(run: xr.Dataset) -> xr.Dataset:
    """Modes frame by frame, since a polygon that slowly turns would average to a ring."""
    modes = xr.concat([jl.shape_modes(frame) for frame in _late_frames(run)], "frame")
    return xr.Dataset(
        {
            "amplitude": np.sqrt((abs(modes) ** 2).mean("frame")),
            "cosine": modes.real.mean("frame"),
            "sine": modes.imag.mean("frame"),
            "wall_mass": jl.measure(run)["wall_mass"],
            "density": _picture(run, 128),
        }
    )


def _cloud_run(rows: np.ndarray, model: jl.Model) -> xr.Dataset:
    flags = np.zeros((1, len(rows)), bool)
    frames = {"time": np.zeros(1), "position": rows[None, :, :2], "heading": rows[None, :, 2]}
    return dataset.agent_run(frames | {"active": flags}, None, dataset.describe("agents", model))


def _from_ring(model: jl.Model, size: dict[str, Any], turn: float) -> dict[str, Any]:
    """Solver settings that start either model from the same dented ring."""
    rows = dented_ring(model, turn, size.get("n", CLOUD))
    if "n" in size:
        return size | {"initial": rows, "times": 41, "average_from": 9000}
    return size | {"initial": _cloud_run(rows, model), "times": 1}


def polygons(
    model: jl.Model, alphas: Any, turns: Sequence[float], sizes: Sizes, work: Path | None
) -> xr.Dataset:
    """Shapes by case, by the angle that the start is turned through, and by cone."""

    def line(size: dict[str, Any], turn: float) -> xr.Dataset:
        settings = _from_ring(model, size, turn) | {"model": model, "reduce": shape_history}
        return swept(_kind(size), {"alpha": alphas}, work, **settings).drop_vars("stream")

    by_case = [_along("turn", turns, [line(size, t) for t in turns]) for size in sizes.values()]
    return _along("case", list(sizes), by_case)


def graininess(run: xr.Dataset) -> xr.Dataset:
    """The spectrum of the density in the middle 40% of the side, against wavelength.

    The PDE's is of its end state. For agents it is the structure factor, averaged over frames,
    which is 1 for particles scattered at random.
    """
    side, power = run.attrs["side"], []
    for frame in _late_frames(run):
        if "agent" in run.sizes:
            x, y = frame["position"].data[0].T
            middle = np.histogram2d(y, x, 64, [[0.3 * side, 0.7 * side]] * 2)[0]
        else:
            window = slice(0.3 * side, 0.7 * side)
            middle = jl.density(frame).sel(x=window, y=window).to_numpy()
        power.append(np.abs(np.fft.fft2(middle - middle.mean())) ** 2 / max(middle.sum(), 1e-30))
    waves = np.fft.fftfreq(len(middle), 0.4 * side / len(middle))
    frequency, spectrum = np.hypot(waves, waves[:, None]), np.mean(power, axis=0)
    band = spectrum[
        (frequency > 1 / 20) & (frequency < 1 / 5)
    ]  # the speckle's, on the paper's grid
    kept = {
        "wavelength": spectrum.sum() / (spectrum * frequency).sum(),
        "roughness": middle.std() / middle.mean(),
        "structure": band.mean() if "agent" in run.sizes else np.nan,
    }
    return xr.Dataset(kept | {"density": _picture(run, 256)})


def speckle(model: jl.Model, seeds: int, sizes: Sizes, work: Path | None) -> xr.Dataset:
    """Full-circle vision, from an even start."""
    lines = []
    for size in sizes.values():
        start = {"times": 41} if "n" in size else {"times": 1, "initial": "uniform"}
        grid = {"seed": range(seeds if "n" in size else 1)}
        line = swept(_kind(size), grid, work, model=model, reduce=graininess, **size, **start)
        lines.append(
            line.drop_vars("stream").assign(density=line["density"].isel(seed=0, drop=True))
        )
    return _along("case", list(sizes), lines)


def crowded_ring(run: xr.Dataset) -> xr.Dataset:
    """The ring about the moving centre of mass, and for agents the deepest overlap seen."""
    from scipy.spatial import KDTree

    if "agent" not in run.sizes:
        return jl.summarise(run).drop_dims(["y", "x"])
    closest = min(KDTree(at).query(at, 2)[0][:, 1].min() for at in run["position"].data[1:])
    kept = jl.summarise(comoving(run)).drop_dims(["y", "x"])
    return kept.assign(closest=closest)
