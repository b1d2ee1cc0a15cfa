"""The model: its parameters and its rule. Units are µm, s and rad.

To change the rule, pass `weight` or `response` to `Model`. Every engine reads it from the methods
here. Where both are None, the compiled engines take a tuned path for the paper's rule.
"""

import dataclasses
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from janus_lib import checks
from janus_lib.curves import Curve, Response, Weight

Array = NDArray[Any]
# Any other parameter is finite, and zero or more.
RANGES = {
    **{name: {"positive": True} for name in ("alpha", "side", "r0", "stiffness")},
    "misalignment": {"signed": True},
    "vision_range": {"positive": True, "unlimited": True},
}
CURVES: dict[str, type[Curve]] = {"weight": Weight, "response": Response}
# Over a narrower share of p, a response's mean would be lost in single precision's rounding.
NARROWEST = 1e-3


@dataclasses.dataclass(frozen=True)
class Model:
    """Particles in a square that swim only while they see enough of the others.

    The defaults are the paper's nominal setting.

    Attributes:
        alpha: Half-angle of the vision cone, rad, in (0, π].
        threshold_ratio: The activation threshold P* over the reference P_c, which
            is seen from the centre of an even disc of radius r0. For the paper it is αn/(π² r0).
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
        weight: A function of the distance d, µm, in place of the paper's 1/(2πd). Its
            scale drops out. Or a name: "flat", "exp=60", "gauss=60" or "power=0.5".
        response: A function of p = P/P*, which gives the share of `speed`, from 0 to
            1, in place of the paper's p > 1. Or a name: "hill=8" or "band=1..2". Either function
            may take an array or one number, or be a table of rows (d, weight) or (p, share). It is
            sampled once, and held as text that can be called.

    Example:
        >>> narrow = jl.Model(alpha=np.pi / 4).replace(threshold_ratio=0.8)
        >>> round(narrow.threshold(n=75), 4)  # per µm
        0.0382
        >>> soft = jl.Model(response=lambda p: p**8 / (1 + p**8))
        >>> soft.respond(np.array([0.5, 1, 2])).round(2).tolist()
        [0.0, 0.5, 1.0]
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
    _: dataclasses.KW_ONLY
    weight: Any = None
    response: Any = None

    def __post_init__(self) -> None:
        for name in (field.name for field in dataclasses.fields(self)):
            value = getattr(self, name)
            if name not in CURVES:
                object.__setattr__(self, name, checks.real(name, value, **RANGES.get(name, {})))
            elif curve := CURVES[name].of(value, self._farthest if name == "weight" else math.inf):
                object.__setattr__(self, name, curve)
            else:  # the class's None shows through, and vars() of the paper's rule is all numbers
                vars(self).pop(name, None)
        if self.weight and self.weight.grows_without_limit():
            raise ValueError(
                "weight makes P_c infinite, as it grows like 1/d² or faster near d = 0; soften "
                "it there, as in 1 / (d**2 + 100)"
            )
        if self.weight and not self.weight.area(self.r0) > 1e-250:
            raise ValueError(f"weight makes P_c zero, as it is zero within r0 = {self.r0:g} µm")
        if self.weight:
            self.weight._check_for(self.r0, self._farthest)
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
        self._check_unedited()

    @property
    def _farthest(self) -> float:
        """The greatest distance at which the weight is needed, for a view or for P_c."""
        return max(self.r0, min(self.vision_range, math.sqrt(2) * self.side))

    def _check_unedited(self) -> None:
        """The tuned paths know only the paper's rule, and must not differ from it in silence."""
        probe = min(self.vision_range, 100) * np.array([0.001, 0.1, 0.9])
        if not self.weight and np.abs(2 * np.pi * probe * self.weigh(probe) - 1).max() > 1e-9:
            raise ValueError("the paper's weight has been edited; give Model a weight instead")
        if not self.response and self.respond(np.array([0.99, 1.01, 50])).tolist() != [0, 1, 1]:
            raise ValueError("the paper's response has been edited; give Model a response instead")

    def replace(self, **changes: Any) -> "Model":
        """Return a copy with some parameters changed."""
        return dataclasses.replace(self, **changes)

    def reference_perception(self, n: float = 1) -> float:
        """P_c, in the weight's units: what is seen from the centre of an even disc of n."""
        if self.weight:
            return 2 * self.alpha * n * float(self.weight.area(self.r0)) / (math.pi * self.r0**2)
        return self.alpha * n / (math.pi**2 * self.r0)

    def threshold(self, n: float = 1) -> float:
        """P* for n particles, per µm. The PDE's density has mass 1, so it takes n = 1."""
        return self.threshold_ratio * self.reference_perception(n)

    def weigh(self, distance: Array) -> Array:
        """What a neighbour in the cone adds to a perception: nothing at d = 0, or out of range."""
        if self.weight:
            return self.weight(distance) * (distance <= self.vision_range)
        return vision_weight(distance, self.vision_range)

    def weigh_ray(self, length: Array) -> Array:
        """∫ w(d) d dd along a ray: what an even density adds to a perception, per radian."""
        length = np.minimum(length, self.vision_range)
        return self.weight.area(length) if self.weight else length / (2 * np.pi)

    def respond(self, p: Array, spread: Array | None = None) -> Array:
        """The share of `speed` at p = P/P*, or its mean over a range of p of width `spread`."""
        if not self.response:
            return p > 1 if spread is None else np.clip(0.5 + (p - 1) / spread, 0, 1)
        if spread is None:
            return self.response(p)
        spread = np.maximum(spread, NARROWEST * (np.abs(p) + NARROWEST))
        swept = self.response.area(p + spread / 2) - self.response.area(p - spread / 2)
        return np.clip(swept / spread, 0, 1)

    def activation(self, perception: Array, threshold: Any) -> Array:
        """`respond`, from P and P*. A threshold of zero is passed by any view but an empty one."""
        if not self.response:
            return perception > threshold
        return self.respond(perception / np.maximum(threshold, 1e-250))

    @property
    def cone_edge(self) -> tuple[float, float]:
        """(cos α, sin α), exact at α = π so that a particle dead astern is seen."""
        return math.cos(self.alpha), 0.0 if self.alpha == math.pi else math.sin(self.alpha)


MODEL_FIELDS = tuple(field.name for field in dataclasses.fields(Model))


def _checked_model(model: object) -> Model:
    if model is not None and not isinstance(model, Model):
        raise TypeError(f"model must be a janus_lib.Model, not {model!r}")
    return model or Model()


def recorded(model: Model) -> dict[str, Any]:
    """Its fields as a run's attributes. The paper's rule is left unsaid."""
    fields = dataclasses.asdict(model).items()
    return {k: str(v) if k in CURVES else v for k, v in fields if v is not None}


def vision_weight(distance: Array, vision_range: float = math.inf) -> Array:
    """The paper's 1/(2πd) within range, but zero at d = 0. For another, give `Model` a `weight`."""
    seen = distance > 0 if vision_range == math.inf else (distance > 0) & (distance <= vision_range)
    return np.divide(1 / (2 * np.pi), distance, out=np.zeros_like(distance), where=seen)


def cone_depth(dx: Array, dy: Array, heading: Array | float, model: Model) -> Array:
    """d sin(α − |φ|) for an offset at distance d and φ off the axis: positive in the cone."""
    cos, sin = np.cos(heading + model.misalignment), np.sin(heading + model.misalignment)
    cos_alpha, sin_alpha = model.cone_edge
    return (dx * cos + dy * sin) * sin_alpha - np.abs(dy * cos - dx * sin) * cos_alpha
