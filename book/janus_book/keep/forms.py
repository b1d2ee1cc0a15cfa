"""What is kept of one run, for the book's last part: its shape, its grain, its crowding."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.frames import settings_of, snapshots_of

WINDOW, PIXELS = 400, 160  # µm, and across it: one picture for arenas of any size


def resampled(field: xr.DataArray, side: float, cells: int) -> xr.DataArray:
    centres = (np.arange(cells) + 0.5) * side / cells
    return field.sel(x=centres, y=centres, method="nearest").assign_coords(x=centres, y=centres)


def picture(run: xr.Dataset, cells: int) -> xr.DataArray:
    return resampled(jl.density(run).reset_coords(drop=True), run.attrs["side"], cells)


def _modes(run: xr.Dataset) -> xr.DataArray:
    return xr.concat([jl.shape_modes(frame) for frame in snapshots_of(run)], run["time"])


def response(dented: xr.Dataset, opposite: xr.Dataset, turned: bool = True) -> xr.Dataset:
    """Each mode's part along its dent. Whatever the two runs share, such as the grid's, cancels.

    Mode m points at m radians if `turned`, and else along x.
    """
    half = (_modes(dented) - _modes(opposite)) / 2
    return xr.Dataset(
        {"dent": (half * np.exp(-1j * turned * half["mode"] ** 2)).real}, attrs=settings_of(dented)
    )


def shapes(run: xr.Dataset) -> xr.Dataset:
    """At each snapshot: the modes, the mass along the walls, and a picture about the middle."""
    centres = (np.arange(PIXELS) + 0.5) * WINDOW / PIXELS
    there = centres + (run.attrs["side"] - WINDOW) / 2
    kept = [
        xr.Dataset(
            {
                "wall_mass": jl.measure(frame, "fixed")["wall_mass"],
                "density": jl.density(frame)
                .reset_coords(drop=True)
                .interp(x=there, y=there, kwargs={"fill_value": 0})
                .assign_coords(x=centres, y=centres),
            }
        )
        for frame in snapshots_of(run)
    ]
    modes = _modes(run)
    shapes = xr.concat(kept, run["time"]).assign(cosine=modes.real, sine=modes.imag)
    return shapes.assign_attrs(settings_of(run))


def elongation(run: xr.Dataset, pictures: int = 1, cells: int = 128) -> xr.Dataset:
    """The sizes of modes 2 and 3 at every snapshot, and pictures at even steps up to the end."""
    frames = snapshots_of(run)
    shown = [frames[(len(frames) - 1) * (k + 1) // pictures] for k in range(pictures)]
    times = xr.DataArray([frame["time"].item() for frame in shown], dims="slice")
    kept = {
        "amplitude": abs(_modes(run).sel(mode=[2, 3])).astype(np.float32),
        "density": xr.concat([picture(frame, cells) for frame in shown], times),
    }
    return xr.Dataset(kept, attrs=settings_of(run))


def graininess(run: xr.Dataset) -> xr.Dataset:
    """The spectrum of the density in the middle 40% of the side, against wavelength.

    The PDE's is of its end state. For agents it is the structure factor, averaged over frames,
    which is 1 for particles scattered at random.
    """
    side, power = run.attrs["side"], []
    for frame in snapshots_of(run)[run.sizes["time"] // 2 :]:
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
    return xr.Dataset(kept | {"density": picture(run, 256)}, attrs=settings_of(run))


def crowded_ring(run: xr.Dataset) -> xr.Dataset:
    """The ring in the group's frame, and for agents the deepest overlap seen."""
    from scipy.spatial import KDTree

    kept = jl.summarise(run).drop_dims(["y", "x"])
    if "agent" not in run.sizes:
        return kept
    moved = run["position"].data[run["time"].data > 0]  # a random start has deep overlaps
    closest = min((KDTree(at).query(at, 2)[0][:, 1].min() for at in moved), default=np.nan)
    profile = jl.radial_profile(jl.comoving(run), centre=(run.attrs["side"] / 2,) * 2)
    return kept.assign(profile=("r", profile.data), closest=closest)
