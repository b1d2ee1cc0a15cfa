"""What is kept of a run with a turned cone or a short range."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.frames import settings_of
from janus_lib import muscl
from janus_lib.analysis.profiles import cell_size, offsets

BODY = 0.95  # the least active share of a group's body
BLUR = 3.0  # µm


def turn(run: xr.Dataset) -> xr.Dataset:
    """The measures, in the group's frame, and the angular velocity."""
    return (
        jl.measure(run)
        .assign(angular_velocity=jl.angular_velocity(run))
        .assign_attrs(settings_of(run))
    )


def flow(run: xr.Dataset) -> xr.Dataset:
    """The end of a muscl run: the stream function of its mass flux, and that flux by radius."""
    if run.attrs["scheme"] != "muscl":
        raise ValueError("flow takes its fluxes from the muscl scheme; pass scheme='muscl'")
    model, total, theta = jl.model_of(run), jl.density(run), run["theta"].data
    h, arrays = cell_size(total), (run["state"].data, jl.perception_field(run).data)
    fluxes = []
    for axis, component in ((1, np.sin), (2, np.cos)):
        state, seen = (each.swapaxes(axis, 1) for each in arrays)
        swum = muscl.swimming(state, seen, model.speed * component(theta))
        flux = 2 * np.pi * (swum - model.diffusion * np.diff(state, axis=1) / h).mean(axis=0)
        fluxes.append(np.pad(flux, ((1, 1), (0, 0))))
    in_y, in_x = ((flux[1:] + flux[:-1]) / 2 for flux in fluxes)
    about = offsets(total)
    moment = (about.conj() * (in_x.T + 1j * in_y)).imag
    profile, active, around = (
        jl.radial_profile(total.copy(data=values), jl.centre_of_mass(total))
        for values in (total.data, jl.density(run, "active").data, moment / np.abs(about))
    )
    body = float(profile["r"][int((active < BODY * profile).argmax("r"))])
    corners = np.arange(run.sizes["x"] + 1) * h
    stream = np.pad(np.cumsum(fluxes[1].T, axis=0) * h, ((1, 0), (0, 0))).astype(np.float32)
    kept = {
        "density": total.reset_coords(drop=True),
        "stream_function": xr.DataArray(stream, {"up": corners, "along": corners}, ("up", "along")),
        "profile": profile,
        "active_profile": active,
        "flux_around": around,
        "body": body,
        "body_mass": total.data[np.abs(about) < body].sum() * h**2,
        "body_momentum": moment[np.abs(about) < body].sum() / moment.sum(),
    }
    return xr.Dataset(kept, attrs=run.attrs)


def largest_patch(active: xr.DataArray) -> float:
    """The largest connected patch's share of the swimmers in patches; 0 if there are none.

    A patch is where the swimmers, blurred, are half as dense as all the mass spread evenly.
    """
    from scipy.ndimage import gaussian_filter, label

    h = cell_size(active)
    blurred = gaussian_filter(active.data, BLUR / h)
    patches, count = label(blurred > 0.5 / (active.size * h**2))
    masses = np.bincount(patches.ravel(), blurred.ravel())[1:]
    return float(masses.max() / masses.sum()) if count else 0.0


def patches(run: xr.Dataset) -> xr.Dataset:
    """How much swims, how much of that is in one patch, and a picture."""
    active, total = jl.density(run, "active"), jl.density(run).reset_coords(drop=True)
    swims = float(active.sum() / total.sum())
    return xr.Dataset(
        {"active_fraction": swims, "largest": largest_patch(active), "density": total},
        attrs=settings_of(run),
    )
