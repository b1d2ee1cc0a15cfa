"""The model's parameters, its threshold and its vision weight. Units are µm, s and rad."""

import dataclasses
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from janus_lib import checks

Array = NDArray[Any]
# Any other parameter is finite, and zero or more.
RANGES = {
    **{name: {"positive": True} for name in ("alpha", "side", "r0", "stiffness")},
    "misalignment": {"signed": True},
    "vision_range": {"positive": True, "unlimited": True},
}


@dataclasses.dataclass(frozen=True)
class Model:
    """Particles in a square that swim only while they see enough of the others.

    The defaults are the paper's nominal setting.

    Attributes:
        alpha: Half-angle of the vision cone, rad, in (0, π].
        threshold_ratio: The activation threshold P* over the reference P_c = αn/(π² r0).
        speed: Swimming speed v0 of an active particle, µm/s.
        diffusion: Translational diffusion D_x, µm²/s.
        rotational_diffusion: Rotational diffusion D_θ, rad²/s.
        side: Side of the square arena, µm.
        r0: Radius of the uniform disc that defines P_c, µm.
        diameter: Range of the repulsion, µm. Zero, as in the paper, turns it off.
        stiffness: Speed at which each of two overlapping particles retreats, per µm of
            overlap, 1/s. It has no effect at zero diameter.
        misalignment: The angle γ from the heading to the cone's axis, rad, anticlockwise, in
            [−π, π].
        vision_range: The greatest distance at which another particle is seen, µm. P_c does not
            depend on it.

    Example:
        >>> narrow = jl.Model(alpha=np.pi / 4).replace(threshold_ratio=0.8)
        >>> round(narrow.threshold(n=75), 4)  # per µm
        0.0382
    """

    alpha: float = math.pi / 2
    threshold_ratio: float = 1.0
    speed: float = 0.2
    diffusion: float = 0.02
    rotational_diffusion: float = 1 / 110
    side: float = 250.0
    r0: float = 125.0
    diameter: float = 0.0
    stiffness: float = 1.0
    misalignment: float = 0.0
    vision_range: float = math.inf

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = checks.real(field.name, getattr(self, field.name), **RANGES.get(field.name, {}))
            object.__setattr__(self, field.name, value)
        if math.isclose(self.alpha, math.pi, rel_tol=1e-9):  # 24 * (π/24) may round past π
            object.__setattr__(self, "alpha", math.pi)
        if self.alpha > math.pi:
            message = f"alpha is a half-angle in (0, π], not {self.alpha:g}"
            if 2 * math.pi < self.alpha <= 360 or self.alpha in (4, 5, 6):
                radians = math.radians(self.alpha)
                message += f"; it is in radians, and {self.alpha:g} degrees is {radians:.4g}"
            raise ValueError(message)
        if abs(self.misalignment) > math.pi * (1 + 1e-9):
            raise ValueError(f"misalignment is in radians, from −π to π, not {self.misalignment:g}")

    def replace(self, **changes: float) -> "Model":
        """Return a copy with some parameters changed."""
        return dataclasses.replace(self, **changes)

    def reference_perception(self, n: float = 1) -> float:
        """P_c = αn/(π² r0), per µm: what is seen from the centre of a uniform disc of n."""
        return self.alpha * n / (math.pi**2 * self.r0)

    def threshold(self, n: float = 1) -> float:
        """P* for n particles, per µm. The PDE's density has mass 1, so it takes n = 1."""
        return self.threshold_ratio * self.reference_perception(n)

    @property
    def cone_edge(self) -> tuple[float, float]:
        """(cos α, sin α), exact at α = π so that a particle dead astern is seen."""
        return math.cos(self.alpha), 0.0 if self.alpha == math.pi else math.sin(self.alpha)


MODEL_FIELDS = tuple(field.name for field in dataclasses.fields(Model))


def vision_weight(distance: Array, vision_range: float = math.inf) -> Array:
    """1/(2πd) within range, but zero at d = 0: a particle sees neither itself nor one on top."""
    seen = distance > 0 if vision_range == math.inf else (distance > 0) & (distance <= vision_range)
    return np.divide(1 / (2 * np.pi), distance, out=np.zeros_like(distance), where=seen)


def cone_depth(dx: Array, dy: Array, heading: Array | float, model: Model) -> Array:
    """d sin(α − |φ|) for an offset at distance d and φ off the axis: positive in the cone."""
    cos, sin = np.cos(heading + model.misalignment), np.sin(heading + model.misalignment)
    cos_alpha, sin_alpha = model.cone_edge
    return (dx * cos + dy * sin) * sin_alpha - np.abs(dy * cos - dx * sin) * cos_alpha
