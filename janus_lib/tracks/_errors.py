"""How far a fit may be from the truth, and how far the tracks depart from the fit."""

from typing import Any

import numpy as np
import xarray as xr

from janus_lib.model import Array, Model
from janus_lib.tracks._climbing import LIMITS, Likelihood, Values, information_at
from janus_lib.tracks._fit import UNITS
from janus_lib.tracks._likelihood import BIN_WIDTH, BINS, DEPARTURES, OFFSETS, RULE
from janus_lib.tracks._video import Video

Z95 = 1.96
# Cones and thresholds scatter more than the likelihood says, by this much on simulated videos.
SCATTER = 1.3
RESOLUTION = 0.005  # rad: about how far the grid of directions may move the cone


def intervals(
    likelihood: Likelihood, video: Video, best: Values, sizes: Values, landscape: Any
) -> dict[str, tuple[float, float]]:
    information = information_at(likelihood, best, sizes)[1] if sizes else np.eye(0)
    columns, found = dict(zip(sizes, np.linalg.inv(information), strict=True)), {}
    for name, bias in _biases(video, best).items():
        column = dict(zip(sizes, columns[name], strict=True)) if name in sizes else {name: np.inf}
        reach = np.full(2, Z95 * column[name] ** 0.5)
        if name in sizes and name in RULE:
            reach = SCATTER * np.maximum(reach, _probed(likelihood, best, column, name))
        ends = list(best[name] + np.hypot(reach, Z95 * bias) * [-1, 1])
        if name in sizes and name in RULE and landscape.attrs["is_whole"]:  # a second summit
            ends += list(landscape.where(landscape > -(Z95**2) / 2, drop=True)[name].data)
        low, high = np.clip([min(ends), max(ends)], 0, np.pi if name == "alpha" else np.inf)
        power = 0.5 if name == "noise" else 1
        found[name] = float(low**power), float(high**power)
    return found


def _probed(likelihood: Likelihood, best: Values, column: Values, name: str) -> Array:
    """How far down and up the likelihood stays high. With little data it is a ridge, not a bell."""
    error, moves = column[name] ** 0.5, np.array([0, -3, -5, -9, 3, 5, 9])
    trials = {
        other: np.clip(best[other] + moves * covariance / error, *LIMITS.get(other, (0, np.inf)))
        for other, covariance in column.items()
        if other in UNITS
    }
    heights = likelihood(best | trials).sum(axis=1)
    shrinks = Z95 / np.sqrt(np.maximum(2 * (heights[0] - heights[1:]), Z95**2))
    return (error * abs(moves[1:]) * shrinks).reshape(2, -1).max(axis=1)


def _biases(video: Video, best: Values) -> Values:
    """About how far off each may be in any length of video. They shrink as the frames get closer.

    The likelihood takes a step as straight, and the view as fixed throughout it.
    """
    interval, turning = video.usual_interval, best["rotational_diffusion"]
    stride = best["speed"] * interval
    shift = np.hypot(stride / (2 * video.reach), RESOLUTION)  # of the view, by half way
    bend = stride**2 * turning * interval  # µm²
    biases = {name: shift / 2 * best[name] for name in UNITS} | {"alpha": shift}
    if bend:
        jitter = 2 * (best["diffusion"] * interval + best["noise"])
        biases["rotational_diffusion"] += turning * bend / (3 * (bend + jitter))
        biases["diffusion"] += bend / (10 * interval)
        biases["noise"] += bend / 10
    return biases


def departures(
    likelihood: Likelihood, video: Video, best: Values, free: Values
) -> dict[str, Array]:
    """Each one's size and standard error, from one Newton step."""
    torque = 3 * best["rotational_diffusion"] + 1e-6
    # Another weight would also need another cone and threshold.
    groups = [
        {"turn": 1.0},
        {"tilt": 0.3} | {name: free[name] for name in RULE[:2] if name in free},
    ]
    if video.usual_interval:
        groups += [dict.fromkeys(OFFSETS, 1.0), {"memory": 1.0}]
        groups += [{"spin": torque, "steering": torque}]
    sizes = {name: size for group in groups for name, size in group.items()}
    slopes, information = information_at(likelihood, best | dict.fromkeys(DEPARTURES, 0), sizes)
    found: dict[str, Array] = {}
    for group in groups:
        own = np.isin(list(sizes), list(group))
        covariance = np.linalg.inv(information[own][:, own])
        estimates = np.c_[covariance @ slopes[own], np.diag(covariance) ** 0.5]
        found |= zip(group, estimates, strict=True)
    return found


def speeds(model: Model, best: Values, found: dict[str, Array], blind: bool) -> xr.Dataset:
    """What the fit expects in each bin of perception, plus the steps' departure from that."""
    offset, error = np.array([found[name] for name in OFFSETS]).T
    expected = 1 if blind else model.respond(BINS, np.sqrt(best["softness"] + BIN_WIDTH**2))
    speed, reach = best["speed"] * (expected + offset), best["speed"] * Z95 * error
    bins = xr.Dataset({"speed": ("p", speed), "reach": ("p", reach)}, {"p": BINS})
    return bins.isel(p=error < 0.5)
