import dataclasses
import math

import numpy as np
import pytest

import janus_lib as jl
from janus_lib.checks.angles import format_angle
from janus_lib.model import CURVES, MODEL_FIELDS


@pytest.mark.parametrize("name", MODEL_FIELDS)
@pytest.mark.parametrize("bad", [math.nan, math.inf, -1.0, "1", None, True])
def test_nonsense_is_refused_by_name(name, bad):
    bad = {("misalignment", -1.0): -45, ("vision_range", math.inf): 0}.get((name, bad), bad)
    bad = "none" if bad is None and name in CURVES else bad  # None is the paper's rule
    with pytest.raises((ValueError, TypeError), match=name):
        jl.Model(**{name: bad})


def test_alpha_is_a_half_angle_in_radians():
    with pytest.raises(ValueError, match=r"radians, and 90 degrees is 1\.571"):
        jl.Model(alpha=90)
    for outside in (0, 3.2):
        with pytest.raises(ValueError, match="alpha"):
            jl.Model(alpha=outside)
    assert jl.Model(alpha=np.nextafter(np.pi, 4)).alpha == np.pi


def test_model_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        jl.Model().alpha = 1


def test_threshold_is_the_one_the_authors_configured():
    assert jl.Model().threshold(200) * 250 == pytest.approx(63.6619772368)


@pytest.mark.parametrize(
    ("text", "angle"),
    [
        ("pi/2", np.pi / 2),
        ("23pi/24", 23 * np.pi / 24),
        ("90deg", np.pi / 2),
        ("1.5", 1.5),
        (" 2 * PI / 3", 2 * np.pi / 3),
        ("π", np.pi),
        ("45°", np.pi / 4),
        ("-.5pi", -np.pi / 2),
        ("1e-1 rad", 0.1),
    ],
)
def test_angles_as_typed(text, angle):
    assert jl.parse_angle(text) == pytest.approx(angle)


@pytest.mark.parametrize("text", ["", "pi/0", "nan", "1e999", "2**3", "pi pi", "print(1)", "1,5"])
def test_other_text_is_not_an_angle(text):
    with pytest.raises(ValueError, match="not an angle"):
        jl.parse_angle(text)


def test_angles_survive_being_written_and_noise_never_crashes_the_parser():
    rng = np.random.default_rng(0)
    for top, bottom in rng.integers(1, 60, (200, 2)):
        angle = top * np.pi / bottom
        assert jl.parse_angle(format_angle(angle)) == pytest.approx(angle)
    outcomes = set()
    for _ in range(2000):
        text = "".join(rng.choice(["pi", "/", "*", "deg", ".", "e", "-", "0", "7", " "], 4))
        try:
            outcomes.add(math.isfinite(jl.parse_angle(text)))
        except ValueError as error:
            outcomes.add(str(error).endswith("90deg or 1.57") and "refused")
    assert outcomes == {True, "refused"}
