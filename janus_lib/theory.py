"""What can be worked out without a simulation."""

import numpy as np

from janus_lib.model import Model


def onset_ratio(model: Model) -> float:
    """The threshold ratio above which nothing swims in an evenly filled square.

    For the paper's rule that is the greatest perception there, over P_c. It is infinite for a
    response that never quite stops. Perception is the weight of each ray as far as the wall,
    integrated over the cone.
    """
    wakes = 1.0
    if model.response:
        p, shares = model.response.points
        if not shares.any() or (first := int(np.argmax(shares > 0))) == 0:
            return np.inf if shares.any() else 0.0
        wakes = p[first - 1]
    rays = 1440
    angles = (np.arange(rays) + 0.5) * 2 * np.pi / rays
    cos, sin, greatest = np.cos(angles), np.sin(angles), 0.0
    harmonics = np.arange(rays // 2 + 1)
    cone = 2 * model.alpha * np.sinc(harmonics * model.alpha / np.pi)  # ∫ over ±α, as a filter
    quarter = np.linspace(0, 0.5, 41)
    for index, x in enumerate(quarter):
        y = quarter[: index + 1, None]  # by symmetry an eighth of the square is enough
        to_wall = np.minimum(((cos > 0) - x) / cos, ((sin > 0) - y) / sin)
        to_wall = 2 * np.pi * model.weigh_ray(model.side * to_wall) / model.side
        greatest = max(greatest, np.fft.irfft(np.fft.rfft(to_wall) * cone).max())
    return float(greatest / (2 * np.pi * model.side) / model.reference_perception() / wakes)


def estimated_radius(model: Model) -> float:
    """The ring's radius, if the group is a uniform disc whose rim is one persistence length deep.

    The disc is as large as lets an outward swimmer at the rim's inner edge just perceive P*.
    The ring is the middle of that rim. `ring_theory` is far closer.
    """
    from scipy.optimize import brentq

    if model.misalignment or model.vision_range < np.inf:
        raise ValueError("the estimate holds only with no misalignment and no vision_range")
    if model.weight or model.response:
        raise ValueError("the estimate holds only for the paper's weight and response")
    persistence = model.speed / model.rotational_diffusion
    angles = model.alpha * np.linspace(0, 1, 401)[1::2]

    def surplus(edge: float) -> float:
        r = max(edge - persistence, 0)
        chords = np.sqrt(edge**2 - (r * np.sin(angles)) ** 2) - r * np.cos(angles)
        return chords.mean() * model.alpha / (np.pi * edge) ** 2 - model.threshold()

    edge = brentq(surplus, 1e-6 * model.r0, 1e6 * model.r0)
    return float(edge - min(persistence, edge) / 2)
