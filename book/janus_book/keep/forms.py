"""What is kept of one run, for the book's last part: its shape, its grain, its crowding."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.rings import measures


def comoving(run: xr.Dataset) -> xr.Dataset:
    """An agent run's frames with the centre of mass held still, since a small group wanders."""
    side, position = run.attrs["side"], run["position"]
    centred = (position - position.mean("agent") + side / 2).clip(0, side)
    return run.drop_dims(["y", "x"], errors="ignore").assign(position=centred)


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
            "wall_mass": measures(run)["wall_mass"],
            "density": _picture(run, 128),
        }
    )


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
    # The speckle's wavelengths on the paper's grid.
    band = spectrum[(frequency > 1 / 20) & (frequency < 1 / 5)]
    kept = {
        "wavelength": spectrum.sum() / (spectrum * frequency).sum(),
        "roughness": middle.std() / middle.mean(),
        "structure": band.mean() if "agent" in run.sizes else np.nan,
    }
    return xr.Dataset(kept | {"density": _picture(run, 256)})


def crowded_ring(run: xr.Dataset) -> xr.Dataset:
    """The ring about the moving centre of mass, and for agents the deepest overlap seen."""
    from scipy.spatial import KDTree

    if "agent" not in run.sizes:
        return jl.summarise(run, "fixed").drop_dims(["y", "x"])
    closest = min(KDTree(at).query(at, 2)[0][:, 1].min() for at in run["position"].data[1:])
    kept = jl.summarise(comoving(run), "fixed").drop_dims(["y", "x"])
    return kept.assign(closest=closest)
